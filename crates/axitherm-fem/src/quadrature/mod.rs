//! Adaptive quadrature of a shape inside one element or face, guided by bounds on its formula.

mod area;
mod bezier;
mod line;
mod loads;
mod support;
mod survey;
mod unresolved;

pub(crate) use loads::RefinedLoads;
pub(crate) use support::Support;
pub use unresolved::unresolved_sides;
