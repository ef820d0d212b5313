//! The analyses, with their loads and constraints.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Form, Names, Never, Number, Pair, Point, Quantity, Selection};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Thermal {
    /// Regions left out of this analysis.
    pub exclude: Option<Names>,
    #[serde(default)]
    pub sources: Vec<Source>,
    #[serde(default)]
    pub temperatures: Vec<Temperature>,
    #[serde(default)]
    pub fluxes: Vec<Flux>,
    #[serde(default)]
    pub convection: Vec<Convection>,
    /// Radiation to surroundings that fill the view.
    #[serde(default)]
    pub radiation: Vec<Radiation>,
    /// Radiation between surfaces, with view factors.
    #[serde(default)]
    pub enclosures: Vec<Enclosure>,
    /// Conductances where regions touch.
    #[serde(default)]
    pub contacts: Vec<Contact>,
    /// Interfaces that pass no heat.
    #[serde(default)]
    pub seams: Vec<Seam>,
    /// Conductances between faces that do not touch, or whose meshes do not match.
    #[serde(default)]
    pub gaps: Vec<Gap>,
    /// Boundaries at one unknown temperature.
    #[serde(default)]
    pub floating: Vec<Floating>,
    /// Faces that `remaining` must leave alone. Any face with no condition is insulated.
    #[serde(default)]
    pub insulated: Vec<Insulated>,
    /// Makes the analysis a transient.
    pub transient: Option<Transient>,
}

/// Heat made in regions: a `power`, spread evenly or by a `shape`, or a `density`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    pub name: Option<String>,
    #[serde(rename = "in")]
    pub regions: Names,
    /// W in all, for the full 360°.
    pub power: Option<Quantity>,
    /// A function of r and z that is scaled to the power.
    pub shape: Option<Quantity>,
    /// W/m³.
    pub density: Option<Quantity>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Temperature {
    pub name: Option<String>,
    pub on: Option<Selection>,
    /// Whole regions to hold.
    #[serde(rename = "in")]
    pub regions: Option<Names>,
    pub value: Quantity,
}

/// Heat entering through faces: a `value`, or a `power` spread evenly or by a `shape`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flux {
    pub name: Option<String>,
    pub on: Selection,
    /// W/m².
    pub value: Option<Quantity>,
    /// W in all.
    pub power: Option<Quantity>,
    /// A function of r and z that is scaled to the power.
    pub shape: Option<Quantity>,
}

/// A film, given by `h` or by a water `channel`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Convection {
    pub name: Option<String>,
    pub on: Selection,
    /// W/(m² K).
    pub h: Option<Quantity>,
    pub channel: Option<Channel>,
    /// The fluid's temperature.
    pub ambient: Quantity,
}

