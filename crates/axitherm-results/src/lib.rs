//! An outcome as a summary, VTK, pictures, tables and a web page.
//!
//! This crate knows what a solve gives and no file format of an input. `axitherm-report` does the drawing
//! and the encoding. Nothing here prints, and a result reaches the disk through a [`Destination`], which
//! never replaces an input.

mod destination;
pub mod estimates;
pub mod figures;
mod files;
pub mod mesh;
pub mod page;
mod record;
pub mod summary;

pub use destination::{Destination, unique};
pub use files::{TimeSeries, write_outcome};
pub use record::{Detail, Flow, Limit, imbalance};
