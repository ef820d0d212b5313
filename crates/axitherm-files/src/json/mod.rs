//! JSON with comments and trailing commas, which remembers where its values stand.

mod syntax;
mod typed;

use jsonc_parser::ast;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub use typed::deserialize_value;

use crate::{InputError, Source};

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

/// Where a value stands (for a member, its key), and where its parts do.
#[derive(Clone, Debug)]
struct Place {
    offset: usize,
    parts: Vec<(Step, Place)>,
}

impl Json {
    /// Parses a document. Comments and trailing commas are allowed; a key given twice is an error.
    pub fn parse(source: Source) -> Result<Self, InputError> {
        // serde_json is the judge of syntax, since jsonc-parser overlooks missing commas and has no depth limit.
        let strict = syntax::to_strict(&source)?;
        let value =
            serde_json::from_str(&strict).map_err(|error| syntax::explain(&source, &strict, &error))?;
        let tree = jsonc_parser::parse_to_ast(&strict, &Default::default(), &Default::default())
            .map_err(|error| source.error_at(error.range().start, error.kind().to_string()))?;
        let places = match &tree.value {
            Some(root) => Place::of(root, start_of(root), &source)?,
            None => Place { offset: 0, parts: Vec::new() },
        };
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

fn start_of(value: &ast::Value) -> usize {
    jsonc_parser::common::Ranged::start(value)
}

impl Place {
    fn of(value: &ast::Value, offset: usize, source: &Source) -> Result<Self, InputError> {
        let mut parts = Vec::new();
        if let Some(list) = value.as_array() {
            for (index, item) in list.elements.iter().enumerate() {
                parts.push((Step::Index(index), Self::of(item, start_of(item), source)?));
            }
        }
        let mut seen = std::collections::HashMap::new();
        for member in value.as_object().iter().flat_map(|object| &object.properties) {
            let (key, at) = (member.name.as_str(), member.range.start);
            if let Some(first) = seen.insert(key, at) {
                let line = source.text[..first].matches('\n').count() + 1;
                let error = source.error_at(at, format!("duplicate key `{key}`"));
                return Err(error.help(format!("it is first given on line {line}; keep one of the two")));
            }
            parts.push((key.into(), Self::of(&member.value, at, source)?));
        }
        Ok(Self { offset, parts })
    }

    fn part(&self, step: &Step) -> Option<&Self> {
        self.parts.iter().find(|(own, _)| own == step).map(|(_, place)| place)
    }
}
