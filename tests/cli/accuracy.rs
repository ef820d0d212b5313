//! Error control: awkward scales against closed forms with no settings, and values that have no limit.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Scratch, model_text, number, solve};

const VACUUM_PERMITTIVITY: f64 = 8.854_187_812_8e-12;
/// k ρ c of `steel`.
const INERTIA: f64 = 15.0 * 7900.0 * 500.0;

fn steel() -> Value {
    json!({ "steel": { "conductivity": 15, "density": 7900, "specific_heat": 500, "emissivity": 0.1 } })
}

fn block(radius: f64, height: f64) -> Value {
    json!({ "name": "block", "material": "steel", "rectangle": { "r": [0, radius], "z": [0, height] } })
}

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

/// The output is within its goal, its stated error is too, and that error is not far too small.
#[track_caller]
fn assert_controlled(result: &Value, output: &str, exact: f64, goal: f64) {
    let true_error = (number(result, &format!("outputs.{output}")) - exact).abs();
    let stated = number(result, &format!("errors.{output}"));
    assert!(
        true_error <= goal && stated <= 1.01 * goal,
        "{output}: off by {true_error}, stated {stated}, goal {goal}"
    );
    assert!(true_error <= 3.0 * stated, "{output}: off by {true_error}, but stated {stated}");
}

/// A flux on a half space raises its surface by 2 q √(t / π k ρ c).
fn pulsed(length: f64, rise: f64, mut region: Value, on: Value) -> Value {
    let flux = rise * (PI * INERTIA / length).sqrt() / 2.0;
    region["name"] = json!("block");
    json!({
        "materials": steel(),
        "regions": [region],
        "thermal": {
            "fluxes": [{ "on": on, "value": format!("{flux} * (t < {length})") }],
            "transient": { "end": 3.0 * length, "initial": 300 },
        },
        "outputs": { "peak": { "max": "block", "when": "max" }, "lowest": { "min": "block", "when": "min" } },
    })
}

#[test]
fn a_pulse_of_any_length_gets_its_layer() {
    for length in [1e-3, 1e-8] {
        let result = solve(&pulsed(length, 200.0, block(0.02, 0.01), json!({ "z": 0.01 })));
        assert_controlled(&result, "peak", 500.0, 0.2);
        assert_controlled(&result, "lowest", 300.0, 0.2);
        assert_eq!(warnings(&result), "[]");
    }
}

#[test]
fn a_thin_layer_follows_a_curved_face() {
    // The layer is 1e-4 of the radius, so the curvature adds 0.02 K to the rise of a half space.
    let ball = json!({ "material": "steel", "circle": { "centre": [0, 0], "radius": 0.02 } });
    let result = solve(&pulsed(1e-6, 200.0, ball, json!("remaining")));
    let curvature = 200.0 * (PI * 15.0 / 7900.0 / 500.0 * 1e-6).sqrt() / (2.0 * 0.02);
    assert_controlled(&result, "peak", 500.0 + curvature, 0.2);
    assert!(number(&result, "mesh.nodes") < 30_000.0);
}

#[test]
fn a_margin_is_judged_by_its_error() {
    let verdict = |limit: f64| {
        let mut model = pulsed(1e-4, 200.0, block(0.02, 0.01), json!({ "z": 0.01 }));
        model["outputs"]["peak"]["limit"] = json!(limit);
        let result = solve(&model);
        (
            result["margins"][0]["verdict"].as_str().unwrap().to_owned(),
            warnings(&result),
            number(&result, "outputs.peak"),
        )
    };
    let (exceeded, said, peak) = verdict(450.0);
    assert!(exceeded == "exceeded" && said.contains("past its limit"), "{said}");
    assert_eq!(verdict(501.0).0, "met");
    let (close, said, _) = verdict(peak + 1e-4);
    assert!(close == "undecided" && said.contains("undecided"), "{said}");
}

#[test]
fn a_quench_stays_within_the_maximum_principle() {
    // With a source, however weak, the principle alone gives no highest value.
    for density in [0.0, 1e3] {
        let result = solve(&json!({
            "materials": steel(),
            "regions": [block(0.2, 0.2)],
            "thermal": {
                "temperatures": [{ "name": "bath", "on": { "z": 0 }, "value": 300 }],
                "sources": [{ "in": "block", "density": density }],
                "transient": { "end": 1, "initial": 700 },
            },
            "outputs": {
                "highest": { "max": "block", "when": "max" },
                "heat": { "condition": "bath" },
                "first_heat": { "condition": "bath", "when": "min" },
            },
        }));
        assert_controlled(&result, "highest", 700.0 + density / (7900.0 * 500.0), 0.4);
        let heat = -400.0 * (INERTIA / PI).sqrt() * PI * 0.04;
        assert_controlled(&result, "heat", heat, 1e-3 * -heat);
        assert!(result["errors"]["first_heat"].is_null() && warnings(&result).contains("a held value jumps"));
    }
}

