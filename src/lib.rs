//! A 2D axisymmetric finite-element solver for heat and electrostatics.
//!
//! Load or build a [`Model`], set its parameters, solve it, and read the [`Solution`]. The model's
//! format is that of the `axitherm` command; `axitherm schema` prints it.
//!
//! ```
//! let mut model = axitherm::Model::load("examples/stack.json")?;
//! let narrow = model.solve()?.output("graphite_max")?;
//! let wide = model.set("bore", 19.5)?.solve()?.output("graphite_max")?;
//! assert!((narrow - 603.96).abs() < 0.1 && wide > narrow);
//! # Ok::<(), axitherm::Error>(())
//! ```
//!
//! This crate is the stable interface. The `axitherm-*` crates under it may change in any release.

use std::fmt;
use std::path::Path;

use axitherm_files::unknown;
use axitherm_model::{Files, Outcome, Overrides, Session, Value};
use axitherm_study::Input;

/// Why a model could not be loaded, changed or solved. Its text gives the place, the cause and the mend.
#[derive(Clone, Debug)]
pub struct Error(axitherm_model::Error);

impl Error {
    /// Whether the input is at fault, rather than the solve.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.0, axitherm_model::Error::Input(_))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

fn wrap(error: impl Into<axitherm_model::Error>) -> Error {
    Error(error.into())
}

/// A model with its parameters. It keeps its mesh, view factors and last solution between solves, and
/// reuses whatever a change of parameters leaves valid.
pub struct Model {
    input: Input,
    overrides: Overrides,
    session: Session,
}

impl Model {
    fn new(input: Input) -> Self {
        Self { input, overrides: Overrides::new(), session: Session::default() }
    }

    /// Reads a model file or an APDL deck.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Input::load(path.as_ref(), &Files::default()).map(Self::new).map_err(wrap)
    }

    /// Builds a model from JSON text. Files that it names are relative to the working directory.
    ///
    /// ```
    /// let model = serde_json::json!({
    ///     "format": 1,
    ///     "units": { "length": "mm", "temperature": "C" },
    ///     "materials": { "fuel": { "conductivity": 2 } },
    ///     "regions": [{ "name": "rod", "material": "fuel", "rectangle": { "r": [0, 10], "z": [0, 10] } }],
    ///     "thermal": {
    ///         "sources": [{ "in": "rod", "density": 8e6 }],
    ///         "temperatures": [{ "on": { "r": 10 }, "value": 20 }],
    ///     },
    /// });
    /// let solution = axitherm::Model::from_json(&model.to_string())?.solve()?;
    /// assert!((solution.region("rod")?.max - 120.0).abs() < 1e-6);
    /// assert!((solution.temperature_at(5.0, 3.0).unwrap() - 95.0).abs() < 1e-6);
    /// # Ok::<(), axitherm::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Input::parse("model", text, &Files::default()).map(Self::new).map_err(wrap)
    }

    /// Sets a number parameter. After an error the model is as it was.
    ///
    /// ```
    /// let mut model = axitherm::Model::load("examples/stack.json")?;
    /// let error = model.set("boer", 12.0).err().unwrap();
    /// assert!(error.is_bad_input() && error.to_string().contains("did you mean `bore`?"));
    /// # Ok::<(), axitherm::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: f64) -> Result<&mut Self, Error> {
        self.set_value(name, Value::Number(value))
    }

    /// Sets a parameter that chooses a material.
    pub fn set_material(&mut self, name: &str, material: &str) -> Result<&mut Self, Error> {
        self.set_value(name, Value::Text(material.into()))
    }

    fn set_value(&mut self, name: &str, value: Value) -> Result<&mut Self, Error> {
        let mut overrides = self.overrides.clone();
        overrides.insert(name.into(), value);
        self.input.parameters(&overrides).map_err(wrap)?;
        self.overrides = overrides;
        Ok(self)
    }

    /// Solves every analysis of the model. No file is written.
    pub fn solve(&mut self) -> Result<Solution, Error> {
        self.input.solve(&self.overrides, &mut self.session, &mut |_| Ok(())).map(Solution).map_err(wrap)
    }
}

/// The field in one region, in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The lowest value.
    pub min: f64,
    /// The highest value.
    pub max: f64,
    /// The mean over its volume.
    pub mean: f64,
}

/// The results of a solve, in the model's units.
pub struct Solution(Outcome);

impl Solution {
    /// One of the model's outputs.
    pub fn output(&self, name: &str) -> Result<f64, Error> {
        let outputs = &self.0.outputs;
        outputs
            .get(name)
            .map(|output| output.value)
            .ok_or_else(|| wrap(unknown("output", name, outputs.keys())))
    }

    /// All outputs, in the model's order.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.outputs.iter().map(|(name, output)| (name.as_str(), output.value))
    }

    /// A region's temperatures, or its potentials if there is no thermal analysis.
    pub fn region(&self, name: &str) -> Result<Region, Error> {
        let regions = || self.0.analyses.iter().take(1).flat_map(|analysis| &analysis.regions);
        let found = regions().find(|region| region.0 == name).map(|(_, r)| Region {
            min: r.min,
            max: r.max,
            mean: r.mean,
        });
        found.ok_or_else(|| wrap(unknown("region", name, regions().map(|region| region.0))))
    }

    /// The temperature at a point, if it is in the thermal mesh. On a contact it is that of either side.
    pub fn temperature_at(&self, r: f64, z: f64) -> Option<f64> {
        self.value_at(axitherm_model::Quantity::Temperature, [r, z])
    }

    /// The potential at a point, if it is in the electrostatic mesh.
    pub fn potential_at(&self, r: f64, z: f64) -> Option<f64> {
        self.value_at(axitherm_model::Quantity::Potential, [r, z])
    }

    fn value_at(&self, quantity: axitherm_model::Quantity, point: [f64; 2]) -> Option<f64> {
        let analysis = self.0.analyses.iter().find(|analysis| analysis.physics == quantity.physics())?;
        let sample = analysis.view().field().at(point.map(|x| x * analysis.units.length))?;
        Some(quantity.read(&sample, &analysis.units))
    }

    /// Tables that were left, limits that were passed, and the like.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Everything that `axitherm solve --json` prints.
    pub fn to_json(&self) -> String {
        self.0.to_json().to_string()
    }
}
