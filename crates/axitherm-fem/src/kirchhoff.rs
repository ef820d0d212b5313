//! Conduction through Kirchhoff's potential, Θ = ∫ k dT, for a conductivity that varies steeply.
//!
//! Weak form: `∫ ∇v · ∇Θ dV`, with Θ interpolated from the nodes. No spike of k can then fall between
//! quadrature points, and conduction is linear in Θ.

use std::sync::Arc;

use crate::element::Vector;
use crate::integral::Integral;
use crate::simd::each;
use crate::{Coefficient, Material, Table};

/// The potentials of one material.
#[derive(Clone, Debug)]
pub(crate) struct Kirchhoff {
    /// Of the conductivity along r, then of that along z if it differs.
    potentials: Vec<Integral>,
}

/// A material's conductivities as tables of temperature, if they depend on nothing else.
fn tables(material: &Material) -> Option<[Arc<Table>; 2]> {
    let [radial, axial] = [0, 1].map(|axis| match &material.conductivity[axis] {
        Coefficient::Constant(value) => Table::new(&[[0.0, *value]]).map(Arc::new),
        Coefficient::Table(table) => Some(table.clone()),
        Coefficient::Function(..) => material.sampled_conductivity[axis].clone(),
    });
    Some([radial?, axial?]).filter(|_| !material.once_per_element)
}

impl Kirchhoff {
    /// A material needs the potential if the field may go below this temperature.
    pub(crate) fn needed_below(material: &Material) -> f64 {
        tables(material).iter().flatten().map(|table| table.steep_below()).fold(f64::NEG_INFINITY, f64::max)
    }

    pub(crate) fn new(material: &Material) -> Option<Self> {
        let [radial, axial] = &material.conductivity;
        let distinct = tables(material)?.into_iter().take(if radial.is_same(axial) { 1 } else { 2 });
        let potentials = distinct.map(|table| Integral::new([&Coefficient::Table(table), &1.0.into()]));
        Some(Self { potentials: potentials.collect() })
    }

    /// See [`Integral::extend_down_to`].
    pub(crate) fn extend_down_to(&mut self, lowest: f64) -> bool {
        self.potentials
            .iter_mut()
            .fold(false, |changed, potential| potential.extend_down_to(lowest) | changed)
    }

    /// The potentials along r and z at an element's nodes, above those at its first.
    pub(crate) fn potentials(&self, nodal: &[f64]) -> [Vector; 2] {
        self.at_nodes(nodal, |potential, value| potential.between(nodal[0], value))
    }

    /// The conductivities along r and z at an element's nodes.
    pub(crate) fn conductivities(&self, nodal: &[f64]) -> [Vector; 2] {
        self.at_nodes(nodal, Integral::at)
    }

    fn at_nodes(&self, nodal: &[f64], read: impl Fn(&Integral, f64) -> f64) -> [Vector; 2] {
        let along = |potential| each(|i| nodal.get(i).map_or(0.0, |&value| read(potential, value)));
        let radial = along(&self.potentials[0]);
        [radial, self.potentials.get(1).map_or(radial, along)]
    }

    /// Shortens a step of Newton's method so that the potential changes by about as much as the tangent foresaw.
    /// A step towards a higher conductivity would otherwise overshoot by the ratio of the two.
    pub(crate) fn limit_step(&self, from: f64, mut to: f64) -> f64 {
        const SLACK: f64 = 1.05;
        let step = to - from;
        for potential in &self.potentials {
            let foreseen = (potential.at(from) * step).abs();
            let gain = |value: f64| potential.between(from, value).abs() / foreseen;
            let mut short = from;
            let mut excess = gain(to);
            for _ in 0..f64::MANTISSA_DIGITS {
                if excess <= SLACK || excess.is_nan() {
                    break;
                }
                let middle = 0.5 * (short + to);
                match gain(middle) {
                    ..1.0 => short = middle,
                    gain => (to, excess) = (middle, gain),
                }
            }
        }
        to
    }
}
