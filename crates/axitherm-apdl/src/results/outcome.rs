//! The end of a run: its parameters, outputs and analyses.

use std::collections::HashMap;

use axitherm_fem::{Condition, Flow, Problem, Solution};
use axitherm_model::{Analysis, Outcome, Output, Parameter, Physics};
use indexmap::IndexMap;

use crate::analysis::Record;
use crate::run::{Mode, Run};

/// One line of a deck may have made many conditions, in a loop or with many values. They are reported as one.
fn merge_namesakes(problem: &mut Problem, solution: &mut Solution) {
    let (mut conditions, mut flows, mut given): (Vec<Condition>, Vec<Flow>, Vec<f64>) = Default::default();
    let (mut by_name, mut places) = (HashMap::new(), Vec::new());
    for (index, (condition, flow)) in problem.conditions.drain(..).zip(&solution.flows).enumerate() {
        let place = *by_name.entry(condition.name.clone()).or_insert(conditions.len());
        if place == conditions.len() {
            conditions.push(condition);
            flows.push(Flow::default());
            given.push(0.0);
        }
        let sum = &mut flows[place];
        (sum.heat, sum.carried) = (sum.heat + flow.heat, sum.carried + flow.carried);
        sum.extent = flow.extent.map(|extent| extent + sum.extent.unwrap_or(0.0));
        given[place] += solution.energy.as_ref().map_or(0.0, |energy| energy.given[index]);
        places.push(place);
    }
    (problem.conditions, solution.flows) = (conditions, flows);
    solution.reactions.iter_mut().for_each(|reaction| reaction.0 = places[reaction.0]);
    solution.enclosures.iter_mut().for_each(|enclosure| enclosure.condition = places[enclosure.condition]);
    if let Some(energy) = &mut solution.energy {
        energy.given = given;
    }
}

fn analysis(record: Record) -> Option<Analysis> {
    let last = record.sets.last()?;
    let (stage, layout) = (&last.stage, &last.stage.layout);
    let (mut problem, mut solution) = (stage.problem.clone(), (*last.solution).clone());
    merge_namesakes(&mut problem, &mut solution);
    let range = |material| record.ranges.get(material).copied().unwrap_or([f64::INFINITY, f64::NEG_INFINITY]);
    let ranges = layout.materials.iter().map(range).collect();
    let analysis =
        Analysis::new(layout.physics, problem, solution, layout.parts(), stage.units.clone(), ranges);
    Some(Analysis { history: record.history, ..analysis })
}

impl Run<'_> {
    /// The scalar parameters, with or without those that were computed from results.
    pub fn parameters(&self, with_results: bool) -> IndexMap<String, Parameter> {
        let scalars =
            self.db.parameters.scalars.iter().filter(|(_, (_, origin))| with_results || !origin.result);
        scalars
            .map(|(name, (value, origin))| {
                (name.clone(), Parameter { derived: origin.derived, ..value.clone().into() })
            })
            .collect()
    }

    pub fn outcome(mut self) -> Outcome {
        let records = [Some(std::mem::take(&mut self.progress.record)), self.progress.earlier.take()];
        let mut outcome = Outcome {
            title: if self.title.is_empty() { self.deck.file_name() } else { self.title.clone() },
            parameters: self.parameters(self.mode == Mode::Solve),
            analyses: records.into_iter().flatten().filter_map(analysis).collect(),
            warnings: self.notes(),
            files_read: self.files_read.take(),
            probes: self.probes.take(),
            nodal_loads: std::mem::take(&mut self.nodal_loads),
            ..Outcome::default()
        };
        outcome.analyses.sort_by_key(|analysis| analysis.physics != Physics::Thermal);
        for (index, analysis) in outcome.analyses.iter().enumerate() {
            let (unit, prefix) = (
                analysis.physics.quantities()[0].unit(&analysis.units),
                if index == 0 { "" } else { "volt_" },
            );
            for (name, values) in &analysis.regions {
                for (end, value) in [("max", values.max), ("min", values.min)] {
                    outcome.outputs.insert(
                        format!("{prefix}{name}_{end}"),
                        Output { value, unit: unit.into(), ..Output::default() },
                    );
                }
            }
            outcome.warnings.extend(analysis.warnings().into_iter().filter(|_| self.mode == Mode::Solve));
            outcome.timings.absorb(std::mem::take(&mut self.session.workspace(analysis.physics).timings));
        }
        for (name, (value, _)) in self.db.parameters.scalars.iter().filter(|(_, (_, origin))| origin.result) {
            outcome
                .outputs
                .extend(value.number().map(|value| (name.clone(), Output { value, ..Output::default() })));
        }
        if outcome.analyses.is_empty() && outcome.outputs.is_empty() {
            outcome.warnings.push("the deck has no SOLVE, so there are no results".into());
        }
        outcome.files = self.written.finish();
        outcome
    }
}
