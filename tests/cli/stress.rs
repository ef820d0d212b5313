//! Stress against closed forms.

mod contacts;
mod in_time;
mod refusals;
mod results;

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, assert_relative, number, solve, source};

const E: f64 = 200e9;
const NU: f64 = 0.3;
const ALPHA: f64 = 12e-6;

fn steel() -> Value {
    json!({ "conductivity": 40, "density": 8000, "specific_heat": 500, "youngs_modulus": E, "poissons_ratio": NU, "expansion": ALPHA })
}

/// One steel region, with further members of the model.
fn part(shape: Value, members: Value) -> Value {
    let mut region = json!({ "name": "part", "material": "steel" });
    region.as_object_mut().unwrap().extend(shape.as_object().unwrap().clone());
    let mut model = json!({ "materials": { "steel": steel() }, "regions": [region] });
    model.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    model
}

fn block(r: [f64; 2], z: [f64; 2]) -> Value {
    json!({ "rectangle": { "r": r, "z": z } })
}

fn at(point: [f64; 2], field: &str) -> Value {
    json!({ "at": point, "field": field })
}

/// Checks that an output is within 0.5 % of its answer, and that its stated error covers most of what it misses.
#[track_caller]
fn assert_right(result: &Value, output: &str, expected: f64) {
    assert_relative(result, &format!("outputs.{output}"), expected, 5e-3);
    let miss = (number(result, &format!("outputs.{output}")) - expected).abs();
    let error = number(result, &format!("errors.{output}"));
    assert!(miss <= 1.5 * error, "`{output}` is off by {miss}, but claims {error}");
}

#[test]
fn a_nearly_incompressible_tube_does_not_lock() {
    for (elements, ratio) in [("quads", 0.4999), ("triangles", 0.4999), ("triangles", 0.47)] {
        let mut model = part(
            block([1.0, 3.0], [0.0, 1.0]),
            json!({
                "accuracy": "off",
                "mesh": { "size": 0.1, "elements": elements },
                "stress": { "supports": [{ "on": [{ "z": 0 }, { "z": 1 }], "kind": "sliding" }], "pressures": [{ "on": { "r": 1 }, "value": 8e6 }] },
                "outputs": { "growth": at([1.0, 0.5], "displacement_r"), "radial": at([1.53, 0.47], "stress_r"), "axial": at([1.53, 0.47], "stress_z") },
            }),
        );
        model["materials"]["steel"]["poissons_ratio"] = json!(ratio);
        let result = solve(&model);
        assert_relative(&result, "outputs.growth", 1e6 * (1.0 + ratio) / E * (10.0 - 2.0 * ratio), 2e-4);
        assert_relative(&result, "outputs.radial", 1e6 * (1.0 - 9.0 / 1.53f64.powi(2)), 1e-2);
        assert_relative(&result, "outputs.axial", 2e6 * ratio, 1e-2);
    }
}

#[test]
fn a_hollow_sphere_under_pressure_needs_no_support() {
    let outline = json!([[0, -2], { "through": [2, 0] }, [0, 2], [0, 1], { "through": [1, 0] }, [0, -1]]);
    let result = solve(&part(
        json!({ "polygon": outline }),
        json!({
            "stress": { "pressures": [{ "on": { "r": [0, 1.001], "z": [-1.001, 1.001] }, "value": 7e6 }] },
            "outputs": { "pole": at([0.0, 1.0], "stress_hoop"), "highest": { "max": "part", "field": "von_mises" } },
        }),
    ));
    assert_right(&result, "pole", 5e6);
    assert_right(&result, "highest", 12e6);
}

#[test]
fn a_long_shaft_that_spins_has_its_closed_form() {
    let result = solve(&part(
        block([0.0, 0.1], [0.0, 2.0]),
        json!({ "stress": { "rotation": "6000 rpm" }, "outputs": { "centre": at([0.0, 1.0], "stress_r"), "axial": at([0.0, 1.0], "stress_z") } }),
    ));
    let load = 8000.0 * (200.0 * PI * 0.1).powi(2);
    assert_right(&result, "centre", load * (3.0 - 2.0 * NU) / (8.0 * (1.0 - NU)));
    assert_right(&result, "axial", load * NU / (4.0 * (1.0 - NU)));
}

