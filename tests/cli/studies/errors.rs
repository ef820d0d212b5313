//! The error beside each value, in solves and in studies.

use serde_json::{Value, json};

use super::{cases, hot, notch, pipe, scratch_with};
use crate::support::{Scratch, model_text, number};

/// The words of the line that starts with `start`.
#[track_caller]
fn words<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    let line = text.lines().find(|line| line.trim_start().starts_with(start));
    line.unwrap_or_else(|| panic!("no line starts with `{start}`:\n{text}")).split_whitespace().collect()
}

fn decimals(number: &str) -> usize {
    number.split_once('.').map_or(0, |(_, decimals)| decimals.len())
}

/// A coarse pipe whose `hot` is on its limit when `room` is 0.
fn marginal_pipe() -> Value {
    let mut model = pipe();
    model["parameters"]["size"] = json!(5);
    let exact = hot(&json!({ "parameters": {
        "inner": 10, "outer": 30, "length": 5, "k": 20, "h": 2000, "power": 100, "room": 0,
    } }));
    model["outputs"]["hot"]["limit"] = json!(exact);
    model
}

#[test]
fn the_summary_prints_what_the_error_supports_and_off_prints_no_error() {
    let scratch = scratch_with(&marginal_pipe());
    let result = scratch.json("solve pipe.json --html");
    let summary = scratch.run("solve pipe.json --no-files").stdout;
    let ["hot", value, "°C", "±", error, "K", .., "(undecided)"] = words(&summary, "hot")[..] else {
        panic!("{summary}")
    };
    assert_eq!(decimals(value), decimals(error));
    let estimate = number(&result, "errors.hot");
    assert!((estimate..1.5 * estimate).contains(&error.parse().unwrap()), "{error} for {estimate}");
    assert!((value.parse::<f64>().unwrap() - number(&result, "outputs.hot")).abs() <= 0.5 * estimate);
    assert!(summary.contains("min (°C ± K)") && summary.contains("The accuracy goal is met."), "{summary}");
    let page = scratch.read("out/pipe.html");
    assert!(page.contains(&format!("± {error} K")) && page.contains("(undecided)"));
    assert!(scratch.read("out/pipe.vtu").contains("Name=\"error\""));

    let summary = scratch.run("solve pipe.json --accuracy off --html").stdout;
    for text in [summary, scratch.read("out/pipe.html")] {
        assert!(!text.contains('±') && !text.contains("goal") && !text.contains("undecided"), "{text}");
    }
    assert!(!scratch.read("out/pipe.vtu").contains("Name=\"error\""));
}

#[test]
fn every_command_heeds_the_accuracy_and_the_option_overrides_the_study_file() {
    let scratch = scratch_with(&marginal_pipe());
    let study = json!({ "format": 1, "study": "sweep", "model": "pipe.json", "vary": { "k": [10, 20] }, "accuracy": 1e-5 });
    scratch.write("study.json", study.to_string());
    for (command, path) in [
        ("solve pipe.json", "errors.hot"),
        ("sweep pipe.json --vary k=20,30", "cases.0.errors.hot"),
        ("find pipe.json --vary k=10:40 --until hot=200", "errors.hot"),
        ("sensitivity pipe.json --vary k", "errors.hot"),
        ("sample pipe.json --vary k=uniform:19:21 --count 3", "statistics.hot.error"),
    ] {
        let run = |option: &str| scratch.json(&format!("{command} --no-files {option}"));
        // The span of temperature is about 175 K.
        assert!(number(&run(""), path) > 0.002, "{command}");
        assert!(number(&run("--accuracy 0.001%"), path) < 0.002, "{command}");
        assert!(
            run("--accuracy off").pointer(&format!("/{}", path.replace('.', "/"))).is_none(),
            "{command}"
        );
        scratch.refused(&format!("{command} --accuracy 50%"), &["--accuracy", "between"]);
    }
    assert!(number(&scratch.json("study study.json --no-files"), "cases.1.errors.hot") < 0.002);
    assert_eq!(scratch.json("study study.json --no-files --accuracy off")["cases"][1]["errors"], json!({}));
    scratch.refused("solve pipe.json --accuracy 1% --converge 1%", &["cannot be used with"]);
}

