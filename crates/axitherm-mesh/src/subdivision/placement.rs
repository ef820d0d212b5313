//! Where a local point of a root element lies, with its curved sides taken as arcs of circles.
//!
//! The quadratic side of an element only touches its arc at three points. The difference is blended into the whole
//! element, so that a layer which is thinner than that difference still follows the arc.

use crate::curve::{cross, dot, step, sub};
use crate::{ElementKind, Face, Mesh, Point};

/// Local coordinates run from 0 to 1.
pub(super) fn position(root: &Mesh, element: u32, local: Point) -> Point {
    let cell = &root.elements[element as usize];
    let side_points = |side: u8| root.face_points(Face { element, side });
    if let Some((side, along)) = side_at(cell.kind, local) {
        // The side's own nodes decide, so that a side on the axis stays there exactly.
        let points = side_points(side);
        return step(on_parabola(points, along), 1.0, off_parabola(points, along));
    }
    if !cell.kind.is_quadratic() {
        return root.position(cell, local);
    }
    (0..cell.kind.corner_count() as u8).fold(root.position(cell, local), |point, side| {
        let (weight, along) = seen_from(cell.kind, side, local);
        step(point, weight, off_parabola(side_points(side), along))
    })
}

/// The side that a local point lies on, and how far along it.
pub(super) fn side_at(kind: ElementKind, local: Point) -> Option<(u8, f64)> {
    (0..kind.corner_count() as u8).find_map(|side| {
        let (weight, along) = seen_from(kind, side, local);
        (weight == 1.0).then_some((side, along))
    })
}

/// A weight that is 1 on a side and fades away from it, and how far along that side the point is.
fn seen_from(kind: ElementKind, side: u8, [u, v]: Point) -> (f64, f64) {
    if kind.corner_count() == 4 {
        return [(1.0 - v, u), (u, v), (v, 1.0 - u), (1.0 - u, 1.0 - v)][side as usize];
    }
    let shares = [1.0 - u - v, u, v];
    let start = shares[side as usize];
    let end = shares[(side as usize + 1) % 3];
    ((start + end).powi(2), end / (start + end))
}

fn on_parabola([start, middle, end]: [Point; 3], along: f64) -> Point {
    // Offsets from the nearer end keep the digits of a small cell there.
    let (near, far, t) = if along <= 0.5 { (start, end, along) } else { (end, start, 1.0 - along) };
    step(step(near, 4.0 * t * (1.0 - t), sub(middle, near)), t * (2.0 * t - 1.0), sub(far, near))
}

/// From the parabola through three points to the circle through them; zero if they are in line.
fn off_parabola(points @ [start, middle, end]: [Point; 3], along: f64) -> Point {
    let [a, b] = [start, end].map(|point| sub(point, middle));
    let [aa, bb] = [a, b].map(|offset| dot(offset, offset));
    let turn = cross(a, b);
    if turn.abs() <= 1e-5 * aa || along == 0.0 || along == 1.0 {
        return [0.0; 2];
    }
    let centre = [(b[1] * aa - a[1] * bb) / (2.0 * turn), (a[0] * bb - b[0] * aa) / (2.0 * turn)];
    let outward = sub(sub(on_parabola(points, along), middle), centre);
    let stretch = (dot(centre, centre) / dot(outward, outward)).sqrt() - 1.0;
    outward.map(|part| stretch * part)
}