#[test]
fn a_thin_plate_on_a_ring_bends_as_kirchhoff_says() {
    let thickness: f64 = 1e-3;
    let plate = |pressure: f64| {
        solve(&part(
            block([0.0, 0.2], [0.0, thickness]),
            json!({
                "stress": { "supports": [{ "name": "ring", "at": [0.2, 0], "z": 0 }], "pressures": [{ "on": { "z": thickness }, "value": pressure }] },
                "outputs": { "sag": at([0.0, 0.0], "displacement_z"), "centre": at([0.0, 0.0], "stress_r"), "held": { "force": "ring" } },
            }),
        ))
    };
    let result = plate(10.0);
    let rigidity = E * thickness.powi(3) / (12.0 * (1.0 - NU * NU));
    assert_relative(
        &result,
        "outputs.sag",
        -10.0 * 0.2f64.powi(4) * (5.0 + NU) / (64.0 * (1.0 + NU) * rigidity),
        1e-3,
    );
    assert_right(&result, "centre", 3.0 / 8.0 * (3.0 + NU) * 10.0 * (0.2 / thickness).powi(2));
    assert_relative(&result, "outputs.held", 10.0 * PI * 0.04, 1e-4);
    assert!(!result["warnings"].to_string().contains("stretching"));
    assert!(plate(300.0)["warnings"].to_string().contains("so far that its stretching matters"));
}

#[test]
fn each_plane_has_its_own_restraint() {
    // A strip whose temperature is a parabola across it. Far from its ends it stays straight.
    for (plane, along, out_of_plane) in [
        ("stress", 1.0, 0.0),
        ("generalised", 1.0 / (1.0 - NU), 1.0 / (1.0 - NU)),
        ("strain", 1.0 / (1.0 - NU), NU / (1.0 - NU) + 1.5),
    ] {
        let result = solve(&part(
            block([-1.0, 1.0], [-8.0, 8.0]),
            json!({
                "planar": { "depth": 0.5 },
                "stress": { "plane": plane, "stress_free": 300, "temperature": "300 + 90 * r^2" },
                "outputs": { "along": at([1.0, 0.0], "stress_z"), "out": at([1.0, 0.0], "stress_hoop") },
            }),
        ));
        let unit = -E * ALPHA * 60.0;
        assert_right(&result, "along", along * unit);
        assert_near(&result, "outputs.out", out_of_plane * unit, 5e-3 * unit.abs());
    }
}

#[test]
fn forces_and_given_displacements_stretch_a_bar() {
    let outputs = json!({ "stress": { "mean": "part", "field": "stress_z" }, "held": { "force": "foot" } });
    let foot = json!({ "name": "foot", "on": { "z": 0 }, "kind": "sliding" });
    let pulled = json!({ "supports": [foot], "forces": [{ "on": { "z": 2 }, "z": 2e7 * PI }] });
    let moved = json!({ "supports": [foot, { "on": { "z": 2 }, "z": "0.2 mm" }] });
    for stress in [pulled, moved] {
        let result =
            solve(&part(block([0.0, 1.0], [0.0, 2.0]), json!({ "stress": stress, "outputs": outputs })));
        assert_relative(&result, "outputs.stress", 2e7, 1e-8);
        assert_relative(&result, "outputs.held", -2e7 * PI, 1e-8);
        assert_eq!(result["warnings"], json!([]));
    }
    let long = json!({ "planar": { "depth": 3 }, "stress": { "plane": "generalised", "end_force": 4e6 }, "outputs": { "out": at([0.3, 0.4], "stress_hoop") } });
    assert_relative(&solve(&part(block([0.0, 1.0], [0.0, 2.0]), long)), "outputs.out", 2e6, 1e-8);
}

#[test]
fn a_secant_and_an_instantaneous_expansion_give_the_same_strain() {
    // The strain from 300 K is 1e-5 θ + 1e-8 θ². Held at both ends, a bar goes from 350 K to 500 K.
    let instantaneous = json!({ "expansion": [[300, 1e-5], [400, 1.2e-5], [600, 1.6e-5]] });
    let formula = json!({ "expansion": "1e-5 + 2e-8 * (T - 300)" });
    let secant = json!({ "expansion": [[300, 1e-5], [600, 1.3e-5]], "expansion_from": 300 });
    for data in [instantaneous, formula, secant] {
        let mut model = part(
            block([0.0, 1.0], [0.0, 2.0]),
            json!({
                "stress": { "stress_free": 0, "stress_free_in": { "part": 350 }, "temperature": 500, "supports": [{ "on": [{ "z": 0 }, { "z": 2 }], "z": 0 }] },
                "outputs": { "axial": at([0.5, 1.0], "stress_z") },
            }),
        );
        model["materials"]["steel"].as_object_mut().unwrap().extend(data.as_object().unwrap().clone());
        model["materials"]["steel"]["youngs_modulus"] = json!([[300, 200e9], [700, 100e9]]);
        assert_relative(
            &solve(&model),
            "outputs.axial",
            -150e9 * (1e-5 * 150.0 + 1e-8 * (200.0 * 200.0 - 50.0 * 50.0)),
            1e-8,
        );
    }
}

