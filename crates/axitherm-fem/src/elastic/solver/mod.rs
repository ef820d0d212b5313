//! Solves for the displacements, and for which points of the contacts are closed.

mod responses;

use std::sync::Arc;

use axitherm_mesh::{Element, Face};
use rayon::prelude::*;

use super::body::Body;
use super::corners::{self, Wedge};
use super::dilatation::Dilatation;
use super::freedoms::Freedoms;
use super::kernel::{self, DOFS, MAX_POINTS, Points};
use super::links::{self, Link};
use super::loads::Loads;
use super::material::Moduli;
use super::problem::{Problem, dof};
use super::recovery::{self, Recovery};
use super::rigid::{Motion, Parts};
use super::scales::Scales;
use super::solution::Solution;
use super::spring::Spring;
use crate::element::with_cell;
use crate::linear::{FIXED, Factor, Matrix, Structure};
use crate::memory::Claim;
use crate::simd::{each, vectorised};
use crate::{Error, Interrupt, State};

/// A solve ends when what is left of its error is this share of the displacements.
const TOLERANCE: f64 = 1e-9;
/// The factor is kept, as a preconditioner, until a modulus has changed by this share.
const MOST_DRIFT: f64 = 0.03;
/// Points of a contact open and close all at once for so many rounds, and then one at a time, which cannot cycle.
const BOLD_ROUNDS: usize = 40;
const MOST_ROUNDS: usize = 300;

/// A problem that is ready to solve. Each solve starts from the last.
pub struct Solver {
    body: Arc<Body>,
    freedoms: Freedoms,
    parts: Parts,
    dilatation: Dilatation,
    links: Vec<Link>,
    open_faces: Vec<Face>,
    wedges: Vec<Wedge>,
    structure: Structure,
    factor: Factor,
    factored: Option<Factored>,
    displacement: Vec<f64>,
    interrupt: Interrupt,
    _memory: Claim,
}

/// What the factor was made from.
struct Factored {
    points: Vec<Points>,
    stiffnesses: Vec<f64>,
    closed: Vec<bool>,
    /// The share of an error that round-off leaves after one solve; 1 until that has been seen.
    contraction: f64,
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

impl Solver {
    /// Checks the mesh, and orders the unknowns.
    pub fn new(problem: Problem, interrupt: Interrupt) -> Result<Self, Error> {
        let mesh = &*problem.mesh;
        let lacks_material =
            mesh.elements.iter().any(|element| element.region as usize >= problem.materials.len());
        if lacks_material || problem.solids().next().is_none() {
            return Err(Error::Incomplete);
        }
        // Two unknowns at each node make a factor four times as large.
        let memory = Claim::for_solve(3 * mesh.nodes.len(), false)?;
        for (_, element, _) in problem.solids() {
            if !with_cell!(problem, element, |cell| cell.is_valid(problem.symmetry)) {
                return Err(Error::BadElement { position: mesh.nodes[element.nodes()[0] as usize] });
            }
        }
        let body = Arc::new(Body::new(problem));
        let mut freedoms = Freedoms::new(&body);
        let dilatation = Dilatation::new(&body);
        let links = links::all(&body);
        let springs = dilatation.springs.iter().chain(links.iter().map(|link| &link.spring));
        let structure = freedoms.order(&body.problem, springs);
        Ok(Self {
            parts: Parts::new(&body, &freedoms),
            open_faces: recovery::open_faces(&body, &freedoms),
            wedges: corners::wedges(&body, &freedoms),
            displacement: vec![0.0; freedoms.unknowns.len()],
            factor: Factor::default(),
            factored: None,
            _memory: memory,
            body,
            freedoms,
            dilatation,
            links,
            structure,
            interrupt,
        })
    }

    /// What it solves.
    pub fn body(&self) -> &Arc<Body> {
        &self.body
    }

    /// Starts with the contacts open where they are in a solution on another mesh.
    pub fn start_from(&mut self, other: &Solution) {
        let points = other.contact_points();
        self.links.iter_mut().for_each(|link| link.follow(&points));
    }

