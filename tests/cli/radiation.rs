//! Enclosures against closed forms, and the solver where radiation dominates.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

const SIGMA: f64 = 5.670374419e-8;

fn circle(radius: f64) -> Value {
    json!({ "centre": [0, 0], "radius": radius })
}

fn shell(name: &str, inner: f64, outer: f64) -> Value {
    json!({ "name": name, "material": "m", "circle": circle(outer), "holes": [{ "circle": circle(inner) }] })
}

/// A ball in a shield in a cold shell, with parameters for the extremes.
fn shielded_ball(planar: bool) -> Value {
    let between = |a: f64, b: f64| json!([{ "circle": circle(a) }, { "circle": circle(b) }]);
    let mut model = json!({
        "parameters": { "power": 1000, "k": 1e4, "e": 0.5, "wall": 300 },
        "materials": { "m": { "conductivity": "k", "emissivity": "e" } },
        "regions": [shell("outer", 0.3, 0.32), shell("shield", 0.2, 0.21), { "name": "ball", "material": "m", "circle": circle(0.1) }],
        "mesh": { "size": 0.02 },
        "thermal": {
            "sources": [{ "in": "ball", "power": "power" }],
            "temperatures": [{ "on": { "circle": circle(0.3) }, "value": "wall" }],
            "enclosures": [{ "name": "inner", "on": between(0.1, 0.2) }, { "name": "outer", "on": between(0.21, 0.3) }],
        },
        "outputs": { "surface": { "mean": { "region": "ball" } } },
    });
    if planar {
        model["planar"] = json!({ "depth": 2 });
    }
    model
}

fn ball_temperature(planar: bool, [power, k, e, wall]: [f64; 4]) -> f64 {
    let area = |r: f64| if planar { 4.0 * PI * r } else { 4.0 * PI * r * r };
    let across = |inner: f64, outer: f64, cold: f64| {
        (cold.powi(4) + power * (1.0 / (e * area(inner)) + (1.0 / e - 1.0) / area(outer)) / SIGMA).powf(0.25)
    };
    let through_shield =
        power / (4.0 * PI * k) * if planar { (0.21f64 / 0.2).ln() } else { 1.0 / 0.2 - 1.0 / 0.21 };
    across(0.1, 0.2, across(0.21, 0.3, wall) + through_shield)
}

#[test]
fn parts_held_by_radiation_alone_converge_from_a_cold_start() {
    let cases = [
        [1e3, 1e4, 0.5, 300.0],
        [1e6, 400.0, 0.02, 300.0],
        [1e-3, 0.05, 0.9, 4.0],
        [1e5, 0.05, 1.0, 0.0],
        [10.0, 1e5, 0.05, 2500.0],
        [1e4, 0.5, 0.1, 77.0],
    ];
    let scratch = Scratch::new();
    for (planar, case @ [power, k, e, wall]) in
        [false, true].into_iter().flat_map(|planar| cases.map(|case| (planar, case)))
    {
        scratch.write("m.json", model_text(&shielded_ball(planar)));
        let settings = format!("--set power={power} --set k={k} --set e={e} --set wall={wall}");
        let result = scratch.json(&format!("solve m.json --no-files {settings}"));
        let exact = ball_temperature(planar, case);
        assert_near(&result, "outputs.surface", exact, 3.0 * number(&result, "errors.surface"));
        let stated = scratch.json(&format!("solve m.json --no-files --accuracy off {settings}"));
        assert_relative(&stated, "outputs.surface", exact, 2e-4);
        assert!(number(&stated, "balance.relative_error") < 1e-6, "{case:?}");
        // A solve that starts from a coarser one may end at the round-off of walls that emit 1e5 times the power.
        assert!(!result["warnings"].to_string().contains("balance"), "{case:?}");
        assert_eq!(result["enclosures"]["inner"]["open"], false);
    }
}

/// A closed can with a plug in it, which leaves a slot 1 mm wide.
fn slotted_can(temperatures: Value) -> Value {
    json!({
        "units": { "length": "mm", "temperature": "C" },
        "regions": [
            { "name": "can", "material": "al5083", "rectangle": { "r": [0, 57], "z": [-2, 62] }, "holes": [{ "rectangle": { "r": [0, 55], "z": [0, 60] } }] },
            { "name": "plug", "material": "graphite-edm3", "rectangle": { "r": [20, 54], "z": [10, 50] } },
        ],
        "mesh": { "size": 3 },
        "thermal": { "temperatures": temperatures, "enclosures": [{ "on": { "r": [0, 55], "z": [0, 60] } }] },
        "outputs": { "plug": { "heat": "plug" }, "slot": { "heat": { "r": 54 } } },
    })
}

