//! Anything that can be solved, behind one front.

use std::path::Path;

use axitherm_apdl::{Deck, read_material};
use axitherm_files::{InputError, Source};
use axitherm_model::{Error, Files, Meshing, Model, Observer, Outcome, Overrides, Parameter, Session};
use indexmap::IndexMap;

/// What a user hands in to be solved.
pub enum Input {
    /// A model file.
    Model(Box<Model>),
    /// An APDL deck.
    Deck(Box<Deck>),
}

fn is_named_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

fn with_macros(files: &Files) -> Files {
    Files { macro_reader: Some(read_material), ..*files }
}

impl Input {
    /// Reads a file, and every file that it names.
    pub fn load(path: &Path, files: &Files) -> Result<Self, InputError> {
        if is_named_json(path) {
            return Ok(Self::Model(Box::new(Model::load(path, &with_macros(files))?)));
        }
        let source = files.source(path)?;
        Self::parse(&source.name, &source.text, files)
    }

    /// Reads text: a model if it opens as JSON does or its name ends in `.json`, or else a deck.
    /// Files that it names are relative to `name`.
    pub fn parse(name: &str, text: &str, files: &Files) -> Result<Self, InputError> {
        let source = Source::new(name, text);
        let opens_as_json =
            ["{", "[", "//", "/*"].iter().any(|start| source.text.trim_start().starts_with(start));
        Ok(if opens_as_json || is_named_json(Path::new(name)) {
            Self::Model(Box::new(Model::parse(name, text, &with_macros(files))?))
        } else {
            Self::Deck(Box::new(Deck::new(source, files)?))
        })
    }

    /// The parameters that can be overridden, evaluated. An override that names none is an error.
    pub fn parameters(&self, overrides: &Overrides) -> Result<IndexMap<String, Parameter>, InputError> {
        match self {
            Self::Model(model) => model.parameters(overrides),
            Self::Deck(deck) => deck.parameters(overrides),
        }
    }

    /// Bytes that change whenever the input or any file that it names does.
    pub fn fingerprint(&self) -> Vec<u8> {
        match self {
            Self::Model(model) => model.fingerprint(),
            Self::Deck(deck) => deck.fingerprint(),
        }
    }

    /// What [`Outcome::files_read`] would now hold for a name.
    pub fn file_hash(&self, name: &str) -> Option<u64> {
        match self {
            Self::Model(_) => None,
            Self::Deck(deck) => deck.file_hash(name),
        }
    }

    /// Solves. `observe` sees each step of a transient.
    pub fn solve(
        &self,
        overrides: &Overrides,
        session: &mut Session,
        observe: &mut Observer,
    ) -> Result<Outcome, Error> {
        match self {
            Self::Model(model) => model.solve(overrides, session, observe),
            Self::Deck(deck) => deck.solve(overrides, session, observe),
        }
    }

    /// Does all that a solve does short of solving. The outcome's fields and outputs mean nothing.
    pub fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        match self {
            Self::Model(model) => model.check(overrides),
            Self::Deck(deck) => deck.check(overrides),
        }
    }

    /// The mesh of each analysis; without `conditions`, that of the regions alone.
    pub fn mesh(&self, overrides: &Overrides, conditions: bool) -> Result<Vec<Meshing>, InputError> {
        match self {
            Self::Model(model) => model.mesh(overrides, conditions),
            Self::Deck(deck) => deck.mesh(overrides),
        }
    }
}
