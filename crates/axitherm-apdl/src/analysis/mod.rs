//! From a deck's materials and loads to solved load steps.

pub(crate) mod capacitance;
mod coefficients;
mod joints;
pub(crate) mod layout;
pub(crate) mod loads;
pub(crate) mod materials;
pub(crate) mod options;
pub(crate) mod problem;
pub(crate) mod solve;
mod stepping;
pub(crate) mod transfer;

use std::collections::BTreeMap;
use std::rc::Rc;

use axitherm_model::History;

use crate::results::Set;

/// The analysis that is under way, and what earlier ones have left.
#[derive(Default)]
pub(crate) struct Progress {
    /// The deck has left the solver since the last load step.
    pub interrupted: bool,
    /// The loads of the last load step.
    loads: Option<transfer::MeshLoads>,
    pub record: Record,
    /// The last analysis of the other physics.
    pub earlier: Option<Record>,
    /// The mesh of the last solve of each physics.
    pub layouts: [Option<Rc<layout::Layout>>; 2],
    /// What `LSWRITE` has stored.
    written: BTreeMap<u32, (loads::Loads, options::Stepping, options::Constants)>,
    steps: usize,
    saved_fields: usize,
}

/// One analysis: its load steps so far.
#[derive(Default)]
pub(crate) struct Record {
    /// What ANSYS would have in its results file.
    pub sets: Vec<Set>,
    /// Too many results were asked for, and some are missing.
    pub overflowed: bool,
    /// The lowest and highest value of each material over a transient.
    pub ranges: BTreeMap<u32, [f64; 2]>,
    pub history: Option<History>,
}
