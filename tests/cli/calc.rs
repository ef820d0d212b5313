//! `axitherm calc`, through the real executable.

mod pumped_loop;
mod rig;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const PIPE: &str = "heat-pipe --outer-diameter 6 --vapour-diameter 4 --wick-thickness 0.5 --length 175 \
    --evaporator 60 --condenser 60";
const STREAMS: &str = "exchanger --hot-inlet 60 --cold-inlet 15";

fn run_in(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_axitherm"));
    command.arg("calc").args(line.split_whitespace()).current_dir(folder).output().unwrap()
}

fn examples() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/calc"))
}

fn json_in(folder: &Path, line: &str) -> Value {
    let output = run_in(folder, &format!("{line} --json"));
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{line}: {stderr}");
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(result["warnings"].as_array().unwrap().iter().all(|w| stderr.contains(w.as_str().unwrap())));
    result
}

fn calc(line: &str) -> Value {
    json_in(examples(), line)
}

#[track_caller]
fn refused(folder: &Path, line: &str, cause: &str) {
    let output = run_in(folder, line);
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && output.stdout.is_empty() && stderr.contains(cause),
        "{line}: {stderr}"
    );
}

fn number(result: &Value, path: &str) -> f64 {
    let value = result.pointer(&format!("/{}", path.replace('.', "/")));
    value.and_then(Value::as_f64).unwrap_or_else(|| panic!("no number at {path} in {result}"))
}

#[track_caller]
fn within(result: &Value, fraction: f64, expected: &[(&str, f64)]) {
    for &(path, expected) in expected {
        let value = number(result, path);
        assert!((value - expected).abs() <= fraction * expected.abs(), "{path} is {value}, not {expected}");
    }
}

fn warns(result: &Value, about: &str) -> bool {
    result["warnings"].to_string().contains(about)
}

/// A copy of an example with some text replaced, in a folder of its own.
fn edited(name: &str, edits: &[(&str, &str)]) -> tempfile::TempDir {
    let mut text = fs::read_to_string(examples().join(name)).unwrap();
    for (from, to) in edits {
        assert!(text.contains(from), "{name} has no {from}");
        text = text.replace(from, to);
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("edited.json"), text).unwrap();
    folder
}

#[test]
fn bad_descriptions_are_refused() {
    for (from, to, cause) in [
        ("\"format\": 1", "\"format\": 2", "reads format 1"),
        ("\"methanol\",", "\"ammonia\",", "unknown fluid"),
        ("\"wall_temperature\": 180", "\"wall_temperature\": 250", "known from -80.00 to 220.00 °C"),
        ("\"inlet_temperature\": 0.5", "\"inlet_temperature\": 190", "cannot enter above"),
        ("\"porosity\": 0.55", "\"porosity\": 55", "wick.porosity"),
        ("\"pump_efficiency\"", "\"pump_eficiency\"", "did you mean `pump_efficiency`"),
        ("\"length\": 200", "\"length\": 0.2", "segment `feed`: rise"),
        ("496.42e6", "496.42", "the strength is in Pa"),
        ("\"hot_fill\": 0.6", "\"hot_fill\": 0.2", "hot_fill"),
        ("\"feed\"", "\"riser\"", "used twice"),
        ("\"power\": 1976", "\"power\": 50", "leaves none"),
    ] {
        refused(edited("loop.json", &[(from, to)]).path(), "loop edited.json", cause);
    }
    let chain = edited("chain-collimator.json", &[("[25, 50]", "[50, 25]")]);
    refused(chain.path(), "chain edited.json", "edited.json:27:");
}

