//! Where in a mesh the error of a stress comes from.

use std::array::from_fn;
use std::collections::HashSet;

use axitherm_fem::elastic::{self, Measure, SingularityKind};
use axitherm_fem::{Corner, Field, Material, Problem, Solution, Surplus};
use axitherm_mesh::Face;

use super::indicator::{Indicator, indicators_round, keep_larger};
use super::monitors::Monitor;
use crate::stress::local_errors;
use crate::{Analysis, Locus, Nature, Outcome, Physics, View};

/// For each component of the displacement, the largest weighted surplus of each coarse cell.
#[derive(Default)]
pub(super) struct Displacements([Vec<Surplus>; 2]);

/// One component as a scalar field, whose conductivity is Young's modulus.
fn component(stress: &elastic::Solution, axis: usize) -> (Problem, Solution) {
    let body = &stress.body;
    let mut materials = vec![Material::isotropic("", 0.0); body.problem.materials.len()];
    for (element, index) in body.mesh.elements.iter().zip(0..) {
        materials[element.region as usize].conductivity =
            [0, 1].map(|_| body.problem.nominal_modulus(index).into());
    }
    let mut solution = Solution::default();
    solution.values =
        stress.displacements.iter().map(|own| if own[axis].is_nan() { 0.0 } else { own[axis] }).collect();
    (Problem::potential(body.mesh.clone(), body.problem.symmetry, materials), solution)
}

impl Displacements {
    /// Takes a field on the fine mesh.
    pub(super) fn take(&mut self, view: &View, weight: f64) {
        let Some(stress) = &view.solution.stress else { return };
        for (axis, kept) in self.0.iter_mut().enumerate() {
            let (problem, solution) = component(stress, axis);
            keep_larger(kept, Field::new(&problem, &solution), problem.mesh.elements.len() / 4, weight);
        }
    }

    /// The share of each side of the coarse mesh in the energy of the error.
    pub(super) fn indicators(&self, coarse: &Analysis) -> Vec<Indicator> {
        let Some(stress) = &coarse.stress else { return Vec::new() };
        let worst = &stress.worst;
        let corners = worst.singularities.iter().flat_map(|singularity| {
            let exponent = match singularity.kind {
                SingularityKind::InnerCorner | SingularityKind::ContactEdge | SingularityKind::PointLoad => {
                    0.55
                }
                SingularityKind::BondedEdge | SingularityKind::SupportEdge => 0.75,
                SingularityKind::ShearEdge => 0.95,
            };
            singularity.elements.iter().map(move |&(element, corner)| {
                let node = worst.body.mesh.elements[element as usize].nodes()[corner];
                Corner { node, elements: vec![element], exponent }
            })
        });
        let corners: Vec<Corner> = corners.collect();
        let [radial, axial] = [0, 1].map(|axis| {
            let (problem, solution) = component(worst, axis);
            indicators_round(&corners, &problem, &solution, &self.0[axis])
        });
        let both = |(first, second): (Indicator, Indicator)| Indicator {
            energy: first.energy + second.energy,
            ..if first.energy > second.energy { first } else { second }
        };
        radial.into_iter().zip(axial).map(both).collect()
    }
}

/// How much of the change of a stress from a coarse solve to a fine one comes from afar: that of the mean over its
/// cell. None if the value is no stress at a point, or if the coarse solve has not kept the same moment.
pub(super) fn change_from_afar(monitor: &Monitor, solves: [&Outcome; 2]) -> Option<f64> {
    let (Nature::Mechanical(measure) | Nature::MechanicalPeak(measure)) = monitor.nature else { return None };
    if measure.is_length() || measure.is_of_contact() {
        return None;
    }
    let Locus { element, position, time, .. } = monitor.locus;
    let (element, cell) = (element?, element? / 4);
    let [coarse, fine] =
        solves.map(|outcome| Some(outcome.analysis(Physics::Thermal)?.stress.as_ref()?.at(time)));
    let (coarse, fine) = coarse.zip(fine).filter(|(coarse, fine)| coarse.time == fine.time)?;
    let before = coarse.mean_stress(cell..cell + 1);
    let after = fine.mean_stress(4 * cell..4 * cell + 4);
    let stress = from_fn(|part| fine.at(Measure::Stress(part), element, position));
    let shifted = from_fn(|part| stress[part] + before[part] - after[part]);
    let change = (measure.of([0.0; 2], shifted) - measure.of([0.0; 2], stress)).abs() / monitor.strength;
    change.is_finite().then_some(change)
}

/// How often to halve each side that spoils a value at a point. `allowed` is the error to aim at. With `is_peak`,
/// any place that could take over the peak counts too.
pub(super) fn sides_to_halve(
    fine: &Analysis,
    (measure, is_peak): (Measure, bool),
    locus: &Locus,
    allowed: f64,
) -> Vec<(Face, u8)> {
    let (Some(stress), Some(element)) = (&fine.stress, locus.element) else { return Vec::new() };
    let solution = stress.at(locus.time);
    let allowed = allowed * if measure.is_length() { fine.units.length } else { 1.0 };
    let mesh = &solution.body.mesh;
    let corners =
        |cell: u32| mesh.elements[4 * cell as usize..][..4].iter().flat_map(|quarter| quarter.corners());
    let near: HashSet<u32> = corners(element / 4).copied().collect();
    let singular: HashSet<u32> =
        solution.singularities.iter().flat_map(|own| &own.elements).map(|own| own.0 / 4).collect();
    let peak = solution.at(measure, element, locus.position);
    let region = mesh.elements[element as usize].region;
    let mut sides = Vec::new();
    for cell in
        (0..mesh.elements.len() as u32 / 4).filter(|cell| mesh.elements[4 * *cell as usize].region == region)
    {
        let distance = || {
            corners(cell).map(|&node| (solution.at_node(measure, node) - peak).abs()).fold(f64::MAX, f64::min)
        };
        let is_near = corners(cell).any(|node| near.contains(node));
        let is_rival = || is_peak && distance() < 0.2 * peak.abs() && !singular.contains(&cell);
        if !is_near && !is_rival() {
            continue;
        }
        let errors: Vec<f64> = local_errors(solution, measure, cell).into_iter().map(f64::abs).collect();
        let largest = errors.iter().copied().fold(0.0, f64::max);
        if !is_near && distance() > 3.0 * largest {
            continue;
        }
        for (side, error) in (0..).zip(errors) {
            // The error falls fourfold with each halving.
            let count = (0.5 * (error / allowed).log2()).ceil().clamp(0.0, 2.0) as u8;
            let is_worst_of_own = cell == element / 4 && error > 0.5 * largest && error > 0.1 * allowed;
            sides.push((Face { element: cell, side }, count.max(u8::from(is_worst_of_own))));
        }
    }
    sides
}
