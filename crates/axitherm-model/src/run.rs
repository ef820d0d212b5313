//! Runs a model: builds each analysis, solves it and reads its outputs.

use std::ops::ControlFlow;

use axitherm_fem::{self as fem, Kind, Solution, Solver, State, Timings};
use axitherm_files::{InputError, unknown};
use axitherm_mesh::NamedMesh;

use crate::build::{Built, Layout, Plan, Wanted, touching};
use crate::document::At;
use crate::expression::{self, Expression};
use crate::model::Kept;
use crate::outputs::{Gauge, Requests, When};
use crate::parameters::number_of;
use crate::schedule::Timeline;
use crate::scope::{Checked, Scope};
use crate::{
    Analysis, Capacitance, Error, Frame, History, Meshing, Model, Observer, Outcome, Output, Overrides,
    Physics, Session, View,
};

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
        let scope = Scope::new(self, &parameters, self.units());
        let layout = Layout::new(&scope)?;
        let analyses = if conditions { self.analyses() } else { Vec::new() };
        let meshing = |plan: Plan, probes: &[&_]| {
            let built = plan.build(probes, Wanted { refinement: 0, morph: false, kept: &mut None })?;
            let regions: Vec<String> = built.parts.into_iter().map(|part| part.name).collect();
            let groups = regions.iter().zip(0..).map(|(name, index)| (name.clone(), vec![index])).collect();
            let mesh =
                NamedMesh { mesh: built.domain.mesh().clone(), regions, groups, boundaries: built.lines };
            let (axisymmetric, length_unit) = (self.spec.planar.is_none(), scope.units.length_name);
            Ok(Meshing {
                physics: built.physics,
                axisymmetric,
                length_unit,
                quality: mesh.mesh.quality(),
                mesh,
            })
        };
        if analyses.is_empty() {
            return Ok(vec![meshing(Plan::bare(&layout), &[])?]);
        }
        let requests = Requests::new(&layout)?;
        analyses
            .into_iter()
            .map(|physics| meshing(Plan::new(&layout, physics)?, &requests.picks(physics)))
            .collect()
    }

    fn analyses(&self) -> Vec<Physics> {
        let all = [
            (Physics::Thermal, self.spec.thermal.is_some()),
            (Physics::Electrostatic, self.spec.electrostatic.is_some()),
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
        let scope = Scope::new(self, &parameters, self.units());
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
            .map(|physics| Plan::new(&layout, physics))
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
        let mut timeline = run.timeline(session.refinement)?;
        let mut all_built = Vec::new();
        for plan in plans {
            let (probes, kept) =
                (requests.picks(plan.physics), &mut session.kept[plan.physics as usize].meshed);
            let wanted = Wanted { refinement: session.refinement, morph: session.morph, kept };
            all_built.push(run.timings.time("mesh", || plan.build(&probes, wanted))?);
        }
        let mut analyses = Vec::new();
        // Electrostatics goes first, so that formulas can use its outputs at every step of a transient.
        for built in all_built.into_iter().rev() {
            let kept = &mut session.kept[built.physics as usize];
            kept.workspace.tolerance = session.tolerance;
            let timeline = timeline.as_mut().filter(|_| built.physics == Physics::Thermal);
            analyses.insert(0, run.analyse(built, kept, timeline, observe.as_deref_mut())?);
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
            files: Vec::new(),
            title: self.title(),
            outputs: outputs.collect(),
            assumptions: assumptions(&layout, &analyses),
            warnings: scope.warnings.take(),
            timings: run.timings,
            parameters: parameters.clone(),
            analyses,
        };
        if observe.is_some() {
            let passed = outcome.margins().into_iter().filter(|margin| margin.margin < 0.0).map(|margin| {
                let [value, limit] = [margin.value, margin.limit].map(crate::units::short);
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
        if let Kind::Enclosure(fem::Enclosure { leak, .. }) = condition.kind
            && leak > 0.0
        {
            all.push(format!("`{}` leaks {leak} of every view factor, as a what-if", condition.name));
        }
    }
    all
}

/// Gets each field of a transient with its outputs, whether to keep it, and the end time.
type Recorder<'a> = dyn FnMut(&View, Vec<f64>, bool, f64) -> Result<(), Error> + 'a;

/// One run of one model.
struct Run<'a> {
    layout: &'a Layout<'a>,
    requests: &'a Requests,
    /// Each output as last read.
    values: Vec<f64>,
    timings: Timings,
}

impl<'a> Run<'a> {
    fn timeline(&self, refinement: u32) -> Checked<Option<Timeline>> {
        let scope = self.layout.scope;
        if let Some(transient) =
            scope.model.spec.thermal.as_ref().and_then(|thermal| thermal.transient.as_ref())
        {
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

    fn explain(&self, error: &fem::Error, built: &Built) -> Error {
        let (scope, regions) = (self.layout.scope, &self.layout.regions);
        let at = match error {
            fem::Error::Unanchored { regions: loose } => regions[loose[0] as usize].at.clone(),
            fem::Error::BadValue { subject: fem::Subject::Material(region), .. } => {
                let (region, name) = (&regions[*region], regions[*region].material.name.as_str());
                if scope.model.spec.materials.contains_key(name) {
                    At::root("materials").then(name)
                } else {
                    region.at.then("material")
                }
            }
            fem::Error::BadValue { subject: fem::Subject::Condition(condition), .. }
            | fem::Error::OpenEnclosure { condition, .. }
            | fem::Error::BadCondition { condition, .. } => built.origins[*condition].at.clone(),
            _ => At::root("mesh"),
        };
        match Error::from_solver(error, built.physics, &built.problem, &built.parts, &scope.units) {
            Error::Input(error) => scope.error(&at, error).into(),
            failed => failed,
        }
    }

    fn view<'v>(&'v self, built: &'v Built, solution: &'v Solution) -> View<'v> {
        View {
            physics: built.physics,
            problem: &built.problem,
            solution,
            parts: &built.parts,
            units: &self.layout.scope.units,
        }
    }

    /// Solves one analysis, or with no observer only checks it.
    fn analyse(
        &mut self,
        built: Built,
        kept: &mut Kept,
        timeline: Option<&mut Timeline>,
        observe: Option<&mut Observer>,
    ) -> Result<Analysis, Error> {
        let (layout, requests, physics) = (self.layout, self.requests, built.physics);
        let own = requests.outputs.iter().enumerate().filter(|(_, output)| output.physics() == Some(physics));
        let gauges = own
            .map(|(index, output)| Ok((index, requests.gauge(output, layout, &built)?)))
            .collect::<Checked<Vec<_>>>()?;
        let own = requests.profiles.iter().filter(|profile| profile.quantity.physics() == physics);
        let tracks = own.map(|profile| profile.track(layout, &built)).collect::<Checked<Vec<_>>>()?;

        let explain = |error: fem::Error| self.explain(&error, &built);
        let mut solver = Solver::new(&built.problem, &mut kept.workspace).map_err(explain)?;
        let (mut ranges, mut history, mut capacitance) = (Vec::new(), None, None);
        let solving = observe.is_some();
        let mut solution = match (observe, timeline) {
            (None, timeline) => {
                solver.check(timeline.is_none_or(|timeline| timeline.initial.is_none())).map_err(explain)?
            }
            (Some(_), None) => solver.steady().map_err(explain)?,
            (Some(observe), Some(timeline)) => {
                let history = history.insert(History::default());
                self.transient(&built, &mut solver, timeline, &gauges, &mut |view, values, save, end| {
                    view.widen(&mut ranges);
                    history.rows.push((view.solution.time, values));
                    if history.columns.is_empty() {
                        history.columns = requests
                            .outputs
                            .iter()
                            .map(|output| (output.name.clone(), output.blank.unit.clone()))
                            .collect();
                    }
                    observe(&Frame { view: *view, end, save, history })
                })?
            }
        };
        if solving && physics == Physics::Electrostatic && touching(&built.problem, |_| true).is_none() {
            let conditions = built.problem.conditions.iter().enumerate();
            let (fixed, conductors): (Vec<usize>, _) = conditions
                .filter(|(_, c)| matches!(c.kind, Kind::Fixed { .. }))
                .map(|(index, c)| (index, c.name.clone()))
                .unzip();
            capacitance = Some(Capacitance {
                conductors,
                matrix: solver.response_matrix(&solution, &fixed).map_err(explain)?,
            });
        }
        self.timings.absorb(std::mem::take(&mut kept.workspace.timings));
        self.finish_solution(&built, &mut solution)?;

        let mut timings = Timings::default();
        let (values, profiles) = timings.time("outputs", || {
            let view = self.view(&built, &solution);
            let profiles = tracks.iter().map(|track| track(&view)).collect::<Checked<_>>()?;
            Ok::<_, Error>((self.read(&gauges, &view, capacitance.as_ref())?, profiles))
        })?;
        let units = layout.scope.units.clone();
        let analysis = timings
            .time("outputs", || Analysis::new(physics, built.problem, solution, built.parts, units, ranges));
        self.values = values;
        self.timings.absorb(timings);
        Ok(Analysis { profiles, history, capacitance, ..analysis })
    }

    /// Adds what only the model knows of each condition, and refuses a field that cannot be.
    fn finish_solution(&self, built: &Built, solution: &mut Solution) -> Result<(), Error> {
        // Beside a wall at zero kelvin, the polynomials may dip a little under it.
        let floor = -1e-3 * solution.values.iter().fold(1e-3, |highest: f64, &kelvin| highest.max(kelvin));
        if built.physics == Physics::Thermal && solution.values.iter().any(|&kelvin| kelvin < floor) {
            return Err(Error::Failed("the temperature falls below absolute zero: more heat is drawn than can flow. Check the loads' signs and units".into()));
        }
        for (index, origin) in built.origins.iter().enumerate().filter(|(_, origin)| !origin.faces.is_empty())
        {
            solution.flows[index].extent.get_or_insert_with(|| built.problem.area(&origin.faces));
            let Some(film) = &origin.channel else { continue };
            let wall = self.view(built, solution).field().face_extremes(&origin.faces);
            if let Some(warning) =
                wall.and_then(|wall| film.boiling_warning("the channel's wall", wall.max.value))
            {
                self.layout.scope.warn(&origin.at, warning);
            }
        }
        Ok(())
    }

    fn transient(
        &self,
        built: &Built,
        solver: &mut Solver,
        timeline: &mut Timeline,
        gauges: &[(usize, Gauge)],
        record: &mut Recorder,
    ) -> Result<Solution, Error> {
        let (schedule, scope) = (timeline.schedule.clone(), self.layout.scope);
        let initial = match &timeline.initial {
            Some(initial) => {
                let at = |&position| initial.at(&State { position, ..State::default() });
                let field: Vec<f64> = built.problem.mesh.nodes.iter().map(at).collect();
                let place = At::root("thermal").then("transient").then("initial");
                field.iter().try_for_each(|kelvin| {
                    scope
                        .check_at(kelvin - scope.units.offset, &place, crate::scope::Bound::Temperature)
                        .map(drop)
                })?;
                field
            }
            None => {
                solver
                    .steady_at(-1e-11 * schedule.end, None)
                    .map_err(|error| self.explain(&error, built))?
                    .values
            }
        };
        let mut stopped = Ok(());
        let solution = solver.transient(initial, &schedule, &mut |solution| {
            let view = self.view(built, solution);
            stopped = self.read(gauges, &view, None).and_then(|mut values| {
                self.formulas(&mut values)?;
                record(&view, values, timeline.is_frame(solution.time), schedule.end)
            });
            if stopped.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        stopped.and_then(|()| solution.map_err(|error| self.explain(&error, built)))
    }

    fn read(
        &self,
        gauges: &[(usize, Gauge)],
        view: &View,
        capacitance: Option<&Capacitance>,
    ) -> Result<Vec<f64>, Error> {
        let mut values = self.values.clone();
        for (index, gauge) in gauges {
            values[*index] = gauge(view, capacitance)?;
        }
        Ok(values)
    }

    fn formula(&self, index: usize, values: &[f64]) -> Checked<Option<f64>> {
        let (scope, outputs) = (self.layout.scope, &self.requests.outputs);
        let Some(text) = outputs[index].formula() else { return Ok(None) };
        let earlier = || outputs[..index].iter().map(|output| &output.name);
        let parsed = expression::parse(text, &mut |name| match (
            earlier().position(|known| known == name),
            scope.parameters.get(name),
        ) {
            (Some(output), _) if outputs[index].when != When::End && outputs[output].when != When::End => {
                Err(InputError::new(format!("both this and `{name}` have a `when`"))
                    .help("leave one of the two out"))
            }
            (Some(output), _) => Ok(Expression::Constant(values[output])),
            (None, Some(parameter)) => number_of(name, &parameter.value),
            (None, None) => {
                Err(unknown("parameter or earlier output", name, earlier().chain(scope.parameters.keys())))
            }
        });
        Ok(Some(parsed.map_err(|error| scope.error(&outputs[index].at, error))?.at(&[0.0; 4])))
    }

    fn formulas(&self, values: &mut [f64]) -> Checked<()> {
        for index in 0..values.len() {
            values[index] = self.formula(index, values)?.unwrap_or(values[index]);
        }
        Ok(())
    }

    /// Each output at its own moment. A formula with no moment of its own combines those of the others.
    fn final_values(&self, history: Option<&History>, solved: bool) -> Checked<Vec<f64>> {
        let mut values = self.values.clone();
        for (index, output) in self.requests.outputs.iter().enumerate() {
            values[index] = match history.filter(|_| output.when != When::End) {
                Some(history) => history.moment(index, output.when),
                None => self.formula(index, &values)?.unwrap_or(values[index]),
            };
            if solved && !values[index].is_finite() {
                return self.layout.scope.fail(
                    &output.at,
                    format!("`{}` comes out as {}", output.name, values[index]),
                    "check for a division by zero",
                );
            }
        }
        Ok(values)
    }
}

impl History {
    fn moment(&self, column: usize, when: When) -> f64 {
        let values = self.rows.iter().map(|row| row.1[column]);
        match when {
            When::Highest => values.fold(f64::NAN, f64::max),
            When::Lowest => values.fold(f64::NAN, f64::min),
            When::At(time) => {
                let nearest =
                    self.rows.iter().min_by(|a, b| (a.0 - time).abs().total_cmp(&(b.0 - time).abs()));
                nearest.map_or(f64::NAN, |row| row.1[column])
            }
            When::End => self.rows.last().map_or(f64::NAN, |row| row.1[column]),
        }
    }
}
