//! The statement of a problem: mesh, materials and conditions.

use std::f64::consts::TAU;
use std::sync::Arc;

use axitherm_mesh::{Face, Mesh, Point};

use crate::{Coefficient, Conductance, STEFAN_BOLTZMANN};

/// How the plane of the mesh stands for a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    /// Revolved about `r = 0`. Totals are for the full 360°.
    Axisymmetric,
    /// Extruded.
    Planar {
        /// The length out of the plane.
        depth: f64,
    },
}

impl Symmetry {
    /// The length that a point at radius `r` sweeps out of the plane. Every integral takes its 2πr from here.
    #[inline]
    pub fn sweep(self, r: f64) -> f64 {
        match self {
            Self::Axisymmetric => TAU * r,
            Self::Planar { depth } => depth,
        }
    }
}

/// What a region is made of.
#[derive(Clone, Debug)]
pub struct Material {
    /// The name that errors give it.
    pub name: String,
    /// Conductivity (or permittivity) along r and along z.
    pub conductivity: [Coefficient; 2],
    /// Density; only transients use it. Like the specific heat, it must be a table to vary sharply with
    /// temperature.
    pub density: Coefficient,
    /// Specific heat; only transients use it.
    pub specific_heat: Coefficient,
    /// Evaluates the conductivity once per element, at its mean temperature, as ANSYS does.
    pub once_per_element: bool,
}

impl Material {
    /// A material with one conductivity and no heat capacity.
    pub fn isotropic(name: impl Into<String>, conductivity: impl Into<Coefficient>) -> Self {
        let conductivity = conductivity.into();
        Self {
            name: name.into(),
            conductivity: [conductivity.clone(), conductivity],
            density: 0.0.into(),
            specific_heat: 0.0.into(),
            once_per_element: false,
        }
    }
}

/// Grey faces with one emissivity.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The faces.
    pub faces: Vec<Face>,
    /// Their emissivity.
    pub emissivity: Coefficient,
}

/// Surfaces that exchange radiation. All other free faces of the mesh cast shadows.
#[derive(Clone, Debug)]
pub struct Enclosure {
    /// Its walls.
    pub surfaces: Vec<Surface>,
    /// The temperature seen through its openings, a function of time at most. A closed enclosure needs none.
    pub ambient: Option<Coefficient>,
    /// The share of every view factor that is sent to the ambient instead.
    pub leak: f64,
    /// Neighbouring faces are grouped so as to keep near this number of facets.
    pub max_facets: usize,
    /// Planes of symmetry, which reflect perfectly.
    pub mirrors: Vec<[Point; 2]>,
}

impl Enclosure {
    /// The default for `max_facets`.
    pub const DEFAULT_FACETS: usize = 1000;

    /// An enclosure with no leak and no mirrors.
    pub fn new(surfaces: Vec<Surface>, ambient: Option<Coefficient>) -> Self {
        Self { surfaces, ambient, leak: 0.0, max_facets: Self::DEFAULT_FACETS, mirrors: Vec::new() }
    }
}

/// The kinds of condition. Loads add; heat into the body is positive.
#[derive(Clone, Debug)]
pub enum Kind {
    /// Heat made in a volume.
    Source {
        /// Where.
        elements: Vec<u32>,
        /// Heat per volume, or only its shape if there is a total.
        density: Coefficient,
        /// The total to scale the density to, a function of time at most.
        total: Option<Coefficient>,
    },
    /// Heat entering through faces.
    Flux {
        /// Where.
        faces: Vec<Face>,
        /// Heat per area, or only its shape if there is a total.
        density: Coefficient,
        /// The total to scale the density to, a function of time at most.
        total: Option<Coefficient>,
    },
    /// Heat entering at nodes.
    NodeLoad {
        /// Where.
        nodes: Vec<u32>,
        /// The heat at each.
        heat: Coefficient,
    },
    /// A given temperature. Where several meet, the last holds.
    Fixed {
        /// Where.
        nodes: Vec<u32>,
        /// A function of position and time.
        value: Coefficient,
    },
    /// Nodes that share one unknown temperature. If one of them is fixed, all are.
    Floating {
        /// Where.
        nodes: Vec<u32>,
        /// The net heat given to them together.
        heat: Coefficient,
    },
    /// A film to a fluid.
    Convection {
        /// Where.
        faces: Vec<Face>,
        /// The film coefficient.
        film: Coefficient,
        /// The fluid's temperature.
        ambient: Coefficient,
    },
    /// Radiation to surroundings that fill the view.
    Radiation {
        /// Where.
        surfaces: Vec<Surface>,
        /// The temperature of the surroundings.
        ambient: Coefficient,
    },
    /// A conductance between faces, which need neither touch nor match. Each point of the first side
    /// is joined to what its normal meets on the second.
    Contact {
        /// Both sides.
        faces: [Vec<Face>; 2],
        /// Per area of the first side.
        conductance: Conductance,
    },
    /// Radiation between surfaces.
    Enclosure(Enclosure),
}

