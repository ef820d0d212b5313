//! Loads that are narrow in time or in space, against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

/// A cylinder of radius 1 and height 1, with k = 1 and ρc = 1.
fn cylinder(thermal: Value) -> Value {
    json!({
        "materials": { "m": { "conductivity": 1, "density": 1, "specific_heat": 1 } },
        "regions": [{ "name": "body", "material": "m", "rectangle": { "r": [0, 1], "z": [0, 1] } }],
        "mesh": { "size": 0.5 },
        "thermal": thermal,
        "outputs": { "mean": { "mean": "body" }, "top": { "max": "body" } },
    })
}

fn with(mut model: Value, members: Value) -> Value {
    model.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    model
}

/// The cylinder, at 300 K at the start of a run of 1 s. It conducts so well that it is nearly uniform.
fn run(thermal: Value) -> Value {
    let thermal = with(json!({ "transient": { "end": 1, "initial": 300 } }), thermal);
    let material = json!({ "conductivity": 1e9, "density": 1, "specific_heat": 1 });
    with(cylinder(thermal), json!({ "materials": { "m": material } }))
}

fn heated(density: &str) -> Value {
    run(json!({ "sources": [{ "in": "body", "density": density }] }))
}

#[track_caller]
fn assert_rise(model: &Value, rise: f64) {
    assert_near(&solve(model), "outputs.mean", 300.0 + rise, 1e-3 * rise);
}

/// It has an integral of √π.
const PULSE: &str = "1e6 * exp(-((t - 0.337) / 1e-6)^2)";

#[test]
fn smooth_pulses_a_million_times_shorter_than_the_run_are_seen() {
    let cases = [
        (PULSE, PI.sqrt()),
        ("1e6 / (1 + ((t - 0.337) / 1e-6)^2)", PI),
        ("1e6 * (tanh((t - 0.337) / 1e-7) - tanh((t - 0.337001) / 1e-7))", 2.0),
        ("1e6 / cosh((t - 0.337) / 1e-6)^2", 2.0),
        ("1e12 * t * exp(-t / 1e-6)", 1.0),
        ("1e6 * exp(-((mod(t, 0.25) - 0.1) / 1e-6)^2)", 4.0 * PI.sqrt()),
        ("2 * t + 1e3 * exp(-((t - 0.337) / 1e-4)^2)", 1.0 + 0.1 * PI.sqrt()),
    ];
    for (density, rise) in cases {
        assert_rise(&heated(density), rise);
    }
}

#[test]
fn a_sine_in_step_with_the_longest_steps_is_seen() {
    assert_rise(&heated("sin(50 * pi * t)^2"), 0.5);
}

#[test]
fn a_pulse_is_seen_whatever_else_it_depends_on() {
    assert_rise(&heated(&format!("2 * z * {PULSE}")), PI.sqrt());
    assert_rise(&heated("1e6 * exp(-z - ((t - 0.337) / 1e-6)^2)"), PI.sqrt() * (1.0 - (-1f64).exp()));
    assert_rise(&heated(&format!("(400 - T) * {PULSE}")), 100.0 * (1.0 - (-PI.sqrt()).exp()));
}

#[test]
fn a_pulse_is_seen_in_any_condition() {
    assert_rise(&run(json!({ "sources": [{ "in": "body", "power": PULSE }] })), 1.0 / PI.sqrt());
    let film = json!({ "on": { "z": 1 }, "h": format!("0.1 * {PULSE}"), "ambient": 400 });
    assert_rise(&run(json!({ "convection": [film] })), 100.0 * (1.0 - (-0.1 * PI.sqrt()).exp()));
    let strong = json!({ "on": { "z": 1 }, "h": PULSE, "ambient": 400 });
    assert_rise(&run(json!({ "convection": [strong] })), 100.0 * (1.0 - (-PI.sqrt()).exp()));
    let ambient = json!({ "on": { "z": 1 }, "h": 1, "ambient": format!("300 + {PULSE}") });
    let result = solve(&run(json!({ "convection": [ambient] })));
    assert_near(&result, "outputs.mean", 300.0 + PI.sqrt() * (0.337f64 - 1.0).exp(), 2e-3);
    let held = json!({ "on": { "z": 1 }, "value": format!("300 + 1e-4 * {PULSE}") });
    let outputs = json!({ "outputs": { "peak": { "at": [0, 0], "when": "max" } } });
    assert_near(&solve(&with(run(json!({ "temperatures": [held] })), outputs)), "outputs.peak", 400.0, 0.1);
}

