//! Revolved and extruded bodies.

use std::f64::consts::TAU;

/// How the plane of the mesh stands for a body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    /// Revolved about `r = 0`. Totals are for the full 360°.
    Axisymmetric,
    /// Extruded.
    Planar {
        /// The length out of the plane.
        depth: f64,
    },
}

impl Symmetry {
    /// The length that a point at radius `r` sweeps out of the plane. Every integral takes its 2πr from here.
    #[inline]
    pub fn sweep(self, r: f64) -> f64 {
        match self {
            Self::Axisymmetric => TAU * r,
            Self::Planar { depth } => depth,
        }
    }
}
