//! The place in one script, and the loops that are open there.

use crate::database::origin::Origin;
use crate::fault::{Done, Res};
use crate::text::script::Script;

pub(crate) struct Loop {
    /// The statement that opens it.
    pub start: usize,
    /// The variable of a `*DO`, with its first value, its step and its number of passes.
    pub counter: Option<(String, [f64; 3], Origin)>,
    pub passes: usize,
}

/// The place in one script.
pub(crate) struct Cursor<'a> {
    pub script: &'a Script,
    pub next: usize,
    pub loops: Vec<Loop>,
    /// The last command that `*REPEAT` could repeat.
    pub previous: Option<usize>,
    pub dry_jumps: usize,
}

impl Cursor<'_> {
    pub fn end_of(&self, block: usize) -> usize {
        self.script.statements[block].partner
    }

    pub fn end_of_branches(&self, mut at: usize) -> usize {
        while self.script.statements[at].name() != "*ENDIF" {
            at = self.end_of(at);
        }
        at
    }

    pub fn leave_loop(&mut self, whole: bool) -> Done {
        let start = self.loops.last().ok_or("there is no loop to leave")?.start;
        self.next = self.end_of(start) + usize::from(whole);
        self.loops.pop_if(|_| whole);
        Ok(())
    }

    pub fn find(&self, label: &str) -> Res<usize> {
        let found =
            self.script.statements.iter().position(|statement| statement.name().eq_ignore_ascii_case(label));
        found.ok_or_else(|| format!("there is no label {label}").into())
    }
}
