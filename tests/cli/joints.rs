//! Contacts, seams and gaps against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

const SIGMA: f64 = 5.670374419e-8;

/// Two bars end to end, with 10 kW/m² passing from the first to a face at 300 K.
fn bars(joints: Value) -> Value {
    let mut thermal = json!({ "fluxes": [{ "on": { "z": 0 }, "value": 1e4 }], "temperatures": [{ "on": { "z": 0.2 }, "value": 300 }] });
    thermal.as_object_mut().unwrap().extend(joints.as_object().unwrap().clone());
    json!({
        "materials": { "a": { "conductivity": 1, "axial_conductivity": 50 }, "b": { "conductivity": 20 } },
        "regions": [
            { "name": "first", "material": "a", "rectangle": { "r": [0, 0.05], "z": [0, 0.1] } },
            { "name": "second", "material": "b", "rectangle": { "r": [0, 0.05], "z": [0.1, 0.2] } },
        ],
        "mesh": { "size": 0.02 },
        "thermal": thermal,
        "profiles": { "along": { "line": [[0, 0], [0, 0.2]] }, "joint": { "on": { "between": ["first", "second"] } } },
        "outputs": {
            "before": { "mean": { "between": ["first", "second"] } },
            "after": { "mean": { "between": ["second", "first"] } },
            "jump": { "expression": "before - after" },
            "crossing": { "heat": { "between": ["first", "second"] } },
        },
    })
}

fn contact(key: &str, value: Value) -> Value {
    bars(json!({ "contacts": [{ "between": ["first", "second"], key: value }] }))
}

#[test]
fn a_contact_jumps_by_flux_over_conductance() {
    // The last has h = (mean T - 255) · 10, which is 1000 once the jump is 10 K above 350 K.
    for model in [
        contact("conductance", json!(1000)),
        contact("resistance", json!(1e-3)),
        contact("conductance", json!("10 * (T - 255)")),
    ] {
        let result = solve(&model);
        assert_near(&result, "outputs.jump", 10.0, 1e-6);
        assert_near(&result, "regions.first.max", 380.0, 1e-6);
        assert_relative(&result, "outputs.crossing", 1e4 * PI * 0.0025, 1e-7);
        assert_relative(&result, "balance.conditions.contact.carried", 1e4 * PI * 0.0025, 1e-7);
    }
}

#[test]
fn yovanovich_takes_the_conductivity_across_the_contact_and_adds_its_gas() {
    let mut law =
        json!({ "pressure": 1e6, "hardness": 1e9, "roughness": [3e-6, 4e-6], "slope": [0.06, 0.08] });
    let solid = 1.25 * (2.0 * 50.0 * 20.0 / 70.0) * (0.1 / 5e-6) * 1e-3f64.powf(0.95);
    assert_relative(&solve(&contact("yovanovich", law.clone())), "outputs.jump", 1e4 / solid, 1e-7);
    law["gas"] = json!({ "conductivity": 0.03, "jump": 1e-6 });
    let gas = 0.03 / (1.184 * 5e-6 * (-(3.132e-3f64).ln()).powf(0.547) + 1e-6);
    assert_relative(&solve(&contact("yovanovich", law)), "outputs.jump", 1e4 / (solid + gas), 1e-7);
}

#[test]
fn a_seam_passes_nothing_and_the_rest_stays_bonded() {
    let part = json!({ "between": ["first", "second"], "on": { "r": [0.03, 0.05] } });
    let mut weak = part.clone();
    weak["conductance"] = json!(0);
    let (seam, contact) =
        (solve(&bars(json!({ "seams": [part] }))), solve(&bars(json!({ "contacts": [weak] }))));
    assert_relative(&contact, "balance.conditions.contact.area", PI * (0.0025 - 0.0009), 1e-12);
    assert_near(&seam, "regions.first.max", number(&contact, "regions.first.max"), 1e-7);
    assert_relative(&seam, "outputs.crossing", 1e4 * PI * 0.0025, 1e-7);
    assert!(number(&seam, "regions.first.max") > 375.0, "bonded throughout it would be 370");
}

