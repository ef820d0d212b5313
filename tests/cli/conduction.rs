//! Steady conduction against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{assert_near, assert_relative, number, solve};

/// A rod of radius 0.01 and length 0.1.
pub fn rod(material: Value, thermal: Value, outputs: Value) -> Value {
    json!({
        "materials": { "m": material },
        "regions": [{ "name": "rod", "material": "m", "rectangle": { "r": [0, 0.01], "z": [0, 0.1] } }],
        "mesh": { "size": 0.002 },
        "thermal": thermal,
        "outputs": outputs,
    })
}

const SECTION: f64 = PI * 1e-4;

#[test]
fn a_power_is_the_total_for_the_full_turn_in_any_unit_of_length() {
    for (unit, metre) in [("m", 1.0), ("mm", 1e3), ("um", 1e6), ("in", 1.0 / 0.0254)] {
        let result = solve(&json!({
            "units": { "length": unit, "temperature": "C" },
            "materials": { "m": { "conductivity": 2 } },
            "regions": [{ "name": "rod", "material": "m", "rectangle": { "r": [0, 0.01 * metre], "z": [0, 0.1 * metre] } }],
            "thermal": {
                "sources": [{ "in": "rod", "power": 50 }, { "in": "rod", "density": 50.0 / (0.1 * SECTION) }],
                "temperatures": [{ "on": { "r": 0.01 * metre }, "value": 20 }],
            },
        }));
        let rise = 100.0 / (4.0 * PI * 2.0 * 0.1);
        assert_near(&result, "regions.rod.max", 20.0 + rise, 1e-7);
        assert_near(&result, "regions.rod.mean", 20.0 + rise / 2.0, 1e-7);
        assert_near(&result, "balance.conditions.temperature.heat", -100.0, 1e-7);
        assert_relative(&result, "balance.conditions.temperature.area", TAU * 0.01 * 0.1, 1e-12);
    }
}

#[test]
fn conductivity_in_temperature_follows_kirchhoffs_transform() {
    // With k = T / 10, T² is linear along the rod.
    for conductivity in [json!("T / 10"), json!([[100, 10], [1000, 100]])] {
        let ends = json!({ "temperatures": [{ "on": { "z": 0 }, "value": 900 }, { "on": { "z": 0.1 }, "value": 200 }] });
        let outputs = json!({ "middle": { "at": [0.003, 0.05] }, "through": { "heat": { "z": 0.037 } } });
        let result = solve(&rod(json!({ "conductivity": conductivity }), ends, outputs));
        assert_near(&result, "outputs.middle", (0.5f64 * (81e4 + 4e4)).sqrt(), 1e-3);
        assert_relative(&result, "outputs.through", SECTION * (81e4 - 4e4) / 20.0 / 0.1, 1e-7);
    }
}

#[test]
fn an_orthotropic_rod_uses_each_conductivity_in_its_direction() {
    let thermal = json!({
        "sources": [{ "in": "rod", "density": 1e6 }],
        "temperatures": [{ "on": "rod", "value": "300 + 1000 * z - 1e6 * r^2 / (4 * 5)" }],
    });
    let outputs = json!({
        "t": { "at": [0.004, 0.05] },
        "radial": { "at": [0.004, 0.05], "field": "heat_flux_r" },
        "axial": { "mean": "rod", "field": "heat_flux_z" },
    });
    let result = solve(&rod(json!({ "conductivity": 5, "axial_conductivity": 70 }), thermal, outputs));
    assert_near(&result, "outputs.t", 350.0 - 0.8, 1e-8);
    assert_relative(&result, "outputs.radial", 2000.0, 1e-8);
    assert_relative(&result, "outputs.axial", -70_000.0, 1e-8);
}

