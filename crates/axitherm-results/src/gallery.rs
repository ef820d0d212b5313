//! Draws each picture of an outcome once, for both its file and its report.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use axitherm_report::FieldPicture;

use crate::drawing::Drawing;

/// A picture's name, which tells it from the others of its outcome, and how it is drawn.
type Key = (String, Drawing);

/// The pictures of one outcome that have been drawn so far.
#[derive(Default)]
pub struct Gallery(Mutex<Vec<(Key, Arc<OnceLock<String>>)>>);

impl Gallery {
    /// The picture as SVG. If another thread is drawing it, this waits.
    pub(crate) fn svg(&self, name: &str, drawing: &Drawing, picture: &FieldPicture) -> String {
        let key = (name.to_string(), drawing.clone());
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = all.iter().position(|own| own.0 == key).unwrap_or_else(|| {
            all.push((key, Arc::default()));
            all.len() - 1
        });
        let svg = all[place].1.clone();
        drop(all);
        // Drawing starts no parallel work, during which this thread could take up a job that waits here.
        svg.get_or_init(|| picture.svg()).clone()
    }
}
