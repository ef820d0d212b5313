//! Telling titles, header, units, data and footnotes apart.
//!
//! A row that might be data is kept, so that it raises an error when read instead of vanishing.

use super::{Cell, Row, heading};

pub(super) struct Layout {
    pub header: Option<Row>,
    pub units: Option<Row>,
    pub rows: Vec<Row>,
}

pub(super) fn find(mut rows: Vec<Row>) -> Layout {
    let is_rule = |cell: &Cell| cell.text.len() != 1 && cell.text.chars().all(|c| "-=:+`".contains(c));
    rows.retain(|row| !row.cells.iter().all(is_rule));
    let (comments, mut rows): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(|row| row.is_comment);
    let shape = Shape::of(&rows);
    let (header, start) = shape.header_and_start(&rows);
    let mut data = rows.split_off(start);
    let units = header.filter(|at| at + 1 < start).and_then(|_| rows.pop());
    let header = header.map(|at| rows.swap_remove(at)).or_else(|| {
        // numpy and gnuplot put the header in a comment.
        let first = data.first()?;
        let above = comments.into_iter().rfind(|row| row.line < first.line)?;
        (above.cells.len() == first.cells.len() && !above.cells.iter().any(Cell::is_number)).then_some(above)
    });
    if let Some(header) = &header {
        // Files joined end to end repeat their header.
        data.retain(|row| (0..row.cells.len()).any(|at| row.text(at) != header.text(at)) || row.filled() < 2);
    }
    while data.len() > 1 && data.last().is_some_and(|row| shape.is_note(row)) {
        data.pop();
    }
    Layout { header, units, rows: data }
}

/// What a typical row of data looks like.
struct Shape {
    /// The columns that hold mostly numbers.
    numeric: Vec<usize>,
    /// How many cells are filled.
    width: usize,
}

impl Shape {
    fn of(rows: &[Row]) -> Self {
        let with_numbers: Vec<&Row> =
            rows.iter().filter(|row| row.cells.iter().any(Cell::is_number)).collect();
        let body = if with_numbers.is_empty() { rows.iter().collect() } else { with_numbers };
        let mut lead = vec![0i64; body.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
        // The later rows speak for the data, since a preamble can hold numbers too.
        let body = &body[body.len().saturating_sub(1) / 2..];
        for (at, cell) in body.iter().flat_map(|row| row.cells.iter().enumerate()) {
            lead[at] += 2 * i64::from(cell.is_number()) - i64::from(cell.is_word());
        }
        let mut widths: Vec<usize> = body.iter().map(|row| row.filled()).collect();
        widths.sort_unstable();
        Self {
            numeric: (0..lead.len()).filter(|&at| lead[at] > 0).collect(),
            width: widths.get(widths.len() / 2).copied().unwrap_or(0),
        }
    }

    fn count(&self, row: &Row, test: fn(&Cell) -> bool) -> usize {
        self.numeric.iter().filter_map(|&at| row.cells.get(at)).filter(|cell| test(cell)).count()
    }

    fn is_wide(&self, row: &Row) -> bool {
        2 * row.filled() > self.width
    }

    fn is_data(&self, row: &Row) -> bool {
        self.count(row, Cell::is_number) > 0 && self.count(row, Cell::is_word) == 0 && self.is_wide(row)
    }

    fn could_be_header(&self, row: &Row) -> bool {
        self.count(row, Cell::is_number) == 0 && self.is_wide(row)
    }

    /// A line of prose in a table of several columns of numbers.
    fn is_note(&self, row: &Row) -> bool {
        self.width > 1
            && !self.numeric.is_empty() && row.filled() == 1
// A name whose numbers are missing is not a note.
&& (row.cells.len() == 1 || self.count(row, Cell::is_word) == 1)
            && row
                .cells
                .iter()
                .any(|cell| cell.text.contains(' ') && cell.text.starts_with(|c: char| !c.is_ascii_digit()))
    }

    /// The index of the header, and that of the first row of data. A row between them holds units.
    fn header_and_start(&self, rows: &[Row]) -> (Option<usize>, usize) {
        let Some(mut first) = rows.iter().position(|row| self.is_data(row)) else {
            let widest = rows
                .iter()
                .position(|row| row.filled() >= self.width && !row.cells.iter().any(Cell::is_number));
            return (widest, widest.map_or(0, |at| at + 1));
        };
        // Settings such as `load, 1500` can pass for data. A full header after them gives them away.
        let is_setting = |row: &Row| row.filled() <= 3 && row.cells.first().is_some_and(Cell::is_word);
        let settings =
            first + rows[first..].iter().take_while(|row| is_setting(row) && self.is_data(row)).count();
        if let [header, next, ..] = &rows[settings..]
            && settings > first
            && self.could_be_header(header)
            && header.filled() >= self.width
            && header.line > rows[settings - 1].line + 1
            && self.is_wide(next)
        {
            first = (settings..rows.len()).find(|&at| self.is_data(&rows[at])).unwrap_or(first);
        }
        let is_units = |row: &Row| row.cells.iter().all(|cell| heading::is_unit(&cell.text));
        let is_placeholders = |row: &Row| {
            let is_placeholder =
                |text: &str| ["", "n/a", "#n/a", "na", "nan"].contains(&text.to_lowercase().as_str());
            self.numeric.iter().all(|&at| {
                is_placeholder(row.text(at)) || row.text(at).starts_with(|c: char| c.is_ascii_digit())
            })
        };
        let names_columns = |row: &Row| self.could_be_header(row) && !is_placeholders(row);
        // A header far narrower than the data is still one: decimal commas may have split the cells.
        let is_narrow_header =
            |row: &Row| row.filled() > 1 && !row.cells.iter().any(Cell::is_number) && !is_placeholders(row);
        let above = || rows[..first].iter();
        let Some(mut header) =
            above().rposition(names_columns).or_else(|| above().rposition(is_narrow_header))
        else {
            // A header can hold numbers, as in `z, 100, 200`; a slip such as `1O0, 5` is data.
            let starts_with_name =
                |row: &Row| row.cells.iter().any(|cell| cell.text.starts_with(char::is_alphabetic));
            return match rows[..first].iter().rposition(|row| self.is_wide(row)) {
                Some(at) if starts_with_name(&rows[at]) => (Some(at), at + 1),
                _ => {
                    (None, rows.iter().position(|row| row.cells.iter().any(Cell::is_number)).unwrap_or(first))
                }
            };
        };
        let mut start = header + 1;
        if header > 0 && is_units(&rows[header]) && names_columns(&rows[header - 1]) {
            header -= 1;
        } else if start < first && is_units(&rows[start]) && !rows[start].cells.iter().any(Cell::is_number) {
            start += 1;
        }
        (Some(header), start)
    }
}
