//! From the differences between solves to the error of each value, and whether it meets its goal.

use indexmap::IndexMap;

use super::monitors::{Key, Monitor, Monitors, Scales, monitors};
use super::pass::Pass;
use super::surplus::{Indicator, mean_contraction};
use crate::{Accuracy, Analysis, Estimate, Nature, Outcome, Physics, short};

/// Multiplies each of Richardson's estimates.
const SAFETY: f64 = 1.5;
/// Two solves may agree by chance, so unless the field itself is resolved better than this share of the goal, no
/// smaller error is claimed.
const LEAST_SHARE_OF_GOAL: f64 = 1.0 / 30.0;
/// A formula whose terms cancel is not asked for more than this share of what their own goals allow.
const LEAST_SHARE_OF_TERMS: f64 = 0.05;

/// The error that is aimed at.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Of each value's scale.
    pub(super) share: f64,
    /// Of each output's own value, if that is asked for as well.
    of_outputs: Option<f64>,
    /// Whether the user asked for it, so that the user's own mesh and steps may be refined.
    pub(super) was_asked: bool,
}

impl Goal {
    pub(super) fn new(asked: Option<Accuracy>) -> Option<Self> {
        let (share, of_outputs) = match asked {
            Some(Accuracy::Off) => return None,
            Some(Accuracy::Share(share)) => (share, None),
            Some(Accuracy::OfOutputs(share)) => (Accuracy::DEFAULT_SHARE, Some(share)),
            None => (Accuracy::DEFAULT_SHARE, None),
        };
        Some(Self { share, of_outputs, was_asked: asked.is_some() })
    }

    pub(super) fn strictest_share(self) -> f64 {
        self.of_outputs.map_or(self.share, |share| share.min(self.share))
    }

    /// The error of one long step to start with, as a share of the span. The steps grow in number as their own
    /// errors fall, so the total falls only as the power 2/3 of this.
    pub(super) fn step_share(self) -> f64 {
        0.15 * Accuracy::DEFAULT_SHARE * (self.share / Accuracy::DEFAULT_SHARE).powf(1.5)
    }

    fn allowed(self, key: &Key, monitor: &Monitor, has_outputs: bool) -> f64 {
        // A deck's parameter may be a gradient too. Its temperatures and flows are held to the goal by other monitors.
        let is_gradient =
            matches!(monitor.nature, Nature::Gradient(_) | Nature::GradientPeak(_) | Nature::Opaque);
        let allowed = self.share * monitor.scale * if is_gradient { Accuracy::GRADIENT_FACTOR } else { 1.0 };
        // With no outputs, the maximum of each region stands in for them.
        let is_output = matches!((key, has_outputs), (Key::Output(_), _) | (Key::Region(_, _, 1), false));
        let own = self
            .of_outputs
            .filter(|_| is_output)
            .map(|share| share * monitor.value.abs().max(1e-3 * monitor.scale));
        own.map_or(allowed, |own| own.min(allowed))
    }
}

/// The error of one value, by its sources.
pub(super) struct Verdict {
    pub(super) monitor: Monitor,
    /// From the mesh, the radiation facets and the quadrature.
    pub(super) in_space: f64,
    pub(super) in_time: f64,
    pub(super) allowed: f64,
    pub(super) is_unbounded: bool,
}

impl Verdict {
    pub(super) fn error(&self) -> f64 {
        let sum = self.in_space + self.in_time;
        // Unlike `max`, this leaves an unknown error unknown.
        if sum < self.monitor.noise { self.monitor.noise } else { sum }
    }

    /// The error over what is allowed; zero for a value that refinement cannot help.
    pub(super) fn excess(&self) -> f64 {
        if self.is_unbounded { 0.0 } else { self.error() / self.allowed.max(f64::MIN_POSITIVE) }
    }

    fn estimate(&self) -> Estimate {
        match self.error() {
            _ if self.is_unbounded => Estimate::Unbounded,
            error if error.is_finite() => Estimate::Within(error),
            _ => Estimate::Unknown,
        }
    }
}

/// Why the goal is missed on the user's own mesh.
pub(super) const KEPT_MESH: &str =
    "The mesh is your own, and was kept; refine it, or pass --accuracy 0.1% to have it refined";

