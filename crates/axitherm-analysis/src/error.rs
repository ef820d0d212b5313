//! Why a run ended without a result.

use std::fmt;

use axitherm_files::InputError;

/// Why a run ended without a result.
#[derive(Clone, Debug)]
pub enum Error {
    /// The input is at fault.
    Input(InputError),
    /// The input was accepted, but solving it or saving the result failed.
    Failed(String),
}

impl Error {
    /// What went wrong, without its place or its mend.
    pub fn cause(&self) -> String {
        match self {
            Self::Input(error) => error.message().into(),
            Self::Failed(message) => message.clone(),
        }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Failed(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
