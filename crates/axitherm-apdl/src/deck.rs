//! A loaded deck, and the ways to run it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axitherm_fem::Symmetry;
use axitherm_files::{InputError, Source, unknown};
use axitherm_mesh::NamedMesh;
use axitherm_model::{Error, Files, Meshing, Observer, Outcome, Overrides, Parameter, Session};
use indexmap::IndexMap;

use crate::analysis::layout::Layout;
use crate::fault::{Fault, MOST_FILES};
use crate::language::files::{joined, locate};
use crate::language::script::{Script, Statement};
use crate::run::{Mode, Run, unknown_command};

/// A parsed deck, with the macros and input files that it names outright.
pub struct Deck {
    script: Arc<Script>,
    pub(crate) files: Files,
    /// By the name that the deck gives them.
    pub(crate) included: IndexMap<String, Arc<Script>>,
    /// The contents of the data files that it names.
    data: Vec<Vec<u8>>,
    /// It may run text that was not read in advance.
    open_ended: bool,
    pub(crate) reads_stored_results: bool,
}

/// The file that a statement reads, as far as that can be told without running it.
fn file_named(statement: &Statement) -> Option<String> {
    let fields = |first: usize| [0, 1, 2].map(|field| statement.call.raw(first + field).trim_matches('\''));
    match statement.name() {
        "*USE" => Some(fields(1)[0].into()),
        "/INPUT" => Some(joined(fields(1))),
        "*VREAD" | "*TREAD" => Some(joined(fields(2))),
        name if statement.command.is_none() && !name.starts_with([':', '/', '*']) => {
            Some(format!("{}.mac", name.to_lowercase()))
        }
        _ => None,
    }
}

/// FNV-1a, which unlike the standard hasher is the same in every build.
pub fn stable_hash(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Bad(error) | Fault::Unsupported(error) => error.into(),
            Fault::Fatal(error) => error,
        }
    }
}

pub(crate) fn as_input(error: impl Into<Error>) -> InputError {
    match error.into() {
        Error::Input(error) => error,
        Error::Failed(message) => message.into(),
    }
}

impl Deck {
    /// Parses a deck. The files that it names are relative to the source's name.
    pub fn new(source: Source, files: &Files) -> Result<Self, InputError> {
        let script = Arc::new(Script::new(source)?);
        if script.statements.is_empty() {
            return Err(InputError::new("the deck holds no commands").in_file(&script.source.name));
        }
        let mut unread = vec![script.clone()];
        let (included, data) = Default::default();
        let mut deck =
            Self { script, files: *files, included, data, open_ended: false, reads_stored_results: false };
        let mut tried = BTreeSet::new();
        while let Some(script) = unread.pop() {
            for (statement, name) in
                script.statements.iter().filter_map(|statement| Some((statement, file_named(statement)?)))
            {
                if tried.len() > MOST_FILES || !tried.insert(name.clone()) {
                    continue;
                }
                // A file that is missing or faulty is reported if the run reaches it.
                let source = deck.locate(&name).and_then(|path| files.source(&path).ok());
                if statement.name().ends_with("READ") {
                    deck.data.extend(source.map(|source| source.text.into_bytes()));
                } else if let Some(script) = source.and_then(|source| Script::new(source).ok()).map(Arc::new)
                {
                    unread.push(script.clone());
                    deck.included.insert(name, script);
                } else {
                    deck.open_ended |= statement.command.is_some();
                }
            }
        }
        deck.open_ended |= deck.may_use(&["*CREATE", "*CFOPEN"])
            && tried.iter().any(|name| !deck.included.contains_key(name));
        deck.reads_stored_results = deck.may_use(&["SET", "/POST26"]);
        Ok(deck)
    }

    /// The file's name, as it was given.
    pub fn name(&self) -> &str {
        &self.script.source.name
    }

    pub(crate) fn file_name(&self) -> String {
        Path::new(self.name()).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<PathBuf> {
        locate(&self.files, Path::new(self.name()).parent().unwrap_or(Path::new("")), name)
    }

    fn scripts(&self) -> impl Iterator<Item = &Arc<Script>> {
        std::iter::once(&self.script).chain(self.included.values())
    }

    fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.scripts().flat_map(|script| &script.statements)
    }

    /// Whether a run could reach one of these commands.
    pub(crate) fn may_use(&self, names: &[&str]) -> bool {
        self.open_ended || self.statements().any(|statement| names.contains(&statement.name()))
    }

    /// Bytes that change whenever the deck or a file that it names outright does.
    pub fn fingerprint(&self) -> Vec<u8> {
        let texts = self.scripts().map(|script| script.source.text.as_bytes());
        texts.chain(self.data.iter().map(Vec::as_slice)).collect::<Vec<_>>().join(&0)
    }

    /// What [`Outcome::files_read`] would now hold for a name; none if the file cannot be read.
    pub fn file_hash(&self, name: &str) -> Option<u64> {
        Some(stable_hash(self.files.source(&self.locate(name)?).ok()?.text.as_bytes()))
    }

