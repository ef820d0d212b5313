//! `SOLVE`, and load steps that were written down for later.

use std::rc::Rc;

use axitherm_fem::{self as fem, Solver, State};
use axitherm_model::{Error, Physics};

use super::layout::Layout;
use super::loads::{Amount, Effect, Load};
use super::options::{Stepping, Stored};
use super::problem::{Ramp, Stage};
use super::transfer::MeshLoads;
use crate::fault::{Done, Fault, MOST_FILES, MOST_STEPS, MOST_STORED, Res, bad, unsupported, within};
use crate::language::script::Call;
use crate::mesh::elements::Family;
use crate::results::Set;
use crate::run::{Mode, Run};

impl Stage {
    /// A solver's error in the deck's terms.
    pub fn fault(&self, error: &fem::Error) -> Fault {
        let help = match error {
            fem::Error::Unanchored { .. } => {
                "give it a D, a convection or radiation; areas that only touch are not joined until AGLUE or NUMMRG joins them"
            }
            fem::Error::OpenEnclosure { .. } => {
                "give it an ambient with SPCTEMP, or add the faces that close it"
            }
            fem::Error::BadValue { .. } => "check its value, and TOFFST if there is radiation",
            _ => "check the mesh and the loads there",
        };
        match Error::from_solver(error, self.layout.physics, &self.problem, &self.layout.parts(), &self.units)
        {
            Error::Input(error) => error.help(help).into(),
            failed => failed.into(),
        }
    }
}

impl Run<'_> {
    /// The layout of the selected elements; that of the last solve if it is the same, so that results share it.
    pub(super) fn shared_layout(&mut self) -> Res<Rc<Layout>> {
        let layout = self.layout()?;
        let guessed = &self.db.elements.marks.guessed;
        if self.refinement > 0 && layout.elements.keys().any(|element| !guessed.contains(element)) {
            return bad(
                "the mesh cannot be refined, since the deck makes its elements one by one; change it with --set instead",
            );
        }
        let kept = &mut self.progress.layouts[layout.physics.either(0, 1)];
        let layout = kept.take().filter(|kept| **kept == layout).unwrap_or_else(|| Rc::new(layout));
        Ok(kept.insert(layout).clone())
    }

    /// Starts a new analysis, unless this load step continues one.
    pub(super) fn begin(&mut self, physics: Physics) {
        let progress = &mut self.progress;
        let other = progress.record.sets.last().is_some_and(|last| last.stage.layout.physics != physics);
        if (std::mem::take(&mut progress.interrupted) && !self.db.constants.restarts) || other {
            let record = std::mem::take(&mut progress.record);
            progress.earlier = if other { Some(record) } else { progress.earlier.take() };
            progress.loads = None;
        }
    }

    pub(super) fn store(&mut self, set: Set) {
        let record = &mut self.progress.record;
        if !self.deck.reads_stored_results {
            record.sets.clear();
        } else if (record.sets.len() + 1) * set.solution.values.len() > MOST_STORED {
            record.overflowed = true;
            record.sets.pop();
        }
        record.sets.push(set.clone());
        self.db.shown = Some(set);
    }

    /// The field at the start of a load step: the last one, or else `IC` and `TUNIF`.
    fn initial_field(&self, stage: &Stage, loads: &MeshLoads) -> Res<Vec<f64>> {
        let (layout, offset) = (&stage.layout, stage.units.offset);
        let mut field = vec![self.db.constants.uniform() + offset; layout.mesh.nodes.len()];
        if let Some(last) = self.progress.record.sets.last() {
            if last.stage.layout.mesh != layout.mesh {
                return unsupported("changing the solid elements between the load steps of a transient");
            }
            return Ok(last
                .solution
                .values
                .iter()
                .map(|value| value - last.stage.units.offset + offset)
                .collect());
        }
        for (key, load) in loads.iter().filter(|(key, _)| key.slot == Effect::Initial) {
            if let Some(&node) = layout.nodes.get(&key.number) {
                let state = State { position: layout.mesh.nodes[node as usize], ..State::default() };
                field[node as usize] =
                    self.coefficient(&load.values[0][0], offset, offset, &mut Vec::new())?.at(&state);
            }
        }
        layout.added.iter().for_each(|&(middle, [a, b])| {
            field[middle as usize] = 0.5 * (field[a as usize] + field[b as usize])
        });
        if stage.problem.absolute && field.iter().any(|&value| value < 0.0) {
            return bad("the first temperature is below absolute zero; check TUNIF and TOFFST");
        }
        Ok(field)
    }

    fn solve_load_step(&mut self) -> Done {
        let layout = self.shared_layout();
        self.solves += 1;
        within(self.progress.steps + self.solves, MOST_STEPS, "time steps and solves")?;
        if self.mode == Mode::Skim {
            return Ok(());
        }
        let layout = layout?;
        let physics = layout.physics;
        self.begin(physics);
        let (stepping, in_time) = (self.db.stepping.clone(), self.db.constants.transient);
        if in_time && physics == Physics::Electrostatic {
            return unsupported("a transient electrostatic analysis");
        }
        let (start, step) =
            self.progress.record.sets.last().map_or((0.0, 1), |last| (last.solution.time, last.step + 1));
        let end = match stepping.time {
            Some(end) if end > start => end,
            Some(end) if in_time => {
                return bad(format!("the load step ends at TIME {end}, but the last one ended at {start}"));
            }
            _ => start + 1.0,
        };
        if in_time
            && self
                .db
                .elements
                .selected()
                .map(|(_, e)| self.db.type_of(e))
                .any(|kind| kind.family == Family::Plane77 && kind.options[1] == 1)
        {
            self.warn_once(
                "KEYOPT(1) of PLANE77 asks for a diagonal heat capacity, but the consistent one is used",
            );
        }
        let (transient, loads) = (in_time && !stepping.without_capacity, self.mesh_loads(&layout)?);
        for load in loads.values().filter(|load| load.effect == Effect::Nodal) {
            *self.nodal_loads.entry(format!("`{}` of {}", load.name, self.deck.name())).or_default() +=
                load.values[0][0].number().map_or(1.0, f64::abs);
        }
        let ramp = (transient && stepping.ramped == Some(true))
            .then_some(Ramp { span: [start, end], before: self.progress.loads.as_ref() });
        let fading = ramp.as_ref().and_then(|ramp| ramp.before).map(|before| with_fading(&loads, before));
        let stage = Rc::new(self.stage(layout, fading.as_ref().unwrap_or(&loads), ramp, transient)?);
        let initial = transient.then(|| self.initial_field(&stage, &loads)).transpose()?;
        self.progress.loads = Some(loads);
        if let (Some(initial), Mode::Solve) = (initial, self.mode) {
            return self.step_through(&stage, initial, [start, end], step);
        }
        let solution = Solver::new(&stage.problem, self.session.workspace(physics)).and_then(|mut solver| {
            match self.mode {
                Mode::Solve => solver.steady_at(end, None),
                _ => solver.check(!transient),
            }
        });
        let mut solution = solution.map_err(|error| stage.fault(&error))?;
        solution.time = end;
        if stepping.stored != Stored::Last
            && stepping.sizes.is_some()
            && !transient
            && self.deck.reads_stored_results
        {
            self.warn("a steady load step is solved at once, so only its end is stored");
        }
        self.store(Set::new(stage, solution, step, 1));
        Ok(())
    }
}

