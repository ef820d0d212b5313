//! Columns of measured quantities, in whatever unit their header states.

use axitherm_files::{InputError, Table};
use axitherm_sizing::ZERO_CELSIUS;

/// A unit's name, and the factor and offset that give SI.
pub(crate) type Unit = (&'static str, f64, f64);

// The first unit of each list is the one assumed where a header states none.
pub(crate) const TEMPERATURE: &[Unit] =
    &[("°C", 1.0, ZERO_CELSIUS), ("K", 1.0, 0.0), ("°F", 5.0 / 9.0, 459.67 * 5.0 / 9.0)];
pub(crate) const LENGTH: &[Unit] =
    &[("mm", 1e-3, 0.0), ("m", 1.0, 0.0), ("cm", 1e-2, 0.0), ("µm", 1e-6, 0.0), ("in", 0.0254, 0.0)];

/// Reduces the spellings of one unit to the same text.
fn plain(unit: &str) -> String {
    let unit = unit.to_lowercase().replace("deg", "").replace("celsius", "c").replace("kelvin", "k");
    let letter = |c| match c {
        '²' => Some('2'),
        '³' => Some('3'),
        'µ' | 'μ' => Some('u'),
        '℃' => Some('c'),
        c => (c.is_ascii_alphanumeric() || c == '/').then_some(c),
    };
    unit.chars().filter_map(letter).collect()
}

pub(crate) fn find_unit(written: &str, units: &[Unit]) -> Option<Unit> {
    units.iter().copied().find(|unit| plain(unit.0) == plain(written))
}

/// A column whose unit is known.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    table: &'a Table,
    pub index: usize,
    unit: Unit,
}

impl<'a> Column<'a> {
    pub fn new(table: &'a Table, index: usize, unit: Unit) -> Self {
        Self { table, index, unit }
    }

    /// The column at `index`, in the unit of its header.
    pub fn at(table: &'a Table, index: usize, units: &[Unit]) -> Result<Self, InputError> {
        let written = table.unit(index).unwrap_or(units[0].0);
        let unit = find_unit(written, units).ok_or_else(|| {
            let known: Vec<_> = units.iter().map(|unit| unit.0).collect();
            let error = InputError::new(format!("the unit `{written}` is not known here"));
            table.error_at(usize::MAX, index, error.help(format!("use {}", known.join(" or "))))
        })?;
        Ok(Self::new(table, index, unit))
    }

    /// The column with one of `names`, which may end in its unit, as `x_mm` does.
    pub fn find(table: &'a Table, names: &[&str], units: &[Unit]) -> Result<Option<Self>, InputError> {
        let simple = |text: &str| text.trim().to_lowercase().replace([' ', '-'], "_");
        for name in names {
            for (index, header) in table.headers().iter().enumerate() {
                let Some(rest) = simple(header).strip_prefix(name).map(String::from) else { continue };
                let unit = rest.strip_prefix('_').and_then(|rest| find_unit(rest, units));
                if rest.is_empty() || unit.is_some() {
                    // This refuses a name that two columns share.
                    table.column(header)?;
                    return unit
                        .map_or_else(
                            || Self::at(table, index, units),
                            |unit| Ok(Self::new(table, index, unit)),
                        )
                        .map(Some);
                }
            }
        }
        Ok(None)
    }

    /// The same for a column that has to be there.
    pub fn require(table: &'a Table, names: &[&str], units: &[Unit]) -> Result<Self, InputError> {
        match Self::find(table, names, units)? {
            Some(column) => Ok(column),
            None => Self::at(table, table.column(names[0])?, units),
        }
    }

    /// A cell in SI.
    pub fn get(&self, row: usize) -> Result<f64, InputError> {
        Ok(self.table.number(row, self.index)? * self.unit.1 + self.unit.2)
    }

    /// The same, where the cell may be empty.
    pub fn optional(&self, row: usize) -> Result<Option<f64>, InputError> {
        (!self.table.text(row, self.index).is_empty()).then(|| self.get(row)).transpose()
    }
}
