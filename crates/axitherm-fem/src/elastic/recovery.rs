//! From displacements to stresses at the nodes.
//!
//! Within a region, each element's stress is fitted by a function that is linear between its corners, and the fits
//! are averaged. The fit drops the ripple that a quadratic temperature leaves against a linear strain. On a surface
//! the traction is known, and with the strains along the surface it gives a far better stress.

use std::collections::HashSet;

use axitherm_mesh::{ElementKind, Face, Point};
use rayon::prelude::*;

use super::body::Body;
use super::dilatation::Dilatation;
use super::freedoms::Freedoms;
use super::kernel::{self, Points};
use super::links::Closures;
use super::loads::Loads;
use super::normals::{self, ALONG};
use super::problem::{Action, dof};
use crate::element::line::{GAUSS_2, Side, dot, norm};
use crate::element::{MAX_NODES, local_nodes, with_cell};
use crate::simd::each;
use crate::surface::interpolate;
use crate::{Error, State};

/// Along r, along z, round the hoop or out of the plane, and the shear between r and z.
pub(super) type Stress = [f64; 4];

/// The integral of the stress over an element.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Integral {
    pub(super) stress: Stress,
    pub(super) volume: f64,
}

/// The stress of one element by itself.
struct Fit {
    at_nodes: [Stress; MAX_NODES],
    /// What it counts for among its neighbours.
    weight: f64,
    integral: Integral,
}

/// The faces on which the traction is known.
pub(super) fn open_faces(body: &Body, freedoms: &Freedoms) -> Vec<Face> {
    let mut forced = HashSet::new();
    for condition in &body.problem.conditions {
        if let Action::NodeForces(forces) = &condition.action {
            forced.extend(forces.iter().map(|force| force.0));
        }
        if let Action::Equations(equations) = &condition.action {
            forced.extend(equations.iter().flatten().map(|term| term.0));
        }
    }
    let is_open = |&face: &Face| {
        let nodes = body.problem.mesh.face_nodes(face);
        let is_held = nodes.iter().all(|node| freedoms.holds.contains_key(&node));
        nodes.middle.is_some() && !is_held && !nodes.iter().any(|node| forced.contains(&node))
    };
    body.surface().filter(is_open).collect()
}

/// A solved state.
pub(super) struct Recovery<'a> {
    pub(super) body: &'a Body,
    pub(super) points: &'a [Points],
    pub(super) dilatation: &'a Dilatation,
    pub(super) displacement: &'a [f64],
    pub(super) temperatures: &'a [f64],
    pub(super) time: f64,
    pub(super) loads: &'a Loads,
    pub(super) closures: &'a Closures,
}

/// The share of a quadrature point in the value of the fit at a local point, for each unit of its weight.
fn influence(kind: ElementKind, [a, b]: Point, [x, y]: Point) -> f64 {
    match kind.corner_count() {
        3 => 24.0 * (a * x + b * y + (1.0 - a - b) * (1.0 - x - y)) - 6.0,
        _ => 0.25 * (1.0 + 3.0 * a * x) * (1.0 + 3.0 * b * y),
    }
}

