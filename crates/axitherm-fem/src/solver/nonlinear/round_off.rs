//! Recovers the flows that depend on differences below the last digit of the field.
//!
//! Beside a held face of a very good conductor, or under a very weak load, the correction that remains is too
//! small to add to the field, and yet it carries the heat. It is magnified until it shows, and what it does to the
//! flows is scaled back.

use super::{Equations, largest};
use crate::assembly::Residual;
use crate::{Error, Solver};

impl Solver<'_> {
    pub(super) fn recover_flows(
        &mut self,
        equations: &mut Equations,
        mut evaluation: Residual,
    ) -> Result<Residual, Error> {
        let is_uniform = equations.stage.is_none() && is_uniform(equations.field, 1e-7);
        if !is_uniform && self.system.contrasts.beside_held.is_empty() {
            return Ok(evaluation);
        }
        let (mut correction, _) = self.correction(equations, &evaluation);
        if !is_uniform {
            let whole = std::mem::replace(&mut correction, vec![0.0; self.system.unknowns.count]);
            self.system
                .contrasts
                .beside_held
                .iter()
                .for_each(|&i| correction[i as usize] = whole[i as usize]);
        }
        let linear_range = largest(equations.field) * if self.nonlinear { 1e-7 } else { 1.0 };
        let magnification = linear_range / largest(&correction);
        if !(10.0..f64::INFINITY).contains(&magnification) {
            return Ok(evaluation);
        }
        let x = self.system.unknowns.gather(equations.field);
        let moved: Vec<f64> = x.iter().zip(correction).map(|(x, step)| x + magnification * step).collect();
        let magnified = self.evaluate(equations, &moved)?;
        self.system.unknowns.scatter(&x, equations.field);

        let blend = |value: &mut f64, far: f64| *value += (far - *value) / magnification;
        evaluation.nodal.iter_mut().zip(magnified.nodal).for_each(|(value, far)| blend(value, far));
        for (flow, far) in evaluation.flows.iter_mut().zip(magnified.flows) {
            blend(&mut flow.heat, far.heat);
            blend(&mut flow.carried, far.carried);
        }
        for ((_, loads), (_, far)) in evaluation.face_loads.iter_mut().zip(magnified.face_loads) {
            loads.iter_mut().zip(far).for_each(|(load, far)| blend(load, far));
        }
        Ok(evaluation)
    }
}

/// Whether values differ by no more than a share of their size.
pub(crate) fn is_uniform(values: &[f64], share: f64) -> bool {
    values.iter().all(|value| (value - values[0]).abs() <= share * values[0].abs())
}