#[test]
fn loads_on_one_face_add() {
    let thermal = json!({
        "fluxes": [{ "on": { "z": 0 }, "power": 10 }, { "on": { "z": 0.1 }, "value": 5000 }],
        "convection": [{ "on": { "z": 0.1 }, "h": 20, "ambient": 300 }, { "on": { "z": 0.1 }, "h": 5, "ambient": 400 }],
        "radiation": [{ "on": { "z": 0.1 }, "ambient": 250 }],
    });
    let outputs = json!({ "end": { "mean": { "z": 0.1 } }, "out": { "heat": { "z": 0.1 } } });
    let result = solve(&rod(json!({ "conductivity": 50, "emissivity": 0.7 }), thermal, outputs));
    let t = number(&result, "outputs.end");
    let lost = 20.0 * (t - 300.0) + 5.0 * (t - 400.0) + 0.7 * 5.670374419e-8 * (t.powi(4) - 250f64.powi(4));
    assert!((lost / (10.0 / SECTION + 5000.0) - 1.0).abs() < 1e-7);
    assert_near(&result, "outputs.out", 10.0, 1e-6);
}

#[test]
fn a_film_that_starts_at_zero_converges() {
    let thermal = json!({
        "fluxes": [{ "on": { "z": 0 }, "value": 500 }],
        "convection": [{ "on": { "z": 0.1 }, "h": "1.3 * abs(T - 300)^(1/3)", "ambient": 300 }],
    });
    let result = solve(&rod(json!({ "conductivity": 200 }), thermal, json!({})));
    assert_near(&result, "regions.rod.min", 300.0 + (500.0f64 / 1.3).powf(0.75), 1e-5);
}

#[test]
fn a_gaussian_beam_is_scaled_to_its_power() {
    let thermal = json!({
        "sources": [{ "in": "rod", "power": 100, "shape": "exp(-r^2 / (2 * 0.0015^2))" }],
        "temperatures": [{ "on": { "r": 0.01 }, "value": 300 }],
    });
    let mut model = rod(json!({ "conductivity": 10 }), thermal, json!({}));
    model["mesh"]["size"] = json!(0.0005);
    let result = solve(&model);
    // The centre of a narrow beam rises by P / (4π k L) · (ln(R² / 2σ²) + γ).
    let rise = 100.0 / (4.0 * PI * 10.0 * 0.1) * ((1e-4f64 / (2.0 * 0.0015 * 0.0015)).ln() + 0.5772156649);
    assert_near(&result, "regions.rod.max", 300.0 + rise, 5e-3);
    assert_relative(&result, "balance.conditions.source.heat", 100.0, 1e-12);
}

#[test]
fn a_floating_boundary_carries_heat_at_one_temperature() {
    let result = solve(&json!({
        "materials": { "m": { "conductivity": 10 } },
        "regions": [
            { "name": "hot", "material": "m", "rectangle": { "r": [0.01, 0.02], "z": [0, 0.1] } },
            { "name": "cold", "material": "m", "rectangle": { "r": [0.01, 0.02], "z": [0.2, 0.4] } },
        ],
        "mesh": { "size": 0.002 },
        "thermal": {
            "fluxes": [{ "on": { "region": "hot", "r": 0.02 }, "power": 100 }],
            "floating": [{ "name": "vapour", "on": { "r": 0.01 }, "power": 20 }],
            "temperatures": [{ "on": { "region": "cold", "r": 0.02 }, "value": 300 }],
        },
    }));
    let resistance = |length: f64| 2f64.ln() / (TAU * 10.0 * length);
    assert_near(&result, "balance.conditions.vapour.temperature", 300.0 + 120.0 * resistance(0.2), 1e-4);
    assert_near(&result, "regions.hot.max", 300.0 + 120.0 * resistance(0.2) + 100.0 * resistance(0.1), 1e-4);
    assert_near(&result, "balance.conditions.vapour.carried", 100.0, 1e-6);
}

#[test]
fn a_hollow_sphere_is_met_with_a_hole_and_with_arcs() {
    let shapes = [
        json!({ "circle": { "centre": [0, 0], "radius": 2 }, "holes": [{ "circle": { "centre": [0, 0], "radius": 1 } }] }),
        json!({ "polygon": [[0, -2], { "through": [2, 0] }, [0, 2], [0, 1], { "centre": [0, 0] }, [1, 0], { "radius": -1 }, [0, -1]] }),
    ];
    for mut region in shapes {
        (region["name"], region["material"]) = (json!("shell"), json!("m"));
        let on = |radius: f64| json!({ "circle": { "centre": [0, 0], "radius": radius } });
        let result = solve(&json!({
            "materials": { "m": { "conductivity": 3 } },
            "regions": [region],
            "mesh": { "size": 0.1, "refine": [{ "circle": { "centre": [0, 0], "radius": 1 }, "size": 0.05 }] },
            "thermal": { "temperatures": [{ "on": on(1.0), "value": 400 }, { "on": on(2.0), "value": 300 }] },
            "profiles": { "out": { "line": [[0, 0], [3, 3]] } },
            "outputs": { "heat": { "heat": on(2.0) }, "t": { "at": [0.9, 1.2] }, "along": { "mean": "out" } },
        }));
        assert_relative(&result, "outputs.heat", 4.0 * PI * 3.0 * 200.0, 2e-6);
        assert_near(&result, "outputs.t", 200.0 + 200.0 / 1.5, 2e-3);
        assert_near(&result, "outputs.along", 200.0 + 200.0 * 2f64.ln(), 1e-3);
    }
}

