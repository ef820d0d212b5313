//! Steep properties, extreme contrasts, several steady states and slips of drawing, against closed forms.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

const SIGMA: f64 = 5.670_374_419e-8;
const RADIUS: f64 = 0.005;
const AREA: f64 = PI * RADIUS * RADIUS;
const LENGTH: f64 = 0.1;

fn layer(name: &str, z: [f64; 2]) -> Value {
    json!({ "name": name, "material": name, "rectangle": { "r": [0, RADIUS], "z": z } })
}

/// A rod whose outputs are the heat of the condition `cold` and the temperature at its middle.
fn rod(material: Value, thermal: Value) -> Value {
    json!({
        "materials": { "rod": material },
        "regions": [layer("rod", [0.0, LENGTH])],
        "thermal": thermal,
        "outputs": { "heat": { "condition": "cold" }, "middle": { "at": [0, 0.5 * LENGTH] } },
    })
}

fn cold_end(temperature: f64) -> Value {
    json!({ "name": "cold", "on": { "z": 0 }, "value": temperature })
}

fn both_ends(cold: f64, warm: f64) -> Value {
    json!([cold_end(cold), { "on": { "z": LENGTH }, "value": warm }])
}

fn solve_to(model: &Value, accuracy: &str) -> Value {
    let mut model = model.clone();
    model["accuracy"] = json!(accuracy);
    solve(&model)
}

/// The message of a solve that must fail though its input is valid.
fn failure(model: &Value) -> String {
    let scratch = Scratch::new();
    scratch.write("model.json", model_text(model));
    let run = scratch.run("solve model.json --no-files");
    assert_eq!(run.code, Some(1), "{}", run.stderr);
    run.stderr
}

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

fn erf(x: f64) -> f64 {
    let steps = (0..2000).map(|i| x * (f64::from(i) + 0.5) / 2000.0);
    2.0 / PI.sqrt() * steps.map(|s| (-s * s).exp()).sum::<f64>() * x / 2000.0
}

/// The root of a rising function.
fn root(function: impl Fn(f64) -> f64, mut bracket: [f64; 2]) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (bracket[0] + bracket[1]);
        bracket[usize::from(function(middle) > 0.0)] = middle;
    }
    bracket[0]
}

#[test]
fn a_table_over_decades_or_with_a_spike_conducts_its_integral_on_any_mesh() {
    let crystal = [[4.0, 200.0], [10.0, 3e3], [30.0, 2e4], [60.0, 2.5e3], [100.0, 450.0], [300.0, 45.0]];
    let spike = [[4.0, 1.0], [150.0, 1.0], [150.0, 900.0], [150.2, 900.0], [150.3, 1.0], [300.0, 1.0]];
    for table in [crystal, spike] {
        let integral: f64 = table.windows(2).map(|p| 0.5 * (p[0][1] + p[1][1]) * (p[1][0] - p[0][0])).sum();
        for size in [0.1, 0.013, 0.002] {
            let mut model =
                rod(json!({ "conductivity": table }), json!({ "temperatures": both_ends(4.0, 300.0) }));
            model["mesh"] = json!({ "size": size });
            assert_relative(&solve_to(&model, "off"), "outputs.heat", -integral * AREA / LENGTH, 1e-7);
        }
    }
}

#[test]
fn a_narrow_spike_in_a_formula_is_seen() {
    let material = json!({ "conductivity": "1 + 200 * exp(-((T - 350) / 0.5)^2)" });
    let result = solve(&rod(material, json!({ "temperatures": both_ends(300.0, 400.0) })));
    assert_relative(&result, "outputs.heat", -(100.0 + 100.0 * PI.sqrt()) * AREA / LENGTH, 1e-4);
}

