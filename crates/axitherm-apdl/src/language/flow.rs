//! Runs a script: loops, branches, jumps and calls.

use std::sync::Arc;

use axitherm_model::Value;

use super::parameters::{Origin, checked_name};
use super::script::{Call, Script};
use crate::fault::{DEEPEST_CALL, Done, MOST_COMMANDS, Res, bad, unsupported, within};
use crate::run::{Mode, Run};

/// How often a dry run follows a loop whose end may hang on results that it does not have.
const DRY_PASSES: usize = 2;

struct Loop {
    /// The statement that opens it.
    start: usize,
    /// The variable of a `*DO`, with its first value, its step and its number of passes.
    counter: Option<(String, [f64; 3], Origin)>,
    passes: usize,
}

/// The place in one script.
struct Cursor<'a> {
    script: &'a Script,
    next: usize,
    loops: Vec<Loop>,
    /// The last command that `*REPEAT` could repeat.
    previous: Option<usize>,
    dry_jumps: usize,
}

impl Cursor<'_> {
    fn end_of(&self, block: usize) -> usize {
        self.script.statements[block].partner
    }

    fn end_of_branches(&self, mut at: usize) -> usize {
        while self.script.statements[at].name() != "*ENDIF" {
            at = self.end_of(at);
        }
        at
    }

    fn leave_loop(&mut self, whole: bool) -> Done {
        let start = self.loops.last().ok_or("there is no loop to leave")?.start;
        self.next = self.end_of(start) + usize::from(whole);
        self.loops.pop_if(|_| whole);
        Ok(())
    }

    fn find(&self, label: &str) -> Res<usize> {
        let found =
            self.script.statements.iter().position(|statement| statement.name().eq_ignore_ascii_case(label));
        found.ok_or_else(|| format!("there is no label {label}").into())
    }
}