    /// Solves with a temperature for each node of the thermal mesh.
    pub fn solve(&mut self, temperatures: &[f64], time: f64) -> Result<Solution, Error> {
        let body = self.body.clone();
        let mut points = self.material_points(temperatures, time)?;
        self.dilatation.take_over(&body, &mut points);
        let loads = Loads::new(&body.problem, temperatures, time)?;
        self.freedoms.impose(&body, &mut self.displacement, time)?;
        self.links.iter_mut().try_for_each(|link| link.fit(&body.problem, time))?;
        for round in 0..MOST_ROUNDS {
            if self.interrupt.is_raised() {
                return Err(Error::Interrupted);
            }
            let motions = self.parts.free_motions(self.closed_springs());
            let forces = match self.parts.balanced(&motions, &loads.nodal) {
                Ok(forces) => forces,
                Err(motion) => {
                    self.close_against(&motion, &loads.nodal)?;
                    continue;
                }
            };
            self.equilibrate(&points, &forces, &motions)?;
            if !self.switch_links(round < BOLD_ROUNDS) {
                return self.solution(&points, temperatures, time, &loads, motions.len());
            }
        }
        Err(Error::ContactUnsettled)
    }

    fn material_points(&self, temperatures: &[f64], time: f64) -> Result<Vec<Points>, Error> {
        let problem = &self.body.problem;
        let of_element = |index: usize| {
            let mut points = [Moduli::default(); MAX_POINTS];
            let Some(material) = problem.material(index as u32) else { return Ok(points) };
            let element = &problem.mesh.elements[index];
            let nodes = problem.thermal_mesh.elements[index].nodes();
            with_cell!(problem, element, |cell| {
                let values = cell.rule.shape.interpolate(&each(|i| temperatures[nodes[i] as usize]));
                for (q, value) in values.into_iter().enumerate() {
                    let state = State { position: cell.position(q), time, value };
                    points[q] = material.moduli(element.region, &state, problem.is_plane_stress())?;
                }
            });
            Ok(points)
        };
        // Collecting the results first makes the error that of the first element, at any thread count.
        let all: Vec<_> =
            (0..problem.mesh.elements.len()).into_par_iter().with_min_len(256).map(of_element).collect();
        all.into_iter().collect()
    }

    /// Closes the contacts that loads would drive a free part into.
    fn close_against(&mut self, motion: &Motion, loads: &[f64]) -> Result<(), Error> {
        let mut is_stopped = false;
        for link in self.links.iter_mut().filter(|link| !link.is_closed) {
            link.is_closed = self.parts.closes(&link.spring, motion);
            is_stopped |= link.is_closed;
        }
        if is_stopped {
            return Ok(());
        }
        let (regions, force) = self.parts.moved_by(&self.body, motion, loads);
        Err(Error::Unbalanced { regions, force })
    }

    /// Opens the links that pull and closes those that overlap, and returns whether there were any.
    fn switch_links(&mut self, all_at_once: bool) -> bool {
        let fits = self.links.iter().map(|link| link.spring.rest.abs());
        let size = fits.fold(largest(&self.displacement), f64::max).max(f64::MIN_POSITIVE);
        let wrong = self.links.iter_mut().filter(|link| link.violation(&self.displacement, size) > 1.0);
        let mut has_switched = false;
        for link in wrong.take(if all_at_once { usize::MAX } else { 1 }) {
            link.is_closed = !link.is_closed;
            has_switched = true;
        }
        has_switched
    }

    fn closed_springs(&self) -> impl Iterator<Item = &Spring> {
        self.links.iter().filter(|link| link.is_closed).map(|link| &link.spring)
    }

    fn springs(&self) -> impl Iterator<Item = &Spring> {
        self.dilatation.springs.iter().chain(self.closed_springs())
    }

    /// The forces that are out of balance.
    fn residual(&self, points: &[Points], forces: &[f64]) -> Vec<f64> {
        let problem = &self.body.problem;
        let inner = |(element, points): (&Element, &Points)| {
            vectorised(
                #[inline(always)]
                || {
                    with_cell!(problem, element, |cell| {
                        kernel::forces(
                            problem,
                            &cell,
                            &kernel::stresses(problem, &cell, points, &self.displacement),
                        )
                    })
                },
            )
        };
        let all: Vec<[f64; DOFS]> =
            problem.mesh.elements.par_iter().zip(points).with_min_len(256).map(inner).collect();
        let mut residual = forces.to_vec();
        for (index, element, _) in problem.solids() {
            for (dof, force) in kernel::dofs(problem, element).into_iter().zip(all[index as usize]) {
                if dof != FIXED {
                    residual[dof as usize] -= force;
                }
            }
        }
        self.springs().for_each(|spring| spring.pull(&self.displacement, &mut residual));
        residual
    }

