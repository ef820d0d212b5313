//! Numbers as text, and text made safe.

/// `value` to `digits` significant digits, without trailing zeros.
///
/// Whole digits are never rounded away below a million. From there on, and below 0.0001, there is an exponent.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return shortest(value);
    }
    let digits = digits.clamp(1, 17);
    let scientific = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let (exponent, digits) = (exponent.parse::<i32>().unwrap_or(0), digits as i32);
    if (-4..digits.max(6)).contains(&exponent) {
        trim_zeros(&format!("{value:.*}", (digits - 1 - exponent).max(0) as usize)).into()
    } else {
        format!("{}e{exponent}", trim_zeros(mantissa))
    }
}

/// A name with its unit in brackets, if it has one.
pub fn labelled(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// A count with its noun, such as `1 case` or `3 cases`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn trim_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// The shortest text that reads back as `value`.
pub(crate) fn shortest(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-5..1e16 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// `text` on one line, without what could steer a terminal, reorder the line or break XML.
pub(crate) fn one_line(text: &str) -> String {
    let safe = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// `text` as the content of an element or of an attribute in double quotes, in XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    one_line(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($out, $($format)*);
    }};
}
pub(crate) use put;
