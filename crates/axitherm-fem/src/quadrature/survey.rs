//! Finds the elements or faces on which a shape needs more than the plain rule, and shares the work among them.

use std::cell::Cell;

use rayon::prelude::*;

use super::line::Integrand;
use super::support::{Moments, Support};
use crate::Product;
use crate::space::Iterate;

/// How much to spend on a shape.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The error allowed in one panel, as a share of its element's heat.
    share: f64,
    /// The bounds that may be taken over the whole mesh.
    work: usize,
}

pub(super) const ONCE: Effort = Effort { share: 2e-7, work: 10_000_000 };
pub(super) const AT_EACH_STAGE: Effort = Effort { share: 2e-5, work: 300_000 };
pub(super) const ROUGHLY: Effort = Effort { share: 1e-3, work: 300_000 };
/// The least and the most work for one element.
const WORK: [usize; 2] = [1000, 500_000];
/// An element with less than this share of a load's heat is allowed the error of one that has this share.
const LEAST_SHARE_OF_TOTAL: f64 = 0.01;

/// One shape on all supports.
pub(super) struct Survey {
    /// For each support that the plain rule does not serve.
    pub(super) moments: Vec<Option<Moments>>,
    /// The sum of the sizes of the supports' integrals.
    pub(super) size: f64,
}

impl Effort {
    /// For a support of a load whose heat is known to be at least `size`.
    pub(super) fn integrand<'a>(self, product: &'a Product, field: &Iterate, size: f64) -> Integrand<'a> {
        Integrand {
            product,
            symmetry: field.space.symmetry,
            time: field.time,
            share: self.share,
            floor: LEAST_SHARE_OF_TOTAL * self.share * size,
            work: Cell::new(self.work.clamp(WORK[0], WORK[1])),
        }
    }
}

impl Survey {
    /// With `checks_smooth`, the plain rule must also prove itself where the shape has no feature.
    pub(super) fn new(
        product: &Product,
        supports: &[Support],
        field: &Iterate,
        effort: Effort,
        checks_smooth: bool,
    ) -> Self {
        let values = product.shape.dependence().value.then_some(field.values);
        let glance = |support: &Support| {
            let integrand = effort.integrand(product, field, 0.0);
            (
                support.plain(field, &integrand),
                support.rough_heat(field.space, values, &integrand).iter().sum::<f64>(),
            )
        };
        let (plain, rough): (Vec<f64>, Vec<f64>) = supports.par_iter().with_min_len(256).map(glance).unzip();
        let (mut suspects, smooth): (Vec<_>, Vec<_>) =
            (0..supports.len()).partition(|&index| rough[index] > 0.0);
        let size = smooth.iter().map(|&index| plain[index].abs()).sum();
        let mut survey = Self { moments: supports.iter().map(|_| None).collect(), size };
        let mut work_left = effort.work;
        // The largest features come first, since they tell how little the others matter.
        suspects.sort_by(|&a, &b| rough[b].total_cmp(&rough[a]));
        for (place, &index) in suspects.iter().enumerate() {
            let negligible = effort.integrand(product, field, survey.size).floor;
            if rough[index] <= negligible {
                survey.size += plain[index].abs();
                continue;
            }
            let work = work_left / (suspects.len() - place).min(50);
            let integrand = Effort { work, ..effort }.integrand(product, field, survey.size);
            let allowance = integrand.work.get();
            let moments = supports[index].moments(field, &integrand);
            work_left = work_left.saturating_sub(allowance - integrand.work.get());
            survey.size += moments.load.iter().sum::<f64>().abs();
            survey.moments[index] = Some(moments);
        }
        if checks_smooth {
            let size = survey.size;
            let checked = |&index: &usize| {
                let integrand = effort.integrand(product, field, size);
                let finer = supports[index].four_point(field, &integrand);
                let allowed = effort.share * finer.abs().max(size / supports.len() as f64);
                ((finer - plain[index]).abs() > allowed).then(|| supports[index].moments(field, &integrand))
            };
            let found: Vec<_> = smooth.par_iter().with_min_len(256).map(checked).collect();
            smooth.into_iter().zip(found).for_each(|(index, moments)| survey.moments[index] = moments);
        }
        survey
    }
}