#[test]
fn two_cryogenic_materials_in_contact_take_the_heat_that_radiation_brings() {
    // The temperatures follow from the flux, one resistance after another, and the ambient from the last.
    let flux = 2000.0;
    let below_joint = (0.5f64.powi(4) + 4.0 * flux * 0.05 / 0.1).powf(0.25);
    let above_joint = below_joint + flux / 500.0;
    let top = (above_joint.powi(2) + 2.0 * flux * 0.05 / 0.05).sqrt();
    let ambient = (top.powi(4) + flux / (0.8 * SIGMA)).powf(0.25);
    let result = solve(&json!({
        "materials": { "crystal": { "conductivity": "0.1 * T^3" }, "alloy": { "conductivity": "0.05 * T", "emissivity": 0.8 } },
        "regions": [layer("crystal", [0.0, 0.05]), layer("alloy", [0.05, 0.1])],
        "thermal": {
            "temperatures": [cold_end(0.5)],
            "contacts": [{ "between": ["crystal", "alloy"], "conductance": 500 }],
            "radiation": [{ "on": { "z": 0.1 }, "ambient": ambient }],
        },
        "outputs": { "heat": { "condition": "cold" }, "top": { "at": [0, 0.1] } },
    }));
    assert_relative(&result, "outputs.heat", -flux * AREA, 1e-5);
    assert_relative(&result, "outputs.top", top, 1e-4);
}

/// If k and c are the same power of T, the potential diffuses linearly. The square root has no value where the
/// polynomials undershoot.
#[test]
fn a_cold_rod_whose_end_is_suddenly_warmed_follows_the_error_function() {
    for (power, start, end) in [(2.0, 4.0, 40.0), (0.5, 40.0, 900.0)] {
        let law = format!("T^{power}");
        let material = json!({ "conductivity": law, "density": 1e4, "specific_heat": law });
        let thermal = json!({ "temperatures": [cold_end(end)], "transient": { "end": 4, "initial": start } });
        let mut model = rod(material, thermal);
        model["mesh"] = json!({ "size": 0.01 });
        model["outputs"] = json!({ "inside": { "at": [0, 0.02] } });
        let [cold, warm] = [start, end].map(|kelvin: f64| kelvin.powf(power + 1.0));
        let expected = (warm + (cold - warm) * erf(0.5)).powf(1.0 / (power + 1.0));
        assert_near(&solve_to(&model, "1%"), "outputs.inside", expected, 0.01 * (end - start));
    }
}

#[test]
fn a_fit_of_specific_heat_may_be_wild_outside_its_range() {
    let material = json!({ "conductivity": 500, "density": 9000, "specific_heat": "0.001 * T^3 + T^-60" });
    let thermal = json!({
        "sources": [{ "name": "cold", "in": "rod", "density": 9e4 }],
        "transient": { "end": 60, "initial": 4 },
    });
    let expected = (4f64.powi(4) + 4.0 * 600.0 / 0.001).powf(0.25);
    assert_relative(&solve(&rod(material, thermal)), "outputs.middle", expected, 1e-4);
}

#[test]
fn a_melt_freezes_from_the_very_top_of_its_range_and_its_balance_closes() {
    let peak = [[899.9, 1e3], [899.9, 3.001e6], [900.0, 3.001e6], [900.0, 1e3]];
    let material = json!({ "conductivity": 100, "density": 2500, "specific_heat": peak });
    let thermal = json!({ "temperatures": [cold_end(800.0)], "transient": { "end": 100, "initial": 900, "tolerance": 0.2 } });
    let mut model = rod(material, thermal);
    model["outputs"] = json!({ "inside": { "at": [0, 0.02] } });
    // Neumann's solution, for a Stefan number of 1/3.
    let front = root(|x| x * (x * x).exp() * erf(x) - 1.0 / (3.0 * PI.sqrt()), [0.0, 1.0]);
    let expected = 800.0 + 100.0 * erf(0.02 / (2.0 * 4e-3f64.sqrt())) / erf(front);
    for elements in ["quads", "triangles"] {
        model["mesh"] = json!({ "size": 0.005, "elements": elements });
        let result = solve_to(&model, "off");
        assert_near(&result, "outputs.inside", expected, 0.5);
        assert!(number(&result, "balance.relative_error") < 1e-4);
    }
}

