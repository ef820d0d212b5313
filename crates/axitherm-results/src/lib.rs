//! An outcome as a summary, VTK, pictures, tables and a web page.
//!
//! This crate knows what a solve gives and no file format of an input. `axitherm-report` does the drawing
//! and the encoding. Nothing here prints, and a result reaches the disk through a [`Destination`], which
//! never replaces an input.

mod circuits;
mod depositions;
mod destination;
pub mod drawing;
pub mod estimates;
pub mod figures;
mod files;
mod gallery;
mod ledger;
mod leftovers;
mod materials;
pub mod mesh;
mod network;
pub mod page;
mod record;
pub mod scene;
mod series;
pub mod setup;
pub mod streams;
mod stress;
mod stress_fields;
pub mod summary;

pub use destination::{Command, Destination, all_tried, unique};
pub use files::write_outcome;
pub use gallery::Gallery;
pub use leftovers::{Cleared, Leftovers};
pub use record::{Detail, Flow, Limit, imbalance};
pub use series::TimeSeries;
