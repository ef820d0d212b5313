//! Times view factors and exchange on one thread, and measures their error against finer rules.
//!
//! `cargo test -p axitherm-radiation --bench scenes`, or `cargo bench` for the release profile; add
//! `-- large` for 10,000 facets.

#[allow(dead_code)]
#[path = "../tests/radiation/shapes.rs"]
mod shapes;

use std::sync::Arc;
use std::time::Instant;

use axitherm_radiation::{Exchange, ViewFactors};
use shapes::{Surfaces, collimator, collimator_heat, spheres};

/// Milliseconds that this thread has run, where the system says, so that other load does not count.
fn clock(start: Instant) -> f64 {
    std::thread::yield_now();
    let stat = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = stat.split(' ').next().and_then(|field| field.parse::<f64>().ok());
    nanoseconds.map_or(start.elapsed().as_secs_f64() * 1e3, |ns| ns / 1e6)
}

/// The best time of a few runs, and the result.
fn time<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (start, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let before = clock(start);
        let result = work();
        (best, runs) = (best.min(clock(start) - before), runs + 1);
        if runs == 5 || best * f64::from(runs) > 400.0 {
            return (best, result);
        }
    }
}

fn report(name: &str, surfaces: &Surfaces, compare: bool) {
    let (integrate, factors) = time(|| Arc::new(ViewFactors::compute(&surfaces.scene).unwrap()));
    let (n, quality) = (factors.len(), factors.quality());
    let reflectivity: Vec<f64> = (0..n).map(|i| if i < n / 2 { 0.9 } else { 0.2 }).collect();
    let emitted: Vec<f64> = (0..n).map(|i| 1.0 + (i as f64).sin()).collect();
    let (prepare, exchange) = time(|| Exchange::new(factors.clone(), &reflectivity, 0.0).unwrap());
    let (same, _) = time(|| exchange.irradiation(&emitted, &reflectivity, 1.0));
    let drifted: Vec<f64> = reflectivity.iter().map(|rho| 0.99 * rho).collect();
    let (near, _) = time(|| exchange.irradiation(&emitted, &drifted, 1.0));
    print!("{name:<11}{n:>7}{integrate:>9.1}{prepare:>9.1}{same:>9.2}{near:>9.2}");
    print!("{:>10.1e}{:>13.1e}", quality.closure, quality.reciprocity);
    if compare {
        let fine =
            collimator_heat(surfaces, ViewFactors::compute_refined(&surfaces.scene, 3).unwrap().into());
        let errors = collimator_heat(surfaces, factors).into_iter().zip(&fine).map(|(a, b)| (a - b).abs());
        let largest = fine.iter().fold(0.0, |most, heat| heat.abs().max(most));
        print!("{:>11.1e}", errors.fold(0.0, f64::max) / largest);
    }
    println!();
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    println!("Times are in ms. `drifted` is a solve with reflectivities 1 % off those prepared for.");
    println!("scene       facets  factors  prepare    solve  drifted   closure  reciprocity  wall heat");
    for size in [8.0, 3.5, 1.84, 0.52] {
        report("collimator", &collimator(19.5, size), true);
    }
    report("spheres", &spheres(500, 4), false);
    report("spheres", &spheres(500, 1), false);
    if std::env::args().any(|argument| argument == "large") {
        for size in [0.2, 0.1, 0.05] {
            report("collimator", &collimator(19.5, size), false);
        }
    }
}