#[test]
fn a_feature_that_crosses_the_body_in_an_instant_is_seen() {
    assert_rise(&heated("1e6 * exp(-((t - 0.337 - z / 2e5) / 1e-6)^2)"), PI.sqrt());
    assert_rise(&heated("1e6 * (t > 0.337 && t < 0.337 + z / 1e6)"), 0.5);
}

#[test]
fn a_pulse_is_seen_without_error_control_and_a_fixed_step_says_so() {
    let off = json!({ "accuracy": "off" });
    let strong = format!("100 * {PULSE}");
    assert_near(&solve(&with(heated(&strong), off.clone())), "outputs.mean", 300.0 + 100.0 * PI.sqrt(), 0.5);
    let mut fixed = with(heated(&strong), off);
    fixed["thermal"]["transient"]["step"] = json!(0.1);
    let result = solve(&fixed);
    assert_near(&result, "outputs.mean", 300.0 + 100.0 * PI.sqrt(), 0.5);
    assert!(result["warnings"].to_string().contains("would pass over"), "{}", result["warnings"]);
}

#[test]
fn a_broad_load_leaves_fixed_steps_alone() {
    let mut model = with(heated("sin(7 * t)^2"), json!({ "accuracy": "off" }));
    model["thermal"]["transient"]["step"] = json!(0.02);
    let result = solve(&model);
    assert_eq!(number(&result, "transient.steps"), 50.0);
    assert_eq!(result["warnings"], json!([]));
}

#[test]
fn a_load_that_swings_too_often_is_refused() {
    let scratch = Scratch::new();
    scratch.write("model.json", model_text(&heated("sin(1e9 * t)")));
    scratch.refused("solve model.json", &["density", "rises and falls too often", "mean"]);
}

/// The heat of one load, on a mesh so coarse that only the quadrature can have found it.
fn total(kind: &str, load: Value, members: &Value) -> f64 {
    let cooled = json!([{ "on": "all", "h": 1, "ambient": 300 }]);
    let model = cylinder(json!({ kind: [with(load, json!({ "name": "load" }))], "convection": cooled }));
    let coarse = json!({ "accuracy": "10%", "outputs": { "heat": { "condition": "load" } } });
    number(&solve(&with(with(model, coarse), members.clone())), "outputs.heat").abs()
}

#[test]
fn narrow_sources_are_integrated_on_quadrilaterals_and_triangles() {
    let ring = PI.sqrt() * 1e-3 * TAU * 0.37;
    let cases = [
        (json!("exp(-((r - 0.37)^2 + (z - 0.61)^2) / 1e-6)"), ring * PI.sqrt() * 1e-3, 2e-6),
        (json!("exp(-(r^2 + (z - 0.61)^2) / 1e-6)"), PI.powf(1.5) * 1e-9, 2e-6),
        (json!("exp(-((r - 0.37) / 1e-3)^2)"), ring, 2e-6),
        (json!("r < 0.37"), PI * 0.37 * 0.37, 2e-6),
        (json!("hypot(r, z - 0.61) < 0.23"), 4.0 / 3.0 * PI * 0.23f64.powi(3), 1e-4),
        (json!("exp(-z / 1e-7)"), PI * 1e-7, 2e-6),
        (json!({ "table": [[0.61, 0], [0.6101, 1], [0.6102, 0]], "of": "z" }), PI * 1e-4, 2e-6),
    ];
    for elements in ["quads", "triangles"] {
        let mesh = json!({ "mesh": { "size": 0.5, "elements": elements } });
        for (density, exact, tolerance) in &cases {
            let found = total("sources", json!({ "in": "body", "density": density }), &mesh);
            assert!(
                (found / exact - 1.0).abs() < *tolerance,
                "{density} on {elements}: {found}, not {exact}"
            );
        }
    }
}