#[test]
fn the_field_on_a_fine_wire_is_resolved() {
    let (wire, wall, length) = (1e-5, 0.05, 0.1);
    let result = solve(&json!({
        "regions": [{ "name": "gap", "material": "vacuum", "rectangle": { "r": [wire, wall], "z": [0, length] } }],
        "electrostatic": { "conductors": [
            { "name": "wire", "on": { "r": wire }, "potential": 1000 },
            { "name": "wall", "on": { "r": wall }, "potential": 0 },
        ] },
        "outputs": { "field": { "max": "gap", "field": "electric_field" }, "c": { "capacitance": ["wire", "wall"] } },
    }));
    let logarithm = f64::ln(wall / wire);
    let field = 1000.0 / (wire * logarithm);
    let capacitance = 2.0 * PI * VACUUM_PERMITTIVITY * length / logarithm;
    assert_controlled(&result, "field", field, 5e-3 * field);
    assert_controlled(&result, "c", capacitance, 1e-3 * capacitance);
}

#[test]
fn a_capacitance_does_not_depend_on_the_sign_of_the_potential() {
    for potential in [-500.0, 0.0, 500.0] {
        let result = solve(&json!({
            "regions": [{ "name": "gap", "material": "vacuum", "rectangle": { "r": [1, 2], "z": [0, 1] } }],
            "electrostatic": { "conductors": [
                { "name": "core", "on": { "r": 1 }, "potential": potential },
                { "name": "wall", "on": { "r": 2 }, "potential": 0 },
            ] },
            "outputs": { "c": { "capacitance": ["core", "wall"] } },
        }));
        let capacitance = 2.0 * PI * VACUUM_PERMITTIVITY / f64::ln(2.0);
        assert_controlled(&result, "c", capacitance, 1e-3 * capacitance);
    }
}

/// A held disc on a large block, and its heat by Roess's constriction resistance.
fn spot() -> (Value, f64) {
    let (spot, radius, height) = (1e-4, 0.05, 0.06);
    let model = json!({
        "materials": steel(),
        "regions": [block(radius, height)],
        "thermal": { "temperatures": [
            { "name": "spot", "on": { "z": height, "r": [0, spot] }, "value": 400 },
            { "on": { "z": 0 }, "value": 300 },
        ] },
    });
    (
        model,
        100.0 / ((1.0 - 1.40925 * spot / radius) / (60.0 * spot) + height / (15.0 * PI * radius * radius)),
    )
}

#[test]
fn flows_are_right_with_no_outputs() {
    let (model, heat) = spot();
    let result = solve(&model);
    let off = (number(&result, "balance.conditions.spot.heat") - heat).abs();
    assert!(off < 1e-3 * heat && off < 3.0 * number(&result, "balance.conditions.spot.error"), "{off}");
}

#[test]
fn the_accuracy_can_be_tightened_or_turned_off() {
    let (mut model, heat) = spot();
    model["outputs"] = json!({ "heat": { "condition": "spot" } });
    model["accuracy"] = json!("0.01%");
    assert_controlled(&solve(&model), "heat", heat, 1e-4 * heat);
    model["accuracy"] = json!("off");
    let result = solve(&model);
    assert!(number(&result, "outputs.heat") > 1.2 * heat && result["errors"] == json!({}));

    let scratch = Scratch::new();
    for accuracy in [json!(0), json!("50%"), json!("fine")] {
        model["accuracy"] = accuracy;
        scratch.write("model.json", model_text(&model));
        scratch.refused("solve model.json", &["model.json", "accuracy"]);
    }
}

#[test]
fn the_limit_on_nodes_is_kept_and_the_error_reached_is_given() {
    let (mut model, heat) = spot();
    model["outputs"] = json!({ "heat": { "condition": "spot" } });
    model["mesh"] = json!({ "max_nodes": 2500 });
    let result = solve(&model);
    let stated = number(&result, "errors.heat");
    assert!(number(&result, "mesh.nodes") <= 2500.0 && warnings(&result).contains("limit on nodes"));
    assert!(stated > 1e-3 * heat && (number(&result, "outputs.heat") - heat).abs() < 3.0 * stated);
}

