//! A deck as a front end.

use axitherm_analysis::{Error, Frontend, Meshing, Observer, Outcome, Overrides, Parameter, Session};
use axitherm_files::InputError;
use indexmap::IndexMap;

use crate::Deck;
use crate::commands::language::parameters::GIVEN_VALUE;

impl Frontend for Deck {
    fn parameters(&self, overrides: &Overrides) -> Result<IndexMap<String, Parameter>, InputError> {
        self.parameters(overrides)
    }

    fn fingerprint(&self) -> Vec<u8> {
        self.fingerprint()
    }

    fn file_hash(&self, name: &str) -> Option<u64> {
        self.file_hash(name)
    }

    fn override_warning(&self) -> Option<&'static str> {
        Some(GIVEN_VALUE)
    }

    fn solve(
        &self,
        overrides: &Overrides,
        session: &mut Session,
        observe: &mut Observer,
    ) -> Result<Outcome, Error> {
        self.solve(overrides, session, observe)
    }

    fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        self.check(overrides)
    }

    fn mesh(&self, overrides: &Overrides, _conditions: bool) -> Result<Vec<Meshing>, InputError> {
        self.mesh(overrides)
    }
}