#[test]
fn an_isothermal_enclosure_exchanges_nothing() {
    let result = solve(&slotted_can(json!([{ "on": { "r": 57 }, "value": 900 }])));
    assert!(number(&result, "enclosures.enclosure.closure") < 1e-4);
    assert_near(&result, "regions.plug.min", 900.0, 1e-8);
    assert_near(&result, "outputs.slot", 0.0, 1e-8);
    assert!(number(&result, "balance.relative_error") < 1e-6);
}

#[test]
fn a_closed_enclosure_loses_nothing() {
    let result = solve(&slotted_can(json!([{ "in": "can", "value": 20 }, { "in": "plug", "value": 900 }])));
    let given = number(&result, "balance.conditions.temperature 2.heat");
    assert!(given > 100.0);
    assert_relative(&result, "balance.conditions.temperature.heat", -given, 1e-10);
}

fn discs(enclosure: Value) -> Value {
    json!({
        "materials": { "m": { "conductivity": 1, "emissivity": 1 } },
        "regions": [
            { "name": "hot", "material": "m", "rectangle": { "r": [0, 1], "z": [-0.1, 0] } },
            { "name": "cold", "material": "m", "rectangle": { "r": [0, 1], "z": [1, 1.1] } },
        ],
        "mesh": { "size": 0.05 },
        "thermal": { "temperatures": [{ "in": "hot", "value": 1000 }, { "in": "cold", "value": 0 }], "enclosures": [enclosure] },
    })
}

#[test]
fn open_discs_exchange_by_their_view_factor_less_any_leak() {
    let (emitted, view) = (PI * SIGMA * 1e12, (3.0 - 5f64.sqrt()) / 2.0);
    for leak in [0.0, 0.1] {
        let result = solve(&discs(json!({ "on": [{ "z": 0 }, { "z": 1 }], "ambient": 0, "leak": leak })));
        assert_relative(
            &result,
            "balance.conditions.temperature 2.heat",
            -emitted * view * (1.0 - leak),
            1e-4,
        );
        assert_relative(
            &result,
            "balance.conditions.enclosure.heat",
            -emitted * (1.0 - view * (1.0 - leak)),
            1e-4,
        );
        assert_eq!(result["assumptions"].as_array().unwrap().len(), usize::from(leak > 0.0));
    }
    let coating = json!([{ "on": { "z": 0 }, "emissivity": 0.25 }]);
    let result = solve(&discs(
        json!({ "on": [{ "z": 0 }, { "z": 1 }], "ambient": 0, "coatings": coating, "facets": 10 }),
    ));
    assert_relative(&result, "balance.conditions.temperature 2.heat", -0.25 * emitted * view, 1e-4);
    assert_eq!(result["enclosures"]["enclosure"]["facets"], 10);
}

#[test]
fn mirrors_make_short_cylinders_endless() {
    let result = solve(&json!({
        "materials": { "m": { "conductivity": 1, "emissivity": 0.5 } },
        "regions": [
            { "name": "core", "material": "m", "rectangle": { "r": [0, 1], "z": [0, 2] } },
            { "name": "tube", "material": "m", "rectangle": { "r": [2, 2.2], "z": [0, 2] } },
        ],
        "mesh": { "size": 0.25 },
        "thermal": {
            "temperatures": [{ "in": "core", "value": 1000 }, { "in": "tube", "value": 0 }],
            "enclosures": [{ "on": { "r": [0, 2] }, "mirrors": [{ "z": 0 }, { "z": 2 }] }],
        },
    }));
    assert_relative(&result, "balance.conditions.temperature.heat", 4.0 * PI * SIGMA * 1e12 / 2.5, 2e-4);
}

#[test]
fn a_deep_hot_cavity_in_an_insulator_converges() {
    // Nearly every face only re-radiates, which is the hardest case for a sparse preconditioner.
    let result = solve(&json!({
        "materials": { "felt": { "conductivity": 0.05, "emissivity": 0.9 } },
        "regions": [{ "name": "wall", "material": "felt", "rectangle": [{ "r": [0.02, 0.06], "z": [0, 1] }, { "r": [0, 0.06], "z": [-0.04, 0] }] }],
        "mesh": { "size": 0.01 },
        "accuracy": "off",
        "thermal": {
            "fluxes": [{ "on": { "z": 0 }, "power": 2000 }],
            "convection": [{ "on": { "r": 0.06 }, "h": 10, "ambient": 300 }],
            "enclosures": [{ "on": [{ "r": 0.02 }, { "z": 0 }], "ambient": 300 }],
        },
    }));
    assert!(number(&result, "regions.wall.max") > 2500.0 && number(&result, "balance.relative_error") < 1e-6);
}
