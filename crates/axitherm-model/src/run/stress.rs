//! Solves the stress of each field of a run.

use std::sync::Arc;

use axitherm_analysis::{Error, Stress, StressRecord, View};
use axitherm_fem::{self as fem, Solution, State, elastic};

use super::Run;
use crate::build::Built;
use crate::document::At;
use crate::outputs::{Reading, When};
use crate::scope::Bound;

/// What is kept of the stresses of one solve.
pub(super) struct Stresses {
    record: StressRecord,
    /// For each output: the state that is nearest so far to the one that it reports, and how near.
    moments: Vec<Option<(f64, Arc<elastic::Solution>)>>,
}

impl Run<'_> {
    /// The solver of a field, and what will keep its stresses if it has any. The mechanical solver is made
    /// meanwhile, since neither keeps all threads busy while it is set up.
    pub(super) fn solvers<'b>(
        &self,
        built: &'b Built,
        is_halved: bool,
        workspace: &'b mut fem::Workspace,
    ) -> Result<(fem::Solver<'b>, Option<Stresses>), Error> {
        let Built { problem, mechanical, .. } = built;
        let Some(mechanical) = mechanical else {
            let solver = fem::Solver::new(problem, workspace).map_err(|error| self.explain(&error, built))?;
            return Ok((solver, None));
        };
        self.layout.mechanics.release();
        let interrupt = workspace.interrupt.clone();
        let (of_field, solver) = rayon::join(
            || fem::Solver::new(problem, workspace),
            || elastic::Solver::new(mechanical.clone(), interrupt),
        );
        let mut solver = solver.map_err(|error| self.explain_stress(&error, built))?;
        // A transient starts in another state than the last one ended in.
        if let Some(last) = self.last_stress.as_ref().filter(|_| self.timeline.is_none()) {
            solver.start_from(last);
        }
        self.layout.mechanics.prepare(solver);
        let strengths = self.layout.regions.iter().map(|region| region.material.elastic.strengths.clone());
        let stresses = Stresses {
            record: StressRecord::new(strengths.collect(), is_halved),
            moments: vec![None; self.requests.outputs.len()],
        };
        Ok((of_field.map_err(|error| self.explain(&error, built))?, Some(stresses)))
    }

    pub(super) fn explain_stress(&self, error: &fem::Error, built: &Built) -> Error {
        let (Some(plan), Some(problem)) = (self.stress, &built.mechanical) else {
            return Error::Failed(error.to_string());
        };
        let error = if let fem::Error::Mechanical(inner) = error { inner } else { error };
        let at = match *error {
            fem::Error::BadValue { subject: fem::Subject::Material(region), .. } => {
                self.place_of_material(region)
            }
            fem::Error::BadValue { subject: fem::Subject::Condition(condition), .. }
            | fem::Error::ConflictingSupports { condition, .. } => {
                plan.origins().nth(condition).map(|own| own.1.clone()).unwrap_or_default()
            }
            _ => At::root("stress"),
        };
        match Error::from_elastic(error, problem, &built.parts, &self.layout.scope.units) {
            Error::Input(error) => self.layout.scope.error(&at, error).into(),
            failed => failed,
        }
    }

    /// The field of a model that gives its temperature; none if that is to be solved for.
    pub(super) fn given_field(&self, built: &Built) -> Result<Option<Solution>, Error> {
        let Some(temperature) =
            self.stress.and_then(|plan| plan.temperature.as_ref()).filter(|_| built.mechanical.is_some())
        else {
            return Ok(None);
        };
        let scope = self.layout.scope;
        let mut solution = Solution::default();
        for &position in &built.problem.mesh.nodes {
            let kelvin = temperature.at(&State { position, ..State::default() });
            scope.check_at(
                kelvin - scope.units.offset,
                &At::root("stress").then("temperature"),
                Bound::Temperature,
            )?;
            solution.values.push(kelvin);
        }
        Ok(Some(solution))
    }

    /// Gives a field its stress, if the model has any.
    pub(super) fn add_stress(&self, built: &Built, solution: &mut Solution) -> Result<(), Error> {
        if built.mechanical.is_some() && solution.stress.is_none() {
            let stress = self.layout.mechanics.solve(&solution.values, solution.load_time());
            let mut stress = stress.map_err(|error| self.explain_stress(&error, built))?;
            if stress.time != solution.time {
                Arc::make_mut(&mut stress).time = solution.time;
            }
            solution.stress = Some(stress);
        }
        Ok(())
    }

    /// Takes a step of a transient.
    pub(super) fn record_stress(&self, stresses: &mut Stresses, view: &View, readings: &[Reading]) {
        let Some(stress) = &view.solution.stress else { return };
        stresses.record.take(view);
        let is_periodic = self.timeline.as_ref().is_some_and(|timeline| timeline.is_periodic);
        for ((output, reading), kept) in self.requests.outputs.iter().zip(readings).zip(&mut stresses.moments)
        {
            let distance = match if is_periodic { output.when_in_cycle() } else { output.when } {
                _ if !output.blank.nature.is_mechanical() => continue,
                When::Highest => -reading.value,
                When::Lowest => reading.value,
                When::At(time) => (time - stress.time).abs(),
                When::End | When::Mean => continue,
            };
            if kept.as_ref().is_none_or(|kept| distance < kept.0) {
                *kept = Some((distance, stress.clone()));
            }
        }
    }

    pub(super) fn sum_up_stress(&self, stresses: Stresses, last: &View) -> Option<Stress> {
        self.layout.mechanics.release();
        let timeline = self.timeline.as_ref().filter(|_| last.problem.limited);
        let moments = stresses.moments.into_iter().flatten().map(|own| own.1).collect();
        let mut stress = stresses.record.finish(last, moments, |series, step| {
            timeline?.extreme_between_steps(|step| series.get(step).copied(), step)
        })?;
        stress.has_given_temperatures = self.model.thermal.is_none();
        Some(stress)
    }
}
