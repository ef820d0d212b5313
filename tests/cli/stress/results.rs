//! Margins, singular points and files.

use serde_json::{Value, json};

use super::{ALPHA, E, at, block, part, steel};
use crate::support::{Scratch, assert_relative, number, solve};

fn verdicts(result: &Value) -> Vec<String> {
    let margins = result["margins"].as_array().unwrap().iter();
    margins
        .map(|own| format!("{}: {}", own["name"].as_str().unwrap(), own["verdict"].as_str().unwrap()))
        .collect()
}

#[test]
fn a_margin_is_to_the_strength_at_the_local_temperature() {
    // The stress is even, so the worst point is the hottest.
    let pulled = json!({ "stress_free": 300, "temperature": "300 + 100 * z", "pressures": [{ "on": [{ "z": 0 }, { "z": 2 }], "value": -1e8 }] });
    let mut model = part(block([0.0, 1.0], [0.0, 2.0]), json!({ "stress": pulled }));
    model["materials"]["steel"]["yield_strength"] = json!([[300, 2e8], [700, 0.2e8]]);
    let result = solve(&model);
    assert_relative(&result, "margins.0.margin", 1e7, 1e-4);
    assert_eq!(number(&result, "stress.regions.part.von_mises.at.1"), 2.0);

    model["materials"]["steel"]["yield_strength"] = json!(0.9e8);
    assert!(solve(&model)["warnings"].to_string().contains("outside the theory"));

    model["materials"]["steel"] = steel();
    model["materials"]["steel"]["tensile_strength"] = json!(0.5e8);
    model["materials"]["steel"]["compressive_strength"] = json!(0.5e8);
    assert_eq!(verdicts(&solve(&model)), ["part tension: exceeded", "part compression: met"]);
}

#[test]
fn no_margin_is_met_at_a_singular_point() {
    let step = json!({ "polygon": [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]] });
    let mut model = part(
        step,
        json!({ "outputs": { "highest": { "max": "part", "field": "von_mises" }, "away": at([0.0, 1.5], "stress_z") } }),
    );
    model["materials"]["steel"]["yield_strength"] = json!(1e9);
    model["stress"] = json!({ "supports": [{ "on": { "z": 0 }, "kind": "sliding" }], "pressures": [{ "on": { "z": 2 }, "value": 1e6 }] });
    let result = solve(&model);
    assert_eq!(verdicts(&result), ["part von Mises: undecided"]);
    assert!(result["errors"]["highest"].is_null() && number(&result, "errors.away") < 6e3);
    assert!(result["warnings"].to_string().contains("a sharp inner corner (r = 1, z = 1)"));

    // Neither an even expansion nor an even pressure excites the corner.
    model["stress"] =
        json!({ "stress_free": 300, "temperature": 400, "pressures": [{ "on": "all", "value": 1e6 }] });
    assert_eq!(verdicts(&solve(&model)), ["part von Mises: met"]);

    model["regions"][0]["polygon"] =
        json!([[0, 0], [2, 0], [2, 1], [1.2, 1], { "centre": [1.2, 1.2] }, [1, 1.2], [1, 2], [0, 2]]);
    model["stress"] = json!({ "supports": [{ "on": { "z": 0 }, "kind": "sliding" }], "pressures": [{ "on": { "z": 2 }, "value": 1e6 }] });
    assert_eq!(verdicts(&solve(&model)), ["part von Mises: met"]);
}

#[test]
fn stresses_are_not_averaged_across_materials() {
    let mut soft = steel();
    soft["youngs_modulus"] = json!(E / 4.0);
    let side = |region: &str| json!({ "at": [1, 1], "region": region, "field": "stress_z" });
    let result = solve(&json!({
        "materials": { "steel": steel(), "soft": soft, "water": { "conductivity": 1 } },
        "regions": [
            { "name": "core", "material": "steel", "rectangle": { "r": [0, 1], "z": [0, 2] } },
            { "name": "skin", "material": "soft", "rectangle": { "r": [1, 2], "z": [0, 2] } },
            { "name": "bath", "material": "water", "rectangle": { "r": [2, 3], "z": [0, 2] } },
        ],
        "thermal": { "temperatures": [{ "on": { "r": 3 }, "value": 400 }] },
        "stress": { "stress_free": 300, "exclude": "bath", "supports": [{ "on": [{ "z": 0 }, { "z": 2 }], "kind": "sliding" }] },
        "outputs": { "core_side": side("core"), "skin_side": side("skin") },
    }));
    assert_relative(&result, "outputs.core_side", -E * ALPHA * 100.0, 1e-7);
    assert_relative(&result, "outputs.skin_side", -E * ALPHA * 25.0, 1e-7);
    assert_eq!(result["warnings"], json!([]));
}

