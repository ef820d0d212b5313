//! A given temperature.
//!
//! Weak form: `u = g` and `v = 0` at the nodes. The heat that this takes is the residual left there.

use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent};
use crate::space::{Iterate, Space};
use crate::term::{Constraint, Integrator, ROOM_TEMPERATURE, Setup, Term};
use crate::{Coefficient, Dependence, Error, State};

/// A given temperature. Where several meet, the last holds.
#[derive(Clone, Debug)]
pub struct Fixed {
    /// Where.
    pub nodes: Vec<u32>,
    /// A function of position and time.
    pub value: Coefficient,
}

impl Term for Fixed {
    fn kind(&self) -> &'static str {
        "temperature"
    }

    fn dependence(&self) -> Dependence {
        self.value.dependence()
    }

    fn constraint(&self) -> Option<Constraint<'_>> {
        Some(Constraint { nodes: &self.nodes, value: Some(&self.value) })
    }

    fn sampled(&self) -> Vec<&Coefficient> {
        vec![&self.value]
    }

    fn named_temperature(&self, space: Space, time: f64) -> Option<f64> {
        let position = space.mesh.nodes[*self.nodes.first()? as usize];
        Some(self.value.at(&State { position, time, value: ROOM_TEMPERATURE }))
    }

    fn prepare<'a>(&'a self, _: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        Ok(Box::new(Held(&self.nodes)))
    }
}

/// The nodes are no unknowns, so there is nothing to integrate.
struct Held<'a>(&'a [u32]);

impl Integrator for Held<'_> {
    fn extent(&self) -> Option<f64> {
        None
    }

    fn residual(&mut self, _: &Iterate, _: &mut Residual) -> Result<(), Error> {
        Ok(())
    }

    fn tangent(&self, _: &Iterate, _: &mut Tangent) {}

    fn anchor(&self, _: &Iterate, anchors: &mut Anchors) {
        anchors.hold(self.0.iter().copied());
    }
}
