//! Electrostatics against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{assert_near, assert_relative, number, solve};

const EPSILON: f64 = 8.8541878128e-12;

/// Two dielectrics between radii 1, 2 and 4, as cylinders 1 long or as spheres.
fn layers(spherical: bool, electrostatic: impl Fn(&dyn Fn(f64) -> Value) -> Value, outputs: Value) -> Value {
    let region = |name: &str, material: &str, radius: f64| match spherical {
        true => {
            json!({ "name": name, "material": material, "circle": { "centre": [0, 0], "radius": radius } })
        }
        false => {
            json!({ "name": name, "material": material, "rectangle": { "r": [0, radius], "z": [0, 1] } })
        }
    };
    let at = |radius: f64| {
        if spherical {
            json!({ "circle": { "centre": [0, 0], "radius": radius } })
        } else {
            json!({ "r": radius })
        }
    };
    json!({
        "materials": { "glass": { "permittivity": 5 } },
        "regions": [region("outside", "vacuum", 4.0), region("inside", "glass", 2.0), region("core", "copper", 1.0)],
        "mesh": { "size": 0.1 },
        "electrostatic": electrostatic(&at),
        "outputs": outputs,
    })
}

/// The elastances of the two layers.
fn elastances(spherical: bool) -> [f64; 2] {
    let [inner, outer] = if spherical { [0.5 / (4.0 * PI), 0.25 / (4.0 * PI)] } else { [2f64.ln() / TAU; 2] };
    [inner / (5.0 * EPSILON), outer / EPSILON]
}

#[test]
fn capacitors_with_two_dielectrics_agree_with_theory() {
    for spherical in [false, true] {
        let conductors = |at: &dyn Fn(f64) -> Value| json!({ "conductors": [{ "name": "core", "in": "core", "potential": 1000 }, { "name": "wall", "on": at(4.0), "potential": 0 }] });
        let outputs = json!({
            "c": { "capacitance": ["core", "wall"] },
            "q": { "charge": "core" },
            "w": { "energy": "all" },
            "e": { "at": [3, 0], "field": "electric_field_r" },
        });
        let result = solve(&layers(spherical, conductors, outputs));
        let capacitance = 1.0 / elastances(spherical).iter().sum::<f64>();
        assert_relative(&result, "outputs.c", capacitance, 1e-5);
        assert_relative(&result, "outputs.q", 1e3 * capacitance, 1e-5);
        assert_relative(&result, "outputs.w", 0.5e6 * capacitance, 1e-5);
        assert_relative(
            &result,
            "outputs.e",
            1e3 * capacitance / (EPSILON * if spherical { 36.0 * PI } else { 3.0 * TAU }),
            1e-3,
        );
    }
}

#[test]
fn a_floating_conductor_takes_the_potential_of_its_charge() {
    let conductors = |at: &dyn Fn(f64) -> Value| {
        json!({
            "conductors": [{ "name": "core", "in": "core", "charge": 1e-9 }, { "name": "wall", "on": at(4.0), "potential": 5 }],
            "charges": [{ "on": at(2.0), "total": 2e-9 }],
        })
    };
    let result = solve(&layers(true, conductors, json!({})));
    let [inner, outer] = elastances(true);
    assert_relative(&result, "balance.conditions.core.potential", 5.0 + 1e-9 * inner + 3e-9 * outer, 1e-5);
    assert_relative(&result, "balance.conditions.wall.charge", -3e-9, 1e-10);
}

#[test]
fn the_capacitance_matrix_has_a_screen_between_its_neighbours() {
    let conductors = |at: &dyn Fn(f64) -> Value| json!({ "conductors": [{ "in": "core", "potential": 3 }, { "on": at(2.0), "potential": 1e5 }, { "on": at(4.0), "potential": 0 }] });
    let result = solve(&layers(false, conductors, json!({})));
    let [a, b] = elastances(false).map(f64::recip);
    for (i, row) in [[a, -a, 0.0], [-a, a + b, -b], [0.0, -b, b]].iter().enumerate() {
        for (j, &entry) in row.iter().enumerate() {
            assert_near(&result, &format!("capacitance.matrix.{i}.{j}"), entry, 1e-6 * a);
        }
    }
}

#[test]
fn both_analyses_share_a_geometry_and_only_one_meshes_the_vacuum() {
    let result = solve(&json!({
        "materials": { "plastic": { "permittivity": 2, "conductivity": 0.5 } },
        "regions": [
            { "name": "rod", "material": "plastic", "rectangle": { "r": [0, 1], "z": [0, 1] } },
            { "name": "space", "material": "vacuum", "fill": true, "rectangle": { "r": [0, 3], "z": [0, 1] } },
        ],
        "mesh": { "size": 0.1 },
        "thermal": { "sources": [{ "in": "rod", "density": 100 }], "temperatures": [{ "on": "space", "value": 300 }] },
        "electrostatic": { "conductors": [{ "on": { "r": 3 }, "potential": 0 }], "charges": [{ "in": "rod", "density": 1e-9 }] },
        "outputs": { "hottest": { "max": "all" }, "highest": { "max": "all", "field": "potential" } },
    }));
    assert_near(&result, "outputs.hottest", 350.0, 1e-7);
    assert_relative(&result, "outputs.highest", 1e-9 / EPSILON * (1.0 / 8.0 + 3f64.ln() / 2.0), 1e-6);
    assert!(result["regions"]["space"].is_null() && number(&result, "electrostatic.regions.space.max") > 0.0);
}
