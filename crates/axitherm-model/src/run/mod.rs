//! Runs a model: builds each analysis, solves it and reads its outputs.

mod formulas;
mod solve;

use axitherm_fem::Timings;
use axitherm_mesh::NamedMesh;

use crate::build::{Layout, Plan, Wanted};
use crate::document::At;
use crate::outputs::{Requests, When};
use crate::schedule::Timeline;
use crate::scope::{Checked, Scope};
use crate::{Analysis, Error, Meshing, Model, Observer, Outcome, Output, Overrides, Physics, Session};

impl Model {
    /// Solves the model. `observe` sees each step of a transient.
    pub fn solve(
        &self,
        overrides: &Overrides,
        session: &mut Session,
        observe: &mut Observer,
    ) -> Result<Outcome, Error> {
        self.run(overrides, session, Some(observe))
    }

    /// Does all that a solve does short of solving. The outcome has the meshes, the areas under the
    /// conditions and the warnings; its fields and outputs are those of the first guess, and mean nothing.
    pub fn check(&self, overrides: &Overrides) -> Result<Outcome, Error> {
        self.run(overrides, &mut Session::default(), None)
    }

    /// Meshes each analysis. Unless `conditions` is set they are ignored, and the regions alone are meshed.
    pub fn mesh(&self, overrides: &Overrides, conditions: bool) -> Checked<Vec<Meshing>> {
        let parameters = self.parameters(overrides)?;
        let scope = Scope::new(&self.definitions, &parameters, self.units());
        let layout = Layout::new(&scope)?;
        let analyses = if conditions { self.analyses() } else { Vec::new() };
        let meshing = |plan: Plan, probes: &[&_]| {
            let built = plan.build(probes, Wanted { refinement: 0, morph: false, kept: &mut None })?;
            let regions: Vec<String> = built.parts.into_iter().map(|part| part.name).collect();
            let groups = regions.iter().zip(0..).map(|(name, index)| (name.clone(), vec![index])).collect();
            let mesh =
                NamedMesh { mesh: built.domain.mesh().clone(), regions, groups, boundaries: built.lines };
            let (axisymmetric, length_unit) =
                (self.definitions.spec.planar.is_none(), scope.units.length_name);
            Ok(Meshing {
                physics: built.physics,
                axisymmetric,
                length_unit,
                quality: mesh.mesh.quality(),
                mesh,
            })
        };
        if analyses.is_empty() {
            return Ok(vec![meshing(Plan::new(&layout, Physics::Thermal), &[])?]);
        }
        let requests = Requests::new(&layout)?;
        analyses
            .into_iter()
            .map(|physics| meshing(self.plan(&layout, physics)?, &requests.picks(physics)))
            .collect()
    }