impl Run<'_> {
    /// Runs a script from its start, or from a label or line.
    pub fn run_script(&mut self, script: &Arc<Script>, from: &str) -> Done {
        within(self.stack.len(), DEEPEST_CALL, "macros and files within each other")?;
        let mut cursor = Cursor { script, next: 0, loops: Vec::new(), previous: None, dry_jumps: 0 };
        if from.starts_with(':') {
            cursor.next = cursor.find(from)?;
        } else if !from.is_empty() {
            let line = self.evaluate_number(from)?;
            cursor.next = script.statements.partition_point(|statement| (statement.line as f64) < line);
        }
        self.stack.push((script.clone(), 0));
        let mut outcome = Ok(());
        while cursor.next < script.statements.len() && !self.ended && outcome.is_ok() {
            let at = cursor.next;
            self.stack.last_mut().into_iter().for_each(|top| top.1 = at);
            cursor.next += 1;
            self.origin.take();
            if let Err(fault) = self.step(&mut cursor, at) {
                outcome = self.report(fault);
                // A dry run goes on, past the block that it could not enter.
                let statement = &script.statements[at];
                match statement.name() {
                    "*DO" | "*DOWHILE" => cursor.next = statement.partner + 1,
                    _ if statement.opens_branch() => cursor.next = cursor.end_of_branches(at),
                    _ => {}
                }
            }
            let chooses = matches!(script.statements[at].name(), "*IF" | "NSEL" | "ESEL");
            self.in_doubt |= chooses && self.origin.get().result;
        }
        self.stack.pop();
        outcome
    }

    fn count_command(&mut self) -> Done {
        self.commands += 1;
        within(self.commands, MOST_COMMANDS, "commands; a loop may have no end")
    }

    /// Whether the run has gone on without something that the deck counts on.
    fn is_blind(&self) -> bool {
        self.mode != Mode::Solve && (self.solves > 0 || !self.faults.is_empty())
    }

    fn step(&mut self, cursor: &mut Cursor, at: usize) -> Done {
        self.count_command()?;
        let statement = &cursor.script.statements[at];
        let call = &statement.call;
        match statement.name() {
            "*DO" => {
                let ([first, last], step) = (self.numbers(call, 2)?, self.optional(call, 4)?.unwrap_or(1.0));
                if step == 0.0 {
                    return bad("the step of a loop must not be zero");
                }
                let passes = ((last - first) / step + 1e-9).floor() + 1.0;
                within(passes as usize, MOST_COMMANDS, "commands")?;
                let origin = self.origin.get().and(Origin { derived: true, ..Origin::default() });
                let counter = Some((checked_name(call.raw(1))?, [first, step, passes], origin));
                self.next_pass(cursor, Loop { start: at, counter, passes: 0 })
            }
            "*DOWHILE" => self.next_pass(cursor, Loop { start: at, counter: None, passes: 0 }),
            "*ENDDO" => {
                let open = cursor.loops.pop_if(|open| open.start == statement.partner);
                self.next_pass(cursor, open.ok_or("a jump has led into this loop")?)
            }
            "*EXIT" => cursor.leave_loop(true),
            "*CYCLE" => cursor.leave_loop(false),
            "*IF" if statement.opens_branch() => {
                let mut branch = at;
                while matches!(cursor.script.statements[branch].name(), "*IF" | "*ELSEIF") {
                    self.stack.last_mut().into_iter().for_each(|top| top.1 = branch);
                    if self.condition(&cursor.script.statements[branch].call)?.0 {
                        break;
                    }
                    branch = cursor.end_of(branch);
                }
                cursor.next = branch + 1;
                if self.origin.get().result && self.mode != Mode::Skim {
                    for inner in &cursor.script.statements[at..cursor.end_of_branches(at)] {
                        if matches!(inner.name(), "*SET" | "*GET" | "*VSCFUN") {
                            self.decide(inner.call.raw(1));
                        }
                    }
                }
                Ok(())
            }
            "*IF" => match self.condition(call)? {
                (_, action) if action.is_empty() => bad("*IF must end in THEN, EXIT, CYCLE, STOP or a label"),
                (true, action) => self.act(cursor, &action),
                _ => Ok(()),
            },
            "*ELSEIF" | "*ELSE" => {
                cursor.next = cursor.end_of_branches(at);
                Ok(())
            }
            "*GO" => self.act(cursor, &self.label(call, 1)),
            "/EOF" | "*RETURN" => {
                if statement.name() == "*RETURN" && self.integer_or(call, 1, -1)? != -1 {
                    return unsupported("*RETURN by more than one level");
                }
                cursor.next = usize::MAX;
                Ok(())
            }
            "/EXIT" => self.act(cursor, "STOP"),
            "*REPEAT" => {
                let repeated =
                    &cursor.script.statements[cursor.previous.ok_or("there is no command to repeat")?];
                for pass in 1..self.whole(call, 1, 1)? {
                    let mut again = repeated.call.clone();
                    again.fields.resize(again.fields.len().max(call.fields.len() - 1), String::new());
                    for field in 1..call.fields.len() - 1 {
                        let step = self.number(call, field + 1)?;
                        if step != 0.0 {
                            again.fields[field] =
                                (self.number(&again, field)? + step * f64::from(pass)).to_string();
                        }
                    }
                    self.count_command()?;
                    self.dispatch(repeated.command, &again)?;
                }
                Ok(())
            }
            name if name == "*ENDIF" || name.starts_with(':') => Ok(()),
            name => {
                cursor.previous = if name == "/COM" { cursor.previous } else { Some(at) };
                self.dispatch(statement.command, call)
            }
        }
    }

    fn next_pass(&mut self, cursor: &mut Cursor, mut open: Loop) -> Done {
        let goes_on = match &open.counter {
            Some((name, [first, step, passes], origin)) if (open.passes as f64) < *passes => {
                self.mark(*origin);
                self.assign(name, Value::Number(first + step * open.passes as f64))?;
                true
            }
            Some(_) => false,
            None => {
                let wanted = self.number(&cursor.script.statements[open.start].call, 1)? > 0.0;
                wanted && !(self.is_blind() && open.passes >= DRY_PASSES)
            }
        };
        cursor.next = 1 + if goes_on { open.start } else { cursor.end_of(open.start) };
        open.passes += 1;
        cursor.loops.extend(goes_on.then_some(open));
        Ok(())
    }

    fn act(&mut self, cursor: &mut Cursor, action: &str) -> Done {
        match action {
            "EXIT" => return cursor.leave_loop(true),
            "CYCLE" => return cursor.leave_loop(false),
            "STOP" => self.ended = true,
            label if label.starts_with(':') => {
                let target = cursor.find(label)?;
                cursor.dry_jumps += usize::from(self.is_blind() && target < cursor.next);
                if cursor.dry_jumps <= DRY_PASSES || target >= cursor.next {
                    let script = cursor.script;
                    cursor
                        .loops
                        .retain(|open| (open.start..script.statements[open.start].partner).contains(&target));
                    cursor.next = target;
                }
            }
            other => return bad(format!("`{other}` is none of THEN, EXIT, CYCLE, STOP or a label")),
        }
        Ok(())
    }

    /// Whether the condition of an `*IF` holds, and what is then to be done.
    fn condition(&self, call: &Call) -> Res<(bool, String)> {
        let (first, link) = (self.comparison(call, 1)?, self.label(call, 4));
        let holds = match link.as_str() {
            "AND" => first & self.comparison(call, 5)?,
            "OR" => first | self.comparison(call, 5)?,
            "XOR" => first ^ self.comparison(call, 5)?,
            _ => return Ok((first, link)),
        };
        Ok((holds, self.label(call, 8)))
    }

    fn comparison(&self, call: &Call, first: usize) -> Res<bool> {
        /// ANSYS's own tolerance.
        const NEAR: f64 = 1e-10;
        let side = |index| self.value(call, index).map(|value| value.unwrap_or(Value::Number(0.0)));
        Ok(match (side(first)?, self.label(call, first + 1).as_str(), side(first + 2)?) {
            (Value::Number(a), operator, Value::Number(b)) => match operator {
                "EQ" => (a - b).abs() <= NEAR,
                "NE" => (a - b).abs() > NEAR,
                "LT" => a < b - NEAR,
                "GT" => a > b + NEAR,
                "LE" => a <= b + NEAR,
                "GE" => a >= b - NEAR,
                "ABLT" => a.abs() < b.abs(),
                "ABGT" => a.abs() > b.abs(),
                _ => return bad(format!("`{operator}` is none of EQ, NE, LT, GT, LE, GE, ABLT and ABGT")),
            },
            (a, operator @ ("EQ" | "NE"), b) => {
                (a.to_string().trim_end() == b.to_string().trim_end()) == (operator == "EQ")
            }
            _ => return bad("texts can be compared only by EQ and NE"),
        })
    }

    /// Runs a macro, with the fields from `first` on as its own ARG1 and so on.
    pub fn call_macro(&mut self, name: &str, call: &Call, first: usize) -> Done {
        let (script, mut locals) = (self.script(name)?, indexmap::IndexMap::new());
        for (index, number) in (first..call.fields.len()).zip(1..) {
            let (value, origin) = self.traced(|| self.value(call, index));
            let name = if number < 10 { format!("ARG{number}") } else { format!("AR{number}") };
            locals.extend(value?.map(|value| (name, (value, origin))));
        }
        let outer = std::mem::replace(&mut self.locals, locals);
        let outcome = self.run_script(&script, "");
        self.locals = outer;
        outcome
    }
}

pub(crate) fn use_macro(run: &mut Run, call: &Call) -> Done {
    run.call_macro(&run.text(call, 1), call, 2)
}

pub(crate) fn input(run: &mut Run, call: &Call) -> Done {
    let script = run.script(&run.file_name(call, 1))?;
    run.run_script(&script, call.raw(4))
}
