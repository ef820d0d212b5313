//! From the differences between the solves of a pass to the error of each value.

use super::displacements::change_from_afar;
use super::goal::Goal;
use super::indicator::{Indicator, indicators, mean_contraction};
use super::long_steps::slowness;
use super::monitors::{Key, Monitor, Monitors, Scales, monitors};
use super::pass::Pass;
use super::verdicts::Verdicts;
use crate::{Analysis, Nature, Physics};

/// Multiplies each of Richardson's estimates.
const SAFETY: f64 = 1.5;
/// Two solves may agree by chance, so unless the field itself is resolved better than this share of the goal, no
/// smaller error is claimed.
const LEAST_SHARE_OF_GOAL: f64 = 1.0 / 30.0;
/// What makes the largest flow wrong shifts the whole field, by about this share of the flow's relative error.
const POLLUTION: f64 = 0.2;
/// A value that changes by more than this share of its scale is taken to contract no faster than the second figure.
const WILD_CHANGE: f64 = 0.2;
const WILD_CONTRACTION: f64 = 0.7;

pub(super) fn estimate(pass: &Pass, goal: Goal) -> Verdicts {
    let coarse = monitors(&pass.coarse, false);
    let fine = pass.fine.as_ref().map(|fine| monitors(fine, true));
    let other_steps = pass.other_steps.as_ref().map(|other| monitors(other, false));
    let reports_fine = fine.is_some() && !pass.reports_coarse;
    let reported = fine.as_ref().filter(|_| reports_fine).unwrap_or(&coarse);
    let mut verdicts = Verdicts::new(reported.clone(), goal);
    let mut smoothness = [Smoothness::default(); 2];
    for analysis in &pass.coarse.analyses {
        let index = analysis.physics as usize;
        verdicts.indicators[index] =
            indicators(&analysis.problem, &analysis.solution, &pass.surpluses[index].cells);
        verdicts.of_potentials[index] = pass.surpluses[index].potentials.indicators(analysis);
        let fine = pass.fine.as_ref().and_then(|fine| fine.analysis(analysis.physics));
        smoothness[index] = Smoothness::new(&verdicts.indicators[index], analysis, fine)
            .with_potentials(&verdicts.of_potentials[index]);
        verdicts.of_displacements.extend(pass.surpluses[index].displacements.indicators(analysis));
    }
    let of_stresses = mean_contraction(&verdicts.of_displacements, |indicator| indicator.energy).max(0.25);
    let solves = pass.fine.as_ref().filter(|_| reports_fine).map(|fine| [&pass.coarse, fine]);
    for (key, verdict) in &mut verdicts.values {
        let monitor = &verdict.monitor;
        let mut own = monitor
            .nature
            .physics()
            .map_or(smoothness[0].or(smoothness[1]), |physics| smoothness[physics as usize]);
        if monitor.nature.is_mechanical() {
            own = Smoothness { of_values: of_stresses, largest_surplus: 1.0, ..own };
        } else if monitor.nature.physics().is_none() && !verdicts.of_displacements.is_empty() {
            own.of_values = own.of_values.max(of_stresses);
        }
        let least = LEAST_SHARE_OF_GOAL * verdict.allowed;
        verdict.in_space = fine.as_ref().map_or(f64::NAN, |fine| {
            let change = difference(key, &coarse, fine);
            // The coarse solve has no surplus of its own, and several times the fine one's error of interpolation.
            let local = fine.get(key).map_or(0.0, |fine| fine.locus.interpolation_error)
                * if reports_fine { 1.0 } else { 4.0 };
            // A held value does not change at all, and feels none of what goes wrong elsewhere.
            let shared = if change > 0.0 {
                own.shared_error(&monitor.nature, reports_fine) * monitor.scale
            } else {
                0.0
            };
            // A value that changes by much of its scale is not yet converging at any known rate.
            let slowest = if change > WILD_CHANGE * monitor.scale { WILD_CONTRACTION } else { 0.0 };
            let by_richardson =
                richardson_factor(own.contraction(monitor).max(slowest), reports_fine) * change;
            let is_held = change == 0.0 && local == 0.0 && monitor.locus.element.is_some();
            let by_chance = if is_held {
                0.0
            } else {
                least.min(own.largest_surplus * monitor.scale).max(pass.loosened_tolerance * monitor.scale)
            };
            by_richardson.max(local).max(shared).max(by_chance)
        });
        let factor = richardson_factor(own.contraction(monitor), reports_fine);
        verdict.from_afar =
            solves.and_then(|solves| change_from_afar(monitor, solves)).map(|change| factor * change);
        // The error of a point's own cell may happen to cancel it.
        if let Some(from_afar) = verdict.from_afar {
            verdict.in_space = verdict.in_space.max(from_afar);
        }
        if let Some(other) =
            other_steps.as_ref().filter(|_| monitor.nature.physics() != Some(Physics::Electrostatic))
        {
            let factor = pass.time_factor * slowness(monitor);
            verdict.in_time = (factor * difference(key, &coarse, other)).max(least - verdict.in_space);
        }
        // In the instant after a jump of temperature, the flux there is as large as the first element is thin.
        let size = |monitors: &Monitors| monitors.get(key).map_or(f64::NAN, |monitor| monitor.value.abs());
        let doubles = fine.as_ref().is_some_and(|fine| size(fine) > 1.6 * size(&coarse));
        let is_at_jump = monitor.locus.is_settling || monitor.locus.time == Some(0.0);
        if is_at_jump
            && !matches!(monitor.nature, Nature::Value(_))
            && !monitor.nature.is_mechanical()
            && doubles
        {
            verdict.is_unbounded |= verdict.excess() > 1.0;
        }
    }
    verdicts.follow_formulas();
    verdicts
}

