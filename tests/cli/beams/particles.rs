//! Ions. `validate` has the beam stop, the foils, the taper and Bethe's formula.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::{CONDUCTIVITY, HEAT_CAPACITY, assert_peak, disc, loaded_disc, model, rise_in_plate};
use crate::support::{Scratch, assert_near, assert_relative, model_text, number, solve};

/// 100 W of protons at 40 MeV, whose stopping power falls as the inverse square root of their energy. The energy
/// that is left at a depth z is then (1 − z / R)^(2/3), and the range R is 10 mm.
fn power_law_beam(profile: Value) -> Value {
    let at_start = 40.0 / (1.5 * 1.78);
    let table = json!([[0.4, 10.0 * at_start], [40, at_start]]);
    json!({ "particle": "proton", "energy": 40, "power": 100, "profile": profile, "stopping": { "graphite": { "table": table } } })
}

/// The report on a beam in a thick block, solved only roughly.
fn report(material: Value, beam: Value) -> Value {
    let mut block = loaded_disc(10.0, 300.0, "beams", beam);
    block["materials"]["graphite"] = material;
    block["mesh"] = json!({ "size": 100 });
    block["accuracy"] = json!("off");
    solve(&block)["beams"]["load"].clone()
}

#[test]
fn a_bragg_peak_gives_the_closed_form_in_both_directions_and_on_both_kinds_of_mesh() {
    for (direction, held, elements) in [("+z", 30, "quads"), ("-z", 0, "triangles")] {
        let mut beam = power_law_beam(json!({ "radius": 10 }));
        beam["direction"] = json!(direction);
        let thermal = json!({ "beams": [beam], "temperatures": [{ "on": { "z": held }, "value": 0 }] });
        let mut slab = model(json!([disc("slab", 10.0, [0.0, 30.0])]), thermal);
        slab["mesh"] = json!({ "elements": elements });
        slab["outputs"]["halfway"] = json!({ "heat": { "z": 5, "interior": true } });
        let result = solve(&slab);
        // The mean depth of the heat is 3/5 of the range.
        assert_peak(&result, 100.0 / (PI * 1e-4) / CONDUCTIVITY * (0.030 - 0.006));
        assert_relative(&result, "beams.beam.range", 10.0, 1e-6);
        let halfway = if direction == "+z" { 100.0 * (1.0 - 0.5f64.powf(2.0 / 3.0)) } else { -100.0 };
        assert_relative(&result, "outputs.halfway", halfway, 1e-6);
    }
}

#[test]
fn a_narrow_beam_of_one_gev_heats_a_foil_evenly() {
    let beam =
        json!({ "particle": "proton", "energy": "1 GeV", "current": "1 mA", "profile": { "sigma": 0.05 } });
    let result = solve(&loaded_disc(50.0, 0.01, "beams", beam));
    // PSTAR gives 1.94618 MeV cm²/g.
    assert_relative(&result, "beams.load.absorbed.power", 1.94618 * 1.78e-3 * 1e3, 5e-4);
    let absorbed = number(&result, "beams.load.absorbed.power");
    assert_peak(&result, absorbed * rise_in_plate(1e-5, 1000.0));
    assert_relative(&result, "beams.load.transmitted.power", 1e6 - absorbed, 1e-12);
    assert_relative(&result, "beams.load.exit_energy", 1e3 - 1e-3 * absorbed, 1e-12);
}

#[test]
fn the_energy_is_kept_on_a_coarse_mesh_of_a_grazing_taper_and_on_a_mesh_file() {
    let taper = json!([{ "name": "jaw", "material": "graphite", "polygon": [[9, 0], [40, 0], [40, 230], [8, 230], [8, 200]] }]);
    let thermal = json!({ "beams": [power_law_beam(json!({ "sigma": 5 }))], "temperatures": [{ "on": { "r": 40 }, "value": 0 }] });
    let mut jaw = model(taper, thermal);
    jaw["mesh"] = json!({ "size": 30 });
    let scratch = Scratch::new();
    scratch.write("jaw.json", model_text(&jaw));
    scratch.json("mesh jaw.json --out .");
    jaw["mesh"] = json!({ "file": "jaw-mesh.msh" });
    jaw["regions"] = json!([{ "name": "jaw", "material": "graphite" }]);
    scratch.write("file.json", model_text(&jaw));
    for name in ["jaw", "file"] {
        let result = scratch.json(&format!("solve {name}.json --accuracy off --no-files"));
        assert_relative(
            &result,
            "balance.conditions.temperature.heat",
            -100.0 * (-64.0f64 / 50.0).exp(),
            1e-9,
        );
        assert_eq!(result["warnings"], json!([]));
    }
}

