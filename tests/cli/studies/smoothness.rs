//! Studies do not see the noise of new meshes.

use serde_json::{Value, json};

use super::{column, scratch_with};
use crate::support::{assert_relative, number};

/// A heated ball off the centre of a cooled one. Its mesh is of triangles, and a new one differs at any change.
fn inclusion() -> Value {
    let outside = json!({ "centre": [0, 0], "radius": 1 });
    json!({
        "parameters": { "a": 0.3 },
        "materials": { "poor": { "conductivity": 1 }, "good": { "conductivity": 5 } },
        "regions": [
            { "name": "body", "material": "poor", "circle": outside },
            { "name": "core", "material": "good", "circle": { "centre": [0, 0.4], "radius": "a" } },
        ],
        "mesh": { "size": 0.15 },
        "thermal": {
            "sources": [{ "in": "core", "power": 500 }],
            "temperatures": [{ "on": { "circle": outside }, "value": 300 }],
        },
        "outputs": { "mean": { "mean": "core" } },
    })
}

const NARROW: &str = "sweep pipe.json --vary a=0.294:0.306:7";

fn differences(values: &[f64]) -> Vec<f64> {
    values.array_windows().map(|[before, after]| after - before).collect()
}

/// How far the second differences are from a straight line, as a share of their size.
fn roughness(values: &[f64]) -> f64 {
    let second = differences(&differences(values));
    differences(&differences(&second)).iter().fold(0.0, |most, fourth| (fourth / second[0]).abs().max(most))
}

#[test]
fn a_narrow_sweep_of_a_radius_has_smooth_second_differences() {
    let scratch = scratch_with(&inclusion());
    let sweep = scratch.json(&format!("{NARROW} --no-files"));
    // The mean goes as 1/a, whose fourth differences are 12 (0.002 / a)² of its second: 0.05 %.
    let guided = roughness(&column(&sweep, "outputs.mean"));
    assert!(guided < 1e-3, "{guided}");

    let alone = |radius: &f64| scratch.json(&format!("solve pipe.json --set a={radius} --no-files"));
    let free: Vec<Value> = column(&sweep, "parameters.a").iter().map(alone).collect();
    let means: Vec<f64> = free.iter().map(|result| number(result, "outputs.mean")).collect();
    assert!(roughness(&means) > 1e-3, "new meshes are smooth too, so this test shows nothing");
    for ((mean, guided), error) in
        means.iter().zip(column(&sweep, "outputs.mean")).zip(column(&sweep, "errors.mean"))
    {
        assert!((mean - guided).abs() <= error);
    }
}

#[test]
fn a_table_does_not_depend_on_shards_or_threads() {
    let scratch = scratch_with(&inclusion());
    let whole = scratch.json(&format!("{NARROW} --no-files --threads 3"));
    (1..=3).for_each(|shard| _ = scratch.json(&format!("{NARROW} --shard {shard}/3 --threads 1")));
    let merged = scratch.json("merge --no-files");
    assert_eq!(column(&whole, "mesh.nodes"), column(&merged, "mesh.nodes"));
    for (case, mean) in column(&whole, "outputs.mean").into_iter().enumerate() {
        assert_relative(&merged, &format!("cases.{case}.outputs.mean"), mean, 1e-8);
    }
}

#[test]
fn a_search_ends_on_one_mesh() {
    let found =
        scratch_with(&inclusion()).json("find pipe.json --vary a=0.1:0.5 --until mean=400 --no-files");
    assert_relative(&found, "outputs.mean", 400.0, 1e-7);
    assert!(found["trials"].as_array().unwrap().len() <= 10 && found["warnings"] == json!([]), "{found:#}");
}
