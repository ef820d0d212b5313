use serde_json::json;

use super::{hot, pipe, scratch_with};
use crate::support::{Scratch, assert_near, assert_relative};

#[test]
fn the_root_meets_the_closed_form() {
    let scratch = scratch_with(&pipe());
    for vary in ["k=1e4:0.01", "inner=5:25", "room=-100:100"] {
        let found = scratch.json(&format!("find pipe.json --vary {vary} --until hot=200 --no-files"));
        assert_relative(&found, "outputs.hot", 200.0, 1e-6);
        assert!((hot(&found) - 200.0).abs() < 1e-3, "{found:#}");
        assert!(found["trials"].as_array().unwrap().len() < 25);
    }
}

#[test]
fn the_front_suppressor_fails_near_a_bore_of_14() {
    let found =
        Scratch::with_examples().json("find examples/suppressors.json --vary bore=8:24 --until front=-0.2");
    assert_near(&found, "parameters.bore", 14.0, 0.5);
    assert_near(&found, "outputs.front", -0.2, 1e-6);
    // The grounded dust touches the rings, so their charges have no bound. The search itself warns of nothing.
    let warnings = found["warnings"].as_array().unwrap();
    assert!(
        warnings.iter().all(|warning| warning.as_str().unwrap().starts_with("the charge on")),
        "{warnings:?}"
    );
}

#[test]
fn a_deck_is_searched_with_its_names_in_any_case() {
    let scratch = Scratch::with_examples();
    let found = scratch
        .json("find examples/suppressors.inp --vary bore=8:24 --until front=-0.2 --no-files --accuracy off");
    assert_near(&found, "parameters.BORE", 14.0, 0.5);
    scratch.refused("sweep examples/suppressors.inp --vary Bore=8,9 --set bore=9", &["both set and varied"]);
}

#[test]
fn roots_are_found_between_ends_that_do_not_bracket_or_cannot_be_solved() {
    let mut model = pipe();
    model["outputs"]["bowl"] = json!({ "expression": "(k - 20)^2" });
    let scratch = scratch_with(&model);
    let found = scratch.json("find pipe.json --vary k=1:40 --until bowl=49 --no-files");
    assert_near(&found, "parameters.k", 13.0, 1e-4);
    assert!(found["warnings"].to_string().contains("again"));
    let found = scratch.json("find pipe.json --vary k=0:80 --until hot=200 --no-files");
    assert_near(&found, "outputs.hot", 200.0, 1e-3);
    assert!(found["warnings"].to_string().contains("cannot be solved"));
}

#[test]
fn a_search_without_a_root_says_why() {
    let mut model = pipe();
    model["outputs"]["stair"] = json!({ "expression": "floor(k)" });
    let scratch = scratch_with(&model);
    scratch.refused(
        "find pipe.json --vary k=5:10 --until hot=100",
        &["does not bracket", "stays above", "a higher `k`"],
    );
    scratch.refused("find pipe.json --vary h=500:900 --until stair=1", &["does not depend"]);
    scratch.refused("find pipe.json --vary k=5:10 --until hto=100", &["did you mean `hot`"]);
    scratch.refused("find pipe.json --vary wall=5:10 --until hot=100", &["not a number"]);
    scratch.refused("find pipe.json --vary k=5:5 --until hot=100", &["different ends"]);
    let run = scratch.run("find pipe.json --vary k=5:10 --until stair=7.5");
    assert!(run.code == Some(1) && run.stderr.contains("jumps from 7 to 8 at k = 8"), "{}", run.stderr);
}
