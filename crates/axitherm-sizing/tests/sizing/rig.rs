//! The reduction on synthetic profiles whose answer is known.

use axitherm_sizing::rig::{
    Conductivity, Line, Reduction, Rig, SideLosses, Thermometer, Trace, Trim, Uncertainty,
};

use crate::{kelvin, near, within};

const K: [f64; 2] = [104.0, 29.0];
const FLUX: f64 = 2e5;

fn rig() -> Rig {
    Rig {
        diameter: 0.015,
        interface: 0.015,
        conductivity: K.map(Conductivity::constant),
        air_coefficient: 0.0,
        emissivity: 0.0,
        ambient: kelvin(25.0),
        position_uncertainty: 0.0,
        conductivity_uncertainty: 0.0,
        misalignment: 0.0,
        load_cell: None,
        faces: None,
        side_losses: SideLosses::Corrected,
        uncertainty: Uncertainty::Covariance,
    }
}

/// 40 points 0.75 mm apart, from a function of the side and of the distance past the interface.
fn profile(mut temperature: impl FnMut(usize, f64) -> f64) -> Vec<[f64; 2]> {
    let positions = (0..40).map(|i| (f64::from(i) + 0.5) * 0.75e-3);
    positions.map(|x| [x, temperature(usize::from(x > 0.015), x - 0.015)]).collect()
}

fn straight(jump: f64) -> impl Fn(usize, f64) -> f64 {
    move |side, x| kelvin(150.0) - jump * side as f64 - FLUX * x / K[side]
}

fn reduce(rig: &Rig, profile: &[[f64; 2]], meter: Thermometer) -> Reduction {
    rig.reduce(1e6, &rig.split(profile, Trim::default(), meter).unwrap()).unwrap()
}

#[test]
fn a_straight_profile_gives_its_resistance_either_way_round() {
    let forward = profile(straight(10.0));
    let backward: Vec<_> = forward.iter().map(|&[x, t]| [0.03 - x, t]).collect();
    for points in [forward, backward] {
        let run = reduce(&rig(), &points, Thermometer::default());
        within(run.resistance, 10.0 / FLUX, 1e-9);
        within(run.heat_flow, FLUX * rig().area(), 1e-9);
        assert_eq!(run.warnings, Vec::<String>::new());
    }
}

#[test]
fn side_losses_do_not_hide_a_small_jump() {
    // The closed form of a fin, with the surface below the mean by the factor 1 / (1 + Bi/4).
    let (h, jump) = (15.0, 1.0);
    let points = profile(|side, x| {
        let surface = 1.0 / (1.0 + h * 0.0075 / (4.0 * K[side]));
        let m = (4.0 * h * surface / (K[side] * 0.015)).sqrt();
        let mean = (125.0 - jump * side as f64) * (m * x).cosh() - FLUX / (K[side] * m) * (m * x).sinh();
        kelvin(25.0) + surface * mean
    });
    let rig = Rig { air_coefficient: h, ..rig() };
    let run = reduce(&rig, &points, Thermometer::default());
    within(run.resistance, jump / FLUX, 1e-4);
    near(run.mismatch, 0.0, 1e-6);
    let simple = reduce(&Rig { side_losses: SideLosses::Added, ..rig }, &points, Thermometer::default());
    assert!(simple.resistance > 1.1 * run.resistance);
}

#[test]
fn a_varying_conductivity_does_not_hide_it_either() {
    // With k = k0 (1 + β u), the Kirchhoff variable u + β u²/2 is straight.
    let beta = -1e-3;
    let points = profile(|side, x| match side {
        0 => kelvin(150.0) + ((1.0 - 2.0 * beta * FLUX * x / K[0]).sqrt() - 1.0) / beta,
        _ => straight(1.0)(side, x),
    });
    let table = Conductivity([-100.0, 100.0].map(|u| [kelvin(150.0 + u), K[0] * (1.0 + beta * u)]).to_vec());
    let rig = Rig { conductivity: [table, Conductivity::constant(K[1])], ..rig() };
    within(reduce(&rig, &points, Thermometer::default()).resistance, 1.0 / FLUX, 1e-4);
}

#[test]
fn the_uncertainty_is_the_sum_of_every_reading_s_effect() {
    let meter = Thermometer { absolute: 0.5, relative: 0.0 };
    let rig = Rig { position_uncertainty: 1e-4, ..rig() };
    let points = profile(straight(30.0));
    let run = reduce(&rig, &points, meter);
    let effect = |other: Reduction| ((other.resistance - run.resistance) / 1e-4).powi(2);
    let mut variance = effect(reduce(&Rig { interface: 0.015 + 1e-8, ..rig.clone() }, &points, meter));
    for index in 0..points.len() {
        let mut nudged = points.clone();
        nudged[index][1] += 0.5e-4;
        variance += effect(reduce(&rig, &nudged, meter));
    }
    within(run.uncertainty, variance.sqrt(), 1e-3);
    let simple = reduce(&Rig { uncertainty: Uncertainty::Independent, ..rig }, &points, meter);
    assert!(simple.jump_uncertainty > 1.5 * run.jump_uncertainty);
}

#[test]
fn a_line_without_its_covariance_gives_the_same_for_even_points() {
    let traces =
        rig().split(&profile(straight(30.0)), Trim::default(), Thermometer { absolute: 0.5, relative: 0.0 });
    let traces = traces.unwrap();
    let printed = [(0, [0.0, 0.015]), (1, [0.015, 0.03])].map(|(side, range): (usize, _)| Trace {
        line: Line { covariance: None, positions: Line::spread(range), ..traces[side].line.clone() },
        side_losses: None,
    });
    within(
        rig().reduce(1e6, &printed).unwrap().uncertainty,
        rig().reduce(1e6, &traces).unwrap().uncertainty,
        1e-3,
    );
}

#[test]
fn trimming_drops_bent_ends_and_the_blurred_jump() {
    let mut points = profile(straight(10.0));
    for index in [0, 1, 2, 19, 20, 38, 39] {
        points[index][1] += 5.0;
    }
    // Two images of one run.
    points.extend(points.clone());
    let split = |trim| rig().split(&points, trim, Thermometer::default());
    let traces = split(Trim { ends: [3, 2], interface: 1 }).unwrap();
    within(rig().reduce(1e6, &traces).unwrap().resistance, 10.0 / FLUX, 1e-9);
    assert!(split(Trim { ends: [usize::MAX, 0], interface: 1 }).is_err());
    assert!(split(Trim { ends: [0, 0], interface: 19 }).is_err());
}

#[test]
fn doubtful_runs_warn_and_impossible_ones_fail() {
    let wrong_k = Rig { conductivity: [200.0, 29.0].map(Conductivity::constant), ..rig() };
    let run = reduce(&wrong_k, &profile(straight(10.0)), Thermometer::default());
    assert!(run.warnings[0].contains("heat flows disagree"));
    assert!(
        reduce(&rig(), &profile(straight(-1.0)), Thermometer::default()).warnings[0].contains("not resolved")
    );
    let peaked = profile(|_, x| kelvin(100.0) - 1000.0 * x.abs());
    let traces = rig().split(&peaked, Trim::default(), Thermometer::default()).unwrap();
    assert!(rig().reduce(1e6, &traces).unwrap_err().to_string().contains("does not fall"));
    assert!(rig().split(&[], Trim::default(), Thermometer::default()).is_err());
}
