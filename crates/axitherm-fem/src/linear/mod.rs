//! Sparse systems, most of which are symmetric and positive definite.
//!
//! A multifrontal Cholesky factorisation on a geometric nested dissection, with faer's dense kernels.
//! It factors and solves the two halves of every cut side by side, and needs no elimination tree, which
//! makes it faster than faer's own sparse factorisation. `benches/cholesky.rs` times both. It compiles this
//! module by its path, so nothing here may use more of the crate than `simd`.

mod cholesky;
mod dissection;
#[cfg(test)]
pub(crate) mod grid;
mod inverse;
mod lanes;
mod lu;
mod panel;
mod pattern;
#[cfg(test)]
pub(crate) mod reference;

use std::ops::Range;

pub(crate) use cholesky::Factor;
use dissection::Front;
pub(crate) use inverse::{Inverse, Island};
pub(crate) use lanes::{dot, sums};
pub(crate) use lu::subtract;
pub(crate) use pattern::{Cliques, Entries, Matrix, Slot};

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

    /// The same for groups of unknowns that are coupled alike, such as those of one node, which is far quicker than
    /// for each by itself. The cliques hold groups. Group `g` has the unknowns `starts[g]..starts[g + 1]`.
    pub(crate) fn of_groups(starts: &[u32], cliques: &Cliques) -> Self {
        let groups = Self::new(starts.len() - 1, cliques);
        // The first place of the group at each place.
        let mut firsts = vec![0; starts.len()];
        for (&place, &[start, end]) in groups.order.iter().zip(starts.array_windows()) {
            firsts[place as usize + 1] = end - start;
        }
        (1..firsts.len()).for_each(|place| firsts[place] += firsts[place - 1]);
        let order = groups.order.iter().flat_map(|&place| places_of(place, &firsts)).collect();
        let mut root = groups.root;
        let ((column_starts, rows), ()) = rayon::join(
            || pattern::of_groups(&groups.column_starts, &groups.rows, &firsts),
            || root.expand_groups(&firsts),
        );
        Self { order, column_starts, rows, root }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// The memory of a Cholesky factor.
    pub(crate) fn factor_bytes(&self) -> usize {
        self.root.entries * size_of::<f64>()
    }
}

/// The places of the unknowns of the group at a place, given the first of each group.
fn places_of(group: u32, firsts: &[u32]) -> Range<u32> {
    firsts[group as usize]..firsts[group as usize + 1]
}

#[cfg(test)]
mod tests {
    use faer::linalg::solvers::Solve;
    use proptest::prelude::*;

    use super::grid::Grid;
    use super::reference::Reference;
    use super::*;

    fn solve_on(threads: usize, grid: &Grid) -> Vec<f64> {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let structure = Structure::new(grid.count, &grid.cliques);
            let mut factor = Factor::default();
            assert!(factor.compute(&structure, &grid.matrix(&structure, 0.01)));
            let mut x = grid.load();
            factor.solve(&structure, &mut x);
            x
        })
    }

    /// These are large enough for the halves of a cut to run side by side.
    #[test]
    fn solves_as_faer_does_with_the_same_bits_on_any_number_of_threads() {
        for grid in [Grid::new(60, 60), Grid::new(900, 2), Grid::new(17, 130)] {
            let structure = Structure::new(grid.count, &grid.cliques);
            assert!(structure.root.is_large());
            let mut reference = Reference::new(grid.count, &grid.cliques);
            assert!(reference.compute(&grid.matrix(&structure, 0.01), faer::Par::Seq));
            let mut expected = grid.load();
            reference.solve(&mut expected, faer::Par::Seq);

            let x = solve_on(1, &grid);
            assert!(x.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-11));
            assert!(x == solve_on(2, &grid) && x == solve_on(5, &grid));
        }
    }

    #[test]
    fn groups_summed_in_bands_solve_as_single_unknowns_do() {
        let grid = Grid::new(40, 50);
        // Every third node has one unknown, and the others two.
        let starts: Vec<u32> = (0..=grid.count as u32).map(|node| 2 * node - node / 3).collect();
        let count = starts[grid.count] as usize;
        let mut cliques = Cliques::default();
        for (element, &place) in grid.cliques.places.iter().enumerate() {
            cliques
                .push(grid.cliques.members(element).iter().flat_map(|&node| places_of(node, &starts)), place);
        }
        let local = |element: usize| -> [[f64; 16]; 16] {
            let entry = |i: usize, j: usize| if i == j { 17.0 } else { ((element + i * j) as f64).sin() };
            std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)))
        };
        let unknowns = |structure: &Structure| -> Vec<[u32; 16]> {
            let place = |element: usize, at: usize| {
                cliques.members(element).get(at).map_or(FIXED, |&own| structure.order[own as usize])
            };
            (0..cliques.places.len()).map(|element| std::array::from_fn(|at| place(element, at))).collect()
        };
        let solve = |structure: &Structure, matrix: &Matrix| -> Vec<f64> {
            let mut factor = Factor::default();
            assert!(factor.compute(structure, matrix));
            let mut x = vec![0.0; count];
            (0..count).for_each(|own| x[structure.order[own] as usize] = (own as f64).sin());
            factor.solve(structure, &mut x);
            structure.order.iter().map(|&place| x[place as usize]).collect()
        };
        let single = Structure::new(count, &cliques);
        let mut matrix = Matrix::zero(&single);
        unknowns(&single).iter().enumerate().for_each(|(element, own)| matrix.add(own, &local(element)));
        let expected = solve(&single, &matrix);

        let grouped = Structure::of_groups(&starts, &grid.cliques);
        let [one, five] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&grouped, &Matrix::sum_of(&grouped, &unknowns(&grouped), local)))
        });
        assert!(one.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-13));
        assert!(one == five);
    }

    #[test]
    fn refuses_an_indefinite_matrix_as_faer_does() {
        let grid = Grid::new(30, 30);
        let structure = Structure::new(grid.count, &grid.cliques);
        let matrix = grid.matrix(&structure, -0.01);
        assert!(!Factor::default().compute(&structure, &matrix));
        assert!(!Reference::new(grid.count, &grid.cliques).compute(&matrix, faer::Par::Seq));
    }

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
                let local: [[f64; 4]; 4] = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 3.1 + kept[index % 576] } else { -1.0 }));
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
