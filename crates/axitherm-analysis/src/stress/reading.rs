//! Reads stresses and displacements, each with what its error depends on.

use axitherm_fem::Symmetry;
use axitherm_fem::elastic::{Measure, Singularity, Solution};
use axitherm_mesh::{Face, Point};

use crate::{Locus, Units};

/// A singular point is taken to pass any peak that is less than this many times its present stress.
const GROWTH: f64 = 30.0;

/// Whether an element is of a region that bears stress.
pub fn has_stress_at(solution: &Solution, element: u32) -> bool {
    solution.body.problem.material(element).is_some()
}

/// On a mesh in which elements `4c..4c + 4` are the quarters of a cell `c`: for each side of a cell, the error of
/// interpolation along it, with its sign. That follows from how far the value in its middle is from the mean of its ends.
pub(crate) fn local_errors(solution: &Solution, measure: Measure, cell: u32) -> Vec<f64> {
    /// A linear fit misses a parabola at the corners by a sixth of its bend over two elements.
    const SHARE_OF_BEND: f64 = 1.0 / 6.0;
    /// Equations that are weighted by r miss it 1.8 times as far on the axis. There the hoop strain shares the error of
    /// the radial one, though it bends only a third as much.
    const SHARE_FROM_AXIS: f64 = 0.5;
    let is_revolved = solution.body.problem.symmetry == Symmetry::Axisymmetric;
    let quarters = &solution.body.mesh.elements[4 * cell as usize..][..4];
    let count = quarters[0].kind.corner_count();
    let error = |side: usize| {
        let next = (side + 1) % count;
        let value = |quarter: usize, place: usize| {
            let node = quarters[quarter].nodes()[place];
            solution.at(measure, 4 * cell + quarter as u32, solution.body.mesh.nodes[node as usize])
        };
        let is_on_contact =
            || solution.closures(Face { element: 4 * cell + side as u32, side: side as u8 }).is_some();
        if measure.is_of_contact() && !is_on_contact() {
            return 0.0;
        }
        let [start, end] =
            [side, next].map(|own| solution.body.mesh.nodes[quarters[own].nodes()[own] as usize][0]);
        let leaves_axis = is_revolved && start.min(end) < 1e-9 * start.max(end) && !measure.is_length();
        let bend = value(side, next) - 0.5 * (value(side, side) + value(next, next));
        bend * if leaves_axis { SHARE_FROM_AXIS } else { SHARE_OF_BEND }
    };
    (0..count).map(error).collect()
}

/// Reads one measure from one state, in the user's units.
#[derive(Clone, Copy)]
pub struct StressReader<'a> {
    /// The state.
    pub solution: &'a Solution,
    /// What to read.
    pub measure: Measure,
    /// The user's units.
    pub units: &'a Units,
    /// Whether the mesh is a halved one.
    pub is_halved: bool,
}

impl StressReader<'_> {
    fn scale(&self) -> f64 {
        if self.measure.is_length() { 1.0 / self.units.length } else { 1.0 }
    }

    /// The value at a position in an element; not a number where it has none.
    pub fn value(&self, element: u32, position: Point) -> f64 {
        self.scale() * self.solution.at(self.measure, element, position)
    }

    /// The singular point at a position of an element, if that makes this measure unbounded.
    fn singularity(&self, element: u32, position: Point) -> Option<&Singularity> {
        let mesh = &self.solution.body.mesh;
        let distance = |to: Point| (to[0] - position[0]).hypot(to[1] - position[1]);
        let size = || {
            let corners = mesh.elements[element as usize].corners().iter();
            corners.map(|&node| distance(mesh.nodes[node as usize])).fold(0.0, f64::max)
        };
        let is_here = |own: &&Singularity| {
            own.elements.iter().any(|own| own.0 == element) && distance(own.position) <= 1e-6 * size()
        };
        // A displacement is finite everywhere but under a point load, where it grows only as a logarithm.
        self.solution.singularities.iter().filter(|_| !self.measure.is_length()).find(is_here)
    }

    /// What the error of the value at a position depends on.
    pub fn locus(&self, element: u32, position: Point) -> Locus {
        let is_fitted =
            self.is_halved && !matches!(self.measure, Measure::Displacement | Measure::DisplacementAlong(_));
        let error = || {
            let errors = local_errors(self.solution, self.measure, element / 4);
            // At a corner of a quadrilateral, the errors along both its sides add up.
            let at_corners =
                (0..4).filter(|_| errors.len() == 4).map(|side| errors[side] + errors[(side + 1) % 4]);
            at_corners.chain(errors.iter().copied()).map(f64::abs).fold(0.0, f64::max)
        };
        let singularity = self.singularity(element, position);
        Locus {
            element: Some(element),
            position,
            interpolation_error: if is_fitted { self.scale() * error() } else { 0.0 },
            corner: singularity.map(|own| own.position),
            singularity: singularity.map(|own| own.kind),
            ..Locus::default()
        }
    }

    /// The highest value at some places, or with a negative `sign` the lowest.
    pub fn extreme(&self, sign: f64, places: impl Iterator<Item = (u32, Point)>) -> Option<(f64, Locus)> {
        let mut best: Option<(f64, u32, Point)> = None;
        let mut worst_singularity: Option<(f64, &Singularity)> = None;
        let mut largest = 0.0f64;
        for (element, position) in places {
            let height = sign * self.value(element, position);
            if height.is_nan() {
                continue;
            }
            if best.is_none_or(|best| height > best.0) {
                best = Some((height, element, position));
            }
            match self.singularity(element, position) {
                Some(own) if height > worst_singularity.map_or(0.0, |worst| worst.0) => {
                    worst_singularity = Some((height, own));
                }
                Some(_) => {}
                None => largest = largest.max(height.abs()),
            }
        }
        let (peak, element, position) = best?;
        let singularity = worst_singularity.filter(|worst| GROWTH * worst.0 > peak).map(|worst| worst.1);
        let locus = Locus {
            largest_in_scope: largest,
            corner: singularity.map(|own| own.position),
            singularity: singularity.map(|own| own.kind),
            ..self.locus(element, position)
        };
        Some((sign * peak, locus))
    }
}
