//! Solves one analysis of a run, and reads its outputs.

use std::borrow::Cow;
use std::ops::ControlFlow;

use axitherm_analysis::{
    Analysis, Capacitance, Error, Frame, History, Locus, Observer, Physics, Resolution, TimeGrid, View,
};
use axitherm_fem::{self as fem, Problem, Schedule, Solution, Solver, State, Steps, Timings};

use super::Run;
use super::cycle::CycleRecord;
use super::stress::Stresses;
use crate::build::{Built, FRAGMENT, touching};
use crate::document::At;
use crate::outputs::{Gauge, Reading};
use crate::schedule::Timeline;
use crate::scope::{Bound, Checked};

/// What is kept of the steps of a transient.
#[derive(Default)]
struct Record {
    history: History,
    loci: Vec<Vec<Locus>>,
    /// The lowest and highest value of each part so far.
    ranges: Vec<[f64; 2]>,
    /// The highest value of each part at each step.
    highest: Vec<Vec<f64>>,
    /// Present in a periodic state.
    cycle: Option<CycleRecord>,
    /// Present if the model has stress.
    stresses: Option<Stresses>,
}

impl Record {
    fn take(&mut self, view: &View, values: Vec<f64>, readings: &[Reading]) {
        self.cycle.iter_mut().for_each(|cycle| cycle.take(view));
        let mut now = Vec::new();
        view.widen(&mut now);
        self.ranges.resize(now.len(), [f64::INFINITY, f64::NEG_INFINITY]);
        for (range, now) in self.ranges.iter_mut().zip(&now) {
            *range = [range[0].min(now[0]), range[1].max(now[1])];
        }
        self.highest.push(now.iter().map(|range| range[1]).collect());
        self.history.rows.push((view.solution.time, values));
        let is_settling = view.solution.is_settling();
        self.loci.push(readings.iter().map(|reading| Locus { is_settling, ..reading.locus }).collect());
    }

    /// The flows at the start of a run lack the heat that is being stored. A cycle has them at its end.
    fn close_cycle(&mut self) {
        if let ([first, .., last], [first_loci, .., last_loci]) =
            (&mut self.history.rows[..], &mut self.loci[..])
        {
            first.1.clone_from(&last.1);
            first_loci.clone_from(last_loci);
        }
    }

    /// When each part was hottest. With a timeline, its range is also widened to its peak between the steps.
    fn find_peaks(&mut self, timeline: Option<&Timeline>) -> Vec<f64> {
        let mut times = Vec::new();
        for (part, range) in self.ranges.iter_mut().enumerate() {
            let Some(step) = self.highest.iter().position(|highest| highest[part] == range[1]) else {
                continue;
            };
            times.push(self.history.rows[step].0);
            let samples = |step: usize| Some([self.history.rows.get(step)?.0, self.highest[step][part]]);
            range[1] = timeline
                .and_then(|timeline| timeline.extreme_between_steps(samples, step))
                .unwrap_or(range[1]);
        }
        times
    }
}

