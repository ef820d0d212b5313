//! The solver's front door.

mod coupled;
mod feedback;
mod integrals;
mod nonlinear;
mod periodic;
mod schedule;
mod steady;
mod transient;

use std::sync::Arc;

use nonlinear::{Linearisation, Shelf, largest};
pub use schedule::{Schedule, StepTolerance, Steps};

use crate::assembly::Residual;
use crate::interval::{hull, range_of};
use crate::limiter::Limiter;
use crate::memory::Claim;
use crate::post::SharedNode;
use crate::snapshot::Preconditioner;
use crate::system::System;
use crate::term::ROOM_TEMPERATURE;
use crate::{Constraint, Error, Problem, Solution, Workspace};

/// A problem that is ready to solve.
pub struct Solver<'a> {
    pub(crate) system: System<'a>,
    pub(crate) workspace: &'a mut Workspace,
    pub(crate) linearisation: Option<Linearisation>,
    /// The matrices of neighbours, which may spare the next factorisation.
    offered: Vec<Arc<Preconditioner>>,
    /// One of those, while it stands in for the workspace's.
    borrowed: Option<Arc<Preconditioner>>,
    shelf: Shelf,
    pub(crate) factored_step: Option<f64>,
    pub(crate) nonlinear: bool,
    pub(crate) iterations: usize,
    extents: Vec<Option<f64>>,
    shared_nodes: Vec<SharedNode>,
    _memory: Claim,
}

impl<'a> Solver<'a> {
    /// Checks the mesh, pairs the contacts, orders the unknowns and finds the view factors.
    pub fn new(problem: &'a Problem, workspace: &'a mut Workspace) -> Result<Self, Error> {
        let properties = problem
            .materials
            .iter()
            .flat_map(|m| m.conductivity.iter().chain([&m.density, &m.specific_heat]));
        let nonlinear = properties.into_iter().any(|property| property.dependence().value)
            || problem.conditions.iter().any(|condition| condition.term.dependence().value);
        let nodes = problem.mesh.nodes.len();
        let memory = Claim::for_solve(nodes, nonlinear).or_else(|_| {
            workspace.release();
            Claim::for_solve(nodes, nonlinear)
        })?;
        workspace.interrupt.note_nodes(problem.mesh.nodes.len());
        let system = System::new(problem, workspace)?;
        let extents = system.integrators.iter().map(|integrator| integrator.extent()).collect();
        let held = system.unknowns.held.iter().map(|held| (held.node, held.condition));
        let shared_nodes = if problem.limited { SharedNode::all(problem, held) } else { Vec::new() };
        Ok(Self {
            system,
            workspace,
            linearisation: None,
            offered: Vec::new(),
            borrowed: None,
            shelf: Shelf::default(),
            factored_step: None,
            nonlinear,
            iterations: 0,
            extents,
            shared_nodes,
            _memory: memory,
        })
    }

    /// Finds what a solve would find wrong before it starts: coefficients out of range in the first
    /// state and, for a steady solve, a part that nothing holds. Returns that first state, unsolved.
    pub fn check(&mut self, steady: bool) -> Result<Solution, Error> {
        let mut field = self.uniform_start(0.0);
        self.system.unknowns.impose(self.system.problem, &mut field, 0.0)?;
        let evaluation = self.system.evaluate(&field, 0.0, None)?;
        if steady {
            self.system.check_anchoring(&field, 0.0)?;
        }
        Ok(self.solution(0.0, field, &evaluation, &evaluation.nodal))
    }

    /// After the steady solve of a linear problem: `matrix[i][j]` is how much more the fixed condition
    /// `fixed[i]` gives when `fixed[j]` is raised by one. In electrostatics, Maxwell's capacitance matrix.
    pub fn response_matrix(&mut self, solution: &Solution, fixed: &[usize]) -> Result<Vec<Vec<f64>>, Error> {
        let mut matrix = vec![Vec::new(); fixed.len()];
        // A step larger than the field keeps the differences clear of round-off, and never cancels the whole field.
        let step = 2.0 * largest(&solution.values).max(1.0);
        for &raised in fixed {
            let mut field = solution.values.clone();
            let held = self.system.unknowns.held.iter().filter(|held| held.condition == raised);
            held.for_each(|held| field[held.node as usize] += step);
            let raised = self.converge(&mut field, solution.time, None)?.nodal;
            for (row, &condition) in matrix.iter_mut().zip(fixed) {
                let reactions = solution.reactions.iter().filter(|reaction| reaction.0 == condition);
                row.push(reactions.map(|&(_, node, base)| raised[node as usize] - base).sum::<f64>() / step);
            }
        }
        Ok(matrix)
    }

