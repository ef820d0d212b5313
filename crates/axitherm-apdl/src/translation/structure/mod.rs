//! Linear stress: the database as an elastic problem, its solve, and its results.

mod facets;
mod joints;
mod loads;
mod materials;
pub(crate) mod results;
mod supports;

use std::collections::HashMap;
use std::sync::Arc;

use axitherm_analysis::Error;
use axitherm_fem::elastic::{self, Condition, Plane};
use axitherm_fem::{Interrupt, Symmetry};
use axitherm_mesh::Mesh;

use super::Translator;
use super::layout::Layout;
use super::load_step::LoadStep;
use super::transfer::MeshLoads;
use crate::database::elements::Family;
use crate::fault::{Res, unsupported};

/// A mechanical problem, with a temperature for each node of its thermal mesh.
pub(super) struct Structure {
    problem: elastic::Problem,
    temperatures: Vec<f64>,
}

/// The same elements with a node for each temperature that they give it, and those temperatures.
fn split_by_temperature(
    mesh: &Arc<Mesh>,
    nodal: &[f64],
    of_elements: &HashMap<u32, Vec<f64>>,
) -> (Arc<Mesh>, Vec<f64>) {
    if of_elements.is_empty() {
        return (mesh.clone(), nodal.into());
    }
    let mut split = Mesh { nodes: Vec::new(), elements: mesh.elements.clone() };
    let mut temperatures = Vec::new();
    let mut copies = HashMap::new();
    for (index, element) in (0..).zip(&mut split.elements) {
        for (place, node) in element.nodes_mut().iter_mut().enumerate() {
            let temperature = of_elements.get(&index).map_or(nodal[*node as usize], |own| own[place]);
            *node = *copies.entry((*node, temperature.to_bits())).or_insert_with(|| {
                split.nodes.push(mesh.nodes[*node as usize]);
                temperatures.push(temperature);
                split.nodes.len() as u32 - 1
            });
        }
    }
    (split.into(), temperatures)
}

impl Translator<'_> {
    fn plane(&self, layout: &Layout) -> Res<Plane> {
        let mut planes = layout.elements.keys().map(|&number| {
            let kind = self.db.type_of(&self.db.elements[number]);
            match (kind.family, kind.options[3]) {
                (Family::Plane13, 2) => Plane::Stress,
                (Family::Plane13, _) | (_, 2) => Plane::Strain,
                _ => Plane::Stress,
            }
        });
        let first = planes.next().unwrap_or(Plane::Stress);
        if layout.symmetry != Symmetry::Axisymmetric && planes.any(|other| other != first) {
            return unsupported("a mixture of plane stress and plane strain");
        }
        Ok(first)
    }

    /// The structure at a time. `field` holds the temperatures of the layout's nodes.
    pub(super) fn structure(
        &self,
        load_step: &LoadStep,
        loads: &MeshLoads,
        field: &[f64],
        time: f64,
    ) -> Res<Structure> {
        let layout = &*load_step.layout;
        if let Some(name) = &self.db.constants.large_displacements {
            return unsupported(format!("in a structure, `{name}`"));
        }
        let of_elements = if layout.has_given_temperatures() {
            self.element_temperatures(layout, time)?
        } else {
            HashMap::new()
        };
        let (thermal_mesh, temperatures) = split_by_temperature(&layout.mesh, field, &of_elements);
        let material =
            |&number: &u32| self.elastic_material(layout, number, load_step.units.offset).map(Some);
        let materials = layout.materials.iter().map(material).collect::<Res<_>>()?;
        let mut conditions: Vec<Condition> = self.supports(layout, loads, time)?;
        conditions.extend(self.nodal_forces(layout, loads, time)?);
        conditions.extend(self.pressures(load_step, loads, time)?);
        conditions.extend(self.inertia(layout, time)?);
        conditions.extend(self.coupled_displacements(layout));
        conditions.extend(self.bonds(layout)?);
        let problem = elastic::Problem {
            mesh: layout.mesh.clone(),
            thermal_mesh,
            symmetry: layout.symmetry,
            plane: self.plane(layout)?,
            materials,
            conditions,
        };
        Ok(Structure { problem, temperatures })
    }

    pub(super) fn solve_structure(
        &self,
        load_step: &LoadStep,
        Structure { problem, temperatures }: Structure,
        time: f64,
        interrupt: Interrupt,
    ) -> Res<elastic::Solution> {
        let solved = elastic::Solver::new(problem.clone(), interrupt)
            .and_then(|mut solver| solver.solve(&temperatures, time));
        let parts = load_step.layout.parts();
        let mut solution =
            solved.map_err(|error| Error::from_elastic(&error, &problem, &parts, &load_step.units))?;
        if load_step.layout.mesh.elements.iter().all(|element| !element.kind.is_quadratic()) {
            self.drop_facet_corners(&load_step.layout, &problem, &mut solution.singularities);
        }
        if solution.free_motions > 0 {
            self.diagnostics.warn(
                "the supports leave the structure free to move, which ANSYS may refuse. Here each free part stays in place on average",
            );
        }
        // One line of a deck may have made many conditions, which are reported as one.
        let mut sums = HashMap::<&str, [f64; 2]>::new();
        for (condition, force) in problem.conditions.iter().zip(&solution.forces) {
            let sum = sums.entry(&condition.name).or_default();
            *sum = [sum[0] + force[0], sum[1] + force[1]];
        }
        solution.forces = problem.conditions.iter().map(|condition| sums[condition.name.as_str()]).collect();
        Ok(solution)
    }
}
