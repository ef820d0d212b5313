//! Closed forms, met before and after correction, with few facets and with many.

use std::f64::consts::{PI, SQRT_2};

use axitherm_radiation::Geometry::{Axisymmetric, Planar};
use axitherm_radiation::ViewFactors;

use crate::shapes::{Surfaces, arc, collimator, spheres};

const COUNTS: [usize; 6] = [1, 2, 5, 13, 40, 150];

#[track_caller]
pub fn check(surfaces: &Surfaces, expected: &[(usize, usize, f64)]) -> ViewFactors {
    check_with(surfaces, expected, 1e-4)
}

/// `raw_error` is allowed before correction, and 1e-4 after it.
#[track_caller]
pub fn check_with(surfaces: &Surfaces, expected: &[(usize, usize, f64)], raw_error: f64) -> ViewFactors {
    let raw = ViewFactors::raw_rows(&surfaces.scene).unwrap();
    let factors = ViewFactors::compute(&surfaces.scene).unwrap();
    for &(from, to, exact) in expected {
        let before = surfaces.factor(from, to, |i, j| raw[i].factors[j]) - exact;
        let after = surfaces.factor(from, to, |i, j| factors.factor(i, j)) - exact;
        let report =
            format!("{} facets, {from} to {to}: off by {before:.1e}, then {after:.1e}", factors.len());
        println!("{report}");
        assert!(before.abs() < raw_error && after.abs() < 1e-4, "{report}");
    }
    assert!(factors.quality().closure < raw_error, "{:?}", factors.quality());
    factors
}

/// From a disc of radius `a` to a coaxial one of radius `b`.
pub fn discs(a: f64, b: f64, gap: f64) -> f64 {
    let x = 1.0 + (gap * gap + b * b) / (a * a);
    0.5 * (x - (x * x - 4.0 * (b / a).powi(2)).sqrt())
}

#[test]
fn coaxial_discs() {
    for count in COUNTS {
        for (a, b, gap) in [(1.0, 1.0, 1.0), (1.0, 3.0, 0.5), (2.0, 0.5, 4.0), (1.0, 1.0, 0.02)] {
            let pair = Surfaces::new(Axisymmetric).walls(&[[a, 0.0], [0.0, 0.0]], count);
            let pair = pair.walls(&[[0.0, gap], [b, gap]], count);
            check(&pair, &[(0, 1, discs(a, b, gap)), (1, 0, discs(b, a, gap)), (0, 0, 0.0)]);
        }
    }
}

#[test]
fn finite_coaxial_cylinders() {
    for count in COUNTS {
        let pair = Surfaces::new(Axisymmetric).walls(&[[1.0, 0.0], [1.0, 10.0]], count);
        let pair = pair.walls(&[[3.0, 10.0], [3.0, 0.0]], count);
        check(&pair, &[(1, 0, 0.288242), (1, 1, 0.502584), (0, 1, 3.0 * 0.288242)]);
    }
}

#[test]
fn a_cone_and_its_base() {
    for count in COUNTS {
        for height in [0.05, 1.0, 8.0] {
            let cone = Surfaces::new(Axisymmetric).walls(&[[0.0, height], [1.0, 0.0], [0.0, 0.0]], count);
            let to_base = 1.0 / f64::hypot(1.0, height);
            let factors = check(&cone, &[(1, 0, 1.0), (0, 1, to_base), (0, 0, 1.0 - to_base)]);
            assert_eq!(factors.quality().largest_escape, 0.0);
        }
    }
}

#[test]
fn a_frustum() {
    for count in COUNTS {
        let corners = [[0.0, 1.5], [0.4, 1.5], [1.0, 0.0], [0.0, 0.0]];
        let across = discs(1.0, 0.4, 1.5);
        check(&Surfaces::new(Axisymmetric).walls(&corners, count), &[(2, 0, across), (2, 1, 1.0 - across)]);
    }
}

#[test]
fn concentric_spheres() {
    for (count, chords) in [(8, 8), (30, 1), (100, 100), (100, 4), (200, 1)] {
        let factors = check(&spheres(count, chords), &[(0, 1, 1.0), (1, 0, 0.25), (1, 1, 0.75)]);
        assert_eq!(factors.quality().largest_escape, 0.0);
    }
}

#[test]
fn inside_a_sphere_each_zone_is_seen_by_its_area() {
    let sphere = Surfaces::new(Axisymmetric).surface(&arc([0.0, 0.0], 1.0, [90.0, -90.0], 240), 20);
    let factors = ViewFactors::compute(&sphere.scene).unwrap();
    for (i, j) in (0..12).flat_map(|i| (0..12).map(move |j| (i, j))) {
        assert!((factors.factor(i, j) - factors.area(j) / (4.0 * PI)).abs() < 1e-4, "{i} to {j}");
    }
}

