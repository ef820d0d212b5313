//! Why a command ends with an exit code other than 0.

/// The message for stderr, by who is at fault.
pub enum Failure {
    /// Exit code 2.
    BadInput(String),
    /// Exit code 1.
    Failed(String),
}

impl From<axitherm::Error> for Failure {
    fn from(error: axitherm::Error) -> Self {
        if error.is_bad_input() { Self::BadInput(error.to_string()) } else { Self::Failed(error.to_string()) }
    }
}
