//! Grey diffuse exchange, with all reflections.
//!
//! With S = (1 - leak) Ai Fij, the irradiation solves `A G = S (E + ρ G) + A a ambient`. In the unknown
//! `√ρ G` the matrix is `A - √ρ S √ρ`, which is symmetric and positive, so conjugate gradients apply.

use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par};
use rayon::prelude::*;

use crate::scene::Error;
use crate::triangle::{Triangle, inner};
use crate::view_factors::ViewFactors;

/// Above this many facets a factorisation costs more than the iterations that it saves.
const FACTOR_UP_TO: usize = 3000;
/// Keeps the preconditioner well conditioned in a closed enclosure of perfect reflectors.
const MOST_REFLECTIVE: f64 = 0.9999;
/// The largest residual, relative to the largest irradiation.
const TOLERANCE: f64 = 1e-14;
const MAX_ITERATIONS: usize = 2000;

/// Solves for the flux that falls on each facet.
#[derive(Clone, Debug)]
pub struct Exchange {
    view_factors: Arc<ViewFactors>,
    leak: f64,
    spaces: Vec<Space>,
}

/// Facets that see no others, such as those between two shields. Solving each apart is far cheaper than all at once.
#[derive(Clone, Debug)]
struct Space {
    /// Their indices in the enclosure.
    facets: Vec<usize>,
    view_factors: Arc<ViewFactors>,
    leak: f64,
    /// The Cholesky factor of the matrix at the reflectivities given to `new`.
    factor: Option<Triangle>,
}

impl Exchange {
    /// Prepares for reflectivities near these. `leak` scales every view factor by `1 - leak`, and sends the
    /// rest to the ambient.
    pub fn new(view_factors: Arc<ViewFactors>, reflectivity: &[f64], leak: f64) -> Result<Self, Error> {
        let n = view_factors.len();
        if reflectivity.len() != n {
            return Err(Error::Length { given: reflectivity.len(), facets: n });
        }
        if let Some(index) = reflectivity.iter().position(|rho| !(-1e-9..=1.0 + 1e-9).contains(rho)) {
            let problem =
                format!("has the emissivity {}, which must be from 0 to 1", 1.0 - reflectivity[index]);
            return Err(Error::Facet { index, problem });
        }
        if !(0.0..=1.0).contains(&leak) {
            return Err(Error::Leak(leak));
        }
        let groups = view_factors.spaces();
        let is_whole = groups.len() == 1;
        let space = |facets: Vec<usize>| {
            let view_factors =
                if is_whole { view_factors.clone() } else { Arc::new(view_factors.among(&facets)) };
            let reflectivity = gather(reflectivity, &facets);
            let factor =
                (facets.len() <= FACTOR_UP_TO).then(|| factorise(&view_factors, &reflectivity, 1.0 - leak));
            Space { facets, view_factors, leak, factor: factor.flatten() }
        };
        let spaces = groups.into_par_iter().map(space).collect();
        Ok(Self { view_factors, leak, spaces })
    }

    /// The view factors in use, without the leak.
    pub fn view_factors(&self) -> &Arc<ViewFactors> {
        &self.view_factors
    }

    /// The share of what leaves facet `i` that reaches the ambient: escape, blocked and leak.
    pub fn to_ambient(&self, i: usize) -> f64 {
        to_ambient(&self.view_factors, self.leak, i)
    }

    /// The net heat that the enclosure loses to the ambient, from what leaves each facet towards it.
    pub fn heat_to_ambient(
        &self,
        emitted: &[f64],
        reflectivity: &[f64],
        irradiation: &[f64],
        ambient: f64,
    ) -> f64 {
        let loss = |i: usize| emitted[i] + reflectivity[i] * irradiation[i] - ambient;
        (0..self.view_factors.len()).map(|i| self.view_factors.area(i) * self.to_ambient(i) * loss(i)).sum()
    }

    /// The mean flux that falls on each facet, given its mean emitted flux εσT⁴, its reflectivity and the
    /// ambient's σT⁴. It is linear in `emitted` and `ambient`, which may have any sign. Input that is not
    /// finite, or has no solution (emission among perfect reflectors with no way out), gives NaN.
    ///
    /// # Panics
    /// If a slice does not have one value for each facet.
    pub fn irradiation(&self, emitted: &[f64], reflectivity: &[f64], ambient: f64) -> Vec<f64> {
        self.irradiation_from(emitted, reflectivity, ambient, &vec![0.0; emitted.len()])
    }

