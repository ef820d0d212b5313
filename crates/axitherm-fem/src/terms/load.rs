//! What sources and fluxes share.

use crate::element::line::GAUSS_3;
use crate::error::Range;
use crate::{Coefficient, Error, State, Subject};

/// The factor that brings a load whose integral is `sum` to its total.
pub(super) fn scale_to(
    total: &Option<Coefficient>,
    sum: f64,
    condition: usize,
    time: f64,
) -> Result<f64, Error> {
    let Some(total) = total else { return Ok(1.0) };
    let (who, state) = (Subject::Condition(condition), State { time, value: f64::NAN, ..State::default() });
    let total = Range::Finite.check(who, "total", total.at(&state), &state)?;
    Ok(if total == 0.0 {
        0.0
    } else {
        total / Range::Positive.check(who, "integral of the shape", sum, &state)?
    })
}

/// Gauss's rule on each of `parts` equal parts of -1..1.
pub(super) fn composite_rule(parts: u32) -> impl Iterator<Item = (f64, f64)> + Clone {
    let half = 1.0 / f64::from(parts);
    (0..parts).flat_map(move |part| {
        GAUSS_3.map(|(s, weight)| (half * (f64::from(2 * part + 1) + s) - 1.0, half * weight))
    })
}

/// Warns of a load whose integral changes under finer quadrature. Each part has its integral by the rule that
/// was used, then by a finer one.
pub(super) fn unresolved(name: &str, parts: &[[f64; 2]]) -> Option<String> {
    let size: f64 = parts.iter().map(|[used, finer]| used.abs().max(finer.abs())).sum();
    let percent = 100.0 * parts.iter().map(|[used, finer]| used - finer).sum::<f64>().abs() / size;
    (percent > 0.5).then(|| format!(
        "the mesh does not resolve `{name}`: finer quadrature changes its integral by {percent:.1} %. Refine where it varies, or give a sharp edge a region of its own"
    ))
}
