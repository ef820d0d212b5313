//! Checks of a solution's loads that the balance cannot make.

use axitherm_mesh::{Element, Face};

use super::{Field, map};
use crate::element::line::{GAUSS_3, Side};
use crate::element::{shapes, with_cell};
use crate::surface::SurfacePoint;
use crate::{Coefficient, Kind, State};

/// Gauss's rule on each of `parts` equal parts of -1..1.
fn composite(parts: u32) -> impl Iterator<Item = (f64, f64)> + Clone {
    let half = 1.0 / f64::from(parts);
    (0..parts).flat_map(move |part| {
        GAUSS_3.map(|(s, weight)| (half * (f64::from(2 * part + 1) + s) - 1.0, half * weight))
    })
}

impl Field<'_> {
    /// For a source or flux that is a function: by what share its integral changes under finer quadrature.
    /// More than a little means that the mesh does not resolve it.
    pub fn unresolved_share(&self, condition: usize) -> Option<f64> {
        let parts: Vec<[f64; 2]> = match &self.problem.conditions[condition].kind {
            Kind::Source { elements, density: density @ Coefficient::Function(..), .. } => {
                elements.iter().map(|&index| self.in_element(self.element(index), density)).collect()
            }
            Kind::Flux { faces, density: density @ Coefficient::Function(..), .. } => {
                faces.iter().map(|&face| [1, 5].map(|parts| self.over_face(face, density, parts))).collect()
            }
            _ => return None,
        };
        let size: f64 = parts.iter().map(|[used, finer]| used.abs().max(finer.abs())).sum();
        (size > 0.0).then(|| parts.iter().map(|[used, finer]| used - finer).sum::<f64>().abs() / size)
    }

    fn density_at(&self, density: &Coefficient, sample: super::Sample) -> f64 {
        density.at(&State { position: sample.position, time: self.solution.time, value: sample.value })
    }

    fn in_element(&self, element: &Element, density: &Coefficient) -> [f64; 2] {
        let at = |local| self.density_at(density, self.sample(element, local));
        let used = with_cell!(self.problem, element, |cell| {
            cell.rule.points.iter().zip(cell.weight).map(|(&local, weight)| weight * at(local)).sum()
        });
        let square =
            composite(2).flat_map(|(x, across)| composite(2).map(move |(y, along)| ([x, y], across * along)));
        let finer = square.map(|([x, y], weight)| {
            // A triangle is a square with one side collapsed.
            let (local, weight) = match element.kind.corner_count() {
                3 => ([0.25 * (1.0 + x) * (1.0 - y), 0.5 * (1.0 + y)], weight * (1.0 - y) / 8.0),
                _ => ([x, y], weight),
            };
            let (position, [r, z]) = map(self.problem, element, &shapes(element.kind, local));
            weight * (r[0] * z[1] - r[1] * z[0]) * self.problem.symmetry.sweep(position[0]) * at(local)
        });
        [used, finer.sum()]
    }

    fn over_face(&self, face: Face, density: &Coefficient, parts: u32) -> f64 {
        let side = Side::new(&self.problem.mesh, face);
        let term = |(s, weight)| {
            SurfacePoint::new(&side, self.problem.symmetry, s, weight).weight
                * self.density_at(density, self.on_face(face, s))
        };
        composite(parts).map(term).sum()
    }

    /// Whether a film, on its way from the ambient to its hottest point, passes a stretch where it takes
    /// less heat as it gets hotter, as in boiling. A cooler steady state may then exist as well.
    pub fn has_passed_a_crisis(&self, condition: usize) -> bool {
        const SAMPLES: u32 = 2000;
        let Kind::Convection { faces, film, ambient } = &self.problem.conditions[condition].kind else {
            return false;
        };
        let Some(hottest) = film.dependence().value.then(|| self.face_extremes(faces)).flatten() else {
            return false;
        };
        let end =
            State { position: hottest.max.position, time: self.solution.time, value: hottest.max.value };
        let (start, mut most) = (ambient.at(&end), 0.0f64);
        (1..=SAMPLES).any(|sample| {
            let rise = (end.value - start) * f64::from(sample) / f64::from(SAMPLES);
            let taken = film.at(&State { value: start + rise, ..end }) * rise.abs();
            most = most.max(taken);
            taken < 0.99 * most
        })
    }
}
