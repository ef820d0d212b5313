//! Outputs that are formulas of others, and outputs at a moment of a transient.

use axitherm_files::{InputError, unknown};

use super::Run;
use crate::History;
use crate::expression::{self, Expression};
use crate::outputs::When;
use crate::scope::{Checked, number_of};

impl Run<'_> {
    fn formula(&self, index: usize, values: &[f64]) -> Checked<Option<f64>> {
        let (scope, outputs) = (self.layout.scope, &self.requests.outputs);
        let Some(text) = outputs[index].formula() else { return Ok(None) };
        let earlier = || outputs[..index].iter().map(|output| &output.name);
        let parsed = expression::parse(text, &mut |name| match (
            earlier().position(|known| known == name),
            scope.parameters.get(name),
        ) {
            (Some(output), _) if outputs[index].when != When::End && outputs[output].when != When::End => {
                Err(InputError::new(format!("both this and `{name}` have a `when`"))
                    .help("leave one of the two out"))
            }
            (Some(output), _) => Ok(Expression::Constant(values[output])),
            (None, Some(parameter)) => number_of(name, &parameter.value),
            (None, None) => {
                Err(unknown("parameter or earlier output", name, earlier().chain(scope.parameters.keys())))
            }
        });
        Ok(Some(parsed.map_err(|error| scope.error(&outputs[index].at, error))?.at(&[0.0; 4])))
    }

    pub(super) fn formulas(&self, values: &mut [f64]) -> Checked<()> {
        for index in 0..values.len() {
            values[index] = self.formula(index, values)?.unwrap_or(values[index]);
        }
        Ok(())
    }

    /// Each output at its own moment. A formula with no moment of its own combines those of the others.
    pub(super) fn final_values(&self, history: Option<&History>, solved: bool) -> Checked<Vec<f64>> {
        let mut values = self.values.clone();
        for (index, output) in self.requests.outputs.iter().enumerate() {
            values[index] = match history.filter(|_| output.when != When::End) {
                Some(history) => moment(history, index, output.when),
                None => self.formula(index, &values)?.unwrap_or(values[index]),
            };
            if solved && !values[index].is_finite() {
                return self.layout.scope.fail(
                    &output.at,
                    format!("`{}` comes out as {}", output.name, values[index]),
                    "check for a division by zero",
                );
            }
        }
        Ok(values)
    }
}

fn moment(history: &History, column: usize, when: When) -> f64 {
    let values = history.rows.iter().map(|row| row.1[column]);
    match when {
        When::Highest => values.fold(f64::NAN, f64::max),
        When::Lowest => values.fold(f64::NAN, f64::min),
        When::At(time) => {
            let nearest =
                history.rows.iter().min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()));
            nearest.map_or(f64::NAN, |row| row.1[column])
        }
        When::End => history.rows.last().map_or(f64::NAN, |row| row.1[column]),
    }
}
