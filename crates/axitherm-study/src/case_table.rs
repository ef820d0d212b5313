//! Cases from a table: a column for each parameter, and a row for each case.

use axitherm_analysis::{Frontend, Overrides, Parameter, Value};
use axitherm_files::{InputError, Table, unknown};

use crate::factor::Factor;
use crate::names::{tidy, with};

/// Columns with these names, unless they are parameters, hold words for people.
const LABELS: [&str; 9] =
    ["name", "case", "label", "id", "note", "notes", "comment", "comments", "description"];

/// Units that differ by a factor: name, kind, and size in SI.
#[rustfmt::skip]
const UNITS: [(&str, &str, f64); 27] = [
    ("m", "length", 1.0), ("cm", "length", 1e-2), ("mm", "length", 1e-3), ("µm", "length", 1e-6),
    ("um", "length", 1e-6), ("in", "length", 0.0254), ("inch", "length", 0.0254),
    ("Pa", "pressure", 1.0), ("kPa", "pressure", 1e3), ("MPa", "pressure", 1e6), ("GPa", "pressure", 1e9),
    ("bar", "pressure", 1e5), ("mbar", "pressure", 1e2), ("psi", "pressure", 6894.757293168),
    ("mW", "power", 1e-3), ("W", "power", 1.0), ("kW", "power", 1e3), ("MW", "power", 1e6),
    ("ms", "time", 1e-3), ("s", "time", 1.0), ("min", "time", 60.0), ("h", "time", 3600.0),
    ("mV", "potential", 1e-3), ("V", "potential", 1.0), ("kV", "potential", 1e3),
    ("N", "force", 1.0), ("kN", "force", 1e3),
];

impl Factor {
    /// Reads the cases of a table, in the parameters' units. What the user should know goes to `warnings`.
    pub fn from_table(
        table: &Table,
        input: &dyn Frontend,
        fixed: &Overrides,
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let in_table = |error: InputError| error.in_file(table.name());
        if !table.has_header() {
            let help = "put a row with the names of the parameters above the cases";
            return Err(in_table(InputError::new("the table has no header").help(help)));
        }
        let parameters = input.parameters(fixed)?;
        let mut factor =
            Self { names: Vec::new(), levels: vec![Vec::new(); table.len()], labels: Vec::new() };
        for (column, header) in table.headers().iter().enumerate() {
            // Two columns of one name are an error here.
            table.column(header)?;
            let alike = || parameters.iter().find(|(name, _)| table.find_column(name) == Some(column));
            if let Some((name, parameter)) = parameters.get_key_value(header).or_else(alike) {
                let scale = scale(table, column, name, parameter, warnings).map_err(in_table)?;
                factor.names.push(name.clone());
                for (row, level) in factor.levels.iter_mut().enumerate() {
                    level.push(match parameter.value {
                        Value::Number(_) if scale == 1.0 => Value::Number(table.number(row, column)?),
                        Value::Number(_) => Value::Number(tidy(scale * table.number(row, column)?)),
                        Value::Text(_) => choice(table.text(row, column), name, input, fixed)
                            .map_err(|error| table.error_at(row, column, error))?,
                    });
                }
            } else if LABELS.contains(&header.to_lowercase().as_str()) {
                factor.labels.resize(table.len(), String::new());
                for (row, label) in factor.labels.iter_mut().enumerate() {
                    let text = table.text(row, column);
                    *label += if label.is_empty() || text.is_empty() { "" } else { ", " };
                    *label += text;
                }
            } else {
                let error = unknown("parameter", header, parameters.keys());
                let help = format!(
                    "{}\n      a column that only names the cases is called `name` or `note`",
                    error.help_text().unwrap_or_default()
                );
                return Err(in_table(error.help(help).context("in the header")));
            }
        }
        if factor.names.is_empty() {
            return Err(in_table(InputError::new("no column is named after a parameter")));
        }
        Ok(factor)
    }
}

fn choice(text: &str, name: &str, input: &dyn Frontend, fixed: &Overrides) -> Result<Value, InputError> {
    if text.is_empty() {
        return Err(InputError::new("a value is missing"));
    }
    let value = Value::Text(text.into());
    // The fault lies in the table, so the model's name is left out.
    input.parameters(&with(fixed, name, value.clone())).map(|_| value).map_err(|error| {
        let bare = InputError::new(error.message());
        error.help_text().into_iter().fold(bare, InputError::help)
    })
}

/// What turns a column's numbers into the parameter's unit.
fn scale(
    table: &Table,
    column: usize,
    name: &str,
    parameter: &Parameter,
    warnings: &mut Vec<String>,
) -> Result<f64, InputError> {
    let (Some(written), own) = (table.unit(column), parameter.unit.as_str()) else { return Ok(1.0) };
    if own.is_empty() {
        warnings.push(format!(
            "{}: `{name}` is in {written}, but the model gives it no unit; its numbers are used as they are",
            table.name()
        ));
        return Ok(1.0);
    }
    match (known(written), known(own)) {
        (Some((kind, from)), Some((own_kind, to))) if kind == own_kind => {
            if from != to {
                warnings.push(format!("{}: `{name}` is converted from {written} to {own}", table.name()));
            }
            Ok(from / to)
        }
        _ if spelling(written) == spelling(own) => Ok(1.0),
        _ => Err(InputError::new(format!("column `{name}` is in {written}, but the parameter is in {own}"))
            .help(format!("give its values in {own}, and say so in the header"))),
    }
}

/// A unit's kind and size. Letter case matters only where it tells two apart, as in mW and MW.
fn known(unit: &str) -> Option<(&'static str, f64)> {
    let mut alike = UNITS.iter().filter(|known| spelling(known.0) == spelling(unit));
    let exact = UNITS.iter().find(|known| known.0 == unit);
    // With a small m, a unit that is otherwise spelt rightly is a thousandth, as in mPa.
    let is_milli =
        |known: &str| known.strip_prefix('M').is_some_and(|rest| unit.strip_prefix('m') == Some(rest));
    match exact.or_else(|| alike.next().filter(|_| alike.next().is_none())) {
        Some(&(name, kind, size)) => Some((kind, if is_milli(name) { size * 1e-9 } else { size })),
        None => None,
    }
}

/// What is left of a unit when the ways of typing it are ignored.
fn spelling(unit: &str) -> String {
    let lower = unit.to_lowercase().replace("deg", "").replace('²', "2").replace('³', "3");
    lower.replace('μ', "µ").replace([' ', '°', 'º', '^', '*', '·', '(', ')'], "")
}
