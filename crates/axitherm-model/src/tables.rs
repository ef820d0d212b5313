//! Tables in a model, written there or read from a file.

use std::sync::Arc;

use axitherm_fem::Table;
use axitherm_files::InputError;

use crate::document::At;
use crate::expression::{Expression, TEMPERATURE, TIME};
use crate::scope::{Bound, Checked, Scope, Uses};
use crate::spec::{self, Form, Number, placed};
use axitherm_analysis::short;
use axitherm_sizing::ZERO_CELSIUS;

/// Units in a header that are not SI, though a model's values must be.
const NOT_SI: [&str; 12] = ["kW", "MW", "mW", "kJ", "kV", "kPa", "MPa", "g/cm", "W/cm", "W/mm", "J/g", "%"];

impl Scope<'_> {
    pub(crate) fn lookup(
        &self,
        spec: &spec::Table,
        at: &At,
        uses: Uses,
        bound: Bound,
    ) -> Checked<Expression> {
        let argument = self.expression(spec.of.as_deref().unwrap_or(uses.table_of), &at.then("of"), uses)?;
        let scale = self.optional(&spec.scale, at, "scale", Bound::Any)?;
        let table = match &spec.table {
            Form::List(points) => {
                self.inline_table(points, &at.then("table"), scale.unwrap_or(1.0), bound)?
            }
            _ => self.file_table(spec, at, &argument, scale, bound)?,
        };
        let Expression::Constant(x) = argument else {
            return Ok(Expression::Lookup(Arc::new(table), Box::new(argument)));
        };
        let x = self.check_at(x, &at.then("of"), Bound::Any)?;
        let (first, last) = (table.knots()[0], table.knots()[table.knots().len() - 1]);
        if !(first..=last).contains(&x) {
            let [x, first, last] = [x, first, last].map(short);
            self.warn(
                at,
                format!("{x} is outside the table's range, {first} to {last}, so its end value is used"),
            );
        }
        Ok(Expression::Constant(table.at(x)))
    }

    pub(crate) fn inline_table(
        &self,
        points: &[[Number; 2]],
        at: &At,
        scale: f64,
        bound: Bound,
    ) -> Checked<Table> {
        let point = |([x, y], at): (&[Number; 2], At)| {
            let y = scale * self.number(y, &at.then(1), Bound::Any)?;
            Ok([self.number(x, &at.then(0), Bound::Any)?, self.check_at(y, &at.then(1), bound)?])
        };
        let points = placed(points, at).map(point).collect::<Checked<Vec<_>>>()?;
        ordered(points).map_err(|(row, error)| self.error(&at.then(row), error))
    }

    fn file_table(
        &self,
        spec: &spec::Table,
        at: &At,
        argument: &Expression,
        scale: Option<f64>,
        bound: Bound,
    ) -> Checked<Table> {
        let Some(file) = self.model.tables.get(at) else {
            return self.fail(at, "the table was not read", "name its file");
        };
        let columns = match &spec.columns {
            Some(names) => {
                let find = |i: usize| {
                    file.column(&names[i]).or_else(|error| {
                        self.fail(
                            &at.then("columns").then(i),
                            error.message(),
                            error.help_text().unwrap_or_default(),
                        )
                    })
                };
                [find(0)?, find(1)?]
            }
            None if file.headers().len() == 2 => [0, 1],
            None => {
                let cause = format!("{} has {} columns, not two", file.name(), file.headers().len());
                return self.fail(at, cause, "name the two to use, as in \"columns\": [\"T\", \"k\"]");
            }
        };
        let [x_unit, y_unit] = columns.map(|column| file.unit(column).unwrap_or_default());
        let to_x = match argument {
            Expression::Variable(TEMPERATURE) => self.temperature_conversion(x_unit),
            Expression::Variable(TIME) => time_conversion(x_unit),
            Expression::Variable(_) => self.length_conversion(x_unit),
            _ => Some([1.0, 0.0]),
        };
        let to_y =
            if bound == Bound::Temperature { self.temperature_conversion(y_unit) } else { Some([1.0, 0.0]) };
        let (Some(to_x), Some(to_y)) = (to_x, to_y) else {
            let cause = format!(
                "the unit `{}` in {} does not fit here",
                if to_x.is_none() { x_unit } else { y_unit },
                file.name()
            );
            return self.fail(at, cause, "check `columns`, and say what the table is looked up by with `of`");
        };
        if scale.is_none() && NOT_SI.iter().any(|unit| y_unit.starts_with(unit)) {
            return self.fail(
                at,
                format!("{} is in {y_unit}, but values must be SI", file.name()),
                "add the factor to SI as `scale`",
            );
        }
        let point = |row: usize| {
            let y = scale.unwrap_or(1.0) * (to_y[0] * file.number(row, columns[1])? + to_y[1]);
            let y = self.check(y, bound).map_err(|error| {
                file.error_at(
                    row,
                    columns[1],
                    InputError::new(format!("`{}` {}", at.key(), error.message())).help("check the value"),
                )
            })?;
            Ok([to_x[0] * file.number(row, columns[0])? + to_x[1], y])
        };
        // Columns of one sheet often have points at different places.
        let rows: Vec<usize> =
            (0..file.len()).filter(|&row| !file.text(row, columns[1]).is_empty()).collect();
        let points = rows.iter().map(|&row| point(row)).collect::<Checked<Vec<_>>>()?;
        ordered(points).map_err(|(place, error)| match rows.get(place) {
            Some(&row) => file.error_at(row, columns[0], error),
            None => self.error(at, error),
        })
    }

    /// The factor and the offset from a header's unit to the model's.
    fn temperature_conversion(&self, unit: &str) -> Option<[f64; 2]> {
        let [factor, to_kelvin] =
            match unit.to_lowercase().trim_start_matches(['°', 'º']).trim_start_matches("deg").trim() {
                "" => return Some([1.0, 0.0]),
                "k" | "kelvin" => [1.0, 0.0],
                "c" | "℃" | "celsius" => [1.0, ZERO_CELSIUS],
                "f" => [1.0 / 1.8, 459.67 / 1.8],
                _ => return None,
            };
        Some([factor, to_kelvin - self.units.offset])
    }

    fn length_conversion(&self, unit: &str) -> Option<[f64; 2]> {
        let known = [
            ("", self.units.length),
            ("m", 1.0),
            ("cm", 1e-2),
            ("mm", 1e-3),
            ("um", 1e-6),
            ("µm", 1e-6),
            ("in", 0.0254),
        ];
        known
            .iter()
            .find(|known| known.0 == unit.to_lowercase())
            .map(|known| [known.1 / self.units.length, 0.0])
    }
}

fn time_conversion(unit: &str) -> Option<[f64; 2]> {
    let known = [
        ("", 1.0),
        ("s", 1.0),
        ("sec", 1.0),
        ("ms", 1e-3),
        ("us", 1e-6),
        ("µs", 1e-6),
        ("min", 60.0),
        ("h", 3600.0),
    ];
    known.iter().find(|known| known.0 == unit.to_lowercase()).map(|known| [known.1, 0.0])
}

/// Makes a table of points that rise or fall throughout, or returns the first that is out of order.
fn ordered(mut points: Vec<[f64; 2]>) -> Result<Table, (usize, InputError)> {
    if points.windows(2).all(|pair| pair[0][0] > pair[1][0]) {
        points.reverse();
    }
    Table::new(&points).ok_or_else(|| match points.windows(2).position(|pair| pair[0][0] > pair[1][0]) {
        Some(before) => {
            let [first, second] = [before, before + 1].map(|row| short(points[row][0]));
            (
                before + 1,
                InputError::new(format!("the table goes back from {first} to {second}"))
                    .help("put its points in order"),
            )
        }
        None => (0, InputError::new("the table has no points").help("give at least one [x, y]")),
    })
}