fn difference(key: &Key, one: &Monitors, other: &Monitors) -> f64 {
    one.get(key).zip(other.get(key)).map_or(0.0, |(a, b)| (a.value - b.value).abs())
}

/// The error of one of two solves for each unit of their difference, if halving multiplies errors by `contraction`.
fn richardson_factor(contraction: f64, of_fine: bool) -> f64 {
    let fine = SAFETY * contraction / (1.0 - contraction);
    if of_fine { fine } else { 1.0 + fine }
}

/// What holds for all values that are read from one field.
#[derive(Clone, Copy, Default)]
struct Smoothness {
    /// The factor by which the error of a value shrinks when the mesh is halved.
    of_values: f64,
    /// The same for a flow.
    of_flows: f64,
    /// As a share of the span.
    largest_surplus: f64,
    /// The largest change of a flow between the two solves, as a share of the largest flow.
    flow_change: f64,
    /// The share of the largest flow that the terms may have misplaced in the fine solve.
    misplaced: f64,
}

impl Smoothness {
    fn new(indicators: &[Indicator], coarse: &Analysis, fine: Option<&Analysis>) -> Self {
        // The irradiation is uniform over a facet, which is of second order.
        let least: f64 = if coarse.solution.enclosures.is_empty() { 0.0 } else { 0.25 };
        let largest = indicators.iter().map(|indicator| indicator.surplus).fold(0.0, f64::max);
        Self {
            of_values: mean_contraction(indicators, |indicator| indicator.plain).max(least).max(0.125),
            of_flows: mean_contraction(indicators, |indicator| indicator.energy).max(least).max(0.1),
            largest_surplus: (largest / coarse.span().max(f64::MIN_POSITIVE)).max(least),
            flow_change: fine.map_or(0.0, |fine| flow_change(coarse, fine)),
            misplaced: fine.map_or(0.0, misplaced_share),
        }
    }

    /// The heat of a current, and all that follows from it, converges no faster than its potential's energy.
    fn with_potentials(self, indicators: &[Indicator]) -> Self {
        let contraction = mean_contraction(indicators, |indicator| indicator.energy);
        let share: f64 = indicators.iter().map(|indicator| indicator.energy).sum();
        Self {
            of_values: self.of_values.max(contraction),
            of_flows: self.of_flows.max(contraction),
            largest_surplus: self.largest_surplus.max(share),
            ..self
        }
    }

    /// The worse of two fields, for a formula that may read either.
    fn or(self, other: Self) -> Self {
        Self {
            of_values: self.of_values.max(other.of_values),
            of_flows: self.of_flows.max(other.of_flows),
            largest_surplus: self.largest_surplus.max(other.largest_surplus),
            ..Self::default()
        }
    }

    fn contraction(&self, monitor: &Monitor) -> f64 {
        match monitor.nature {
            // A mean may take in a singular corner, where the gradient has half the order of the energy.
            Nature::Gradient(_) if monitor.locus.element.is_none() => self.of_values.sqrt(),
            Nature::Value(_) | Nature::Mechanical(_) | Nature::MechanicalPeak(_) | Nature::Force => {
                self.of_values
            }
            Nature::Flow(_) | Nature::Integral(_) => self.of_flows,
            Nature::Gradient(_) | Nature::GradientPeak(_) => self.of_values.max(0.25),
            Nature::Formula(_) | Nature::Opaque => self.of_values.max(self.of_flows),
        }
    }

    /// The relative error that a value is taken to have, even if it happens to be the same in both solves.
    fn shared_error(&self, nature: &Nature, of_fine: bool) -> f64 {
        match nature {
            // A temperature follows the fourth root of what it radiates.
            Nature::Value(_) => (0.25 * self.misplaced)
                .max(POLLUTION * richardson_factor(self.of_flows, of_fine) * self.flow_change),
            _ => self.misplaced,
        }
    }
}

/// Zero in a transient, whose last flows say little of its field, and where a flow has no bound.
fn flow_change(coarse: &Analysis, fine: &Analysis) -> f64 {
    let scales = Scales::of(fine);
    let flows = coarse.solution.flows.iter().zip(&fine.solution.flows);
    let change = flows.map(|(coarse, fine)| (fine.heat - coarse.heat).abs()).fold(0.0, f64::max);
    let tells =
        change > scales.flow_noise && fine.history.is_none() && fine.view().field().held_jumps().is_empty();
    if tells { change / scales.flow.max(change) } else { 0.0 }
}

fn misplaced_share(analysis: &Analysis) -> f64 {
    /// The terms' figures take no account of errors that cancel.
    const NET_SHARE: f64 = 0.3;
    let solution = &analysis.solution;
    let on_faces: f64 = solution.face_errors.iter().map(|(_, heat)| heat).sum();
    let in_view_factors = solution.enclosures.iter().map(|enclosure| {
        let flow = solution.flows[enclosure.condition];
        enclosure.quadrature_error * flow.heat.abs().max(flow.carried)
    });
    let misplaced = NET_SHARE * on_faces + in_view_factors.sum::<f64>();
    if misplaced > 0.0 { misplaced / Scales::of(analysis).flow.max(misplaced) } else { 0.0 }
}
