//! 6-node triangles for any arrangement of lines and arcs.

mod boundary;
mod interior;
mod size_field;

use std::collections::HashMap;

use spade::Triangulation;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};

use crate::arrangement::Arrangement;
use crate::curve::midpoint;
use crate::{Element, ElementKind, Geometry, Mesh, MeshError, Point};
use boundary::{Boundary, Segment};
use interior::{Cdt, point, position};
use size_field::SizeField;

/// A curved triangle's Jacobian may fall to this share of its largest value.
const LEAST_JACOBIAN_RATIO: f64 = 0.2;

/// Each round halves the arcs of triangles that are too curved for their thickness.
const MOST_ROUNDS: usize = 40;

pub(crate) fn mesh(geometry: &Geometry, arrangement: &Arrangement) -> Result<Mesh, MeshError> {
    let field = SizeField::new(geometry, arrangement);
    geometry.check_node_count(field.estimate_nodes(geometry, arrangement))?;
    let mut boundary = Boundary::new(geometry, arrangement, &field)?;
    let mut trouble = arrangement.junctions[0].point;
    for _ in 0..MOST_ROUNDS {
        let too_long = match Triangles::new(arrangement, &boundary)? {
            Err(crossing) => crossing,
            Ok(mut triangles) => {
                let mut regions = triangles.regions(geometry, arrangement)?;
                interior::refine(&mut triangles.cdt, &mut regions, geometry, &field)?;
                let (mesh, too_curved) = triangles.elements(&regions, arrangement, &boundary);
                geometry.check_node_count(mesh.nodes.len() as f64)?;
                if too_curved.is_empty() {
                    return Ok(mesh);
                }
                too_curved
            }
        };
        trouble = boundary.middle(too_long[0]);
        boundary.halve(&too_long)?;
    }
    Err(MeshError::Degenerate { at: trouble })
}

/// A triangulation that holds the chord of every segment.
struct Triangles {
    cdt: Cdt,
    chords: Vec<(FixedDirectedEdgeHandle, Segment)>,
}

impl Triangles {
    /// The inner error lists segments whose chords cross, or run through a node.
    fn new(arrangement: &Arrangement, boundary: &Boundary) -> Result<Result<Self, Vec<Segment>>, MeshError> {
        let mut points: Vec<Point> = arrangement.junctions.iter().map(|junction| junction.point).collect();
        let (mut segments, mut pairs) = (Vec::new(), Vec::new());
        for (index, border) in arrangement.borders.iter().enumerate() {
            let mut from = border.ends[0];
            for segment in boundary.segments(index) {
                let mut to = border.ends[1];
                if segment.parameters[1] < 1.0 {
                    to = points.len();
                    points.push(border.curve.at(segment.parameters[1]));
                }
                segments.push(segment);
                pairs.push([from, to]);
                from = to;
            }
        }
        // Far corners keep the borders off the hull, where nearly straight rows of nodes make slivers.
        let [low, high] = crate::boxes::around(points.iter().copied());
        let ([left, bottom], [right, top]) =
            (low.map(|x| x - arrangement.extent), high.map(|x| x + arrangement.extent));
        points.extend([[left, bottom], [right, bottom], [right, top], [left, top]]);

        let (mut cdt, vertices) = triangulate(&points)?;
        let pairs: Vec<_> = pairs.into_iter().map(|pair| pair.map(|point| vertices[point])).collect();
        let mut crossed = Vec::new();
        for &[from, to] in &pairs {
            if cdt.try_add_constraint(from, to).is_empty() {
                crossed.extend(
                    cdt.get_conflicting_edges_between_vertices(from, to).map(|e| e.as_undirected().fix()),
                );
            }
        }
        crossed.sort_unstable();
        let (mut chords, mut failed) = (Vec::new(), Vec::new());
        for ([from, to], segment) in pairs.into_iter().zip(segments) {
            match cdt.get_edge_from_neighbors(from, to) {
                Some(edge)
                    if edge.is_constraint_edge()
                        && crossed.binary_search(&edge.as_undirected().fix()).is_err() =>
                {
                    chords.push((edge.fix(), segment));
                }
                _ => failed.push(segment),
            }
        }
        Ok(if failed.is_empty() { Ok(Self { cdt, chords }) } else { Err(failed) })
    }

    /// The meshed region of each face, flooded from the borders.
    fn regions(&self, geometry: &Geometry, arrangement: &Arrangement) -> Result<Vec<Option<u32>>, MeshError> {
        let mut regions = vec![None; self.cdt.num_all_faces()];
        for &(chord, segment) in &self.chords {
            for (edge, side) in
                [chord, chord.rev()].into_iter().zip(arrangement.borders[segment.border].sides)
            {
                let region = geometry.meshed(side);
                let mut stack = vec![self.cdt.directed_edge(edge)];
                while let Some(edge) = stack.pop() {
                    let face = edge.face();
                    match regions[face.index()].replace(region) {
                        Some(known) if known == region => {}
                        None if !face.is_outer() => {
                            let sides = [edge, edge.next(), edge.prev()].into_iter();
                            stack.extend(
                                sides.filter(|side| !side.is_constraint_edge()).map(|side| side.rev()),
                            );
                        }
                        None if region.is_none() => {}
                        _ => return Err(MeshError::Degenerate { at: point(edge.from().position()) }),
                    }
                }
            }
        }
        Ok(regions.into_iter().map(Option::flatten).collect())
    }

