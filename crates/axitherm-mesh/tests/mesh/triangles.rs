use std::f64::consts::PI;

use axitherm_mesh::{Geometry, Outline, Refinement, Region, Shape};

use crate::checks::*;
use crate::shapes::*;

#[test]
fn shapes_know_their_true_extent() {
    let ring =
        Shape { outline: Outline::circle([1.0, 2.0], 3.0), holes: vec![Outline::circle([2.0, 2.0], 0.5)] };
    assert!(distance(ring.bounds()[0], [-2.0, -1.0]) + distance(ring.bounds()[1], [4.0, 5.0]) < 1e-14);
    assert!(ring.contains([1.0, 2.0]) && ring.contains([3.9, 2.0]) && ring.contains([-1.9, 2.0]));
    assert!(!ring.contains([2.0, 2.0]) && !ring.contains([3.9, 4.9]) && !ring.contains([1.0, 6.0]));
}

#[test]
fn a_sphere_has_its_nodes_on_the_surface_and_the_axis() {
    let mesh =
        meshed(&Geometry { half_plane: true, ..Geometry::new(vec![disc([0.0, 1.0], 2.0)], 10.0) }).mesh;
    assert_close(area(&mesh, 0), 2.0 * PI, 2e-5);
    for points in boundary(&mesh).into_iter().map(|face| mesh.face_points(face)) {
        let on_sphere = points.iter().all(|&p| (distance(p, [0.0, 1.0]) - 2.0).abs() < 1e-14);
        assert!(points.iter().all(|p| p[0] == 0.0) || (on_sphere && distance(points[0], points[2]) < 0.42));
    }
}

#[test]
fn a_small_hole_converges_with_the_size() {
    let error = |size| {
        let regions = vec![block([0.0, 10.0], [0.0, 10.0]), void(disc([5.0, 5.0], 0.2))];
        (area(&meshed(&Geometry::new(regions, size)).mesh, 0) - (100.0 - 0.04 * PI)).abs()
    };
    assert!(error(0.2) < 0.3 * error(0.4));
}

#[test]
fn ordinary_shapes_get_good_angles() {
    let fine = Region { size: Some(0.1), ..disc([3.0, 3.0], 1.0) };
    let regions = vec![block([0.0, 10.0], [0.0, 6.0]), fine, void(block([7.0, 11.0], [3.0, 7.0]))];
    for geometry in [Geometry::new(regions, 1.0), triangles(collimator(19.5, 2.0))] {
        let quality = meshed(&geometry).mesh.quality();
        assert!(quality.smallest_angle > 20.0, "{quality:?}");
    }
}

#[test]
fn a_thin_wall_is_cheap_and_has_no_flat_triangles() {
    let regions = vec![block([50.0, 50.05], [0.0, 500.0]), block([40.0, 50.0], [470.0, 493.3])];
    let mesh = meshed(&triangles(Geometry::new(regions, 2.0))).mesh;
    assert!(mesh.nodes.len() < 4000, "{}", mesh.nodes.len());
    for element in &mesh.elements {
        let mut sides = [0, 1, 2].map(|i| {
            distance(
                mesh.nodes[element.nodes()[i] as usize],
                mesh.nodes[element.nodes()[(i + 1) % 3] as usize],
            )
        });
        sides.sort_by(f64::total_cmp);
        let [a, b, c] = sides;
        assert!(((a * a + b * b - c * c) / (2.0 * a * b)).acos().to_degrees() < 135.0);
    }
}

#[test]
fn thin_curved_layers_keep_their_area() {
    for thickness in [0.5, 0.05, 0.001] {
        let regions =
            vec![disc([0.0, 0.0], 50.0 + thickness), disc([0.0, 0.0], 50.0), void(disc([0.0, 0.0], 45.0))];
        let mesh = meshed(&Geometry::new(regions, 10.0)).mesh;
        assert_close(area(&mesh, 0) / (PI * thickness * (100.0 + thickness)), 1.0, 1e-5);
        assert!(mesh.nodes.len() < 40_000, "{}", mesh.nodes.len());
    }
}

#[test]
fn tangent_and_nearly_tangent_curves_are_meshed() {
    for gap in [0.0, 1e-13, -1e-13, 1e-9, -1e-9, 1e-8, -1e-8, 1e-7, -1e-7, 1e-4, -1e-4] {
        for angle in [0.0_f64, 0.3, 0.5 * PI] {
            let at = |reach: f64| [reach * angle.cos(), reach * angle.sin()];
            let regions = vec![
                block([-6.0, 6.0], [-2.0 - gap, 6.0]),
                disc([0.0, 0.0], 2.0),
                disc(at(3.0 + gap), 1.0),
                disc(at(1.5 - gap), 0.5),
            ];
            let mesh = meshed(&Geometry::new(regions, 1.0)).mesh;
            for (region, expected) in [(1, 3.75 * PI), (2, PI), (3, 0.25 * PI)] {
                assert_close(area(&mesh, region), expected, 1e-4);
            }
            assert!(mesh.nodes.len() < 30_000, "{}", mesh.nodes.len());
        }
    }
}

#[test]
fn overlapping_arcs_are_shared() {
    let mut sector = Outline::polygon(&[[0.0, 0.0], [0.8, -0.6], [0.8, 0.6]]);
    let sweep = 2.0 * 0.6_f64.asin();
    sector.vertices[1].bulge = (sweep / 4.0).tan();
    let mesh = meshed(&Geometry::new(vec![disc([0.0, 0.0], 1.0), Region::new(sector)], 0.3)).mesh;
    assert_close(area(&mesh, 1), sweep / 2.0, 1e-5);
    assert_close(length(&mesh, boundary(&mesh)), 2.0 * PI, 3e-3);
}

#[test]
fn sharp_wedges_terminate() {
    for height in [1.0, 1e-2, 1e-5] {
        let wedge = Region::new(Outline::polygon(&[[0.0, 0.0], [10.0, 0.0], [9.0, height]]));
        let mesh = meshed(&Geometry::new(vec![block([-1.0, 11.0], [-1.0, 2.0]), wedge], 0.5)).mesh;
        assert_close(area(&mesh, 1) / height, 5.0, 1e-9);
        assert!(mesh.nodes.len() < 6000, "{}", mesh.nodes.len());
    }
}

#[test]
fn an_arc_can_be_refined() {
    let refinement = Refinement { from: [0.0, -1.0], to: [0.0, 1.0], bulge: 1.0, size: 0.02 };
    let mesh = meshed(&Geometry {
        refinements: vec![refinement],
        ..Geometry::new(vec![disc([0.0, 0.0], 1.0)], 0.5)
    })
    .mesh;
    for [start, middle, end] in boundary(&mesh).into_iter().map(|face| mesh.face_points(face)) {
        assert!(middle[0] < 0.0 || distance(start, end) <= 0.02);
        assert!(middle[0] > -0.9 || distance(start, end) > 0.1);
    }
}

#[test]
fn a_hidden_curve_leaves_the_grid_alone() {
    let plain = Geometry::new(vec![Region::default(), block([0.0, 4.0], [0.0, 4.0])], 1.0);
    let mut hidden = plain.clone();
    hidden.regions[0] = disc([2.0, 2.0], 2.0);
    assert_eq!(hidden.mesh(), plain.mesh());
}
