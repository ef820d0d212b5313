use std::f64::consts::PI;

use serde_json::json;

use super::{hot, pipe, scratch_with};
use crate::support::{Scratch, assert_relative, number};

#[test]
fn every_derivative_of_a_pipe_meets_its_closed_form() {
    let result = scratch_with(&pipe()).json("sensitivity pipe.json");
    for name in ["inner", "outer", "length", "k", "h", "power", "room"] {
        let value = number(&result, &format!("parameters.{name}"));
        let at = |step: f64| {
            let mut moved = result.clone();
            moved["parameters"][name] = json!(value + step);
            hot(&moved)
        };
        let exact = (at(1e-4) - at(-1e-4)) / 2e-4;
        assert_relative(&result, &format!("sensitivities.hot.{name}.derivative"), exact, 1e-4);
        if value != 0.0 {
            assert_relative(
                &result,
                &format!("sensitivities.hot.{name}.elasticity"),
                exact * value / hot(&result),
                1e-4,
            );
        }
    }
    assert!(result["sensitivities"]["hot"]["room"]["elasticity"].is_null());
    assert_eq!((&result["mesh_only"], &result["warnings"]), (&json!(["size"]), &json!([])));
}

#[test]
fn a_radiating_sphere_of_triangles_follows_its_radius() {
    let ball = json!({ "centre": [0, 0], "radius": "a" });
    let model = json!({
        "parameters": { "a": 0.1, "e": 1 },
        "materials": { "m": { "conductivity": 2, "emissivity": "e" } },
        "regions": [{ "name": "ball", "material": "m", "circle": ball }],
        "mesh": { "size": 0.01 },
        "thermal": {
            "sources": [{ "in": "ball", "power": 500 }],
            "enclosures": [{ "on": { "circle": ball }, "ambient": 300 }],
        },
        "outputs": { "centre": { "at": [0, 0] } },
    });
    let result = scratch_with(&model).json("sensitivity pipe.json --no-files");
    let radiated = 500.0 / (4.0 * PI * 0.01 * 5.670374419e-8);
    let surface = (radiated + 300f64.powi(4)).powf(0.25);
    let by_emissivity = -radiated / (4.0 * surface.powi(3));
    let by_radius = 2.0 * by_emissivity / 0.1 - 500.0 / (8.0 * PI * 2.0 * 0.01);
    assert_relative(&result, "sensitivities.centre.a.derivative", by_radius, 1e-4);
    assert_relative(&result, "sensitivities.centre.e.derivative", by_emissivity, 1e-4);
    assert_eq!(result["differences"]["e"]["scheme"], "backward");
    assert!(result["warnings"].to_string().contains("one-sided"));
}

#[test]
fn the_error_of_a_derivative_covers_that_of_the_mesh() {
    let ball = |radius: &str| json!({ "centre": [0, 0], "radius": radius });
    let model = json!({
        "parameters": { "a": 0.5, "b": 3 },
        "materials": { "m": { "permittivity": 1 } },
        "regions": [
            { "name": "gap", "material": "m", "circle": ball("b") },
            { "name": "core", "material": "m", "circle": ball("a") },
        ],
        "electrostatic": {
            "conductors": [
                { "name": "core", "in": "core", "potential": 1 },
                { "name": "wall", "on": { "circle": ball("b") }, "potential": 0 },
            ],
        },
        "outputs": { "field": { "max": "gap", "field": "electric_field" } },
    });
    let result = scratch_with(&model).json("sensitivity pipe.json --no-files");
    // Between concentric spheres, the peak field is V (1/a + 1/(b - a)).
    let goal = 0.005 * (1.0 / 0.5 + 1.0 / 2.5);
    for (name, radius, exact) in [("a", 0.5, -4.0 + 0.16), ("b", 3.0, -0.16_f64)] {
        let read = |key: &str| number(&result, &format!("sensitivities.field.{name}.{key}"));
        assert!((read("derivative") - exact).abs() <= read("error"), "{:#}", result["sensitivities"]);
        assert!(read("error") * radius <= goal, "{:#}", result["sensitivities"]);
    }
}

#[test]
fn a_deck_has_derivatives_too() {
    let scratch = Scratch::new();
    let deck = "k=2\na=0.01\n/PREP7\nET,1,PLANE77,,,1\nMP,KXX,1,k\nRECTNG,0,a,0,0.01\nESIZE,0.003\nAMESH,ALL\n\
        NSEL,S,LOC,X,a\nD,ALL,TEMP,20\nALLSEL\nBFE,ALL,HGEN,,8e6\n/SOLU\nSOLVE\n/POST1\nNSORT,TEMP\n*GET,centre,SORT,,MAX\n";
    scratch.write("rod.inp", deck);
    let result = scratch.json("sensitivity rod.inp --set K=4 --no-files");
    // The centre is at 20 + q a² / 4k.
    assert_relative(&result, "sensitivities.CENTRE.K.derivative", -12.5, 1e-4);
    assert_relative(&result, "sensitivities.CENTRE.A.derivative", 1e4, 1e-4);
    assert_eq!(result["differences"]["A"]["remeshed"], false);
    let refined = scratch.json("sensitivity rod.inp --set K=4 --no-files --accuracy 1%");
    assert_relative(&refined, "sensitivities.CENTRE.A.derivative", 1e4, 1e-4);
    assert_eq!(refined["differences"]["A"]["remeshed"], false);
}

#[test]
fn a_zero_with_a_tiny_scale_gets_a_step_to_match() {
    let mut model = pipe();
    model["parameters"]["fouling"] = json!(0);
    model["outputs"]["film"] = json!({ "expression": "1 / (1e-5 + fouling)" });
    let result = scratch_with(&model).json("sensitivity pipe.json --vary fouling --no-files");
    assert_relative(&result, "sensitivities.film.fouling.derivative", -1e10, 1e-4);
}

#[test]
fn kinks_and_new_meshes_are_told() {
    let mut model = pipe();
    model["parameters"]["lid"] = json!(30);
    let lid = json!({ "name": "lid", "material": "own", "rectangle": { "r": [20, "lid"], "z": [-2, 0] } });
    model["regions"].as_array_mut().unwrap().push(lid);
    model["outputs"]["kink"] = json!({ "expression": "abs(k - 20) + k" });
    let result = scratch_with(&model).json("sensitivity pipe.json --vary lid,k --no-files");
    assert_eq!(result["differences"]["lid"]["remeshed"], true);
    let warnings = result["warnings"].to_string();
    assert!(
        warnings.contains("cannot follow `lid`") && warnings.contains("`kink` with `k` is not smooth"),
        "{warnings}"
    );
}
