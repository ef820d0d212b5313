//! The materials' properties, in the form that suits the temperatures which the field can reach.

use super::System;
use crate::capacity::Capacity;
use crate::kirchhoff::Kirchhoff;
use crate::linear::FIXED;
use crate::term::ROOM_TEMPERATURE;
use crate::{Dependence, Error, Problem, Subject};

/// Each list has an entry for each region.
pub(crate) struct Properties {
    pub(crate) capacities: Vec<Capacity>,
    /// Present where the conductivity is steep.
    pub(crate) potentials: Vec<Option<Kirchhoff>>,
    /// The temperature below which each material needs a potential.
    steep_below: Vec<f64>,
    /// By the maximum principle, the true field has not been below this.
    lowest: f64,
}

impl Properties {
    pub(super) fn new(problem: &Problem) -> Self {
        let materials = &problem.materials;
        let capacities: Vec<_> = materials.iter().map(Capacity::new).collect();
        // Beside a steep capacity the matrix is renewed anyway, and the potential makes it exact.
        let steep_below = materials.iter().zip(&capacities).map(|(material, capacity)| {
            let varies = Dependence::of(&material.conductivity).value;
            Kirchhoff::needed_below(material).max(if varies {
                capacity.steep_below
            } else {
                f64::NEG_INFINITY
            })
        });
        let steep_below = steep_below.collect();
        let mut properties =
            Self { capacities, potentials: vec![None; materials.len()], steep_below, lowest: f64::INFINITY };
        properties
            .extend_down_to(problem, if problem.absolute { ROOM_TEMPERATURE } else { f64::NEG_INFINITY });
        properties
    }

    /// Notes that the field may go down to a temperature. Returns whether any property changed its form.
    pub(crate) fn extend_down_to(&mut self, problem: &Problem, lowest: f64) -> bool {
        if lowest >= self.lowest || lowest.is_nan() {
            return false;
        }
        self.lowest = lowest;
        let mut has_changed = false;
        for (region, potential) in self.potentials.iter_mut().enumerate() {
            if potential.is_none() && lowest < self.steep_below[region] {
                *potential = Kirchhoff::new(&problem.materials[region]);
            }
            has_changed |= potential.as_mut().is_some_and(|potential| potential.extend_down_to(lowest));
            has_changed |= self.capacities[region].extend_down_to(lowest);
        }
        has_changed
    }

    /// Turns to the potential if a conductivity has failed where a polynomial undershoots, as a root of a negative
    /// temperature does. Returns whether it did.
    pub(super) fn avoid_undershoot(&mut self, problem: &Problem, error: &Error) -> bool {
        let Error::BadValue { subject: Subject::Material(region), state, .. } = *error else { return false };
        if state.value >= self.lowest || self.potentials[region].is_some() {
            return false;
        }
        self.potentials[region] = Kirchhoff::new(&problem.materials[region]);
        self.potentials[region].as_mut().is_some_and(|potential| potential.extend_down_to(self.lowest))
    }

    pub(crate) fn has_potentials(&self) -> bool {
        self.potentials.iter().any(Option::is_some)
    }

    /// Whether a property is so steep that the matrix of one iteration is no guide to the next.
    pub(crate) fn are_steep(&self, stores_heat: bool) -> bool {
        self.has_potentials()
            || stores_heat && self.capacities.iter().any(|capacity| self.lowest < capacity.steep_below)
    }
}

impl System<'_> {
    /// Extends the properties down to the held values of a field.
    pub(crate) fn note_held(&mut self, field: &[f64]) {
        let held = self.unknowns.held.iter().map(|held| field[held.node as usize]);
        self.properties.extend_down_to(self.problem, held.fold(f64::INFINITY, f64::min));
    }

    /// Shortens the step of each unknown from `x` to `next` as its materials' potentials ask.
    pub(crate) fn limit_to_potentials(&self, x: &[f64], next: &mut [f64]) {
        let proposed = next.to_vec();
        let mut last_region = vec![u32::MAX; x.len()];
        for element in &self.problem.mesh.elements {
            let Some(potential) = &self.properties.potentials[element.region as usize] else { continue };
            let unknowns = element.nodes().iter().map(|&node| self.unknowns.of_node[node as usize]);
            for i in unknowns.filter(|&unknown| unknown != FIXED).map(|unknown| unknown as usize) {
                if std::mem::replace(&mut last_region[i], element.region) != element.region {
                    let limited = potential.limit_step(x[i], proposed[i]);
                    if (limited - x[i]).abs() < (next[i] - x[i]).abs() {
                        next[i] = limited;
                    }
                }
            }
        }
    }
}
