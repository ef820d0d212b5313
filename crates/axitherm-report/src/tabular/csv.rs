//! Comma-separated values.

use std::fmt;

use super::Cell;
use crate::text::{one_line, shortest};

/// A CSV file. Numbers read back exactly, and no text runs as a formula in a spreadsheet.
///
/// `to_string()` gives the contents, with one line for each row.
#[derive(Clone, Debug, Default)]
pub struct Csv {
    text: String,
}

impl Csv {
    /// Starts a file with its header.
    pub fn new(headers: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        let mut csv = Self::default();
        csv.row(headers);
        csv
    }

    /// Adds a row. NaN leaves its cell empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) -> &mut Self {
        let line = cells.into_iter().map(|cell| field(&cell.into())).collect::<Vec<_>>().join(",");
        // Readers skip a blank line.
        self.text += if line.is_empty() { "\"\"" } else { &line };
        self.text.push('\n');
        self
    }
}

fn field(cell: &Cell) -> String {
    if let Some(value) = cell.number {
        return if value.is_nan() { String::new() } else { shortest(value) };
    }
    let mut text = one_line(&cell.text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite) {
        text.insert(0, '\'');
    }
    // Many spreadsheets split at semicolons too.
    if text.contains([',', ';', '"']) || text.starts_with('#') {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

impl fmt::Display for Csv {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
