//! Integrates over an element as an integral along y of integrals along x.
//!
//! Each line along x finds its own panels, so a front at any angle costs little more than one along a side. The
//! element is cut into strips where a feature crosses its sides, where two rules along y disagree, and where the
//! bounds lead to a spot that no line has met.

use std::collections::BinaryHeap;

use super::bezier::{Net, Span};
use super::line::{GAUSS_6, Integrand, Ranked, SHORTEST, Samples, points};
use crate::element::line::norm;

/// Gander and Gautschi's pair on 0..1: each point with its weights in Kronrod's rule and in Lobatto's. They have
/// points at the ends, so no front can hide there.
const KRONROD_LOBATTO: [(f64, [f64; 2]); 7] = [
    (0.0, [11.0 / 420.0, 1.0 / 12.0]),
    (0.091_751_709_536_137, [36.0 / 245.0, 0.0]),
    (0.276_393_202_250_021, [125.0 / 588.0, 5.0 / 12.0]),
    (0.5, [8.0 / 35.0, 0.0]),
    (0.723_606_797_749_979, [125.0 / 588.0, 5.0 / 12.0]),
    (0.908_248_290_463_863, [36.0 / 245.0, 0.0]),
    (1.0, [11.0 / 420.0, 1.0 / 12.0]),
];
/// The error of Kronrod's rule, as a share of its difference from Lobatto's.
const SHARE_OF_DIFFERENCE: f64 = 0.1;
/// The boxes that the search for a spot may visit in one strip.
const MOST_BOXES: usize = 300;

struct Strip {
    span: Span,
    samples: Samples,
    /// Where to cut it.
    cut: f64,
}

impl Strip {
    fn size(&self) -> f64 {
        self.samples.points.iter().map(|point| point.1.abs()).sum()
    }
}

/// An integrand on one element.
struct Area<'a> {
    integrand: &'a Integrand<'a>,
    net: &'a Net,
    extent: f64,
    most_panels: usize,
}

impl Integrand<'_> {
    /// Integrates over an element.
    pub(super) fn over_net(&self, net: &Net) -> Samples {
        let area =
            Area { integrand: self, net, extent: net.jacobian([0.5; 2]), most_panels: self.work.get() / 30 };
        let sides = [0.0, 1.0].map(|x| self.panels(&net.column(x), area.extent, area.most_panels / 8).0);
        let mut cuts = sides.concat().into_flattened();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let mut open: BinaryHeap<_> = cuts.array_windows().map(|&span| area.strip(span)).collect();
        let mut size: f64 = open.iter().map(|strip| strip.1.size()).sum();
        let mut all = Samples::default();
        while let Some(Ranked(error, strip)) = open.pop() {
            let [from, to] = strip.span;
            if error <= self.allowed(size) || to - from < SHORTEST || self.work.get() == 0 {
                all.error += error + strip.samples.error;
                all.points.extend(strip.samples.points);
                continue;
            }
            let parts = [[from, strip.cut], [strip.cut, to]].map(|span| area.strip(span));
            size += parts[0].1.size() + parts[1].1.size() - strip.size();
            open.extend(parts);
        }
        all
    }
}

impl Area<'_> {
    /// A strip, ranked by the error that cutting it would reduce.
    fn strip(&self, span @ [from, to]: Span) -> Ranked<Strip> {
        let integrand = self.integrand;
        let [_, along] = self.net.sweeps([[0.0, 1.0], span], integrand.time);
        let at_most = integrand.heat(integrand.bounds(&along).roughness, &along, self.extent * (to - from));
        let mut strip = Strip { span, samples: Samples::default(), cut: 0.5 * (from + to) };
        let mut seen = [f64::INFINITY, f64::NEG_INFINITY];
        let mut line = |s: f64, weight: f64| {
            self.line(from + s * (to - from), weight * (to - from), &mut strip.samples, &mut seen)
        };
        if at_most <= integrand.floor {
            for (s, weight) in GAUSS_6 {
                line(s, weight);
            }
            return Ranked(at_most, strip);
        }
        let differences = KRONROD_LOBATTO.map(|(s, [fine, coarse])| line(s, fine) * (1.0 - coarse / fine));
        let error = (SHARE_OF_DIFFERENCE * differences.iter().sum::<f64>().abs()).min(at_most);
        match self.hidden_spot(span, seen, integrand.allowed(strip.size())) {
            Some((cut, heat)) => Ranked(error.max(heat), Strip { cut, ..strip }),
            None => Ranked(error, strip),
        }
    }

    /// Adds the points of the line at `y`, widens the range of values `seen`, and returns the line's heat.
    fn line(&self, y: f64, width: f64, samples: &mut Samples, seen: &mut [f64; 2]) -> f64 {
        let integrand = self.integrand;
        let row = self.net.row(y);
        let (panels, error) =
            integrand.panels(&row, self.extent, self.most_panels.min(integrand.work.get() + 8));
        samples.error += width * error;
        let mut sum = 0.0;
        for (x, weight) in points(&panels) {
            let place = row.at(x);
            let value = integrand.value(place);
            let heat =
                width * weight * self.net.jacobian([x, y]) * integrand.symmetry.sweep(place[0]) * value;
            *seen = [seen[0].min(value), seen[1].max(value)];
            samples.points.push(([x, y], heat));
            sum += heat;
        }
        sum
    }

    /// Follows the bounds to a point of a strip whose value is well outside those seen. Returns its y, and the heat
    /// that may be there.
    fn hidden_spot(&self, span: Span, [low, high]: [f64; 2], allowed: f64) -> Option<(f64, f64)> {
        let integrand = self.integrand;
        let beyond = |[least, most]: [f64; 2]| (most - high).max(low - least) - 0.5 * (high - low);
        // A box that may hold a spot: its height, its heat, and the direction in which to halve it.
        let suspect = |spans: [Span; 2]| {
            let sweeps = self.net.sweeps(spans, integrand.time);
            let [across, along] = sweeps.each_ref().map(|sweep| integrand.bounds(sweep));
            let height = beyond(along.range).min(along.roughness);
            let extent = self.extent * spans.iter().map(|[from, to]| to - from).product::<f64>();
            let heat = integrand.heat(height, &sweeps[1], extent);
            let [width, length] = sweeps.map(|sweep| norm([sweep.travel[0], sweep.travel[1]]));
            let axis = usize::from(across.roughness == 0.0 || length > width);
            (heat > allowed && spans[axis][1] - spans[axis][0] > SHORTEST)
                .then_some((height, heat, spans, axis))
        };
        let mut stack = Vec::from_iter(suspect([[0.0, 1.0], span]));
        for _ in 0..MOST_BOXES.min(integrand.work.get()) {
            let (_, heat, spans, axis) = stack.pop()?;
            let middle = spans.map(|[from, to]| 0.5 * (from + to));
            let value = integrand.value(self.net.row(middle[1]).at(middle[0]));
            if beyond([value; 2]) > 0.0 {
                return Some((middle[1], heat.min(f64::MAX.sqrt())));
            }
            let first = stack.len();
            stack.extend([0, 1].into_iter().filter_map(|end| {
                let mut half = spans;
                half[axis][end] = middle[axis];
                suspect(half)
            }));
            stack[first..].sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        None
    }
}