/// The loads of a ramped step. A deleted body load ramps to zero, where any other stops at once.
fn with_fading(loads: &MeshLoads, before: &MeshLoads) -> MeshLoads {
    let mut all = loads.clone();
    for (key, load) in before.iter().filter(|(key, _)| key.slot == Effect::Body) {
        let zero = [Amount::Number(0.0), Amount::Number(0.0)];
        all.entry(*key).or_insert_with(|| Load { values: [zero.clone(), zero], ..load.clone() });
    }
    all
}

pub(crate) fn solve(run: &mut Run, _: &Call) -> Done {
    run.solve_load_step()
}

pub(crate) fn write_step(run: &mut Run, call: &Call) -> Done {
    let written = &run.progress.written;
    let number = match run.label(call, 1).as_str() {
        "INIT" => {
            run.progress.written.clear();
            return Ok(());
        }
        _ => run.whole(call, 1, written.keys().last().map_or(1, |last| last + 1))?,
    };
    run.progress
        .written
        .insert(number, (run.db.loads.clone(), run.db.stepping.clone(), run.db.constants.clone()));
    within(run.progress.written.len(), MOST_FILES, "written load steps")
}

pub(crate) fn solve_steps(run: &mut Run, call: &Call) -> Done {
    let first = run.whole(call, 1, 1)?;
    for number in (first..=run.whole(call, 2, first)?).step_by(run.whole(call, 3, 1)? as usize) {
        let (mut loads, stepping, constants) = run
            .progress
            .written
            .get(&number)
            .cloned()
            .ok_or_else(|| format!("LSWRITE has not written load step {number}"))?;
        // The model may have lost entities since.
        let exists = |key: &super::loads::Key, _: &mut _| run.db.existing(key.entity, key.number).is_ok();
        loads.solid.retain(exists);
        loads.direct.retain(exists);
        // ANSYS does not write OUTRES to a load step's file.
        (run.db.loads, run.db.stepping) = (loads, Stepping { stored: run.db.stepping.stored, ..stepping });
        run.db.constants.spaces.extend(constants.spaces);
        run.db.constants.uniform = constants.uniform.or(run.db.constants.uniform);
        run.solve_load_step()?;
    }
    Ok(())
}
