//! Transients against closed forms.

use std::f64::consts::PI;
use std::time::Duration;

use serde_json::{Value, json};

use crate::conduction::rod;
use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

/// The rod's heat capacity with ρc = 1e6, in J/K.
const CAPACITY: f64 = 10.0 * PI;

fn material() -> Value {
    json!({ "conductivity": 10, "density": 1000, "specific_heat": 1000 })
}

#[test]
fn fixed_steps_converge_with_order_two() {
    // One end follows a sine, and k and c both vary, so every term of the scheme is at work.
    let middle = |step: f64| {
        let thermal = json!({
            "temperatures": [{ "on": { "z": 0 }, "value": "300 + 200 * sin(t / 100)^2" }],
            "radiation": [{ "on": { "r": 0.01 }, "ambient": 300, "emissivity": 0.8 }],
            "transient": { "end": 200, "initial": 300, "step": step },
        });
        let material = json!({ "conductivity": "T / 30", "density": 1000, "specific_heat": "700 + T" });
        number(&solve(&rod(material, thermal, json!({ "t": { "at": [0, 0.02] } }))), "outputs.t")
    };
    let values = [10.0, 5.0, 2.5].map(middle);
    let order = ((values[0] - values[1]) / (values[1] - values[2])).log2();
    assert!((order - 2.0).abs() < 0.1, "order {order}");
}

#[test]
fn adaptive_steps_follow_a_quench_and_tighten_with_the_tolerance() {
    let exact = 300.0
        + (0..50)
            .map(|n| f64::from(2 * n + 1) * PI / 2.0)
            .map(|m| 200.0 * m.sin() / m * (-m * m * 0.2).exp())
            .sum::<f64>();
    let errors = [0.1, 1e-4].map(|tolerance| {
        let thermal = json!({ "temperatures": [{ "on": { "z": 0 }, "value": 300 }], "transient": { "end": 200, "initial": 400, "tolerance": tolerance } });
        let result = solve(&rod(material(), thermal, json!({ "far": { "at": [0, 0.1] } })));
        assert_relative(&result, "transient.stored", CAPACITY * (number(&result, "regions.rod.mean") - 400.0), 1e-9);
        assert!(number(&result, "balance.relative_error") < 1e-7);
        (number(&result, "outputs.far") - exact).abs()
    });
    assert!(errors[0] < 0.2 && errors[1] < 2e-3, "{errors:?}");
}

#[test]
fn one_huge_step_is_damped() {
    let thermal = json!({ "temperatures": [{ "on": { "z": 0 }, "value": 300 }], "transient": { "end": 1e9, "initial": 400, "step": 1e9 } });
    let result = solve(&rod(material(), thermal, json!({})));
    assert_near(&result, "regions.rod.mean", 300.0, 1e-3);
}

#[test]
fn no_pulse_is_missed_however_short() {
    let powers = [
        (json!("1e6 * pulse(t, 25, 1e-4)"), 400.0),
        (json!("if(t > 61 && t < 61.001, 1e5, 0)"), 100.0),
        (json!([[0, 0], [10, 0], [10, 50], [12, 50], [14, 0]]), 150.0),
        (json!({ "table": [[0, 0], [1, 10], [2, 0]], "of": "mod(t, 50)", "scale": 3 }), 60.0),
    ];
    for (power, energy) in powers {
        for transient in
            [json!({ "end": 100, "initial": 300 }), json!({ "end": 100, "initial": 300, "step": 7 })]
        {
            let thermal = json!({ "sources": [{ "in": "rod", "power": power }], "transient": transient });
            let result = solve(&rod(material(), thermal, json!({})));
            assert_relative(&result, "balance.conditions.source.energy", energy, 1e-7);
            assert_near(&result, "regions.rod.mean", 300.0 + energy / CAPACITY, 1e-5);
        }
    }
}

