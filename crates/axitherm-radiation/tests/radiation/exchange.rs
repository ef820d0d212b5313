//! Grey exchange: closed forms, conservation and the ends of the range of emissivity.

use std::sync::Arc;

use axitherm_radiation::{Exchange, Geometry, Scene, ViewFactors};

use crate::properties::{Random, random_scene};
use crate::shapes::{Surfaces, spheres};

fn compute(scene: &Scene) -> Arc<ViewFactors> {
    Arc::new(ViewFactors::compute(scene).unwrap())
}

#[test]
fn grey_concentric_spheres() {
    let factors = compute(&spheres(40, 40).scene);
    for [inner, outer] in [[0.8, 0.5], [0.03, 0.03], [1.0, 1.0], [1e-4, 1.0]] {
        let reflectivity = [1.0 - inner, 1.0 - outer];
        let exchange = Exchange::new(factors.clone(), &reflectivity, 0.0).unwrap();
        let incident = exchange.irradiation(&[inner * 900.0, outer * 100.0], &reflectivity, 5e4);
        let exact = 800.0 / (1.0 / inner + 0.25 * (1.0 / outer - 1.0));
        assert!((inner * (900.0 - incident[0]) / exact - 1.0).abs() < 1e-9);
    }
}

#[test]
fn an_isothermal_enclosure_exchanges_nothing() {
    for seed in 0..8 {
        let (factors, mut random) = (compute(&random_scene(seed)), Random(seed));
        let reflectivity: Vec<f64> =
            (0..factors.len()).map(|_| (1.4 * random.next() - 0.2).clamp(0.0, 1.0)).collect();
        let emitted: Vec<f64> = reflectivity.iter().map(|rho| (1.0 - rho) * 459.3).collect();
        let exchange = Exchange::new(factors, &reflectivity, 0.02 * (seed % 2) as f64).unwrap();
        assert!(
            exchange
                .irradiation(&emitted, &reflectivity, 459.3)
                .iter()
                .all(|g| (g / 459.3 - 1.0).abs() < 1e-12)
        );
    }
}

fn assert_solves(factors: &Arc<ViewFactors>, leak: f64, seed: u64) {
    let (n, mut random) = (factors.len(), Random(seed));
    let mut draw =
        |low: f64, high: f64| (0..n).map(|_| low + (high - low) * random.next()).collect::<Vec<_>>();
    let (prepared, reflectivity, emitted, start) =
        (draw(0.0, 1.0), draw(0.9, 1.0), draw(0.0, 1e4), draw(0.0, 1e5));
    let exchange = Exchange::new(factors.clone(), &prepared, leak).unwrap();
    let incident = exchange.irradiation(&emitted, &reflectivity, 450.0);
    let restarted = exchange.irradiation_from(&emitted, &reflectivity, 450.0, &start);
    let largest = incident.iter().copied().fold(0.0, f64::max);
    for i in (0..n).step_by(1 + n / 100) {
        let direct: f64 =
            (0..n).map(|j| factors.factor(i, j) * (emitted[j] + reflectivity[j] * incident[j])).sum();
        assert!(
            ((1.0 - leak) * direct + exchange.to_ambient(i) * 450.0 - incident[i]).abs() < 1e-13 * largest
        );
        assert!((restarted[i] - incident[i]).abs() < 1e-12 * largest);
    }
    let net: f64 =
        (0..n).map(|i| factors.area(i) * (emitted[i] - (1.0 - reflectivity[i]) * incident[i])).sum();
    let area: f64 = (0..n).map(|i| factors.area(i)).sum();
    assert!(
        (net - exchange.heat_to_ambient(&emitted, &reflectivity, &incident, 450.0)).abs()
            < 1e-13 * largest * area
    );
}

#[test]
fn the_equations_hold_far_from_the_prepared_reflectivities() {
    for seed in 0..12 {
        assert_solves(&compute(&random_scene(seed)), [0.0, 0.0, 0.023, 0.0, 1.0][seed as usize % 5], seed);
    }
}

#[test]
fn the_equations_hold_with_too_many_facets_to_factorise() {
    let duct = Surfaces::new(Geometry::Planar)
        .walls(&[[0.0, 0.0], [0.0, 0.1], [1.0, 0.2], [1.0, 0.0], [0.0, 0.0]], 760);
    assert_solves(&compute(&duct.scene), 0.0, 0);
}

#[test]
fn perfect_reflectors_in_a_closed_enclosure() {
    let factors = compute(&spheres(10, 1).scene);
    let exchange = Exchange::new(factors, &[1.0; 20], 0.0).unwrap();
    assert_eq!(exchange.irradiation(&[0.0; 20], &[1.0; 20], 450.0), [0.0; 20]);
    let start: Vec<f64> = (0..20).map(f64::from).collect();
    assert!(exchange.irradiation_from(&[0.0; 20], &[1.0; 20], 450.0, &start).iter().all(|g| g.is_finite()));
    // Emission with nowhere to go has no solution, which must not pass for a number.
    assert!(exchange.irradiation(&[1.0; 20], &[1.0; 20], 450.0).iter().all(|g| g.is_nan()));
    assert!(exchange.irradiation(&[f64::INFINITY; 20], &[0.5; 20], 450.0).iter().all(|g| g.is_nan()));
}

#[test]
fn an_empty_scene_is_no_error() {
    fn shareable(_: &(impl Send + Sync)) {}
    let exchange = Exchange::new(compute(&Scene::new(Geometry::Axisymmetric, Vec::new())), &[], 0.0).unwrap();
    shareable(&exchange);
    assert!(exchange.irradiation(&[], &[], 450.0).is_empty());
}