/// Why refinement has ended.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ending {
    /// Every goal is met.
    Met,
    /// Some are not, for this reason, which ends with the mend.
    Short(String),
}

pub(super) struct Verdicts {
    pub(super) values: IndexMap<Key, Verdict>,
    /// For each physics.
    pub(super) indicators: [Vec<Indicator>; 2],
}

/// What a field's surplus says of all values that are read from it.
#[derive(Clone, Copy, Default)]
struct Smoothness {
    /// The factor by which the error of a value shrinks when the mesh is halved.
    of_values: f64,
    /// The same for a flow.
    of_flows: f64,
    /// The largest surplus, as a share of the span.
    largest: f64,
    /// The share of the largest flow that radiation may get wrong in the fine solve, as far as the terms can tell.
    of_radiation: f64,
}

impl Verdicts {
    pub(super) fn of_pass(pass: &Pass, goal: Goal) -> Self {
        let mut indicators = [Vec::new(), Vec::new()];
        let mut smoothness = [Smoothness::default(); 2];
        for analysis in &pass.coarse.analyses {
            let own = pass.surpluses[analysis.physics as usize].indicators(analysis);
            // The irradiation is uniform over a facet, which is of second order.
            let least: f64 = if analysis.solution.enclosures.is_empty() { 0.0 } else { 0.25 };
            let largest = own.iter().map(|indicator| indicator.surplus).fold(0.0, f64::max);
            smoothness[analysis.physics as usize] = Smoothness {
                of_values: mean_contraction(&own, |indicator| indicator.plain).max(least).max(0.125),
                of_flows: mean_contraction(&own, |indicator| indicator.energy).max(least).max(0.1),
                of_radiation: pass
                    .fine
                    .as_ref()
                    .and_then(|fine| fine.analysis(analysis.physics))
                    .map_or(0.0, misplaced_share),
                largest: (largest / analysis.span().max(f64::MIN_POSITIVE)).max(least),
            };
            indicators[analysis.physics as usize] = own;
        }
        let coarse = monitors(&pass.coarse, false);
        let fine = pass.fine.as_ref().map(|fine| monitors(fine, true));
        let other_steps = pass.other_steps.as_ref().map(|other| monitors(other, false));
        let difference = |key: &Key, other: &Monitors| {
            other.get(key).zip(coarse.get(key)).map_or(0.0, |(a, b)| (a.value - b.value).abs())
        };
        // The scheme is of second order, so halving its steps leaves a quarter of the error.
        let time_factor = if pass.has_fixed_steps { 4.0 / 3.0 } else { SAFETY / 3.0 };
        let reports_fine = fine.is_some() && !pass.reports_coarse;
        let mut verdicts = Self::new(monitors(pass.reported(), reports_fine), goal);
        for (key, verdict) in &mut verdicts.values {
            let nature = &verdict.monitor.nature;
            let own = |physics: Physics| smoothness[physics as usize];
            let either = |measure: fn(Smoothness) -> f64| measure(smoothness[0]).max(measure(smoothness[1]));
            let contraction = match *nature {
                Nature::Value(physics) => own(physics).of_values,
                Nature::Flow(physics) | Nature::Integral(physics) => own(physics).of_flows,
                Nature::Gradient(physics) | Nature::GradientPeak(physics) => own(physics).of_values.max(0.25),
                Nature::Formula(_) | Nature::Opaque => either(|own| own.of_values.max(own.of_flows)),
            };
            let factor = if reports_fine { SAFETY * contraction } else { 1.0 + (SAFETY - 1.0) * contraction }
                / (1.0 - contraction);
            let largest = nature.physics().map_or(either(|own| own.largest), |physics| own(physics).largest);
            let least = (LEAST_SHARE_OF_GOAL * verdict.allowed).min(largest * verdict.monitor.scale);
            // Some errors of radiation are much the same at both resolutions. A held value does not feel them.
            let is_free = fine.as_ref().is_some_and(|fine| difference(key, fine) > 0.0);
            let of_radiation =
                nature.physics().filter(|_| is_free).map_or(0.0, |physics| own(physics).of_radiation);
            // A temperature follows the fourth root of what it radiates.
            let response = if matches!(nature, Nature::Value(_)) { 0.25 } else { 1.0 };
            let least = least.max(response * of_radiation * verdict.monitor.scale);
            verdict.in_space = fine.as_ref().map_or(f64::NAN, |fine| {
                // The coarse solve has no surplus of its own, and eight times the fine one's error of interpolation.
                let local = fine.get(key).map_or(0.0, |fine| fine.locus.interpolation_error)
                    * if reports_fine { 1.0 } else { 4.0 };
                (factor * difference(key, fine)).max(local).max(least)
            });
            if let Some(other) =
                other_steps.as_ref().filter(|_| nature.physics() != Some(Physics::Electrostatic))
            {
                verdict.in_time = (time_factor * difference(key, other))
                    .max(LEAST_SHARE_OF_GOAL * verdict.allowed - verdict.in_space);
            }
            // In the instant after a held value jumps, its flux is as large as the first element is thin.
            let doubles = |fine: &Monitors| {
                fine.get(key)
                    .zip(coarse.get(key))
                    .is_some_and(|(fine, coarse)| fine.value.abs() > 1.6 * coarse.value.abs())
            };
            if verdict.monitor.locus.is_settling
                && !matches!(nature, Nature::Value(_))
                && fine.as_ref().is_some_and(doubles)
            {
                verdict.is_unbounded |= verdict.excess() > 1.0;
            }
        }
        verdicts.indicators = indicators;
        verdicts.follow_formulas();
        verdicts
    }