    fn plan<'a>(&'a self, layout: &'a Layout<'a>, physics: Physics) -> Checked<Plan<'a>> {
        match (physics, &self.thermal, &self.electrostatic) {
            (Physics::Thermal, Some(thermal), _) => thermal.plan(layout),
            (Physics::Electrostatic, _, Some(electrostatic)) => electrostatic.plan(layout),
            _ => Ok(Plan::new(layout, physics)),
        }
    }

    fn analyses(&self) -> Vec<Physics> {
        let all = [
            (Physics::Thermal, self.thermal.is_some()),
            (Physics::Electrostatic, self.electrostatic.is_some()),
        ];
        all.into_iter().filter(|analysis| analysis.1).map(|analysis| analysis.0).collect()
    }

    fn run(
        &self,
        overrides: &Overrides,
        session: &mut Session,
        mut observe: Option<&mut Observer>,
    ) -> Result<Outcome, Error> {
        let parameters = self.parameters(overrides)?;
        let scope = Scope::new(&self.definitions, &parameters, self.units());
        let layout = Layout::new(&scope)?;
        if self.analyses().is_empty() {
            return Ok(scope.fail(
                &At::default(),
                "the model has nothing to solve",
                "add a `thermal` or an `electrostatic` section",
            )?);
        }
        let plans = self
            .analyses()
            .into_iter()
            .map(|physics| self.plan(&layout, physics))
            .collect::<Checked<Vec<_>>>()?;
        let requests = Requests::new(&layout)?;
        let mut run = Run {
            layout: &layout,
            requests: &requests,
            values: vec![f64::NAN; requests.outputs.len()],
            timings: Timings::default(),
        };
        run.formulas(&mut run.values.clone())?;
        crate::parameters::warn_of_unused(&scope);
        let mut timeline = run.timeline(
            self.thermal.as_ref().and_then(|thermal| thermal.transient.as_ref()),
            session.refinement,
        )?;
        let mut all_built = Vec::new();
        for plan in plans {
            let probes = requests.picks(plan.physics);
            let wanted = Wanted {
                refinement: session.refinement,
                morph: session.morph,
                kept: session.mesh(plan.physics),
            };
            all_built.push(run.timings.time("mesh", || plan.build(&probes, wanted))?);
        }
        let mut analyses = Vec::new();
        // Electrostatics goes first, so that formulas can use its outputs at every step of a transient.
        for built in all_built.into_iter().rev() {
            let workspace = session.workspace(built.physics);
            let timeline = timeline.as_mut().filter(|_| built.physics == Physics::Thermal);
            analyses.insert(0, run.analyse(built, workspace, timeline, observe.as_deref_mut())?);
        }
        if let Some(timeline) = timeline.filter(|_| observe.is_some()) {
            timeline.warn_if_coarse(&scope, &analyses[0].ranges);
        }
        let values = run.final_values(analyses[0].history.as_ref(), observe.is_some())?;
        let outputs = requests
            .outputs
            .iter()
            .zip(values)
            .map(|(output, value)| (output.name.clone(), Output { value, ..output.blank.clone() }));
        let mut outcome = Outcome {
            title: self.title(),
            outputs: outputs.collect(),
            assumptions: assumptions(&layout, &analyses),
            warnings: scope.warnings.take(),
            timings: run.timings,
            parameters: parameters.clone(),
            analyses,
            ..Outcome::default()
        };
        if observe.is_some() {
            let passed = outcome.margins().into_iter().filter(|margin| margin.margin < 0.0).map(|margin| {
                let [value, limit] = [margin.value, margin.limit].map(axitherm_analysis::short);
                format!("`{}` is at {value} {}, past its limit of {limit}", margin.name, margin.unit)
            });
            let warnings: Vec<String> =
                outcome.analyses.iter().flat_map(Analysis::warnings).chain(passed).collect();
            outcome.warnings.extend(warnings);
        }
        Ok(outcome)
    }
}

fn assumptions(layout: &Layout, analyses: &[Analysis]) -> Vec<String> {
    let parameters = layout.scope.parameters.iter().filter(|(_, parameter)| parameter.assumed);
    let mut all: Vec<String> = parameters
        .map(|(name, p)| {
            let setting = format!("{name} = {} {}", p.value, p.unit).trim_end().to_string();
            if p.description.is_empty() { setting } else { format!("{setting} ({})", p.description) }
        })
        .collect();
    let used = layout
        .regions
        .iter()
        .filter(|region| analyses.iter().any(|analysis| analysis.regions.contains_key(&region.name)));
    for assumption in used.filter_map(|region| region.material.assumption.clone()) {
        if !all.contains(&assumption) {
            all.push(assumption);
        }
    }
    for condition in analyses.iter().flat_map(|analysis| &analysis.problem.conditions) {
        all.extend(condition.term.assumption(&condition.name));
    }
    all
}

/// One run of one model.
struct Run<'a> {
    layout: &'a Layout<'a>,
    requests: &'a Requests,
    /// Each output as last read.
    values: Vec<f64>,
    timings: Timings,
}

impl Run<'_> {
    fn timeline(
        &self,
        transient: Option<&crate::spec::Transient>,
        refinement: u32,
    ) -> Checked<Option<Timeline>> {
        let scope = self.layout.scope;
        if let Some(transient) = transient {
            return Timeline::new(scope, transient, self.requests, refinement).map(Some);
        }
        if let Some((_, at)) = scope.timed.borrow().first() {
            scope.warn(at, "this depends on time, but the model is steady; its value at t = 0 is used");
        }
        match self.requests.outputs.iter().find(|output| matches!(output.when, When::At(_))) {
            Some(output) => scope.fail(
                &output.at,
                "the output asks for a time, but the model is steady",
                "leave `when` out, or add a `transient`",
            ),
            None => Ok(None),
        }
    }
}
