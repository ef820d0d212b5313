//! Triangles.
//!
//! ```text
//! 2
//! | \
//! 5   4
//! |     \
//! 0 - 3 - 1
//! ```

use axitherm_mesh::Point;

use super::Shape;

pub(super) const NODES: [Point; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];

pub(super) fn linear([a, b]: Point) -> [Shape; 3] {
    [[1.0 - a - b, -1.0, -1.0], [a, 1.0, 0.0], [b, 0.0, 1.0]]
}

pub(super) fn quadratic(local: Point) -> [Shape; 6] {
    let corner = |[l, da, db]: Shape| [l * (2.0 * l - 1.0), (4.0 * l - 1.0) * da, (4.0 * l - 1.0) * db];
    let side = |l: Shape, m: Shape| {
        [4.0 * l[0] * m[0], 4.0 * (l[1] * m[0] + l[0] * m[1]), 4.0 * (l[2] * m[0] + l[0] * m[2])]
    };
    let [l0, l1, l2] = linear(local);
    [corner(l0), corner(l1), corner(l2), side(l0, l1), side(l1, l2), side(l2, l0)]
}

/// Radon's rule of degree five, which an axisymmetric mass matrix needs.
pub(super) fn points() -> [(Point, f64); 7] {
    let root = 15f64.sqrt();
    let orbit = |sign: f64| {
        let (a, weight) = ((6.0 + sign * root) / 21.0, (155.0 + sign * root) / 2400.0);
        [([a, a], weight), ([1.0 - 2.0 * a, a], weight), ([a, 1.0 - 2.0 * a], weight)]
    };
    let ([p1, p2, p3], [p4, p5, p6]) = (orbit(-1.0), orbit(1.0));
    [([1.0 / 3.0; 2], 9.0 / 80.0), p1, p2, p3, p4, p5, p6]
}
