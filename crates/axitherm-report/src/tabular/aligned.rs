//! Tables in columns of fixed-width text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::{Cell, cells, is_numeric};
use crate::text::one_line;

/// A table for the terminal (`to_string()`) or Markdown. Columns of numbers are aligned to the right.
#[derive(Clone, Debug, Default)]
pub struct TextTable {
    headers: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
}

impl TextTable {
    /// Starts a table with its header. `TextTable::default()` has none.
    pub fn new(headers: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        Self { headers: cells(headers), rows: Vec::new() }
    }

    /// Adds a row, which may be short.
    pub fn row(&mut self, row: impl IntoIterator<Item = impl Into<Cell>>) -> &mut Self {
        self.rows.push(cells(row));
        self
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The table in Markdown, ending in a newline.
    pub fn markdown(&self) -> String {
        let rule = |width: usize, right| "-".repeat(width.max(3) - 1) + if right { ":" } else { "-" };
        self.lines(escape_markdown, 3, rule)
            .iter()
            .map(|line| format!("| {} |\n", line.join(" | ")))
            .collect()
    }

    /// The padded cells of the header, of the rule below it and of each row.
    fn lines(
        &self,
        clean: fn(&str) -> String,
        least: usize,
        rule: fn(usize, bool) -> String,
    ) -> Vec<Vec<String>> {
        let rows = || std::iter::once(&self.headers).chain(&self.rows);
        let mut lines = vec![Vec::new(); self.rows.len() + 2];
        for column in 0..rows().map(Vec::len).max().unwrap_or(0) {
            let mut texts: Vec<String> =
                rows().map(|row| row.get(column).map_or(String::new(), |c| clean(&c.text))).collect();
            align_errors(&mut texts[1..]);
            let width = texts.iter().map(|text| text.width()).fold(least, usize::max);
            let right = is_numeric(&self.rows, column);
            texts.insert(1, rule(width, right));
            for (line, text) in lines.iter_mut().zip(texts) {
                let padding = " ".repeat(width - text.width());
                line.push(if right { padding + &text } else { text + &padding });
            }
        }
        lines
    }
}

/// Pads cells such as `603.96 ± 0.04` so that their signs line up in a column that is aligned to the right.
fn align_errors(texts: &mut [String]) {
    let tail = |text: &str| text.split_once(" ± ").map(|(_, error)| error.width());
    let widest = texts.iter().filter_map(|text| tail(text)).max().unwrap_or(0);
    for text in texts {
        let padding = tail(text).map_or(0, |own| widest - own);
        text.push_str(&" ".repeat(padding));
    }
}

fn escape_markdown(text: &str) -> String {
    let text: Vec<char> = one_line(text).chars().collect();
    let mut escaped = String::new();
    for (at, &c) in text.iter().enumerate() {
        // An underscore inside a word, as in `graphite_max`, is no emphasis.
        let is_inner = || {
            at > 0 && text[at - 1].is_alphanumeric() && text.get(at + 1).is_some_and(|c| c.is_alphanumeric())
        };
        if "\\`*[]<>|&~$".contains(c) || c == '_' && !is_inner() {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.lines(one_line, 0, |width, _| "-".repeat(width));
        let skipped = if self.headers.is_empty() { 2 } else { 0 };
        lines.iter().skip(skipped).try_for_each(|line| writeln!(f, "{}", line.join("  ").trim_end()))
    }
}
