use std::f64::consts::PI;

use serde_json::{Value, json};

use super::{hot, notch, pipe, scratch_with};
use crate::support::number;

/// The estimate must cover the true error, and meet the tolerance.
#[track_caller]
fn assert_covered(model: &Value, tolerance: f64, exact: impl Fn(&Value) -> f64) {
    let result = scratch_with(model).json(&format!("solve pipe.json --converge {tolerance} --no-files"));
    let (value, estimate) =
        (number(&result, "outputs.hot"), number(&result, "convergence.outputs.hot.error"));
    let error = (value - exact(&result)).abs();
    assert!(error <= estimate && estimate <= tolerance * value.abs(), "{error}: {:#}", result["convergence"]);
    assert_eq!(result["convergence"]["converged"], true);
}

fn ball(radius: f64) -> Value {
    json!({ "centre": [0, 0], "radius": radius })
}

#[test]
fn the_estimate_covers_the_error_in_a_pipe() {
    for (inner, size, tolerance) in [(10, 10, 1e-2), (10, 10, 1e-6), (1, 15, 1e-2), (1, 15, 1e-4)] {
        let mut model = pipe();
        (model["parameters"]["inner"], model["parameters"]["size"]) = (json!(inner), json!(size));
        assert_covered(&model, tolerance, hot);
    }
}

#[test]
fn the_estimate_covers_the_error_of_radiation_between_spheres() {
    let model = json!({
        "materials": { "m": { "conductivity": 5, "emissivity": 0.5 } },
        "regions": [
            { "name": "shell", "material": "m", "circle": ball(0.25), "holes": [{ "circle": ball(0.2) }] },
            { "name": "core", "material": "m", "circle": ball(0.1) },
        ],
        "mesh": { "size": 0.1 },
        "thermal": {
            "sources": [{ "in": "core", "power": 1000 }],
            "temperatures": [{ "on": { "circle": ball(0.25) }, "value": 300 }],
            "enclosures": [{ "on": "remaining" }],
        },
        "outputs": { "hot": { "at": [0, 0] } },
    });
    let wall = 300.0 + 1000.0 / (4.0 * PI * 5.0) * (1.0 / 0.2 - 1.0 / 0.25);
    let surface = (wall.powi(4) + 1000.0 * (2.0 + 0.25) / (4.0 * PI * 0.01 * 5.670374419e-8)).powf(0.25);
    assert_covered(&model, 1e-3, |_| surface + 1000.0 / (8.0 * PI * 5.0 * 0.1));
}

#[test]
fn the_estimate_covers_the_error_of_a_transient() {
    let model = json!({
        "materials": { "m": { "conductivity": 20, "density": 8000, "specific_heat": 500 } },
        "regions": [{ "name": "sphere", "material": "m", "circle": ball(0.01) }],
        "mesh": { "size": 0.005 },
        "thermal": {
            "convection": [{ "on": { "circle": ball(0.01) }, "h": 2000, "ambient": 300 }],
            "transient": { "end": 10, "initial": 800 },
        },
        "outputs": { "hot": { "at": [0, 0] } },
    });
    // At a Biot number of 1 the eigenvalues are odd multiples of π/2. The Fourier number is 0.5.
    let term = |n: i32| {
        let root = (f64::from(n) + 0.5) * PI;
        2.0 * f64::from(1 - n % 2 * 2) / root * (-0.5 * root * root).exp()
    };
    assert_covered(&model, 1e-3, |_| 300.0 + 500.0 * (0..5).map(term).sum::<f64>());
}

#[test]
fn a_flux_at_a_corner_is_said_not_to_converge() {
    let scratch = scratch_with(&notch());
    let result = scratch.json("solve pipe.json --converge 2% --html");
    let outputs = &result["convergence"]["outputs"];
    assert_eq!(
        (&outputs["peak"]["verdict"], &outputs["heat"]["verdict"]),
        (&json!("diverges"), &json!("converged"))
    );
    assert!(outputs["peak"]["error"].is_null() && result["convergence"]["converged"] == false);
    let page = scratch.read("out/pipe.html");
    assert!(page.contains("`peak` has no finite value") && page.contains("does not converge"));
}

#[test]
fn the_limit_on_nodes_ends_the_refinement_with_a_warning() {
    let mut model = notch();
    model["mesh"]["max_nodes"] = json!(20000);
    let scratch = scratch_with(&model);
    let result = scratch.json("solve pipe.json --converge 1e-7 --no-files");
    assert_eq!(result["convergence"]["outputs"]["heat"]["verdict"], "unsettled");
    assert!(result["warnings"].to_string().contains("the limit on nodes"));
    scratch.refused("solve pipe.json --converge 0", &["between 0 and 1"]);
}
