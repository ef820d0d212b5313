//! The calculators against printed tables and closed forms.
//!
//! "The report" is E. Serena's MSc thesis on the SPES collimators (University of Padova, 2019). The rig's
//! tables and the loop study are checked through the command line, from the files in examples/calc.

mod channel;
mod contact;
mod exchanger;
mod rig;
mod two_phase;

#[track_caller]
fn near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

#[track_caller]
fn within(value: f64, expected: f64, fraction: f64) {
    near(value, expected, fraction * expected.abs());
}

fn kelvin(celsius: f64) -> f64 {
    celsius + axitherm_sizing::ZERO_CELSIUS
}

/// What no size or property may be.
const NOT_POSITIVE: [f64; 4] = [0.0, -1.0, f64::NAN, f64::INFINITY];