    /// The largest relative change of a modulus since the factor was made; infinite if there is none for these contacts.
    fn drift(&self, points: &[Points]) -> f64 {
        let closed = self.links.iter().map(|link| link.is_closed);
        let Some(factored) = self.factored.as_ref().filter(|own| closed.eq(own.closed.iter().copied()))
        else {
            return f64::INFINITY;
        };
        let of_points =
            points.as_flattened().iter().zip(factored.points.as_flattened()).map(|(now, then)| {
                let of_lame = (now.lame - then.lame).abs() / (then.lame.abs() + then.shear);
                of_lame.max((now.shear / then.shear - 1.0).abs())
            });
        let springs = self.dilatation.springs.iter().zip(&factored.stiffnesses);
        of_points.chain(springs.map(|(now, then)| (now.stiffness / then - 1.0).abs())).fold(0.0, f64::max)
    }

    fn refactor(&mut self, points: &[Points], motions: &[Motion]) -> Result<(), Error> {
        let problem = &self.body.problem;
        let unknown =
            |dof: u32| if dof == FIXED { (FIXED, 0.0) } else { self.freedoms.unknowns[dof as usize] };
        let (solids, unknowns): (Vec<u32>, Vec<[u32; DOFS]>) = problem
            .solids()
            .map(|(index, element, _)| (index, kernel::dofs(problem, element).map(|dof| unknown(dof).0)))
            .unzip();
        let mut matrix = Matrix::sum_of(&self.structure, &unknowns, |solid| {
            let index = solids[solid] as usize;
            let element = &problem.mesh.elements[index];
            let factors = kernel::dofs(problem, element).map(|dof| unknown(dof).1);
            vectorised(
                #[inline(always)]
                || {
                    let mut matrix = with_cell!(problem, element, |cell| kernel::stiffness(
                        problem,
                        &cell,
                        &points[index]
                    ));
                    for (row, factor) in matrix.iter_mut().zip(factors) {
                        *row = each(|column| row[column] * factor * factors[column]);
                    }
                    matrix
                },
            )
        });
        for spring in self.springs().chain(self.parts.pins(motions)) {
            let terms = spring.terms.iter().map(|&(dof, factor)| (unknown(dof).0, unknown(dof).1 * factor));
            matrix.add_product(terms.collect(), spring.stiffness);
        }
        self.factored = None;
        if !self.factor.compute(&self.structure, &matrix) {
            return Err(Error::Singular);
        }
        self.factored = Some(Factored {
            points: points.to_vec(),
            stiffnesses: self.dilatation.springs.iter().map(|spring| spring.stiffness).collect(),
            closed: self.links.iter().map(|link| link.is_closed).collect(),
            contraction: 1.0,
        });
        Ok(())
    }

