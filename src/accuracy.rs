//! The error that a solve aims at.

use std::str::FromStr;

use axitherm_files::InputError;

use crate::error::{Error, wrap};

/// The error that a solve aims at, in place of the model's own or the default of 0.1 %.
///
/// It is parsed from a share such as `0.001`, a percentage such as `0.1%`, or `off`.
///
/// ```
/// use axitherm::{Accuracy, Model, SolveOptions};
///
/// let mut model = Model::load("examples/stack.json")?;
/// let solution = model.solve_with(&SolveOptions::new().accuracy("1%".parse()?), |_| ())?;
/// assert!(solution.error("graphite_max")?.is_some_and(|error| error < 6.0));
/// let solution = model.solve_with(&SolveOptions::new().accuracy(Accuracy::OFF), |_| ())?;
/// assert_eq!(solution.error("graphite_max")?, None);
/// # Ok::<(), axitherm::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy(pub(crate) axitherm_analysis::Accuracy);

impl Accuracy {
    /// Solves once, on the mesh and with the steps as stated, and estimates no error.
    pub const OFF: Self = Self(axitherm_analysis::Accuracy::Off);

    /// A share, from 1e-7 to 0.2, of the span of a field or of the value of a flow. Gradients are allowed five times that.
    pub fn share(share: f64) -> Result<Self, Error> {
        axitherm_analysis::Accuracy::share(share).map(Self).map_err(|cause| wrap(InputError::new(cause)))
    }
}

impl FromStr for Accuracy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self).map_err(|cause| wrap(InputError::new(cause)))
    }
}
