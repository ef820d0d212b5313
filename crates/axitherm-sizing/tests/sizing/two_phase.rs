//! The printed wick of Cecere and Savino (2021), and the heat pipes of Kravets et al. (2023).

use std::f64::consts::FRAC_PI_2;

use axitherm_sizing::Error;
use axitherm_sizing::fluid::Fluid;
use axitherm_sizing::heat_pipe::{Head, HeatPipe};
use axitherm_sizing::wick::{self, Kozeny, Wick};

use crate::{NOT_POSITIVE, kelvin, near, within};

fn lattice([surface_tension, density, viscosity]: [f64; 3]) -> Wick {
    let permeability = Kozeny::Lattice.permeability(700e-6, 0.58).unwrap();
    Wick {
        porosity: 0.58,
        pore_radius: 350e-6,
        contact_angle: 0.0,
        permeability,
        density,
        viscosity,
        surface_tension,
    }
}

/// Pipes 1 to 5, at an assumed 50 °C.
fn pipe(number: usize) -> HeatPipe {
    let ([outer, vapour, length, evaporator, condenser, wick], porosity, fluid) = [
        ([3.0, 1.2, 300.0, 60.0, 162.0, 0.4], 0.88, "water"),
        ([4.0, 2.0, 150.0, 61.0, 68.0, 0.5], 0.82, "water"),
        ([6.0, 3.0, 175.0, 62.0, 67.0, 1.0], 0.70, "water"),
        ([6.0, 4.0, 175.0, 60.0, 60.0, 0.5], 0.82, "water"),
        ([6.0, 4.0, 230.0, 70.0, 40.0, 0.5], 0.88, "ethanol"),
    ][number - 1];
    HeatPipe {
        outer_diameter: outer / 1e3,
        vapour_diameter: vapour / 1e3,
        wick_thickness: wick / 1e3,
        length: length / 1e3,
        evaporator: evaporator / 1e3,
        condenser: condenser / 1e3,
        wall_conductivity: 390.0,
        wick_conductivity: None,
        porosity: Some(porosity),
        fluid: Fluid::built_in(fluid).unwrap(),
        temperature: kelvin(50.0),
    }
}

#[test]
fn the_tables_interpolate_coolprop() {
    // Midway between rows: pressure, vapour density, liquid viscosity, surface tension and latent heat.
    for (name, celsius, expected) in [
        ("water", 51.0, [12978.07, 0.0871032, 5.37448e-4, 0.0678528, 2379531.0]),
        ("methanol", 179.0, [2660116.0, 32.42127, 1.035532e-4, 7.056975e-3, 728690.5]),
        ("ethanol", -19.0, [375.8383, 8.19853e-3, 2.844566e-3, 0.02611382, 963259.8]),
    ] {
        let s = Fluid::built_in(name).unwrap().at(kelvin(celsius)).unwrap();
        let values = [s.pressure, s.vapour_density, s.liquid_viscosity, s.surface_tension, s.latent_heat];
        values.into_iter().zip(expected).for_each(|(value, expected)| within(value, expected, 3e-4));
    }
    let water = Fluid::built_in("Water").unwrap();
    assert!(water.at(kelvin(0.01)).is_ok() && water.at(kelvin(350.0)).is_ok());
    assert!(matches!(water.at(kelvin(0.0)), Err(Error::OutsideTable { .. })));
    assert!(matches!(water.at(kelvin(350.1)), Err(Error::OutsideTable { .. })));
    assert!(water.at(f64::NAN).is_err());
}

#[test]
fn permeability_and_conductivity() {
    for (law, expected) in [
        (Kozeny::Lattice, 2.776e-10),
        (Kozeny::Lattice150, 2.258e-10),
        (Kozeny::Lattice180, 1.882e-10),
        (Kozeny::Screen, 4.44e-9),
        (Kozeny::BlakeKozeny, 16.0 * 2.258e-10),
        (Kozeny::CarmanKozeny, 16.0 * 1.882e-10),
    ] {
        within(law.permeability(700e-6, 0.58).unwrap(), expected, 1e-3);
    }
    within(Kozeny::ScreenCubed.permeability(8e-6, 0.55).unwrap(), 9.578e-13, 1e-4);
    within(wick::conductivity(0.55, 122.0, 0.157).unwrap().mixed, 2.7397, 1e-4);
    for bad in NOT_POSITIVE.into_iter().chain([1.0, 58.0]) {
        assert!(Kozeny::Lattice.permeability(1e-3, bad).is_err());
    }
}

