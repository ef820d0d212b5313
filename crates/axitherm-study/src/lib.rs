//! Sweeps, root finding, sensitivities, sampling and mesh convergence.
//!
//! A [`Plan`] numbers the cases of a grid, a table or a sample. [`sweep`] solves them in parallel, and
//! [`solve_cases`] does so for a caller that saves each in a [`Journal`]. [`find`], [`sensitivities`] and
//! [`converge`] choose their own solves. Only a journal touches the disk.
//!
//! ```
//! use axitherm_model::{Files, Overrides};
//! use axitherm_study::{Factor, Input, Plan, Search, find, sweep};
//!
//! let text = r#"{
//!   "format": 1,
//!   "units": { "length": "m", "temperature": "C" },
//!   "parameters": { "k": 2 },
//!   "materials": { "fuel": { "conductivity": "k" } },
//!   "regions": [{ "name": "rod", "material": "fuel", "rectangle": { "r": [0, 0.01], "z": [0, 0.01] } }],
//!   "thermal": {
//!     "sources": [{ "in": "rod", "density": 8e6 }],
//!     "temperatures": [{ "on": { "r": 0.01 }, "value": 20 }],
//!   },
//!   "outputs": { "centre": { "max": "rod" } },
//! }"#;
//! let input = Input::parse("rod.json", text, &Files::default())?;
//!
//! let plan = Plan::grid(&input, Overrides::new(), vec![Factor::parse("k", "1:4:4")?])?;
//! assert!((sweep(&input, &plan)?[3].outputs["centre"] - 70.0).abs() < 1e-6);
//!
//! let search = Search { parameter: "k".into(), range: [1.0, 4.0], output: "centre".into(), target: 100.0 };
//! assert!((find(&input, &Overrides::new(), &search, &mut |_| ())?.value - 2.5).abs() < 1e-5);
//! # Ok::<(), axitherm_model::Error>(())
//! ```

mod case;
mod case_table;
mod convergence;
mod distribution;
mod factor;
mod find;
mod input;
mod journal;
mod names;
mod plan;
mod sampling;
mod sensitivity;
mod statistics;
mod workers;

pub use case::{Case, Exhibit, Flow, Limit, Solved, outputs_of, solve_cases, sweep};
pub use convergence::{Convergence, Estimate, Level, Verdict, converge};
pub use distribution::Distribution;
pub use factor::Factor;
pub use find::{Found, Search, find};
pub use input::Input;
pub use journal::{Header, Journal};
pub use names::named;
pub use plan::{Design, Plan, Shard};
pub use sampling::{Method, Sampling};
pub use sensitivity::{Derivative, Scheme, Sensitivities, Sensitivity, sensitivities};
pub use statistics::{Statistics, chance_interval, rank_regression};
