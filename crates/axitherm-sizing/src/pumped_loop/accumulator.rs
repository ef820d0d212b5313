//! The accumulator that lets one charge of fluid serve the loop both hot and cold.

use std::f64::consts::PI;

use super::friction::over_quality;
use super::parts::{Accumulator, Cold};
use super::{Evaporation, Filled, Loop};
use crate::Error;
use crate::error::{computed, fraction, positive, require};
use crate::fluid::{Fluid, Saturated};

/// The fluid in a loop.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Charge {
    /// The accumulator's volume, m³.
    pub accumulator: f64,
    /// The loop's volume with the accumulator, m³.
    pub volume: f64,
    /// kg.
    pub mass: f64,
}

impl Accumulator {
    pub(super) fn size(
        &self,
        of: &Loop,
        fluid: &Fluid,
        heart: &Evaporation,
        tubes: &[Filled],
    ) -> Result<Charge, Error> {
        fraction("cold_fill", self.cold_fill)?;
        fraction("hot_fill", self.hot_fill)?;
        let hot = heart.state;
        let cold = match self.cold {
            Cold::Temperature(kelvin) => {
                require(
                    "cold",
                    !fluid.is_constant(),
                    "given as `densities` for a fluid with constant properties",
                )?;
                fluid.at(kelvin)?
            }
            Cold::Densities { liquid, vapour } => {
                positive("the cold liquid's density", liquid)?;
                require(
                    "the cold vapour's density",
                    vapour > 0.0 && vapour < liquid,
                    "between zero and the liquid's",
                )?;
                Saturated { liquid_density: liquid, vapour_density: vapour, ..hot }
            }
        };
        let (wick, grooves) = (&of.evaporator.wick, &of.evaporator.grooves);
        let (core, whole) = (wick.inner_diameter.powi(2), wick.outer_diameter.powi(2));
        let in_wick = PI / 4.0 * wick.length * (core + wick.porosity * (whole - core));
        let in_grooves = grooves.count * grooves.width * grooves.depth * grooves.length;
        let spaces = tubes
            .iter()
            .map(|tube| (tube.segment.length * of.tube.section(), tube.qualities, tube.state))
            .chain([
                (wick.volume.unwrap_or(in_wick), [0.0; 2], hot),
                (grooves.volume.unwrap_or(in_grooves), [1.0; 2], hot),
            ]);
        let (mut volume, mut hot_mass, mut cold_mass) = (0.0, 0.0, 0.0);
        for (space, qualities, state) in spaces {
            let at_rest = if self.flooded.unwrap_or(true) { [0.0; 2] } else { qualities };
            volume += space;
            hot_mass += space * over_quality(qualities, |x| state.mixture_density(x));
            cold_mass += space * over_quality(at_rest, |x| cold.mixture_density(x));
        }
        let density =
            |state: Saturated, fill: f64| fill * state.liquid_density + (1.0 - fill) * state.vapour_density;
        let uptake = density(hot, self.hot_fill) - density(cold, self.cold_fill);
        require("hot_fill", uptake > 0.0, "high enough that the accumulator holds more mass hot than cold")?;
        require("cold", cold_mass >= hot_mass, "colder than the running loop")?;
        let accumulator = (cold_mass - hot_mass) / uptake;
        let mass = hot_mass + accumulator * density(hot, self.hot_fill);
        computed("its size", &[accumulator, mass])?;
        Ok(Charge { accumulator, volume: volume + accumulator, mass })
    }
}
