//! From the database to solved load steps, and from their solutions back to the deck's terms.
//!
//! A [`Translator`] only reads the database, and builds a load step's problem. A
//! [`SolutionProcessor`](processor::SolutionProcessor) solves it and records the results.

pub(crate) mod capacitance;
pub(crate) mod coefficients;
pub(crate) mod contact;
pub(crate) mod couplings;
pub(crate) mod layout;
pub(crate) mod load_step;
pub(crate) mod materials;
pub(crate) mod problem;
pub(crate) mod processor;
pub(crate) mod progress;
pub(crate) mod results;
pub(crate) mod solve;
pub(crate) mod transfer;
pub(crate) mod transient;
pub(crate) mod view_factors;

use crate::database::Database;
use crate::text::diagnostics::Diagnostics;

/// Reads the database in the solver's terms.
#[derive(Clone, Copy)]
pub(crate) struct Translator<'a> {
    pub db: &'a Database,
    pub diagnostics: &'a Diagnostics,
    /// How often the deck's element sizes and time steps are halved.
    pub refinement: u32,
}