#[test]
fn a_huge_film_or_contact_conductance_is_a_perfect_one() {
    for huge in [1e12, 1e30] {
        let result = solve(&json!({
            "materials": { "a": { "conductivity": 1 }, "b": { "conductivity": 4 } },
            "regions": [layer("a", [0.0, 0.05]), layer("b", [0.05, 0.1])],
            "thermal": {
                "convection": [{ "name": "film", "on": { "z": 0 }, "h": huge, "ambient": 300 }],
                "contacts": [{ "name": "joint", "between": ["b", "a"], "conductance": huge }],
                "fluxes": [{ "on": { "z": 0.1 }, "value": 800 }],
            },
            "outputs": { "film": { "condition": "film" }, "joint": { "condition": "joint" }, "top": { "at": [0, 0.1] } },
        }));
        assert_relative(&result, "outputs.film", -800.0 * AREA, 1e-5);
        assert_relative(&result, "outputs.joint", 800.0 * AREA, 1e-5);
        assert_near(&result, "outputs.top", 350.0, 1e-4);
        assert_eq!(warnings(&result), "[]");
    }
}

#[test]
fn a_huge_conductivity_gives_the_right_flows_whether_it_is_held_or_not() {
    for huge in [1e9, 1e15, 1e20] {
        for (span, middle) in [([0.0, 0.05], 300.0), ([0.03, 0.08], 360.0)] {
            let mut model =
                rod(json!({ "conductivity": 1 }), json!({ "temperatures": both_ends(300.0, 400.0) }));
            model["materials"]["ideal"] = json!({ "conductivity": huge });
            model["regions"] = json!([layer("rod", [0.0, LENGTH]), layer("ideal", span)]);
            let result = solve(&model);
            assert_relative(&result, "outputs.heat", -100.0 * AREA / 0.05, 1e-3);
            assert_near(&result, "outputs.middle", middle, 1e-4);
            assert_eq!(warnings(&result).contains("conductivity of `ideal`"), huge > 1e9);
        }
    }
}

#[test]
fn a_huge_permittivity_gives_the_capacitance_of_a_conductor() {
    for span in [[0.0, 0.05], [0.03, 0.08]] {
        let result = solve(&json!({
            "materials": { "oil": { "permittivity": 2 }, "metal": { "permittivity": 1e15 } },
            "regions": [layer("oil", [0.0, LENGTH]), layer("metal", span)],
            "electrostatic": { "conductors": [
                { "name": "low", "on": { "z": 0 }, "potential": 30 },
                { "name": "high", "on": { "z": LENGTH }, "potential": 100 },
            ] },
            "outputs": { "c": { "capacitance": ["low", "high"] } },
        }));
        assert_relative(&result, "outputs.c", 2.0 * 8.854_187_8e-12 * AREA / 0.05, 1e-5);
    }
}

#[test]
fn a_boiling_wall_is_in_the_state_that_switching_on_reaches_whatever_came_before() {
    let film = [[373, 1000], [403, 40000], [423, 10000], [493, 300]];
    let mut model = rod(
        json!({ "conductivity": 1e4 }),
        json!({
            "convection": [{ "name": "cold", "on": { "z": 0 }, "h": film, "ambient": 373 }],
            "fluxes": [{ "on": { "z": LENGTH }, "value": "flux" }],
        }),
    );
    model["parameters"] = json!({ "flux": 5e5 });
    model["outputs"] = json!({ "wall": { "at": [0, 0] } });
    let nucleate = |flux: f64| 373.0 + root(|rise| (1000.0 + 1300.0 * rise) * rise - flux, [0.0, 30.0]);
    let result = solve(&model);
    assert_near(&result, "outputs.wall", nucleate(5e5), 1e-4);
    assert!(warnings(&result).contains("hotter steady state, which reaches about 2045 K"), "{result:#}");

    // The peak is 1.2 MW/m², so the first case leaves the wall in film boiling.
    let scratch = Scratch::new();
    scratch.write("model.json", model_text(&model));
    let sweep = scratch.json("sweep model.json --vary flux=1.23e6,1.19e6,5e5 --threads 1 --no-files");
    for (case, expected) in [373.0 + 1.23e6 / 300.0, nucleate(1.19e6), nucleate(5e5)].into_iter().enumerate()
    {
        assert_near(&sweep, &format!("cases.{case}.outputs.wall"), expected, 1e-3);
    }
}

#[test]
fn a_source_that_can_ignite_stays_cold_and_says_so() {
    let source = json!({ "in": "rod", "density": "2000 + 1e5 / (1 + exp(-(T - 400) / 5))" });
    let result = solve(&rod(
        json!({ "conductivity": 1 }),
        json!({ "temperatures": [cold_end(300.0)], "sources": [source] }),
    ));
    assert_near(&result, "outputs.middle", 300.0 + 2000.0 * 0.375 * LENGTH * LENGTH, 1e-3);
    assert!(warnings(&result).contains("hotter steady state"));
}

