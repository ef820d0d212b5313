//! Solves one analysis of a run, and reads its outputs.

use std::ops::ControlFlow;

use axitherm_fem::{self as fem, Solution, Solver, State, Timings};

use super::Run;
use crate::build::{Built, touching};
use crate::document::At;
use crate::outputs::Gauge;
use crate::schedule::Timeline;
use crate::scope::Checked;
use crate::{Analysis, Capacitance, Error, Frame, History, Observer, Physics, View};

/// Gets each field of a transient with its outputs, whether to keep it, and the end time.
type Recorder<'a> = dyn FnMut(&View, Vec<f64>, bool, f64) -> Result<(), Error> + 'a;

impl Run<'_> {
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
    pub(super) fn analyse(
        &mut self,
        built: Built,
        workspace: &mut fem::Workspace,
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
        let mut solver = Solver::new(&built.problem, workspace).map_err(explain)?;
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
                .filter(|(_, c)| c.term.constraint().is_some_and(|constraint| constraint.value.is_some()))
                .map(|(index, c)| (index, c.name.clone()))
                .unzip();
            capacitance = Some(Capacitance {
                conductors,
                matrix: solver.response_matrix(&solution, &fixed).map_err(explain)?,
            });
        }
        drop(solver);
        self.timings.absorb(std::mem::take(&mut workspace.timings));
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
            let Some(check) = &origin.wall_check else { continue };
            let wall = self.view(built, solution).field().face_extremes(&origin.faces);
            if let Some(warning) = wall.and_then(|wall| check(wall.max.value)) {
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
}
