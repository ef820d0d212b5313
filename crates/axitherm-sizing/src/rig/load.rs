//! From the load cell to the contact pressure.

use crate::Error;
use crate::error::{finite, not_negative, positive};

/// A strain-gauge load cell: reading = zero + supply × sensitivity × force / capacity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LoadCell {
    /// V.
    pub supply: f64,
    /// Output at full load over the supply, V/V.
    pub sensitivity: f64,
    /// Full load, N.
    pub capacity: f64,
    /// The reading without load, V.
    pub zero: f64,
    /// The smallest step of the meter, V.
    pub resolution: f64,
}

impl LoadCell {
    /// Refuses a cell that cannot be.
    pub fn check(&self) -> Result<(), Error> {
        positive("the load cell's supply", self.supply)?;
        positive("the load cell's sensitivity", self.sensitivity)?;
        positive("the load cell's capacity", self.capacity)?;
        finite("the load cell's zero", self.zero)?;
        not_negative("the load cell's resolution", self.resolution)
    }

    /// The signal of a force in N, without the zero, V.
    pub fn signal(&self, force: f64) -> f64 {
        self.supply * self.sensitivity * force / self.capacity
    }

    /// The force at a reading in V, N.
    pub fn force(&self, reading: f64) -> f64 {
        (reading - self.zero) / self.signal(1.0)
    }
}

/// The load of one run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Load {
    /// Pa.
    pub pressure: f64,
    /// N.
    pub force: f64,
    /// What the meter shows, V.
    pub reading: Option<f64>,
    /// The pressure if misalignment shrinks the contact, Pa.
    pub misaligned_pressure: f64,
    /// Half the gap between the two pressures, plus one step of the meter, Pa.
    pub uncertainty: f64,
}

impl super::Rig {
    pub(super) fn load(&self, pressure: f64) -> Load {
        let force = pressure * self.area();
        let misaligned_pressure = pressure * (self.diameter / (self.diameter - self.misalignment)).powi(2);
        let step = self.load_cell.map_or(0.0, |cell| cell.resolution / cell.signal(self.area()));
        Load {
            pressure,
            force,
            reading: self.load_cell.map(|cell| cell.zero + cell.signal(force)),
            misaligned_pressure,
            uncertainty: (misaligned_pressure - pressure) / 2.0 + step,
        }
    }
}
