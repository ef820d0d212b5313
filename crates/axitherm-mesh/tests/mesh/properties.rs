//! Seeded random geometries. `PROPTEST_CASES` sets how many.

use std::f64::consts::TAU;

use axitherm_mesh::{ElementChoice, Geometry, MeshError, Outline, Point, Region};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::checks::*;
use crate::shapes::*;

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

/// A whole number, or nearly one: on both sides of the snapping tolerance, and right at it.
fn near_whole(range: std::ops::Range<i32>) -> impl Strategy<Value = f64> + Clone {
    let nudge =
        prop_oneof![Just(0.0), (-14.0..-3.0, -1.0..1.0).prop_map(|(power, sign)| sign * 10_f64.powf(power))];
    (range, nudge).prop_map(|(whole, nudge)| f64::from(whole) + nudge)
}

fn rectangle() -> impl Strategy<Value = Outline> {
    let span = (near_whole(0..4), near_whole(1..4)).prop_map(|(low, width)| [low, low + width]);
    (span.clone(), span).prop_map(|(r, z)| Outline::rectangle(r, z))
}

/// Whole centres and radii make many tangencies.
fn circle() -> impl Strategy<Value = Outline> {
    (near_whole(0..5), near_whole(0..5), near_whole(1..4))
        .prop_map(|(r, z, radius)| Outline::circle([r, z], radius))
}

/// A star-shaped polygon with some bent sides.
fn star() -> impl Strategy<Value = Outline> {
    let spoke = (0.0..0.6, 1.0..3.0, prop_oneof![Just(0.0), -0.05..0.05]);
    ([0.0..5.0, 0.0..5.0], vec(spoke, 4..10)).prop_map(|(centre, spokes): (Point, Vec<(f64, f64, f64)>)| {
        let vertex = |(index, &(shift, reach, bulge)): (usize, &(f64, f64, f64))| {
            let (sin, cos) = ((index as f64 + shift) * TAU / spokes.len() as f64).sin_cos();
            axitherm_mesh::Vertex { point: [centre[0] + reach * cos, centre[1] + reach * sin], bulge }
        };
        Outline { vertices: spokes.iter().enumerate().map(vertex).collect() }
    })
}

/// Stacks the outlines on a plate that holds them all, so that the total area and the rim are known.
fn check_on_a_plate(outlines: Vec<Outline>, size: f64, elements: ElementChoice) {
    let top_area = outlines[outlines.len() - 1].signed_area();
    let regions = [block([-4.0, 9.0], [-4.0, 9.0])].into_iter().chain(outlines.into_iter().map(Region::new));
    let geometry = Geometry { elements, ..Geometry::new(regions.collect(), size) };
    let mesh = meshed(&geometry).mesh;
    let count = geometry.regions.len() as u32;
    assert_close((0..count).map(|region| area(&mesh, region)).sum(), 169.0, 1e-9);
    assert_close(area(&mesh, count - 1), top_area, 1e-5 * top_area + 1e-4);
    // A hanging node or a crack would lengthen the boundary.
    assert_close(length(&mesh, boundary(&mesh)), 52.0, 1e-9);
    for element in mesh.elements.iter().step_by(7) {
        let (corners, middles) = element.nodes().split_at(element.kind.corner_count());
        let point = |node: &u32| mesh.nodes[*node as usize];
        let weight = 1.0 / middles.len() as f64;
        let centre = [0, 1].map(|axis| middles.iter().map(|node| weight * point(node)[axis]).sum());
        if corners.iter().zip(middles).all(|(a, b)| distance(point(a), point(b)) > 1e-3) {
            assert_eq!(geometry.region_at(centre), Some(element.region as usize), "at {centre:?}");
        }
    }
    assert_eq!(geometry.mesh().unwrap().mesh, mesh);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn nearly_coincident_rectangles_as_quads(outlines in vec(rectangle(), 1..7), size in 1.0..5.0) {
        check_on_a_plate(outlines, size, ElementChoice::Quads);
    }

    #[test]
    fn nearly_coincident_rectangles_as_triangles(outlines in vec(rectangle(), 1..5), size in 2.0..5.0) {
        check_on_a_plate(outlines, size, ElementChoice::Triangles);
    }

    #[test]
    fn random_polygons_and_circles(outlines in vec(prop_oneof![star(), circle(), rectangle()], 1..5), size in 2.0..5.0) {
        check_on_a_plate(outlines, size, ElementChoice::Auto);
    }

    #[test]
fn voids_imprints_and_the_axis(
    outlines in vec((prop_oneof![star(), circle(), rectangle()], any::<bool>()), 1..4),
    imprints in vec([[near_whole(-1..6), near_whole(-1..6)], [near_whole(-1..6), near_whole(-1..6)]], 0..3),
    marks in vec([near_whole(0..6), near_whole(0..6)], 0..3),
) {
    let regions = outlines.into_iter().map(|(outline, void)| Region { void, ..Region::new(outline) });
    let regions = [block([-1.0, 9.0], [-4.0, 9.0])].into_iter().chain(regions).collect();
    let geometry = Geometry { imprints, marks, half_plane: true, ..Geometry::new(regions, 3.0) };
    let base = meshed(&geometry);
    // Every boundary face is on the rim or has a void beyond it.
    for face in boundary(&base.mesh) {
        let [r, z] = base.mesh.face_points(face)[1];
        let is_on_rim = r == 0.0 || r == 9.0 || z == -4.0 || z == 9.0;
        prop_assert!(r >= 0.0 && (is_on_rim || base.beyond.iter().any(|beyond| beyond.0 == face)), "{r}, {z}");
    }
    prop_assert!(geometry.morph(&geometry, &base) == Ok(base));
}

#[test]
fn scribbles_are_meshed_or_refused(
        corners in vec(([-2..3, -2..3], prop_oneof![4 => Just(0.0), 1 => Just(1.0), 1 => -3.0..3.0]), 0..6),
        half_plane: bool,
    ) {
        let vertices = corners.iter().map(|&(point, bulge)| axitherm_mesh::Vertex { point: point.map(f64::from), bulge });
        let outline = Outline { vertices: vertices.collect() };
        let expected = outline.signed_area().abs();
        match (Geometry { half_plane, ..Geometry::new(vec![Region::new(outline)], 1.0) }).mesh() {
            Ok(meshed) => {
                assert_valid(&meshed.mesh);
                prop_assert!(half_plane || (area(&meshed.mesh, 0) - expected).abs() < 1e-3);
            }
            Err(MeshError::SelfCrossing { .. } | MeshError::EmptyShape { .. } | MeshError::NothingToMesh) => {}
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}
