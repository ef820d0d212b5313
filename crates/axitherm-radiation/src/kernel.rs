//! The integral of the view over a slice, from straight down to a direction `u`.
//!
//! For an observer whose normal in the slice is (ms, mz) it is `ms * f(u) + mz * g(u)`. Both functions have
//! closed forms, but they are needed at every node in every slice, so they are kept as cubic splines.

use std::f64::consts::FRAC_1_PI;
use std::sync::LazyLock;

use crate::scene::{Geometry, Point};

/// Intervals from u = 0 to 1. The functions are smooth on each side of 0, and are met to 2e-9.
const STEPS: usize = 128;
/// A power of two above the intervals in use, so that a mask replaces the bounds check.
const SLOTS: usize = 4 * STEPS;

/// For each interval the coefficients of `[f, g]`, in the distance from its middle.
#[repr(align(64))]
pub(crate) struct Kernel([[[f64; 2]; 4]; SLOTS]);

impl Kernel {
    pub fn of(geometry: Geometry) -> &'static Self {
        static REVOLVED: LazyLock<Kernel> = LazyLock::new(|| Kernel::new(Geometry::Axisymmetric));
        static PLANAR: LazyLock<Kernel> = LazyLock::new(|| Kernel::new(Geometry::Planar));
        match geometry {
            Geometry::Axisymmetric => &REVOLVED,
            Geometry::Planar => &PLANAR,
        }
    }

    fn new(geometry: Geometry) -> Self {
        let knot = |k: usize| exact(geometry, k.min(2 * STEPS) as f64 / STEPS as f64 - 1.0);
        let mut table = [[[0.0; 2]; 4]; SLOTS];
        // One interval past the last, since u = 1 rounds into it.
        for (k, entry) in table.iter_mut().enumerate().take(2 * STEPS + 1) {
            let ((low, low_slope), (high, high_slope)) = (knot(k), knot(k + 1));
            for lane in 0..2 {
                let (a, b) = (low_slope[lane] / STEPS as f64, high_slope[lane] / STEPS as f64);
                let (square, cube) = (0.5 * (b - a), a + b - 2.0 * (high[lane] - low[lane]));
                entry[0][lane] = 0.5 * (low[lane] + high[lane]) - 0.25 * square;
                entry[1][lane] = high[lane] - low[lane] - 0.25 * cube;
                (entry[2][lane], entry[3][lane]) = (square, cube);
            }
        }
        Self(table)
    }

    /// The integral up to `u`, less a constant.
    #[inline(always)]
    pub fn cumulative(&self, [ms, mz]: Point, u: f64) -> f64 {
        // Adding this rounds to a whole number and leaves it in the low bits, which is faster than a cast.
        const ROUND: f64 = (3_u64 << 51) as f64;
        let x = u * STEPS as f64 + (STEPS as f64 - 0.5);
        let rounded = x + ROUND;
        let t = x - (rounded - ROUND);
        let [a, b, c, d] = &self.0[rounded.to_bits() as usize % SLOTS];
        let f = a[0] + t * (b[0] + t * (c[0] + t * d[0]));
        let g = a[1] + t * (b[1] + t * (c[1] + t * d[1]));
        ms * f + mz * g
    }
}

/// `[f, g]` and their slopes in u. For a surface of revolution they are per radian of slices, and count
/// the slice on the other side of the meridian too.
fn exact(geometry: Geometry, u: f64) -> ([f64; 2], [f64; 2]) {
    let square = u * u + (1.0 - u.abs()).powi(2);
    let (sin, cos) = (u / square.sqrt(), (1.0 - u.abs()) / square.sqrt());
    let (values, weight) = match geometry {
        Geometry::Planar => ([0.5 * sin, -0.5 * cos], 0.5),
        Geometry::Axisymmetric => {
            ([FRAC_1_PI * (sin.atan2(cos) + sin * cos), FRAC_1_PI * sin * sin], 2.0 * FRAC_1_PI * cos)
        }
    };
    (values, [weight * cos / square, weight * sin / square])
}

#[test]
fn the_splines_meet_the_closed_forms() {
    for geometry in [Geometry::Axisymmetric, Geometry::Planar] {
        for u in (-5000..=5000).map(|k| f64::from(k) / 5000.0) {
            let splines = [[1.0, 0.0], [0.0, 1.0]].map(|normal| Kernel::of(geometry).cumulative(normal, u));
            assert!(
                (0..2).all(|k| (splines[k] - exact(geometry, u).0[k]).abs() < 2e-9),
                "{geometry:?} at {u}"
            );
        }
    }
}
