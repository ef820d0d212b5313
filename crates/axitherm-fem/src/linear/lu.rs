//! LU factorisation, on the same tree as the Cholesky one, for a matrix that is symmetric only in its pattern.
//!
//! It does not pivot, since such a matrix is near a positive definite one with its columns scaled.

use super::dissection::{Front, both};
use super::{Matrix, Structure};
use crate::simd::vectorised;

/// The factors of one front, and those of its subtree.
pub(super) struct Lu {
    /// The front's own columns: U down to the diagonal, and L below it.
    panel: Vec<f64>,
    /// The rest of the front's own rows of U, by columns.
    beside: Vec<f64>,
    children: Vec<Lu>,
    /// Whether every pivot in the subtree is positive.
    pub(super) is_positive: bool,
}

impl Lu {
    /// Factors a matrix, unless a pivot vanishes.
    pub(super) fn new(structure: &Structure, matrix: &Matrix) -> Option<Self> {
        Some(Self::of_subtree(&structure.root, matrix)?.0)
    }

    /// Overwrites a right-hand side with the solution.
    pub(super) fn solve(&self, structure: &Structure, x: &mut [f64]) {
        self.forward(&structure.root, x);
        self.backward(&structure.root, x);
    }

    /// Factors a subtree, and returns with it what it adds to its boundary.
    fn of_subtree(front: &Front, matrix: &Matrix) -> Option<(Self, Vec<f64>)> {
        let width = front.width();
        let height = front.height();
        let mut block = vec![0.0; height * height];
        for column in 0..width {
            for (row, lower, upper) in matrix.column(front.own + column) {
                let row = front.row_of(row);
                block[row * height + column] = upper;
                block[column * height + row] = lower;
            }
        }
        let mut children = Vec::new();
        if let Some([left, right]) = front.children.as_deref() {
            let halves =
                both(front.is_large(), || Self::of_subtree(left, matrix), || Self::of_subtree(right, matrix));
            for (child, (factors, update)) in [(left, halves.0?), (right, halves.1?)] {
                let rows = &child.in_parent;
                for (&column, values) in rows.iter().zip(update.chunks(rows.len().max(1))) {
                    for (&row, value) in rows.iter().zip(values) {
                        block[column as usize * height + row as usize] += value;
                    }
                }
                children.push(factors);
            }
        }
        let is_positive = eliminate(&mut block, height, width)? && children.iter().all(|lu| lu.is_positive);
        let mut beside = Vec::with_capacity(width * (height - width));
        let mut update = Vec::with_capacity((height - width).pow(2));
        for column in block[width * height..].chunks(height.max(1)) {
            beside.extend_from_slice(&column[..width]);
            update.extend_from_slice(&column[width..]);
        }
        Some((Self { panel: block[..width * height].to_vec(), beside, children, is_positive }, update))
    }

    fn subtrees<'a>(&'a self, front: &'a Front) -> impl Iterator<Item = (&'a Self, &'a Front)> {
        self.children.iter().zip(front.children.iter().flat_map(|pair| pair.iter()))
    }

    fn forward(&self, front: &Front, x: &mut [f64]) {
        self.subtrees(front).for_each(|(factors, child)| factors.forward(child, x));
        let own = &mut x[front.own..front.end];
        let mut work = own.to_vec();
        work.resize(front.height(), 0.0);
        substitute_forward(&self.panel, &mut work);
        own.copy_from_slice(&work[..front.width()]);
        for (&row, value) in front.boundary.iter().zip(&work[front.width()..]) {
            x[row as usize] += value;
        }
    }

    fn backward(&self, front: &Front, x: &mut [f64]) {
        for (&row, column) in front.boundary.iter().zip(self.beside.chunks(front.width().max(1))) {
            let known = x[row as usize];
            subtract(&mut x[front.own..front.end], known, column);
        }
        substitute_backward(&self.panel, front.height(), &mut x[front.own..front.end]);
        self.subtrees(front).for_each(|(factors, child)| factors.backward(child, x));
    }
}

/// Eliminates the first `width` unknowns of a square block that is stored by columns. Returns whether all
/// pivots were positive, or nothing if one vanished.
pub(super) fn eliminate(block: &mut [f64], height: usize, width: usize) -> Option<bool> {
    let mut is_positive = true;
    for j in 0..height {
        let (done, rest) = block.split_at_mut(j * height);
        let column = &mut rest[..height];
        substitute_forward(&done[..j.min(width) * height], column);
        if j < width {
            let pivot = Some(column[j]).filter(|pivot| pivot.is_normal())?;
            is_positive &= pivot > 0.0;
            column[j + 1..].iter_mut().for_each(|entry| *entry /= pivot);
        }
    }
    Some(is_positive)
}

/// Applies the inverse of L, of which `panel` holds the first columns.
pub(super) fn substitute_forward(panel: &[f64], x: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (j, column) in panel.chunks(x.len().max(1)).enumerate() {
                let known = x[j];
                subtract(&mut x[j + 1..], known, &column[j + 1..]);
            }
        },
    );
}

/// Applies the inverse of the U that lies in the top rows of `panel`.
pub(super) fn substitute_backward(panel: &[f64], height: usize, x: &mut [f64]) {
    for j in (0..x.len()).rev() {
        let column = &panel[j * height..];
        let solved = x[j] / column[j];
        x[j] = solved;
        subtract(&mut x[..j], solved, column);
    }
}

#[inline(always)]
pub(crate) fn subtract(target: &mut [f64], factor: f64, vector: &[f64]) {
    target.iter_mut().zip(vector).for_each(|(target, entry)| *target -= factor * entry);
}
