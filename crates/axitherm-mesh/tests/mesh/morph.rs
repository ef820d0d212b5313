use std::f64::consts::PI;

use axitherm_mesh::{Geometry, MeshError};

use crate::checks::*;
use crate::shapes::*;

#[test]
fn edges_that_only_share_a_grid_line_move_apart() {
    let kinds: [fn(f64) -> Geometry; 2] =
        [|bore| collimator(bore, 2.0), |bore| triangles(collimator(bore, 2.0))];
    for at in kinds {
        let base = meshed(&at(19.5));
        assert_eq!(at(19.5).morph(&at(19.5), &base).unwrap(), base);
        let [small, large] = [2e-5, -0.2].map(|change| {
            let bore = 19.5 + change;
            let mesh = at(bore).morph(&at(19.5), &base).unwrap().mesh;
            assert_valid(&mesh);
            assert_eq!(mesh.elements, base.mesh.elements);
            assert_close(area(&mesh, 1), (25.0 - bore) * 9.75, 1e-10);
            assert_close(area(&mesh, 6), (72.0 - bore) * 35.0, 1e-9);
            assert_close(length_where(&mesh, |p| p[0] == 50.0 && p[1] >= 71.0), 35.0, 1e-12);
            assert!(!sides_from(&mesh, [bore + 10.5, 40.0]).is_empty());
            mesh.nodes.iter().zip(&base.mesh.nodes).map(|(p, q)| (p[0] - q[0]) / change).collect::<Vec<_>>()
        });
        small.iter().zip(large).for_each(|(&small, large)| assert_close(small, large, 1e-6));
    }
}

#[test]
fn nodes_follow_arcs_and_lone_marks() {
    let at = |radius: f64| Geometry {
        half_plane: true,
        marks: vec![[2.0 * radius, 1.0]],
        ..Geometry::new(
            vec![block([0.0, 4.0], [-4.0, 0.5]), block([0.0, 4.0], [0.5, 4.0]), disc([0.0, 0.0], radius)],
            0.4,
        )
    };
    let base = meshed(&at(1.0));
    let mesh = at(1.01).morph(&at(1.0), &base).unwrap().mesh;
    for (old, new) in base.mesh.nodes.iter().zip(&mesh.nodes) {
        assert!(old[0] != 0.0 || new[0] == 0.0);
        if (distance(*old, [0.0, 0.0]) - 1.0).abs() < 1e-12 {
            assert_close(distance(*new, [0.0, 0.0]), 1.01, 1e-13);
        }
    }
    assert_close(area(&mesh, 2), 0.5 * PI * 1.01 * 1.01, 1e-5);
    assert!(!sides_from(&mesh, [2.02, 1.0]).is_empty());
}

#[test]
fn a_change_of_topology_is_refused() {
    let at = |start: f64, top: f64| {
        Geometry::new(vec![block([0.0, 1.0], [0.0, 1.0]), block([start, 2.0], [0.0, top])], 0.5)
    };
    let base = meshed(&at(1.0, 1.0));
    for moved in [at(1.00001, 1.0), at(1.0, 1.00001), at(1.0, 0.99999)] {
        assert!(matches!(moved.morph(&at(1.0, 1.0), &base), Err(MeshError::TopologyChanged { .. })));
    }
    // Cutting further into the earlier region only moves the interface.
    assert_close(area(&at(0.99, 1.0).morph(&at(1.0, 1.0), &base).unwrap().mesh, 0), 0.99, 1e-13);
    assert_eq!(collimator(19.5, 2.0).morph(&at(1.0, 1.0), &base), Err(MeshError::DifferentStructure));
}
