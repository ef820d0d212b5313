//! The model file and its results.
//!
//! A [`Model`] is a parsed file. Solving it evaluates its parameters, meshes its regions, turns its
//! conditions into a finite-element problem and reads the outputs, which gives an [`Outcome`].
//!
//! ```
//! use axitherm_model::{Files, Model, Overrides, Session};
//!
//! let text = r#"{
//!   "format": 1,
//!   "units": { "length": "m", "temperature": "C" },
//!   "materials": { "fuel": { "conductivity": 2 } },
//!   "regions": [{ "name": "rod", "material": "fuel", "rectangle": { "r": [0, 0.01], "z": [0, 0.01] } }],
//!   "thermal": {
//!     "sources": [{ "in": "rod", "density": 8e6 }],
//!     "temperatures": [{ "on": { "r": 0.01 }, "value": 20 }],
//!   },
//!   "outputs": { "centre": { "max": "rod" } },
//! }"#;
//! let model = Model::parse("rod.json", text, &Files::default())?;
//! let outcome = model.solve(&Overrides::new(), &mut Session::default(), &mut |_| Ok(()))?;
//! assert!((outcome.outputs["centre"].value - 120.0).abs() < 1e-6);
//! # Ok::<(), axitherm_model::Error>(())
//! ```

mod analysis;
mod build;
mod document;
mod doubts;
mod error;
mod expression;
mod files;
mod materials;
mod model;
mod outcome;
mod outputs;
mod parameters;
mod run;
mod schedule;
mod scope;
mod spec;
mod summary;
mod tables;
mod units;

pub use analysis::{Analysis, Capacitance, History, Part, Physics, Profile, Quantity, RegionValues, View};
pub use error::Error;
pub use files::{Files, MacroReader};
pub use materials::{MaterialSheet, built_in_materials};
pub use model::{Meshing, Model, Session};
pub use outcome::{Frame, Margin, Observer, Outcome, Output};
pub use parameters::{Overrides, Parameter, Value};
pub use spec::schema;
pub use units::Units;
