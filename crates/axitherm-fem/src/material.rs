//! What regions are made of.

use std::sync::Arc;

use crate::{Coefficient, State, Table};

/// What a region is made of.
#[derive(Clone, Debug)]
pub struct Material {
    /// The name that errors give it.
    pub name: String,
    /// Conductivity (or permittivity) along r and along z.
    pub conductivity: [Coefficient; 2],
    /// A table of each conductivity that is a function of the temperature alone. It is used where that is steep.
    pub sampled_conductivity: [Option<Arc<Table>>; 2],
    /// Density; only transients use it. Like the specific heat, it must be a table to vary sharply with
    /// temperature.
    pub density: Coefficient,
    /// Specific heat; only transients use it.
    pub specific_heat: Coefficient,
    /// Evaluates the conductivity once per element, at its mean temperature, as ANSYS does.
    pub once_per_element: bool,
}

impl Material {
    /// The thermal diffusivity, along the axis that conducts less.
    pub fn diffusivity(&self, state: &State) -> f64 {
        let [radial, axial] = self.conductivity.each_ref().map(|conductivity| conductivity.at(state));
        radial.min(axial) / (self.density.at(state) * self.specific_heat.at(state))
    }

    /// A material with one conductivity and no heat capacity.
    pub fn isotropic(name: impl Into<String>, conductivity: impl Into<Coefficient>) -> Self {
        let conductivity = conductivity.into();
        Self {
            name: name.into(),
            conductivity: [conductivity.clone(), conductivity],
            sampled_conductivity: [None, None],
            density: 0.0.into(),
            specific_heat: 0.0.into(),
            once_per_element: false,
        }
    }
}
