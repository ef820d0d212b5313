//! Quadrature on faces.

use axitherm_mesh::{Face, Point};

use crate::element::line::{GAUSS_3, Side, norm};
use crate::space::{Iterate, Space};
use crate::{Error, State, Symmetry};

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
    pub(crate) fn new(space: Space, face: Face) -> Self {
        let side = Side::new(space.mesh, face);
        let points = GAUSS_3.map(|(s, weight)| SurfacePoint::new(&side, space.symmetry, s, weight));
        Self { face, nodes: side.nodes, points }
    }

    pub(crate) fn all(space: Space, faces: &[Face]) -> Vec<Self> {
        faces.iter().map(|&face| Self::new(space, face)).collect()
    }

    pub(crate) fn area(&self) -> f64 {
        self.points.iter().map(|point| point.weight).sum()
    }

    /// Each point with the state there.
    pub(crate) fn states(&self, field: &Iterate) -> impl Iterator<Item = (&SurfacePoint, State)> {
        let value = |point: &SurfacePoint| interpolate(&self.nodes, &point.shape, field.values);
        self.points.iter().map(move |point| (point, field.state(point.position, value(point))))
    }

    /// The flux at each point, by a law that is given the state and the area there.
    pub(crate) fn fluxes(
        &self,
        field: &Iterate,
        mut law: impl FnMut(&State, f64) -> Result<f64, Error>,
    ) -> Result<[f64; 3], Error> {
        let mut fluxes = [0.0; 3];
        for ((point, state), flux) in self.states(field).zip(&mut fluxes) {
            *flux = law(&state, point.weight)?;
        }
        Ok(fluxes)
    }
}

impl Space<'_> {
    pub(crate) fn area(self, faces: &[Face]) -> f64 {
        faces.iter().map(|&face| Patch::new(self, face).area()).sum()
    }
}
