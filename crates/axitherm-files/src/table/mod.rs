//! Tables from text files and spreadsheets.
//!
//! `delimited` and `workbook` turn a file into rows of cells, `layout` finds the header and the data among
//! them, and `number` reads a cell by the conventions of the whole table.

mod delimited;
mod heading;
mod layout;
mod number;
mod workbook;

use std::path::Path;

use crate::source::read_text_bytes;
use crate::{InputError, Source, unknown};
use number::{Convention, Reading};

#[derive(Clone, Debug)]
struct Cell {
    text: String,
    reading: Reading,
}

impl Cell {
    fn new(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        Self { text: text.into(), reading: Reading::of(text) }
    }

    fn is_number(&self) -> bool {
        self.reading.is_number()
    }

    fn is_word(&self) -> bool {
        !self.text.is_empty() && !self.is_number()
    }
}

#[derive(Clone, Debug)]
struct Row {
    /// Line of the file, or row of the sheet, from 1.
    line: usize,
    cells: Vec<Cell>,
    is_comment: bool,
}

impl Row {
    fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.text.is_empty()).count()
    }
}

/// Named columns of numbers or text. Rows and columns count from 0, and cover the data only.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    headers: Vec<String>,
    units: Vec<Option<String>>,
    /// Each column's index among the cells of a row.
    positions: Vec<usize>,
    header_line: Option<usize>,
    rows: Vec<Row>,
    convention: Convention,
}