#[test]
fn narrow_fluxes_are_integrated_on_flat_faces_and_arcs() {
    let flat = |value: &str| total("fluxes", json!({ "on": { "z": 1 }, "value": value }), &json!({}));
    assert!((flat("exp(-r^2 / 1e-8)") / (PI * 1e-8) - 1.0).abs() < 2e-6);
    assert!((flat("r < 0.37") / (PI * 0.37 * 0.37) - 1.0).abs() < 2e-6);
    // A sphere has 2πR of area for each unit of height. Its elements follow the arc only so closely.
    let ball = json!({ "name": "body", "material": "m", "circle": { "centre": [0, 0], "radius": 1 } });
    let band = json!({ "on": "all", "value": "exp(-((z - 0.37) / 1e-3)^2)" });
    assert!(
        (total("fluxes", band, &json!({ "regions": [ball] })) / (TAU * PI.sqrt() * 1e-3) - 1.0).abs() < 1e-4
    );
}

#[test]
fn the_mesh_is_refined_towards_a_narrow_shape() {
    // In a ball with a held surface, a Gaussian of 1 W raises the centre by (2 / (w√π) - 1 / R) / 4πk.
    let ball = json!({ "name": "body", "material": "m", "circle": { "centre": [0, 0], "radius": 1 } });
    let thermal = json!({
        "sources": [{ "in": "body", "power": 1, "shape": "exp(-(r^2 + z^2) / 0.002^2)" }],
        "temperatures": [{ "on": "all", "value": 300 }],
    });
    let rise = (2.0 / (0.002 * PI.sqrt()) - 1.0) / (4.0 * PI);
    assert_near(
        &solve(&with(cylinder(thermal), json!({ "regions": [ball] }))),
        "outputs.top",
        300.0 + rise,
        1e-3 * rise,
    );
}

#[test]
fn a_narrow_source_may_follow_the_temperature_and_its_heat_crosses_a_cut() {
    // A sheet at z = 0.13 gives 1000 - T per area, through a resistance of 0.13.
    let thermal = json!({
        "sources": [{ "in": "body", "density": "(1000 - T) * exp(-((z - 0.13) / 1e-5)^2) / (1e-5 * sqrt(pi))" }],
        "temperatures": [{ "on": { "z": 0 }, "value": 300 }],
    });
    let outputs = json!({ "outputs": { "out": { "heat": { "z": 0 } }, "far": { "at": [0, 1] } } });
    let result = solve(&with(cylinder(thermal), outputs));
    assert_relative(&result, "outputs.out", PI * 700.0 / 1.13, 1e-3);
    assert_near(&result, "outputs.far", 300.0 + 0.13 * 700.0 / 1.13, 0.08);
}

#[test]
fn a_narrow_source_may_vary_in_time_or_move() {
    let sheet = 1e-3 * PI.sqrt();
    assert_rise(&heated("2e3 * t * exp(-((z - 0.37) / 1e-3)^2)"), 1e3 * sheet);
    assert_rise(&heated("1e3 * exp(-((z - 0.2 - 0.5 * t) / 1e-3)^2)"), 1e3 * sheet);
}

#[test]
fn narrow_films_held_values_and_initial_fields_are_seen() {
    let ring = "exp(-((r - 0.37) / 1e-3)^2)";
    let area = PI.sqrt() * 1e-3 * TAU * 0.37;
    let film = json!({ "on": { "z": 1 }, "h": format!("0.01 * {ring}"), "ambient": 400 });
    let model =
        cylinder(json!({ "convection": [film], "temperatures": [{ "on": { "z": 0 }, "value": 300 }] }));
    let result = solve(&with(model, json!({ "outputs": { "out": { "heat": { "z": 0 } } } })));
    assert_relative(&result, "outputs.out", area, 1e-3);
    let held = json!({ "on": { "z": 1 }, "value": format!("300 + 100 * {ring}") });
    assert_near(
        &solve(&cylinder(json!({ "temperatures": [held] }))),
        "outputs.mean",
        300.0 + 100.0 * area / PI,
        0.01,
    );
    let start = cylinder(json!({ "transient": { "end": 1, "initial": format!("300 + 100 * {ring}") } }));
    assert_near(&solve(&start), "outputs.mean", 300.0 + 100.0 * area / PI, 0.01);
}
