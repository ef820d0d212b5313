//! Descriptions in files give lengths in mm and temperatures in °C; these turn them into SI as they are read.

use serde::{Deserialize, Deserializer};

use crate::ZERO_CELSIUS;

pub(crate) fn mm<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    Ok(f64::deserialize(from)? / 1e3)
}

pub(crate) fn celsius<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    Ok(f64::deserialize(from)? + ZERO_CELSIUS)
}

pub(crate) fn some_celsius<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    celsius(from).map(Some)
}