#[test]
fn a_planar_model_scales_with_its_depth() {
    let result = solve(&json!({
        "planar": { "depth": 3 },
        "materials": { "m": { "conductivity": 4 } },
        "regions": [{ "name": "slab", "material": "m", "rectangle": { "r": [-1, 1], "z": [0, 0.5] } }],
        "mesh": { "size": 0.35, "grading": false, "elements": "triangles" },
        "thermal": {
            "sources": [{ "in": "slab", "power": 600 }],
            "temperatures": [{ "on": { "r": -1 }, "value": 300 }, { "on": { "r": 1 }, "value": 310 }],
        },
        "outputs": { "left": { "heat": { "r": -1 } }, "half": { "heat": { "r": 1, "z": [0, 0.25] } } },
    }));
    // T = 305 + 5x + 25 (1 - x²), whose peak at x = 0.1 lies between nodes.
    assert_near(&result, "regions.slab.max", 330.25, 1e-7);
    assert_near(&result, "outputs.left", 330.0, 1e-7);
    assert_near(&result, "outputs.half", 135.0, 1e-7);
}

#[test]
fn the_heat_through_parts_of_a_cut_adds_up() {
    let thermal = json!({
        "fluxes": [{ "on": { "z": 0, "r": [0, 0.003] }, "power": 10 }],
        "convection": [{ "name": "front", "on": { "r": 0.01, "z": [0, 0.013] }, "h": 300, "ambient": 300 }],
        "temperatures": [{ "on": { "z": 0.1 }, "value": 300 }],
    });
    let outputs = json!({
        "cut": { "heat": { "z": 0.013 } },
        "back": { "heat": { "z": 0.013, "facing": "-z" } },
        "inner": { "heat": { "z": 0.013, "r": [0, 0.004] } },
        "outer": { "heat": { "z": 0.013, "r": [0.004, 0.01] } },
        "film": { "condition": "front" },
    });
    let result = solve(&rod(json!({ "conductivity": 20 }), thermal, outputs));
    let cut = 10.0 + number(&result, "outputs.film");
    assert_near(&result, "outputs.cut", cut, 1e-8);
    assert_near(&result, "outputs.back", -cut, 1e-8);
    assert_near(&result, "outputs.inner", cut - number(&result, "outputs.outer"), 2e-3);
}

#[test]
fn the_heat_through_a_held_region_is_what_lies_beyond_it() {
    let result = solve(&json!({
        "materials": { "m": { "conductivity": 10 } },
        "regions": [
            { "name": "held", "material": "m", "rectangle": { "r": [0, 1], "z": [0, 1] } },
            { "name": "free", "material": "m", "rectangle": { "r": [0, 1], "z": [1, 2] } },
        ],
        "mesh": { "size": 0.3 },
        "thermal": {
            "temperatures": [{ "in": "held", "value": 400 }],
            "convection": [{ "on": { "region": "held" }, "h": 2, "ambient": 300 }],
            "fluxes": [{ "on": { "z": 2 }, "power": 100 }],
        },
        "outputs": { "skin": { "heat": "held" }, "on": { "heat": { "z": 1 } }, "back": { "heat": { "between": ["free", "held"] } } },
    }));
    assert_relative(&result, "outputs.skin", 200.0 * 3.0 * PI, 1e-10);
    assert_near(&result, "outputs.on", -100.0, 1e-7);
    assert_near(&result, "outputs.back", 100.0, 1e-7);
}
