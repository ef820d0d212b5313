//! What every front end shares.
//!
//! A [`Frontend`] turns a file and its parameters into an [`Outcome`]: solved analyses and outputs, in the
//! user's [`Units`]. A [`Session`] carries what one solve leaves for the next.

mod analysis;
mod error;
mod files;
mod frontend;
mod json;
mod outcome;
mod parameters;
mod session;
mod units;
mod warnings;

pub use analysis::{Analysis, Capacitance, History, Part, Physics, Profile, Quantity, RegionValues, View};
pub use error::Error;
pub use files::{Files, MacroReader};
pub use frontend::{Frontend, Meshing};
pub use outcome::{Frame, Margin, Observer, Outcome, Output};
pub use parameters::{Overrides, Parameter, Value};
pub use session::Session;
pub use units::{Units, short};