#[test]
fn a_singular_corner_has_no_error_and_keeps_no_limit_while_the_rest_converges() {
    let (mut model, heat) = spot();
    model["outputs"] = json!({
        "heat": { "condition": "spot" },
        "flux": { "max": "block", "field": "heat_flux", "limit": 1e30 },
        "doubled": { "expression": "2 * flux" },
        "far": { "max": { "z": 0 }, "field": "heat_flux" },
    });
    let result = solve(&model);
    assert_controlled(&result, "heat", heat, 1e-3 * heat);
    assert_eq!([&result["errors"]["flux"], &result["errors"]["doubled"]], [&Value::Null; 2]);
    assert!(result["errors"].get("flux").is_some() && result["errors"]["far"].is_number());
    assert_eq!(result["margins"][0]["verdict"], "undecided");
    assert!(warnings(&result).contains("r = 0.0001, z = 0.06"), "{}", warnings(&result));
    assert!(number(&result, "mesh.nodes") < 40_000.0);
}

#[test]
fn the_edge_of_a_heated_spot_is_found_to_be_singular() {
    // The flux along the surface grows only as a logarithm, which no angle foretells.
    let result = solve(&json!({
        "materials": steel(),
        "regions": [block(0.02, 0.02)],
        "thermal": {
            "fluxes": [{ "on": { "z": 0.02, "r": [0, 0.005] }, "value": 1e5 }],
            "temperatures": [{ "on": { "z": 0 }, "value": 300 }],
        },
        "outputs": { "along": { "max": "block", "field": "heat_flux_r" } },
    }));
    assert!(result["errors"].get("along").is_some_and(Value::is_null), "{}", warnings(&result));
}

#[test]
fn the_heat_between_held_values_that_meet_has_no_limit() {
    // By symmetry, four such squares make one that is held all round, so the centre is a quarter of the way up.
    let result = solve(&json!({
        "planar": { "depth": 1 },
        "materials": steel(),
        "regions": [block(1.0, 1.0)],
        "thermal": { "temperatures": [
            { "name": "hot", "on": { "z": 1 }, "value": 400 },
            { "name": "cold", "on": "remaining", "value": 300 },
        ] },
        "outputs": { "centre": { "at": [0.5, 0.5] }, "heat": { "condition": "hot" } },
    }));
    assert_controlled(&result, "centre", 325.0, 0.1);
    assert!(result["errors"].get("heat").is_some_and(Value::is_null));
    assert!(warnings(&result).contains("two different held values meet"));
}

#[test]
fn a_deep_slot_gets_the_facets_that_its_mouth_needs() {
    // Past a few hundred widths, the depth no longer changes what the mouth radiates. The effective emissivity of
    // 0.5391 is from a separate radiosity code, with crossed strings on graded strips.
    let result = solve(&json!({
        "planar": { "depth": 1 },
        "materials": steel(),
        "regions": [block(0.1, 0.22), { "name": "slot", "material": "vacuum", "rectangle": { "r": [0.0499, 0.0501], "z": [0.02, 0.22] } }],
        "thermal": {
            "temperatures": [{ "name": "held", "in": "block", "value": 1000 }],
            "enclosures": [{ "on": "slot", "ambient": 300 }],
        },
        "outputs": { "heat": { "condition": "held" } },
    }));
    let heat = 0.5391 * 5.670_374_419e-8 * (1e12 - 8.1e9) * 2e-4;
    assert_controlled(&result, "heat", heat, 1e-3 * heat);
}

#[test]
fn the_flux_at_a_blunt_corner_follows_from_its_two_faces() {
    // Along the insulated side of a cone, the flux must have the end's own flux as its axial part.
    let result = solve(&json!({
        "materials": steel(),
        "regions": [{ "name": "cone", "material": "steel", "polygon": [[0, 0], [0.03, 0], [0.01, 0.01], [0, 0.01]] }],
        "thermal": {
            "fluxes": [{ "on": { "z": 0.01 }, "value": 1e6 }],
            "temperatures": [{ "on": { "z": 0 }, "value": 300 }],
        },
        "outputs": { "peak": { "max": "cone", "field": "heat_flux" } },
    }));
    assert_controlled(&result, "peak", 1e6 * f64::sqrt(5.0), 5e3 * f64::sqrt(5.0));
}

