//! Prints the figures of docs/theory/meshing.md: `cargo run -p axitherm-mesh --example timing`.

#[path = "../tests/mesh/shapes.rs"]
mod shapes;

use std::time::Instant;

use axitherm_mesh::{Geometry, MeshError, Meshed};
use shapes::{block, collimator, disc, triangles, void};

fn main() -> Result<(), MeshError> {
    let wall = Geometry::new(vec![block([50.0, 50.05], [0.0, 500.0])], 2.0);
    let shell = Geometry::new(vec![disc([0.0, 0.0], 50.05), void(disc([0.0, 0.0], 50.0))], 2.0);
    for (name, geometry) in [
        ("collimator, size 2, quads", collimator(19.5, 2.0)),
        ("collimator, size 0.5, quads", collimator(19.5, 0.5)),
        ("collimator, size 0.125, quads", collimator(19.5, 0.125)),
        ("collimator, size 2, triangles", triangles(collimator(19.5, 2.0))),
        ("collimator, size 0.5, triangles", triangles(collimator(19.5, 0.5))),
        ("wall 0.05 × 500, size 2, quads", wall.clone()),
        ("wall 0.05 × 500, size 2, triangles", triangles(wall)),
        ("ring 0.05 thick of radius 50, size 2", shell),
        ("disc of radius 50, size 0.3", Geometry::new(vec![disc([0.0, 0.0], 50.0)], 0.3)),
    ] {
        report(name, || geometry.mesh())?;
    }
    let (from, to) = (collimator(19.5, 0.5), collimator(19.51, 0.5));
    let base = from.mesh()?;
    report("collimator, size 0.5, morphed", || to.morph(&from, &base))
}

/// The best of five runs.
fn report(name: &str, run: impl Fn() -> Result<Meshed, MeshError>) -> Result<(), MeshError> {
    let mut seconds = f64::INFINITY;
    for _ in 0..5 {
        let start = Instant::now();
        run()?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let mesh = run()?.mesh;
    println!(
        "| {name} | {} | {:.1}° | {:.1} |",
        mesh.nodes.len(),
        mesh.quality().smallest_angle,
        1e3 * seconds
    );
    Ok(())
}
