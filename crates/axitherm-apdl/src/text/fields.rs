//! Reads the fields of a command as numbers, labels and texts.

use axitherm_analysis::Value;

use super::expression::{self, Scope};
use super::files::joined;
use super::script::Call;
use crate::fault::{Res, bad, unsupported};

/// The ways to read a field, for anything that can give names their values.
pub(crate) trait Fields: Scope {
    fn evaluate(&self, text: &str) -> Res<Value> {
        expression::evaluate(self, text)
    }

    fn evaluate_number(&self, text: &str) -> Res<f64> {
        expression::number(&self.evaluate(text)?)
    }

    fn value(&self, call: &Call, index: usize) -> Res<Option<Value>> {
        call.has(index).then(|| self.evaluate(&self.substitute(call.raw(index)))).transpose()
    }

    fn optional(&self, call: &Call, index: usize) -> Res<Option<f64>> {
        call.has(index).then(|| self.evaluate_number(&self.substitute(call.raw(index)))).transpose()
    }

    /// A number; zero if the field is blank.
    fn number(&self, call: &Call, index: usize) -> Res<f64> {
        Ok(self.optional(call, index)?.unwrap_or(0.0))
    }

    fn numbers<const N: usize>(&self, call: &Call, first: usize) -> Res<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, index) in numbers.iter_mut().zip(first..) {
            *number = self.number(call, index)?;
        }
        Ok(numbers)
    }

    /// A number; `default` if the field is blank or zero.
    fn number_or(&self, call: &Call, index: usize, default: f64) -> Res<f64> {
        Ok(self.optional(call, index)?.filter(|&number| number != 0.0).unwrap_or(default))
    }

    /// A number that may not be negative; none if the field is blank or zero.
    fn size(&self, call: &Call, index: usize) -> Res<Option<f64>> {
        match self.number(call, index)? {
            size if size < 0.0 => bad(format!("field {index} of {} must not be negative", call.raw(0))),
            size => Ok((size > 0.0).then_some(size)),
        }
    }

    fn integer(&self, call: &Call, index: usize) -> Res<i64> {
        match self.number(call, index)?.round() {
            number if number.abs() < 1e9 => Ok(number as i64),
            number => bad(format!("{number:e} is too large for field {index} of {}", call.raw(0))),
        }
    }

    fn integer_or(&self, call: &Call, index: usize, default: i64) -> Res<i64> {
        Ok(Some(self.integer(call, index)?).filter(|&number| number != 0).unwrap_or(default))
    }

    /// A count or an identifying number; `default` if the field is blank or zero.
    fn whole(&self, call: &Call, index: usize, default: u32) -> Res<u32> {
        let number = self.integer_or(call, index, default.into())?;
        u32::try_from(number)
            .or_else(|_| bad(format!("field {index} of {} must not be negative", call.raw(0))))
    }

    /// A name, with quotes removed and text parameters filled in.
    fn text(&self, call: &Call, index: usize) -> String {
        let field = self.substitute(call.raw(index));
        let name = field.split('(').next().unwrap_or_default().to_uppercase();
        let known = self.may_hold_text(&name);
        match (known || field.starts_with('\'')).then(|| self.evaluate(&field)) {
            Some(Ok(Value::Text(text))) => text.trim().into(),
            _ => field,
        }
    }

    fn label(&self, call: &Call, index: usize) -> String {
        self.text(call, index).to_uppercase()
    }

    /// The choice that a label names or shortens to four letters. A blank names the first.
    fn choice(&self, call: &Call, index: usize, choices: &[&'static str]) -> Res<&'static str> {
        let label = self.label(call, index);
        let fits = |choice: &&&str| {
            label.is_empty()
                || **choice == label
                || (label.len().min(choice.len()) >= 4 && label.get(..4) == choice.get(..4))
        };
        choices
            .iter()
            .find(fits)
            .map_or_else(|| unsupported(format!("`{label}` in {}", call.raw(0))), |choice| Ok(*choice))
    }

    fn switch(&self, call: &Call, index: usize) -> Res<bool> {
        Ok(matches!(
            self.choice(call, index, &["ON", "1", "YES", "AUTO", "OFF", "0", "NO"])?,
            "ON" | "1" | "YES" | "AUTO"
        ))
    }

    /// Fills in each `%expression%`. What cannot be evaluated, such as a table's name, stays.
    fn substitute(&self, text: &str) -> String {
        let mut filled = String::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('%')
            && let Some((inner, after)) = after.split_once('%')
        {
            filled += before;
            match self.evaluate(inner) {
                Ok(Value::Number(number)) => filled += &number.to_string(),
                Ok(Value::Text(text)) => filled += text.trim_end(),
                Err(_) => filled.extend(["%", inner, "%"]),
            }
            rest = after;
        }
        filled + rest
    }

    fn file_name(&self, call: &Call, first: usize) -> String {
        let [name, extension, folder] = [0, 1, 2].map(|index| self.text(call, first + index));
        joined([if name.is_empty() { "file" } else { &name }, &extension, &folder])
    }
}

impl<S: Scope> Fields for S {}
