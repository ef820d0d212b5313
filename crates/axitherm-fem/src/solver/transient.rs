//! Time stepping by TR-BDF2: second order, L-stable, one matrix for both stages, and an embedded error
//! estimate (Hosea and Shampine, 1996).

use std::f64::consts::SQRT_2;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::integrals::Integrals;
use super::nonlinear::{Stage, is_uniform, largest};
use super::schedule::{Schedule, Steps};
use crate::assembly::Residual;
use crate::interval::{hull, range_of};
use crate::limiter::{Front, Limiter};
use crate::linear::{subtract, sums};
use crate::space::Iterate;
use crate::{Energy, Error, Solution, Solver, Workspace};

/// Where the trapezoidal stage ends.
const GAMMA: f64 = 2.0 - SQRT_2;
/// The weight of the implicit term in both stages.
const DIAGONAL: f64 = 0.5 * GAMMA;
/// The weight of the start and of the first stage in the step.
const OUTER: f64 = 0.25 * SQRT_2;
/// The step's weights less those of a third-order companion.
const ERROR_WEIGHTS: [f64; 3] = [(4.0 * OUTER - 1.0) / 3.0, -1.0 / 3.0, 2.0 * DIAGONAL / 3.0];

/// A front of melting jolts the nodes beside it each time it passes one. The jolts are of the mesh's
/// making and do not add up, since the enthalpy is conserved, so a step may err by this much more of the span.
const LATENT_HEAT_ALLOWANCE: f64 = 20.0;

/// Multiplies what a stage may leave unsolved, if the next step makes good the heat that this misplaces.
const LENIENCY: f64 = 30.0;

/// The state at the start of a step.
struct Moment {
    time: f64,
    /// Differs from `time` where the loads switch.
    load_time: f64,
    field: Vec<f64>,
    /// The rate of change, for predicting the stages; zero after a breakpoint.
    rates: Vec<f64>,
    evaluation: Residual,
    debt: Debt,
}

/// The heat that the iteration has left at each node beyond what the scheme asks for. The next steps take it out
/// again, so that the errors of the iteration do not add up.
#[derive(Default)]
struct Debt {
    /// Empty if the stages are solved too closely to need this.
    heat: Vec<f64>,
    /// It is repaid over no less than this time, that of the steps which ran it up. A shorter step would pile it
    /// up at the nodes that store least.
    term: f64,
}

/// A step that was solved but not yet accepted.
struct Trial {
    load_time: f64,
    middle: Residual,
    end: Residual,
    field: Vec<f64>,
    rates: Vec<f64>,
    error: f64,
}

/// The running energy balance.
pub(super) struct Books {
    energy: Energy,
    /// Heat that has moved, in or out of conditions or storage.
    pub(super) moved: f64,
    /// What was out of balance while the field stayed within round-off of rest.
    round_off: f64,
    /// The lowest and highest value so far.
    pub(super) range: [f64; 2],
    /// What the initial field and the loads so far allow.
    limiter: Limiter,
    pub(super) integrals: Integrals,
}

impl Books {
    fn imbalance(&self) -> f64 {
        self.energy.given.iter().sum::<f64>() - self.energy.stored
    }
}