    /// Corrects the displacement until the forces balance, with the contacts as they are.
    fn equilibrate(&mut self, points: &[Points], forces: &[f64], motions: &[Motion]) -> Result<(), Error> {
        /// A correction that round-off keeps above this share of the displacements is a failure.
        const MOST_NOISE: f64 = 1e-5;
        let mut drift = self.drift(points);
        if drift > MOST_DRIFT {
            self.refactor(points, motions)?;
            drift = 0.0;
        }
        let extent = self.body.problem.extent();
        // Where the supports leave nothing to move, the thermal strain still tells what is small.
        let strains = points.as_flattened().iter().map(|own| own.thermal_strain.abs());
        let least_size =
            (1e-3 * extent * strains.fold(0.0, f64::max)).max(1e-6 * largest(&self.displacement));
        let mut last = f64::INFINITY;
        loop {
            let step = self.correction(&self.residual(points, forces), motions);
            self.displacement.iter_mut().zip(&step).for_each(|(own, step)| *own += step);
            let lengths = step.len() - 1;
            let size = |all: &[f64]| largest(&all[..lengths]).max(extent * all[lengths].abs());
            let (change, whole) = (size(&step), size(&self.displacement).max(least_size));
            let Some(factored) = self.factored.as_mut().filter(|_| change.is_finite()) else {
                return Err(Error::Singular);
            };
            if last.is_finite() && drift == 0.0 {
                factored.contraction = (100.0 * change / last).min(1.0);
            }
            let contraction =
                if last.is_finite() && drift > 0.0 { change / last } else { factored.contraction };
            if change * contraction.max(drift) <= TOLERANCE * whole || change > 0.7 * last {
                self.parts.centre(motions, &mut self.displacement);
                return if change > 0.7 * last && change > MOST_NOISE * whole {
                    Err(Error::Singular)
                } else {
                    Ok(())
                };
            }
            last = change;
        }
    }

    fn correction(&self, residual: &[f64], motions: &[Motion]) -> Vec<f64> {
        let unknowns = &self.freedoms.unknowns;
        let mut reduced = vec![0.0; self.structure.len()];
        for (&(unknown, factor), force) in unknowns.iter().zip(residual).filter(|(own, _)| own.0 != FIXED) {
            reduced[unknown as usize] += factor * force;
        }
        if !reduced.is_empty() {
            self.factor.solve(&self.structure, &mut reduced);
        }
        let of_dof =
            |&(unknown, factor): &(u32, f64)| reduced.get(unknown as usize).map_or(0.0, |own| factor * own);
        let mut step: Vec<f64> = unknowns.iter().map(of_dof).collect();
        self.parts.centre(motions, &mut step);
        step
    }

    fn solution(
        &self,
        points: &[Points],
        temperatures: &[f64],
        time: f64,
        loads: &Loads,
        free_motions: usize,
    ) -> Result<Solution, Error> {
        let Self { body, dilatation, displacement, .. } = self;
        let problem = &body.problem;
        let closures = links::closures(&self.links, displacement);
        let recovery = Recovery {
            body,
            points,
            dilatation,
            displacement,
            temperatures,
            time,
            loads,
            closures: &closures,
        };
        let (stresses, integrals) = recovery.stresses(&self.open_faces)?;
        let is_supported = self.freedoms.holds.values().flatten().any(|hold| hold.condition.is_some());
        let reactions = match is_supported {
            true => self.freedoms.reactions(&self.residual(points, &loads.nodal)),
            false => Vec::new(),
        };
        let of_links =
            self.links.iter().filter(|link| link.is_closed && link.may_open()).map(|link| {
                (link.condition, link.normal.map(|part| -part * link.spring.tension(displacement)))
            });
        let mut forces = loads.totals.clone();
        for (condition, force) in reactions.iter().map(|own| (own.0, own.2)).chain(of_links) {
            forces[condition] = each(|axis| forces[condition][axis] + force[axis]);
        }
        let mut displacements = vec![[f64::NAN; 2]; body.mesh.nodes.len()];
        for (index, element, _) in problem.solids() {
            for (&own, &node) in body.mesh.elements[index as usize].nodes().iter().zip(element.nodes()) {
                displacements[own as usize] = each(|axis| displacement[dof(node, axis) as usize]);
            }
        }
        let strain = largest(displacement) / problem.extent();
        let scales = Scales::new(body, points, &stresses, strain, |node| self.parts.volume_at(node));
        let singular =
            self.wedges.iter().filter_map(|wedge| wedge.singularity(body, &closures, temperatures));
        let singularities: Vec<_> = singular.collect();
        let mut solution = Solution {
            body: body.clone(),
            temperatures: body.thermal_nodes.iter().map(|&node| temperatures[node as usize]).collect(),
            out_of_plane_strain: displacement[problem.strain_dof() as usize],
            singularities: Vec::new(),
            time,
            displacements,
            stresses,
            forces,
            reactions,
            free_motions,
            scales,
            closures,
            integrals,
        };
        solution.singularities = singularities.into_iter().filter(|own| solution.excites(own)).collect();
        Ok(solution)
    }
}