#[test]
fn studies_count_a_margin_within_its_error_as_undecided() {
    let scratch = scratch_with(&marginal_pipe());
    let line = "sweep pipe.json --vary room=-10,0,10 --name s";
    let result = scratch.json(line);
    let verdicts: Vec<_> = cases(&result).iter().map(|case| &case["margins"][0]["verdict"]).collect();
    assert_eq!(verdicts, ["met", "undecided", "exceeded"]);
    let csv = scratch.read("out/s-results.csv");
    assert!(csv.starts_with("case,room (°C),hot (°C),error,hot error (K)\n"), "{csv}");
    assert_eq!(
        csv.lines().nth(1).unwrap().rsplit(',').next().unwrap().parse(),
        Ok(number(&result, "cases.0.errors.hot"))
    );
    let table = scratch.run(line).stdout;
    assert!(
        words(&table, "2 ").ends_with(&["undecided:", "hot"]) && table.contains("undecided in"),
        "{table}"
    );

    let sample = scratch.json("sample pipe.json --vary room=normal:0:1e-6 --count 4 --no-files");
    for chance in [&sample["limits"][0], &sample["any_limit"]] {
        assert_eq!(["undecided", "exceeded", "chance_met"].map(|key| number(chance, key)), [4.0, 0.0, 0.0]);
    }
}

#[test]
fn a_value_with_no_bound_meets_no_limit_and_has_no_derivative() {
    let mut model = notch();
    model["parameters"] = json!({ "k": 1 });
    model["materials"]["m"]["conductivity"] = json!("k");
    model["mesh"]["max_nodes"] = json!(6000);
    model["outputs"]["peak"]["limit"] = json!(1e30);
    let scratch = scratch_with(&model);
    let run = |command: &str| format!("{command} --accuracy 1%");
    let summary = scratch.run(&run("solve pipe.json --no-files")).stdout;
    assert!(words(&summary, "peak").ends_with(&["no", "bound", "1e30", "undecided"]), "{summary}");

    let sweep = scratch.json(&run("sweep pipe.json --vary k=1,2 --name s"));
    for case in cases(&sweep) {
        assert!(case["errors"].get("peak") == Some(&Value::Null) && number(case, "errors.heat") > 0.0);
        assert_eq!(case["margins"][0]["verdict"], "undecided");
    }
    assert!(
        scratch.read("out/s-results.csv").contains(",,inf,")
            && scratch.read("out/s.html").contains("(no bound)")
    );

    let slopes = scratch.json(&run("sensitivity pipe.json"));
    assert!(slopes["sensitivities"]["peak"]["k"].get("derivative") == Some(&Value::Null));
    assert!(slopes["warnings"].to_string().contains("`peak` has no finite value, so it has no derivatives"));
    assert!((number(&slopes, "sensitivities.heat.k.elasticity") - 1.0).abs() < 1e-6);
}

#[test]
fn a_root_has_the_error_of_its_output_over_the_slope() {
    let found =
        scratch_with(&marginal_pipe()).json("find pipe.json --vary power=50:200 --until hot=300 --no-files");
    let slope = 300.0 / number(&found, "found.value");
    let expected = number(&found, "errors.hot") / slope;
    assert!((number(&found, "found.error") - expected).abs() < 0.01 * expected, "{found:#}");
    assert!((hot(&found) - 300.0).abs() / slope <= number(&found, "found.error"));
}

#[test]
fn cases_of_unlike_accuracy_are_not_mixed() {
    let scratch = scratch_with(&marginal_pipe());
    let line = "sweep pipe.json --vary k=10,20 --name s";
    scratch.json(&format!("{line} --accuracy 0.7%"));
    assert!(scratch.run(&format!("{line} --accuracy 0.007")).stderr.contains("2 of 2 cases already solved"));
    assert!(scratch.run(line).stderr.contains("the accuracy has changed"));
    scratch.json(&format!("{line} --shard 1/2 --out parts"));
    scratch.json(&format!("{line} --shard 2/2 --out parts --accuracy off"));
    scratch.refused("merge parts", &["the accuracy has changed"]);
}

#[test]
fn cases_from_before_errors_are_kept_and_said_to_have_none() {
    let scratch = Scratch::new();
    scratch.write("pipe.json", model_text(&marginal_pipe()));
    let line = "sweep pipe.json --vary k=10,20 --name s";
    let journal = "out/s-cases/all.jsonl";
    scratch.json(&format!("{line} --accuracy off --threads 1"));
    let stored: String = scratch.read(journal).split_inclusive('\n').take(2).collect();
    let stored = stored.replace("\"accuracy\":\"off\",", "");

    scratch.write(journal, &stored);
    let result = scratch.json(line);
    assert!(result["cases"][0]["errors"] == json!({}) && number(&result, "cases.1.errors.hot") > 0.0);
    assert!(result["warnings"].to_string().contains("their errors are unknown: 1."), "{result:#}");
    // The journal now holds a case with the default accuracy, though its first line does not say so.
    assert!(scratch.run(&format!("{line} --accuracy off")).stderr.contains("the accuracy has changed"));

    scratch.write(journal, &stored);
    assert!(scratch.run(&format!("{line} --accuracy 1%")).stderr.contains("the accuracy has changed"));
}