#[test]
fn a_small_cavity_in_a_pulled_bar_concentrates_the_stress() {
    let outline = json!([[0.01, 0], [1, 0], [1, 1], [0, 1], [0, 0.01], { "centre": [0, 0] }]);
    let result = solve(&part(
        json!({ "polygon": outline }),
        json!({
            "stress": { "supports": [{ "on": { "z": 0 }, "kind": "sliding" }], "pressures": [{ "on": { "z": 1 }, "value": -1e6 }] },
            "outputs": { "highest": { "max": "part", "field": "principal_max" } },
        }),
    ));
    // Southwell and Gough's factor for a spherical cavity.
    assert_right(&result, "highest", 1e6 * (27.0 - 15.0 * NU) / (14.0 - 10.0 * NU));
    assert_eq!(result["warnings"], json!([]));
}

#[test]
fn an_expansion_with_a_step_or_a_narrow_peak_is_integrated() {
    for (expansion, strain) in [
        ("if(T < 573.3, 1e-5, 3e-5)", 273.3e-5 + 226.7 * 3e-5),
        ("1e-5 + 4e-3 / sqrt(pi) * exp(-(T - 573.3)^2)", 9e-3),
        ("1e-5 + 4e-4 / sqrt(pi) * exp(-((T - 573.3) / 10)^2) + 1e-30 * r", 9e-3),
    ] {
        let mut model = part(
            block([0.0, 1.0], [0.0, 1.0]),
            json!({
                "accuracy": "off",
                "mesh": { "size": 1 },
                "stress": { "stress_free": 300, "temperature": 800 },
                "outputs": { "growth": at([1.0, 0.5], "displacement_r") },
            }),
        );
        model["materials"]["steel"]["expansion"] = json!(expansion);
        assert_relative(&solve(&model), "outputs.growth", strain, 1e-6);
    }
}

/// A warm tube with a flange, whose inner corner is singular, and a stress on its end far from there.
fn flanged_tube(accuracy: &str) -> Value {
    json!({
        "accuracy": accuracy,
        "materials": { "steel": steel() },
        "regions": [
            { "name": "tube", "material": "steel", "rectangle": { "r": [18, 28], "z": [0, 40] } },
            { "name": "flange", "material": "steel", "rectangle": { "r": [28, 62], "z": [0, 9] } },
        ],
        "stress": { "stress_free": 300, "temperature": "300 + 100 * exp(-((r - 18)^2 + z^2) / 150)" },
        "outputs": { "radial": at([21.2, 0.0], "stress_r") },
    })
}

#[test]
fn a_stress_whose_error_is_local_leaves_a_far_corner_coarse() {
    let result = solve(&flanged_tube("0.1%"));
    assert_right(&result, "radial", number(&solve(&flanged_tube("0.01%")), "outputs.radial"));
    // Refining the corner as much as the point would take some 70,000 nodes.
    assert!(number(&result, "mesh.nodes") < 25_000.0, "{}", result["mesh"]);
}

#[test]
fn the_error_that_singular_corners_spread_is_found_behind_a_local_one() {
    // On the first mesh the two errors of this stress cancel. The answer is from a solve with 131,000 nodes.
    let scratch = Scratch::with_examples();
    let model = std::fs::read_to_string(source("benchmarks/models/collimator-stress.json")).unwrap();
    scratch.write("model.json", model.replace("../../", ""));
    assert_right(&scratch.json("solve model.json --no-files"), "bore_hoop", -3.1938e6);
}

#[test]
fn the_error_of_a_stress_on_the_axis_is_covered() {
    // The two solves of its last pass nearly agree by chance.
    let solved = |flags: &str| {
        Scratch::with_examples().json(&format!(
            "solve examples/hot-disc.json --set sigma=3 --set thickness=22 --no-files {flags}"
        ))
    };
    assert_right(
        &solved(""),
        "von_mises_centre",
        number(&solved("--accuracy 0.02%"), "outputs.von_mises_centre"),
    );
}

#[test]
fn a_sector_on_a_sliding_cone_has_the_same_mesh_on_every_run() {
    let cone = [[1.8793852415718, 0.6840402866513], [8.4572335870732, 3.078181289931]];
    let arc = json!({ "centre": [0, 0] });
    let stress = json!({
        "supports": [{ "on": { "line": cone }, "kind": "sliding" }],
        "pressures": [{ "on": { "circle": { "centre": [0, 0], "radius": 2 } }, "value": 1e7 }],
    });
    let model = part(
        json!({ "polygon": [cone[0], cone[1], arc, [0, 9], [0, 2], arc] }),
        json!({ "accuracy": "off", "stress": stress, "outputs": { "pole": at([0.0, 2.0], "stress_hoop") } }),
    );
    let first = solve(&model);
    assert!((0..5).all(|_| solve(&model)["outputs"] == first["outputs"]));
}
