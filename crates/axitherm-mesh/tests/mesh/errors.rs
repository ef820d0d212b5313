use axitherm_mesh::{ElementChoice, Geometry, MeshError, Outline, Refinement, Region};

use crate::shapes::*;

fn error_of(outline: Outline) -> MeshError {
    Geometry::new(vec![block([0.0, 1.0], [0.0, 1.0]), Region::new(outline)], 1.0).mesh().unwrap_err()
}

#[test]
fn a_bad_shape_is_named() {
    let (region, shape) = (1, 0);
    let bow_tie = Outline::polygon(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
    assert_eq!(error_of(bow_tie), MeshError::SelfCrossing { region, shape, at: [1.0, 1.0] });
    let mut dented = Outline::rectangle([0.0, 4.0], [0.0, 1.0]);
    dented.vertices[0].bulge = -0.9;
    assert!(matches!(error_of(dented), MeshError::SelfCrossing { .. }));
    for empty in
        [Outline::default(), Outline::rectangle([1.0, 1.0], [0.0, 1.0]), Outline::circle([0.0, 0.0], 0.0)]
    {
        assert_eq!(error_of(empty), MeshError::EmptyShape { region, shape });
    }
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        assert_eq!(
            error_of(Outline::rectangle([0.0, bad], [0.0, 1.0])),
            MeshError::NonFinite { region, shape }
        );
    }
    assert_eq!(error_of(Outline::default()).culprit(), Some((1, Some(0))));
}

#[test]
fn a_repeated_point_is_not_a_fault() {
    let closed = Outline::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]);
    assert_eq!(Geometry::new(vec![Region::new(closed)], 1.0).mesh().unwrap().mesh.elements.len(), 1);
}

#[test]
fn bad_settings_are_refused() {
    let good = Geometry::new(vec![disc([-2.0, 0.0], 1.0)], 1.0);
    let error = |geometry: Geometry| geometry.mesh().unwrap_err();
    for size in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(error(Geometry { size, ..good.clone() }), MeshError::BadSize { region: None, .. }));
    }
    assert!(matches!(
        error(Geometry { marks: vec![[f64::NAN, 0.0]], ..good.clone() }),
        MeshError::BadImprint { .. }
    ));
    assert_eq!(error(Geometry { half_plane: true, ..good.clone() }), MeshError::NothingToMesh);
    assert_eq!(error(Geometry::new(Vec::new(), 1.0)), MeshError::NothingToMesh);
    assert!(matches!(
        error(Geometry { elements: ElementChoice::Quads, ..good }),
        MeshError::NotRectilinear { .. }
    ));
}

#[test]
fn a_huge_mesh_is_refused_before_it_is_made() {
    for size in [1e-4, 1e-9, 1e-300] {
        let fine = Geometry::new(vec![block([0.0, 1.0], [0.0, 1.0])], size);
        let refinement = Refinement { from: [0.0, 0.5], to: [1.0, 0.5], bulge: 0.0, size: size * 1e-3 };
        let refined = Geometry { size: 0.1, refinements: vec![refinement], ..fine.clone() };
        for geometry in [fine.clone(), triangles(fine), refined.clone(), triangles(refined)] {
            // An estimate far past the limit cannot have come from counting nodes as they were made.
            assert!(
                matches!(geometry.mesh(), Err(MeshError::TooManyNodes { estimate, .. }) if estimate > 1e7)
            );
        }
    }
}

#[test]
fn a_mesh_just_within_the_limit_is_made() {
    for geometry in [collimator(19.5, 2.0), triangles(collimator(19.5, 2.0))] {
        let nodes = geometry.mesh().unwrap().mesh.nodes.len();
        assert!(Geometry { max_nodes: nodes + nodes / 100, ..geometry.clone() }.mesh().is_ok());
        assert!(Geometry { max_nodes: nodes - nodes / 100, ..geometry }.mesh().is_err());
    }
}