#[test]
fn a_ball_takes_what_its_chords_stop() {
    let ball =
        json!([{ "name": "ball", "material": "graphite", "circle": { "centre": [0, 0], "radius": 5 } }]);
    let film = json!([{ "on": "all", "h": 1e4, "ambient": 0 }]);
    let mut lit =
        model(ball, json!({ "beams": [power_law_beam(json!({ "radius": 5 }))], "convection": film }));
    lit["outputs"]["left"] = json!({ "condition": "beam", "reading": "exit_energy" });
    let result = solve(&lit);
    // Chords of x times the range have the weight 2x, and ∫ 2x (1 − x)^(2/3) dx is 9/20.
    assert_relative(&result, "balance.conditions.beam.heat", 55.0, 1e-4);
    assert_relative(&result, "outputs.left", 18.0, 1e-4);
}

#[test]
fn other_ions_scale_with_charge_and_mass() {
    let graphite = json!({ "conductivity": 1, "density": 1e4, "composition": "C" });
    let of = |particle: Value, energy: f64| {
        report(
            graphite.clone(),
            json!({ "particle": particle, "energy": energy, "current": 1e-6, "profile": { "radius": 1 } }),
        )
    };
    // At this density a millimetre is 1 g/cm². NIST's ASTAR gives these ranges.
    for (energy, range, tolerance) in [(160.0, 1.6739, 2e-3), (40.0, 0.13876, 5e-3), (5.5, 4.8654e-3, 0.01)] {
        let alphas = of(json!("alpha"), energy);
        assert_relative(&alphas, "range", range, tolerance);
        assert_relative(&alphas, "power", energy / 2.0, 1e-12);
    }
    assert_relative(&of(json!("deuteron"), 80.0), "range", 2.0 * 1.6641, 1e-3);
    assert_relative(
        &of(json!({ "charge": 6, "mass": 12 }), 40.0 * 12.0 / 1.00728),
        "range",
        1.6641 * 12.0 / 1.00728 / 36.0,
        0.01,
    );
}

#[test]
fn a_compound_follows_braggs_rule_and_says_so() {
    let beam = json!({ "particle": "proton", "energy": 40, "power": 1, "profile": { "radius": 1 } });
    let mut alumina =
        json!({ "conductivity": 1, "density": 1e4, "composition": { "Al": 0.529, "O": 0.471 } });
    // PSTAR gives 1.885 g/cm², with I = 145.2 eV.
    assert_relative(&report(alumina.clone(), beam.clone()), "range", 1.885, 0.03);
    alumina["mean_excitation_energy"] = json!(145.2);
    let stated = report(alumina, beam.clone());
    assert_relative(&stated, "range", 1.885, 0.007);
    assert_eq!(stated["regions"]["disc"]["stopping"], "Bethe's formula with I = 145.2 eV");
    assert_eq!(stated["left_out"], json!(["scattering", "nuclear reactions", "range straggling"]));
    let water =
        report(json!({ "conductivity": 1, "density": 1e4, "composition": { "H": 0.112, "O": 0.888 } }), beam);
    assert_eq!(water["regions"]["disc"]["stopping"], "NIST PSTAR for water");
}

#[test]
fn a_file_of_stopping_powers_may_be_per_length() {
    let scratch = Scratch::new();
    scratch.write("loss.csv", "E (keV),dE/dx (keV/um)\n1,4\n50000,4\n");
    let beam = json!({ "particle": "alpha", "energy": 20, "power": 1, "profile": { "sigma": 1 }, "stopping": { "disc": { "table": "loss.csv" } } });
    scratch.write("model.json", model_text(&loaded_disc(10.0, 2.0, "beams", beam)));
    let result = scratch.json("solve model.json --no-files");
    assert_relative(&result, "beams.load.range", 5.0, 1e-6);
    assert_relative(&result, "beams.load.exit_energy", 12.0, 1e-6);
}