#[test]
fn capillary_rise() {
    // Pressure, final height, τ, time to 90 %, height at 1 s with and without gravity, Darcy's drop.
    for (name, liquid, expected) in [
        ("water", [0.072817, 998.16, 1.00163e-3], [416.1, 42.49, 9.080, 12.74, 16.95, 19.94, 216.4]),
        ("methanol", [0.022567, 790.93, 5.8496e-4], [129.0, 16.62, 2.617, 3.671, 10.64, 14.53, 126.4]),
        ("ethanol", [0.022367, 789.34, 1.19308e-3], [127.8, 16.51, 5.313, 7.451, 8.171, 10.13, 257.8]),
        ("hexane", [0.018405, 659.29, 3.1288e-4], [105.2, 16.26, 1.643, 2.305, 12.04, 17.94, 67.6]),
    ] {
        let built_in = Fluid::built_in(name).map(|fluid| fluid.at(kelvin(20.0)).unwrap());
        let built_in = built_in.map(|s| ([s.surface_tension, s.liquid_density, s.liquid_viscosity], 0.02));
        for (liquid, tolerance) in built_in.into_iter().chain([(liquid, 1.1e-3)]) {
            let rise = lattice(liquid).rise().unwrap();
            let values = [
                rise.capillary_pressure,
                rise.final_height * 1e3,
                rise.time_constant,
                rise.time_to(0.9 * rise.final_height).unwrap(),
                rise.height(1.0).unwrap() * 1e3,
                rise.height_without_gravity(1.0) * 1e3,
                lattice(liquid).pressure_drop(1e-3, 0.06).unwrap().0,
            ];
            values.into_iter().zip(expected).for_each(|(value, expected)| within(value, expected, tolerance));
        }
    }
}

#[test]
fn the_rise_starts_as_a_square_root_and_ends_at_rest() {
    let wick = lattice([0.072817, 998.16, 1.00163e-3]);
    let rise = wick.rise().unwrap();
    within(rise.height(1e-16).unwrap(), rise.height_without_gravity(1e-16), 1e-8);
    within(rise.height(1e9).unwrap(), rise.final_height, 1e-12);
    assert_eq!(rise.height(0.0), Ok(0.0));
    assert_eq!(rise.time_to(0.06), None);
    assert!(wick.pressure_drop(0.1, 0.06).unwrap().1.is_some());
    assert!(Wick { contact_angle: 2.0, ..wick }.rise().is_err());
}

#[test]
fn heat_pipe_resistance() {
    for (k, expected) in [(4.0, 0.29843), (5.0, 0.23924)] {
        near(HeatPipe { wick_conductivity: Some(k), ..pipe(4) }.resistance().unwrap().total, expected, 5e-6);
    }
    for (number, fit, bond, wall, mixed) in [
        (1, Some(1.376), 0.45, 0.0038, 4.38),
        (2, Some(0.701), 0.75, 0.0037, 5.42),
        (3, None, 1.13, 0.0023, 7.38),
        (4, Some(0.281), 1.51, 0.0025, 5.42),
        (5, None, 2.48, 0.0029, 1.97),
    ] {
        let (pipe, round) = (pipe(number), |r: f64| (r * 1e3).round() / 1e3);
        let resistance = pipe.resistance().unwrap();
        assert_eq!(pipe.fitted_resistance().ok().map(round), fit);
        within(pipe.bond_number().unwrap(), bond, 0.01);
        near(resistance.wall, wall, 5e-5);
        within(resistance.wick_conductivity, mixed, 0.005);
        assert!(resistance.warnings[0].contains("uncalibrated"));
    }
    assert!(HeatPipe { wick_thickness: 1e-3, ..pipe(4) }.resistance().is_err());
    assert!(HeatPipe { length: 0.1, ..pipe(4) }.resistance().is_err());
}

#[test]
fn heat_pipe_limits() {
    let permeability = pipe(4).calibrate(50e-6, 60.0).unwrap();
    within(permeability, 8.51e-11, 0.005);
    let limits = |tilt, head| pipe(4).limits(50e-6, permeability, tilt, head).unwrap();
    near(limits(0.0, Head::Full).capillary, 60.0, 1e-9);
    within(limits(0.0, Head::Full).sonic, 455.0, 0.005);
    within(limits(0.0, Head::Full).entrainment, 225.0, 0.005);
    for (head, against, with) in [(Head::Full, 22.6, 97.4), (Head::Effective, 35.4, 84.6)] {
        within(limits(-FRAC_PI_2, head).capillary, against, 0.005);
        within(limits(FRAC_PI_2, head).capillary, with, 0.005);
    }
    assert!(limits(-FRAC_PI_2, Head::Full).warnings[0].contains("optimistic"));
    let coarse = pipe(4).limits(500e-6, permeability, -FRAC_PI_2, Head::Full).unwrap();
    assert_eq!(coarse.lowest(), ("capillary", 0.0));
    assert!(pipe(4).calibrate(50e-6, 1e5).is_err());
}
