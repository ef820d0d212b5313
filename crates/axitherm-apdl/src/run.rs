//! The state of one run of a deck, and how its commands are carried out and its faults reported.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use axitherm_files::{InputError, nearest};
use axitherm_model::{Error, Observer, Overrides, Session, Value};
use indexmap::IndexMap;

use crate::Deck;
use crate::analysis::Progress;
use crate::commands::{self, Action, Command};
use crate::database::Database;
use crate::fault::{Done, Fault, MOST_FILES, bad, unsupported, within};
use crate::language::files::Written;
use crate::language::parameters::Origin;
use crate::language::script::{Call, Script};
use crate::results::Post;

const MOST_WARNINGS: usize = 50;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Solve,
    /// Prepares each solve but makes none, and goes on after a fault.
    Check,
    /// Passes over each solve, to find the parameters or the mesh.
    Skim,
}

pub(crate) struct Run<'a> {
    pub deck: &'a Deck,
    pub mode: Mode,
    pub overrides: &'a Overrides,
    /// Those that have replaced an assignment, each with what the first such assignment would have given.
    pub overridden: HashMap<String, String>,
    /// Parameters that a branch on a result may assign. They count as results, whichever way it goes.
    pub decided: HashSet<String>,
    /// These three are for the outcome's fields of the same names.
    pub files_read: RefCell<IndexMap<String, u64>>,
    pub probes: RefCell<IndexMap<String, f64>>,
    pub nodal_loads: IndexMap<String, f64>,
    /// The values that `--set` would replace, before the deck has built on them as in `r=r/1000`.
    pub settable: HashMap<String, Value>,
    pub session: &'a mut Session,
    pub refinement: u32,
    pub observe: &'a mut Observer<'a>,
    pub db: Database,
    pub progress: Progress,
    pub post: Post,
    pub written: Written,
    pub title: String,
    pub scripts: HashMap<String, Arc<Script>>,
    /// Each open script, with the statement that it has reached.
    pub stack: Vec<(Arc<Script>, usize)>,
    /// The arguments of the running macro.
    pub locals: IndexMap<String, (Value, Origin)>,
    /// What the running command has read.
    pub origin: Cell<Origin>,
    /// `_RETURN`: the entity that was made last.
    pub returned: u32,
    pub vector_length: Option<usize>,
    pub commands: usize,
    pub solves: usize,
    pub ended: bool,
    /// What a check has found so far.
    pub faults: Vec<InputError>,
    /// A check has gone another way than a solve might.
    pub in_doubt: bool,
    in_preprocessor: bool,
    saved: HashMap<String, Database>,
    skipped: BTreeMap<String, usize>,
    /// By what makes each one a repeat.
    warnings: RefCell<IndexMap<String, String>>,
}

impl<'a> Run<'a> {
    pub fn new(
        deck: &'a Deck,
        mode: Mode,
        overrides: &'a Overrides,
        session: &'a mut Session,
        observe: &'a mut Observer<'a>,
    ) -> Self {
        Self {
            deck,
            mode,
            overrides,
            overridden: HashMap::new(),
            decided: HashSet::new(),
            files_read: RefCell::default(),
            probes: RefCell::default(),
            nodal_loads: IndexMap::new(),
            settable: HashMap::new(),
            refinement: session.refinement,
            session,
            observe,
            db: Database::default(),
            progress: Progress::default(),
            post: Post::default(),
            written: Written::default(),
            title: String::new(),
            scripts: deck.included.clone().into_iter().collect(),
            stack: Vec::new(),
            locals: IndexMap::new(),
            origin: Cell::default(),
            returned: 0,
            vector_length: None,
            commands: 0,
            solves: 0,
            ended: false,
            faults: Vec::new(),
            in_doubt: false,
            in_preprocessor: false,
            saved: HashMap::new(),
            skipped: BTreeMap::new(),
            warnings: RefCell::default(),
        }
    }

    /// The file and line of the running command.
    fn position(&self) -> (&str, usize) {
        self.stack.last().map_or(("", 0), |(script, at)| (&script.source.name, script.statements[*at].line))
    }

