//! What the supports leave free to move.

use std::collections::BTreeMap;

use axitherm_mesh::Point;

use super::body::Body;
use super::normals;
use super::problem::{Action, Problem, dof};
use super::spring::Spring;
use crate::element::line::{cross, dot};
use crate::error::Range;
use crate::linear::{Cliques, FIXED, Structure};
use crate::simd::each;
use crate::{Coefficient, Error, State, Subject};

/// Two holds on a node act along one line if the sine of their angle is below this.
const PARALLEL: f64 = 1e-6;

/// A given displacement of a node along a direction.
pub(super) struct Hold {
    pub(super) direction: Point,
    value: Coefficient,
    /// None on the axis, which nothing can leave.
    pub(super) condition: Option<usize>,
}

pub(super) struct Freedoms {
    pub(super) holds: BTreeMap<u32, Vec<Hold>>,
    /// Each degree of freedom is its given part, plus this unknown times this factor.
    pub(super) unknowns: Vec<(u32, f64)>,
    /// The unknowns of a node are a group, and so is the strain out of the plane. These are the first unknown of
    /// each, and then the count of all.
    group_starts: Vec<u32>,
}

/// The first hold that is across the first of all.
fn crosswise(holds: &[Hold]) -> Option<usize> {
    holds.iter().position(|hold| cross(holds[0].direction, hold.direction).abs() > PARALLEL)
}

impl Freedoms {
    pub(super) fn new(body: &Body) -> Self {
        let problem = &body.problem;
        let mut is_used = vec![false; problem.mesh.nodes.len()];
        problem.solids().flat_map(|solid| solid.1.nodes()).for_each(|&node| is_used[node as usize] = true);
        let mut holds = BTreeMap::<u32, Vec<Hold>>::new();
        let mut hold = |node: u32, direction: Point, value: Coefficient, condition: Option<usize>| {
            if is_used[node as usize] {
                holds.entry(node).or_default().push(Hold { direction, value, condition });
            }
        };
        for (node, _) in (0..).zip(&body.is_on_axis).filter(|(_, is_on_axis)| **is_on_axis) {
            hold(node, [1.0, 0.0], 0.0.into(), None);
        }
        for (index, condition) in problem.conditions.iter().enumerate() {
            if let Action::Support { nodes, displacement } = &condition.action {
                for (direction, value) in [[1.0, 0.0], [0.0, 1.0]].into_iter().zip(displacement) {
                    let Some(value) = value else { continue };
                    nodes.iter().for_each(|&node| hold(node, direction, value.clone(), Some(index)));
                }
            }
            if let Action::NodeSupports(supports) = &condition.action {
                for &(node, direction, value) in supports {
                    hold(node, direction, value.into(), Some(index));
                }
            }
            if let Action::Slide(faces) = &condition.action {
                for own in normals::at_nodes(problem, faces) {
                    hold(own.node, own.normal, 0.0.into(), Some(index));
                }
            }
        }
        let mut unknowns = vec![(FIXED, 0.0); problem.strain_dof() as usize + 1];
        let mut group_starts = vec![0];
        let mut new_group = |size: u32| {
            let first = group_starts[group_starts.len() - 1];
            group_starts.push(first + size);
            first
        };
        for node in (0..is_used.len() as u32).filter(|&node| is_used[node as usize]) {
            let free = match holds.get(&node) {
                None => {
                    let first = new_group(2);
                    [(first, 1.0), (first + 1, 1.0)]
                }
                Some(holds) if crosswise(holds).is_some() => continue,
                Some(holds) => {
                    let [r, z] = holds[0].direction;
                    let unknown = new_group(1);
                    [-z, r].map(|factor| (if factor == 0.0 { FIXED } else { unknown }, factor))
                }
            };
            unknowns[dof(node, 0) as usize..][..2].copy_from_slice(&free);
        }
        if problem.is_generalised() {
            unknowns[problem.strain_dof() as usize] = (new_group(1), 1.0);
        }
        Self { holds, unknowns, group_starts }
    }