    /// The mesh, and the segments that bend an element too far.
    fn elements(
        &self,
        regions: &[Option<u32>],
        arrangement: &Arrangement,
        boundary: &Boundary,
    ) -> (Mesh, Vec<Segment>) {
        let cdt = &self.cdt;
        let mut segment_of = vec![None; cdt.num_undirected_edges()];
        for (chord, segment) in &self.chords {
            segment_of[chord.as_undirected().index()] = Some(segment);
        }
        // Faces go along a space-filling curve, so that neighbours lie close together in memory.
        let origin =
            crate::boxes::around(arrangement.borders.iter().flat_map(|border| border.curve.bounds()))[0];
        let mut faces: Vec<_> = cdt
            .inner_faces()
            .filter_map(|face| {
                let region = regions[face.index()]?;
                Some((z_order(point(face.center()), origin, arrangement.extent), face.fix(), region))
            })
            .collect();
        faces.sort_unstable();

        let (mut mesh, mut too_curved) = (Mesh::default(), Vec::new());
        let mut numbers = vec![u32::MAX; cdt.num_vertices() + cdt.num_undirected_edges()];
        for (_, face, region) in faces {
            let sides = cdt.face(face).adjacent_edges();
            let segments = sides.map(|side| segment_of[side.as_undirected().index()].copied());
            let arcs = segments.map(|s| s.filter(|s| arrangement.borders[s.border].curve.is_arc()));
            let mut nodes = [0; 6];
            for (index, side) in sides.into_iter().enumerate() {
                let [from, to] = side.positions().map(point);
                let middle = arcs[index].map_or(midpoint(from, to), |arc| boundary.middle(arc));
                let middle_key = cdt.num_vertices() + side.as_undirected().index();
                for (slot, key, p) in [(index, side.from().index(), from), (index + 3, middle_key, middle)] {
                    if numbers[key] == u32::MAX {
                        numbers[key] = mesh.nodes.len() as u32;
                        mesh.nodes.push(p);
                    }
                    nodes[slot] = numbers[key];
                }
            }
            let element = Element::new(ElementKind::Tri6, region, &nodes);
            if arcs.iter().any(Option::is_some) && !is_sound(&mesh, &element, segments.map(|s| s.is_some())) {
                too_curved.extend(arcs.into_iter().flatten());
            }
            mesh.elements.push(element);
        }
        (mesh, too_curved)
    }
}

/// The Delaunay triangulation of distinct points, and the vertex of each.
fn triangulate(points: &[Point]) -> Result<(Cdt, Vec<FixedVertexHandle>), MeshError> {
    let positions: Vec<_> = points.iter().map(|&p| position(p)).collect();
    // The loader that keeps the order of the vertices inserts some in the order of a hash, which differs on every run.
    let cdt = Cdt::bulk_load(positions.clone()).map_err(|_| MeshError::Degenerate { at: points[0] })?;
    // Adding zero makes the two zeros one.
    let key = |position| point(position).map(|x| (x + 0.0).to_bits());
    let mut unclaimed: HashMap<_, _> =
        cdt.vertices().map(|vertex| (key(vertex.position()), vertex.fix())).collect();
    let claim = |own| unclaimed.remove(&key(own)).ok_or(MeshError::Degenerate { at: point(own) });
    let vertices = positions.into_iter().map(claim).collect::<Result<_, _>>()?;
    Ok((cdt, vertices))
}

/// Whether the Jacobian is safely positive everywhere, judged by its Bézier coefficients.
fn is_sound(mesh: &Mesh, element: &Element, on_border: [bool; 3]) -> bool {
    let jacobians: Vec<f64> = mesh.jacobians(element).collect();
    let least = LEAST_JACOBIAN_RATIO * jacobians.iter().fold(0.0, |most: f64, &j| most.max(j));
    (0..3).all(|i| {
        // Between two borders the angle is the geometry's own, and may be a cusp.
        let at_corner = if on_border[i] && on_border[(i + 2) % 3] { 0.0 } else { least };
        jacobians[i] > at_corner && 2.0 * jacobians[i + 3] > 0.5 * (jacobians[i] + jacobians[(i + 1) % 3])
    })
}

/// The bits of both coordinates, interleaved.
fn z_order(p: Point, origin: Point, extent: f64) -> u32 {
    let [r, z] = [0, 1].map(|axis| u32::from(((p[axis] - origin[axis]) / extent * 65535.0) as u16));
    (0..16).fold(0, |key, bit| key | ((r >> bit) & 1) << (2 * bit) | ((z >> bit) & 1) << (2 * bit + 1))
}