impl Table {
    /// Reads delimited text, or the only sheet with data of an xlsx, xls or ods file.
    ///
    /// `book.xlsx#Sheet` chooses a sheet, unless a file has that very name.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        match path.to_str().and_then(|text| text.rsplit_once('#')) {
            Some((file, sheet)) if !path.exists() && Path::new(file).is_file() => {
                Self::read_sheet(file, Some(sheet))
            }
            _ => Self::read_sheet(path, None),
        }
    }

    /// Like [`Table::read`], with a sheet given by its name, or by its number from 1.
    pub fn read_sheet(path: impl AsRef<Path>, sheet: Option<&str>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::from_bytes(&path.display().to_string(), &read_text_bytes(path)?, sheet)
    }

    /// Reads the contents of a file. The bytes decide the format, not the name.
    pub fn from_bytes(name: &str, bytes: &[u8], sheet: Option<&str>) -> Result<Self, InputError> {
        if workbook::is_workbook(bytes) {
            let (sheet, rows) = workbook::rows(bytes, sheet).map_err(|error| error.in_file(name))?;
            return Self::from_rows(format!("{name}#{sheet}"), rows, false);
        }
        if let Some(sheet) = sheet {
            return Err(
                InputError::new(format!("there is no sheet `{sheet}`: this is a text file")).in_file(name)
            );
        }
        Self::parse(Source::from_bytes(name, bytes).require_text()?)
    }

    /// Reads text whose cells are separated by commas, semicolons, tabs, bars or spaces.
    pub fn parse(source: Source) -> Result<Self, InputError> {
        let (rows, separator) = delimited::rows(&source)?;
        Self::from_rows(source.name, rows, separator == Some(b';'))
    }

    fn from_rows(name: String, rows: Vec<Row>, semicolons: bool) -> Result<Self, InputError> {
        let layout::Layout { header, units, rows } = layout::find(rows);
        if rows.is_empty() {
            return Err(InputError::new("the table has no rows of data").in_file(name));
        }
        let all = || header.iter().chain(&rows);
        let width = all().map(|row| row.cells.len()).max().unwrap_or(0);
        if let Some(header) = &header {
            let named = header.cells.len();
            if let Some(row) =
                rows.iter().find(|row| row.cells.iter().skip(named).any(|c| !c.text.is_empty()))
            {
                let message = format!("this row has {} cells, but the header has {named}", row.cells.len());
                return Err(InputError::new(message)
                    .help("name every column; with decimal commas, separate the cells by semicolons")
                    .at_line(name, row.line));
            }
        }
        let positions: Vec<usize> =
            (0..width).filter(|&at| all().any(|row| !row.text(at).is_empty())).collect();
        let describe = |(index, &at): (usize, &usize)| {
            let (title, unit) = heading::split(header.as_ref().map_or("", |row| row.text(at)));
            let below = units.as_ref().and_then(|row| heading::bare_unit(row.text(at)));
            (if title.is_empty() { format!("column {}", index + 1) } else { title }, below.or(unit))
        };
        let (headers, units) = positions.iter().enumerate().map(describe).unzip();
        let readings = rows.iter().flat_map(|row| &row.cells).map(|cell| cell.reading);
        let convention = Convention::of(readings, semicolons);
        Ok(Self {
            name,
            headers,
            units,
            positions,
            header_line: header.map(|row| row.line),
            rows,
            convention,
        })
    }

    /// The file, with the sheet if it has one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the columns, without units. One with no name is `column 1`, `column 2` and so on.
    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    /// Whether the file names its columns.
    pub fn has_header(&self) -> bool {
        self.header_line.is_some()
    }

    /// The number of rows of data.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Never true, since a table without data is refused.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The columns called `name`: spelt exactly so, or else in any case and with any spaces, `_` and `-`.
    fn matches(&self, name: &str) -> Vec<usize> {
        let those =
            |test: &dyn Fn(usize) -> bool| (0..self.headers.len()).filter(|&at| test(at)).collect::<Vec<_>>();
        let exact = those(&|at| self.headers[at] == name);
        if !exact.is_empty() {
            return exact;
        }
        let key = heading::key(name);
        those(&|at| {
            let own = heading::key(&self.headers[at]);
            own == key || self.unit(at).is_some_and(|unit| own + &heading::key(unit) == key)
        })
    }

    /// The column called `name`, if there is exactly one. The name may include the unit.
    pub fn find_column(&self, name: &str) -> Option<usize> {
        self.column(name).ok()
    }

    /// Like [`Table::find_column`], with an error that suggests the nearest name.
    pub fn column(&self, name: &str) -> Result<usize, InputError> {
        let error = match self.matches(name)[..] {
            [column] => return Ok(column),
            [] if !self.has_header() => InputError::new(format!("there is no column `{name}`"))
                .help("put a row with the names of the columns above the data"),
            [] => unknown("column", name, &self.headers),
            _ => {
                InputError::new(format!("more than one column is called `{name}`")).help("rename all but one")
            }
        };
        Err(error.at_line(&self.name, self.header_line.unwrap_or(self.rows[0].line)))
    }

    /// The unit in a column's header or below it, as written.
    pub fn unit(&self, column: usize) -> Option<&str> {
        self.units.get(column)?.as_deref()
    }

    fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.rows.get(row)?.cells.get(*self.positions.get(column)?)
    }

    /// A cell's text, trimmed. It is empty if the cell is.
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.cell(row, column).map_or("", |cell| &cell.text)
    }

    /// Whether a cell is written as a number. [`Table::number`] can still find it ambiguous.
    pub fn is_number(&self, row: usize, column: usize) -> bool {
        self.cell(row, column).is_some_and(Cell::is_number)
    }

    /// A cell's value, which is finite.
    pub fn number(&self, row: usize, column: usize) -> Result<f64, InputError> {
        match self.cell(row, column).filter(|cell| !cell.text.is_empty()) {
            Some(cell) => self.convention.value(cell.reading, &cell.text),
            None => Err(InputError::new("a number is missing")),
        }
        .map_err(|error| self.error_at(row, column, error))
    }

    /// All values of a column.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>, InputError> {
        (0..self.len()).map(|row| self.number(row, column)).collect()
    }

    /// An error at a cell, with its line and the name of its column. `message` may be an [`InputError`].
    pub fn error_at(&self, row: usize, column: usize, message: impl Into<InputError>) -> InputError {
        let error = match self.headers.get(column) {
            Some(header) if self.has_header() => message.into().context(format_args!("column `{header}`")),
            _ => message.into().context(format_args!("column {}", column + 1)),
        };
        match self.rows.get(row) {
            Some(row) => error.at_line(&self.name, row.line),
            None => error.in_file(&self.name),
        }
    }
}
