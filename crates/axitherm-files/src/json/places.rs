//! Where each value of a document stands, which serde_json does not keep.

use std::collections::HashMap;

use super::Step;
use super::syntax::string_length;
use crate::{InputError, Source};

/// Where a value stands (for a member, its key), and where its parts do.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub offset: usize,
    parts: Vec<(Step, Place)>,
}

impl Place {
    /// Walks text that serde_json has accepted, so it is well-formed and not deep. Refuses duplicate keys.
    pub fn of_document(source: &Source, strict: &str) -> Result<Self, InputError> {
        Walker { source, rest: strict }.value()
    }

    pub fn part(&self, step: &Step) -> Option<&Self> {
        self.parts.iter().find(|(own, _)| own == step).map(|(_, place)| place)
    }
}

struct Walker<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Walker<'a> {
    /// The offset and text of the next bracket, string or literal.
    fn token(&mut self) -> (usize, &'a str) {
        let text = self.rest.trim_start_matches([' ', '\n', ',', ':']);
        let length = match text.chars().next() {
            Some('"') => string_length(text),
            Some('[' | ']' | '{' | '}') => Some(1),
            _ => text.find([' ', '\n', ',', ']', '}']),
        };
        let (token, rest) = text.split_at(length.unwrap_or(text.len()));
        self.rest = rest;
        (self.source.text.len() - text.len(), token)
    }

    fn value(&mut self) -> Result<Place, InputError> {
        let first = self.token();
        self.value_from(first)
    }

    fn value_from(&mut self, (offset, opening): (usize, &str)) -> Result<Place, InputError> {
        let (mut parts, mut seen) = (Vec::new(), HashMap::new());
        if !matches!(opening, "[" | "{") {
            return Ok(Place { offset, parts });
        }
        loop {
            match self.token() {
                (_, "]" | "}" | "") => return Ok(Place { offset, parts }),
                item if opening == "[" => parts.push((Step::Index(parts.len()), self.value_from(item)?)),
                (at, quoted) => {
                    let key: String = serde_json::from_str(quoted).unwrap_or_default();
                    if let Some(first) = seen.insert(key.clone(), at) {
                        let line = self.source.text[..first].matches('\n').count() + 1;
                        let error = self.source.error_at(at, format!("duplicate key `{key}`"));
                        return Err(
                            error.help(format!("it is first given on line {line}; keep one of the two"))
                        );
                    }
                    parts.push((Step::Key(key), Place { offset: at, ..self.value()? }));
                }
            }
        }
    }
}