    /// The same as [`Self::irradiation`], starting from an earlier result.
    pub fn irradiation_from(
        &self,
        emitted: &[f64],
        reflectivity: &[f64],
        ambient: f64,
        start: &[f64],
    ) -> Vec<f64> {
        let n = self.view_factors.len();
        assert!([emitted, reflectivity, start].iter().all(|v| v.len() == n), "one value for each facet");
        let solve = |space: &Space| {
            let [emitted, reflectivity, start] =
                [emitted, reflectivity, start].map(|all| gather(all, &space.facets));
            space.irradiation(&emitted, &reflectivity, ambient, &start)
        };
        let solved: Vec<Vec<f64>> = self.spaces.par_iter().map(solve).collect();
        let mut incident = vec![f64::NAN; n];
        if solved.iter().flatten().all(|flux| flux.is_finite()) {
            let facets = self.spaces.iter().flat_map(|space| &space.facets);
            facets.zip(solved.into_iter().flatten()).for_each(|(&facet, flux)| incident[facet] = flux);
        }
        incident
    }
}

impl Space {
    fn irradiation(&self, emitted: &[f64], reflectivity: &[f64], ambient: f64, start: &[f64]) -> Vec<f64> {
        let areas = &self.view_factors.areas;
        let n = areas.len();
        let roots: Vec<f64> = reflectivity.iter().map(|rho| rho.clamp(0.0, 1.0).sqrt()).collect();
        let leaving: Vec<f64> =
            (0..n).map(|i| emitted[i] + reflectivity[i].clamp(0.0, 1.0) * start[i]).collect();
        let mut incident = self.arriving(&leaving);
        incident
            .iter_mut()
            .enumerate()
            .for_each(|(i, g)| *g += to_ambient(&self.view_factors, self.leak, i) * ambient);

        // Scaled to order one, so that squares neither overflow nor vanish.
        let scale = largest(&incident).max(largest(start)).max(f64::MIN_POSITIVE);
        let mut residual: Vec<f64> = (0..n).map(|i| roots[i] * (incident[i] - start[i]) / scale).collect();
        let (mut direction, mut previous) = (vec![0.0; n], 1.0);
        for _ in 0..MAX_ITERATIONS {
            if !residual.iter().all(|r| r.is_finite()) {
                break;
            }
            if largest(&residual) <= TOLERANCE * (largest(&incident) / scale).max(1e-3) {
                return incident;
            }
            let heat: Vec<f64> = residual.iter().zip(areas).map(|(r, area)| r * area).collect();
            let mut guess = if self.factor.is_some() { heat.clone() } else { residual.clone() };
            if let Some(factor) = &self.factor {
                factor.solve(&mut guess);
            }
            let norm = inner(&guess, &heat);
            direction.iter_mut().zip(&guess).for_each(|(d, guess)| *d = guess + norm / previous * *d);
            previous = norm;
            let reflected =
                self.arriving(&direction.iter().zip(&roots).map(|(d, root)| d * root).collect::<Vec<_>>());
            let image = |i: usize| direction[i] - roots[i] * reflected[i];
            let curvature: f64 = (0..n).map(|i| areas[i] * direction[i] * image(i)).sum();
            if curvature <= 1e-14 * (0..n).map(|i| areas[i] * direction[i].powi(2)).sum::<f64>() {
                // Perfect reflectors with no way out: any level of radiation stays, but none may be added.
                if largest(&residual) <= 100.0 * TOLERANCE {
                    return incident;
                }
                break;
            }
            let length = norm / curvature;
            for i in 0..n {
                residual[i] -= length * image(i);
                incident[i] += length * scale * reflected[i];
            }
        }
        vec![f64::NAN; n]
    }

    /// The flux that arrives directly, given the flux that leaves each facet.
    fn arriving(&self, leaving: &[f64]) -> Vec<f64> {
        let mut flux = self.view_factors.shared.times(leaving);
        flux.iter_mut().zip(&self.view_factors.areas).for_each(|(g, area)| *g *= (1.0 - self.leak) / area);
        flux
    }
}

fn to_ambient(view_factors: &ViewFactors, leak: f64, i: usize) -> f64 {
    leak + (1.0 - leak) * (view_factors.escape(i) + view_factors.blocked(i))
}

fn gather(values: &[f64], facets: &[usize]) -> Vec<f64> {
    facets.iter().map(|&facet| values[facet]).collect()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| x.abs().max(most))
}

fn factorise(view_factors: &ViewFactors, reflectivity: &[f64], kept: f64) -> Option<Triangle> {
    let n = view_factors.len();
    let roots: Vec<f64> =
        reflectivity.iter().map(|rho| (kept * rho.clamp(0.0, MOST_REFLECTIVE)).sqrt()).collect();
    let mut matrix = Mat::<f64>::zeros(n, n);
    for j in 0..n {
        let column = &mut matrix.col_as_slice_mut(j)[j..];
        for ((entry, shared), root) in column.iter_mut().zip(view_factors.shared.row(j)).zip(&roots[j..]) {
            *entry = -roots[j] * shared * root;
        }
        column[0] += view_factors.areas[j];
    }
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut scratch);
    cholesky_in_place(matrix.as_mut(), Default::default(), Par::Seq, stack, Default::default()).ok()?;
    let mut factor = Triangle::zeros(n);
    for j in 0..n {
        factor.row_mut(j).copy_from_slice(&matrix.col_as_slice(j)[j..]);
    }
    Some(factor)
}
