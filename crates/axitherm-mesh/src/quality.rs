//! How well shaped the elements are.

use crate::curve::{cross, distance, step, sub, turn};
use crate::derive::{QUAD_NODES, TRIANGLE_NODES, shape_functions};
use crate::{Element, Mesh};

/// The worst values over all elements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// The smallest angle between the chords of two sides, in degrees.
    pub smallest_angle: f64,
    /// The largest ratio of an element's longest side to its shortest.
    pub largest_aspect: f64,
    /// The smallest ratio of an element's least Jacobian to its greatest, taken at its corners, side
    /// middles and (for a quadrilateral) centre: 1 if undistorted, 0 or less if inside out.
    pub smallest_jacobian_ratio: f64,
}

impl Mesh {
    /// The worst angle, aspect and distortion.
    pub fn quality(&self) -> Quality {
        let mut worst = Quality { smallest_angle: 180.0, largest_aspect: 1.0, smallest_jacobian_ratio: 1.0 };
        for element in &self.elements {
            let corners = element.corners();
            let corner = |index: usize| self.nodes[corners[index % corners.len()] as usize];
            let (mut shortest, mut longest) = (f64::INFINITY, 0.0_f64);
            for index in 0..corners.len() {
                let [before, at, after] = [index, index + 1, index + 2].map(corner);
                let angle = turn(sub(after, at), sub(before, at)).abs().to_degrees();
                worst.smallest_angle = worst.smallest_angle.min(angle);
                (shortest, longest) = (shortest.min(distance(at, after)), longest.max(distance(at, after)));
            }
            worst.largest_aspect = worst.largest_aspect.max(longest / shortest);
            worst.smallest_jacobian_ratio = worst.smallest_jacobian_ratio.min(self.jacobian_ratio(element));
        }
        worst
    }

    /// The least sampled Jacobian over the greatest in magnitude.
    pub(crate) fn jacobian_ratio(&self, element: &Element) -> f64 {
        let (least, most) =
            self.jacobians(element).fold((f64::INFINITY, 0.0_f64), |(least, most), jacobian| {
                (least.min(jacobian), most.max(jacobian.abs()))
            });
        if most > 0.0 && most.is_finite() { least / most } else { 0.0 }
    }

    /// The Jacobian at the corners, the side middles and the centre of a quadrilateral.
    pub(crate) fn jacobians(&self, element: &Element) -> impl Iterator<Item = f64> {
        let origin = self.nodes[element.nodes()[0] as usize];
        let mut offsets = [[0.0; 2]; 8];
        for (offset, &node) in offsets.iter_mut().zip(element.nodes()) {
            *offset = sub(self.nodes[node as usize], origin);
        }
        let kind = element.kind;
        let samples: &[_] = if kind.corner_count() == 3 { &TRIANGLE_NODES } else { &QUAD_NODES };
        samples.iter().map(move |&[u, v]| {
            // Central differences are exact, since the map is quadratic in each coordinate.
            let [along_u, along_v] = [[0.5, 0.0], [0.0, 0.5]].map(|[du, dv]| {
                let (ahead, behind) =
                    (shape_functions(kind, u + du, v + dv), shape_functions(kind, u - du, v - dv));
                (0..8).fold([0.0; 2], |sum, node| step(sum, ahead[node] - behind[node], offsets[node]))
            });
            cross(along_u, along_v)
        })
    }
}
