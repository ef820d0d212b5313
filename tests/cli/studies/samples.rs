use serde_json::json;

use super::{hot, partly_failed, pipe, scratch_with};
use crate::support::{Scratch, assert_near, assert_relative, number};

/// A pipe that is quick to solve, and whose output `echo` is its parameter `x`.
fn quick() -> Scratch {
    let mut model = pipe();
    (model["parameters"]["size"], model["parameters"]["x"]) = (json!(5), json!(0));
    model["outputs"]["echo"] = json!({ "expression": "x" });
    scratch_with(&model)
}

/// The first varied parameter in each case.
fn drawn(scratch: &Scratch) -> Vec<f64> {
    let csv = scratch.read("out/pipe-sample-results.csv");
    csv.lines().skip(1).map(|line| line.split(',').nth(1).unwrap().parse().unwrap()).collect()
}

#[test]
fn a_linear_output_has_the_moments_percentiles_and_chance_of_a_normal() {
    let scratch = quick();
    let base = hot(&scratch.json("solve pipe.json --no-files"));
    let sd = (0.05 * base).hypot(10.0);
    for method in ["latin", "sobol"] {
        let line =
            "sample pipe.json --vary power=normal:100:5% --vary room=normal:0:10 --count 512 --no-files";
        let result = scratch.json(&format!("{line} --method {method}"));
        assert_relative(&result, "statistics.hot.mean", base, 1e-3);
        assert_relative(&result, "statistics.hot.sd", sd, 0.06);
        assert_near(&result, "statistics.hot.percentiles.95", base + 1.645 * sd, 0.25 * sd);
        // The limit lies 1.46 deviations above the mean.
        assert!(((250.0 - base) / sd - 1.46).abs() < 0.005);
        assert_near(&result, "limits.0.chance_exceeded", 0.072, 0.025);
        assert!(
            number(&result, "limits.0.interval.0") < 0.072 && number(&result, "limits.0.interval.1") > 0.072
        );
        assert_near(&result, "statistics.hot.drivers.power", 0.74, 0.06);
        assert_eq!(result["statistics"]["echo"]["drivers"], json!({}));
    }
}

#[test]
fn each_distribution_has_its_mean_and_deviation() {
    let scratch = quick();
    for (distribution, mean, sd) in [
        ("uniform:1:4", 2.5, 0.86603),
        ("triangular:0:1:5", 2.0, 1.08012),
        ("lognormal:3:0.6", 3.0, 0.6),
        ("loguniform:1:10", 3.90865, 2.49400),
        ("normal:0:1:0:", 0.79788, 0.60281),
    ] {
        let result =
            scratch.json(&format!("sample pipe.json --vary x={distribution} --count 400 --no-files"));
        assert_relative(&result, "statistics.echo.mean", mean, 3e-3);
        assert_relative(&result, "statistics.echo.sd", sd, 0.02);
    }
}

#[test]
fn every_stratum_has_one_draw_and_the_seed_decides() {
    let scratch = quick();
    for (method, count) in [("latin", 37), ("sobol", 32)] {
        let sample = |rest: &str| {
            scratch.json(&format!(
                "sample pipe.json --vary x=uniform:0:{count} --count {count} --method {method} --fresh {rest}"
            ));
            drawn(&scratch)
        };
        let first = sample("--seed 1");
        let mut strata: Vec<usize> = first.iter().map(|x| *x as usize).collect();
        strata.sort_unstable();
        assert_eq!(strata, Vec::from_iter(0..count));
        assert_eq!(first, sample("--seed 1 --threads 3"));
        assert_ne!(first, sample("--seed 2"));
    }
}

#[test]
fn an_input_without_effect_drives_nothing_even_in_a_small_sample() {
    let result =
        quick().json("sample pipe.json --vary x=uniform:0:1 --vary k=uniform:10:30 --count 12 --no-files");
    assert_near(&result, "statistics.hot.drivers.k", -1.0, 1e-9);
    assert_near(&result, "statistics.hot.drivers.x", 0.0, 1e-9);
}

#[test]
fn lost_cases_are_told_beside_the_statistics() {
    let (result, stderr) = partly_failed(&quick(), "sample pipe.json --vary k=uniform:-10:30 --count 20");
    assert_eq!(result["solved"], 15);
    assert!(
        stderr.contains("only the 15 solved cases") && stderr.matches("conductivity").count() < 4,
        "{stderr}"
    );
}

#[test]
fn unsound_distributions_are_refused() {
    let scratch = quick();
    for (vary, words) in [
        ("x=normal:1:0", "spread above zero"),
        ("x=normal:0:1:50:60", "no distribution"),
        ("x=uniform:2:1", "in order"),
        ("x=lognormal:-1:1", "above zero"),
        ("x=nromal:1:1", "did you mean `normal`"),
        ("x=1:2:3", "uniform:8:24"),
        ("x=uniform:0:inf", "finite"),
        ("x=uniform:0:1 --count 1", "at least 2"),
        ("x=uniform:0:1 --count 70000 --method sobol", "at most 65536"),
        ("wall=uniform:0:1", "not a number"),
    ] {
        scratch.refused(&format!("sample pipe.json --vary {vary}"), &[words]);
    }
}

#[test]
fn the_uncertainty_example_holds_the_measured_case_and_labels_its_assumption() {
    let scratch = Scratch::with_examples();
    let line = "solve examples/studies/collimator-measured.json --no-files";
    let worst =
        scratch.json(&format!("{line} --set graphite_bn=6.06e-5+6.75e-5 --set bn_copper=2.25e-4+6.92e-5"));
    assert_near(&worst, "outputs.graphite_max", 827.43, 0.3);
    let shard = scratch.json("study examples/studies/contact-uncertainty.json --shard 1/500");
    assert_eq!(shard["cases"].as_array().unwrap().len(), 2);
    assert!(shard["assumptions"][0].as_str().unwrap().contains("lognormal"));
}