impl Recovery<'_> {
    /// The stress at each node of the results; not a number in regions that bear none. Also each element's integral.
    pub(super) fn stresses(&self, open_faces: &[Face]) -> Result<(Vec<Stress>, Vec<Integral>), Error> {
        let Body { mesh, problem, is_on_axis, .. } = self.body;
        let tensions: Vec<f64> =
            self.dilatation.springs.iter().map(|spring| spring.tension(self.displacement)).collect();
        let solids: Vec<u32> = problem.solids().map(|solid| solid.0).collect();
        let fits: Vec<_> =
            solids.par_iter().with_min_len(256).map(|&index| self.fit(index, &tensions)).collect();
        let mut inside = Means::new(mesh.nodes.len());
        let mut integrals = vec![Integral::default(); mesh.elements.len()];
        for (&index, fit) in solids.iter().zip(&fits) {
            for (&node, stress) in mesh.elements[index as usize].nodes().iter().zip(&fit.at_nodes) {
                inside.add(node, stress, fit.weight);
            }
            integrals[index as usize] = fit.integral;
        }
        let mut outside = Means::new(mesh.nodes.len());
        for &face in open_faces {
            let side = Side::new(mesh, face);
            for (node, stress) in side.nodes.into_iter().zip(self.on_surface(face)?) {
                outside.add(node, &stress, 1.0 / side.chord());
            }
        }
        let mut stresses: Vec<Stress> = (0..mesh.nodes.len())
            .map(|node| outside.mean(node).or(inside.mean(node)).unwrap_or([f64::NAN; 4]))
            .collect();
        for (index, element, _) in problem.solids() {
            for (&node, &own) in element.nodes().iter().zip(mesh.elements[index as usize].nodes()) {
                if is_on_axis[node as usize] {
                    let [radial, axial, hoop, _] = stresses[own as usize];
                    stresses[own as usize] = [0.5 * (radial + hoop), axial, 0.5 * (radial + hoop), 0.0];
                }
            }
        }
        Ok((stresses, integrals))
    }

    fn fit(&self, index: u32, tensions: &[f64]) -> Fit {
        let problem = &self.body.problem;
        let element = &problem.mesh.elements[index as usize];
        let mut points = self.points[index as usize];
        let mut fitted = [[0.0; 4]; MAX_NODES];
        with_cell!(problem, element, |cell| {
            let volume: f64 = cell.weight.iter().sum();
            if !element.kind.is_quadratic() {
                // The strain of a linear element cannot follow a temperature that varies within it.
                let strains = points.iter().zip(cell.weight).map(|(own, weight)| own.thermal_strain * weight);
                let mean = strains.sum::<f64>() / volume;
                points.iter_mut().for_each(|own| own.thermal_strain = mean);
            }
            let stresses = kernel::stresses(problem, &cell, &points, self.displacement);
            for (stress, &local) in fitted.iter_mut().zip(local_nodes(element.kind)) {
                let pressure = self.dilatation.stress(index, element.kind, local, tensions);
                *stress = [pressure, pressure, pressure, 0.0];
                for (q, (&point, weight)) in cell.rule.points.iter().zip(cell.rule.weight).enumerate() {
                    let share = weight * influence(element.kind, local, point);
                    *stress = each(|part| stress[part] + share * stresses[part][q]);
                }
            }
            let mut integral = Integral { stress: [0.0; 4], volume };
            for (q, (&point, weight)) in cell.rule.points.iter().zip(cell.weight).enumerate() {
                let pressure = self.dilatation.stress(index, element.kind, point, tensions);
                let added = [pressure, pressure, pressure, 0.0];
                integral.stress =
                    each(|part| integral.stress[part] + weight * (stresses[part][q] + added[part]));
            }
            // A smaller element is the more accurate.
            let weight = problem.symmetry.sweep(cell.r.iter().sum()) / cell.r.len() as f64 / volume;
            Fit { at_nodes: fitted, weight, integral }
        })
    }

    /// The stress at the start, the end and the middle of a face.
    fn on_surface(&self, face: Face) -> Result<[Stress; 3], Error> {
        let problem = &self.body.problem;
        let Some(material) = problem.material(face.element) else { return Ok([[f64::NAN; 4]; 3]) };
        let side = Side::new(&problem.mesh, face);
        let thermal_nodes = Side::new(&problem.thermal_mesh, face).nodes;
        let constants = |along: f64| {
            let value = interpolate(&thermal_nodes, &side.shape(along), self.temperatures);
            // Just inside the face, a property that jumps at its end has the face's own value.
            let position = side.position(along * (1.0 - 1e-7));
            material.constants(problem.mesh.face_region(face), &State { position, time: self.time, value })
        };
        let moved = side.nodes.map(|node| [0, 1].map(|axis| self.displacement[dof(node, axis) as usize]));
        let slope = |along: f64| {
            [0, 1].map(|axis| {
                let [start, end, middle] = moved.map(|own| own[axis]);
                0.5 * (end - start) + along * ((start - middle) + (end - middle))
            })
        };
        // The strain along a side is best at its two Gauss points.
        let [first, second] = GAUSS_2.map(|(along, _)| {
            let tangent = side.tangent(along);
            constants(along).map(|[.., thermal]| dot(slope(along), tangent) / dot(tangent, tangent) - thermal)
        });
        let (first, second) = (first?, second?);
        let mut stresses = [[0.0; 4]; 3];
        for (place, normal) in normals::of_side(&side).into_iter().enumerate() {
            let along = ALONG[place];
            let [modulus, ratio, thermal] = constants(along)?;
            let lengthwise = 0.5 * (first + second) + 0.5 * (second - first) * along / GAUSS_2[1].0;
            let tangent = [-normal[1], normal[0]];
            let traction = self.loads.tractions.get(&face).map_or([0.0; 2], |own| own[place]);
            let pressure = self.closures.get(&face).map_or(0.0, |own| own[place].pressure);
            let across = dot(traction, normal) - pressure;
            let shear = dot(traction, tangent);
            let third = if problem.is_planar() {
                self.displacement[problem.strain_dof() as usize] - thermal
            } else if !self.body.is_on_axis[side.nodes[place] as usize] {
                moved[place][0] / side.position(along)[0] - thermal
            } else if normal[0].abs() < 1e-3 * norm(normal) {
                lengthwise
            } else {
                slope(along)[0] / side.tangent(along)[0] - thermal
            };
            let in_plane = |own: f64, other: f64| {
                modulus * (own + ratio * other) / (1.0 - ratio * ratio) + ratio / (1.0 - ratio) * across
            };
            let [lengthwise, third] = match problem.is_plane_stress() {
                true => [modulus * lengthwise + ratio * across, 0.0],
                false => [in_plane(lengthwise, third), in_plane(third, lengthwise)],
            };
            let entry = |i: usize, j: usize| {
                let mixed = normal[i] * tangent[j] + tangent[i] * normal[j];
                across * normal[i] * normal[j] + lengthwise * tangent[i] * tangent[j] + shear * mixed
            };
            stresses[place] = [entry(0, 0), entry(1, 1), third, entry(0, 1)];
        }
        Ok(stresses)
    }
}

/// Weighted sums of the stress at each node.
struct Means(Vec<(Stress, f64)>);

impl Means {
    fn new(count: usize) -> Self {
        Self(vec![([0.0; 4], 0.0); count])
    }

    fn add(&mut self, node: u32, stress: &Stress, weight: f64) {
        let (sum, total) = &mut self.0[node as usize];
        *sum = each(|part| sum[part] + weight * stress[part]);
        *total += weight;
    }

    fn mean(&self, node: usize) -> Option<Stress> {
        let (sum, total) = self.0[node];
        (total > 0.0).then(|| sum.map(|part| part / total))
    }
}
