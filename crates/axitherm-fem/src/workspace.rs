//! What is kept between solves.

use std::sync::Arc;

use crate::Timings;
use crate::linear::{Cliques, Factor, Structure};
use crate::term::Reusable;

/// What one solve leaves for the next: the ordering and pattern while the connectivity holds, view
/// factors while the walls stand still, and the last solution as a start.
pub struct Workspace {
    /// A steady solve ends when a correction, relative to the field's range, and the relative imbalance
    /// are both below this.
    pub tolerance: f64,
    /// Where the time has gone.
    pub timings: Timings,
    pub(crate) reusable: Vec<Reusable>,
    pub(crate) factor: Factor,
    structure: Option<(Cliques, Arc<Structure>)>,
    pub(crate) last: Option<Vec<f64>>,
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            timings: Timings::default(),
            reusable: Vec::new(),
            factor: Factor::default(),
            structure: None,
            last: None,
        }
    }
}

impl Workspace {
    pub(crate) fn structure_for(&mut self, count: usize, cliques: Cliques) -> Arc<Structure> {
        if let Some((_, structure)) = self.structure.as_ref().filter(|(known, _)| known.couples_as(&cliques))
        {
            return structure.clone();
        }
        self.last = None;
        let structure = Arc::new(self.timings.time("ordering", || Structure::new(count, &cliques)));
        self.structure = Some((cliques, structure.clone()));
        structure
    }
}
