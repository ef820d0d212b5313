//! Fills the regions by Delaunay refinement, leaving the nodes on the borders as they are.

use std::collections::VecDeque;

use spade::handles::{FixedFaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::size_field::SizeField;
use crate::curve::{cross, distance, dot, midpoint, step, sub};
use crate::{Geometry, MeshError, Point};

pub(super) type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;
type FaceId = FixedFaceHandle<InnerTag>;

/// The sine of the smallest angle aimed at, 25°.
const SMALLEST_SINE: f64 = 0.4226;

/// A new node must see each segment of a border under less than the angle with this cosine, 110°.
const WIDEST_COSINE: f64 = -0.342;

pub(super) fn point(position: Point2<f64>) -> Point {
    [position.x, position.y]
}

/// Spade refuses numbers that are nearly, but not quite, zero.
pub(super) fn position([r, z]: Point) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(r, z))
}

/// Inserts nodes until the triangles are small and well shaped, as far as the borders allow.
///
/// `regions` holds the region of each face. An insertion rewrites faces only within its own region and
/// appends the new ones, so the list stays true.
pub(super) fn refine(
    cdt: &mut Cdt,
    regions: &mut Vec<Option<u32>>,
    geometry: &Geometry,
    field: &SizeField,
) -> Result<(), MeshError> {
    let mut queue: VecDeque<FaceId> = cdt.fixed_inner_faces().collect();
    let mut is_queued = vec![true; regions.len()];
    let mut cavity = Vec::new();
    let on_borders = cdt.num_vertices();
    while let Some(id) = queue.pop_front() {
        is_queued[id.index()] = false;
        let Some(region) = regions[id.index()] else { continue };
        let face = cdt.face(id);
        let corners = face.positions().map(point);
        let mut sides = face.adjacent_edges().map(|edge| (edge.length_2().sqrt(), edge));
        sides.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(shortest, _), _, (longest, longest_side)] = sides;
        let centre = point(face.circumcenter());
        let cap = geometry.size_in(region);
        let is_skinny = shortest < 2.0 * SMALLEST_SINE * distance(centre, corners[0]);
        if !is_skinny && longest <= field.at(point(face.center()), cap) {
            continue;
        }
        let new = if is_clear_of_borders(cdt, id, centre, &mut cavity) {
            centre
        } else if longest > cap && !longest_side.is_constraint_edge() {
            let [from, to] = longest_side.positions().map(point);
            midpoint(from, to)
        } else {
            continue;
        };

        let (count, hint) = (cdt.num_vertices(), face.vertices()[0].fix());
        let inserted =
            cdt.insert_with_hint(position(new), hint).map_err(|_| MeshError::Degenerate { at: new })?;
        if cdt.num_vertices() == count {
            continue;
        }
        geometry.check_node_count((4 * (count - on_borders) + 2 * on_borders) as f64)?;
        regions.resize(cdt.num_all_faces(), Some(region));
        is_queued.resize(regions.len(), false);
        for face in cdt.vertex(inserted).out_edges().filter_map(|edge| edge.face().as_inner()) {
            if !std::mem::replace(&mut is_queued[face.index()], true) {
                queue.push_back(face.fix());
            }
        }
    }
    Ok(())
}

/// Whether `p`, the circumcentre of a face, is in that face's region and not too near a border.
fn is_clear_of_borders(cdt: &Cdt, start: FaceId, p: Point, cavity: &mut Vec<FaceId>) -> bool {
    cavity.clear();
    cavity.push(start);
    let (mut next, mut is_found) = (0, false);
    // Walks over the faces that inserting `p` would replace.
    while let Some(&id) = cavity.get(next) {
        next += 1;
        let mut holds_p = true;
        for edge in cdt.face(id).adjacent_edges() {
            let [a, b] = edge.positions().map(|end| sub(point(end), p));
            let scale = (dot(a, a) * dot(b, b)).sqrt();
            holds_p &= cross(a, b) >= -1e-9 * scale;
            if edge.is_constraint_edge() {
                if cross(a, b) <= 0.0 || dot(a, b) < WIDEST_COSINE * scale {
                    return false;
                }
            } else if let Some(beyond) = edge.rev().face().as_inner()
                && !cavity.contains(&beyond.fix())
                && is_in_circumcircle(beyond.positions().map(point), p)
            {
                cavity.push(beyond.fix());
            }
        }
        is_found |= holds_p;
    }
    is_found
}

fn is_in_circumcircle(corners: [Point; 3], p: Point) -> bool {
    let [a, b, c] = corners.map(|corner| step(corner, -1.0, p));
    dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a) + dot(c, c) * cross(a, b) > 0.0
}
