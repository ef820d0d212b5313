//! The kinds of analysis, and the fields that each gives.

use axitherm_fem::Sample;
use axitherm_mesh::Point;

use crate::Units;

/// What is solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Physics {
    /// Temperature.
    Thermal,
    /// Electric potential.
    Electrostatic,
}

impl Physics {
    /// Its key in a model file.
    pub fn name(self) -> &'static str {
        self.either("thermal", "electrostatic")
    }

    /// The first for heat, the second for electrostatics.
    pub fn either<T>(self, thermal: T, electrostatic: T) -> T {
        if self == Self::Thermal { thermal } else { electrostatic }
    }

    /// The field, then the size and the components of its vector.
    pub fn quantities(self) -> [Quantity; 4] {
        use Quantity::*;
        self.either(
            [Temperature, HeatFlux, HeatFluxR, HeatFluxZ],
            [Potential, ElectricField, ElectricFieldR, ElectricFieldZ],
        )
    }

    /// The heat flux, or the electric field.
    pub(crate) fn vector(self, sample: &Sample) -> Point {
        self.either(sample.flux, sample.gradient.map(|slope| -slope))
    }
}

/// A field that can be read at a point: a value, the size of a vector, or a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "Field")]
#[allow(missing_docs, reason = "the names say it")]
pub enum Quantity {
    Temperature,
    HeatFlux,
    HeatFluxR,
    HeatFluxZ,
    Potential,
    ElectricField,
    ElectricFieldR,
    ElectricFieldZ,
}

impl Quantity {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        #[rustfmt::skip]
        const NAMES: [&str; 8] = [
            "temperature", "heat_flux", "heat_flux_r", "heat_flux_z",
            "potential", "electric_field", "electric_field_r", "electric_field_z",
        ];
        NAMES[self as usize]
    }

    /// The analysis that it belongs to.
    pub fn physics(self) -> Physics {
        if (self as usize) < 4 { Physics::Thermal } else { Physics::Electrostatic }
    }

    /// Whether it is the field itself, and not its gradient.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Temperature | Self::Potential)
    }

    /// Its unit.
    pub fn unit(self, units: &Units) -> &'static str {
        match self {
            Self::Temperature => units.temperature_name,
            Self::Potential => "V",
            _ => units.label(self.physics().either("W/m²", "V/m")),
        }
    }

    /// Its value in a sample, in the user's units.
    pub fn read(self, sample: &Sample, units: &Units) -> f64 {
        let [r, z] = self.physics().vector(sample);
        [sample.value - self.physics().either(units.offset, 0.0), r.hypot(z), r, z][self as usize % 4]
    }
}
