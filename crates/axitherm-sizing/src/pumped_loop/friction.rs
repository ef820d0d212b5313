//! Pressure lost in a run of tube, by one phase or by two.

use std::f64::consts::PI;

use super::parts::{Friction, Segment, Tube};
use crate::GRAVITY;
use crate::fluid::Saturated;

/// The flow in one segment. Pressure losses are in Pa, and positive against the flow.
#[derive(Debug, Clone, PartialEq)]
pub struct SegmentFlow {
    /// The segment's name.
    pub name: String,
    /// kg/s.
    pub mass_flow: f64,
    /// Of the whole flow as liquid.
    pub reynolds: f64,
    /// The mean vapour quality.
    pub quality: f64,
    /// Friedel's φ²: the friction over that of the whole flow as liquid.
    pub multiplier: f64,
    /// Wall friction.
    pub friction: f64,
    /// Bends and tees.
    pub fittings: f64,
    /// The weight of the fluid.
    pub gravity: f64,
    /// The least wall thickness, m.
    pub wall: f64,
}

impl SegmentFlow {
    /// All three losses together, Pa.
    pub fn total(&self) -> f64 {
        self.friction + self.fittings + self.gravity
    }
}

/// The mean of `f` as the quality goes evenly from one value to another.
pub(super) fn over_quality([from, to]: [f64; 2], f: impl Fn(f64) -> f64) -> f64 {
    // The density changes a thousandfold near zero quality, so the points crowd towards both ends.
    const STEPS: usize = 400;
    if from == to {
        return f(from);
    }
    let share = |i: usize| (1.0 - (PI * i as f64 / STEPS as f64).cos()) / 2.0;
    let part = |(a, b): (f64, f64)| (b - a) * f(from + (to - from) * (a + b) / 2.0);
    (0..STEPS).map(|i| part((share(i), share(i + 1)))).sum()
}

impl Tube {
    pub(super) fn section(&self) -> f64 {
        PI / 4.0 * self.diameter.powi(2)
    }

    pub(super) fn friction_factor(&self, reynolds: f64) -> f64 {
        match self.friction {
            _ if reynolds < self.laminar_below.unwrap_or(2300.0) => 64.0 / reynolds,
            Friction::Smooth if reynolds < 2e4 => 0.3164 * reynolds.powf(-0.25),
            Friction::Smooth | Friction::Mcadams => 0.184 * reynolds.powf(-0.2),
        }
    }

    /// Says if the friction factor is used outside its range.
    pub(super) fn friction_warning(&self, reynolds: f64) -> Option<String> {
        let (law, range) = match self.friction {
            _ if reynolds < self.laminar_below.unwrap_or(2300.0) => ("laminar friction", [0.0, 2300.0]),
            Friction::Smooth => ("turbulent friction", [4000.0, 1e6]),
            Friction::Mcadams => ("McAdams's friction", [2e4, 1e6]),
        };
        (reynolds < range[0] || reynolds > range[1]).then(|| {
            format!("{law} holds for Re from {} to {} and is used at {reynolds:.0}", range[0], range[1])
        })
    }

    /// Friedel's two-phase multiplier at a mass flux in kg/(m² s).
    fn multiplier(&self, state: &Saturated, flux: f64, x: f64) -> f64 {
        let factor = |viscosity: f64| self.friction_factor(flux * self.diameter / viscosity);
        let densities = state.liquid_density / state.vapour_density;
        let viscosities = state.vapour_viscosity / state.liquid_viscosity;
        let mixture = state.mixture_density(x);
        let e = (1.0 - x).powi(2)
            + x * x * densities * factor(state.vapour_viscosity) / factor(state.liquid_viscosity);
        let f = x.powf(0.78) * (1.0 - x).powf(0.224);
        let h = densities.powf(0.91) * viscosities.powf(0.19) * (1.0 - viscosities).powf(0.7);
        let froude = flux * flux / (GRAVITY * self.diameter * mixture * mixture);
        let weber = flux * flux * self.diameter / (state.surface_tension * mixture);
        e + 3.24 * f * h / (froude.powf(0.045) * weber.powf(0.035))
    }

    /// The losses of a mass flow above zero. The wall thickness is left to the caller.
    pub(super) fn flow(
        &self,
        segment: &Segment,
        state: &Saturated,
        qualities: [f64; 2],
        mass_flow: f64,
    ) -> SegmentFlow {
        let flux = mass_flow / self.section();
        let reynolds = flux * self.diameter / state.liquid_viscosity;
        let quality = (qualities[0] + qualities[1]) / 2.0;
        let multiplier = over_quality(qualities, |x| self.multiplier(state, flux, x));
        let as_liquid = self.friction_factor(reynolds) * segment.length / self.diameter * flux * flux
            / (2.0 * state.liquid_density);
        SegmentFlow {
            name: segment.name.clone(),
            mass_flow,
            reynolds,
            quality,
            multiplier,
            friction: multiplier * as_liquid,
            fittings: segment.fittings * flux * flux / (2.0 * state.mixture_density(quality)),
            gravity: GRAVITY * segment.rise * over_quality(qualities, |x| state.mixture_density(x)),
            wall: 0.0,
        }
    }
}

/// The wall whose hoop stress, on its mean diameter, is the strength over the safety factor.
pub(super) fn wall(pressure: f64, bore: f64, allowed_stress: f64) -> Result<f64, crate::Error> {
    if allowed_stress <= pressure {
        return Err(crate::Error::Inconsistent(format!(
            "an allowed stress of {allowed_stress:.3e} Pa cannot hold {pressure:.3e} Pa; the strength is in Pa"
        )));
    }
    Ok(pressure * bore / (2.0 * allowed_stress - pressure))
}
