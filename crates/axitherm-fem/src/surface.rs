//! Quadrature on faces.

use axitherm_mesh::{Face, Point};

use crate::element::line::{GAUSS_3, Side, norm};
use crate::{Problem, State, Symmetry};

/// A quadrature point on a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfacePoint {
    pub(crate) position: Point,
    /// The area that it stands for.
    pub(crate) weight: f64,
    pub(crate) shape: [f64; 3],
}

impl SurfacePoint {
    pub(crate) fn new(side: &Side, symmetry: Symmetry, s: f64, weight: f64) -> Self {
        let position = side.position(s);
        let weight = weight * norm(side.tangent(s)) * symmetry.sweep(position[0]);
        Self { position, weight, shape: side.shape(s) }
    }
}

/// Interpolates along a face; exact for a uniform field.
pub(crate) fn interpolate(nodes: &[u32; 3], shape: &[f64; 3], field: &[f64]) -> f64 {
    let [start, end, middle] = nodes.map(|node| field[node as usize]);
    start + shape[1] * (end - start) + shape[2] * (middle - start)
}

/// A face with its quadrature points.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) face: Face,
    pub(crate) nodes: [u32; 3],
    pub(crate) points: [SurfacePoint; 3],
}

impl Patch {
    pub(crate) fn new(problem: &Problem, face: Face) -> Self {
        let side = Side::new(&problem.mesh, face);
        let points = GAUSS_3.map(|(s, weight)| SurfacePoint::new(&side, problem.symmetry, s, weight));
        Self { face, nodes: side.nodes, points }
    }

    pub(crate) fn all(problem: &Problem, faces: &[Face]) -> Vec<Self> {
        faces.iter().map(|&face| Self::new(problem, face)).collect()
    }

    pub(crate) fn area(&self) -> f64 {
        self.points.iter().map(|point| point.weight).sum()
    }

    /// Each point with the state there.
    pub(crate) fn states(&self, field: &[f64], time: f64) -> impl Iterator<Item = (&SurfacePoint, State)> {
        self.points.iter().map(move |point| {
            (
                point,
                State {
                    position: point.position,
                    time,
                    value: interpolate(&self.nodes, &point.shape, field),
                },
            )
        })
    }
}
