//! Measures and invariants, worked out without the mesher's own geometry code.

use axitherm_mesh::{Face, Geometry, Mesh, Meshed, Point};

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

pub fn faces(mesh: &Mesh) -> impl Iterator<Item = Face> {
    let sides = |(element, e): (u32, &axitherm_mesh::Element)| {
        (0..e.kind.corner_count() as u8).map(move |side| Face { element, side })
    };
    (0..).zip(&mesh.elements).flat_map(sides)
}

/// The area of a region, exact for parabolic sides.
pub fn area(mesh: &Mesh, region: u32) -> f64 {
    let triangle =
        |[a, b, c]: [Point; 3]| 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
    let sides = faces(mesh).filter(|&face| mesh.face_region(face) == region).map(|face| {
        let [start, middle, end] = mesh.face_points(face);
        let origin = mesh.face_points(Face { side: 0, ..face })[0];
        triangle([origin, start, end]) + 4.0 / 3.0 * triangle([start, middle, end])
    });
    sides.sum()
}

pub fn length(mesh: &Mesh, faces: impl IntoIterator<Item = Face>) -> f64 {
    faces
        .into_iter()
        .map(|face| mesh.face_points(face))
        .map(|[a, m, b]| distance(a, m) + distance(m, b))
        .sum()
}

pub fn boundary(mesh: &Mesh) -> Vec<Face> {
    mesh.edges().iter().filter(|edge| edge.neighbour.is_none()).map(|edge| edge.face).collect()
}

/// The length of the mesh edges whose three points all pass a test.
pub fn length_where(mesh: &Mesh, test: impl Fn(Point) -> bool) -> f64 {
    let faces = mesh.edges().into_iter().map(|edge| edge.face);
    length(mesh, faces.filter(|&face| mesh.face_points(face).into_iter().all(&test)))
}

/// The lengths of the sides that start at `p`.
pub fn sides_from(mesh: &Mesh, p: Point) -> Vec<f64> {
    let ends = faces(mesh).map(|face| mesh.face_points(face));
    ends.filter(|points| distance(points[0], p) < 1e-12).map(|[a, _, b]| distance(a, b)).collect()
}

/// Checks that elements are the right way round, fit each other, and use every node.
#[track_caller]
pub fn assert_valid(mesh: &Mesh) {
    assert!(mesh.quality().smallest_jacobian_ratio > 0.0, "{:?}", mesh.quality());
    let mut is_used = vec![false; mesh.nodes.len()];
    mesh.elements.iter().flat_map(|element| element.nodes()).for_each(|&node| is_used[node as usize] = true);
    assert!(is_used.iter().all(|&is_used| is_used));
    for edge in mesh.edges() {
        if let Some(neighbour) = edge.neighbour {
            let (ours, theirs) = (mesh.face_nodes(edge.face), mesh.face_nodes(neighbour));
            assert_eq!((ours.start, ours.middle, ours.end), (theirs.end, theirs.middle, theirs.start));
        }
    }
}

/// Meshes a geometry, and checks validity and the size limit.
#[track_caller]
pub fn meshed(geometry: &Geometry) -> Meshed {
    let meshed = geometry.mesh().unwrap();
    let mesh = &meshed.mesh;
    assert_valid(mesh);
    for face in faces(mesh) {
        let [start, _, end] = mesh.face_points(face);
        let size = geometry.regions[mesh.face_region(face) as usize].size.unwrap_or(geometry.size);
        assert!(distance(start, end) <= size * (1.0 + 1e-6), "{start:?} to {end:?} is longer than {size}");
    }
    meshed
}
