//! Heat stored per volume, as the integral of ρc over temperature. Stepping this enthalpy, not the
//! temperature, conserves energy however sharply c varies.

use crate::simd::{all, each};
use crate::{Coefficient, Material, State};

/// ρc as the product of what is tabulated in temperature, and of functions. Those are taken at the middle
/// of a change, so anything that varies sharply with temperature must be a table.
pub(crate) struct Capacity {
    tabulated: Enthalpy,
    functions: Vec<Coefficient>,
}

enum Enthalpy {
    Constant(f64),
    /// Between knots ρ and c are both linear, so the enthalpy is a cubic.
    Cubic {
        knots: Vec<f64>,
        pieces: Vec<Piece>,
        below: f64,
    },
}

struct Piece {
    enthalpy: f64,
    /// ρc as a quadratic in the rise above the piece's knot.
    capacity: [f64; 3],
}

impl Piece {
    #[inline(always)]
    fn gain(&self, rise: f64) -> f64 {
        let [a, b, c] = self.capacity;
        rise * (a + rise * (0.5 * b + rise * c * (1.0 / 3.0)))
    }
}

impl Capacity {
    pub(crate) fn new(material: &Material) -> Self {
        let (mut factors, mut functions) =
            ([material.density.clone(), material.specific_heat.clone()], Vec::new());
        for factor in factors.iter_mut().filter(|factor| matches!(factor, Coefficient::Function(..))) {
            functions.push(std::mem::replace(factor, 1.0.into()));
        }
        Self { tabulated: Enthalpy::new(&factors), functions }
    }

    /// The heat per volume that takes each point of an element from `before` to `values`.
    #[inline(always)]
    pub(crate) fn gains<const Q: usize>(
        &self,
        before: &[f64; Q],
        values: &[f64; Q],
        state: impl Fn(usize) -> State,
    ) -> [f64; Q] {
        let mut gains = self.tabulated.gains(before, values);
        for function in &self.functions {
            gains =
                each(|q| gains[q] * function.at(&State { value: 0.5 * (before[q] + values[q]), ..state(q) }));
        }
        gains
    }
}

impl Enthalpy {
    fn new(factors: &[Coefficient; 2]) -> Self {
        let mut knots: Vec<f64> = Vec::new();
        for factor in factors {
            if let Coefficient::Table(table) = factor {
                knots.extend(table.knots());
            }
        }
        let at =
            |value: f64| factors.each_ref().map(|factor| factor.at(&State { value, ..State::default() }));
        let below = at(f64::MIN).iter().product();
        if knots.is_empty() {
            return Self::Constant(below);
        }
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        let mut pieces: Vec<Piece> = Vec::new();
        for (index, &knot) in knots.iter().enumerate() {
            let half = knots.get(index + 1).map_or(1.0, |next| 0.5 * (next - knot));
            let (start, middle) = (at(knot), at(knot + half));
            let slope = [0, 1].map(|i| (middle[i] - start[i]) / half);
            let capacity =
                [start[0] * start[1], start[0] * slope[1] + start[1] * slope[0], slope[0] * slope[1]];
            let enthalpy =
                pieces.last().map_or(0.0, |last| last.enthalpy + last.gain(knot - knots[index - 1]));
            pieces.push(Piece { enthalpy, capacity });
        }
        Self::Cubic { knots, pieces, below }
    }

    #[inline(always)]
    fn gains<const Q: usize>(&self, before: &[f64; Q], values: &[f64; Q]) -> [f64; Q] {
        match self {
            Self::Constant(capacity) => each(|q| capacity * (values[q] - before[q])),
            Self::Cubic { knots, pieces, below } => {
                let piece_of = |value: f64| knots.partition_point(|&knot| knot <= value).checked_sub(1);
                // One search mostly serves the whole element.
                let first = piece_of(values[0]).unwrap_or(0);
                let (piece, from, to) =
                    (&pieces[first], knots[first], knots.get(first + 1).copied().unwrap_or(f64::INFINITY));
                if all(values, |value| (from <= value) & (value < to))
                    && all(before, |value| (from <= value) & (value < to))
                {
                    return each(|q| piece.gain(values[q] - from) - piece.gain(before[q] - from));
                }
                let enthalpy = |value: f64| match piece_of(value) {
                    Some(piece) => pieces[piece].enthalpy + pieces[piece].gain(value - knots[piece]),
                    None => below * (value - knots[0]),
                };
                each(|q| enthalpy(values[q]) - enthalpy(before[q]))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Table;

    #[test]
    fn the_enthalpy_of_tables_is_their_integral() {
        let mut material = Material::isotropic("wax", 1.0);
        material.density = Table::new(&[[300.0, 900.0], [400.0, 800.0]]).unwrap().into();
        material.specific_heat =
            Table::new(&[[320.0, 2e3], [330.0, 2e3], [330.0, 9e4], [332.0, 9e4], [333.0, 2.5e3]])
                .unwrap()
                .into();
        let steps = 200_000;
        let sum: f64 = (0..steps)
            .map(|i| State {
                value: 250.0 + 200.0 * (f64::from(i) + 0.5) / f64::from(steps),
                ..State::default()
            })
            .map(|state| {
                material.density.at(&state) * material.specific_heat.at(&state) * 200.0 / f64::from(steps)
            })
            .sum();
        assert!(
            (Capacity::new(&material).gains(&[250.0], &[450.0], |_| State::default())[0] / sum - 1.0).abs()
                < 1e-9
        );
    }
}
