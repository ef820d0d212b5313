//! An interpreter for ANSYS APDL decks of 2D heat and electrostatics.
//!
//! A [`Deck`] is run command by command. Each `SOLVE` builds the same finite-element problem as a model file
//! does, and the run ends in the same [`Outcome`](axitherm_analysis::Outcome). Nothing is written to the disk: the
//! files that a deck writes are part of its outcome.
//!
//! ```
//! use axitherm_analysis::{Files, Overrides, Session};
//! use axitherm_apdl::Deck;
//! use axitherm_files::Source;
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
//! # Ok::<(), axitherm_analysis::Error>(())
//! ```
//!
//! # Layers
//!
//! Each layer uses only those before it. A type's methods are all written in the type's own layer, so no layer
//! reaches a later one through a shared struct. `scripts/check_imports.py` checks both.
//!
//! | layer | holds | knows nothing of |
//! |---|---|---|
//! | `fault` | why a command failed, and the limits that a deck is held to | decks |
//! | `text` | files, statements, fields, expressions, formats, and warnings with their lines | any model |
//! | `database` | what a deck has defined: parameters, solid model, mesh, materials, loads; the mesher | fields, the solver |
//! | `translation` | the database as the solver's problem, each call of the solver, and its results | fields, commands |
//! | `commands` | the state of a run, and a function for each command | the solver's types, the order of statements |
//! | `interpreter` | the table of commands; loops, branches, macros and dispatch | |
//!
//! [`Deck`] and [`read_material`] are the ways in. A new command is a function in `commands` and a line in
//! `interpreter/table.rs`. What it defines is kept in `database`, and reaches the solver in `translation`.

mod commands;
mod database;
mod deck;
mod fault;
mod frontend;
mod interpreter;
mod material_macro;
mod text;
mod translation;

pub use deck::Deck;
pub use interpreter::table::command_tables;
pub use material_macro::read_material;
pub use text::sources::stable_hash;
