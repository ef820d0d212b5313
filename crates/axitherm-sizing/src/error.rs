//! What a calculator refuses, and the checks that they all share.

use crate::ZERO_CELSIUS;

/// Input that a calculator cannot work with.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One quantity has a value that it can never have.
    #[error("{name} must be {need}")]
    Invalid {
        /// The quantity.
        name: String,
        /// What it has to be.
        need: &'static str,
    },
    /// No properties are known at this temperature.
    #[error(
        "{fluid} is known from {:.2} to {:.2} °C, and not at {:.2} °C",
        range[0] - ZERO_CELSIUS, range[1] - ZERO_CELSIUS, temperature - ZERO_CELSIUS
    )]
    OutsideTable {
        /// The fluid and its state.
        fluid: String,
        /// The temperature asked for, K.
        temperature: f64,
        /// The temperatures covered, K.
        range: [f64; 2],
    },
    /// The quantities are possible one by one, but not together.
    #[error("{0}")]
    Inconsistent(String),
    /// The arithmetic left the range of a float.
    #[error("{0} cannot be computed, since an input is far too large or too small; check the units")]
    Overflow(&'static str),
}

pub(crate) fn require(name: &str, holds: bool, need: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid { name: name.to_owned(), need }) }
}

pub(crate) fn positive(name: &str, value: f64) -> Result<(), Error> {
    require(name, value.is_finite() && value > 0.0, "a finite number above zero")
}

pub(crate) fn not_negative(name: &str, value: f64) -> Result<(), Error> {
    require(name, value.is_finite() && value >= 0.0, "a finite number, zero or above")
}

pub(crate) fn temperature(name: &str, kelvin: f64) -> Result<(), Error> {
    require(name, kelvin.is_finite() && kelvin > 0.0, "finite and above absolute zero")
}

/// The last guard of a calculator: no infinity or NaN leaves it as a result.
pub(crate) fn computed(what: &'static str, results: &[f64]) -> Result<(), Error> {
    if results.iter().all(|x| x.is_finite()) { Ok(()) } else { Err(Error::Overflow(what)) }
}

pub(crate) fn finite(name: &str, value: f64) -> Result<(), Error> {
    require(name, value.is_finite(), "a finite number")
}

pub(crate) fn fraction(name: &str, value: f64) -> Result<(), Error> {
    require(name, (0.0..=1.0).contains(&value), "a fraction from 0 to 1")
}

pub(crate) fn open_fraction(name: &str, value: f64) -> Result<(), Error> {
    require(name, value > 0.0 && value < 1.0, "a fraction above 0 and below 1")
}

/// Results are reported by name, so each part needs its own.
pub(crate) fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), Error> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        require("a name", !name.trim().is_empty(), "at least one character long")?;
        if !seen.insert(name) {
            return Err(Error::Inconsistent(format!("the name `{name}` is used twice; rename one")));
        }
    }
    Ok(())
}

impl Error {
    /// Says in which part of the input the fault lies.
    pub(crate) fn within(self, part: &str) -> Self {
        match self {
            Self::Invalid { name, need } => Self::Invalid { name: format!("{part}: {name}"), need },
            other => Self::Inconsistent(format!("{part}: {other}")),
        }
    }
}
