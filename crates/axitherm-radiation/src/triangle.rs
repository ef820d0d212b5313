//! Dense triangular storage, and the few products that are taken with it.

use rayon::prelude::*;

/// From this order on, a product is shared among threads.
const PARALLEL_FROM: usize = 1500;
/// The parts of a shared product. It is fixed, so that the sums do not depend on the thread count.
const PARTS: usize = 16;
/// Rows that are read side by side, to share the loads and stores of the vectors.
const BLOCK: usize = 4;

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

    /// Rows `first..first + BLOCK`, from the first column after that block.
    fn tails(&self, first: usize) -> [&[f64]; BLOCK] {
        std::array::from_fn(|k| &self.row(first + k)[BLOCK - k..])
    }

    /// The symmetric matrix times `x`.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        let part = |rows: std::ops::Range<usize>| {
            let mut y = vec![0.0; self.order];
            for first in rows.step_by(BLOCK) {
                let end = self.order.min(first + BLOCK);
                for (i, y) in (first..).zip(&mut y[first..end]) {
                    *y += (first..end).map(|j| self.get(i, j) * x[j]).sum::<f64>();
                }
                if end < self.order {
                    let scales = std::array::from_fn(|k| x[first + k]);
                    let sums = sweep::<true, true>(self.tails(first), &x[end..], scales, &mut y[end..]);
                    y[first..end].iter_mut().zip(sums).for_each(|(y, sum)| *y += sum);
                }
            }
            y
        };
        if self.order < PARALLEL_FROM {
            return part(0..self.order);
        }
        let bound = |k: usize| {
            let row = self.order as f64 * (1.0 - (1.0 - k as f64 / PARTS as f64).sqrt());
            (row as usize).next_multiple_of(BLOCK).min(self.order)
        };
        let parts: Vec<_> = (0..PARTS).into_par_iter().map(|k| part(bound(k)..bound(k + 1))).collect();
        (0..self.order).map(|i| parts.iter().map(|y| y[i]).sum()).collect()
    }

    /// Solves `UᵀU x = b` in place, where this is `U`.
    pub fn solve(&self, x: &mut [f64]) {
        let blocks = (0..self.order).step_by(BLOCK).map(|first| (first, self.order.min(first + BLOCK)));
        for (first, end) in blocks.clone() {
            for i in first..end {
                x[i] = (x[i] - (first..i).map(|j| self.get(j, i) * x[j]).sum::<f64>()) / self.get(i, i);
            }
            if end < self.order {
                let scales = std::array::from_fn(|k| -x[first + k]);
                sweep::<false, true>(self.tails(first), &[], scales, &mut x[end..]);
            }
        }
        for (first, end) in blocks.rev() {
            let mut sums = [0.0; BLOCK];
            if end < self.order {
                sums = sweep::<true, false>(self.tails(first), &x[end..], sums, &mut []);
            }
            for i in (first..end).rev() {
                let known = sums[i - first] + (i + 1..end).map(|j| self.get(i, j) * x[j]).sum::<f64>();
                x[i] = (x[i] - known) / self.get(i, i);
            }
        }
    }
}

pub(crate) fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// One pass over a block of rows. `DOT` returns their products with `x`; `ADD` adds them, scaled, to `y`.
#[inline(never)]
fn sweep<const DOT: bool, const ADD: bool>(
    rows: [&[f64]; BLOCK],
    x: &[f64],
    scales: [f64; BLOCK],
    y: &mut [f64],
) -> [f64; BLOCK] {
    let length = rows[0].len();
    let pairs = length / 2;
    let [a, b, c, d] = rows.map(|row| row.as_chunks::<2>().0);
    let (a, b, c, d) = (&a[..pairs], &b[..pairs], &c[..pairs], &d[..pairs]);
    let x_pairs = &x.as_chunks::<2>().0[..if DOT { pairs } else { 0 }];
    let y_pairs = &mut y.as_chunks_mut::<2>().0[..if ADD { pairs } else { 0 }];
    // Even and odd columns are summed apart, which lets the compiler use vector instructions.
    let mut sums = [[0.0; 2]; BLOCK];
    for j in 0..pairs {
        let entries = [a[j], b[j], c[j], d[j]];
        for lane in 0..2 {
            if DOT {
                for k in 0..BLOCK {
                    sums[k][lane] += entries[k][lane] * x_pairs[j][lane];
                }
            }
            if ADD {
                let term = |k: usize| scales[k] * entries[k][lane];
                y_pairs[j][lane] += (term(0) + term(1)) + (term(2) + term(3));
            }
        }
    }
    for j in 2 * pairs..length {
        for k in 0..BLOCK {
            if DOT {
                sums[k][0] += rows[k][j] * x[j];
            }
            if ADD {
                y[j] += scales[k] * rows[k][j];
            }
        }
    }
    sums.map(|[even, odd]| even + odd)
}
