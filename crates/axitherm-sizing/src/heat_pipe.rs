//! A round heat pipe with a wick on its wall: resistance, and the limits of the heat that it carries.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::chain::Link;
use crate::error::{computed, open_fraction, positive, require};
use crate::fluid::Fluid;
use crate::{Error, GRAVITY, wick};

/// The pipe, with its evaporator and condenser at the two ends. Lengths are in m.
#[derive(Debug, Clone, PartialEq)]
pub struct HeatPipe {
    /// Outside the wall.
    pub outer_diameter: f64,
    /// The bore of the wick.
    pub vapour_diameter: f64,
    /// The wall takes the rest of the radius.
    pub wick_thickness: f64,
    /// From end to end.
    pub length: f64,
    /// The heated length.
    pub evaporator: f64,
    /// The cooled length.
    pub condenser: f64,
    /// W/(m K).
    pub wall_conductivity: f64,
    /// Of the wet wick, W/(m K); by default mixed from the wall's and the liquid's by the porosity.
    pub wick_conductivity: Option<f64>,
    /// The wick's void fraction.
    pub porosity: Option<f64>,
    /// The working fluid.
    pub fluid: Fluid,
    /// Vapour temperature, K.
    pub temperature: f64,
}

/// Radial conduction through wall and wick at both ends, with isothermal vapour.
#[derive(Debug, Clone, PartialEq)]
pub struct Resistance {
    /// K/W.
    pub total: f64,
    /// The wall's part, K/W.
    pub wall: f64,
    /// The wick's part, K/W.
    pub wick: f64,
    /// The value used, W/(m K).
    pub wick_conductivity: f64,
    /// What weakens the result.
    pub warnings: Vec<String>,
}

/// The length of liquid that gravity acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Head {
    /// From end to end: the safer choice against gravity.
    Full,
    /// From the middle of the evaporator to the middle of the condenser.
    Effective,
}

/// The heat that the pipe can carry at one tilt, W.
#[derive(Debug, Clone, PartialEq)]
pub struct Limits {
    /// The wick can return no more liquid; zero if it cannot lift it at all.
    pub capillary: f64,
    /// The vapour chokes.
    pub sonic: f64,
    /// The vapour tears liquid from the wick.
    pub entrainment: f64,
    /// Pa.
    pub capillary_pressure: f64,
    /// The pressure that gravity adds to it, Pa.
    pub gravity_pressure: f64,
    /// What weakens the result.
    pub warnings: Vec<String>,
}

impl Limits {
    /// The lowest limit, with its name.
    pub fn lowest(&self) -> (&'static str, f64) {
        [("sonic", self.sonic), ("entrainment", self.entrainment)]
            .into_iter()
            .fold(("capillary", self.capillary), |low, next| if next.1 < low.1 { next } else { low })
    }
}

impl HeatPipe {
    fn check(&self) -> Result<(), Error> {
        positive("the outer diameter", self.outer_diameter)?;
        positive("the vapour diameter", self.vapour_diameter)?;
        positive("the wick's thickness", self.wick_thickness)?;
        positive("the length", self.length)?;
        positive("the evaporator's length", self.evaporator)?;
        positive("the condenser's length", self.condenser)?;
        positive("the wall's conductivity", self.wall_conductivity)?;
        self.porosity.map_or(Ok(()), |porosity| open_fraction("the porosity", porosity))?;
        let has_wall = self.outer_diameter > 2.0 * self.radii()[1] * (1.0 + 1e-12);
        require("the outer diameter", has_wall, "above the vapour diameter plus twice the wick's thickness")?;
        let fits = self.evaporator + self.condenser <= self.length * (1.0 + 1e-12);
        require("the length", fits, "at least that of evaporator and condenser together")
    }

    fn radii(&self) -> [f64; 3] {
        let vapour = self.vapour_diameter / 2.0;
        [vapour, vapour + self.wick_thickness, self.outer_diameter / 2.0]
    }

    /// The mean distance that the fluid travels, m.
    pub fn effective_length(&self) -> f64 {
        self.length - (self.evaporator + self.condenser) / 2.0
    }

    /// The vapour diameter over the capillary length; a miniature pipe has less than 1 or 2.
    pub fn bond_number(&self) -> Result<f64, Error> {
        let state = self.fluid.at(self.temperature)?;
        let buoyancy = GRAVITY * (state.liquid_density - state.vapour_density);
        Ok(self.vapour_diameter * (buoyancy / state.surface_tension).sqrt())
    }

    /// The resistance between the outsides of evaporator and condenser.
    pub fn resistance(&self) -> Result<Resistance, Error> {
        self.check()?;
        let liquid = self.fluid.at(self.temperature)?.liquid_conductivity;
        let mut warnings = Vec::new();
        let wick_conductivity = match (self.wick_conductivity, self.porosity) {
            (Some(given), _) => positive("the wick's conductivity", given).map(|()| given)?,
            (None, Some(porosity)) => {
                warnings.push(
                    "the wick's conductivity comes from a mixing rule; uncalibrated, conduction gave \
                     resistances 1.4 to 3.3 times too low on the pipes of Kravets et al."
                        .to_owned(),
                );
                wick::conductivity(porosity, self.wall_conductivity, liquid)?.mixed
            }
            (None, None) => {
                return Err(Error::Inconsistent("give the wick's conductivity or its porosity".into()));
            }
        };
        let length = 1.0 / (1.0 / self.evaporator + 1.0 / self.condenser);
        let [vapour, bore, outer] = self.radii();
        let layer = |radii, conductivity| Link::Cylinder { radii, length, conductivity }.resistance();
        let wick = layer([vapour, bore], wick_conductivity)?;
        let wall = layer([bore, outer], self.wall_conductivity)?;
        computed("the pipe's resistance", &[wick + wall])?;
        Ok(Resistance { total: wick + wall, wall, wick, wick_conductivity, warnings })
    }

