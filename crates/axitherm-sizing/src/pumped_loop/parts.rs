//! The parts of a loop. The structs hold SI and kelvin; when deserialised, they read mm and °C.

use serde::Deserialize;

use crate::error::{finite, fraction, not_negative, open_fraction, positive, require, temperature};
use crate::file_units::{celsius, mm, some_celsius};
use crate::{Error, wick::Kozeny};

/// A pumped loop with a cylindrical wick evaporator.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Loop {
    /// Heat into the evaporator, W.
    pub power: f64,
    /// The evaporator.
    pub evaporator: Evaporator,
    /// The tube of every segment.
    pub tube: Tube,
    /// From the evaporator's outlet round to its inlet.
    pub segments: Vec<Segment>,
    /// A liquid line in parallel with evaporator and condenser.
    pub bypass: Option<Bypass>,
    /// Hydraulic power over the power drawn.
    pub pump_efficiency: f64,
    /// Tensile strength over the hoop stress allowed.
    pub safety_factor: f64,
    /// The vessel that takes up the liquid's expansion.
    pub accumulator: Option<Accumulator>,
    /// The heat that one metre of condenser or subcooler rejects at most, W/m.
    pub radiator_rejection: Option<f64>,
}

/// A shell with ribs and vapour grooves on its inside, round a hollow wick.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Evaporator {
    /// The outside of the shell, K.
    #[serde(deserialize_with = "celsius")]
    pub wall_temperature: f64,
    /// The liquid that enters, K; saturated if not given.
    #[serde(default, deserialize_with = "some_celsius")]
    pub inlet_temperature: Option<f64>,
    /// Of the shell, m.
    #[serde(deserialize_with = "mm")]
    pub length: f64,
    /// Of shell and ribs, W/(m K).
    pub conductivity: f64,
    /// The shell's tensile strength, Pa.
    pub strength: f64,
    /// What the shell loses heat to; insulated if not given.
    pub surroundings: Option<Surroundings>,
    /// The wick.
    pub wick: Wick,
    /// The vapour grooves.
    pub grooves: Grooves,
}

/// The film on the evaporator's shell.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Surroundings {
    /// W/(m² K).
    pub h: f64,
    /// K.
    #[serde(deserialize_with = "celsius")]
    pub temperature: f64,
}

/// The evaporator's wick.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wick {
    /// m.
    #[serde(deserialize_with = "mm")]
    pub inner_diameter: f64,
    /// Also the evaporator's bore, m.
    #[serde(deserialize_with = "mm")]
    pub outer_diameter: f64,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub length: f64,
    /// Void fraction.
    pub porosity: f64,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub pore_radius: f64,
    /// Where the permeability comes from.
    pub permeability: Permeability,
    /// Of the wick's material, W/(m K).
    pub solid_conductivity: f64,
    /// Which way the liquid crosses the wick.
    pub flow: WickFlow,
    /// A margin on Darcy's pressure drop; 1 if not given.
    pub loss_factor: Option<f64>,
    /// Height gained by the liquid in it, m.
    #[serde(default, deserialize_with = "mm")]
    pub rise: f64,
    /// The liquid that it holds, m³; by default its pores and its core.
    pub volume: Option<f64>,
}

/// A wick's permeability.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Permeability {
    /// m².
    Measured(f64),
    /// By a form of Kozeny's law.
    Kozeny {
        /// Which form.
        law: Kozeny,
        /// m.
        #[serde(deserialize_with = "mm")]
        diameter: f64,
    },
}

/// Which way the liquid crosses the wick. The loss can differ 200-fold, so there is no default.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WickFlow {
    /// From the core outwards.
    Radial,
    /// From end to end.
    Axial,
}

/// Rectangular grooves along the wick, with a rib beside each.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grooves {
    /// How many.
    pub count: f64,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub width: f64,
    /// Radial, m.
    #[serde(deserialize_with = "mm")]
    pub depth: f64,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub length: f64,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub rib_width: f64,
    /// Height gained by the vapour in them, m.
    #[serde(default, deserialize_with = "mm")]
    pub rise: f64,
    /// The vapour that they hold, m³; by default from their size.
    pub volume: Option<f64>,
}

/// A smooth, round tube.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tube {
    /// Bore, m.
    #[serde(deserialize_with = "mm")]
    pub diameter: f64,
    /// Tensile strength, Pa.
    pub strength: f64,
    /// The turbulent friction factor.
    #[serde(default)]
    pub friction: Friction,
    /// The Reynolds number below which friction is 64/Re; 2300 if not given.
    pub laminar_below: Option<f64>,
}

