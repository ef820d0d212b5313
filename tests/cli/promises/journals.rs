//! Cases that the release stored are used, not solved again.

use serde_json::{Value, json};

use super::compare::differences;
use super::{recorded, released_files};
use crate::support::{Scratch, number};

/// No solve gives this, so it can only come from the journal.
const MARK: f64 = 12345.0;

/// Marks an output of each whole case of a journal, and returns the cases' places in the plan.
fn mark(journal: &str, output: &str) -> (String, Vec<u64>) {
    let mut marked = String::new();
    let mut indices = Vec::new();
    for line in journal.split_inclusive('\n') {
        match serde_json::from_str::<Value>(line) {
            Ok(mut case) if case["index"].is_u64() => {
                case["outputs"][output] = json!(MARK);
                indices.extend(case["index"].as_u64());
                marked += &format!("{case}\n");
            }
            _ => marked += line,
        }
    }
    (marked, indices)
}

/// Runs a sweep of `count` cases, which must take the stored half from the journal and solve the rest.
#[track_caller]
fn assert_resumes(scratch: &Scratch, arguments: &str, journal: &str, output: &str, count: u64) {
    let (marked, stored) = mark(&scratch.read(journal), output);
    assert_eq!(2 * stored.len() as u64, count);
    scratch.write(journal, marked);

    let result = scratch.json(arguments);
    for index in 0..count {
        let value = number(&result, &format!("cases.{index}.outputs.{output}"));
        assert_eq!(value == MARK, stored.contains(&index), "case {index} gives {value}");
    }
}

fn recorded_sweep(name: &str) -> String {
    recorded("journals")[name]["arguments"].as_str().unwrap().replace(" --json", "")
}

#[test]
fn the_killed_sweep_of_a_model_goes_on_from_its_stored_cases() {
    assert_resumes(&released_files(), &recorded_sweep("resumed"), "stored/half-cases/all.jsonl", "centre", 4);
}

#[test]
fn the_killed_sweep_of_a_deck_goes_on_from_its_stored_cases() {
    assert_resumes(
        &released_files(),
        &recorded_sweep("resumed-deck"),
        "stored/deck-cases/all.jsonl",
        "HOT",
        4,
    );
}

#[test]
fn a_study_takes_in_a_stored_shard() {
    let arguments = "study studies/sweep.json --out stored";
    let scratch = released_files();
    std::fs::remove_file(scratch.path("stored/sweep-cases/shard-2-of-2.jsonl")).unwrap();
    assert_resumes(&scratch, arguments, "stored/sweep-cases/shard-1-of-2.jsonl", "hot", 8);
}

#[test]
fn a_stored_shard_merges_with_one_solved_today() {
    let scratch = released_files();
    scratch.json("study studies/sample.json --shard 2/2");
    let merged = scratch.json("merge stored/sample-cases/shard-1-of-2.jsonl out/sample-cases --no-files");
    assert_eq!(differences(&recorded("journals")["merged-sample"]["json"], &merged), [""; 0]);
}
