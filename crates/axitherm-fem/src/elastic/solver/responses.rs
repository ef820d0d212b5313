//! How the pressures on contacts answer to small changes.

use axitherm_mesh::Face;
use rayon::prelude::*;

use super::super::kernel::{self, Points};
use super::super::links::Link;
use super::Solver;
use crate::Error;
use crate::element::with_cell;
use crate::linear::FIXED;
use crate::simd::each;

impl Solver {
    /// With the contacts closed at some points, each of which is a face and a place on it: the pressure at each of them
    /// for a unit shim at each, and for each of as many rises of the temperatures. Both are lists of columns. A point
    /// that cannot open has no answer, and gives none.
    pub(crate) fn responses(
        &mut self,
        (temperatures, time): (&[f64], f64),
        places: &[(Face, usize)],
        rise: &(dyn Fn(usize) -> Vec<f64> + Sync),
    ) -> Result<[Vec<Vec<f64>>; 2], Error> {
        let chosen: Vec<Option<usize>> = places
            .iter()
            .map(|&(face, place)| self.links.iter().position(|link| link.is_at(face, place)))
            .collect();
        let were_closed: Vec<bool> = self.links.iter().map(|link| link.is_closed).collect();
        chosen.iter().flatten().for_each(|&link| self.links[link].is_closed = true);
        let mut points = self.material_points(temperatures, time)?;
        let mut per_kelvin =
            self.material_points(&Vec::from_iter(temperatures.iter().map(|own| own + 1.0)), time)?;
        for (warmer, own) in per_kelvin.as_flattened_mut().iter_mut().zip(points.as_flattened()) {
            warmer.thermal_strain -= own.thermal_strain;
        }
        self.dilatation.take_over(&self.body, &mut points);
        let motions = self.parts.free_motions(self.closed_springs());
        if self.drift(&points) > super::MOST_DRIFT {
            self.refactor(&points, &motions)?;
        }
        let pressures = |forces: &[f64], shimmed: Option<usize>| {
            let displacement = self.correction(forces, &motions);
            let pressure = |&link: &usize| {
                let Link { spring, area, .. } = &self.links[link];
                let shim = if shimmed == Some(link) { 1.0 } else { 0.0 };
                Some(spring.stiffness * (shim - spring.combination(&displacement)) / (*area)?)
            };
            chosen.iter().map(|link| link.as_ref().and_then(pressure).unwrap_or(0.0)).collect::<Vec<f64>>()
        };
        let of_shim = |&link: &Option<usize>| {
            let mut forces = vec![0.0; self.displacement.len()];
            for spring in link.iter().map(|&link| &self.links[link].spring) {
                spring
                    .terms
                    .iter()
                    .for_each(|&(dof, factor)| forces[dof as usize] += spring.stiffness * factor);
            }
            pressures(&forces, link)
        };
        let of_rise = |column: usize| pressures(&self.expansion_forces(&per_kelvin, &rise(column)), None);
        let columns = [
            chosen.par_iter().map(of_shim).collect(),
            (0..places.len()).into_par_iter().map(of_rise).collect(),
        ];
        self.links.iter_mut().zip(were_closed).for_each(|(link, was)| link.is_closed = was);
        Ok(columns)
    }

    /// The nodal forces of a rise of temperature, given the thermal strain for each kelvin.
    fn expansion_forces(&self, per_kelvin: &[Points], rise: &[f64]) -> Vec<f64> {
        let problem = &self.body.problem;
        let has_third = if problem.is_plane_stress() { 0.0 } else { 1.0 };
        let mut forces = vec![0.0; self.displacement.len()];
        for (index, element, _) in problem.solids() {
            let nodes = problem.thermal_mesh.elements[index as usize].nodes();
            let own = with_cell!(problem, element, |cell| {
                let rises = cell.rule.shape.interpolate(&each(|i| rise[nodes[i] as usize]));
                let stress = each(|q| {
                    let moduli = per_kelvin[index as usize][q];
                    ((2.0 + has_third) * moduli.lame + 2.0 * moduli.shear) * moduli.thermal_strain * rises[q]
                });
                kernel::forces(
                    problem,
                    &cell,
                    &[stress, stress, stress.map(|own| has_third * own), stress.map(|_| 0.0)],
                )
            });
            for (dof, force) in
                kernel::dofs(problem, element).into_iter().zip(own).filter(|own| own.0 != FIXED)
            {
                forces[dof as usize] += force;
            }
        }
        forces
    }
}
