//! The integral of tabulated properties over temperature, exact across any peak or jump.

use std::sync::Arc;

use crate::simd::{all, each};
use crate::{Coefficient, State};

/// The product of two tables or constants, ready to integrate.
#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pieces: Arc<Pieces>,
    /// Below this the integrand keeps the value that it has here.
    floor: f64,
}

#[derive(Debug)]
struct Pieces {
    knots: Vec<f64>,
    /// One before each knot, and one after the last.
    pieces: Vec<Piece>,
    /// The integrals between knots, as the leaves of a binary tree of sums. A running total would not do: a fit
    /// may be 10³⁰ outside its range, and the total would keep no digits for the part that matters.
    sums: Vec<f64>,
}

/// The integrand as a quadratic in the rise above `start`.
#[derive(Debug)]
struct Piece {
    start: f64,
    coefficients: [f64; 3],
}

impl Piece {
    #[inline(always)]
    fn between(&self, from: f64, to: f64) -> f64 {
        let [a, b, c] = self.coefficients;
        let [u, v] = [from - self.start, to - self.start];
        (to - from) * (a + 0.5 * b * (u + v) + c * (1.0 / 3.0) * (u * u + u * v + v * v))
    }
}

impl Pieces {
    fn index(&self, value: f64) -> usize {
        self.knots.partition_point(|&knot| knot <= value)
    }

    fn at(&self, value: f64) -> f64 {
        let Piece { start, coefficients: [a, b, c] } = self.pieces[self.index(value)];
        a + (value - start) * (b + (value - start) * c)
    }

    fn upwards(&self, low: f64, high: f64) -> f64 {
        let first = self.index(low);
        if self.knots.get(first).is_none_or(|&end| high <= end) {
            return self.pieces[first].between(low, high);
        }
        let last = self.index(high).max(first + 1);
        let mut sum = self.pieces[first].between(low, self.knots[first])
            + self.pieces[last].between(self.knots[last - 1], high);
        let [mut left, mut right] = [first, last - 1].map(|knot| knot + self.sums.len() / 2);
        while left < right {
            if left % 2 == 1 {
                sum += self.sums[left];
            }
            if right % 2 == 1 {
                sum += self.sums[right - 1];
            }
            left = left.div_ceil(2);
            right /= 2;
        }
        sum
    }
}

impl Integral {
    /// Neither factor may be a function, and one must be a table.
    pub(crate) fn new(factors: [&Coefficient; 2]) -> Self {
        let mut knots: Vec<f64> = Vec::new();
        for factor in factors {
            if let Coefficient::Table(table) = factor {
                knots.extend(table.knots());
            }
        }
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        let at = |value: f64| factors.map(|factor| factor.at(&State { value, ..State::default() }));
        let mut pieces = vec![Piece { start: 0.0, coefficients: [at(f64::MIN).iter().product(), 0.0, 0.0] }];
        for (index, &start) in knots.iter().enumerate() {
            let half = knots.get(index + 1).map_or(1.0, |next| 0.5 * (next - start));
            let [first, middle] = [at(start), at(start + half)];
            let slope = [0, 1].map(|i| (middle[i] - first[i]) / half);
            let linear = first[0] * slope[1] + first[1] * slope[0];
            pieces.push(Piece { start, coefficients: [first[0] * first[1], linear, slope[0] * slope[1]] });
        }
        let count = knots.len().saturating_sub(1);
        let mut sums = vec![0.0; count];
        sums.extend(knots.windows(2).zip(&pieces[1..]).map(|(ends, piece)| piece.between(ends[0], ends[1])));
        for parent in (1..count).rev() {
            sums[parent] = sums[2 * parent] + sums[2 * parent + 1];
        }
        Self { pieces: Arc::new(Pieces { knots, pieces, sums }), floor: f64::INFINITY }
    }

    /// Makes the integrand true from `lowest` upwards, and returns whether that changed it. Only the undershoot
    /// of a polynomial goes lower, where a fit may be wild, so it is followed just as far as it stays tame.
    pub(crate) fn extend_down_to(&mut self, lowest: f64) -> bool {
        if self.floor == f64::NEG_INFINITY {
            return false;
        }
        let usual = self.pieces.at(lowest.max(-1e9));
        let below = &self.pieces.pieces[..=self.pieces.index(lowest)];
        let is_wild = |piece: &Piece| !(0.5 * usual..=2.0 * usual).contains(&piece.coefficients[0]);
        let floor = match below.iter().rposition(is_wild) {
            Some(wild) => below.get(wild + 1).map_or(lowest, |tame| tame.start),
            None => f64::NEG_INFINITY,
        };
        let before = self.floor;
        self.floor = before.min(floor);
        self.floor < before
    }

    /// The integrand.
    pub(crate) fn at(&self, value: f64) -> f64 {
        self.pieces.at(value.max(self.floor))
    }

    pub(crate) fn between(&self, from: f64, to: f64) -> f64 {
        let [low, high] = if from <= to { [from, to] } else { [to, from] };
        let mut sum = 0.0;
        if low < self.floor {
            sum += self.at(low) * (high.min(self.floor) - low);
        }
        if high > self.floor {
            sum += self.pieces.upwards(low.max(self.floor), high);
        }
        if from <= to { sum } else { -sum }
    }

    /// The integrals for points that are close together, as those of one element are: one search mostly serves all.
    #[inline(always)]
    pub(crate) fn between_each<const Q: usize>(&self, from: &[f64; Q], to: &[f64; Q]) -> [f64; Q] {
        let index = self.pieces.index(to[0]);
        let piece = &self.pieces.pieces[index];
        let start = if index == 0 { self.floor } else { piece.start.max(self.floor) };
        let end = self.pieces.knots.get(index).copied().unwrap_or(f64::INFINITY);
        let is_inside = |value: f64| (start <= value) & (value < end);
        if all(from, is_inside) && all(to, is_inside) {
            each(|q| piece.between(from[q], to[q]))
        } else {
            each(|q| self.between(from[q], to[q]))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Table;

    fn integral(factors: [&Coefficient; 2]) -> Integral {
        let mut integral = Integral::new(factors);
        integral.extend_down_to(f64::NEG_INFINITY);
        integral
    }

    #[test]
    fn a_product_of_tables_integrates_as_a_fine_sum_does() {
        let density: Coefficient = Table::new(&[[300.0, 900.0], [400.0, 800.0]]).unwrap().into();
        let peak = [[320.0, 2e3], [330.0, 2e3], [330.0, 9e4], [332.0, 9e4], [333.0, 2.5e3]];
        let specific_heat: Coefficient = Table::new(&peak).unwrap().into();
        let sum: f64 = (0..200_000)
            .map(|i| State { value: 250.0 + 1e-3 * (f64::from(i) + 0.5), ..State::default() })
            .map(|state| 1e-3 * density.at(&state) * specific_heat.at(&state))
            .sum();
        assert!((integral([&density, &specific_heat]).between(450.0, 250.0) / sum + 1.0).abs() < 1e-9);
    }

    #[test]
    fn huge_values_elsewhere_in_a_table_cost_no_digits() {
        let mut points: Vec<_> = (1..12).map(|i| [f64::from(i); 2]).collect();
        points.insert(0, [0.0, 1e30]);
        let ramp = integral([&Table::new(&points).unwrap().into(), &1.0.into()]);
        for [from, to] in [[1.5, 10.5], [2.0, 7.0], [3.25, 3.5], [4.5, 5.5]] {
            assert!((ramp.between(from, to) - 0.5 * (to * to - from * from)).abs() < 1e-12);
        }
    }
}
