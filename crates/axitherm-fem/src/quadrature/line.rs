//! Cuts a curve into panels on each of which a shape is smooth.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

use axitherm_mesh::Point;

use super::bezier::{Curve, Place, Span};
use crate::element::line::norm;
use crate::{Product, State, Sweep, Symmetry, Variation};

/// Gauss's rule on 0..1.
pub(super) const GAUSS_6: [(f64, f64); 6] = [
    (0.033_765_242_898_423_99, 0.085_662_246_189_585_17),
    (0.169_395_306_766_867_74, 0.180_380_786_524_069_3),
    (0.380_690_406_958_401_55, 0.233_956_967_286_345_52),
    (0.619_309_593_041_598_5, 0.233_956_967_286_345_52),
    (0.830_604_693_233_132_3, 0.180_380_786_524_069_3),
    (0.966_234_757_101_576, 0.085_662_246_189_585_17),
];

/// Below this length, a span's ends lose their digits.
pub(super) const SHORTEST: f64 = 1e-13;

/// A shape at one time, with the accuracy and the work that one element or face is allowed.
pub(super) struct Integrand<'a> {
    pub(super) product: &'a Product,
    pub(super) symmetry: Symmetry,
    pub(super) time: f64,
    /// An error is small enough if it is this share of the integral's size.
    pub(super) share: f64,
    /// Or if it is this much heat.
    pub(super) floor: f64,
    /// How many more bounds may be taken.
    pub(super) work: Cell<usize>,
}

/// A quadrature rule, applied.
#[derive(Default)]
pub(super) struct Samples {
    /// Each point of the unit square or line, with the heat that it stands for.
    pub(super) points: Vec<(Point, f64)>,
    /// The heat that they may have missed.
    pub(super) error: f64,
}

/// Orders items by their error, for a heap.
pub(super) struct Ranked<T>(pub(super) f64, pub(super) T);

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}

/// Gauss's points and weights on each panel.
pub(super) fn points(panels: &[Span]) -> impl Iterator<Item = (f64, f64)> {
    panels
        .iter()
        .flat_map(|&[from, to]| GAUSS_6.map(|(s, weight)| (from + s * (to - from), weight * (to - from))))
}

impl Integrand<'_> {
    /// The plain rule refuses a shape that is not finite. These points may also hit an integrable singularity, or
    /// lie outside the body by round-off, where it counts as zero.
    pub(super) fn value(&self, [r, z, value]: Place) -> f64 {
        let value = self.product.shape.at(&State { position: [r, z], time: self.time, value });
        if value.is_finite() { value } else { 0.0 }
    }

    pub(super) fn bounds(&self, sweep: &Sweep) -> Variation {
        self.work.set(self.work.get().saturating_sub(1));
        (self.product.bounds)(sweep)
    }

    /// The heat that a density of this height makes in a sweep's box, which has this length or area.
    pub(super) fn heat(&self, height: f64, sweep: &Sweep, extent: f64) -> f64 {
        let size = extent * self.symmetry.sweep(sweep.ranges[0][1]);
        if size > 0.0 { height * size } else { 0.0 }
    }

    /// The error allowed in an integral of this size.
    pub(super) fn allowed(&self, size: f64) -> f64 {
        self.floor.max(self.share * size)
    }

    /// The panels in order, and the heat that they may miss. The curve stands for this `extent` of length or area.
    /// It has at most `most` panels, of which the one with the largest error is halved first.
    pub(super) fn panels(&self, curve: &Curve, extent: f64, most: usize) -> (Vec<Span>, f64) {
        let error = |span: Span| {
            let sweep = curve.part(span).sweep(self.time);
            self.heat(self.bounds(&sweep).roughness, &sweep, extent * (span[1] - span[0]))
        };
        let measured = |span: Span| {
            let middle = curve.at(0.5 * (span[0] + span[1]));
            let size =
                self.value(middle).abs() * self.symmetry.sweep(middle[0]) * extent * (span[1] - span[0]);
            Ranked(error(span), (span, size))
        };
        let whole = measured([0.0, 1.0]);
        let mut size = whole.1.1;
        let mut open = BinaryHeap::from([whole]);
        let mut closed = Vec::new();
        while let Some(Ranked(error, ([from, to], own))) = open.pop() {
            if error <= self.allowed(size) || to - from < SHORTEST || open.len() + closed.len() >= most {
                // At a singularity the bounds say nothing, and the panel's own heat is the best guess.
                let is_bounded = error.is_finite() && to - from >= SHORTEST;
                closed.push(([from, to], if is_bounded { error } else { own.min(error) }));
                continue;
            }
            let halves = [[from, 0.5 * (from + to)], [0.5 * (from + to), to]].map(measured);
            size += halves[0].1.1 + halves[1].1.1 - own;
            open.extend(halves);
        }
        closed.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        // Halving towards a jump leaves dozens of panels on each side, where one will do.
        closed.dedup_by(|next, kept| {
            let joined = [kept.0[0], next.0[1]];
            let error = error(joined);
            let may_join = error <= 0.1 * self.allowed(size);
            if may_join {
                *kept = (joined, error);
            }
            may_join
        });
        (closed.iter().map(|panel| panel.0).collect(), closed.iter().map(|panel| panel.1).sum())
    }

    /// Integrates over a face.
    pub(super) fn over_curve(&self, curve: &Curve) -> Samples {
        let (panels, error) = self.panels(curve, norm(curve.tangent(0.5)), self.work.get() / 3);
        let sample = |(s, weight): (f64, f64)| {
            let place = curve.at(s);
            ([s, 0.0], weight * norm(curve.tangent(s)) * self.symmetry.sweep(place[0]) * self.value(place))
        };
        Samples { points: points(&panels).map(sample).collect(), error }
    }
}
