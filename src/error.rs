//! The one error of the library.

use std::fmt;

/// Why something could not be read, solved or written. Its text gives the place, the cause and the mend.
#[derive(Clone, Debug)]
pub struct Error(axitherm_analysis::Error);

impl Error {
    /// Whether the input is at fault, rather than the solve.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.0, axitherm_analysis::Error::Input(_))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

/// A function and not `From`, which would put the internal crates' errors in the public interface.
pub(crate) fn wrap(error: impl Into<axitherm_analysis::Error>) -> Error {
    Error(error.into())
}
