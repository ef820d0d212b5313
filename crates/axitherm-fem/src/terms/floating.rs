//! Nodes that share one unknown temperature.
//!
//! Weak form: `u` and `v` are uniform over the nodes, which together take `−v Q`.

use super::node_load::PointLoads;
use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent};
use crate::space::Iterate;
use crate::term::{Constraint, Integrator, Setup, Term, Transport};
use crate::{Coefficient, Dependence, Error};

/// Nodes that share one unknown temperature. If one of them is fixed, all are.
#[derive(Clone, Debug)]
pub struct Floating {
    /// Where.
    pub nodes: Vec<u32>,
    /// The net heat given to them together.
    pub heat: Coefficient,
}

impl Term for Floating {
    fn kind(&self) -> &'static str {
        "floating"
    }

    fn dependence(&self) -> Dependence {
        self.heat.dependence()
    }

    fn transport(&self) -> Transport {
        Transport::Exchanges
    }

    fn constraint(&self) -> Option<Constraint<'_>> {
        Some(Constraint { nodes: &self.nodes, value: None })
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        // The nodes are one unknown, so the first can take the load for all.
        let first = &self.nodes[..self.nodes.len().min(1)];
        let load = PointLoads { nodes: first, heat: &self.heat, condition: setup.condition };
        Ok(Box::new(Tied { nodes: &self.nodes, load }))
    }
}

struct Tied<'a> {
    nodes: &'a [u32],
    load: PointLoads<'a>,
}

impl Integrator for Tied<'_> {
    fn extent(&self) -> Option<f64> {
        None
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        self.load.residual(field, residual)
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        self.load.tangent(field, tangent);
    }

    fn anchor(&self, field: &Iterate, anchors: &mut Anchors) {
        anchors.join(self.nodes);
        self.load.anchor(field, anchors);
    }
}
