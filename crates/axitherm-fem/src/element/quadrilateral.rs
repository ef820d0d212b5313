//! Quadrilaterals.
//!
//! ```text
//! 3 - 6 - 2
//! |       |
//! 7       5
//! |       |
//! 0 - 4 - 1
//! ```

use std::array::from_fn;

use axitherm_mesh::Point;

use super::Shape;

pub(super) const NODES: [Point; 8] =
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]];

pub(super) fn bilinear([x, y]: Point) -> [Shape; 4] {
    from_fn(|node| {
        let [a, b] = NODES[node];
        [0.25 * (1.0 + a * x) * (1.0 + b * y), 0.25 * a * (1.0 + b * y), 0.25 * b * (1.0 + a * x)]
    })
}

pub(super) fn serendipity([x, y]: Point) -> [Shape; 8] {
    from_fn(|node| {
        let [a, b] = NODES[node];
        let (across, along) = (1.0 + a * x, 1.0 + b * y);
        match node {
            0..4 => [
                0.25 * across * along * (a * x + b * y - 1.0),
                0.25 * a * along * (2.0 * a * x + b * y),
                0.25 * b * across * (a * x + 2.0 * b * y),
            ],
            4 | 6 => [0.5 * (1.0 - x * x) * along, -x * along, 0.5 * b * (1.0 - x * x)],
            _ => [0.5 * across * (1.0 - y * y), 0.5 * a * (1.0 - y * y), -y * across],
        }
    })
}

/// The product of a rule on the line with itself.
pub(super) fn points<const Q: usize>(line: &[(f64, f64)]) -> [(Point, f64); Q] {
    from_fn(|q| {
        let ((x, across), (y, along)) = (line[q % line.len()], line[q / line.len()]);
        ([x, y], across * along)
    })
}
