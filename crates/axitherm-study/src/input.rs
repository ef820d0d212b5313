//! Anything that can be solved, behind one front.

use std::path::Path;

use axitherm_files::InputError;
use axitherm_model::{Error, Files, Meshing, Model, Observer, Outcome, Overrides, Parameter, Session};
use indexmap::IndexMap;

/// What a user hands in to be solved.
pub enum Input {
    /// A model file.
    Model(Box<Model>),
}

impl Input {
    /// Reads a file, and every file that it names.
    pub fn load(path: &Path, files: &Files) -> Result<Self, InputError> {
        Ok(Self::Model(Box::new(Model::load(path, files)?)))
    }

    /// Reads a model from text. Files that it names are relative to `name`.
    pub fn parse(name: &str, text: &str, files: &Files) -> Result<Self, InputError> {
        Ok(Self::Model(Box::new(Model::parse(name, text, files)?)))
    }

    /// The parameters that can be overridden, evaluated. An override that names none is an error.
    pub fn parameters(&self, overrides: &Overrides) -> Result<IndexMap<String, Parameter>, InputError> {
        match self {
            Self::Model(model) => model.parameters(overrides),
        }
    }

    /// Bytes that change whenever the input or any file that it names does.
    pub fn fingerprint(&self) -> Vec<u8> {
        match self {
            Self::Model(model) => model.fingerprint(),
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
        }
    }

    /// Does all that a solve does short of solving. The outcome's fields and outputs mean nothing.
    pub fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        match self {
            Self::Model(model) => model.check(overrides),
        }
    }

    /// The mesh of each analysis; without `conditions`, that of the regions alone.
    pub fn mesh(&self, overrides: &Overrides, conditions: bool) -> Result<Vec<Meshing>, InputError> {
        match self {
            Self::Model(model) => model.mesh(overrides, conditions),
        }
    }
}
