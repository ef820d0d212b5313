//! The evaporator: its conductances, the flow that its heat balance sets, and its pressure losses.

use std::f64::consts::PI;

use super::Loop;
use super::friction::wall;
use super::parts::{Permeability, WickFlow};
use crate::error::positive;
use crate::fluid::{Fluid, Saturated};
use crate::{Error, GRAVITY, ZERO_CELSIUS, wick};

/// The evaporator at its operating point.
#[derive(Debug, Clone, PartialEq)]
pub struct Evaporation {
    /// The least thickness of the shell, m.
    pub wall: f64,
    /// Through the shell alone, W/K.
    pub shell_conductance: f64,
    /// From the outside through shell and ribs to the wick, W/K.
    pub conductance: f64,
    /// From the outside to the surroundings, W/K.
    pub ambient_conductance: f64,
    /// Where the liquid evaporates, K.
    pub interface_temperature: f64,
    /// K.
    pub inlet_temperature: f64,
    /// Saturation at the interface.
    pub state: Saturated,
    /// kg/s.
    pub mass_flow: f64,
    /// Lost to the surroundings, W.
    pub ambient_heat: f64,
    /// Warms the liquid to saturation, W. It includes what leaks back through the wick.
    pub sensible_heat: f64,
    /// Evaporates it, W.
    pub latent_heat: f64,
    /// m².
    pub permeability: f64,
    /// Of the wet wick, W/(m K).
    pub wick_conductivity: f64,
    /// Radial, through the wick without flow, W/K.
    pub wick_conductance: f64,
    /// The most that the wick can pump, Pa.
    pub capillary_pressure: f64,
    /// Pa.
    pub wick_loss: f64,
    /// Pa.
    pub groove_loss: f64,
    /// The weight of the fluid in wick and grooves, Pa.
    pub gravity_loss: f64,
}

impl Loop {
    pub(super) fn evaporate(&self, fluid: &Fluid, warnings: &mut Vec<String>) -> Result<Evaporation, Error> {
        let part = &self.evaporator;
        let (wick, grooves) = (&part.wick, &part.grooves);
        let design_pressure = fluid.at(part.wall_temperature)?.pressure;
        let thickness = wall(design_pressure, wick.outer_diameter, part.strength / self.safety_factor)?;
        let inside = wick.outer_diameter / 2.0 + grooves.depth;
        let shell_conductance = 2.0 * PI * part.conductivity * part.length / (thickness / inside).ln_1p();
        let ribs = part.conductivity * grooves.count * grooves.rib_width * grooves.length / grooves.depth;
        let conductance = 1.0 / (1.0 / shell_conductance + 1.0 / ribs);
        if grooves.count * (grooves.width + grooves.rib_width) > 2.0 * PI * inside {
            warnings.push(format!(
                "grooves and ribs are {:.0} mm wide together, but the shell has only {:.0} mm of circumference",
                grooves.count * (grooves.width + grooves.rib_width) * 1e3,
                2.0 * PI * inside * 1e3
            ));
        }
        let outside = 2.0 * PI * (inside + thickness) * part.length;
        let ambient_conductance = part.surroundings.map_or(0.0, |air| air.h * outside);
        let ambient_heat = part
            .surroundings
            .map_or(0.0, |air| ambient_conductance * (part.wall_temperature - air.temperature));
        let absorbed = self.power - ambient_heat;
        if absorbed <= 0.0 {
            return Err(Error::Inconsistent(format!(
                "the surroundings take {ambient_heat:.1} W at this wall temperature, which leaves none for the fluid"
            )));
        }

        let interface_temperature = part.wall_temperature - absorbed / conductance;
        let state = fluid.at(interface_temperature).map_err(|error| error.within("under the ribs"))?;
        let inlet_temperature = part.inlet_temperature.unwrap_or(interface_temperature);
        if inlet_temperature > interface_temperature {
            return Err(Error::Inconsistent(format!(
                "the liquid cannot enter above the {:.2} °C at which it evaporates; lower inlet_temperature, \
                 or leave it out for saturated liquid",
                interface_temperature - ZERO_CELSIUS
            )));
        }
        fluid.at(inlet_temperature)?;
        let warming = fluid.sensible_heat(inlet_temperature, interface_temperature)?;
        let mass_flow = absorbed / (state.latent_heat + warming);

        let permeability = match wick.permeability {
            Permeability::Measured(value) => positive("wick.permeability", value).map(|()| value)?,
            Permeability::Kozeny { law, diameter } => law.permeability(diameter, wick.porosity)?,
        };
        let wick_conductivity =
            wick::conductivity(wick.porosity, wick.solid_conductivity, state.liquid_conductivity)?.mixed;
        let radial = 2.0 * PI * wick.length / (wick.outer_diameter / wick.inner_diameter).ln();
        let annulus = PI / 4.0 * (wick.outer_diameter.powi(2) - wick.inner_diameter.powi(2));
        let (shape, entry) = match wick.flow {
            WickFlow::Radial => (radial, PI * wick.inner_diameter * wick.length),
            WickFlow::Axial => (annulus / wick.length, annulus),
        };
        // The liquid warms on its way through the wick.
        let liquid = fluid.at((inlet_temperature + interface_temperature) / 2.0)?;
        let darcy = mass_flow * liquid.liquid_viscosity / (liquid.liquid_density * permeability * shape);
        warnings.extend(wick::darcy_warning(
            mass_flow / entry,
            2.0 * wick.pore_radius,
            liquid.liquid_viscosity,
        ));

        let bore = 2.0 * grooves.width * grooves.depth / (grooves.width + grooves.depth);
        let flux = mass_flow / (grooves.count * grooves.width * grooves.depth);
        let reynolds = flux * bore / state.vapour_viscosity;
        let at_full_flow = self.tube.friction_factor(reynolds) * grooves.length / bore * flux * flux
            / (2.0 * state.vapour_density);
        warnings.extend(self.tube.friction_warning(reynolds).map(|warning| format!("grooves: {warning}")));
        Ok(Evaporation {
            wall: thickness,
            shell_conductance,
            conductance,
            ambient_conductance,
            interface_temperature,
            inlet_temperature,
            state,
            mass_flow,
            ambient_heat,
            sensible_heat: mass_flow * warming,
            latent_heat: mass_flow * state.latent_heat,
            permeability,
            wick_conductivity,
            wick_conductance: wick_conductivity * radial,
            capillary_pressure: wick::capillary_pressure(state.surface_tension, wick.pore_radius, 0.0)?,
            wick_loss: wick.loss_factor.unwrap_or(1.0) * darcy,
            // The flow grows evenly from nothing along a groove. Half is exact if laminar, and safe if not.
            groove_loss: at_full_flow / 2.0,
            gravity_loss: GRAVITY * (wick.rise * liquid.liquid_density + grooves.rise * state.vapour_density),
        })
    }
}
