//! The library as a Rust program uses it, beside the command line.

// The example's `main` reads the program's arguments, so only its sweep is run here.
#[allow(dead_code)]
#[path = "../../examples/sweep.rs"]
mod example;

use std::sync::Mutex;

use axitherm::{
    Accuracy, Destination, Error, Model, Progress, SolveOptions, Study, StudyOptions, Validation,
};
use serde_json::Value;

use crate::support::{Scratch, source};

fn stack() -> Model {
    Model::load(source("examples/stack.json")).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let error = result.err().expect("it was accepted");
    assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
}

#[test]
fn the_example_writes_a_sweep_with_its_vtk_and_report() {
    let scratch = Scratch::with_examples();
    let paths = example::sweep(&scratch.path("library")).unwrap();
    assert!(paths.contains(&scratch.path("library/bores.html")) && paths.iter().all(|path| path.is_file()));
    assert!(scratch.read("library/bores.html").contains("A sweep of bore in 4 cases"));
    for case in 1..=4 {
        let name = format!("bores-cases/0000{case}.vtu");
        assert!(scratch.read("library/bores.pvd").contains(&name));
        assert!(scratch.path("library").join(name).is_file());
    }

    let printed = scratch.json("sweep examples/stack.json --vary bore=8:20:4 --no-files");
    let written: Value = scratch.read("library/bores-summary.json").parse().unwrap();
    for case in 0..4 {
        let hottest = |json: &Value| json["cases"][case]["outputs"]["graphite_max"].as_f64().unwrap();
        assert!((hottest(&written) - hottest(&printed)).abs() < 1e-3);
    }
}

#[test]
fn a_study_reports_its_progress_and_resumes_from_a_shard() {
    let scratch = Scratch::new();
    let study = Study::sweep(&[("bore", "8,12,16")]).unwrap();
    let options = StudyOptions::new().folder(scratch.path("out"));
    let shard = study.run(&stack(), &options.clone().shard("1/3".parse().unwrap()), |_| ()).unwrap();
    assert!(shard.to_csv().is_none() && shard.write().unwrap().is_empty());
    let merged = Study::merge(&[scratch.path("out")], &StudyOptions::new()).unwrap();
    assert_eq!(merged.failure().unwrap().to_string(), "2 of 3 cases missing: 2-3");

    let told = Mutex::new(Vec::new());
    let whole = study.run(&stack(), &options, |progress| told.lock().unwrap().push(progress.to_string()));
    assert!(whole.unwrap().failure().is_none());
    let mut told = told.into_inner().unwrap();
    told[1..].sort();
    assert_eq!(told, ["1 of 3 cases already solved", "0/2 cases", "1/2 cases", "2/2 cases"]);
}

#[test]
fn a_transient_reports_its_steps_and_is_written_and_drawn() {
    let scratch = Scratch::new();
    let destination = Destination::new(scratch.path("out"), "pulse").unwrap();
    let mut model = Model::load(source("examples/pulsed-target.json")).unwrap();
    let mut steps = Vec::new();
    let solution = model.solve_with(&SolveOptions::new().time_series(&destination), |progress| {
        if let Progress::Step { time, end, pass, .. } = progress {
            steps.push((pass, time / end));
        }
    });
    assert!(steps.len() > 2 && steps.is_sorted() && steps[0].0 == 1);
    assert!(steps.chunk_by(|a, b| a.0 == b.0).all(|pass| (pass.last().unwrap().1 - 1.0).abs() < 1e-12));

    let solution = solution.unwrap();
    assert!(solution.write(&destination).unwrap().contains(&scratch.path("out/pulse.pvd")));
    let picture = solution.pictures().next().unwrap();
    assert!(picture.to_svg() == scratch.read("out/pulse.svg"));
    assert!(picture.to_png() == std::fs::read(scratch.path("out/pulse.png")).unwrap());
}

#[test]
fn each_pass_of_a_transient_removes_the_fields_of_the_pass_before() {
    let scratch = Scratch::new();
    let destination = Destination::new(scratch.path("out"), "pulse").unwrap();
    let saved = || std::fs::read_dir(scratch.path("out/pulse-series")).map_or(0, Iterator::count);
    let options = SolveOptions::new().time_series(&destination).accuracy(Accuracy::share(3e-4).unwrap());
    let mut in_later_passes = Vec::new();
    let mut model = Model::load(source("examples/pulsed-target.json")).unwrap();
    let solved = model.solve_with(&options, |progress| {
        if let Progress::Step { pass: 2.., .. } = progress {
            in_later_passes.push(saved());
        }
    });
    assert!(solved.is_ok());
    // A step is told before it is saved, so the first still sees the earlier pass.
    assert!(in_later_passes[0] > 1 && in_later_passes[1] == 1, "{:?}", &in_later_passes[..2]);
    assert_eq!(saved(), scratch.read("out/pulse.pvd").matches(".vtu").count());
}

#[test]
fn what_the_command_line_cannot_ask_for_is_refused_too() {
    let study = Study::sweep(&[("bore", "8")]).unwrap();
    let no_folder = StudyOptions::new();
    assert_refused(study.run(&stack(), &no_folder.clone().vtk(true), |_| ()), "needs a folder");
    assert_refused(study.run(&stack(), &no_folder, |_| ()).unwrap().write(), "no folder");
    assert_refused(Study::merge(&["out"], &no_folder.clone().fresh(true)), "solves nothing");
    assert_refused(Study::sweep(&[]).unwrap().run(&stack(), &no_folder, |_| ()), "nothing is varied");
    assert_refused(stack().solve_with(&SolveOptions::new().converge(f64::NAN), |_| ()), "between 0 and 1");
    let both = SolveOptions::new().converge(0.01).accuracy(Accuracy::OFF);
    assert_refused(stack().solve_with(&both, |_| ()), "leave one out");
    assert_refused(Accuracy::share(f64::NAN), "a share between");
    assert_refused(stack().with_setting("boer", "12").solve(), "did you mean `bore`?");
    assert_refused(Validation::load(&[""; 0]), "no file");
    assert_refused(axitherm::calculate(["chain", "links.json", "--out", "out"]), "Calculation::write");
    assert_refused(axitherm::calculate(["contact"]), "--pressure");
}
