//! The error of each value against its goal, and what the user is told of it.

use indexmap::IndexMap;

use super::goal::Goal;
use super::indicator::Indicator;
use super::monitors::{Key, Monitor, Monitors};
use crate::stress::explain;
use crate::{Analysis, Criterion, Estimate, Nature, Outcome, short};

/// A formula whose terms cancel is not asked for more than this share of what their own goals allow.
const LEAST_SHARE_OF_TERMS: f64 = 0.05;

/// The error of one value, by its sources.
pub(super) struct Verdict {
    pub(super) monitor: Monitor,
    /// From the mesh, the radiation facets and the quadrature.
    pub(super) in_space: f64,
    pub(super) in_time: f64,
    /// For a stress at a point: the part of `in_space` that arises far from it, if that can be told.
    pub(super) from_afar: Option<f64>,
    pub(super) allowed: f64,
    pub(super) is_unbounded: bool,
    /// Its error is reported, but the mesh is not refined for it.
    is_advisory: bool,
}

impl Verdict {
    pub(super) fn error(&self) -> f64 {
        let sum = self.in_space + self.in_time;
        // Unlike `max`, this leaves an unknown error unknown.
        if sum < self.monitor.noise { self.monitor.noise } else { sum }
    }

    /// The error over what is allowed; zero for a value that refinement cannot help.
    pub(super) fn excess(&self) -> f64 {
        if self.is_unbounded || self.is_advisory {
            0.0
        } else {
            self.error() / self.allowed.max(f64::MIN_POSITIVE)
        }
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
    /// For each physics, those of its circuits.
    pub(super) of_potentials: [Vec<Indicator>; 2],
    /// Those of the displacement.
    pub(super) of_displacements: Vec<Indicator>,
    /// The share of its goal below which a value needs no refinement.
    pub(super) enough: f64,
}

impl Verdicts {
    /// With no errors yet.
    pub(super) fn new(monitors: Monitors, goal: Goal) -> Self {
        let has_outputs = monitors.keys().any(|key| matches!(key, Key::Output(_)));
        let verdict = |(key, monitor): (Key, Monitor)| {
            let allowed = goal.allowed(&key, &monitor, has_outputs).max(2.0 * monitor.noise);
            let is_unbounded = monitor.locus.corner.is_some();
            // The extremes of a contact often lie in a speck at its end, on which nothing else depends.
            let is_advisory =
                matches!(key, Key::Stress(_, Criterion::PeakPressure | Criterion::WidestGap, _));
            (
                key,
                Verdict {
                    monitor,
                    in_space: 0.0,
                    in_time: 0.0,
                    from_afar: None,
                    allowed,
                    is_unbounded,
                    is_advisory,
                },
            )
        };
        Self {
            values: monitors.into_iter().map(verdict).collect(),
            indicators: Default::default(),
            of_potentials: Default::default(),
            of_displacements: Vec::new(),
            enough: 1.0,
        }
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

    /// Takes each error from a far better solve of the same problem, as the distance from it plus its own error.
    pub(super) fn measure_against(&mut self, reference: &Self) {
        for (key, verdict) in &mut self.values {
            if let Some(better) = reference.values.get(key).filter(|better| better.error().is_finite()) {
                verdict.in_space = (better.monitor.value - verdict.monitor.value).abs() + better.error();
                verdict.in_time = 0.0;
            }
        }
    }

    /// The values that refinement should improve.
    pub(super) fn unsettled(&self) -> impl Iterator<Item = &Verdict> {
        self.values.values().filter(|verdict| verdict.excess() > self.enough)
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
                (Key::Stress(_, _, index), Some(Analysis { stress: Some(stress), .. })) => {
                    let own = &mut stress.values[*index];
                    own.error = match estimate {
                        Estimate::Within(share) => Estimate::Within(share * verdict.monitor.strength),
                        other => other,
                    };
                }
                (Key::Finding(subject), Some(analysis)) => {
                    analysis.errors.findings.insert(subject.clone(), estimate);
                }
                _ => {}
            }
        }
        outcome.warnings.extend(self.unbounded_warnings(outcome));
        let is_short =
            self.failing().next().is_some() || self.values.values().any(|verdict| verdict.error().is_nan());
        if let (Ending::Short(reason), true) = (ending, is_short) {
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
            // The analysis names the singular points of its stress itself.
            if matches!(key, Key::Stress(..)) && monitor.locus.singularity.is_some() {
                continue;
            }
            let corner = monitor.locus.corner.map(|corner| analysis.units.describe(corner));
            let cause = match (corner, &monitor.nature) {
(Some(corner), nature) if nature.is_mechanical() => {
let what = monitor.locus.singularity.map_or("a point where a load or the temperature jumps", |kind| explain(kind)[0]);
format!("the stress is singular at {what}, at {corner}. Read the value some way off")
}
                (None, _) if monitor.locus.time == Some(0.0) && !monitor.locus.is_settling => {
"the initial temperature jumps there, which is singular. Give the joint a contact, or read the value later".into()
}
(_, Nature::Formula(_)) => "an output that it uses has none".into(),
(None, _) if monitor.locus.is_settling => format!(
                    "a held value jumps at t = {}, which is singular. Ramp it, make it a film, or read the value later",
                    short(monitor.locus.time.unwrap_or_default())
                ),
                (Some(corner), Nature::Flow(_) | Nature::Integral(_)) => format!(
                    "two different held values meet at the corner at {corner}, which is singular. Part them, or make one of them a film"
                ),
                (Some(corner), Nature::Value(_)) => format!(
                    "the load at {corner} has no width, which is singular. Spread it over a region, or read the value some way off"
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
            let (last, others) = names.split_last().map_or(("", &[][..]), |(last, others)| (last, others));
            let subject =
                if others.is_empty() { last.into() } else { format!("{} and {last}", others.join(", ")) };
            format!("{subject} {verb} not converge as the mesh is refined: {cause}")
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
        named.extend((failing.len() > NAMED).then(|| format!("and {} more", failing.len() - NAMED)));
        format!("the accuracy was not reached: {}. {reason}", named.join("; "))
    }
}

fn one_digit(value: f64) -> f64 {
    format!("{value:.0e}").parse().unwrap_or(value)
}

fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
