//! GMRES without restarts, for the steps of Newton's method.

use crate::linear::{dot, subtract};

/// The residual's fall that is enough for one Newton step.
const REDUCTION: f64 = 1e-5;
/// The basis stops at this many vectors, or at about a gigabyte.
const MOST_VECTORS: usize = 300;
const MOST_NUMBERS: usize = 1 << 27;

/// Solves `apply(x) = rhs` as well as the basis allows; gives up if `apply` does.
pub(super) fn solve(mut apply: impl FnMut(&[f64]) -> Option<Vec<f64>>, rhs: &[f64]) -> Option<Vec<f64>> {
    let length = dot(rhs, rhs).sqrt();
    let mut basis = vec![rhs.iter().map(|entry| entry / length).collect::<Vec<f64>>()];
    // The Hessenberg matrix is turned triangular column by column, and the target turned with it.
    let (mut columns, mut rotations, mut target) =
        (Vec::<Vec<f64>>::new(), Vec::<[f64; 2]>::new(), vec![length]);
    for k in 0..MOST_VECTORS.min(MOST_NUMBERS / rhs.len().max(1)) {
        let mut next = apply(&basis[k])?;
        let mut column: Vec<f64> = Vec::with_capacity(k + 1);
        for vector in &basis {
            column.push(dot(vector, &next));
            subtract(&mut next, column[column.len() - 1], vector);
        }
        for (i, [cos, sin]) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let rest = dot(&next, &next).sqrt();
        let diagonal = column[k].hypot(rest);
        if !diagonal.is_normal() {
            break;
        }
        let [cos, sin] = [column[k] / diagonal, rest / diagonal];
        column[k] = diagonal;
        target.push(-sin * target[k]);
        target[k] *= cos;
        rotations.push([cos, sin]);
        columns.push(column);
        if target[k + 1].abs() <= REDUCTION * length {
            break;
        }
        basis.push(next.iter().map(|entry| entry / rest).collect());
    }
    let mut x = vec![0.0; rhs.len()];
    for (k, column) in columns.iter().enumerate().rev() {
        let weight = target[k] / column[k];
        subtract(&mut target[..k], weight, column);
        subtract(&mut x, -weight, &basis[k]);
    }
    (!columns.is_empty()).then_some(x)
}