/// A thin plate with a hole stands between a disc and a lid so wide that it catches all that passes.
#[test]
fn a_disc_shadowed_by_an_aperture() {
    for count in COUNTS {
        let mut scene = Surfaces::new(Axisymmetric).walls(&[[1.0, 0.0], [0.0, 0.0]], count);
        scene = scene.walls(&[[0.0, 2.0], [3.0, 2.0]], count);
        scene.scene.obstacles = vec![[[0.5, 1.0], [3.0, 1.0]]];
        let through = discs(1.0, 0.5, 1.0);
        let factors = check(&scene, &[(0, 1, through), (1, 0, through / 9.0)]);
        let blocked = scene.factor(0, 0, |i, _| factors.blocked(i)) / count as f64;
        assert!((blocked - (discs(1.0, 3.0, 1.0) - through)).abs() < 1e-4);
    }
}

#[test]
fn crossed_strings() {
    for count in COUNTS {
        let square = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
        check(
            &Surfaces::new(Planar).walls(&square, count),
            &[(0, 2, SQRT_2 - 1.0), (0, 1, 1.0 - SQRT_2 / 2.0)],
        );
        let triangle = [[0.0, 0.0], [0.0, 3.0], [4.0, 0.0], [0.0, 0.0]];
        check(&Surfaces::new(Planar).walls(&triangle, count), &[(0, 1, 4.0 / 6.0), (1, 2, 0.6)]);

        // One uncrossed string bends round the tip of a fin.
        let mut strips = Surfaces::new(Planar).walls(&[[1.0, 0.0], [0.0, 0.0]], count);
        strips = strips.walls(&[[0.0, 1.0], [1.0, 1.0]], count);
        strips.scene.obstacles = vec![[[0.7, 0.5], [2.0, 0.5]]];
        let exact = (2.0 * SQRT_2 - 1.0 - 2.0 * f64::hypot(0.3, 0.5)) / 2.0;
        check(&strips, &[(0, 1, exact), (1, 0, exact)]);
    }
}

#[test]
fn a_closed_enclosure_with_a_narrow_slot_closes_before_correction() {
    for size in [200.0, 10.0, 2.0] {
        let ends = collimator(19.5, size).walls(&[[45.5, -121.5], [0.0, -121.5]], 3);
        let closed = ends.walls(&[[0.0, 106.0], [25.0, 106.0]], 3);
        let factors = ViewFactors::compute(&closed.scene).unwrap();
        assert!((0..factors.len()).all(|i| (factors.raw_row_sum(i) - 1.0).abs() < 1e-5));
        assert_eq!((factors.quality().largest_escape, factors.quality().largest_blocked), (0.0, 0.0));
    }
}

/// The facets are far longer than the gap, and those of one side do not line up with those of the other.
#[test]
fn a_narrow_gap_with_staggered_facets() {
    for (gap, lower, upper) in
        [(0.05, 25, 19), (0.05, 100, 77), (1.0, 100, 99), (3.0, 100, 77), (0.05, 120, 17)]
    {
        let pair = Surfaces::new(Axisymmetric).walls(&[[500.0, 0.0], [0.0, 0.0]], lower);
        let pair = pair.walls(&[[0.0, gap], [500.0, gap]], upper);
        let factors = check(&pair, &[(0, 1, discs(500.0, 500.0, gap)), (0, 0, 0.0)]);
        let ring = |index: usize, count: usize| [index, index + 1].map(|k| 500.0 * k as f64 / count as f64);
        let shared = |a: f64, b: f64| if a > 0.0 { PI * a * a * discs(a, b.max(1e-9), gap) } else { 0.0 };
        let mut worst: f64 = 0.0;
        for (i, j) in (0..lower).flat_map(|i| (0..upper).map(move |j| (i, j))) {
            let ([a, b], [c, d]) = (ring(lower - 1 - i, lower), ring(j, upper));
            let exact = (shared(b, d) - shared(a, d) - shared(b, c) + shared(a, c)) / factors.area(i);
            worst = worst.max((factors.factor(i, lower + j) - exact).abs());
        }
        assert!(worst < 5e-3, "gap {gap}, {lower} and {upper} facets: a factor is off by {worst}");
    }
}

/// Seen from the can, the wire and the rings at its feet are far smaller than the space between slices.
#[test]
fn a_thin_wire_in_a_can() {
    for radius in [1e-3, 0.3] {
        let wire = Surfaces::new(Axisymmetric).walls(&[[radius, 0.0], [radius, 100.0]], 100);
        let can = wire.walls(&[[radius, 100.0], [50.0, 100.0], [50.0, 0.0], [radius, 0.0]], 40);
        let factors = check(&can, &[(0, 0, 0.0)]);
        assert!(factors.quality().unplaced < 1e-8, "{:?}", factors.quality());
        if radius < 0.01 {
            // A line source sends 2 atan(length / radius) / π to the side wall.
            let to_side = can.factor(0, 2, |i, j| factors.factor(i, j));
            assert!((to_side - 2.0 / PI * 2.0_f64.atan()).abs() < 1e-4, "{to_side}");
        }
    }
}
