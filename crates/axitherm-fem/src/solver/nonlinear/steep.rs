//! Newton's method for properties that vary steeply with temperature: a spike, latent heat, or many decades.
//!
//! The matrix is renewed at every step. Each node's step is limited by its Kirchhoff potential, and in a time step
//! the whole is shortened to where the residual turns against it, which is how a node finds a narrow peak of c.

use super::{Equations, largest};
use crate::assembly::Residual;
use crate::linear::dot;
use crate::{Dependence, Error, Solver};

const ITERATIONS: usize = 100;
/// A time step that needs more than this is better made shorter.
const ITERATIONS_IN_A_STAGE: usize = 30;
/// A line search ends when the residual along the step has fallen to this share.
const ENOUGH: f64 = 0.2;
const LINE_SEARCH_TRIALS: usize = 12;

impl Solver<'_> {
    pub(super) fn steep_newton(
        &mut self,
        equations: &mut Equations,
        mut x: Vec<f64>,
    ) -> Result<Residual, Error> {
        let is_steady = equations.stage.is_none();
        let is_matrix_exact = self.is_matrix_exact();
        let mut evaluation = self.evaluate(equations, &x)?;
        let mut change = f64::NAN;
        let mut least = f64::INFINITY;
        for iteration in 0..if is_steady { ITERATIONS } else { ITERATIONS_IN_A_STAGE } {
            // The last matrix is good enough to tell whether another is needed.
            if iteration > 0 {
                let (correction, imbalance) = self.correction(equations, &evaluation);
                if self.is_settled(equations, largest(&correction), imbalance, &evaluation) {
                    return Ok(evaluation);
                }
            }
            self.factor(equations, &x)?;
            let (mut step, imbalance) = self.correction(equations, &evaluation);
            if self.is_settled(equations, largest(&step), imbalance, &evaluation) {
                return Ok(evaluation);
            }
            if !is_matrix_exact && (is_steady || largest(&step) > super::SLOW * change) {
                step = self.newton_step(equations, &x, step);
            }
            change = largest(&step);
            if !change.is_finite() {
                break;
            }
            // Kinks in tables can trap full steps in a cycle.
            let damping = if is_steady && iteration > 20 && change > 0.9 * least { 0.5 } else { 1.0 };
            least = least.min(change);
            let mut next: Vec<f64> = x.iter().zip(step).map(|(x, step)| x + damping * step).collect();
            self.system.limit_to_potentials(&x, &mut next);
            if is_steady {
                self.restrain(&mut next, &x);
                evaluation = self.retreat_until_valid(equations, &mut next, &x)?;
            } else {
                evaluation = self.search_line(equations, &evaluation, &x, &mut next)?;
            }
            x = next;
            self.iterations += 1;
        }
        Err(Error::NotConverged { iterations: self.iterations, change })
    }

    /// Whether the matrix is the whole Jacobian. It leaves out dk/dT where there is no potential, and a term may
    /// leave out anything.
    fn is_matrix_exact(&self) -> bool {
        let problem = self.system.problem;
        let mut materials = problem.materials.iter().zip(&self.system.properties.potentials);
        materials
            .all(|(material, potential)| potential.is_some() || !Dependence::of(&material.conductivity).value)
            && !problem.conditions.iter().any(|condition| condition.term.dependence().value)
    }

    /// Moves `next` back towards `x` if the residual along the step has changed its sign. With a constant
    /// conductivity a stage minimises a convex function, whose slope that is, so the search cannot cycle.
    fn search_line(
        &mut self,
        equations: &mut Equations,
        at_start: &Residual,
        x: &[f64],
        next: &mut [f64],
    ) -> Result<Residual, Error> {
        let mut evaluation = self.retreat_until_valid(equations, next, x)?;
        let step: Vec<f64> = next.iter().zip(x).map(|(next, x)| next - x).collect();
        let first = dot(&step, &self.surplus(equations, at_start));
        let last = dot(&step, &self.surplus(equations, &evaluation));
        if first <= 0.0 || last >= -ENOUGH * first {
            return Ok(evaluation);
        }
        // Each end of the bracket is a share of the step, with the residual along the step there.
        let [mut short, mut long] = [(0.0, first), (1.0, last)];
        for _ in 0..LINE_SEARCH_TRIALS {
            let share = short.0 + (long.0 - short.0) * (short.1 / (short.1 - long.1)).clamp(0.1, 0.9);
            next.iter_mut().zip(x).zip(&step).for_each(|((next, x), step)| *next = x + share * step);
            evaluation = self.evaluate(equations, next)?;
            let along = dot(&step, &self.surplus(equations, &evaluation));
            if along.abs() <= ENOUGH * first {
                break;
            }
            *(if along > 0.0 { &mut short } else { &mut long }) = (share, along);
        }
        Ok(evaluation)
    }
}
