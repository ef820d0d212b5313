use axitherm_report::{BarChart, Histogram, Plot, Series};
use proptest::prelude::*;

use crate::{AWKWARD, texts};

fn plot(points: &[[f64; 2]]) -> Plot {
    Plot::new("", "", "").series(Series::line("", points.to_vec()))
}

#[test]
fn ticks_are_round() {
    let labels = texts(&plot(&[[0.0, -0.31], [97.0, 0.29]]).svg());
    assert_eq!(labels.join(" "), "−0.3 −0.2 −0.1 0 0.1 0.2 0.3 0 20 40 60 80 100");
    let labels = texts(&plot(&[[0.1, 1e-9], [5.0, 1e-6]]).log_x().log_y().svg());
    assert_eq!(labels.join(" "), "1e−9 1e−8 1e−7 1e−6 0.1 0.2 0.5 1 2 5");
}

#[test]
fn a_missing_value_breaks_the_line() {
    let svg = plot(&[[0.0, 0.0], [1.0, 1.0], [2.0, f64::NAN], [3.0, 1.0], [4.0, 0.0]]).svg();
    let line = svg.lines().find(|line| line.contains("stroke-width=\"2\"")).unwrap();
    assert_eq!(line.matches('M').count(), 2);
}

#[test]
fn a_far_limit_is_named_and_leaves_the_scale_alone() {
    let labels = texts(&plot(&[[0.0, 600.0], [1.0, 700.0]]).limit("near", 750.0).limit("far", 2500.0).svg());
    assert!(labels.ends_with(&["near: 750".into(), "Off the scale: far: 2500".into()]));
}

#[test]
fn bars_are_ranked_by_size() {
    let labels = texts(&BarChart::new("", "", [("a", 1.0), ("b", f64::NAN), ("c", -3.0)]).svg());
    assert_eq!(labels[..6], ["c", "−3", "a", "1", "b", "no value"]);
}

#[test]
fn bins_are_as_tall_as_their_counts() {
    let svg = Histogram::new("", "", &[0.0, 0.5, 0.9, 5.0, f64::NAN]).svg();
    let bars = svg.lines().filter(|line| line.contains("#56b4e9"));
    let heights: Vec<f64> = bars.map(|bar| bar.split(['v', 'h']).nth(3).unwrap().parse().unwrap()).collect();
    assert_eq!(heights.len(), 2);
    assert!((heights[0] / heights[1] - 3.0).abs() < 0.01);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_numbers_and_names_give_valid_svg(
        values in prop::collection::vec(prop::sample::select(vec![
            0.0, 1.0, 1.0 + 1e-15, 1.0 + 1e-8, -3.0, 1e-300, 5e-324, 1e300, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY,
        ]), 0..5),
        log: bool,
    ) {
        let limit = values.first().copied().unwrap_or(1.0);
        let series = Series::line_with_markers(AWKWARD, values.iter().zip(values.iter().rev()).map(|(&x, &y)| [x, y]));
        let plot = Plot::new(AWKWARD, AWKWARD, AWKWARD).series(series.error_bars(values.clone())).limit(AWKWARD, limit);
        for svg in [
            plot.clone().categories([AWKWARD; 9]).svg(),
            if log { plot.log_x().log_y() } else { plot }.svg(),
            BarChart::new(AWKWARD, AWKWARD, values.iter().map(|&value| (AWKWARD, value))).svg(),
            Histogram::new(AWKWARD, AWKWARD, &values).limit(AWKWARD, limit).svg(),
        ] {
            prop_assert!(texts(&svg)[0].starts_with("=<b>\"a\" & b</b>"));
        }
    }
}