#[test]
fn a_solve_writes_the_stress_and_the_contact() {
    let scratch = Scratch::with_examples();
    let result = scratch.json("solve examples/collimator-fit.json --out out");
    let vtu = scratch.read("out/collimator-fit.vtu");
    for array in
        [r#"Vectors="displacement""#, r#"Name="stress""#, r#"Name="von_mises""#, r#"Name="contact_pressure""#]
    {
        assert!(vtu.contains(array), "{array}");
    }
    let table = scratch.read("out/collimator-fit-contact-fit.csv");
    let pressure = |line: &str| line.split(',').nth(3).unwrap().parse::<f64>().unwrap();
    let highest = table.lines().skip(1).map(pressure).fold(0.0, f64::max);
    assert_relative(&result, "stress.contacts.fit.peak_pressure.value", highest, 1e-4);
    assert!(scratch.read("out/collimator-fit-deformed.svg").contains("deformed ×"));
    let page = scratch.read("out/collimator-fit.html");
    assert!(page.contains("secant from 20 °C"));
    let pictures = ["", "-stress", "-tension", "-deformed"]
        .map(|name| scratch.read(&format!("out/collimator-fit{name}.svg")));
    assert!(pictures.iter().all(|picture| page.matches(picture.as_str()).count() == 1));
}

#[test]
fn the_ends_of_a_force_along_a_face_are_singular() {
    let warnings = |loaded: Value| {
        let stress = json!({ "supports": [{ "on": { "z": 0 }, "kind": "sliding" }], "forces": [{ "on": loaded, "z": -1e4 }] });
        solve(&part(block([0.0, 1.0], [0.0, 1.0]), json!({ "accuracy": "off", "stress": stress })))["warnings"].to_string()
    };
    let of_band = warnings(json!({ "r": 1, "z": [0.4, 0.6] }));
    assert!(
        ["force along a face", "z = 0.4", "z = 0.6"].iter().all(|own| of_band.contains(own)),
        "{of_band}"
    );
    assert!(warnings(json!({ "r": 1 })).contains("force along a face (r = 1, z = 0)"));
    assert!(!warnings(json!({ "z": 1 })).contains("singular"));
}

#[test]
fn a_strength_that_is_missing_or_singular_is_not_kept_in_silence() {
    let mut model = part(
        block([0.0, 1.0], [0.0, 1.0]),
        json!({
            "accuracy": "off",
            "parameters": { "load": 1e6 },
            "stress": { "supports": [{ "on": { "z": 0 }, "kind": "fixed" }], "pressures": [{ "on": { "z": 1 }, "value": "load" }] },
        }),
    );
    model["materials"]["steel"]["compressive_strength"] = json!(1e8);
    assert!(solve(&model)["warnings"].to_string().contains("has no `tensile_strength`"));
    let scratch = Scratch::new();
    scratch.write("part.json", crate::support::model_text(&model));
    scratch.refused(
        "optimise part.json --vary load=1e6:1e9 --maximise load --keep materials",
        &["part compression", "singular"],
    );
}

#[test]
fn the_rotation_at_a_point_support_is_not_taken_for_bending() {
    // The beam's slope is 0.11°, but that of the cells at its support grows as they shrink.
    let stress = json!({
        "plane": "stress",
        "supports": [{ "at": [0, 0], "r": 0, "z": 0 }, { "at": [10, 0], "z": 0 }],
        "pressures": [{ "on": { "z": 0.5 }, "value": 1e5 }],
    });
    let mesh = json!({ "refine": [{ "at": [0, 0], "size": 1e-6 }], "elements": "triangles" });
    let members = json!({ "accuracy": "off", "planar": { "depth": 0.1 }, "mesh": mesh, "stress": stress });
    let warnings = solve(&part(block([0.0, 10.0], [0.0, 0.5]), members))["warnings"].to_string();
    assert!(warnings.contains("singular") && !warnings.contains("bends"), "{warnings}");
}