impl Solver<'_> {
    /// Steps from `initial` through the schedule and returns the last state. `observe` sees the state at
    /// the start and after each step, and may end the run early.
    pub fn transient(
        &mut self,
        initial: Vec<f64>,
        schedule: &Schedule,
        observe: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        Ok(self.march(initial, schedule, observe)?.0)
    }

    /// As [`transient`](Self::transient), and returns the books as well.
    pub(super) fn march(
        &mut self,
        initial: Vec<f64>,
        schedule: &Schedule,
        observe: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<(Solution, Books), Error> {
        let problem = self.system.problem;
        let energy = Energy { given: vec![0.0; problem.conditions.len()], ..Energy::default() };
        let range = range_of(initial.iter().copied());
        self.system.properties.extend_down_to(problem, range[0]);
        self.system.keep_elements()?;
        let mut books = Books {
            energy,
            moved: 0.0,
            round_off: 0.0,
            range,
            limiter: Limiter { range, fronts: Vec::new() },
            integrals: Integrals::zero(initial.len()),
        };
        let span = schedule.end - schedule.start;
        let mut now = self.restart(schedule.start, schedule, &initial, &mut books)?;
        let mut latest = self.snapshot(&now, &now.evaluation.nodal, &books);
        let mut proposed = match schedule.steps {
            Steps::Fixed(step) => step,
            Steps::Given { .. } => span,
            Steps::Adaptive { longest, .. } => longest.min(1e-4 * span),
        };
        if observe(&latest).is_break() {
            return Ok((latest, books));
        }
        let loads_vary = problem.conditions.iter().any(|condition| condition.term.dependence().time);
        for (landing, breaks) in schedule.landings() {
            while now.time < landing {
                // Equal steps to the landing keep the factorisation, and leave no sliver.
                let count = ((landing - now.time) / proposed - 1e-6).ceil().max(1.0);
                let step = self.nearest_factored_step((landing - now.time) / count);
                let end = if count == 1.0 { landing } else { now.time + step };
                let load_time =
                    if count == 1.0 && breaks { end - schedule.nudge().min(0.1 * step) } else { end };
                // Results are read at the end, and a switch starts from the field before it.
                let is_strict = count == 1.0 && breaks;
                let trial = self.try_step(&now, step, load_time, schedule.steps, books.range, is_strict);
                let accepted = matches!(&trial, Ok(trial) if trial.error <= 1.0);
                proposed =
                    next_step(schedule.steps, step, proposed, trial.as_ref().ok().map(|trial| trial.error));
                if !accepted {
                    books.energy.rejected += 1;
                    if proposed < 1e-13 * span.max(now.time.abs()) {
                        return Err(self.explain_stall(&now, step, span, trial.err()));
                    }
                    continue;
                }
                let demand;
                (now, demand) = self.accept(&now, trial?, step, end, &mut books);
                latest = self.snapshot(&now, &demand, &books).following(&latest);
                if observe(&latest).is_break() {
                    return Ok((latest, books));
                }
            }
            if breaks && loads_vary && landing < schedule.end {
                now = Moment { debt: now.debt, ..self.restart(landing, schedule, &now.field, &mut books)? };
            }
        }
        Ok((latest, books))
    }

    /// Why the steps have shrunk to nothing, given how the last one failed.
    fn explain_stall(&self, now: &Moment, step: f64, span: f64, failure: Option<Error>) -> Error {
        let is_exploding = range_of(now.rates.iter().copied())[1] * span > 1e3 * largest(&now.field);
        match self.feeding_back(&now.field, now.time) {
            condition @ Some(_) if is_exploding => Error::Runaway { condition, time: Some(now.time) },
            _ => failure.filter(Error::is_bad_input).unwrap_or(Error::StepTooSmall { time: now.time, step }),
        }
    }

    /// A step that differs from the factored one by round-off alone is taken as that one.
    fn nearest_factored_step(&self, step: f64) -> f64 {
        self.factored_step.filter(|factored| (factored / step - 1.0).abs() < 1e-9).unwrap_or(step)
    }

    /// Takes up the loads that hold just after `time`. A fixed value that jumps pays for the heat this stores.
    fn restart(
        &mut self,
        time: f64,
        schedule: &Schedule,
        before: &[f64],
        books: &mut Books,
    ) -> Result<Moment, Error> {
        let (mut field, after) = (before.to_vec(), time + schedule.nudge());
        let unknowns = &self.system.unknowns;
        unknowns.scatter(&unknowns.gather(before), &mut field);
        let mut jumped = field.clone();
        unknowns.impose(self.system.problem, &mut jumped, after)?;
        let mut conditions: Vec<usize> = unknowns.held.iter().map(|held| held.condition).collect();
        conditions.sort_unstable();
        conditions.dedup();
        for condition in conditions {
            let previous = field.clone();
            for held in self.system.unknowns.held.iter().filter(|held| held.condition == condition) {
                field[held.node as usize] = jumped[held.node as usize];
            }
            if field != previous {
                let at_nodes = self.system.evaluate(&field, after, Some(&previous))?.stored;
                books.integrals.add_jump(&at_nodes);
                let stored: f64 = at_nodes.iter().sum();
                books.energy.given[condition] += stored;
                books.energy.stored += stored;
                books.moved += stored.abs();
            }
        }
        let problem = self.system.problem;
        if self.system.has_massless_nodes(&Iterate { space: problem.space(), values: &field, time }) {
            self.settle_massless_nodes(&mut field, after, schedule)?;
        }
        let evaluation = self.system.evaluate(&field, after, None)?;
        if problem.limited {
            let jumped = Iterate { space: problem.space(), values: &field, time };
            books.limiter.fronts.extend(Front::new(&jumped, before, &problem.materials).map(Arc::new));
        }
        books.range = hull(books.range, range_of(field.iter().copied()));
        books.limiter.range = hull(books.limiter.range, self.reach(&field, &evaluation));
        let rates = vec![0.0; field.len()];
        Ok(Moment { time, load_time: after, field, rates, evaluation, debt: Debt::default() })
    }

    /// Brings the nodes that store no heat into balance, by a step too short to move any other. No step could
    /// pass the test of its error while they were out of it.
    fn settle_massless_nodes(
        &mut self,
        field: &mut [f64],
        time: f64,
        schedule: &Schedule,
    ) -> Result<(), Error> {
        let before = field.to_vec();
        let stage = Stage {
            shift: 1e10 / (schedule.end - schedule.start),
            before: &before,
            known: &vec![0.0; field.len()],
            tolerance: 1e-10 * largest(&before).max(1.0),
            leniency: 1.0,
        };
        self.iterate(field, time, Some(&stage)).map(drop)
    }

    /// Whether stages are solved with [`LENIENCY`]. That spares iterations of the ordinary kind alone, and its noise would
    /// spoil differences between solves.
    fn runs_up_debt(&self) -> bool {
        self.nonlinear
            && !self.system.properties.are_steep(true)
            && self.system.contrasts.is_empty()
            && self.workspace.tolerance >= Workspace::USUAL_TOLERANCE
    }

    fn try_step(
        &mut self,
        now: &Moment,
        step: f64,
        load_time: f64,
        steps: Steps,
        range: [f64; 2],
        is_strict: bool,
    ) -> Result<Trial, Error> {
        self.factored_step = Some(step);
        let (before, start) = (&now.field, &now.evaluation.nodal);
        let tolerance = match steps {
            Steps::Adaptive { tolerance, .. } | Steps::Given { tolerance } => {
                2e-3 * tolerance.for_range(range)
            }
            Steps::Fixed(_) => 1e-10 * largest(before),
        };
        let absolute = self.system.problem.absolute;
        let predicted = |value: f64, change: f64| {
            if absolute && value > 0.0 { (value + change).max(0.5 * value) } else { value + change }
        };
        let shift = 1.0 / (DIAGONAL * step);
        let leniency = if self.runs_up_debt() && !is_strict { LENIENCY } else { 1.0 };
        // The debt is repaid at an even rate.
        let repayment = 1.0 / (DIAGONAL * step.max(now.debt.term));

        let mut known = start.clone();
        subtract(&mut known, -GAMMA * repayment, &now.debt.heat);
        let mut inner: Vec<f64> =
            before.iter().zip(&now.rates).map(|(&u, rate)| predicted(u, GAMMA * step * rate)).collect();
        let stage = Stage { shift, before, known: &known, tolerance, leniency };
        let middle = self.iterate(&mut inner, now.time + GAMMA * step, Some(&stage))?;

        let mut known: Vec<f64> =
            start.iter().zip(&middle.nodal).map(|(a, b)| OUTER / DIAGONAL * (a + b)).collect();
        subtract(&mut known, -repayment, &now.debt.heat);
        // A parabola through the first stage where the starting rate is known, and else a line.
        let bend =
            if now.rates.iter().any(|&rate| rate != 0.0) { 1.0 / (GAMMA * GAMMA) } else { 1.0 / GAMMA };
        let change =
            |i: usize| step * now.rates[i] + bend * (inner[i] - before[i] - GAMMA * step * now.rates[i]);
        let mut field: Vec<f64> = (0..before.len()).map(|i| predicted(before[i], change(i))).collect();
        let end = self.iterate(&mut field, load_time, Some(&Stage { known: &known, ..stage }))?;

        let rates = (0..field.len())
            .map(|i| shift * backward_difference(inner[i] - before[i], field[i] - before[i]))
            .collect();
        let error = match steps {
            Steps::Fixed(_) | Steps::Given { .. } => 0.0,
            Steps::Adaptive { mut tolerance, .. } => {
                let [a, b, c] = ERROR_WEIGHTS;
                let weighted =
                    |node: usize| (a * start[node] + b * middle.nodal[node] + c * end.nodal[node]) / DIAGONAL;
                // Solving with the stage matrix filters out the stiff parts, which the scheme damps anyway.
                let mut estimate = self.system.unknowns.restrict(weighted);
                self.back_solve(&mut estimate);
                if self.system.properties.capacities.iter().any(|capacity| capacity.latent().is_some()) {
                    tolerance.share = (LATENT_HEAT_ALLOWANCE * tolerance.share).min(f64::MAX);
                }
                largest(&estimate) / tolerance.for_range(hull(range, range_of(field.iter().copied())))
            }
        };
        Ok(Trial { load_time, middle, end, field, rates, error })
    }

    /// Books a step. Returns the new state, and the heat that each node then needs from a constraint.
    fn accept(
        &self,
        now: &Moment,
        trial: Trial,
        step: f64,
        time: f64,
        books: &mut Books,
    ) -> (Moment, Vec<f64>) {
        let stages =
            [(&now.evaluation, OUTER * step), (&trial.middle, OUTER * step), (&trial.end, DIAGONAL * step)];
        for (evaluation, weight) in stages {
            books
                .energy
                .given
                .iter_mut()
                .zip(&evaluation.flows)
                .for_each(|(given, flow)| *given += weight * flow.heat);
            books.moved += weight * evaluation.throughput(0.0);
            books.integrals.add_stage(evaluation, weight);
        }
        books.integrals.add_step([&now.field, &trial.field], step);
        for held in &self.system.unknowns.held {
            let node = held.node as usize;
            let given =
                trial.end.stored[node] + stages.iter().map(|(e, weight)| weight * e.nodal[node]).sum::<f64>();
            books.energy.given[held.condition] += given;
            books.moved += 0.5 * given.abs();
        }
        let [stored, moved] = sums(&trial.end.stored);
        books.energy.stored += stored;
        books.moved += 0.5 * moved;
        let debt = if self.runs_up_debt() {
            self.debt_after(&now.debt, &trial.end, stages, step)
        } else {
            Debt::default()
        };
        books.range = hull(books.range, range_of(trial.field.iter().copied()));
        let reach = hull(trial.middle.reach, self.reach(&trial.field, &trial.end));
        books.limiter.range = hull(books.limiter.range, reach);
        books.limiter.fronts.retain(|front| time < front.until);
        books.energy.steps += 1;
        if self.system.contrasts.is_empty() && is_uniform(&books.range, 1e-6) {
            books.round_off = books.imbalance();
        }
        let storing = |node: usize| {
            backward_difference(trial.middle.stored[node], trial.end.stored[node]) / (DIAGONAL * step)
        };
        let demand =
            trial.end.nodal.iter().enumerate().map(|(node, residual)| residual + storing(node)).collect();
        (
            Moment {
                time,
                load_time: trial.load_time,
                field: trial.field,
                rates: trial.rates,
                evaluation: trial.end,
                debt,
            },
            demand,
        )
    }

    /// Adds to a debt what a step has stored beyond what its weighted stages have brought.
    fn debt_after(&self, debt: &Debt, end: &Residual, stages: [(&Residual, f64); 3], step: f64) -> Debt {
        let mut excess = end.stored.clone();
        stages.iter().for_each(|(evaluation, weight)| subtract(&mut excess, -weight, &evaluation.nodal));
        subtract(&mut excess, -1.0, &debt.heat);
        let unknowns = &self.system.unknowns;
        Debt { heat: unknowns.lift(unknowns.restrict(|node| excess[node])), term: step.max(debt.term - step) }
    }

    fn snapshot(&self, now: &Moment, demand: &[f64], books: &Books) -> Solution {
        let imbalance = (books.imbalance() - books.round_off).abs();
        let relative_error = if books.moved > 0.0 { imbalance / books.moved } else { 0.0 };
        Solution {
            relative_error,
            load_time: now.load_time,
            energy: Some(books.energy.clone()),
            rates: now.rates.clone(),
            limiter: if self.system.problem.limited { books.limiter.clone() } else { Limiter::default() },
            ..self.solution(now.time, now.field.clone(), &now.evaluation, demand)
        }
    }
}

/// `DIAGONAL · step` times the rate at the end of a step, from the changes up to its middle and its end.
fn backward_difference(to_middle: f64, to_end: f64) -> f64 {
    to_end - OUTER / DIAGONAL * to_middle
}

/// The step to try after one of length `step`, whose relative `error` is missing if it did not converge.
fn next_step(steps: Steps, step: f64, proposed: f64, error: Option<f64>) -> f64 {
    let Some(error) = error.filter(|error| error.is_finite()) else { return 0.25 * step };
    match steps {
        Steps::Fixed(wanted) => wanted.min(2.0 * proposed),
        Steps::Given { .. } => (2.0 * proposed).min(f64::MAX),
        Steps::Adaptive { longest, .. } => {
            let growth = (0.85 * error.powf(-1.0 / 3.0)).clamp(0.1, 8.0);
            match growth {
                // A small gain is not worth a new factorisation.
                _ if (0.9..1.25).contains(&growth) => step,
                // A step cut short by a landing says little about longer ones.
                8.0 => (step * growth).max(proposed).min(longest),
                _ => (step * growth).min(longest),
            }
        }
    }
}
