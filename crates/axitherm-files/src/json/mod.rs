//! JSON with comments and trailing commas, which remembers where its values stand.

mod places;
mod syntax;
mod typed;

use serde::de::DeserializeOwned;
use serde_json::Value;

pub use typed::deserialize_value;

use crate::{InputError, Source};
use places::Place;

/// One step of the path from the root of a document to a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// A member of an object.
    Key(String),
    /// An item of a list.
    Index(usize),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl From<usize> for Step {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// A parsed JSON document.
#[derive(Clone, Debug)]
pub struct Json {
    source: Source,
    value: Value,
    places: Place,
}

impl Json {
    /// Parses a document. Comments and trailing commas are allowed; a key given twice is an error.
    pub fn parse(source: Source) -> Result<Self, InputError> {
        let strict = syntax::to_strict(&source)?;
        let value =
            serde_json::from_str(&strict).map_err(|error| syntax::explain(&source, &strict, &error))?;
        let places = Place::of_document(&source, &strict)?;
        Ok(Self { source, value, places })
    }

    /// The contents, with keys in the order of the file.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The text that was parsed.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Whether the document has a value at `path`.
    pub fn contains(&self, path: &[Step]) -> bool {
        path.iter().try_fold(&self.places, Place::part).is_some()
    }

    /// An error at `path`, or at its deepest ancestor that exists. `message` may be an [`InputError`].
    pub fn error_at(&self, path: &[Step], message: impl Into<InputError>) -> InputError {
        let mut place = &self.places;
        for step in path {
            let Some(part) = place.part(step) else { break };
            place = part;
        }
        self.source.error_at(place.offset, message)
    }

    /// Reads the document as a `T`.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        deserialize_value(&self.value).map_err(|(path, error)| self.error_at(&path, error))
    }
}
