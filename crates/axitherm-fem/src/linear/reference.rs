//! faer's sparse Cholesky on our ordering: the reference of the tests, and the rival in `benches/cholesky.rs`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{
    LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::{Cliques, Matrix, dissection, pattern};

/// The counterpart of a `Structure` and its `Factor`.
pub(crate) struct Reference {
    symbolic: SymbolicCholesky<u32>,
    values: Vec<f64>,
}

fn square<'a>(column_starts: &'a [u32], rows: &'a [u32]) -> SymbolicSparseColMatRef<'a, u32> {
    let count = column_starts.len() - 1;
    SymbolicSparseColMatRef::new_checked(count, count, column_starts, None, rows)
}

impl Reference {
    /// Orders the unknowns as `Structure::new` does, and leaves the rest of the analysis to faer.
    pub(crate) fn new(count: usize, cliques: &Cliques) -> Self {
        let (order, _) = dissection::dissect(count, cliques);
        let (column_starts, rows) = pattern::lower_triangle(&order, cliques);
        let lower = square(&column_starts, &rows);
        // The pattern is already in order, but faer 0.24 panics on a lower triangle with `Identity`.
        let identity: Vec<u32> = (0..count as u32).collect();
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&identity, &identity, count));
        let symbolic = factorize_symbolic_cholesky(lower, Side::Lower, ordering, Default::default());
        Self { symbolic: symbolic.unwrap(), values: Vec::new() }
    }

    /// Factors a matrix, and returns whether it was positive definite.
    pub(crate) fn compute(&mut self, matrix: &Matrix, par: Par) -> bool {
        if self.values.len() != self.symbolic.len_val() {
            self.values = vec![0.0; self.symbolic.len_val()];
        }
        let (column_starts, rows, values) = matrix.view().into_raw_storage();
        let lower = SparseColMatRef::new(square(column_starts, rows), values);
        let mut memory =
            MemBuffer::new(self.symbolic.factorize_numeric_llt_scratch::<f64>(par, Default::default()));
        let stack = MemStack::new(&mut memory);
        let regularisation = Default::default();
        self.symbolic
            .factorize_numeric_llt(
                &mut self.values,
                lower,
                Side::Lower,
                regularisation,
                par,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    /// Overwrites a right-hand side with the solution.
    pub(crate) fn solve(&self, x: &mut [f64], par: Par) {
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, par));
        let count = x.len();
        let column = MatMut::from_column_major_slice_mut(x, count, 1);
        let factor = LltRef::new(&self.symbolic, &self.values);
        factor.solve_in_place_with_conj(Conj::No, column, par, MemStack::new(&mut memory));
    }
}
