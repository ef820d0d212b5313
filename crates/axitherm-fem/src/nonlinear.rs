//! Drives a residual to zero.
//!
//! The symmetric part of the Jacobian is factored rarely, and preconditions Anderson's iteration on the
//! full residual, which picks up what the matrix leaves out: reflections, dk/dT and its own staleness.

use crate::anderson::Anderson;
use crate::evaluation::Evaluation;
use crate::{Error, Solver};

const MAX_ITERATIONS: usize = 400;
/// The matrix is renewed, and the history dropped, after this many iterations.
const CYCLE: usize = 25;
/// It is also renewed when a temperature has changed by this factor.
const DRIFT: f64 = 1.3;
/// No step changes an absolute temperature by more than this factor; T⁴ makes cold starts overshoot.
const STEP_LIMIT: f64 = 3.0;
/// A step into a state where a coefficient is invalid is halved at most this often in one solve.
const RETREATS: usize = 30;

/// What a stage of a time step adds to the steady residual: `shift · stored + known`.
pub(crate) struct Stage<'a> {
    pub(crate) shift: f64,
    pub(crate) before: &'a [f64],
    pub(crate) known: &'a [f64],
    /// The correction that is small enough.
    pub(crate) tolerance: f64,
}

/// The state in which the matrix was factored.
pub(crate) struct Linearisation {
    at: Vec<f64>,
    shift: f64,
}

pub(crate) fn largest(values: &[f64]) -> f64 {
    // Not `f64::max`, which would hide a NaN.
    values.iter().fold(
        0.0,
        |largest, value| if value.abs() > largest || value.is_nan() { value.abs() } else { largest },
    )
}

impl Solver<'_> {
    /// Solves at `time`, starting from `field` and leaving the solution there.
    pub(crate) fn iterate(
        &mut self,
        field: &mut [f64],
        time: f64,
        stage: Option<&Stage>,
    ) -> Result<Evaluation, Error> {
        let (problem, shift) = (self.system.problem, stage.map_or(0.0, |stage| stage.shift));
        self.system.unknowns.impose(problem, field, time)?;
        let mut x = self.system.unknowns.gather(field);
        let (mut anderson, mut previous) = (Anderson::default(), None::<Vec<f64>>);
        let (mut age, mut retreats, mut change) = (0, 0, f64::NAN);
        let limit = if stage.is_some() { 2 * CYCLE } else { MAX_ITERATIONS };
        for _ in 0..limit {
            self.system.unknowns.scatter(&x, field);
            let evaluate = || self.system.evaluate(field, time, stage.map(|stage| stage.before));
            let evaluation = match (self.workspace.timings.time("residuals", evaluate), &previous) {
                (Ok(evaluation), _) => evaluation,
                (Err(Error::BadValue { .. }), Some(previous)) if retreats < RETREATS => {
                    x.iter_mut().zip(previous).for_each(|(x, previous)| *x = 0.5 * (*x + previous));
                    (anderson, retreats) = (Anderson::default(), retreats + 1);
                    continue;
                }
                (Err(error), _) => return Err(error),
            };
            if age >= CYCLE || self.is_stale(&x, shift) {
                self.factor(field, time, shift)?;
                self.linearisation = Some(Linearisation { at: x.clone(), shift });
                (anderson, age) = (Anderson::default(), 0);
            }
            let mut correction = self.system.unknowns.restrict(|node| match stage {
                Some(stage) => {
                    -(evaluation.residual[node] + shift * evaluation.stored[node] + stage.known[node])
                }
                None => -evaluation.residual[node],
            });
            let imbalance = correction.iter().sum::<f64>().abs();
            self.back_solve(&mut correction);
            change = largest(&correction);
            if !change.is_finite() {
                break;
            }
            let small = match stage {
                Some(stage) => change <= stage.tolerance,
                None => self.is_settled(field, change, imbalance, &evaluation),
            };
            if small || change <= 1e-12 * largest(field) {
                return Ok(evaluation);
            }
            let mut next = self.workspace.timings.time("acceleration", || anderson.next(&x, correction));
            if problem.absolute && self.nonlinear && restrain(&mut next, &x) {
                anderson = Anderson::default();
            }
            previous = Some(std::mem::replace(&mut x, next));
            self.iterations += 1;
            age += 1;
        }
        Err(Error::NotConverged { iterations: self.iterations, change })
    }

    /// A small correction can hide an error in a weakly held level, so the balance must close as well.
    fn is_settled(&self, field: &[f64], change: f64, imbalance: f64, evaluation: &Evaluation) -> bool {
        let (low, high) =
            field.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let reactions =
            self.system.unknowns.held.iter().map(|held| evaluation.residual[held.node as usize].abs()).sum();
        let tolerance = self.workspace.tolerance;
        change <= tolerance * (high - low) && imbalance <= tolerance * evaluation.throughput(reactions)
    }

    fn is_stale(&self, x: &[f64], shift: f64) -> bool {
        let Some(old) = self.linearisation.as_ref().filter(|old| old.shift == shift) else { return true };
        let floor = if self.system.problem.absolute { 0.0 } else { largest(x) };
        let drifted = |(now, then): (&f64, &f64)| {
            (now - then).abs() > (DRIFT - 1.0) * now.abs().min(then.abs()).max(floor)
        };
        self.nonlinear && x.iter().zip(&old.at).any(drifted)
    }

    fn factor(&mut self, field: &[f64], time: f64, shift: f64) -> Result<(), Error> {
        self.linearisation = None;
        let workspace = &mut *self.workspace;
        let matrix = workspace.timings.time("assembly", || self.system.tangent(field, time, shift))?;
        let definite = workspace
            .timings
            .time("factorisation", || workspace.factor.compute(&self.system.structure, &matrix));
        if definite { Ok(()) } else { Err(Error::Singular) }
    }

    pub(crate) fn back_solve(&mut self, x: &mut [f64]) {
        let workspace = &mut *self.workspace;
        workspace.timings.time("back-solves", || workspace.factor.solve(&self.system.structure, x));
    }
}

/// Keeps each temperature within a factor of its last value, and returns whether any had to be held back.
fn restrain(next: &mut [f64], x: &[f64]) -> bool {
    let mut restrained = false;
    for (next, &x) in next.iter_mut().zip(x) {
        let kept = next.max(x / STEP_LIMIT).min((x * STEP_LIMIT).max(1.0));
        restrained |= kept != *next;
        *next = kept;
    }
    restrained
}
