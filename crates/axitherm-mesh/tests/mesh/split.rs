use axitherm_mesh::{Edge, Geometry, Mesh, Point};

use crate::checks::*;
use crate::shapes::*;

fn copies(mesh: &Mesh, p: Point) -> usize {
    mesh.nodes.iter().filter(|&&node| node == p).count()
}

fn edges_where(mesh: &Mesh, test: impl Fn(Point) -> bool) -> Vec<Edge> {
    mesh.edges().into_iter().filter(|edge| test(mesh.face_points(edge.face)[1])).collect()
}

fn square() -> Mesh {
    Geometry::new(vec![block([0.0, 4.0], [0.0, 4.0])], 1.0).mesh().unwrap().mesh
}

#[test]
fn a_crack_keeps_one_node_at_its_tip() {
    let (whole, mut mesh) = (square(), square());
    mesh.split(&edges_where(&mesh, |p| p[1] == 2.0 && p[0] < 2.0));
    assert_eq!([0.0, 0.5, 1.0, 1.5, 2.0].map(|r| copies(&mesh, [r, 2.0])), [2, 2, 2, 2, 1]);
    assert_eq!(mesh.nodes.len(), whole.nodes.len() + 4);
    assert!(faces(&mesh).all(|face| mesh.face_points(face) == whole.face_points(face)));
    assert_valid(&mesh);
}

#[test]
fn crossing_seams_give_each_quarter_a_node() {
    let mut mesh = square();
    let seams = edges_where(&mesh, |p| p[0] == 2.0 || p[1] == 2.0);
    mesh.split(&seams);
    assert_eq!((copies(&mesh, [2.0, 2.0]), mesh.nodes.len()), (4, 4 * 21));
    let once = mesh.clone();
    mesh.split(&seams);
    assert_eq!(mesh, once);
}

#[test]
fn parts_that_touch_at_a_point_come_apart() {
    let geometry = Geometry::new(vec![block([0.0, 1.0], [0.0, 1.0]), block([1.0, 2.0], [1.0, 2.0])], 0.5);
    for geometry in [geometry.clone(), triangles(geometry)] {
        let mut mesh = meshed(&geometry).mesh;
        let before = mesh.nodes.len();
        mesh.split(&[]);
        assert_eq!((copies(&mesh, [1.0, 1.0]), mesh.nodes.len()), (2, before + 1));
        assert_valid(&mesh);
    }
}
