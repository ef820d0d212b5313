//! Closed-form calculators and correlations, for sizing a part before it is meshed.
//!
//! Every quantity is in SI, with temperatures in kelvin. Input that makes no sense is an [`Error`];
//! input outside the range of a correlation gives a result with warnings.
//!
//! ```
//! use axitherm_sizing::contact::Yovanovich;
//!
//! // Graphite on boron nitride at 0.5 MPa, in vacuum.
//! let joint = Yovanovich {
//!     pressure: 0.5e6,
//!     hardness: 90e6,
//!     roughness: [1.6e-6; 2],
//!     slope: None,
//!     conductivity: [71.3, 29.0],
//!     gas: None,
//! };
//! assert!(joint.check()?.is_empty());
//! assert!((joint.conductance() - 35_031.0).abs() < 40.0);
//! # Ok::<(), axitherm_sizing::Error>(())
//! ```

pub mod chain;
pub mod channel;
pub mod contact;
mod error;
pub mod exchanger;
mod file_units;
pub mod fluid;
pub mod heat_pipe;
pub mod pumped_loop;
pub mod rig;
pub mod wick;

pub use error::Error;

/// 0 °C in kelvin.
pub const ZERO_CELSIUS: f64 = 273.15;

/// Standard gravity, m/s².
const GRAVITY: f64 = 9.80665;

/// Where `below` turns false between `low` and `high`.
fn bisect(mut low: f64, mut high: f64, below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        if below(middle) { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

/// The logarithmic mean of two positive numbers.
fn log_mean(a: f64, b: f64) -> f64 {
    if a == b { a } else { (a - b) / ((a - b) / b).ln_1p() }
}