/// A water channel, whose h follows from Gnielinski's correlation.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Channel {
    pub diameter: Number,
    pub length: Number,
    /// m/s.
    pub velocity: Option<Number>,
    /// kg/s.
    pub mass_flow: Option<Number>,
    /// m³/s.
    pub volume_flow: Option<Number>,
    /// Pa, absolute; 101325 by default.
    pub pressure: Option<Number>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Radiation {
    pub name: Option<String>,
    pub on: Selection,
    pub ambient: Quantity,
    /// In place of the materials' own.
    pub emissivity: Option<Quantity>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Enclosure {
    pub name: Option<String>,
    pub on: Selection,
    /// The temperature seen through openings. An open enclosure must have one.
    pub ambient: Option<Quantity>,
    /// In place of the materials' own.
    pub emissivity: Option<Quantity>,
    /// Parts of the enclosure with an emissivity of their own. A later one overrides an earlier one.
    #[serde(default)]
    pub coatings: Vec<Coating>,
    /// A what-if: the share of every view factor that goes to the ambient instead. 0 by default.
    pub leak: Option<Number>,
    /// Faces are grouped so as to keep near this number of facets; 1000 by default.
    pub facets: Option<Number>,
    /// Planes of symmetry.
    #[serde(default)]
    pub mirrors: Vec<Mirror>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Coating {
    pub on: Selection,
    pub emissivity: Quantity,
}

/// A plane of symmetry: at a `z`, or in a planar model also at an `r` or along a `line`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mirror {
    pub r: Option<Number>,
    pub z: Option<Number>,
    pub line: Option<[Point; 2]>,
}

/// A `conductance`, a `resistance` or Yovanovich's model, on an interface or a part of it.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Contact {
    pub name: Option<String>,
    pub between: Option<[Names; 2]>,
    /// The part of the interface; the rest stays bonded.
    pub on: Option<Selection>,
    /// W/(m² K).
    pub conductance: Option<Quantity>,
    /// m² K/W.
    pub resistance: Option<Quantity>,
    pub yovanovich: Option<Yovanovich>,
    /// Multiplies the resistance.
    pub resistance_factor: Option<Number>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Yovanovich {
    /// Pa.
    pub pressure: Quantity,
    /// RMS roughness of each face, in metres whatever the model's unit.
    pub roughness: Pair,
    /// Microhardness of the softer face, Pa.
    pub hardness: Number,
    /// Mean asperity slope of each face; by default from the roughness.
    pub slope: Option<Pair>,
    /// W/(m K) of each side; by default the materials' own across the contact, at its temperature.
    pub conductivity: Option<Pair>,
    pub gas: Option<Gas>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Gas {
    /// W/(m K).
    pub conductivity: Quantity,
    /// The sum of both temperature-jump distances, in metres whatever the model's unit; 0 by default.
    pub jump: Option<Number>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Seam {
    pub name: Option<String>,
    pub between: Option<[Names; 2]>,
    pub on: Option<Selection>,
}

/// Any of `conductance`, `gas` and `radiation`, which add.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Gap {
    pub name: Option<String>,
    /// The two sides. Each point of the first is joined to what its normal meets on the second.
    pub between: [Selection; 2],
    /// W/(m² K), per area of the first side.
    pub conductance: Option<Quantity>,
    pub gas: Option<Gas>,
    /// Grey radiation straight across the gap.
    #[serde(default)]
    pub radiation: bool,
    /// Of each side, in place of the materials' own.
    pub emissivity: Option<Pair>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Floating {
    pub name: Option<String>,
    pub on: Selection,
    /// The net heat given to it, W; 0 by default.
    pub power: Option<Quantity>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Insulated {
    pub name: Option<String>,
    pub on: Selection,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transient {
    /// The last time, s.
    pub end: Number,
    /// The temperature at t = 0, which may use r and z; or `steady`, for the steady state just before t = 0.
    pub initial: Quantity,
    /// The error allowed in one step, K; 0.02 by default.
    pub tolerance: Option<Number>,
    /// The longest adaptive step, s.
    pub max_step: Option<Number>,
    /// A fixed step, s, in place of adaptive ones.
    pub step: Option<Number>,
    /// When to save the field: an interval, or a list of times.
    pub save: Option<Form<Number, Vec<Number>, Never>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Electrostatic {
    /// Regions left out of this analysis.
    pub exclude: Option<Names>,
    pub conductors: Vec<Conductor>,
    #[serde(default)]
    pub charges: Vec<Charge>,
}

/// Regions or faces at a `potential`, or floating with a `charge`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conductor {
    pub name: Option<String>,
    /// Regions, which are then not meshed.
    #[serde(rename = "in")]
    pub regions: Option<Names>,
    pub on: Option<Selection>,
    /// V.
    pub potential: Option<Quantity>,
    /// C; makes it float.
    pub charge: Option<Number>,
}

/// Charge `in` regions or `on` faces: a `density`, or a `total` spread evenly or by a `shape`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Charge {
    pub name: Option<String>,
    #[serde(rename = "in")]
    pub regions: Option<Names>,
    pub on: Option<Selection>,
    /// C/m³ or C/m².
    pub density: Option<Quantity>,
    /// C in all.
    pub total: Option<Quantity>,
    pub shape: Option<Quantity>,
}
