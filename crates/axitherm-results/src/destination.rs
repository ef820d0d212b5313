//! Where result files go.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use axitherm_analysis::Error;
use axitherm_files::{InputError, was_read, write_whole};

/// A folder, and the start of the names of the files in it.
#[derive(Clone, Debug)]
pub struct Destination {
    /// It existed when the destination was made.
    pub folder: PathBuf,
    /// Every file's name starts with this.
    pub stem: String,
}

impl Destination {
    /// Makes the folder now, so that no solve is wasted on a bad one.
    pub fn create(folder: &Path, stem: &str) -> Result<Self, InputError> {
        std::fs::create_dir_all(folder).map_err(|error| {
            InputError::new(format!("cannot make the folder {}: {error}", folder.display()))
                .help("give another with --out")
        })?;
        Ok(Self { folder: folder.into(), stem: stem.into() })
    }

    /// The path of the file whose name ends in `ending`, unless that file is one of the inputs.
    pub fn path(&self, ending: &str) -> Result<PathBuf, InputError> {
        let path = self.folder.join(format!("{}{ending}", self.stem));
        if was_read(&path) {
            let error = InputError::new("this file is an input, and a result would overwrite it");
            return Err(error.help("give another folder with --out").in_file(path.display().to_string()));
        }
        Ok(path)
    }

    /// Writes the file whose name ends in `ending`, and returns its path.
    pub fn write(&self, ending: &str, bytes: impl AsRef<[u8]>) -> Result<PathBuf, Error> {
        let path = self.path(ending)?;
        write_whole(&path, bytes)?;
        Ok(path)
    }
}

/// Different names may give one file name, above all where letter case is ignored.
pub fn unique(taken: &mut HashSet<String>, name: String) -> String {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    std::iter::once(name.clone())
        .chain(numbered)
        .find(|name| taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}
