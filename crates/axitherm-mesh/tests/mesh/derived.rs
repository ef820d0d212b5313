use axitherm_mesh::{Element, ElementKind, Geometry, Mesh};

use crate::checks::*;
use crate::shapes::*;

/// A unit square and a right-angled triangle beside it.
fn linear() -> Mesh {
    Mesh {
        nodes: vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [2.0, 0.0]],
        elements: vec![
            Element::new(ElementKind::Quad4, 0, &[0, 1, 2, 3]),
            Element::new(ElementKind::Tri3, 1, &[1, 4, 2]),
        ],
    }
}

#[test]
fn raising_shares_the_new_nodes() {
    let mesh = linear().raised_to_quadratic();
    assert_valid(&mesh);
    assert_eq!(mesh.nodes.len(), 5 + 6);
    assert_eq!(mesh.raised_to_quadratic(), mesh);
}

#[test]
fn refining_keeps_the_curved_geometry_and_maps_faces() {
    let mut bent = linear().raised_to_quadratic();
    bent.nodes[bent.elements[0].nodes()[4] as usize] = [0.45, -0.2];
    for mesh in [linear(), bent, meshed(&Geometry::new(vec![disc([0.0, 0.0], 1.0)], 1.0)).mesh] {
        let fine = mesh.refined();
        assert_valid(&fine);
        assert_close(area(&fine, 0), area(&mesh, 0), 1e-13);
        assert_eq!(boundary(&fine).len(), 2 * boundary(&mesh).len());
        for face in faces(&mesh) {
            let [first, second] = mesh.child_faces(face).map(|child| fine.face_points(child));
            assert_eq!([first[0], first[2], second[2]], mesh.face_points(face));
            assert_eq!(
                fine.elements[4 * face.element as usize].kind,
                mesh.elements[face.element as usize].kind
            );
        }
    }
}

#[test]
fn removing_a_region_lists_the_faces_that_it_bares() {
    let whole = linear();
    let part = whole.without_regions(&[0]);
    assert_valid(&part.mesh);
    assert_eq!((&part.elements[..], part.mesh.nodes.len()), (&[None, Some(0)][..], 3));
    let [(face, 0)] = part.beyond[..] else { panic!("{:?}", part.beyond) };
    assert_eq!(part.mesh.face_points(face), [[1.0, 1.0], [1.0, 0.5], [1.0, 0.0]]);
    assert_eq!(faces(&whole).filter_map(|face| part.face(face)).count(), 3);
}

#[test]
fn quality_is_measured_in_any_unit() {
    let mut mesh = linear();
    mesh.scale(1e-3);
    assert_close(area(&mesh, 0), 1e-6, 1e-20);
    assert_close(mesh.quality().smallest_angle, 45.0, 1e-12);
    assert_close(mesh.quality().largest_aspect, 2_f64.sqrt(), 1e-12);
    mesh.nodes[3][1] *= 2.0;
    assert_close(mesh.quality().smallest_jacobian_ratio, 0.5, 1e-12);
    mesh.nodes[4][0] = 0.0;
    assert_close(mesh.quality().smallest_jacobian_ratio, -1.0, 1e-12);
}
