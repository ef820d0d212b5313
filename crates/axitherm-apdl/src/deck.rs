//! A loaded deck, and the ways to run it.

use std::collections::BTreeSet;

use axitherm_analysis::{
    Error, Files, Meshing, Observer, Outcome, Overrides, Parameter, Resolution, Session, Stage, Statement,
    Workspaces, drive,
};
use axitherm_files::{InputError, Source, unknown};
use indexmap::IndexMap;

use crate::commands::run::Run;
use crate::fault::{Fault, as_input};
use crate::interpreter::table::unknown_command;
use crate::interpreter::{Interpreter, table};
use crate::text::sources::{Sources, file_named};
use crate::translation::processor::Mode;

/// A parsed deck, with the macros and input files that it names outright.
pub struct Deck {
    sources: Sources,
}

impl Deck {
    /// Parses a deck. The files that it names are relative to the source's name.
    pub fn new(source: Source, files: &Files) -> Result<Self, InputError> {
        Ok(Self { sources: Sources::new(source, files, table::full_name)? })
    }

    /// The file's name, as it was given.
    pub fn name(&self) -> &str {
        self.sources.name()
    }

    /// Bytes that change whenever the deck or a file that it names outright does.
    pub fn fingerprint(&self) -> Vec<u8> {
        self.sources.fingerprint()
    }

    /// What [`Outcome::files_read`] would now hold for a name; none if the file cannot be read.
    pub fn file_hash(&self, name: &str) -> Option<u64> {
        self.sources.file_hash(name)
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
        refinement: i32,
        workspaces: &mut Workspaces,
        observe: &mut Observer,
        conclude: impl FnOnce(Interpreter) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let assignments =
            self.sources.statements().filter(|statement| matches!(statement.name(), "*SET" | "*ASK"));
        let mut names: BTreeSet<String> =
            assignments.map(|statement| statement.call.raw(1).to_uppercase()).collect();
        let is_complete = !self.sources.open_ended && !names.iter().any(|name| name.contains('%'));
        names.retain(|name| !name.contains(['(', '%']));
        if is_complete {
            self.check_overrides(overrides, &names)?;
        }
        let mut observe = |frame: &axitherm_analysis::Frame| observe(frame);
        let mut interpreter =
            Interpreter::new(Run::new(&self.sources, mode, overrides, refinement, workspaces, &mut observe));
        interpreter.run_script(&self.sources.script, "")?;
        if mode == Mode::Solve || !is_complete {
            names.retain(|name| {
                mode != Mode::Solve || !overrides.keys().any(|key| key.eq_ignore_ascii_case(name))
            });
            names.extend(interpreter.run.overridden.keys().cloned());
            self.check_overrides(overrides, &names)?;
        }
        Ok(conclude(interpreter)?)
    }

    pub(crate) fn dry_run<T>(
        &self,
        mode: Mode,
        overrides: &Overrides,
        conclude: impl FnOnce(Interpreter) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.run(mode, overrides, 0, &mut Workspaces::default(), &mut |_| Ok(()), conclude)
    }

    /// The scalar parameters that do not come from results, under upper-case names, with the values that
    /// overrides would replace.
    pub fn parameters(&self, overrides: &Overrides) -> Result<IndexMap<String, Parameter>, InputError> {
        self.dry_run(Mode::Skim, overrides, |Interpreter { mut run, .. }| {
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
        drive(&mut StatedDeck { deck: self, overrides, outcome: None }, session, observe)
    }

    /// Runs the deck without solving, and reports all that is not supported in one error.
    pub fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        self.dry_run(Mode::Check, overrides, |Interpreter { run, mut faults, .. }| {
            let mut unreached = Vec::new();
            for script in self.sources.scripts() {
                for statement in
                    script.statements.iter().filter(|s| !s.is_command && !s.name().starts_with(':'))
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
        let meshed =
            self.dry_run(Mode::Skim, overrides, |Interpreter { run, .. }| match &run.progress.layouts {
                [None, None] => Ok(vec![run.translator().layout()?.meshing()]),
                layouts => Ok(layouts.iter().flatten().map(|layout| layout.meshing()).collect()),
            });
        meshed.map_err(|error| as_input(error).in_file(self.name()))
    }
}

/// A deck with its parameters set. Its outputs are whatever its commands compute from its solves, so it is one stage,
/// which is run from the top at each resolution.
struct StatedDeck<'a> {
    deck: &'a Deck,
    overrides: &'a Overrides,
    outcome: Option<Outcome>,
}

impl Statement for StatedDeck<'_> {
    fn stages(&self) -> Vec<Stage> {
        vec![Stage::default()]
    }

    fn solve(
        &mut self,
        _: usize,
        resolution: &Resolution,
        workspaces: &mut Workspaces,
        observe: &mut Observer,
    ) -> Result<(), Error> {
        let conclude = |interpreter: Interpreter| Ok(interpreter.run.outcome());
        self.outcome = Some(self.deck.run(
            Mode::Solve,
            self.overrides,
            resolution.halvings,
            workspaces,
            observe,
            conclude,
        )?);
        Ok(())
    }

    fn outcome(&mut self) -> Result<Outcome, Error> {
        Ok(Outcome { is_solved: true, ..self.outcome.take().unwrap_or_default() })
    }
}
