//! Sweeps, root finding, sensitivities and sampling.

mod input;

pub use input::Input;
