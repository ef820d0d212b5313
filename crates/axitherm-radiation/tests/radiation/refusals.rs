//! Bad input gets a message.

use std::sync::Arc;

use axitherm_radiation::{Exchange, Facet, Geometry, MAX_FACETS, Scene, ViewFactors};

fn cup(geometry: Geometry) -> Scene {
    let sides = [vec![[1.0, 1.0], [1.0, 0.0]], vec![[1.0, 0.0], [0.0, 0.0]]];
    Scene::new(geometry, sides.map(|points| Facet::new(geometry, points)).into())
}

#[track_caller]
fn refused(geometry: Geometry, spoil: impl Fn(&mut Scene), expected: &str) {
    let mut scene = cup(geometry);
    spoil(&mut scene);
    let message = ViewFactors::compute(&scene).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn bad_scenes() {
    use Geometry::{Axisymmetric, Planar};
    refused(Planar, |s| s.facets = vec![s.facets[0].clone(); MAX_FACETS + 1], "the limit is 16000");
    refused(Planar, |s| s.facets[1].points.clear(), "facet 1 has fewer than two points");
    refused(Planar, |s| s.facets[1].points[0][1] = f64::NAN, "not a usable position");
    refused(Planar, |s| s.facets[1].points[0] = [0.0, 0.0], "no area");
    refused(Planar, |s| s.facets[0].area = f64::NAN, "is given the area NaN");
    refused(Planar, |s| s.facets[0].area = -1.0, "is given the area -1");
    refused(Planar, |s| s.obstacles.push([[0.0, 0.0], [f64::INFINITY, 0.0]]), "obstacle 0");
    refused(Planar, |s| s.facets.push(Facet::new(Planar, vec![[0.0, 0.0], [1e-12, 0.0]])), "too small");
    refused(Axisymmetric, |s| s.facets[1].points[1][0] = -0.1, "radius is negative");
    refused(Axisymmetric, |s| s.facets[0].points = vec![[0.0, 0.0], [0.0, 1.0]], "along the axis");
    refused(Axisymmetric, |s| s.mirrors.push([[2.0, 0.0], [2.0, 1.0]]), "constant z");
    refused(Axisymmetric, |s| s.mirrors.push([[0.0, 0.5], [1.0, 0.5]]), "both sides");
    refused(Axisymmetric, |s| s.mirrors.push([[0.0, 0.0], [1.0, 0.0]]), "lies in a symmetry plane");
    refused(Planar, |s| s.mirrors.push([[2.0, 0.0], [2.0, 0.0]]), "two different");
    refused(
        Planar,
        |s| s.mirrors = vec![[[0.0, 0.0], [0.0, 1.0]], [[0.0, 2.0], [1.0, 1.0 + 0.3]]],
        "180 divided by",
    );
}

#[test]
fn bad_exchanges() {
    let factors = Arc::new(ViewFactors::compute(&cup(Geometry::Planar)).unwrap());
    let message = |reflectivity: &[f64], leak| {
        Exchange::new(factors.clone(), reflectivity, leak).unwrap_err().to_string()
    };
    assert!(message(&[0.5], 0.0).contains("for 2 facets"));
    assert!(message(&[0.5, -0.5], 0.0).contains("facet 1 has the emissivity 1.5"));
    assert!(message(&[f64::NAN, 0.5], 0.0).contains("NaN"));
    assert!(message(&[0.5, 0.5], 1.5).contains("the leak is 1.5"));
}
