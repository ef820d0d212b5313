//! Heat entering at nodes.
//!
//! Weak form: `−Σ v(xᵢ) Q`.

use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent, load_slope};
use crate::element::MAX_NODES;
use crate::error::Range;
use crate::space::Iterate;
use crate::term::{Integrator, Setup, Term};
use crate::{Coefficient, Dependence, Error, Subject};

/// Heat entering at nodes.
#[derive(Clone, Debug)]
pub struct NodeLoad {
    /// Where.
    pub nodes: Vec<u32>,
    /// The heat at each.
    pub heat: Coefficient,
}

impl Term for NodeLoad {
    fn kind(&self) -> &'static str {
        "flux"
    }

    fn dependence(&self) -> Dependence {
        self.heat.dependence()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        Ok(Box::new(PointLoads { nodes: &self.nodes, heat: &self.heat, condition: setup.condition }))
    }
}

pub(super) struct PointLoads<'a> {
    pub(super) nodes: &'a [u32],
    pub(super) heat: &'a Coefficient,
    pub(super) condition: usize,
}

impl Integrator for PointLoads<'_> {
    fn extent(&self) -> Option<f64> {
        None
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        for &node in self.nodes {
            let state = field.at_node(node);
            let heat = Range::Finite.check(
                Subject::Condition(self.condition),
                "load",
                self.heat.at(&state),
                &state,
            )?;
            residual.drive(heat);
            residual.give(self.condition, &[node], &[heat]);
        }
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        for &node in self.nodes.iter().filter(|_| self.heat.dependence().value) {
            let mut local = [[0.0; MAX_NODES]; MAX_NODES];
            local[0][0] = load_slope(self.heat, &field.at_node(node)).max(tangent.least_slope());
            tangent.add(&[node], &local);
        }
    }

    fn anchor(&self, _: &Iterate, anchors: &mut Anchors) {
        if self.heat.dependence().value {
            anchors.hold(self.nodes.iter().copied());
        }
    }
}
