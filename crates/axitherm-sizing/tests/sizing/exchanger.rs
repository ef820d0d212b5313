use axitherm_sizing::exchanger::{Arrangement, Exchanger, Stream, overall_coefficient};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{kelvin, near, within};

fn exchanger(hot: f64, cold: f64, arrangement: Arrangement) -> Exchanger {
    let stream = |capacity, celsius| Stream { capacity, inlet: kelvin(celsius) };
    Exchanger { hot: stream(hot, 60.0), cold: stream(cold, 15.0), arrangement }
}

#[test]
fn the_plate_exchanger_at_assumed_ua() {
    for (ua, effectiveness, heat, hot, cold) in [
        (50.0, 0.32389, 1694.0, 52.589, 29.575),
        (100.0, 0.51712, 2704.7, 48.168, 38.270),
        (200.0, 0.73013, 3818.8, 43.294, 47.856),
    ] {
        let duty = exchanger(228.585, 116.230, Arrangement::Counter).rate(ua).unwrap();
        near(duty.effectiveness, effectiveness, 1e-5);
        near(duty.heat, heat, 0.06);
        near(duty.hot_outlet, kelvin(hot), 6e-4);
        near(duty.cold_outlet, kelvin(cold), 6e-4);
    }
    for (k, u) in [(391.0, 2487.3), (169.0, 2470.8), (25.0, 2314.8), (16.0, 2222.2), (0.2, 227.27)] {
        near(overall_coefficient([5000.0; 2], 0.8e-3, k).unwrap(), u, 0.05);
    }
}

#[test]
fn balanced_streams_and_endless_area() {
    for cold in [100.0, 100.0 + 1e-11] {
        near(exchanger(100.0, cold, Arrangement::Counter).rate(300.0).unwrap().effectiveness, 0.75, 1e-12);
    }
    near(exchanger(100.0, 50.0, Arrangement::Counter).rate(1e9).unwrap().effectiveness, 1.0, 1e-12);
    near(exchanger(100.0, 100.0, Arrangement::Parallel).rate(1e9).unwrap().effectiveness, 0.5, 1e-12);
}

#[test]
fn an_open_balance_warns_and_crossed_temperatures_fail() {
    let duty = exchanger(100.0, 100.0, Arrangement::Counter).measure(kelvin(49.0), kelvin(24.0)).unwrap();
    near(duty.balance_error, 0.2, 1e-12);
    assert_eq!(duty.warnings.len(), 1);
    assert!(exchanger(100.0, 100.0, Arrangement::Parallel).measure(kelvin(30.0), kelvin(45.0)).is_err());
    assert!(exchanger(100.0, 100.0, Arrangement::Counter).measure(f64::NAN, kelvin(45.0)).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_outlets_give_ua_back(hot in 50.0..500.0, cold in 50.0..500.0, ua in 1.0..300.0, counter: bool) {
        let both = exchanger(hot, cold, if counter { Arrangement::Counter } else { Arrangement::Parallel });
        let rated = both.rate(ua).unwrap();
        let measured = both.measure(rated.hot_outlet, rated.cold_outlet).unwrap();
        within(measured.ua, ua, 1e-8);
        near(measured.balance_error, 0.0, 1e-9);
    }
}
