//! One solved analysis, in the user's terms. Models and decks both end here.

use axitherm_fem::{self as fem, Field, Problem, ProfilePoint, Sample, Solution};
use axitherm_files::InputError;
use axitherm_mesh::Point;
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::units::short;
use crate::{Error, Units};

/// What is solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Physics {
    /// Temperature.
    Thermal,
    /// Electric potential.
    Electrostatic,
}

impl Physics {
    /// Its key in a model file.
    pub fn name(self) -> &'static str {
        self.either("thermal", "electrostatic")
    }

    /// The first for heat, the second for electrostatics.
    pub fn either<T>(self, thermal: T, electrostatic: T) -> T {
        if self == Self::Thermal { thermal } else { electrostatic }
    }

    /// The field, then the size and the components of its vector.
    pub fn quantities(self) -> [Quantity; 4] {
        use Quantity::*;
        self.either(
            [Temperature, HeatFlux, HeatFluxR, HeatFluxZ],
            [Potential, ElectricField, ElectricFieldR, ElectricFieldZ],
        )
    }

    /// The heat flux, or the electric field.
    fn vector(self, sample: &Sample) -> Point {
        self.either(sample.flux, sample.gradient.map(|slope| -slope))
    }
}

/// A field that can be read at a point: a value, the size of a vector, or a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "Field")]
#[allow(missing_docs, reason = "the names say it")]
pub enum Quantity {
    Temperature,
    HeatFlux,
    HeatFluxR,
    HeatFluxZ,
    Potential,
    ElectricField,
    ElectricFieldR,
    ElectricFieldZ,
}

impl Quantity {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        #[rustfmt::skip]
        const NAMES: [&str; 8] = [
            "temperature", "heat_flux", "heat_flux_r", "heat_flux_z",
            "potential", "electric_field", "electric_field_r", "electric_field_z",
        ];
        NAMES[self as usize]
    }

    /// The analysis that it belongs to.
    pub fn physics(self) -> Physics {
        if (self as usize) < 4 { Physics::Thermal } else { Physics::Electrostatic }
    }

    /// Whether it is the field itself, and not its gradient.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Temperature | Self::Potential)
    }

    /// Its unit.
    pub fn unit(self, units: &Units) -> &'static str {
        match self {
            Self::Temperature => units.temperature_name,
            Self::Potential => "V",
            _ => units.label(self.physics().either("W/m²", "V/m")),
        }
    }

    /// Its value in a sample, in the user's units.
    pub fn read(self, sample: &Sample, units: &Units) -> f64 {
        let [r, z] = self.physics().vector(sample);
        [sample.value - self.physics().either(units.offset, 0.0), r.hypot(z), r, z][self as usize % 4]
    }
}

/// A region of the mesh. Regions of one name are reported together.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its name.
    pub name: String,
    /// Its material's name.
    pub material: String,
    /// Its material's service limit, in the user's units.
    pub limit: Option<f64>,
}

/// A field at one time, with what it takes to show it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// What the field is.
    pub physics: Physics,
    /// What was solved.
    pub problem: &'a Problem,
    /// The field.
    pub solution: &'a Solution,
    /// One for each region index of the mesh.
    pub parts: &'a [Part],
    /// The user's units.
    pub units: &'a Units,
}

impl<'a> View<'a> {
    /// The solver's reader of the field.
    pub fn field(&self) -> Field<'a> {
        Field::new(self.problem, self.solution)
    }

    fn offset(&self) -> f64 {
        self.physics.either(self.units.offset, 0.0)
    }

    /// The temperature or potential at each node, in the user's units.
    pub fn values(&self) -> Vec<f64> {
        self.solution.values.iter().map(|value| value - self.offset()).collect()
    }

    /// The heat flux or the electric field at each node.
    pub fn vectors(&self) -> Vec<Point> {
        self.field().nodal(|sample| self.physics.vector(sample))
    }

    /// The energy of an electric field in elements: ½ ∫ E·D.
    pub fn field_energy(&self, elements: &[u32]) -> f64 {
        let density = |sample: &Sample| {
            -0.5 * (sample.gradient[0] * sample.flux[0] + sample.gradient[1] * sample.flux[1])
        };
        self.field().mean_of(elements, density) * self.problem.volume(elements)
    }

    /// Widens the lowest and highest value of each part, in the user's units, to take in this field.
    pub fn widen(&self, ranges: &mut Vec<[f64; 2]>) {
        ranges.resize(self.parts.len(), [f64::INFINITY, f64::NEG_INFINITY]);
        for element in &self.problem.mesh.elements {
            let range = &mut ranges[element.region as usize];
            for value in
                element.nodes().iter().map(|&node| self.solution.values[node as usize] - self.offset())
            {
                *range = [range[0].min(value), range[1].max(value)];
            }
        }
    }
}

/// A region's values, in the user's units.
#[derive(Clone, Copy, Debug)]
pub struct RegionValues {
    /// The lowest.
    pub min: f64,
    /// The highest.
    pub max: f64,
    /// The mean over its volume.
    pub mean: f64,
}

/// A field along a path.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The user's name for it.
    pub name: String,
    /// What to plot.
    pub quantity: Quantity,
    /// In the solver's units.
    pub points: Vec<ProfilePoint>,
}

/// Outputs at every step of a transient.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The name and unit of each column.
    pub columns: Vec<(String, String)>,
    /// Each time, with a value for each column.
    pub rows: Vec<(f64, Vec<f64>)>,
}

