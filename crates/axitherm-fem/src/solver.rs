//! The solver's front door, and the steady solve.

use std::sync::Arc;

use crate::enclosure::KnownView;
use crate::evaluation::Evaluation;
use crate::linear::{Cliques, Factor, Structure};
use crate::nonlinear::{Linearisation, largest};
use crate::system::{Support, System};
use crate::{Error, Kind, Problem, Solution, State, Timings, anchoring};

/// What one solve leaves for the next: the ordering and pattern while the connectivity holds, view
/// factors while the walls stand still, and the last solution as a start.
pub struct Workspace {
    /// A steady solve ends when a correction, relative to the field's range, and the relative imbalance
    /// are both below this.
    pub tolerance: f64,
    /// Where the time has gone.
    pub timings: Timings,
    pub(crate) views: Vec<KnownView>,
    pub(crate) factor: Factor,
    structure: Option<(Cliques, Arc<Structure>)>,
    last: Option<Vec<f64>>,
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            timings: Timings::default(),
            views: Vec::new(),
            factor: Factor::default(),
            structure: None,
            last: None,
        }
    }
}

impl Workspace {
    pub(crate) fn structure_for(&mut self, count: usize, cliques: Cliques) -> Arc<Structure> {
        if let Some((_, structure)) = self.structure.as_ref().filter(|(known, _)| known.couples_as(&cliques))
        {
            return structure.clone();
        }
        self.last = None;
        let structure = Arc::new(self.timings.time("ordering", || Structure::new(count, &cliques)));
        self.structure = Some((cliques, structure.clone()));
        structure
    }
}

/// A problem that is ready to solve.
pub struct Solver<'a> {
    pub(crate) system: System<'a>,
    pub(crate) workspace: &'a mut Workspace,
    pub(crate) linearisation: Option<Linearisation>,
    pub(crate) factored_step: Option<f64>,
    pub(crate) nonlinear: bool,
    pub(crate) iterations: usize,
    extents: Vec<Option<f64>>,
}

impl<'a> Solver<'a> {
    /// Checks the mesh, pairs the contacts, orders the unknowns and finds the view factors.
    pub fn new(problem: &'a Problem, workspace: &'a mut Workspace) -> Result<Self, Error> {
        let system = System::new(problem, workspace)?;
        let properties = problem
            .materials
            .iter()
            .flat_map(|m| m.conductivity.iter().chain([&m.density, &m.specific_heat]));
        let nonlinear = properties.into_iter().any(|property| property.dependence().value)
            || problem.conditions.iter().any(|condition| condition.is_nonlinear());
        let extent = |(condition, support): (&crate::Condition, &Support)| match (&condition.kind, support) {
            (Kind::Source { elements, .. }, _) => Some(problem.volume(elements)),
            (_, Support::Faces(lists)) => Some(lists.iter().flatten().map(|patch| patch.area()).sum()),
            (_, Support::Links(links)) => Some(links.iter().map(|link| link.weight).sum()),
            (_, Support::Cavity(cavity)) => Some(cavity.walls.iter().map(|wall| wall.patch.area()).sum()),
            _ => None,
        };
        let extents = problem.conditions.iter().zip(&system.supports).map(extent).collect();
        Ok(Self {
            system,
            workspace,
            linearisation: None,
            factored_step: None,
            nonlinear,
            iterations: 0,
            extents,
        })
    }

    /// Finds what a solve would find wrong before it starts: coefficients out of range in the first
    /// state and, for a steady solve, a part that nothing holds. Returns that first state, unsolved.
    pub fn check(&mut self, steady: bool) -> Result<Solution, Error> {
        let mut field = self.cold_start(0.0);
        self.system.unknowns.impose(self.system.problem, &mut field, 0.0)?;
        let evaluation = self.system.evaluate(&field, 0.0, None)?;
        if steady {
            anchoring::check(&self.system, &field, 0.0)?;
        }
        Ok(self.solution(0.0, field, &evaluation, &evaluation.residual))
    }

    /// Solves for the steady state, with the loads of time zero.
    pub fn steady(&mut self) -> Result<Solution, Error> {
        self.steady_at(0.0, None)
    }

    /// Solves for the steady state with the loads of `time`, from a uniform `guess` if one is given.
    pub fn steady_at(&mut self, time: f64, guess: Option<f64>) -> Result<Solution, Error> {
        let mut field = match guess {
            Some(guess) => vec![guess; self.system.problem.mesh.nodes.len()],
            None => self.cold_start(time),
        };
        self.workspace.timings.time("checks", || anchoring::check(&self.system, &field, time))?;
        let last = self.workspace.last.take().filter(|last| self.nonlinear && last.len() == field.len());
        let warm = last.and_then(|mut last| Some((self.iterate(&mut last, time, None).ok()?, last)));
        let (evaluation, field) = match warm {
            Some(solved) => solved,
            None => {
                self.linearisation = None;
                (self.iterate(&mut field, time, None)?, field)
            }
        };
        self.check_stability(&field, time)?;
        self.workspace.last = self.nonlinear.then(|| field.clone());
        Ok(self.solution(time, field, &evaluation, &evaluation.residual))
    }

