//! Conductance of two rough, nominally flat faces that are pressed together.

use crate::Error;
use crate::error::{computed, not_negative, positive};

/// Yovanovich's correlation for plastic contact: h = 1.25 k (m/σ) (p/H)^0.95, plus the gas in the gap.
///
/// k is the harmonic mean conductivity; σ and m are root sums of squares over both faces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Yovanovich {
    /// Apparent contact pressure, Pa.
    pub pressure: f64,
    /// Microhardness of the softer face, Pa.
    pub hardness: f64,
    /// RMS roughness of each face, m.
    pub roughness: [f64; 2],
    /// Mean absolute asperity slope of each face; by default 0.125 (σ in µm)^0.402.
    pub slope: Option<[f64; 2]>,
    /// Conductivity of each solid, W/(m K).
    pub conductivity: [f64; 2],
    /// The gas in the gap; none in vacuum.
    pub gas: Option<Gas>,
}

/// The gas in the gap, which adds k / (Y + M), where Y is the mean separation of the faces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gas {
    /// Conductivity k, W/(m K).
    pub conductivity: f64,
    /// Rarefaction parameter M, m.
    pub parameter: f64,
}

const RELATIVE_PRESSURES: std::ops::RangeInclusive<f64> = 1e-6..=0.1;
const ROUGHNESSES: std::ops::RangeInclusive<f64> = 0.216e-6..=9.6e-6;

impl Yovanovich {
    /// Conductance of the joint, W/(m² K). Checks nothing: see [`Self::check`].
    pub fn conductance(&self) -> f64 {
        self.solid_conductance() + self.gas_conductance()
    }

    /// The part that passes through the asperities, W/(m² K).
    pub fn solid_conductance(&self) -> f64 {
        let [k1, k2] = self.conductivity;
        let slope = self.slope.unwrap_or_else(|| self.roughness.map(|s| 0.125 * (s * 1e6).powf(0.402)));
        let harmonic_mean = 2.0 * k1 * k2 / (k1 + k2);
        1.25 * harmonic_mean * root_sum_square(slope) / root_sum_square(self.roughness)
            * (self.pressure / self.hardness).powf(0.95)
    }

    /// The part that passes through the gas, W/(m² K), with Y = 1.184 σ (-ln(3.132 p/H))^0.547.
    pub fn gas_conductance(&self) -> f64 {
        self.gas.map_or(0.0, |gas| {
            let openness = -(3.132 * self.pressure / self.hardness).ln();
            let separation = 1.184 * root_sum_square(self.roughness) * openness.max(0.0).powf(0.547);
            gas.conductivity / (separation + gas.parameter)
        })
    }

    /// Refuses impossible input, and returns a warning for each range of the correlation that is left.
    pub fn check(&self) -> Result<Vec<String>, Error> {
        not_negative("the contact pressure", self.pressure)?;
        positive("the hardness", self.hardness)?;
        for face in 0..2 {
            positive("the conductivity", self.conductivity[face])?;
            // One face may be ideally smooth.
            not_negative("the roughness", self.roughness[face])?;
            not_negative("the asperity slope", self.slope.map_or(0.0, |slope| slope[face]))?;
        }
        positive("the roughness of at least one face", self.roughness[0] + self.roughness[1])?;
        positive("the asperity slope of at least one face", self.slope.map_or(1.0, |[a, b]| a + b))?;
        if let Some(gas) = self.gas {
            not_negative("the gas conductivity", gas.conductivity)?;
            not_negative("the gas parameter", gas.parameter)?;
        }
        let relative = self.pressure / self.hardness;
        if relative >= 1.0 {
            return Err(Error::Inconsistent(format!(
                "the contact pressure ({:.4e} Pa) must be below the hardness ({:.4e} Pa); check the units",
                self.pressure, self.hardness
            )));
        }
        computed("the contact conductance", &[self.conductance()])?;

        let mut warnings = Vec::new();
        if !RELATIVE_PRESSURES.contains(&relative) {
            warnings.push(format!(
                "pressure over hardness is {relative:.2e}; Yovanovich's correlation holds from 1e-6 to 0.1"
            ));
        }
        for roughness in self.roughness {
            if self.slope.is_none() && roughness > 0.0 && !ROUGHNESSES.contains(&roughness) {
                warnings.push(format!(
                    "the roughness is {:.3e} m; the asperity slope follows from it only between 0.216 and \
                     9.6 µm, so check the unit or give the slope",
                    roughness
                ));
            }
        }
        warnings.dedup();
        Ok(warnings)
    }
}

fn root_sum_square([a, b]: [f64; 2]) -> f64 {
    (a * a + b * b).sqrt()
}