/// Maxwell's capacitance matrix.
#[derive(Clone, Debug)]
pub struct Capacitance {
    /// The conductors at a potential.
    pub conductors: Vec<String>,
    /// The charge on conductor `i` per volt on conductor `j`.
    pub matrix: Vec<Vec<f64>>,
}

/// A solved analysis.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// What was solved for.
    pub physics: Physics,
    /// What was solved.
    pub problem: Problem,
    /// The last field.
    pub solution: Solution,
    /// One for each region index of the mesh.
    pub parts: Vec<Part>,
    /// The user's units.
    pub units: Units,
    /// The last field's values in each meshed region.
    pub regions: IndexMap<String, RegionValues>,
    /// The lowest and highest value of each part over the whole run.
    pub ranges: Vec<[f64; 2]>,
    /// Of the last field.
    pub profiles: Vec<Profile>,
    /// Present in a transient.
    pub history: Option<History>,
    /// Present in electrostatics, unless conductors touch.
    pub capacitance: Option<Capacitance>,
    /// The energy of the electric field.
    pub field_energy: Option<f64>,
}

impl Analysis {
    /// Sums up a solution. `ranges` are those of earlier steps (see [`View::widen`]), if there were any.
    pub fn new(
        physics: Physics,
        problem: Problem,
        solution: Solution,
        parts: Vec<Part>,
        units: Units,
        mut ranges: Vec<[f64; 2]>,
    ) -> Self {
        let view = View { physics, problem: &problem, solution: &solution, parts: &parts, units: &units };
        let mut elements: IndexMap<&str, Vec<u32>> = IndexMap::new();
        let slots: Vec<usize> =
            parts.iter().map(|part| elements.insert_full(&part.name, Vec::new()).0).collect();
        for (element, index) in problem.mesh.elements.iter().zip(0..) {
            elements[slots[element.region as usize]].push(index);
        }
        let values = |(name, elements): (&str, Vec<u32>)| {
            let extremes = view.field().extremes(&elements)?;
            let [min, max, mean] = [extremes.min.value, extremes.max.value, view.field().mean(&elements)]
                .map(|v| v - view.offset());
            Some((name.to_string(), RegionValues { min, max, mean }))
        };
        let regions: Vec<_> = Vec::from_iter(elements).into_par_iter().filter_map(values).collect();
        let regions: IndexMap<_, _> = regions.into_iter().collect();
        ranges.resize(parts.len(), [f64::INFINITY, f64::NEG_INFINITY]);
        for (range, values) in
            ranges.iter_mut().zip(&parts).filter_map(|(range, part)| Some((range, regions.get(&part.name)?)))
        {
            *range = [range[0].min(values.min), range[1].max(values.max)];
        }
        let field_energy = (physics == Physics::Electrostatic)
            .then(|| view.field_energy(&Vec::from_iter(0..problem.mesh.elements.len() as u32)));
        Self {
            physics,
            problem,
            solution,
            parts,
            units,
            regions,
            ranges,
            profiles: Vec::new(),
            history: None,
            capacitance: None,
            field_energy,
        }
    }

    /// The last field.
    pub fn view(&self) -> View<'_> {
        View {
            physics: self.physics,
            problem: &self.problem,
            solution: &self.solution,
            parts: &self.parts,
            units: &self.units,
        }
    }
}

impl Error {
    /// Puts a solver's error in the user's terms. The caller may add a place to an input error.
    pub fn from_solver(
        error: &fem::Error,
        physics: Physics,
        problem: &Problem,
        parts: &[Part],
        units: &Units,
    ) -> Self {
        let condition = |index: usize| &problem.conditions[index].name;
        let (cause, mend) = match error {
            fem::Error::Unanchored { regions } => {
                let mut names: Vec<String> =
                    regions.iter().map(|&region| format!("`{}`", parts[region as usize].name)).collect();
                names.dedup();
                let (lack, mend) = physics.either(
                    (
                        "no way to lose heat",
                        "give it a temperature, convection or radiation, or join it to a part that has one",
                    ),
                    ("nothing to set its potential", "let it touch a conductor that has a potential"),
                );
                (format!("the part made of {} has {lack}", names.join(", ")), mend)
            }
            fem::Error::OpenEnclosure { position, .. } => (
                format!("{error}, at {}", units.describe(*position)),
                "give it an ambient temperature, or add the faces that close it",
            ),
            fem::Error::BadElement { position } => {
                (format!("{error}, at {}", units.describe(*position)), "mend the mesh there")
            }
            fem::Error::BadCondition { condition: index, .. } => {
                (format!("`{}`: {error}", condition(*index)), "check its faces and settings")
            }
            fem::Error::BadValue { subject, state, .. } => {
                let name = match *subject {
                    fem::Subject::Material(region) => &parts[region].material,
                    fem::Subject::Condition(index) => condition(index),
                };
                let mut place = format!("{}, t = {}", units.describe(state.position), short(state.time));
                if physics == Physics::Thermal && state.value.is_finite() {
                    place += &format!(", T = {}", short(state.value - units.offset));
                }
                (
                    format!("`{name}`: {error} (at {place})"),
                    "check its expression, or bound it with max() or clamp()",
                )
            }
            fem::Error::Incomplete => (error.to_string(), "give every region a material"),
            _ => {
                return Self::Failed(format!(
                    "{error}. The loads may have no steady state: check that the heat can leave, and the signs and units"
                ));
            }
        };
        Self::Input(InputError::new(cause).help(mend))
    }
}
