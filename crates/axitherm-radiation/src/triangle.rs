//! Dense triangular storage, and the few products that are taken with it.

use rayon::prelude::*;

/// From this order on, a product is shared among threads.
const PARALLEL_FROM: usize = 1500;
/// The parts of a shared product. It is fixed, so that the sums do not depend on the thread count.
const PARTS: usize = 16;

/// The upper triangle by rows: of a symmetric matrix, or of a Cholesky factor.
#[derive(Clone, Debug)]
pub(crate) struct Triangle {
    order: usize,
    values: Vec<f64>,
}

impl Triangle {
    pub fn zeros(order: usize) -> Self {
        Self { order, values: vec![0.0; order * (order + 1) / 2] }
    }

    fn start(&self, i: usize) -> usize {
        i * (2 * self.order + 1 - i) / 2
    }

    /// Row `i` from the diagonal on.
    pub fn row(&self, i: usize) -> &[f64] {
        &self.values[self.start(i)..self.start(i + 1)]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        let range = self.start(i)..self.start(i + 1);
        &mut self.values[range]
    }

    pub fn get(&self, i: usize, j: usize) -> f64 {
        self.row(i.min(j))[i.abs_diff(j)]
    }

    /// The symmetric matrix times `x`.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        let part = |rows: std::ops::Range<usize>| {
            let mut y = vec![0.0; self.order];
            for i in rows {
                let row = self.row(i);
                y[i] += row[0] * x[i] + dot_and_add(&row[1..], &x[i + 1..], x[i], &mut y[i + 1..]);
            }
            y
        };
        if self.order < PARALLEL_FROM {
            return part(0..self.order);
        }
        let bound = |k: usize| (self.order as f64 * (1.0 - (1.0 - k as f64 / PARTS as f64).sqrt())) as usize;
        let parts: Vec<_> = (0..PARTS).into_par_iter().map(|k| part(bound(k)..bound(k + 1))).collect();
        (0..self.order).map(|i| parts.iter().map(|y| y[i]).sum()).collect()
    }

    /// Solves `UᵀU x = b` in place, where this is `U`.
    pub fn solve(&self, x: &mut [f64]) {
        for i in 0..self.order {
            let row = self.row(i);
            let pivot = x[i] / row[0];
            x[i] = pivot;
            x[i + 1..].iter_mut().zip(&row[1..]).for_each(|(x, u)| *x -= pivot * u);
        }
        for i in (0..self.order).rev() {
            let row = self.row(i);
            x[i] = (x[i] - inner(&row[1..], &x[i + 1..])) / row[0];
        }
    }
}

/// Independent partial sums, which let the compiler vectorise a dot product.
const LANES: usize = 8;

pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Returns `row · x`, and adds `scale * row` to `y` while the row is in the cache.
fn dot_and_add(row: &[f64], x: &[f64], scale: f64, y: &mut [f64]) -> f64 {
    y.iter_mut().zip(row).for_each(|(y, a)| *y += scale * a);
    inner(row, x)
}