    /// After the steady solve of a linear problem: `matrix[i][j]` is how much more the fixed condition
    /// `fixed[i]` gives when `fixed[j]` is raised by one. In electrostatics, Maxwell's capacitance matrix.
    pub fn response_matrix(&mut self, solution: &Solution, fixed: &[usize]) -> Result<Vec<Vec<f64>>, Error> {
        let mut matrix = vec![Vec::new(); fixed.len()];
        // A step as large as the field keeps the differences clear of round-off.
        let step = largest(&solution.values).max(1.0);
        let base = self.system.evaluate(&solution.values, solution.time, None)?.residual;
        for &raised in fixed {
            let mut field = solution.values.clone();
            let held = self.system.unknowns.held.iter().filter(|held| held.condition == raised);
            held.for_each(|held| field[held.node as usize] += step);
            let residual = self.system.evaluate(&field, solution.time, None)?.residual;
            let mut x = self.system.unknowns.restrict(|node| base[node] - residual[node]);
            self.back_solve(&mut x);
            x.iter_mut().zip(self.system.unknowns.gather(&field)).for_each(|(x, before)| *x += before);
            self.system.unknowns.scatter(&x, &mut field);
            let residual = self.system.evaluate(&field, solution.time, None)?.residual;
            for (row, &condition) in matrix.iter_mut().zip(fixed) {
                let held = self.system.unknowns.held.iter().filter(|held| held.condition == condition);
                row.push(
                    held.map(|held| residual[held.node as usize] - base[held.node as usize]).sum::<f64>()
                        / step,
                );
            }
        }
        Ok(matrix)
    }

    /// The hottest of the temperatures that the conditions name.
    fn cold_start(&self, time: f64) -> Vec<f64> {
        const ROOM: f64 = 293.15;
        let problem = self.system.problem;
        let at = |node: u32| State { position: problem.mesh.nodes[node as usize], time, value: ROOM };
        let start_of = |face: &axitherm_mesh::Face| problem.mesh.face_nodes(*face).start;
        let named = problem.conditions.iter().filter_map(|condition| match &condition.kind {
            Kind::Fixed { nodes, value } => Some(value.at(&at(*nodes.first()?))),
            Kind::Convection { faces, ambient, .. } => Some(ambient.at(&at(start_of(faces.first()?)))),
            // Emission has no slope near zero kelvin, so a cold sky is no place to start.
            Kind::Radiation { ambient, .. } => Some(ambient.at(&at(0))).filter(|&ambient| ambient > ROOM),
            Kind::Enclosure(enclosure) => {
                Some(enclosure.ambient.as_ref()?.at(&at(0))).filter(|&ambient| ambient > ROOM)
            }
            _ => None,
        });
        let hottest = named.filter(|value| value.is_finite()).reduce(f64::max);
        let start = if problem.absolute {
            hottest.filter(|&t| t > 0.0).unwrap_or(ROOM)
        } else {
            hottest.unwrap_or(0.0)
        };
        vec![start; problem.mesh.nodes.len()]
    }

    /// Closes the books of an evaluation. `demand` is the heat that each node needs from a constraint.
    pub(crate) fn solution(
        &self,
        time: f64,
        values: Vec<f64>,
        evaluation: &Evaluation,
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
            if let Kind::Floating { nodes, .. } = &condition.kind {
                // The load was put on the first node, but belongs to them all.
                let given = |(place, &node): (usize, &u32)| {
                    demand[node as usize] + if place == 0 { flow.heat } else { 0.0 }
                };
                let moved: f64 = nodes.iter().enumerate().map(|node| given(node).abs()).sum();
                flow.carried = (0.5 * (moved - flow.heat.abs())).max(0.0);
            }
        }
        let imbalance = flows.iter().map(|flow| flow.heat).sum::<f64>().abs();
        let cavities = self.system.supports.iter().filter_map(|support| match support {
            Support::Cavity(cavity) => Some(cavity.report()),
            _ => None,
        });
        Solution {
            time,
            values,
            flows,
            reactions,
            relative_error: if throughput > 0.0 { imbalance / throughput } else { 0.0 },
            enclosures: cavities.collect(),
            iterations: self.iterations,
            energy: None,
            rates: Vec::new(),
            face_loads: evaluation.face_loads.clone(),
            scales: evaluation.scales.clone(),
        }
    }
}