#[test]
fn a_profile_has_both_sides_of_a_contact() {
    let scratch = Scratch::new();
    scratch.write("m.json", model_text(&contact("conductance", json!(1000))));
    scratch.json("solve m.json");
    for (profile, distance) in [("along", "0.1"), ("joint", "0.05")] {
        let table = scratch.read(&format!("out/m-profile-{profile}.csv"));
        let rows =
            table.lines().map(|line| line.split(',').collect::<Vec<_>>()).filter(|row| row[0] == distance);
        let sides: Vec<(&str, f64)> =
            rows.map(|row| (row[3], row[4].parse::<f64>().unwrap().round())).collect();
        assert_eq!(sides, [("first", 360.0), ("second", 350.0)], "{profile}");
    }
}

/// A heated cylinder of radius 0.01 in a tube of bore 0.02, whose meshes do not match.
fn coaxial(gap: Value) -> Value {
    json!({
        "materials": { "a": { "conductivity": 100, "emissivity": 0.6 }, "b": { "conductivity": 100, "emissivity": 0.3 } },
        "regions": [
            { "name": "core", "material": "a", "rectangle": { "r": [0, 0.01], "z": [0, 0.03] }, "size": 0.0037 },
            { "name": "tube", "material": "b", "rectangle": { "r": [0.02, 0.03], "z": [0, 0.03] }, "size": 0.0021 },
        ],
        "mesh": { "elements": "triangles", "size": 0.004 },
        "thermal": { "sources": [{ "in": "core", "power": 30 }], "gaps": [gap], "temperatures": [{ "on": { "r": 0.02 }, "value": 400 }] },
        "outputs": { "surface": { "mean": { "r": 0.01 } } },
    })
}

#[test]
fn a_gap_between_different_radii_conserves_heat_whichever_side_comes_first() {
    let (inner_area, outer_area) = (TAU * 0.01 * 0.03, TAU * 0.02 * 0.03);
    for (between, first_area) in [(["core", "tube"], inner_area), (["tube", "core"], outer_area)] {
        let result = solve(&coaxial(json!({ "between": between, "conductance": 100 })));
        assert_near(&result, "outputs.surface", 400.0 + 30.0 / (100.0 * first_area), 1e-6);
        assert!(number(&result, "balance.relative_error") < 1e-11);

        let result =
            solve(&coaxial(json!({ "between": between, "gas": { "conductivity": 0.2 }, "radiation": true })));
        let t = number(&result, "outputs.surface");
        let by_gas = TAU * 0.2 * 0.03 * (t - 400.0) / 2f64.ln();
        let by_radiation =
            inner_area * SIGMA * (t.powi(4) - 400f64.powi(4)) / (1.0 / 0.6 + 0.5 * (1.0 / 0.3 - 1.0));
        assert!((by_gas + by_radiation - 30.0).abs() < 1e-5, "{by_gas} + {by_radiation}");
    }
}

#[test]
fn a_gas_gap_between_spheres_follows_their_curvature() {
    let circle = |radius: f64| json!({ "centre": [0, 0], "radius": radius });
    let result = solve(&json!({
        "materials": { "m": { "conductivity": 100 } },
        "regions": [
            { "name": "shell", "material": "m", "circle": circle(1.4), "holes": [{ "circle": circle(1.2) }] },
            { "name": "ball", "material": "m", "circle": circle(1.0) },
        ],
        "mesh": { "size": 0.08 },
        "thermal": {
            "sources": [{ "in": "ball", "power": 100 }],
            "gaps": [{ "between": ["ball", "shell"], "gas": { "conductivity": 0.1 } }],
            "temperatures": [{ "on": { "circle": circle(1.2) }, "value": 300 }],
        },
        "outputs": { "surface": { "mean": { "region": "ball" } } },
    }));
    assert_near(&result, "outputs.surface", 300.0 + 100.0 * (1.0 - 1.0 / 1.2) / (4.0 * PI * 0.1), 2e-3);
}