#[test]
fn conditions_that_hold_one_node_share_its_heat() {
    let result = solve(&json!({
        "materials": steel(),
        "regions": [block(1.0, 1.0)],
        "thermal": { "temperatures": [
            { "name": "inner", "on": { "z": 0, "r": [0, 0.5] }, "value": 400 },
            { "name": "outer", "on": { "z": 0, "r": [0.5, 1] }, "value": 400 },
            { "on": { "z": 1 }, "value": 300 },
        ] },
    }));
    assert!((number(&result, "balance.conditions.inner.heat") / (1500.0 * PI / 4.0) - 1.0).abs() < 1e-9);
    assert!(number(&result, "mesh.nodes") < 6000.0);
}

#[test]
fn each_side_of_a_contact_starts_at_its_own_temperature() {
    let part = |name: &str, from: f64| json!({ "name": name, "material": "steel", "rectangle": { "r": [0, 0.01], "z": [from, from + 0.02] } });
    let result = solve(&json!({
        "materials": steel(),
        "regions": [part("hot", 0.0), part("cold", 0.02)],
        "thermal": {
            "contacts": [{ "name": "joint", "between": ["hot", "cold"], "conductance": 2500 }],
            "transient": { "end": 2, "initial": "if(z <= 0.02, 400, 300)" },
        },
        "outputs": { "first": { "condition": "joint", "when": "max" }, "coldest": { "min": "hot", "when": 0 } },
    }));
    let first = 2500.0 * PI * 1e-4 * 100.0;
    assert_controlled(&result, "first", first, 1e-3 * first);
    assert_controlled(&result, "coldest", 400.0, 0.1);
}

#[test]
fn a_mesh_file_that_misses_a_layer_states_an_error_to_match() {
    let scratch = Scratch::new();
    let mut model = pulsed(1e-4, 200.0, block(0.02, 0.01), json!({ "z": 0.01 }));
    model["mesh"] = json!({ "size": 0.005 });
    scratch.write("shapes.json", model_text(&model));
    assert_eq!(scratch.run("mesh shapes.json").code, Some(0));
    model["regions"] = json!([{ "name": "block", "material": "steel" }]);
    model["mesh"] = json!({ "file": "out/shapes-mesh.msh" });
    scratch.write("file.json", model_text(&model));
    let result = scratch.json("solve file.json --no-files");
    let off = 500.0 - number(&result, "outputs.peak");
    assert!(off > 100.0 && (0.95..1.1).contains(&(number(&result, "errors.peak") / off)), "{result}");
}

#[test]
fn a_stated_size_stays_the_largest_edge() {
    let nodes = |size: f64| {
        let result = solve(&json!({
            "materials": steel(),
            "regions": [block(1.0, 1.0)],
            "mesh": { "size": size, "grading": false },
            "thermal": { "temperatures": [{ "on": { "z": 0 }, "value": 300 }, { "on": { "z": 1 }, "value": 400 }] },
        }));
        number(&result, "mesh.elements")
    };
    assert_eq!([nodes(0.1), nodes(0.2)], [100.0, 36.0]);
}

#[test]
fn the_users_own_mesh_and_steps_are_judged_but_kept_unless_an_accuracy_is_asked_for() {
    let scratch = Scratch::new();
    let (mut model, heat) = spot();
    model["outputs"] = json!({ "heat": { "condition": "spot" } });
    scratch.write("shapes.json", model_text(&model));
    assert_eq!(scratch.run("mesh shapes.json").code, Some(0));
    model["regions"] = json!([{ "name": "block", "material": "steel" }]);
    model["mesh"] = json!({ "file": "out/shapes-mesh.msh" });
    scratch.write("file.json", model_text(&model));
    let kept = scratch.json("solve file.json --no-files");
    assert_eq!(kept["mesh"], scratch.json("solve file.json --no-files --accuracy off")["mesh"]);
    assert!(warnings(&kept).contains("The mesh is your own"));
    assert!((number(&kept, "outputs.heat") - heat).abs() < 3.0 * number(&kept, "errors.heat"));
    assert_controlled(&scratch.json("solve file.json --no-files --accuracy 0.1%"), "heat", heat, 1e-3 * heat);

    let mut model = pulsed(1e-3, 200.0, block(0.02, 0.01), json!({ "z": 0.01 }));
    model["thermal"]["transient"]["step"] = json!(5e-4);
    let result = solve(&model);
    assert!(number(&result, "transient.steps") == 6.0 && warnings(&result).contains("`step` is too long"));
    assert!((number(&result, "outputs.peak") - 500.0).abs() < 3.0 * number(&result, "errors.peak"));
}
