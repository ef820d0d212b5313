use std::f64::consts::PI;

use axitherm_sizing::chain::{self, Link};
use axitherm_sizing::contact::{Gas, Yovanovich};

use crate::{NOT_POSITIVE, kelvin, near, within};

fn joint(megapascals: f64, hardness: f64, conductivity: [f64; 2]) -> Yovanovich {
    let (pressure, hardness) = (megapascals * 1e6, hardness * 1e6);
    Yovanovich { pressure, hardness, roughness: [1.6e-6; 2], slope: None, conductivity, gas: None }
}

/// The report's chain, with the conductivities of copper, insulator and graphite, and lengths in mm.
fn stack(k: [f64; 3], bore: f64, insulator: f64, copper: f64) -> Vec<(String, Link)> {
    let plane = |mm: f64, conductivity| Link::Plane { thickness: mm / 1e3, area: ring(bore), conductivity };
    let radial = Link::Cylinder { radii: [0.025, 0.05], length: copper / 1e3, conductivity: k[0] };
    let links = [plane(40.0, k[2]), plane(insulator, k[1]), plane(copper, k[0]), radial];
    ["graphite", "insulator", "copper", "radial"].map(String::from).into_iter().zip(links).collect()
}

fn ring(bore: f64) -> f64 {
    PI * (46.0 * 46.0 - bore * bore) / 1e6
}

#[test]
fn tables_15_and_19() {
    for (p, graphite, copper) in [
        (0.1, 7593.32, 2739.88),
        (0.2, 14669.33, 5293.11),
        (0.5, 35031.05, 12640.19),
        (1.0, 67675.53, 24419.24),
        (2.0, 130740.51, 47174.86),
        (3.0, 192174.99, 69342.15),
        (4.0, 252574.01, 91135.81),
        (5.0, 312214.58, 112655.8),
    ] {
        // The conductivities are printed to three digits.
        within(joint(p, 90.0, [71.3, 29.0]).conductance(), graphite, 2e-4);
        within(joint(p, 350.0, [29.0, 397.0]).conductance(), copper, 2e-4);
    }
    near(joint(0.5, 2500.0, [1.4; 2]).conductance(), 50.566, 5e-4);
    near(joint(5.0, 2500.0, [1.4; 2]).conductance(), 450.674, 5e-4);
}

#[test]
fn the_gap_is_that_of_gaussian_faces() {
    // The faces touch where their heights overlap: p/H = erfc(Y / σ√2) / 2, which is 1.35e-3 at Y = 3σ.
    let vacuum = joint(0.135, 100.0, [50.0; 2]);
    let in_air = Yovanovich { gas: Some(Gas { conductivity: 0.026, parameter: 0.37e-6 }), ..vacuum };
    let separation = 3.0 * 1.6e-6 * 2f64.sqrt();
    within(in_air.conductance() - vacuum.conductance(), 0.026 / (separation + 0.37e-6), 0.01);
}

#[test]
fn ranges_warn_and_nonsense_fails() {
    let good = joint(1.0, 90.0, [71.3, 29.0]);
    assert_eq!(good.check(), Ok(vec![]));
    assert!(Yovanovich { pressure: 2.0, ..good }.check().unwrap()[0].contains("1e-6 to 0.1"));
    assert!(Yovanovich { pressure: 10e6, ..good }.check().unwrap()[0].contains("1e-6 to 0.1"));
    let rough = Yovanovich { roughness: [20e-6; 2], ..good };
    assert_eq!(rough.check().unwrap().len(), 1);
    assert_eq!(Yovanovich { slope: Some([0.2; 2]), ..rough }.check(), Ok(vec![]));
    assert!(Yovanovich { hardness: 90.0, ..good }.check().is_err());
    for bad in NOT_POSITIVE {
        assert!(Yovanovich { hardness: bad, ..good }.check().is_err());
        assert!(Yovanovich { roughness: [bad; 2], ..good }.check().is_err());
        assert!(Yovanovich { conductivity: [1.0, bad], ..good }.check().is_err());
    }
}

#[test]
fn table_2() {
    for (k, maxima) in [
        ([397.4, 17.3, 68.6], [790.0, 590.0, 94.0]),
        ([397.0, 29.0, 76.8], [567.0, 389.0, 94.0]),
        ([397.0, 85.3, 91.1], [345.0, 195.0, 94.0]),
    ] {
        let chain = chain::solve(&stack(k, 16.0, 25.0, 30.0), 2000.0, kelvin(50.0)).unwrap();
        for (step, expected) in chain.steps.iter().zip(maxima) {
            // Table 1's conductivities are rounded: 0.05 in alumina's is 1.4 K.
            near(step.source_side, kelvin(expected), 1.5);
        }
    }
}

#[test]
fn table_17() {
    let bonded = stack([397.0, 29.0, 71.3], 19.5, 31.0, 35.0);
    near(chain::solve(&bonded, 2000.0, kelvin(50.0)).unwrap().source_temperature, kelvin(696.01), 0.1);
    for (p, faces) in [
        (0.1, [920.8, 715.0, 646.1, 254.0, 98.2]),
        (0.2, [812.4, 606.6, 570.9, 178.8, 98.2]),
        (0.5, [744.7, 539.0, 524.0, 131.9, 98.2]),
        (1.0, [721.2, 515.5, 507.7, 115.7, 98.2]),
        (2.0, [709.1, 503.3, 499.3, 107.2, 98.2]),
        (3.0, [704.9, 499.1, 496.4, 104.3, 98.2]),
        (4.0, [702.8, 497.0, 494.9, 102.9, 98.2]),
        (5.0, [701.5, 495.7, 494.0, 102.0, 98.2]),
    ] {
        let mut links = bonded.clone();
        links.insert(
            2,
            ("back".into(), Link::Joint { faces: joint(p, 350.0, [29.0, 397.0]), area: ring(25.0) }),
        );
        links.insert(
            1,
            ("front".into(), Link::Joint { faces: joint(p, 90.0, [71.3, 29.0]), area: ring(30.0) }),
        );
        let chain = chain::solve(&links, 2000.0, kelvin(50.0)).unwrap();
        for (step, expected) in chain.steps.iter().zip(faces) {
            near(step.source_side, kelvin(expected), 0.15);
        }
    }
}

#[test]
fn a_bad_link_is_named() {
    let links = [("lid".to_owned(), Link::Plane { thickness: 1.0, area: 0.0, conductivity: 1.0 })];
    let error = chain::solve(&links, 1.0, 300.0).unwrap_err();
    assert_eq!(error.to_string(), "link `lid`: the area must be a finite number above zero");
    assert!(chain::solve(&[], 1.0, 300.0).is_err());
    assert!(chain::solve(&[("a".into(), Link::Given(1.0))], -400.0, 300.0).is_err());
    assert!(chain::solve(&[("a".into(), Link::Given(1e300))], 1e300, 300.0).is_err());
}