    /// Refuses an override that is not among the names.
    fn check_overrides(&self, overrides: &Overrides, names: &BTreeSet<String>) -> Result<(), InputError> {
        let mut seen = BTreeSet::new();
        for name in overrides.keys() {
            if !names.contains(&name.to_uppercase()) {
                return Err(unknown("parameter", name, names)
                    .context("the deck never sets it")
                    .in_file(self.name()));
            }
            if !seen.insert(name.to_uppercase()) {
                return Err(InputError::new(format!(
                    "`{name}` is given twice: letter case does not tell a deck's parameters apart"
                )));
            }
        }
        Ok(())
    }

    fn run<T>(
        &self,
        mode: Mode,
        overrides: &Overrides,
        session: &mut Session,
        observe: &mut Observer,
        conclude: impl FnOnce(Run) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let assignments = self.statements().filter(|statement| matches!(statement.name(), "*SET" | "*ASK"));
        let mut names: BTreeSet<String> =
            assignments.map(|statement| statement.call.raw(1).to_uppercase()).collect();
        let is_complete = !self.open_ended && !names.iter().any(|name| name.contains('%'));
        names.retain(|name| !name.contains(['(', '%']));
        if is_complete {
            self.check_overrides(overrides, &names)?;
        }
        let mut observe = |frame: &axitherm_model::Frame| observe(frame);
        let mut run = Run::new(self, mode, overrides, session, &mut observe);
        run.run_script(&self.script, "")?;
        if mode == Mode::Solve || !is_complete {
            names.retain(|name| {
                mode != Mode::Solve || !overrides.keys().any(|key| key.eq_ignore_ascii_case(name))
            });
            names.extend(run.overridden.keys().cloned());
            self.check_overrides(overrides, &names)?;
        }
        Ok(conclude(run)?)
    }

    pub(crate) fn dry_run<T>(
        &self,
        mode: Mode,
        overrides: &Overrides,
        conclude: impl FnOnce(Run) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.run(mode, overrides, &mut Session::default(), &mut |_| Ok(()), conclude)
    }

    /// The scalar parameters that do not come from results, under upper-case names, with the values that
    /// overrides would replace.
    pub fn parameters(&self, overrides: &Overrides) -> Result<IndexMap<String, Parameter>, InputError> {
        self.dry_run(Mode::Skim, overrides, |mut run| {
            let mut parameters = run.parameters(false);
            for (name, parameter) in &mut parameters {
                parameter.value = run.settable.remove(name).unwrap_or(parameter.value.clone());
            }
            Ok(parameters)
        })
        .map_err(as_input)
    }

    /// Runs the deck. `observe` sees each step of a transient.
    pub fn solve(
        &self,
        overrides: &Overrides,
        session: &mut Session,
        observe: &mut Observer,
    ) -> Result<Outcome, Error> {
        if session.morph {
            let error = InputError::new(
                "the mesh of a deck cannot be morphed, so its derivatives cannot be found this way",
            );
            return Err(error
                .help("sweep the parameter instead, or write the case as a model file")
                .in_file(self.name())
                .into());
        }
        self.run(Mode::Solve, overrides, session, observe, |run| Ok(run.outcome()))
    }

    /// Runs the deck without solving, and reports all that is not supported in one error.
    pub fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        self.dry_run(Mode::Check, overrides, |mut run| {
            let (mut faults, mut unreached) = (std::mem::take(&mut run.faults), Vec::new());
            for script in self.scripts() {
                for statement in
                    script.statements.iter().filter(|s| s.command.is_none() && !s.name().starts_with(':'))
                {
                    let is_known = |fault: &InputError| {
                        (fault.file(), fault.line()) == (Some(&script.source.name), Some(statement.line))
                    };
                    if unreached.len() < 200
                        && !faults.iter().any(is_known)
                        && !file_named(statement).is_some_and(|name| run.has_file(&name))
                    {
                        let error = InputError::new(unknown_command(statement.name()).message())
                            .at_line(&script.source.name, statement.line);
                        unreached.push(format!("{error}; the check did not reach it"));
                    }
                }
            }
            if faults.is_empty() {
                let mut outcome = run.outcome();
                outcome.warnings.extend(unreached);
                return Ok(outcome);
            }
            if faults.len() + unreached.len() == 1 {
                return Err(faults.remove(0).into());
            }
            let all: Vec<String> = faults.iter().map(ToString::to_string).chain(unreached).collect();
            Err(format!("{} has {} faults\n\n{}", self.name(), all.len(), all.join("\n\n")).into())
        })
    }

    /// The mesh of the last solve of each physics, or else of the elements that the deck ends with.
    pub fn mesh(&self, overrides: &Overrides) -> Result<Vec<Meshing>, InputError> {
        let meshing = |layout: &Layout| {
            let regions: Vec<String> = layout.parts().into_iter().map(|part| part.name).collect();
            let groups = regions.iter().cloned().zip((0..).map(|region| vec![region])).collect();
            Meshing {
                physics: layout.physics,
                mesh: NamedMesh { mesh: (*layout.mesh).clone(), regions, groups, boundaries: Vec::new() },
                axisymmetric: layout.symmetry == Symmetry::Axisymmetric,
                length_unit: "",
                quality: layout.mesh.quality(),
            }
        };
        let meshed = self.dry_run(Mode::Skim, overrides, |run| match &run.progress.layouts {
            [None, None] => Ok(vec![meshing(&run.layout()?)]),
            layouts => Ok(layouts.iter().flatten().map(|layout| meshing(layout)).collect()),
        });
        meshed.map_err(|error| as_input(error).in_file(self.name()))
    }
}