    /// The lowest resistance with the evaporator straight below, by the fit of Kravets et al. (TKEA 2023,
    /// no. 3-4): 1.75 (d in mm)^-1.32 K/W. Outside the fit's range, what the pipe lacks.
    pub fn fitted_resistance(&self) -> Result<f64, &'static str> {
        let within = |x: f64, low: f64, high: f64| x > low * (1.0 - 1e-9) && x < high * (1.0 + 1e-9);
        if !self.fluid.name().eq_ignore_ascii_case("water") {
            Err("water as its fluid")
        } else if !within(self.vapour_diameter, 1e-3, 4e-3) {
            Err("a vapour diameter of 1 to 4 mm")
        } else if !within(self.wick_thickness, 0.4e-3, 0.6e-3) {
            Err("a wick 0.4 to 0.6 mm thick")
        } else if !self.porosity.is_some_and(|porosity| within(porosity, 0.8, 0.9)) {
            Err("a porosity of 0.8 to 0.9")
        } else {
            Ok(1.75 * (self.vapour_diameter * 1e3).powf(-1.32))
        }
    }

    /// Pressure lost per watt: by the liquid, times the permeability; and by the laminar vapour.
    fn losses(&self) -> Result<(f64, f64), Error> {
        self.check()?;
        let state = self.fluid.at(self.temperature)?;
        let [vapour, bore, _] = self.radii();
        let path = self.effective_length() / state.latent_heat;
        Ok((
            path * state.liquid_viscosity / (state.liquid_density * PI * (bore * bore - vapour * vapour)),
            path * 8.0 * state.vapour_viscosity / (PI * vapour.powi(4) * state.vapour_density),
        ))
    }

    /// The permeability in m² that gives a measured capillary limit in W for the level pipe.
    pub fn calibrate(&self, pore_radius: f64, level_limit: f64) -> Result<f64, Error> {
        positive("the measured limit", level_limit)?;
        let (liquid, vapour) = self.losses()?;
        let tension = self.fluid.at(self.temperature)?.surface_tension;
        let pressure = wick::capillary_pressure(tension, pore_radius, 0.0)?;
        if pressure / level_limit <= vapour {
            return Err(Error::Inconsistent(format!(
                "no permeability gives {level_limit} W: the vapour's friction alone stops the pipe at {:.4} W; \
                 check the pore radius and the temperature",
                pressure / vapour
            )));
        }
        Ok(liquid / (pressure / level_limit - vapour))
    }

    /// The limits at a tilt in radians, which is positive with the evaporator below the condenser.
    pub fn limits(
        &self,
        pore_radius: f64,
        permeability: f64,
        tilt: f64,
        head: Head,
    ) -> Result<Limits, Error> {
        positive("the permeability", permeability)?;
        require("the tilt", tilt.abs() <= FRAC_PI_2, "from -90 to 90 degrees")?;
        let (liquid, vapour) = self.losses()?;
        let state = self.fluid.at(self.temperature)?;
        let capillary_pressure = wick::capillary_pressure(state.surface_tension, pore_radius, 0.0)?;
        let column = if head == Head::Full { self.length } else { self.effective_length() };
        let gravity_pressure = state.liquid_density * GRAVITY * column * tilt.sin();
        let carried = PI / 4.0 * self.vapour_diameter.powi(2) * state.latent_heat;
        let mut limits = Limits {
            capillary: (capillary_pressure + gravity_pressure).max(0.0) / (liquid / permeability + vapour),
            sonic: 0.474 * carried * (state.vapour_density * state.pressure).sqrt(),
            entrainment: carried
                * (state.surface_tension * state.vapour_density / (2.0 * pore_radius)).sqrt(),
            capillary_pressure,
            gravity_pressure,
            warnings: Vec::new(),
        };
        computed(
            "the pipe's limits",
            &[limits.capillary, limits.sonic, limits.entrainment, gravity_pressure],
        )?;
        if limits.capillary == 0.0 {
            limits.warnings.push("the wick cannot lift the liquid to the evaporator at every tilt".into());
        } else if tilt < 0.0 {
            limits.warnings.push(
                "against gravity the capillary limit is optimistic: 22.6 W for a pipe of Kravets et al. that \
                 carried 15 W"
                    .into(),
            );
        }
        if limits.capillary / carried * self.vapour_diameter / state.vapour_viscosity > 2300.0 {
            limits.warnings.push(
                "the vapour is turbulent at the capillary limit (Re above 2300), which is then too high"
                    .into(),
            );
        }
        Ok(limits)
    }
}