impl Run<'_> {
    /// Where a region's material is defined, or else where it is named.
    pub(super) fn place_of_material(&self, region: usize) -> At {
        let region = &self.layout.regions[region];
        let name = region.material.name.as_str();
        if self.layout.scope.model.spec.materials.contains_key(name) {
            At::root("materials").then(name)
        } else {
            region.at.then("material")
        }
    }

    pub(super) fn explain(&self, error: &fem::Error, built: &Built) -> Error {
        let (scope, regions) = (self.layout.scope, &self.layout.regions);
        let at = match error {
            fem::Error::Unanchored { regions: loose } => regions[loose[0] as usize].at.clone(),
            fem::Error::BadValue { subject: fem::Subject::Material(region), .. } => {
                self.place_of_material(*region)
            }
            fem::Error::Mechanical(_) => return self.explain_stress(error, built),
            fem::Error::BadValue { subject: fem::Subject::Condition(condition), .. }
            | fem::Error::OpenEnclosure { condition, .. }
            | fem::Error::ResistivityContrast { condition }
            | fem::Error::BadCondition { condition, .. } => built.origins[*condition].at.clone(),
            _ => At::root("mesh"),
        };
        let is_unjoined = matches!(error, fem::Error::Unanchored { .. })
            && scope.model.mesh_file.is_some()
            && built.grid.domain.has_near_misses();
        match Error::from_solver(error, built.physics, &built.problem, &built.parts, &scope.units) {
            Error::Input(error) if is_unjoined => {
                let mend = format!(
                    "surfaces of the mesh file touch without sharing nodes; give them a gap, or {FRAGMENT}"
                );
                scope.error(&at, error.help(mend)).into()
            }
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

    /// Solves one analysis, or only checks it.
    pub(super) fn analyse(
        &mut self,
        built: Built,
        resolution: &Resolution,
        workspace: &mut fem::Workspace,
        observe: &mut Observer,
    ) -> Result<Analysis, Error> {
        let Self { layout, requests, .. } = *self;
        let physics = built.physics;
        let own = requests.outputs.iter().enumerate().filter(|(_, output)| output.physics() == Some(physics));
        let gauges = own
            .map(|(index, output)| Ok((index, requests.gauge(output, layout, &built, resolution.is_halved)?)))
            .collect::<Checked<Vec<_>>>()?;
        let own = requests.profiles.iter().filter(|profile| profile.quantity.physics() == physics);
        let tracks = own.map(|profile| profile.track(layout, &built)).collect::<Checked<Vec<_>>>()?;

        let explain = |error: fem::Error| self.explain(&error, &built);
        let timeline = self.timeline.as_ref().filter(|_| physics == Physics::Thermal);
        let is_periodic = timeline.is_some_and(|timeline| timeline.is_periodic);
        if let Some((mesh, start)) = self.last_cycle.clone().filter(|_| is_periodic && resolution.is_halved) {
            workspace.start_from_coarser(mesh, start);
        }
        let (mut solver, stresses) = self.solvers(&built, resolution.is_halved, workspace)?;
        let mut record = Record {
            cycle: is_periodic.then(|| CycleRecord::new(resolution.is_halved)),
            stresses,
            ..Record::default()
        };
        let mut time_grid = None;
        let given = self.given_field(&built)?;
        let mut solution = match (self.solves, timeline) {
            _ if given.is_some() => given.unwrap_or_default(),
            (false, Some(timeline)) if is_periodic => {
                solver.check_periodic(&timeline.schedule).map_err(explain)?
            }
            (false, _) => {
                solver.check(timeline.is_none_or(|timeline| timeline.initial.is_none())).map_err(explain)?
            }
            (true, None) => solver.steady_coupled(0.0, &self.last_conductances).map_err(explain)?,
            (true, Some(timeline)) => {
                let schedule = timeline.at(resolution);
                let solution = self.step_through(
                    &built,
                    &mut solver,
                    (timeline, &schedule),
                    &gauges,
                    &mut record,
                    observe,
                )?;
                if resolution.steps_as_stated() {
                    timeline.warn_if_coarse(layout.scope, &record.ranges);
                }
                let times: Vec<f64> = record.history.rows.iter().map(|row| row.0).collect();
                time_grid = Some(TimeGrid {
                    is_within_limits: timeline.allows(&times),
                    times,
                    landmarks: timeline.schedule.landmarks(),
                    is_fixed: matches!(schedule.steps, Steps::Fixed(_)),
                });
                solution
            }
        };
        let peak_times = record.find_peaks(timeline.filter(|_| resolution.is_limited));
        let mut capacitance = None;
        if self.solves && physics == Physics::Electrostatic && touching(&built.problem, |_| true).is_none() {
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
        let mut cycle = record.cycle.take().filter(|_| self.solves);
        if let Some(cycle) = &mut cycle {
            if !resolution.is_halved {
                self.last_cycle = Some((built.problem.mesh.clone(), solution.values.clone()));
            }
            record.close_cycle();
            solution = cycle.hottest(solution);
        }
        self.timings.absorb(std::mem::take(&mut workspace.timings));
        self.finish_solution(&built, &mut solution)?;
        self.warn_of_table_ranges(&built, &solution, &record.ranges);

        let mut timings = Timings::default();
        if built.mechanical.is_some() {
            timings.time("stress", || self.add_stress(&built, &mut solution))?;
            self.last_stress = solution.stress.clone();
            self.last_conductances = solution.pressed_conductances.clone();
        }
        let (readings, profiles) = timings.time("outputs", || {
            let view = self.view(&built, &solution);
            let profiles = tracks.iter().map(|track| track(&view)).collect::<Checked<_>>()?;
            Ok::<_, Error>((self.read(&gauges, &view, capacitance.as_ref())?, profiles))
        })?;
        let units = layout.scope.units.clone();
        let mut analysis = timings.time("outputs", || {
            Analysis::new(physics, built.problem, solution, built.parts, units, record.ranges)
        });
        if let Some((cycle, timeline)) = cycle.zip(timeline) {
            cycle.sum_up(&mut analysis, timeline);
        }
        analysis.stress = record.stresses.and_then(|own| self.sum_up_stress(own, &analysis.view()));
        self.readings = readings;
        if time_grid.is_some() {
            self.loci = record.loci;
        }
        self.timings.absorb(timings);
        let history = time_grid.is_some().then_some(record.history);
        Ok(Analysis { profiles, history, time_grid, peak_times, capacitance, ..analysis })
    }

    /// Adds what only the model knows of each condition, and refuses a field that cannot be.
    fn finish_solution(&self, built: &Built, solution: &mut Solution) -> Result<(), Error> {
        // Beside a wall at zero kelvin, the polynomials may dip a little under it.
        let floor = -1e-3 * solution.values.iter().fold(1e-3, |highest: f64, &kelvin| highest.max(kelvin));
        if built.physics == Physics::Thermal
            && !self.model.thermal.as_ref().is_some_and(|thermal| thermal.is_antiperiodic())
            && (0..solution.values.len() as u32).any(|node| solution.value(node) < floor)
        {
            return Err(Error::Failed("the temperature falls below absolute zero: more heat is drawn than can flow. Check the loads' signs and units".into()));
        }
        for (index, origin) in built.origins.iter().enumerate().filter(|(_, origin)| !origin.faces.is_empty())
        {
            solution.flows[index].extent.get_or_insert_with(|| built.problem.area(&origin.faces));
            let Some(check) = &origin.wall_check else { continue };
            let wall = self.view(built, solution).field().face_extremes(&origin.faces);
            for warning in wall.into_iter().flat_map(|wall| check(wall.max.value, solution.flows[index].heat))
            {
                self.layout.scope.warn(&origin.at, warning);
            }
        }
        Ok(())
    }

    /// The field at the start of a transient; none if that is a steady state.
    pub(super) fn initial_field(&self, timeline: &Timeline, problem: &Problem) -> Checked<Option<Vec<f64>>> {
        let Some(initial) = &timeline.initial else { return Ok(None) };
        let scope = self.layout.scope;
        let place = At::root("thermal").then("transient").then("initial");
        let at = |position| initial.at(&State { position, ..State::default() });
        let field = match initial {
            fem::Coefficient::Function(..) if problem.limited => problem.field_from(at),
            _ => problem.mesh.nodes.iter().copied().map(at).collect(),
        };
        for kelvin in &field {
            scope.check_at(kelvin - scope.units.offset, &place, Bound::Temperature)?;
        }
        Ok(Some(field))
    }

    fn step_through(
        &self,
        built: &Built,
        solver: &mut Solver,
        (timeline, schedule): (&Timeline, &Schedule),
        gauges: &[(usize, Gauge)],
        record: &mut Record,
        observe: &mut Observer,
    ) -> Result<Solution, Error> {
        let explain = |error: fem::Error| self.explain(&error, built);
        let columns =
            self.requests.outputs.iter().map(|output| (output.name.clone(), output.blank.unit.clone()));
        record.history.columns = columns.collect();
        let least_steps = schedule.least_steps();
        let mut frames = timeline.clone();
        let mut take = |solution: &Solution| {
            let mut solution = Cow::Borrowed(solution);
            if built.mechanical.is_some() {
                self.add_stress(built, solution.to_mut())?;
            }
            let view = self.view(built, &solution);
            let readings = self.read(gauges, &view, None)?;
            let mut values: Vec<f64> = readings.iter().map(|reading| reading.value).collect();
            self.formulas(&mut values)?;
            record.take(&view, values, &readings);
            record.stresses.iter_mut().for_each(|own| self.record_stress(own, &view, &readings));
            observe(&Frame {
                view,
                end: schedule.end,
                least_steps,
                save: frames.is_frame(solution.time),
                history: &record.history,
            })
        };
        let mut stopped = Ok(());
        let mut watch = |solution: &Solution| {
            stopped = take(solution);
            if stopped.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let solution = if timeline.is_periodic {
            let guess = self.last_cycle.as_ref().filter(|(mesh, _)| mesh.nodes == built.problem.mesh.nodes);
            solver.periodic(guess.map(|(_, start)| start.clone()), schedule, &mut watch)
        } else {
            let initial = match self.initial_field(timeline, &built.problem)? {
                Some(initial) => initial,
                None => solver.steady_coupled(-1e-11 * schedule.end, &[]).map_err(explain)?.values,
            };
            solver.transient(initial, schedule, &mut watch)
        };
        stopped.and_then(|()| solution.map_err(explain))
    }

    fn read(
        &self,
        gauges: &[(usize, Gauge)],
        view: &View,
        capacitance: Option<&Capacitance>,
    ) -> Result<Vec<Reading>, Error> {
        let mut readings = self.readings.clone();
        for (index, gauge) in gauges {
            readings[*index] = gauge(view, capacitance)?;
        }
        Ok(readings)
    }
}
