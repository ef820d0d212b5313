//! Runs each recorded command again, and compares its exit code, its JSON and its files.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::compare::{calculator_differences, differences};
use super::{recorded, released_files};
use crate::support::Scratch;

const GROUPS: [&str; 7] = ["models", "studies", "study-files", "journals", "calc", "tools", "failures"];

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().unwrap().iter()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

/// Whether a table has this column, or a field file this array.
fn holds(path: &Path, name: &str) -> bool {
    let bytes = fs::read(path).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    if path.extension().is_some_and(|extension| extension == "vtu") {
        return text.contains(&format!("Name=\"{name}\""));
    }
    let header = text.trim_start_matches('\u{feff}').lines().next().unwrap_or_default();
    format!(",{},", header.replace('"', "")).contains(&format!(",{name},"))
}

/// How today's run of a command falls short of its record.
fn replay(record: &Value) -> Vec<String> {
    let scratch = released_files();
    let arguments = record["arguments"].as_str().unwrap();
    let run = scratch.run(arguments);
    if run.code.map(i64::from) != record["exit_code"].as_i64() {
        return vec![format!(
            "the exit code was {}, and is {:?}: {}",
            record["exit_code"], run.code, run.stderr
        )];
    }

    let mut faults = Vec::new();
    if !record["json"].is_null() {
        let compare = if arguments.starts_with("calc") { calculator_differences } else { differences };
        match serde_json::from_str(&run.stdout) {
            Ok(today) => faults.extend(compare(&record["json"], &today)),
            Err(error) => faults.push(format!("stdout is not JSON: {error}")),
        }
    }
    for (name, contents) in members(&record["files"]) {
        let path = scratch.path(name);
        if !fs::metadata(&path).is_ok_and(|file| file.len() > 0) {
            faults.push(format!("{name} is not written"));
            continue;
        }
        let lost = texts(contents).filter(|part| !holds(&path, part));
        faults.extend(lost.map(|part| format!("{name} has lost `{part}`")));
    }
    if arguments.contains("--no-files") && scratch.path("out").exists() {
        faults.push("files are written in spite of --no-files".into());
    }
    faults
}

#[track_caller]
fn assert_as_released(group: &str) {
    let mut faults = Vec::new();
    for (name, record) in members(&recorded(group)) {
        faults.extend(replay(record).into_iter().map(|fault| format!("{group}/{name}: {fault}")));
    }
    assert!(faults.is_empty(), "the release did otherwise:\n{}", faults.join("\n"));
}

#[test]
fn models_and_decks() {
    assert_as_released("models");
}

#[test]
fn studies() {
    assert_as_released("studies");
}

#[test]
fn study_files() {
    assert_as_released("study-files");
}

#[test]
fn journals_and_shards() {
    assert_as_released("journals");
}

#[test]
fn calculators() {
    assert_as_released("calc");
}

#[test]
fn validation_and_the_other_commands() {
    assert_as_released("tools");
}

#[test]
fn failures() {
    assert_as_released("failures");
}

#[test]
fn each_released_example_can_still_be_copied() {
    for name in texts(&recorded("examples")) {
        let run = Scratch::new().run(&format!("new mine --from {name}"));
        assert_eq!(run.code, Some(0), "{name}: {}", run.stderr);
    }
}

#[test]
fn the_recorded_commands_use_each_released_command_and_flag() {
    let groups = GROUPS.map(recorded);
    let records = groups.iter().flat_map(members);
    let lines: Vec<String> =
        records.map(|(_, record)| format!("{} ", record["arguments"].as_str().unwrap())).collect();
    for (command, flags) in members(&recorded("flags")) {
        let uses: Vec<&String> = lines.iter().filter(|line| line.starts_with(command)).collect();
        assert!(!uses.is_empty(), "no line uses `{command}`");
        // These two belong to every command alike, and are tried on each below.
        for flag in texts(flags).filter(|flag| !["--help", "--threads"].contains(flag)) {
            let is_used = uses.iter().any(|line| line.contains(&format!("{flag} ")));
            assert!(is_used, "no line uses `{command} {flag}`");
        }
        let run = Scratch::new().run(&format!("{command} --threads 1 --help"));
        assert_eq!(run.code, Some(0), "{command}: {}", run.stderr);
    }
}