/// A source of q + b (T − T₀) runs away beyond b = k (π / 2L)², which is 247 here.
#[test]
fn only_a_true_runaway_is_blamed_on_the_load() {
    let heated = |slope: f64| {
        let source = json!({ "name": "coil", "in": "rod", "density": format!("1000 + {slope} * (T - 300)") });
        rod(json!({ "conductivity": 1 }), json!({ "temperatures": [cold_end(300.0)], "sources": [source] }))
    };
    let wave = 230f64.sqrt();
    assert_relative(
        &solve(&heated(230.0)),
        "outputs.heat",
        -1000.0 * AREA * (wave * LENGTH).tan() / wave,
        1e-4,
    );
    let message = failure(&heated(260.0));
    assert!(message.contains("runs away") && message.contains("`coil`"), "{message}");

    let drawn = json!({ "radiation": [{ "name": "cold", "on": "all", "ambient": 300 }], "sources": [{ "in": "rod", "power": -100 }] });
    assert!(
        failure(&rod(json!({ "conductivity": 1, "emissivity": 1 }), drawn)).contains("more heat is drawn")
    );
}

#[test]
fn the_balance_is_silent_when_next_to_no_heat_flows() {
    let material = json!({ "conductivity": 15, "density": 7900, "specific_heat": 500 });
    let burst = json!({ "name": "cold", "in": "rod", "power": "1000 * exp(-((t - 60) / 5)^2)" });
    let waiting = solve(&rod(
        material.clone(),
        json!({ "sources": [burst], "transient": { "end": 20, "initial": 300 } }),
    ));
    assert_near(&waiting, "outputs.middle", 300.0, 1e-6);
    assert_eq!(warnings(&waiting), "[]");

    let faint = solve(&rod(
        material,
        json!({ "temperatures": [cold_end(300.0)], "sources": [{ "in": "rod", "power": 1e-15 }] }),
    ));
    assert_relative(&faint, "outputs.heat", -1e-15, 1e-6);
    assert_eq!(warnings(&faint), "[]");
}

#[test]
fn noise_on_the_axis_is_the_axis_and_a_fine_bore_is_a_bore() {
    let heated = |inner: f64| {
        solve(&json!({
            "materials": { "steel": { "conductivity": 20 } },
            "regions": [{ "name": "rod", "material": "steel", "rectangle": { "r": [inner, 0.1], "z": [0, 0.02] } }],
            "thermal": {
                "sources": [{ "in": "rod", "density": 8e5 }],
                "insulated": [{ "on": [{ "z": 0 }, { "z": 0.02 }] }],
                "temperatures": [{ "on": "remaining", "value": 300 }],
            },
            "outputs": { "half_way": { "at": [0.05, 0.01] } },
        }))
    };
    for noise in [1e-9, -1e-8, 1e-7] {
        assert_near(&heated(noise), "outputs.half_way", 375.0, 1e-3);
    }
    let bored = heated(5e-6);
    assert_near(&bored, "outputs.half_way", 375.0 - 100.0 * 2f64.ln() / 2e4f64.ln(), 0.1);
    assert_eq!(warnings(&bored), "[]");
}

#[test]
fn a_gap_that_is_wide_for_its_length_warns() {
    for (path, mend) in [
        (json!({ "radiation": true }), "enclosure"),
        (json!({ "gas": { "conductivity": 0.1 } }), "mesh the gas"),
    ] {
        for (width, is_wide) in [(1e-4, false), (2e-3, true)] {
            let mut gap = path.clone();
            gap["between"] = json!([{ "z": 0.01 }, { "z": 0.01 + width }]);
            let disc = json!({ "conductivity": 50, "emissivity": 1 });
            let result = solve(&json!({
                "materials": { "a": disc, "b": disc },
                "regions": [layer("a", [0.0, 0.01]), layer("b", [0.01 + width, LENGTH])],
                "thermal": { "temperatures": both_ends(300.0, 400.0), "gaps": [gap] },
            }));
            assert_eq!(warnings(&result).contains("too wide") && warnings(&result).contains(mend), is_wide);
        }
    }
}
