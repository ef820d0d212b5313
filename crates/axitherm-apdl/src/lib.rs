//! An interpreter for ANSYS APDL decks of 2D heat and electrostatics.
//!
//! A [`Deck`] is run command by command. Each `SOLVE` builds the same finite-element problem as a model file
//! does, and the run ends in the same [`Outcome`](axitherm_model::Outcome). Nothing is written to the disk: the
//! files that a deck writes are part of its outcome.
//!
//! ```
//! use axitherm_apdl::Deck;
//! use axitherm_files::Source;
//! use axitherm_model::{Files, Overrides, Session};
//!
//! let text = "/PREP7
//!     ET,1,PLANE77,,,1 $ MP,KXX,1,2
//!     RECTNG,0,0.01,0,0.01 $ ESIZE,0.005 $ AMESH,ALL
//!     BFA,1,HGEN,8E6 $ DL,2,,TEMP,20
//!     /SOLU $ SOLVE
//!     centre=TEMP(NODE(0,0,0))";
//! let deck = Deck::new(Source::new("rod.inp", text), &Files::default())?;
//! let outcome = deck.solve(&Overrides::new(), &mut Session::default(), &mut |_| Ok(()))?;
//! assert!((outcome.outputs["CENTRE"].value - 120.0).abs() < 1e-6);
//! # Ok::<(), axitherm_model::Error>(())
//! ```

mod analysis;
mod commands;
mod database;
mod deck;
mod fault;
mod frames;
mod frontend;
mod language;
mod material_macro;
mod mesh;
mod results;
mod run;
mod select;
mod solid;

pub use commands::command_tables;
pub use deck::{Deck, stable_hash};
pub use language::parameters::GIVEN_VALUE;
pub use material_macro::read_material;
