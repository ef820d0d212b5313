//! What halving a mesh has added to a field: its hierarchical surplus.
//!
//! All of this is for a mesh in which elements `4c..4c + 4` are the quarters of a cell `c`.

use axitherm_mesh::Face;

use super::{Field, Sample};
use crate::element::line::{dot, minus, norm};

/// How far a field is from its quadratic interpolant on a cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surplus {
    /// A quarter and three quarters of the way along each side.
    pub sides: [[f64; 2]; 4],
    /// In the middle of the cell.
    pub interior: f64,
}

impl Field<'_> {
    /// The surplus on a cell; zero for linear elements.
    pub fn surplus(&self, cell: u32) -> Surplus {
        let kind = self.element(4 * cell).kind;
        let count = kind.corner_count();
        let mut surplus = Surplus::default();
        if !kind.is_quadratic() {
            return surplus;
        }
        // Differences from one node keep the digits of a small surplus.
        let origin = self.solution.values[self.element(4 * cell).nodes()[0] as usize];
        let value = |child: usize, place: usize| {
            self.solution.values[self.element(4 * cell + child as u32).nodes()[place] as usize] - origin
        };
        let mut corners = 0.0;
        let mut middles = 0.0;
        for side in 0..count {
            let next = (side + 1) % count;
            let [start, middle, end] = [value(side, side), value(side, next), value(next, next)];
            surplus.sides[side] = [
                value(side, count + side) - (3.0 * start + 6.0 * middle - end) / 8.0,
                value(next, count + side) - (3.0 * end + 6.0 * middle - start) / 8.0,
            ];
            corners += start;
            middles += middle;
        }
        surplus.interior = match count {
            4 => value(0, 2) - (2.0 * middles - corners) / 4.0,
            _ => (value(3, 3) + value(3, 4) + value(3, 5)) / 3.0 - (5.0 * middles - corners) / 12.0,
        };
        surplus
    }

    /// The error that interpolation leaves in a sample's value, and in its gradient as a share of that.
    pub fn interpolation_error(&self, sample: &Sample) -> [f64; 2] {
        let mesh = &*self.problem.mesh;
        let cell = sample.element / 4;
        let element = self.element(sample.element);
        let surplus = self.surplus(cell);
        let steepness = norm(sample.gradient).max(f64::MIN_POSITIVE);
        // The cubic part of the error shrinks eightfold on halving. It vanishes at the corners of a grid, but only in
        // part at those of triangles, and not on the axis, where the weight of the equations does.
        let is_on_axis = self.problem.symmetry.sweep(sample.position[0]) <= 0.0;
        let at_corners = match (element.kind.corner_count(), is_on_axis) {
            (3, true) => 1.0,
            (3, false) => 0.5,
            _ => 0.0,
        };
        let mut errors = [0.0f64; 2];
        for (side, [first, second]) in (0..element.kind.corner_count() as u8).zip(surplus.sides) {
            let [start, _, middle] = mesh.face_points(Face { element: 4 * cell + u32::from(side), side });
            let half = minus(middle, start);
            let is_level = |&node: &u32| {
                dot(minus(mesh.nodes[node as usize], sample.position), half).abs() < 1e-3 * dot(half, half)
            };
            let is_at_corner = element.corners().iter().any(is_level);
            let share = if is_at_corner { at_corners } else { 1.0 };
            // Where a side strays from its arc, a point lies at another depth in the mesh than in the body.
            let shift =
                if is_at_corner { 0.0 } else { mesh.arc_error(Face { element: sample.element, side }) };
            let cubic = share * 0.5 * (first - second).abs() / 8.0;
            errors[0] = errors[0].max(cubic + 0.5 * (first + second).abs() / 16.0 + shift * steepness);
            // Only an error along the gradient changes its size.
            let alignment = dot(half, sample.gradient).abs() / (norm(half) * steepness);
            errors[1] = errors[1]
                .max(alignment * first.abs().max(second.abs()) * (4.0 / 3.0) / (norm(half) * steepness));
        }
        errors
    }
}