#[test]
fn straggling_carries_energy_past_the_mean_range() {
    // With a constant stopping power S, Bohr's variance of the range is 0.1569 (Z/A) R / S², in g and cm.
    let stopping = 2.0 / 0.178;
    let spread = (0.1569 * (6.0 / 12.011) * 0.178f64).sqrt() / stopping / 0.178;
    let table = json!({ "graphite": { "table": [[1e-3, stopping], [2, stopping]] } });
    let beam = json!({ "particle": "proton", "energy": 2, "power": 1, "profile": { "radius": 5 }, "stopping": table, "straggling": true });
    let result = solve(&loaded_disc(10.0, 1.0, "beams", beam));
    // Half of the protons pass, with a mean residual range of √(2/π) standard deviations.
    assert_relative(&result, "beams.load.transmitted.power", spread / (2.0 * PI).sqrt(), 2e-3);
    assert_relative(&result, "beams.load.exit_energy", 2.0 * spread * (2.0 / PI).sqrt(), 2e-3);
    assert_relative(
        &result,
        "balance.conditions.load.heat",
        1.0 - number(&result, "beams.load.transmitted.power"),
        1e-9,
    );
}

#[test]
fn a_pulse_too_short_to_conduct_heats_as_it_deposits() {
    let mut beam = power_law_beam(json!({ "sigma": 3 }));
    beam["power"] = json!([[0, 0], [1e-6, 2e6], [1e-6, 0]]);
    let mut plate = loaded_disc(20.0, 5.0, "beams", beam);
    plate["thermal"]["transient"] = json!({ "end": 1e-6, "initial": 0 });
    plate["outputs"] = json!({ "inside": { "at": [0, 2] } });
    let result = solve(&plate);
    let per_depth = 2.0 / 3.0 / 0.01 / 0.8f64.cbrt();
    assert_relative(&result, "outputs.inside", per_depth / (2.0 * PI * 9e-6) / HEAT_CAPACITY, 1e-3);
    assert_relative(&result, "transient.stored", 1.0 - 0.5f64.powf(2.0 / 3.0), 1e-6);
}

#[test]
fn the_collimator_takes_less_as_its_bore_grows() {
    let scratch = Scratch::with_examples();
    let result = scratch
        .json("sweep examples/collimator-beam.json --vary bore=16,24 --set size=4 --accuracy off --no-files");
    assert_near(&result, "cases.0.outputs.stopped", 8000.0 * 0.33073, 0.05);
    assert_near(&result, "cases.1.outputs.to_target", 8000.0 * (1.0 - 0.05044), 0.05);
}

#[test]
fn the_deposit_is_in_the_summary_and_the_files() {
    let scratch = Scratch::with_examples();
    let summary = scratch.run("solve examples/beam-stop.json").stdout;
    assert!(
        ["into stop", "NIST PSTAR for graphite", "9.349", "scattering"]
            .iter()
            .all(|words| summary.contains(words))
    );
    assert!(scratch.read("out/beam-stop.vtu").contains("power_density"));
    let whole = scratch.read("out/beam-stop-deposition.svg");
    assert!(whole.contains("W/m³"));
    scratch.json("solve examples/beam-stop.json --zoom 0:4,5:12");
    let detail = scratch.read("out/beam-stop-deposition.svg");
    assert!(detail.contains("W/m³") && detail != whole);
    assert!(scratch.read("out/beam-stop.html").contains(&format!("{detail}<figcaption>A detail.")));
}

#[test]
fn an_ion_is_slowed_as_its_element_and_counted_by_its_charge() {
    let solved = |particle: Value, energy: Value, stopping: Value| {
        let beam = json!({ "particle": particle, "energy": energy, "current": 1e-6, "profile": { "radius": 5 }, "stopping": stopping });
        let mut stop = loaded_disc(5.0, 1.0, "beams", beam);
        stop["accuracy"] = json!("off");
        solve(&stop)
    };
    let bare = solved(json!({ "charge": 6, "mass": 12 }), json!(120), Value::Null);
    let partly = json!({ "charge": 4, "atomic_number": 6, "mass": 12 });
    let result = solved(partly.clone(), json!("10000 keV/u"), Value::Null);
    assert_relative(&result, "beams.load.range", number(&bare, "beams.load.range"), 1e-12);
    assert_relative(&result, "beams.load.power", 30.0, 1e-12);

    let table = json!({ "disc": { "table": [[1, 400], [2e5, 400]], "units": ["keV", "keV/um"] } });
    assert_relative(&solved(partly, json!(120), table), "beams.load.range", 0.3, 1e-6);
}