    /// Finds the structure of the matrix of the elements and these springs, and numbers the unknowns in its order.
    pub(super) fn order<'a>(
        &mut self,
        problem: &Problem,
        springs: impl Iterator<Item = &'a Spring>,
    ) -> Structure {
        let sizes = (0..).zip(self.group_starts.array_windows());
        let groups: Vec<u32> =
            sizes.flat_map(|(group, &[start, end])| (start..end).map(move |_| group)).collect();
        let group = |dof: u32| groups.get(self.unknowns.get(dof as usize)?.0 as usize).copied();
        let mut cliques = Cliques::default();
        for (_, element, _) in problem.solids() {
            let corners = element.corners().iter().map(|&node| problem.mesh.nodes[node as usize]);
            let centre: Point =
                each(|axis| corners.clone().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64);
            let of_nodes =
                element.nodes().iter().filter_map(|&node| group(dof(node, 0)).or(group(dof(node, 1))));
            cliques.push(of_nodes.chain(group(problem.strain_dof())), centre);
        }
        for spring in springs {
            cliques.push(spring.terms.iter().filter_map(|term| group(term.0)), spring.position);
        }
        let structure = Structure::of_groups(&self.group_starts, &cliques);
        for (unknown, _) in self.unknowns.iter_mut().filter(|own| own.0 != FIXED) {
            *unknown = structure.order[*unknown as usize];
        }
        structure
    }

    /// Gives the held nodes their displacements, and refuses supports that contradict each other.
    pub(super) fn impose(&self, body: &Body, displacement: &mut [f64], time: f64) -> Result<(), Error> {
        let round_off = 1e-13 * body.problem.extent();
        for (&node, holds) in &self.holds {
            let position = body.problem.mesh.nodes[node as usize];
            let state = State { position, time, value: f64::NAN };
            let value = |hold: &Hold| {
                let who = Subject::Condition(hold.condition.unwrap_or_default());
                Range::Finite.check(who, "displacement", hold.value.at(&state), &state)
            };
            let values = holds.iter().map(value).collect::<Result<Vec<f64>, _>>()?;
            let own = &mut displacement[dof(node, 0) as usize..][..2];
            let first = holds[0].direction;
            let across = [-first[1], first[0]];
            let sideways = match crosswise(holds) {
                Some(other) => {
                    let direction = holds[other].direction;
                    (values[other] - values[0] * dot(first, direction)) / dot(across, direction)
                }
                None => dot(across, [own[0], own[1]]),
            };
            let moved = [0, 1].map(|axis| values[0] * first[axis] + sideways * across[axis]);
            own.copy_from_slice(&moved);
            let allowed = round_off + 10.0 * PARALLEL * moved[0].hypot(moved[1]);
            let is_missed =
                |(hold, value): &(&Hold, f64)| (dot(hold.direction, moved) - value).abs() > allowed;
            if let Some((missed, _)) = holds.iter().zip(values).find(is_missed) {
                let is_along = |hold: &&Hold| cross(hold.direction, missed.direction).abs() <= PARALLEL;
                let other = holds.iter().find(is_along).filter(|other| !std::ptr::eq(*other, missed));
                return Err(Error::ConflictingSupports {
                    condition: missed.condition.unwrap_or_default(),
                    other: other.unwrap_or(&holds[0]).condition,
                    position,
                });
            }
        }
        Ok(())
    }

    /// The force of each support on each of its nodes, from the forces that are out of balance there.
    pub(super) fn reactions(&self, residual: &[f64]) -> Vec<(usize, u32, Point)> {
        let mut reactions = Vec::new();
        for (&node, holds) in &self.holds {
            let force = [0, 1].map(|axis| -residual[dof(node, axis) as usize]);
            let first = holds[0].direction;
            let shares = match crosswise(holds) {
                Some(other) => {
                    let second = holds[other].direction;
                    let sine = cross(first, second);
                    vec![(0, cross(force, second) / sine), (other, cross(first, force) / sine)]
                }
                None => vec![(0, dot(first, force))],
            };
            for (hold, size) in shares {
                let Hold { direction, condition, .. } = holds[hold];
                reactions
                    .extend(condition.map(|condition| (condition, node, direction.map(|part| size * part))));
            }
        }
        reactions
    }
}