    /// A name for what the running command makes, such as `SFL CONV line 12`.
    pub fn name_here(&self, what: &str) -> Arc<str> {
        let namesakes = self.stack.last().map_or(0, |(script, at)| {
            let own = &script.statements[*at];
            let earlier = script.statements[..*at].iter().rev().take_while(|other| other.line == own.line);
            earlier.filter(|other| other.name() == own.name()).count()
        });
        let what = if namesakes > 0 { format!("{what} ({})", namesakes + 1) } else { what.into() };
        match self.position() {
            (_, line) if self.stack.len() == 1 => format!("{what} line {line}").into(),
            (file, line) => {
                format!("{what} {} line {line}", file.rsplit(['/', '\\']).next().unwrap_or(file)).into()
            }
        }
    }

    /// Notes how far the nodes that the running command found are from where it looked.
    pub fn note_probe(&self, miss: f64) {
        let (file, line) = self.position();
        *self.probes.borrow_mut().entry(format!("{file}:{line}")).or_default() += miss;
    }

    fn add_warning(&self, key: Option<String>, message: &str) {
        let ((file, line), mut warnings) = (self.position(), self.warnings.borrow_mut());
        let placed = InputError::new(message).at_line(file, line).to_string();
        if warnings.len() < MOST_WARNINGS {
            warnings.entry(key.unwrap_or_else(|| placed.clone())).or_insert(placed);
        }
    }

    pub fn warn(&self, message: impl AsRef<str>) {
        self.add_warning(None, message.as_ref());
    }

    /// Warns at the first line that gives cause.
    pub fn warn_once(&self, message: impl AsRef<str>) {
        self.add_warning(Some(message.as_ref().into()), message.as_ref());
    }

    pub fn skip(&mut self, what: &str) -> Done {
        *self.skipped.entry(what.into()).or_default() += 1;
        Ok(())
    }

    /// The warnings, then the note on skipped commands.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = self.warnings.borrow().values().cloned().collect();
        let counted = |(name, &count): (&String, &usize)| {
            if count > 1 { format!("{name} ({count})") } else { name.clone() }
        };
        let (total, list) =
            (self.skipped.values().sum::<usize>(), Vec::from_iter(self.skipped.iter().map(counted)));
        if total > 0 {
            let commands = if total == 1 { "command" } else { "commands" };
            notes.push(format!(
                "skipped {total} {commands} that cannot change the answer: {}",
                list.join(", ")
            ));
        }
        notes
    }

    /// Gives a fault its place. A dry run notes it or passes over it, and goes on.
    pub fn report(&mut self, fault: Fault) -> Done {
        let place = |error: InputError| match self.stack.last() {
            Some((script, at)) if error.line().is_none() => {
                script.source.error_at(script.statements[*at].offset, error)
            }
            _ => error,
        };
        let (error, is_unsupported) = match fault {
            Fault::Fatal(Error::Input(error)) => return Err(Fault::Fatal(place(error).into())),
            Fault::Fatal(_) => return Err(fault),
            Fault::Bad(error) => (error, false),
            Fault::Unsupported(error) => (error, true),
        };
        // Made-up results, or a command that was left out, cause faults that the deck does not have.
        self.in_doubt |= !self.faults.is_empty() || self.origin.get().result;
        match self.mode {
            Mode::Skim if self.solves > 0 => Ok(()),
            Mode::Check if self.in_doubt && !is_unsupported => Ok(()),
            Mode::Check => {
                let (file, line) = self.position();
                if !self.faults.iter().any(|known| (known.file(), known.line()) == (Some(file), Some(line))) {
                    self.faults.push(place(error));
                }
                self.ended |= self.faults.len() >= 4 * MOST_WARNINGS;
                Ok(())
            }
            _ => Err(Fault::Fatal(place(error).into())),
        }
    }

    pub fn dispatch(&mut self, command: Option<Command>, call: &Call) -> Done {
        let Some(command) = command else { return self.unknown_command(call) };
        let Action::Run(handler) = command.action else { return self.skip(command.name()) };
        if command.needs_preprocessor && !self.in_preprocessor {
            return bad(format!(
                "ANSYS ignores {} outside the preprocessor; put /PREP7 before it",
                command.name()
            ));
        }
        for index in (1..call.fields.len()).filter(|&index| call.has(index) && !command.reads(index)) {
            if !matches!(self.number(call, index), Ok(0.0)) {
                return unsupported(format!("`{}` in field {index} of {}", call.raw(index), command.name()));
            }
        }
        handler(self, call)
    }

    fn unknown_command(&mut self, call: &Call) -> Done {
        let name = call.raw(0);
        let file = format!("{}.mac", name.to_lowercase());
        if !name.starts_with(['/', '*']) && self.has_file(&file) {
            return self.call_macro(&file, call, 1);
        }
        Err(Fault::Unsupported(unknown_command(name)))
    }
}