/// Darcy's friction factor for turbulent flow in a smooth tube.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Friction {
    /// Blasius's 0.3164 Re^-0.25 below Re 2e4, and McAdams's above.
    #[default]
    Smooth,
    /// McAdams's 0.184 Re^-0.2 throughout.
    Mcadams,
}

/// What a segment carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// From the evaporator to the condenser.
    Vapour,
    /// Where the vapour condenses.
    Condenser,
    /// Where the liquid is cooled to the evaporator's inlet temperature.
    Subcooler,
    /// Liquid at the evaporator's inlet temperature.
    Liquid,
}

/// A run of tube.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Segment {
    /// Its name in the results.
    pub name: String,
    /// What it carries.
    pub kind: Kind,
    /// m.
    #[serde(deserialize_with = "mm")]
    pub length: f64,
    /// Height gained in the direction of flow, m.
    #[serde(default, deserialize_with = "mm")]
    pub rise: f64,
    /// The sum of the loss coefficients of its bends and tees.
    #[serde(default)]
    pub fittings: f64,
    /// A vapour quality to assume throughout, in place of the one from the energy balance.
    pub quality: Option<f64>,
    /// Its tensile strength if it is not the tube's, Pa.
    pub strength: Option<f64>,
}

/// A bypass. The loop's own segments are then the evaporator's branch alone, without the common ones.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bypass {
    /// From the dividing tee to the mixing tee.
    pub segments: Vec<Segment>,
    /// From the mixing tee through the pump to the dividing tee; these carry both flows.
    pub common: Vec<Segment>,
}

/// An accumulator, sized so that the loop holds the same charge hot and cold.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Accumulator {
    /// The share of its volume that is liquid when cold.
    pub cold_fill: f64,
    /// The same when running.
    pub hot_fill: f64,
    /// The coldest state.
    pub cold: Cold,
    /// Whether liquid fills the whole loop when cold, as it does at rest; true if not given.
    pub flooded: Option<bool>,
}

/// The loop's coldest state.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Cold {
    /// K, for a fluid with a table.
    Temperature(#[serde(deserialize_with = "celsius")] f64),
    /// For a fluid with constant properties.
    Densities {
        /// kg/m³.
        liquid: f64,
        /// kg/m³.
        vapour: f64,
    },
}

impl Evaporator {
    pub(super) fn check(&self) -> Result<(), Error> {
        let (wick, grooves) = (&self.wick, &self.grooves);
        temperature("wall_temperature", self.wall_temperature)?;
        self.inlet_temperature.map_or(Ok(()), |inlet| temperature("inlet_temperature", inlet))?;
        if let Some(outside) = self.surroundings {
            not_negative("surroundings.h", outside.h)?;
            temperature("surroundings.temperature", outside.temperature)?;
        }
        for (name, value) in [
            ("length", self.length),
            ("conductivity", self.conductivity),
            ("strength", self.strength),
            ("wick.inner_diameter", wick.inner_diameter),
            ("wick.outer_diameter", wick.outer_diameter),
            ("wick.length", wick.length),
            ("wick.pore_radius", wick.pore_radius),
            ("wick.solid_conductivity", wick.solid_conductivity),
            ("wick.loss_factor", wick.loss_factor.unwrap_or(1.0)),
            ("wick.volume", wick.volume.unwrap_or(1.0)),
            ("grooves.count", grooves.count),
            ("grooves.width", grooves.width),
            ("grooves.depth", grooves.depth),
            ("grooves.length", grooves.length),
            ("grooves.rib_width", grooves.rib_width),
            ("grooves.volume", grooves.volume.unwrap_or(1.0)),
        ] {
            positive(name, value)?;
        }
        open_fraction("wick.porosity", wick.porosity)?;
        require("grooves.count", grooves.count.fract() == 0.0, "a whole number")?;
        require("wick.outer_diameter", wick.outer_diameter > wick.inner_diameter, "above the inner one")?;
        require("wick.length", wick.length <= self.length, "at most the evaporator's length")?;
        require("grooves.length", grooves.length <= self.length, "at most the evaporator's length")?;
        require("wick.rise", wick.rise.abs() <= self.length, "at most the evaporator's length")?;
        require("grooves.rise", grooves.rise.abs() <= self.length, "at most the evaporator's length")
    }
}

impl Segment {
    pub(super) fn check(&self) -> Result<(), Error> {
        positive("length", self.length)?;
        finite("rise", self.rise)?;
        require("rise", self.rise.abs() <= self.length, "at most the length")?;
        not_negative("fittings", self.fittings)?;
        positive("strength", self.strength.unwrap_or(1.0))?;
        fraction("quality", self.quality.unwrap_or(0.0))?;
        require("quality", self.quality.is_none() || self.kind < Kind::Subcooler, "left out for liquid")
    }
}