/// A named condition.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The name that errors and balances give it.
    pub name: String,
    /// What it does.
    pub kind: Kind,
}

impl Condition {
    /// Names a condition.
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        Self { name: name.into(), kind }
    }

    /// Its coefficients, but for a contact's conductance.
    fn coefficients(&self) -> Vec<&Coefficient> {
        match &self.kind {
            Kind::Source { density, total, .. } | Kind::Flux { density, total, .. } => {
                total.iter().chain([density]).collect()
            }
            Kind::NodeLoad { heat, .. } | Kind::Floating { heat, .. } => vec![heat],
            Kind::Fixed { value, .. } => vec![value],
            Kind::Convection { film, ambient, .. } => vec![film, ambient],
            Kind::Radiation { surfaces, ambient } => {
                surfaces.iter().map(|s| &s.emissivity).chain([ambient]).collect()
            }
            Kind::Enclosure(Enclosure { surfaces, ambient, .. }) => {
                surfaces.iter().map(|s| &s.emissivity).chain(ambient).collect()
            }
            Kind::Contact { .. } => Vec::new(),
        }
    }

    pub(crate) fn varies_in_time(&self) -> bool {
        matches!(&self.kind, Kind::Contact { conductance, .. } if conductance.dependence.time)
            || self.coefficients().iter().any(|coefficient| coefficient.dependence().time)
    }

    /// Whether it might give more heat as the temperature rises.
    pub(crate) fn may_feed_back(&self) -> bool {
        !matches!(self.kind, Kind::Radiation { .. } | Kind::Enclosure(_) | Kind::Contact { .. })
            && self.is_nonlinear()
    }

    pub(crate) fn is_nonlinear(&self) -> bool {
        match &self.kind {
            Kind::Radiation { .. } | Kind::Enclosure(_) => true,
            Kind::Contact { conductance, .. } => conductance.dependence.value,
            _ => self.coefficients().iter().any(|coefficient| coefficient.dependence().value),
        }
    }
}

/// Everything that a solve needs.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The mesh, with its contacts already split.
    pub mesh: Arc<Mesh>,
    /// Axisymmetric or planar.
    pub symmetry: Symmetry,
    /// The material of each region, by the region's index.
    pub materials: Vec<Material>,
    /// Loads and constraints. Faces with none are insulated.
    pub conditions: Vec<Condition>,
    /// The field is an absolute temperature, so iterations keep it positive. Radiation needs this.
    pub absolute: bool,
    /// The Stefan-Boltzmann constant; other than SI only for decks in other units.
    pub stefan_boltzmann: f64,
    /// Linear elements gather their heat capacity and their films at the nodes, as ANSYS's do.
    pub lumped: bool,
}

impl Problem {
    /// A problem in kelvin, so far with no conditions.
    pub fn thermal(mesh: Arc<Mesh>, symmetry: Symmetry, materials: Vec<Material>) -> Self {
        Self {
            mesh,
            symmetry,
            materials,
            conditions: Vec::new(),
            absolute: true,
            stefan_boltzmann: STEFAN_BOLTZMANN,
            lumped: false,
        }
    }

    /// A problem whose field has an arbitrary zero, so far with no conditions.
    pub fn potential(mesh: Arc<Mesh>, symmetry: Symmetry, materials: Vec<Material>) -> Self {
        Self { absolute: false, ..Self::thermal(mesh, symmetry, materials) }
    }
}
