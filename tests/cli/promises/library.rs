//! The public items of `axitherm`.

#![allow(clippy::type_complexity, reason = "each released signature is written out in full")]

use std::fmt::Debug;
use std::path::PathBuf;

use axitherm::{Error, Model, Region, Solution};

use super::compare::differences;
use super::items::{Plain, implements};
use super::recorded;
use crate::support::source;

implements!(Error: std::error::Error, Clone, Plain);
implements!(Region: Clone, Copy, Debug, PartialEq, Plain);
implements!(Model: Plain);
implements!(Solution: Send, Sync, Unpin);

type Changed<'a> = Result<&'a mut Model, Error>;

const _: fn(&Error) -> bool = Error::is_bad_input;
const _: fn(PathBuf) -> Result<Model, Error> = Model::load;
const _: fn(&str) -> Result<Model, Error> = |path| Model::load(path);
const _: fn(&str) -> Result<Model, Error> = Model::from_json;
const _: for<'a> fn(&'a mut Model, &str, f64) -> Changed<'a> = Model::set;
const _: for<'a> fn(&'a mut Model, &str, &str) -> Changed<'a> = Model::set_material;
const _: fn(&mut Model) -> Result<Solution, Error> = Model::solve;
const _: fn(&Solution, &str) -> Result<f64, Error> = Solution::output;
const _: fn(&Solution, &str) -> Result<Region, Error> = Solution::region;
const _: fn(&Solution, f64, f64) -> Option<f64> = Solution::temperature_at;
const _: fn(&Solution, f64, f64) -> Option<f64> = Solution::potential_at;
const _: fn(&Solution) -> &[String] = Solution::warnings;
const _: fn(&Solution) -> String = Solution::to_json;
const _: fn(Region) -> [f64; 3] = |region| [region.min, region.max, region.mean];
// An `impl Iterator` shows its auto traits to the caller.
const _: fn(&Solution) -> Box<dyn Iterator<Item = (&str, f64)> + Send + Sync + Unpin + '_> =
    |solution| Box::new(solution.outputs());

fn load(name: &str) -> Model {
    Model::load(source("tests/released/inputs").join(name)).unwrap()
}

#[track_caller]
fn assert_as_released(solution: &Solution, name: &str) {
    let summary = serde_json::from_str(&solution.to_json()).unwrap();
    assert_eq!(differences(&recorded("models")[name]["json"], &summary), [""; 0]);
}

#[test]
fn a_changed_model_and_a_deck_give_what_the_command_gave() {
    let mut pipe = load("models/pipe.json");
    pipe.set("power", 120.0).unwrap().set_material("wall", "brass").unwrap().set("k", 4000.0).unwrap();
    assert_as_released(&pipe.solve().unwrap(), "pipe");
    assert_as_released(&load("decks/pipe.inp").set("flux", 2e5).unwrap().solve().unwrap(), "deck");
}

#[test]
fn a_solution_gives_its_values_in_the_units_of_the_model() {
    let text = std::fs::read_to_string(source("tests/released/inputs/models/coaxial.json")).unwrap();
    let solution = Model::from_json(&text).unwrap().solve().unwrap();
    assert_as_released(&solution, "coaxial");
    let names: Vec<&str> = solution.outputs().map(|(name, _)| name).collect();
    assert_eq!(names, ["wire", "screen", "field", "charge", "capacitance", "energy"]);

    let wire = solution.region("wire").unwrap();
    assert!(wire.min < wire.mean && wire.mean < wire.max);
    assert_eq!(wire.max, solution.output("wire").unwrap());
    assert!((solution.temperature_at(600.0, 50.0).unwrap() - 20.0).abs() < 1e-6);
    assert!((solution.potential_at(200.0, 50.0).unwrap() - 100.0).abs() < 1e-6);
    assert_eq!(solution.temperature_at(700.0, 50.0), None);
}

#[test]
fn errors_tell_bad_input_from_a_failed_solve() {
    let mut pipe = load("models/pipe.json");
    assert!(Model::from_json("{").err().unwrap().is_bad_input());
    assert!(pipe.set("absent", 1.0).err().unwrap().is_bad_input());

    let too_hot = pipe.set("power", 150.0).unwrap().solve().unwrap();
    assert!(too_hot.warnings().iter().any(|warning| warning.contains("hot")));
    assert!(too_hot.output("absent").unwrap_err().is_bad_input());
    assert!(too_hot.region("absent").unwrap_err().is_bad_input());

    // No temperature draws a megawatt from surroundings at 0 °C by radiation.
    let failure = pipe.set("h", 0.0).unwrap().set("power", -1e6).unwrap().solve().err().unwrap();
    assert!(!failure.is_bad_input(), "{failure}");
}
