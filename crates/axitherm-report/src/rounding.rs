//! A value and its error, to the digits that the error supports.

use crate::text::significant;

/// More digits than these are the solver's round-off.
const MOST_DIGITS: i32 = 9;

/// The text of a value and of its error, which end at the same decimal place.
///
/// The error is rounded up, to two digits if it starts with 1 or 2, and else to one.
pub fn rounded(value: f64, error: f64) -> [String; 2] {
    if !(error.is_normal() && value.is_finite()) {
        return [significant(value, 6), significant(error, 2)];
    }
    let (leading, exponent) = scientific(error);
    let place = if leading < 3.0 { exponent - 1 } else { exponent };
    let place = if value == 0.0 { place } else { place.max(scientific(value).1 + 1 - MOST_DIGITS) };
    let unit = 10f64.powi(place);
    // The allowance keeps round-off from raising an error of 0.3 to 0.4.
    let error_units = (error / unit - 1e-9).ceil().max(1.0);
    [multiple((value / unit).round(), place), multiple(error_units, place)]
}

/// The mantissa and the power of ten.
fn scientific(value: f64) -> (f64, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.parse().unwrap_or(0.0), exponent.parse().unwrap_or(0))
}

/// A whole number times a power of ten, with all its digits. The exponent is written where [`significant`] has one.
fn multiple(count: f64, place: i32) -> String {
    if count == 0.0 && !(-6..0).contains(&place) {
        return "0".into();
    }
    let decimals = scientific(count).1;
    // Adding zero drops the sign of a negative zero.
    let value = count * 10f64.powi(place) + 0.0;
    if count == 0.0 || (-4..6).contains(&(place + decimals)) {
        format!("{value:.*}", (-place).max(0) as usize)
    } else {
        format!("{value:.*e}", decimals as usize)
    }
}
