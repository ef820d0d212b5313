use std::f64::consts::PI;
use std::sync::Arc;

use axitherm_mesh::{ElementKind, Face, Geometry, Mesh, Outline, Region, Subdivision};

use crate::checks::*;
use crate::shapes::*;

fn root(regions: Vec<Region>, size: f64) -> Arc<Mesh> {
    Arc::new(meshed(&Geometry::new(regions, size)).mesh)
}

fn plate(width: f64) -> Arc<Mesh> {
    root(vec![Region::new(Outline::rectangle([0.0, width], [0.0, 2.0]))], 1.0)
}

/// A fixed stream of choices, about one in `odds` of them true.
fn choice(face: Face, round: u64, odds: u64) -> bool {
    let mixed = (u64::from(face.element) * 4 + u64::from(face.side) + (round << 32))
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> 40).is_multiple_of(odds)
}

#[test]
fn any_choice_of_sides_leaves_a_conforming_mesh_of_the_same_shape() {
    for (root, right_area) in [(plate(3.0), 6.0), (root(vec![disc([0.0, 0.0], 1.0)], 0.5), PI)] {
        let perimeter = length(&root, boundary(&root));
        let mut cells = Subdivision::new(root);
        for round in 0..4 {
            assert!(cells.halve(|side| choice(side.face, round, 7)));
            let mesh = cells.mesh();
            assert_valid(&mesh);
            assert_close(area(&mesh, 0), right_area, 1e-5);
            // A node that hung on a neighbour's side would add to the boundary.
            assert_close(length(&mesh, boundary(&mesh)), perimeter, 3e-3);
            assert_eq!(cells.halved().mesh().nodes.len(), cells.nodes_when_halved());
        }
    }
}

#[test]
fn a_layer_far_thinner_than_the_error_of_a_quadratic_side_follows_its_arc() {
    let mut cells = Subdivision::new(root(vec![disc([0.0, 0.0], 1.0)], 0.5));
    let before = cells.cell_count();
    let depth = |point: [f64; 2]| 1.0 - point[0].hypot(point[1]);
    for _ in 0..20 {
        cells.halve(|side| (depth(side.ends[0]) < 1e-12) != (depth(side.ends[1]) < 1e-12));
    }
    let mesh = cells.halved().mesh();
    assert_valid(&mesh);
    assert!(
        boundary(&mesh)
            .into_iter()
            .flat_map(|face| mesh.face_points(face))
            .all(|point| depth(point).abs() < 1e-14)
    );
    let thinnest =
        mesh.nodes.iter().map(|&point| depth(point)).filter(|&depth| depth > 1e-12).fold(1.0, f64::min);
    assert!(
        thinnest < 1e-7 && cells.cell_count() < 12 * before,
        "{thinnest} with {} cells",
        cells.cell_count()
    );
}

#[test]
fn grading_towards_one_end_keeps_a_grid_of_quadrilaterals() {
    let mut cells = Subdivision::new(plate(3.0));
    assert!(cells.refine([(Face { element: 0, side: 0 }, [5, 1])]));
    let mesh = cells.mesh();
    assert!(mesh.elements.iter().all(|element| element.kind == ElementKind::Quad8));
    assert_eq!(mesh.elements.len(), 2 * (3 + 5));
    assert_eq!(sides_from(&mesh, [0.0, 0.0]), [1.0 / 32.0]);
}

#[test]
fn the_same_cells_follow_a_root_that_has_moved() {
    let mut cells = Subdivision::new(plate(3.0));
    cells.halve(|side| choice(side.face, 0, 5));
    let mut expected = cells.mesh();
    expected.nodes.iter_mut().for_each(|point| point[0] *= 2.9 / 3.0);
    let moved = cells.on(plate(2.9)).unwrap().mesh();
    assert_eq!(moved.elements, expected.elements);
    assert!(moved.nodes.iter().zip(&expected.nodes).all(|(&a, &b)| distance(a, b) < 1e-14));
    assert!(cells.on(plate(4.0)).is_none());
}

#[test]
fn the_pieces_of_a_root_face_make_it_up() {
    let root = root(vec![disc([0.0, 0.0], 1.0)], 0.5);
    let mut cells = Subdivision::new(root.clone());
    for round in 0..3 {
        cells.halve(|side| choice(side.face, round, 4));
    }
    let mesh = cells.mesh();
    let pieces = cells.on_root_faces();
    for face in faces(&root) {
        let own = pieces.iter().filter(|piece| piece.0 == face).map(|piece| piece.1.face);
        assert_close(length(&mesh, own), length(&root, [face]), 1e-4);
    }
}
