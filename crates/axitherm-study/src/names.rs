//! Names as users type them.

use axitherm_analysis::{Frontend, Overrides, Value};
use axitherm_files::InputError;
use indexmap::IndexMap;

/// The entry called `name`: spelt exactly so, or else the only one that differs in letter case alone.
pub fn named<'a, T>(map: &'a IndexMap<String, T>, name: &str) -> Option<(&'a String, &'a T)> {
    map.get_key_value(name).or_else(|| {
        let lower = name.to_lowercase();
        let mut alike = map.iter().filter(|(key, _)| key.to_lowercase() == lower);
        alike.next().filter(|_| alike.next().is_none())
    })
}

/// The input's own spelling of a parameter to vary, and its value if that is known before a solve.
pub(crate) fn varied(
    input: &dyn Frontend,
    fixed: &Overrides,
    name: &str,
) -> Result<(String, Option<Value>), InputError> {
    if let Some((own, parameter)) = named(&input.parameters(fixed)?, name) {
        return Ok((own.clone(), Some(parameter.value.clone())));
    }
    // The input has the last word, and the better message.
    input.parameters(&with(fixed, name, Value::Number(1.0)))?;
    Ok((name.into(), None))
}

/// Like [`varied`], for a study that needs a number.
pub(crate) fn varied_number(
    input: &dyn Frontend,
    fixed: &Overrides,
    name: &str,
) -> Result<String, InputError> {
    match varied(input, fixed, name)? {
        (name, Some(Value::Text(_))) => Err(InputError::new(format!("`{name}` is a choice, not a number"))
            .help("compare choices with `axitherm sweep`")),
        (name, _) => Ok(name),
    }
}

/// `fixed`, with one more value in place of any that it gives this parameter.
pub(crate) fn with(fixed: &Overrides, name: &str, value: Value) -> Overrides {
    let mut overrides = fixed.clone();
    overrides.insert(name.into(), value);
    overrides
}

/// A number to six digits, for a message.
pub(crate) fn short(value: f64) -> Value {
    Value::Number(value)
}

/// Without the round-off that would turn 0.3 into 0.30000000000000004.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

/// A finite number.
pub(crate) fn number(text: &str) -> Result<f64, InputError> {
    let finite = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    finite.ok_or_else(|| InputError::new(format!("`{}` is not a finite number", text.trim())))
}

/// Indices as numbers from 1, such as `1-4, 7`. A long list is cut short.
pub(crate) fn case_numbers(indices: impl Iterator<Item = usize>) -> String {
    const MOST_RUNS: usize = 8;
    let mut indices: Vec<usize> = indices.collect();
    indices.sort_unstable();
    let mut runs = indices.chunk_by(|a, b| a + 1 == *b);
    let told = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let shown = runs.by_ref().take(MOST_RUNS).map(told).collect::<Vec<_>>().join(", ");
    match runs.map(<[usize]>::len).sum() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