#[test]
fn a_peak_of_specific_heat_is_not_stepped_over() {
    let peaks = [
        json!([[320, 1000], [321, 101_000], [322, 1000]]),
        json!("if(T > 320.003 && T < 320.503, 201000, 1000)"),
        json!("1000 + 1e5 * exp(-(T - 321)^2) / sqrt(pi)"),
    ];
    for (peak, density) in peaks.into_iter().zip([json!("1000 + 0 * r"), json!(1000), json!(1000)]) {
        let wax = json!({ "conductivity": 10, "density": density, "specific_heat": peak });
        let thermal = json!({ "sources": [{ "in": "rod", "density": 2e6 }], "transient": { "end": 100, "initial": 300, "step": 25 } });
        assert_near(&solve(&rod(wax, thermal, json!({}))), "regions.rod.mean", 400.0, 1e-3);
    }
}

#[test]
fn a_weak_load_is_not_lost_under_the_tolerance() {
    let thermal = json!({ "sources": [{ "in": "rod", "power": 1e-4 }], "transient": { "end": 100, "initial": 300, "max_step": 1 } });
    let mut model = rod(material(), thermal, json!({}));
    let result = solve(&model);
    assert_relative(&result, "transient.stored", 1e-2, 1e-3);
    assert_eq!(result["warnings"], json!([]));
    model["accuracy"] = json!("off");
    let result = solve(&model);
    assert_relative(&result, "transient.stored", 1e-2, 1e-3);
    assert!(result["warnings"].to_string().contains("is coarse"));
}

#[test]
fn outputs_take_their_own_moment_from_a_steady_start() {
    // So conductive that it cools as one lump, with a time constant of 50 s.
    let thermal = json!({
        "sources": [{ "in": "rod", "density": "2e6 * (t < 0)" }],
        "convection": [{ "on": { "r": 0.01 }, "h": 100, "ambient": 300 }],
        "transient": { "end": 100, "initial": "steady", "tolerance": 1e-4 },
    });
    let outputs = json!({
        "first": { "mean": "rod", "when": "max" },
        "later": { "mean": "rod", "when": 33.3 },
        "last": { "mean": "rod" },
        "fall": { "expression": "first - last" },
        "half": { "heat": { "z": 0.05, "facing": "+z" } },
        "side": { "heat": { "r": 0.01 } },
    });
    let result =
        solve(&rod(json!({ "conductivity": 1e6, "density": 1000, "specific_heat": 1000 }), thermal, outputs));
    assert_near(&result, "outputs.later", 300.0 + 100.0 * (-33.3f64 / 50.0).exp(), 5e-3);
    assert_near(&result, "outputs.fall", 100.0 - 100.0 * (-2f64).exp(), 5e-3);
    assert_near(&result, "outputs.half", 0.0, 1e-3);
    assert_relative(&result, "outputs.side", 100.0 * (-2f64).exp() * CAPACITY / 50.0, 1e-3);
}

#[test]
fn the_collimator_warms_up_to_its_steady_state() {
    let scratch = Scratch::with_examples();
    let steady = scratch.json("solve examples/collimator.json --no-files --set size=4");
    let warm = scratch.json("solve examples/collimator-transient.json --no-files --set size=4");
    for region in steady["regions"].as_object().unwrap().keys() {
        let path = format!("regions.{region}.max");
        assert_near(&warm, &path, number(&steady, &path), 0.1);
    }
    assert!(number(&warm, "balance.relative_error") < 1e-6);
}

#[test]
fn an_interrupted_run_leaves_a_whole_series() {
    let scratch = Scratch::new();
    let thermal = json!({ "sources": [{ "in": "rod", "power": 1 }], "transient": { "end": 1e4, "initial": 300, "step": 0.01, "save": 0.1 } });
    scratch.write("m.json", model_text(&rod(material(), thermal, json!({ "t": { "max": "rod" } }))));
    let mut child = scratch.command("solve m.json").spawn().unwrap();
    while !scratch.path("out/m-series/00003.vtu").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let index = scratch.read("out/m.pvd");
    let files: Vec<&str> =
        index.split("file=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(files.len() >= 3 && index.ends_with("</VTKFile>\n"));
    assert!(files.iter().all(|file| scratch.read(&format!("out/{file}")).ends_with("</VTKFile>\n")));
    assert!(scratch.read("out/m-history.csv").starts_with("time (s),t (K)\n0,300"));
}
