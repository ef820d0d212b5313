use serde_json::json;

use super::{cases, column, hot, partly_failed, pipe, scratch_with};
use crate::support::{Scratch, assert_near, assert_relative};

#[test]
fn a_grid_has_every_combination_in_order() {
    let line = "sweep pipe.json --vary K=10:40:3:log --vary wall=own,other --vary outer=2*inner,max(25,inner) --set h=900";
    let result = scratch_with(&pipe()).json(line);
    assert_eq!(column(&result, "parameters.k"), [[10.0; 4], [20.0; 4], [40.0; 4]].concat());
    assert_eq!(column(&result, "parameters.outer"), [20.0, 25.0].repeat(6));
    assert_eq!(column(&result, "parameters.h"), [900.0; 12]);
    assert_eq!(result["cases"][2]["parameters"]["wall"], "other");
    cases(&result).iter().for_each(|case| assert_relative(case, "outputs.hot", hot(case), 1e-6));
}

#[test]
fn ranges_have_round_values() {
    let result = scratch_with(&pipe()).json("sweep pipe.json --vary room=-0.3:0.4:8,7 --no-files");
    assert_eq!(column(&result, "parameters.room"), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 7.0]);
}

#[test]
fn order_and_threads_do_not_matter() {
    let scratch = Scratch::with_examples();
    let sweep = |rest: &str| {
        column(&scratch.json(&format!("sweep examples/ring.json --no-files {rest}")), "outputs.ring_max")
    };
    let forward = sweep("--vary power=100,3000,500 --vary bore=10,12 --threads 1");
    let backward = sweep("--vary power=500,3000,100 --vary bore=12,10 --threads 4");
    for (a, b) in forward.iter().zip(backward.iter().rev()) {
        assert!((a - b).abs() < 1e-7 * a, "{forward:?} and {backward:?}");
    }
    let alone = scratch.json("solve examples/ring.json --no-files --set power=500 --set bore=12");
    assert_relative(&alone, "outputs.ring_max", forward[5], 1e-7);
}

#[test]
fn the_examples_give_the_independent_values_of_tables_12_and_18() {
    let scratch = Scratch::with_examples();
    let bores = [603.05, 612.42, 624.67, 640.14, 659.27, 682.57, 703.16, 710.67, 744.34, 784.53];
    let pressures = [842.54, 787.65, 748.87, 734.22, 726.27, 723.45, 722.00, 721.10];
    for (study, expected) in [("bore", &bores[..]), ("pressure", &pressures)] {
        let result = scratch.json(&format!("study examples/studies/{study}.json"));
        assert_eq!(cases(&result).len(), expected.len());
        for (case, &expected) in cases(&result).iter().zip(expected) {
            assert_near(case, "outputs.graphite_max", expected, 0.3);
        }
        assert!(scratch.path(&format!("out/{study}-graphite_max.png")).is_file());
        assert!(scratch.read(&format!("out/{study}.html")).contains("Assumed: material aisi316"));
    }
}

#[test]
fn a_failed_case_keeps_its_reason_and_the_rest_go_on() {
    let scratch = scratch_with(&pipe());
    let (result, stderr) = partly_failed(&scratch, "sweep pipe.json --vary k=10,-1,30");
    assert_eq!(result["failed"], json!([2]));
    assert!(result["cases"][1]["error"].as_str().unwrap().contains("conductivity"));
    assert!(stderr.contains("case 2 failed") && stderr.contains("1 of 3 cases failed"), "{stderr}");
    assert_relative(&result, "cases.2.outputs.hot", hot(&result["cases"][2]), 1e-6);
    let csv = scratch.read("out/pipe-sweep-k-results.csv");
    assert!(
        csv.starts_with("case,k,hot (°C),error,hot error (K)\n")
            && csv.lines().nth(2).unwrap().starts_with("2,-1,,"),
        "{csv}"
    );
    assert_eq!(scratch.run("sweep pipe.json --vary k=-1,-2").code, Some(2));
}

#[test]
fn fields_form_a_series_even_if_asked_for_later() {
    let scratch = scratch_with(&pipe());
    scratch.json("sweep pipe.json --vary outer=40,20");
    scratch.json("sweep pipe.json --vary outer=40,20 --vtk");
    let series = scratch.read("out/pipe-sweep-outer.pvd");
    let step = series.lines().find(|line| line.contains("timestep")).unwrap();
    assert!(
        step.contains("timestep=\"20\"") && step.contains("\"pipe-sweep-outer-cases/00002.vtu\""),
        "{series}"
    );
    assert!(scratch.read("out/pipe-sweep-outer-cases/00002.vtu").contains("temperature"));
}

#[test]
fn a_model_without_outputs_gives_its_regions() {
    let mut model = pipe();
    model["outputs"] = json!({});
    let result = scratch_with(&model).json("sweep pipe.json --vary k=10 --no-files");
    assert_relative(&result, "cases.0.outputs.pipe_max", hot(&result["cases"][0]), 1e-6);
}

#[test]
fn names_stay_text() {
    let mut model = pipe();
    model["title"] = json!("<script>alert(1)</script>");
    model["outputs"] = json!({ "=A1<b>/../x": { "max": "pipe" } });
    let scratch = scratch_with(&model);
    scratch.write("runs.csv", "name,k\n=1+1,10\n<script>,20\n");
    scratch.json("sweep pipe.json --cases runs.csv --name ../r");
    scratch.json("solve pipe.json --html");
    for page in ["out/r.html", "out/r-A1_b_.._x.svg", "out/pipe.html"].map(|name| scratch.read(name)) {
        assert!(!page.contains("<script") && !page.contains("<b>") && page.contains("&lt;script&gt;"));
    }
    assert!(
        scratch
            .read("out/r-results.csv")
            .starts_with("case,name,k,'=A1<b>/../x (°C),error,'=A1<b>/../x error (K)\n1,'=1+1,10,")
    );
}

#[test]
fn slips_are_refused_before_any_solve() {
    let scratch = scratch_with(&pipe());
    for (vary, words) in [
        ("outr=1,2", "did you mean `outer`"),
        ("k=1:2", "no count"),
        ("k=1:2:0.1", "not a step"),
        ("k=1,,2", "missing"),
        ("k=1,nan", "finite"),
        ("k=0,5;1,5", "decimal commas"),
        ("k=0:1:3:log", "above zero"),
        ("wall=own,coper", "did you mean `copper`"),
        ("k=1,2 --vary k=3", "twice"),
        ("k=1,2 --set k=3", "both set and varied"),
        ("k=1:2:2000 --vary h=1:2:2000", "more than 1000000"),
        ("k=1,2 --shard 0/3", "from 1 to N"),
    ] {
        scratch.refused(&format!("sweep pipe.json --vary {vary}"), &[words]);
    }
    assert!(!scratch.path("out").exists());
}