#[test]
fn options_reach_the_library_in_their_units() {
    let chain = calc("chain chain-collimator.json --pressure 0.1");
    within(
        &chain,
        5e-4,
        &[("source_temperature", 920.8), ("links.bn.source_side", 646.1), ("links.bn-copper.drop", 155.9)],
    );
    let contact = calc("contact --pressure 0.5,20 --hardness 90 --roughness 1.6 --conductivity 71.3,29");
    within(&contact, 2e-4, &[("cases.0.conductance", 35031.05), ("cases.1.pressure", 20e6)]);
    assert!(warns(&contact, "1e-6 to 0.1"));

    let channel =
        calc("channel --diameter 10 --length 473 --velocity 1.25 --properties 997.5,4182.5,0.6037,932.19e-6");
    within(&channel, 5e-4, &[("reynolds", 13375.76), ("h", 6524.985), ("section", 7.854e-5)]);
    let sized = calc("channel --flow 300 --velocity 1.25 --power 2000 --wall-temperature 50");
    within(
        &sized,
        2e-4,
        &[("diameter", 9.213e-3), ("outlet_temperature", 25.75), ("wall_temperature", 50.0)],
    );
    within(&calc("channel --diameter 10 --length 473 --flow 300 --power 2000"), 0.005, &[("h", 5630.0)]);

    let wick =
        calc("wick --porosity 0.58 --pore-radius 350 --law lattice --time 1 --length 60 --velocity 1e-3");
    within(
        &wick,
        0.001,
        &[("permeability", 2.776e-10), ("capillary_pressure", 416.1), ("final_height", 42.49e-3)],
    );
    within(&wick, 0.001, &[("rise.0.height", 16.95e-3), ("pressure_drop", 216.4)]);
    assert!(warns(&wick, "short of"));

    let pipe = calc(&format!(
        "{PIPE} --wick-conductivity 4 --porosity 0.82 --pore-radius 50 --level-limit 60 --tilt -90,90"
    ));
    within(
        &pipe,
        0.003,
        &[
            ("resistance", 0.29843),
            ("fitted_resistance", 0.281),
            ("limits.0.limit", 22.6),
            ("limits.1.limit", 97.4),
        ],
    );
    assert!(warns(&pipe, "optimistic") && pipe["notes"][0].as_str().unwrap().contains("calibration"));

    let water = calc(&format!("{STREAMS} --hot-flow 200 --cold-flow 100 --ua 100"));
    within(&water, 5e-4, &[("effectiveness", 0.51712), ("heat", 2704.7)]);
    let rates = format!("{STREAMS} --hot-capacity 228.585 --cold-capacity 116.23");
    within(&calc(&format!("{rates} --hot-outlet 48.168 --cold-outlet 38.27")), 1e-4, &[("ua", 100.0)]);
    let wall =
        calc(&format!("{rates} --films 5000 --wall-thickness 0.8 --wall-conductivity 16 --area 0.045"));
    within(&wall, 1e-4, &[("u", 2222.2), ("heat", 2704.7)]);
}

#[test]
fn a_user_s_fluid_is_interpolated_inside_its_table_only() {
    let folder = tempfile::tempdir().unwrap();
    let header = "pressure,liquid_density,vapour_density,liquid_viscosity,vapour_viscosity,surface_tension,\
        latent_heat,liquid_specific_heat,liquid_conductivity";
    let row = |sigma: f64| format!("2e4,660,0.6,3e-4,6e-6,{sigma},3.7e5,2250,0.12");
    fs::write(folder.path().join("one.csv"), format!("{header}\n{}\n", row(0.0175))).unwrap();
    fs::write(
        folder.path().join("two.csv"),
        format!("temperature,{header}\n19,{}\n21,{}\n", row(0.0176), row(0.0174)),
    )
    .unwrap();
    let wick = "wick --porosity 0.5 --pore-radius 350 --permeability 1e-10 --fluid";
    for file in ["one.csv", "two.csv"] {
        within(&json_in(folder.path(), &format!("{wick} {file}")), 1e-4, &[("capillary_pressure", 100.0)]);
    }
    refused(folder.path(), &format!("{wick} two.csv --temperature 22"), "known from 19.00 to 21.00 °C");
}

#[test]
fn no_number_in_an_option_causes_a_panic_or_a_silent_gap() {
    for line in [
        "contact --pressure 1 --hardness 90 --roughness 1.6 --conductivity 29 --gas-conductivity 0.03 --gas-parameter 0.4",
        "channel --diameter 10 --length 473 --flow 300 --power 2000 --wall-temperature 50 --assume-h 5000",
        "wick --porosity 0.58 --pore-radius 350 --law lattice --time 1 --length 20 --velocity 0.001 --solid-conductivity 100",
        &format!("{PIPE} --wick-conductivity 4 --pore-radius 50 --permeability 1e-10 --tilt 0"),
        &format!("{STREAMS} --hot-flow 200 --cold-capacity 100 --ua 100 --area 1"),
        "rig rig-synthetic.json --diameter 15 --interface 15 --hot-conductivity 104 --air-coefficient 10 --position-uncertainty 1",
        "loop loop.json --power 1976",
    ] {
        let words: Vec<&str> = line.split_whitespace().collect();
        let gaps = calc(line).to_string().matches("null").count();
        for at in (0..words.len()).filter(|&at| words[at].parse::<f64>().is_ok()) {
            for bad in ["nan", "inf", "-1e308", "1e308", "1e-320"] {
                let line = [&words[..at], &[bad], &words[at + 1..], &["--json"]].concat().join(" ");
                let output = run_in(examples(), &line);
                let (stdout, stderr) =
                    (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
                let explained = stdout.matches("null").count() <= gaps || stderr.contains("warning");
                let tolerated = output.status.success() && bad.contains('e') && explained;
                assert!(tolerated || output.status.code() == Some(2), "{line}: {stdout}{stderr}");
            }
        }
    }
}
