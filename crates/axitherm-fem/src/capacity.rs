//! Heat stored per volume, as the integral of ρc over temperature. Stepping this enthalpy, not the
//! temperature, conserves energy however sharply c varies.

use crate::integral::Integral;
use crate::latent::Latent;
use crate::simd::each;
use crate::{Coefficient, Material, State};

/// ρc as the product of what is tabulated in temperature, and of functions. Those are taken at the middle
/// of a change, so anything that varies sharply with temperature must be a table.
pub(crate) struct Capacity {
    tabulated: Enthalpy,
    functions: Vec<Coefficient>,
    /// Below this temperature it varies steeply, as it does with latent heat.
    pub(crate) steep_below: f64,
    /// Of its peaks of latent heat.
    edges: Vec<f64>,
}

enum Enthalpy {
    Constant(f64),
    Tabulated(Integral),
}

impl Capacity {
    pub(crate) fn new(material: &Material) -> Self {
        let mut factors = [material.density.clone(), material.specific_heat.clone()];
        let mut functions = Vec::new();
        let mut steep_below = f64::NEG_INFINITY;
        for factor in &mut factors {
            match factor {
                Coefficient::Function(..) => functions.push(std::mem::replace(factor, 1.0.into())),
                Coefficient::Table(table) => steep_below = steep_below.max(table.steep_below()),
                Coefficient::Constant(_) => {}
            }
        }
        let edges = match &material.specific_heat {
            Coefficient::Table(table) if steep_below.is_finite() && functions.is_empty() => {
                table.peak_edges()
            }
            _ => Vec::new(),
        };
        let tabulated = match factors {
            [Coefficient::Constant(first), Coefficient::Constant(second)] => {
                Enthalpy::Constant(first * second)
            }
            _ => Enthalpy::Tabulated(Integral::new(factors.each_ref())),
        };
        Self { tabulated, functions, steep_below, edges }
    }

    /// Its peaks of latent heat, if it has any.
    pub(crate) fn latent(&self) -> Option<Latent<'_>> {
        match &self.tabulated {
            Enthalpy::Tabulated(enthalpy) if !self.edges.is_empty() => {
                Some(Latent { enthalpy, edges: &self.edges })
            }
            _ => None,
        }
    }

    /// See [`Integral::extend_down_to`].
    pub(crate) fn extend_down_to(&mut self, lowest: f64) -> bool {
        match &mut self.tabulated {
            Enthalpy::Constant(_) => false,
            Enthalpy::Tabulated(integral) => integral.extend_down_to(lowest),
        }
    }

    /// ρc at each point of an element.
    #[inline(always)]
    pub(crate) fn at_each<const Q: usize>(
        &self,
        values: &[f64; Q],
        state: impl Fn(usize) -> State,
    ) -> [f64; Q] {
        let mut capacities = match &self.tabulated {
            Enthalpy::Constant(capacity) => [*capacity; Q],
            Enthalpy::Tabulated(integral) => each(|q| integral.at(values[q])),
        };
        for function in &self.functions {
            capacities = each(|q| capacities[q] * function.at(&state(q)));
        }
        capacities
    }

    /// The heat per volume that takes each point of an element from `before` to `values`.
    #[inline(always)]
    pub(crate) fn gains<const Q: usize>(
        &self,
        before: &[f64; Q],
        values: &[f64; Q],
        state: impl Fn(usize) -> State,
    ) -> [f64; Q] {
        let mut gains = match &self.tabulated {
            Enthalpy::Constant(capacity) => each(|q| capacity * (values[q] - before[q])),
            Enthalpy::Tabulated(integral) => integral.between_each(before, values),
        };
        for function in &self.functions {
            gains =
                each(|q| gains[q] * function.at(&State { value: 0.5 * (before[q] + values[q]), ..state(q) }));
        }
        gains
    }
}