pub(crate) fn unknown_command(name: &str) -> InputError {
    let shown: String = name.chars().take(40).collect();
    let error = InputError::new(format!("the command `{shown}` is not supported"));
    match nearest(name, commands::all().map(Command::name))
        .filter(|near| name.len() > 5 && near.get(..3) == name.get(..3))
    {
        _ if matches!(name, "/SYS" | "/SYP") || name.starts_with('~') => {
            error.help("a deck may not run other programs")
        }
        Some(near) => error.help(format!("the nearest that is supported is {near}")),
        None => error,
    }
}

pub(crate) fn preprocessor(run: &mut Run, call: &Call) -> Done {
    finish(run, call)?;
    run.in_preprocessor = true;
    Ok(())
}

/// Leaving the solver ends an analysis: the next `SOLVE` is load step 1 again.
pub(crate) fn finish(run: &mut Run, _: &Call) -> Done {
    (run.in_preprocessor, run.progress.interrupted) = (false, true);
    Ok(())
}

pub(crate) fn solver(run: &mut Run, _: &Call) -> Done {
    run.in_preprocessor = false;
    Ok(())
}

pub(crate) fn clear(run: &mut Run, call: &Call) -> Done {
    (run.db, run.post) = Default::default();
    finish(run, call)
}

pub(crate) fn save(run: &mut Run, call: &Call) -> Done {
    if !run.deck.may_use(&["RESUME"]) {
        return run.skip("SAVE");
    }
    run.saved.insert(run.label(call, 1), run.db.clone());
    within(run.saved.len(), MOST_FILES / 50, "saved databases")
}

pub(crate) fn resume(run: &mut Run, call: &Call) -> Done {
    let Some(mut saved) = run.saved.get(&run.label(call, 1)).cloned() else {
        return unsupported("RESUME of a database that this run has not saved");
    };
    if run.integer(call, 4)? == 1 {
        saved.parameters.scalars = std::mem::take(&mut run.db.parameters.scalars);
    }
    run.db = saved;
    Ok(())
}

pub(crate) fn save_parameters(run: &mut Run, call: &Call) -> Done {
    let mut parameters = run.db.parameters.clone();
    if run.choice(call, 1, &["SCALAR", "ALL"])? == "SCALAR" {
        parameters.arrays.clear();
    }
    run.saved.insert(
        format!("parameters of {}", run.label(call, 2)),
        Database { parameters, ..Database::default() },
    );
    within(run.saved.len(), MOST_FILES / 50, "saved databases")
}

pub(crate) fn resume_parameters(run: &mut Run, call: &Call) -> Done {
    let Some(saved) = run.saved.get(&format!("parameters of {}", run.label(call, 2))) else {
        let error = InputError::new("PARRES of a file that this run has not saved is not supported");
        return Err(Fault::Unsupported(error.help("read a file of assignments with /INPUT")));
    };
    let saved = saved.parameters.clone();
    if run.choice(call, 1, &["NEW", "CHANGE"])? == "NEW" {
        run.db.parameters = Default::default();
    }
    run.db.parameters.scalars.extend(saved.scalars);
    run.db.parameters.arrays.extend(saved.arrays);
    Ok(())
}