    /// With no errors yet.
    pub(super) fn new(monitors: Monitors, goal: Goal) -> Self {
        let has_outputs = monitors.keys().any(|key| matches!(key, Key::Output(_)));
        let verdict = |(key, monitor): (Key, Monitor)| {
            let allowed = goal.allowed(&key, &monitor, has_outputs).max(2.0 * monitor.noise);
            let is_unbounded = monitor.locus.corner.is_some();
            (key, Verdict { monitor, in_space: 0.0, in_time: 0.0, allowed, is_unbounded })
        };
        Self { values: monitors.into_iter().map(verdict).collect(), indicators: Default::default() }
    }

    /// Lets each formula inherit from the outputs that it uses, which come before it.
    pub(super) fn follow_formulas(&mut self) {
        for index in 0..self.values.len() {
            let Nature::Formula(derivatives) = self.values[index].monitor.nature.clone() else { continue };
            let terms =
                || derivatives.iter().zip(self.values.values()).filter(|(derivative, _)| **derivative != 0.0);
            let sum = |part: fn(&Verdict) -> f64| {
                terms().map(|(derivative, term)| derivative.abs() * part(term)).sum::<f64>()
            };
            let local = sum(|term| term.monitor.locus.interpolation_error);
            let allowed = LEAST_SHARE_OF_TERMS * sum(|term| term.allowed);
            let noise = sum(|term| term.monitor.noise);
            let unbounded =
                terms().find(|(_, term)| term.is_unbounded).map(|(_, term)| term.monitor.locus.corner);
            let verdict = &mut self.values[index];
            verdict.in_space = verdict.in_space.max(local);
            verdict.allowed = verdict.allowed.max(allowed).max(2.0 * noise);
            verdict.monitor.noise = verdict.monitor.noise.max(noise);
            verdict.is_unbounded |= unbounded.is_some();
            verdict.monitor.locus.corner = verdict.monitor.locus.corner.or(unbounded.flatten());
        }
    }

    /// The values that miss their goals.
    pub(super) fn failing(&self) -> impl Iterator<Item = (&Key, &Verdict)> {
        self.values.iter().filter(|(_, verdict)| verdict.excess() > 1.0)
    }