    /// The coldest and the hottest of the temperatures that the conditions name.
    fn named_range(&self, time: f64) -> [f64; 2] {
        let problem = self.system.problem;
        match range_of(problem.named_temperatures(time)) {
            // Many laws have no slope at absolute zero, so nothing starts there.
            [lowest, highest] if problem.absolute && highest > 0.0 => {
                [if lowest > 0.0 { lowest } else { 0.01 * highest }, highest]
            }
            _ if problem.absolute => [ROOM_TEMPERATURE; 2],
            [lowest, highest] if lowest <= highest => [lowest, highest],
            _ => [0.0; 2],
        }
    }

    fn uniform_start(&self, time: f64) -> Vec<f64> {
        vec![self.named_range(time)[1]; self.system.problem.space().dof_count()]
    }

    /// The range towards which the terms and the held values drive the field.
    fn reach(&self, values: &[f64], evaluation: &Residual) -> [f64; 2] {
        hull(
            evaluation.reach,
            range_of(self.system.unknowns.held.iter().map(|held| values[held.node as usize])),
        )
    }

    /// Closes the books of an evaluation. `demand` is the heat that each node needs from a constraint.
    pub(crate) fn solution(
        &self,
        time: f64,
        values: Vec<f64>,
        evaluation: &Residual,
        demand: &[f64],
    ) -> Solution {
        let held = self.system.unknowns.held.iter();
        let reactions: Vec<_> =
            held.map(|held| (held.condition, held.node, demand[held.node as usize])).collect();
        let throughput = evaluation.throughput(reactions.iter().map(|reaction| reaction.2.abs()).sum());
        let mut flows = evaluation.flows.clone();
        for &(condition, _, heat) in &reactions {
            flows[condition].heat += heat;
        }
        for ((flow, extent), condition) in
            flows.iter_mut().zip(&self.extents).zip(&self.system.problem.conditions)
        {
            flow.extent = *extent;
            if let Some(Constraint { nodes, value: None }) = condition.term.constraint() {
                // The load was put on the first node, but belongs to them all.
                let given = |(place, &node): (usize, &u32)| {
                    demand[node as usize] + if place == 0 { flow.heat } else { 0.0 }
                };
                let moved: f64 = nodes.iter().enumerate().map(|node| given(node).abs()).sum();
                flow.carried = (0.5 * (moved - flow.heat.abs())).max(0.0);
            }
        }
        let imbalance = flows.iter().map(|flow| flow.heat).sum::<f64>().abs();
        let mut solution = Solution {
            time,
            load_time: time,
            limiter: if self.system.problem.limited {
                Limiter { range: self.reach(&values, evaluation), fronts: Vec::new() }
            } else {
                Limiter::default()
            },
            face_errors: self.system.integrators.iter().flat_map(|term| term.face_errors()).collect(),
            values,
            hotter_state: None,
            stress: None,
            pressed_conductances: Vec::new(),
            potentials: self.system.properties.potentials.clone(),
            flows,
            reactions,
            relative_error: if throughput > 0.0 { imbalance / throughput } else { 0.0 },
            enclosures: self
                .system
                .integrators
                .iter()
                .filter_map(|term| term.view_factor_quality())
                .collect(),
            streams: evaluation.streams.clone(),
            circuits: evaluation.circuits.clone(),
            iterations: self.iterations,
            energy: None,
            rates: Vec::new(),
            face_loads: evaluation.face_loads.clone(),
            scales: evaluation.scales.clone(),
        };
        self.shared_nodes.iter().for_each(|node| node.divide(self.system.problem, &mut solution));
        solution
    }
}
