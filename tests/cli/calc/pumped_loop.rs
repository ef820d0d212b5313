//! The loop, against the figures of the methanol loop study recomputed in SI.

use serde_json::Value;

use super::{calc, edited, json_in, number, warns, within};

fn liquid_line(result: &Value) -> f64 {
    ["return", "suction", "riser", "feed"]
        .iter()
        .map(|name| number(result, &format!("segments.{name}.friction")))
        .sum()
}

#[test]
fn the_loop_study_in_correct_si() {
    let (ideal, real) =
        (calc("loop loop-study-ideal.json"), calc("loop loop-study-ideal.json --power 770.76"));
    for (path, in_ideal, in_real) in [
        ("mass_flow", 2.6470e-3, 1.0325e-3),
        ("segments.line.multiplier", 24.19, 20.89),
        ("segments.condenser.multiplier", 12.80, 13.00),
        ("segments.line.friction", 143.6, 48.36),
        ("segments.condenser.friction", 47.51, 18.82),
        ("segments.subcooler.friction", 0.781, 0.305),
        ("losses.fittings", 15.32, 2.33),
        ("losses.gravity", 809.4, 809.4),
        ("losses.wick", 21859.0, 8526.0),
        ("pump_head", 21153.0, 7676.0),
        ("pump_power", 0.2326, 0.0329),
    ] {
        within(&ideal, 0.002, &[(path, in_ideal)]);
        within(&real, 0.002, &[(path, in_real)]);
    }
    assert!((liquid_line(&ideal) - 10.15).abs() < 0.005 && (liquid_line(&real) - 3.96).abs() < 0.005);
    assert!(
        (number(&ideal, "losses.grooves") - 0.030).abs() < 5e-4
            && (number(&real, "losses.grooves") - 0.012).abs() < 5e-4
    );
    within(
        &ideal,
        5e-4,
        &[
            ("capillary_pressure", 1732.5),
            ("evaporator.permeability", 9.578e-13),
            ("evaporator.wick_conductivity", 2.7397),
            ("evaporator.wick_conductance", 10.34),
            ("segments.riser.wall", 0.1080e-3),
            ("segments.condenser.wall", 0.4466e-3),
            ("evaporator.wall", 6.700e-3),
            ("evaporator.conductance", 5705.7),
            ("evaporator.shell_conductance", 22668.0),
            ("accumulator_volume", 23.18e-3),
            ("total_volume", 35.14e-3),
            ("charge", 12.633),
        ],
    );
    assert!(
        warns(&ideal, "add up to -187 mm")
            && warns(&ideal, "given as 0.6")
            && warns(&ideal, "laminar friction")
    );
}

#[test]
fn the_loop_study_s_variants() {
    let subcooled = calc("loop loop-study-subcooled.json");
    within(&subcooled, 1e-5, &[("evaporator.interface_temperature", 179.666)]);
    within(
        &subcooled,
        0.001,
        &[
            ("mass_flow", 1.330e-3),
            ("evaporator.ambient_conductance", 0.4033),
            ("balance.latent", 993.0),
            ("balance.sensible", 910.0),
            ("radiator.required_length", 1903.0 / 222.0),
        ],
    );
    assert!(warns(&subcooled, "radiator is too small"));

    let bypass = calc("loop loop-study-bypass.json");
    within(&bypass, 0.002, &[("bypass_flow", 0.1462), ("pump_head", 44.8e3), ("pump_power", 27.7)]);
    within(
        &bypass,
        0.001,
        &[("accumulator_volume", 23.81e-3), ("total_volume", 36.06e-3), ("charge", 12.972)],
    );
    within(
        &calc("loop loop-study-bypass.json --power 770.76"),
        0.002,
        &[("bypass_flow", 0.0842), ("pump_head", 16.1e3)],
    );

    let variant = |edits| json_in(edited("loop-study-ideal.json", edits).path(), "loop edited.json");
    let radial = variant(&[("\"axial\"", "\"radial\""), ("1.3,", "1,")]);
    within(&radial, 0.001, &[("losses.wick", 106.0), ("losses.total", 1133.0), ("pump_head", 0.0)]);
    let blasius = variant(&[("\"mcadams\", \"laminar_below\": 4000", "\"smooth\"")]);
    within(
        &blasius,
        0.005,
        &[("segments.line.friction", 260.0), ("segments.condenser.friction", 101.4), ("pump_head", 21339.0)],
    );
    assert!((liquid_line(&blasius) - 24.61).abs() < 0.005);
}

#[test]
fn the_study_s_printed_head_comes_from_weights_taken_as_masses() {
    let heavy = ["601.9", "31.05", "8.7155e-5", "1.47202e-5"]
        .map(|value| (format!(": {value},"), format!(": {},", 9.81 * value.parse::<f64>().unwrap())));
    let mut edits: Vec<_> = heavy.iter().map(|(from, to)| (from.as_str(), to.as_str())).collect();
    // The flow grows with them; and the accumulator is beside the point.
    edits.extend([("746.5e3", "76095.8"), ("812.2", "7967.7")]);
    within(
        &json_in(edited("loop-study-ideal.json", &edits).path(), "loop edited.json"),
        5e-4,
        &[("pump_head", 222_685.0)],
    );
}

#[test]
fn a_loop_with_built_in_methanol_balances() {
    let result = calc("loop loop.json");
    let sum =
        |group: &str, keys: &[&str]| keys.iter().map(|key| number(&result, &format!("{group}.{key}"))).sum();
    within(
        &result,
        1e-12,
        &[
            ("balance.power", sum("balance", &["ambient", "sensible", "latent"])),
            ("losses.total", sum("losses", &["friction", "fittings", "gravity", "wick", "grooves"])),
        ],
    );
    // CoolProp's enthalpy from saturated liquid at 0.5 °C to saturated vapour at 179.47 °C.
    within(&result, 0.005, &[("mass_flow", number(&result, "radiator.heat") / 1294.0e3)]);
    assert_eq!(result["warnings"], serde_json::json!([]));
}