    /// Gives an outcome its errors, and warns of values that have no bound or miss their goal.
    pub(super) fn write_into(&self, outcome: &mut Outcome, ending: Ending) {
        for (key, verdict) in &self.values {
            let estimate = verdict.estimate();
            let analysis = outcome
                .analyses
                .iter_mut()
                .find(|analysis| Some(analysis.physics) == verdict.monitor.nature.physics());
            match (key, analysis) {
                (Key::Output(name), _) => outcome.outputs[name].error = estimate,
                (Key::Region(_, name, statistic), Some(analysis)) => {
                    analysis.regions[name].errors[*statistic] = estimate
                }
                (Key::Peak(_, part), Some(analysis)) => analysis.errors.peaks[*part] = estimate,
                (Key::Flow(_, _, condition), Some(analysis)) => analysis.errors.flows[*condition] = estimate,
                _ => {}
            }
        }
        outcome.warnings.extend(self.unbounded_warnings(outcome));
        if let Ending::Short(reason) = ending {
            outcome.warnings.push(self.shortfall(&reason));
        }
        let is_estimated = self.values.values().any(|verdict| verdict.estimate().size().is_some());
        outcome.goal_is_met =
            is_estimated.then(|| self.values.values().all(|verdict| verdict.excess() <= 1.0));
    }

    /// One warning for each cause.
    fn unbounded_warnings(&self, outcome: &Outcome) -> Vec<String> {
        let Some(analysis) = outcome.analyses.first() else { return Vec::new() };
        let radius = format!(
            "{} {}",
            short(one_digit(0.01 * analysis.extent() / analysis.units.length)),
            analysis.units.length_name
        );
        let mut by_cause = IndexMap::<String, Vec<String>>::new();
        for (key, Verdict { monitor, .. }) in self.values.iter().filter(|(_, verdict)| verdict.is_unbounded) {
            let corner = monitor.locus.corner.map(|corner| analysis.units.describe(corner));
            let cause = match (corner, &monitor.nature) {
                (None, _) if monitor.locus.is_settling => format!(
                    "a held value jumps at t = {}, which is singular. Ramp it, make it a film, or read the value later",
                    short(monitor.locus.time.unwrap_or_default())
                ),
                (Some(corner), Nature::Flow(_) | Nature::Integral(_)) => format!(
                    "two different held values meet at the corner at {corner}, which is singular. Part them, or make one of them a film"
                ),
                (corner, _) => format!(
                    "the field is singular at a sharp corner{}. Round the edge with the radius that it really has (try {}), or read the value some way off",
                    corner.map_or(String::new(), |corner| format!(", at {corner}")),
                    radius.trim_end()
                ),
            };
            by_cause.entry(cause).or_default().push(key.to_string());
        }
        let warning = |(cause, names): (String, Vec<String>)| {
            let verb = if names.len() == 1 {
                "has no finite value, and does"
            } else {
                "have no finite value, and do"
            };
            format!("{} {verb} not converge as the mesh is refined: {cause}", names.join(" and "))
        };
        by_cause.into_iter().map(warning).collect()
    }

    /// Names the worst values, outputs first.
    fn shortfall(&self, reason: &str) -> String {
        const NAMED: usize = 3;
        let mut failing: Vec<_> = self.failing().collect();
        if failing.is_empty() {
            let (first, rest) = reason.split_at_checked(1).unwrap_or_default();
            return format!("the errors could not be estimated: {}{rest}", first.to_lowercase());
        }
        failing.sort_by(|a, b| {
            let is_output = |key: &Key| matches!(key, Key::Output(_));
            is_output(b.0).cmp(&is_output(a.0)).then(b.1.excess().total_cmp(&a.1.excess()))
        });
        let describe = |(key, verdict): &(&Key, &Verdict)| {
            let [error, allowed] = [verdict.error(), verdict.allowed].map(|size| short(two_digits(size)));
            let unit = if verdict.monitor.unit == "°C" { "K" } else { &verdict.monitor.unit };
            format!(
                "{key} may be off by {} against a goal of {allowed}",
                format!("{error} {unit}").trim_end()
            )
        };
        let mut named: Vec<String> = failing.iter().take(NAMED).map(describe).collect();
        named.extend(
            (failing.len() > NAMED).then(|| format!("{} more values miss theirs", failing.len() - NAMED)),
        );
        format!("the accuracy was not reached: {}. {reason}", named.join("; "))
    }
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

fn one_digit(value: f64) -> f64 {
    format!("{value:.0e}").parse().unwrap_or(value)
}

fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
