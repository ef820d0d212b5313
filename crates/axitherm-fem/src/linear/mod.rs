//! Sparse symmetric positive definite systems.
//!
//! A multifrontal Cholesky factorisation on a geometric nested dissection, with faer's dense kernels.
//! faer's own sparse factorisation is not used because this one factors and solves the two halves of
//! every cut side by side, and needs no elimination tree.

mod cholesky;
mod dissection;
mod pattern;

pub(crate) use cholesky::{Factor, dot};
use dissection::Front;
pub(crate) use pattern::{Cliques, Matrix};

/// Marks a node that is no unknown.
pub(crate) const FIXED: u32 = u32::MAX;

/// Everything about a system that does not depend on its numbers.
pub(crate) struct Structure {
    /// The place in the elimination order of each unknown of the cliques.
    pub(crate) order: Vec<u32>,
    column_starts: Vec<u32>,
    rows: Vec<u32>,
    root: Front,
}

impl Structure {
    pub(crate) fn new(count: usize, cliques: &Cliques) -> Self {
        let (order, mut root) = dissection::dissect(count, cliques);
        let (column_starts, rows) = pattern::lower_triangle(&order, cliques);
        root.connect(&column_starts, &rows);
        Self { order, column_starts, rows, root }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }
}

#[cfg(test)]
mod tests {
    use faer::linalg::solvers::Solve;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 48,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// Grids with holes and stray long links, against a dense solve.
        #[test]
        fn solves_as_a_dense_factorisation_does(
            width in 1u32..24,
            height in 1u32..24,
            kept in prop::collection::vec(0.0..1.0f64, 576),
            strays in prop::collection::vec((0u32..625, 0u32..625), 0..6),
        ) {
            let count = ((width + 1) * (height + 1)) as usize;
            let mut cliques = Cliques::default();
            let mut members = Vec::new();
            for (i, j) in (0..width).flat_map(|i| (0..height).map(move |j| (i, j))) {
                let corner = j * (width + 1) + i;
                if kept[(j * width + i) as usize] > 0.2 {
                    members.push((vec![corner, corner + 1, corner + width + 1, corner + width + 2], [i, j]));
                }
            }
            members.extend(strays.iter().map(|&(a, b)| (vec![a % count as u32, b % count as u32], [a % 24, b % 24])));
            members.extend((0..count as u32).map(|u| (vec![u], [u % (width + 1), u / (width + 1)])));
            for (unknowns, place) in &members {
                cliques.push(unknowns.iter().copied(), place.map(f64::from));
            }
            let structure = Structure::new(count, &cliques);
            let (mut sparse, mut dense) = (Matrix::zero(&structure), faer::Mat::<f64>::zeros(count, count));
            for (index, (unknowns, _)) in members.iter().enumerate() {
                let unknowns: Vec<u32> = unknowns.iter().map(|&u| structure.order[u as usize]).collect();
                let local = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 3.1 + kept[index % 576] } else { -1.0 }));
                sparse.add(&unknowns, &local);
                for (i, &row) in unknowns.iter().enumerate() {
                    for (j, &column) in unknowns.iter().enumerate() {
                        dense[(row as usize, column as usize)] += local[i][j];
                    }
                }
            }
            let mut x: Vec<f64> = (0..count).map(|i| (i as f64).sin()).collect();
            let expected = dense.llt(faer::Side::Lower).unwrap().solve(faer::ColRef::from_slice(&x));
            let mut factor = Factor::default();
            prop_assert!(factor.compute(&structure, &sparse));
            factor.solve(&structure, &mut x);
            prop_assert!(x.iter().zip(expected.iter()).all(|(a, b)| (a - b).abs() < 1e-11));
        }
    }
}
