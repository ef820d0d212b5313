//! A conductance between two sides.
//!
//! Weak form: `∫ (v₁ − v₂) h (u₁ − u₂) dA`, over the first side.

use std::array::from_fn;

use axitherm_mesh::Face;

use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent};
use crate::element::MAX_NODES;
use crate::error::Range;
use crate::kernel::{add_outer, restoring_slope};
use crate::pairing::{Link, pair};
use crate::space::Iterate;
use crate::term::{Integrator, Setup, Term, Transport};
use crate::{Conductance, Dependence, Error, Gap, Subject};

/// A conductance between faces, which need neither touch nor match. Each point of the first side is joined to
/// what its normal meets on the second.
#[derive(Clone, Debug)]
pub struct Contact {
    /// Both sides.
    pub faces: [Vec<Face>; 2],
    /// Per area of the first side.
    pub conductance: Conductance,
}

impl Term for Contact {
    fn kind(&self) -> &'static str {
        "contact"
    }

    fn dependence(&self) -> Dependence {
        self.conductance.dependence
    }

    fn may_feed_back(&self) -> bool {
        false
    }

    fn couples_elements(&self) -> bool {
        true
    }

    fn transport(&self) -> Transport {
        Transport::Carries
    }

    fn joined_faces(&self) -> Option<&[Vec<Face>; 2]> {
        Some(&self.faces)
    }

    fn faces(&self) -> Vec<Face> {
        self.faces.concat()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let condition = setup.condition;
        let links = pair(setup.space, &self.faces);
        if links.is_empty() {
            return Err(Error::BadCondition {
                condition,
                reason: "its two sides do not face each other".into(),
            });
        }
        Ok(Box::new(Links { conductance: &self.conductance, condition, links }))
    }
}

struct Links<'a> {
    conductance: &'a Conductance,
    condition: usize,
    links: Vec<Link>,
}

impl Integrator for Links<'_> {
    fn extent(&self) -> Option<f64> {
        Some(self.links.iter().map(|link| link.weight).sum())
    }

    fn couplings(&self) -> Vec<(&[u32], u32)> {
        self.links.iter().map(|link| (link.nodes.as_flattened(), link.faces[0].element)).collect()
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        let who = Subject::Condition(self.condition);
        for link in &self.links {
            let gap = link.gap(field);
            let state = field.state(gap.position, 0.5 * (gap.values[0] + gap.values[1]));
            let conductance =
                Range::NonNegative.check(who, "conductance", (self.conductance.law)(&gap), &state)?;
            let heat = link.weight * conductance * (gap.values[0] - gap.values[1]);
            let flow = &mut residual.flows[self.condition];
            flow.carried += heat;
            flow.round_off += link.weight * conductance * f64::EPSILON * state.value.abs();
            for (side, gain) in [-heat, heat].into_iter().enumerate() {
                let load = link.shapes[side].map(|shape| gain * shape);
                for (&node, heat) in link.nodes[side].iter().zip(load) {
                    residual.nodal[node as usize] -= heat;
                }
                residual.face_loads.push((link.faces[side], load));
            }
        }
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        for link in &self.links {
            let mut local = [[0.0; MAX_NODES]; MAX_NODES];
            let jump: [f64; 6] = from_fn(|i| if i < 3 { link.shapes[0][i] } else { -link.shapes[1][i - 3] });
            add_outer(&mut local, link.weight * contact_slope(self.conductance, link.gap(field)), &jump);
            tangent.add(link.nodes.as_flattened(), &local);
        }
    }

    fn anchor(&self, field: &Iterate, anchors: &mut Anchors) {
        for link in &self.links {
            if self.conductance.dependence.value || (self.conductance.law)(&link.gap(field)) != 0.0 {
                anchors.join(&[link.nodes[0][0], link.nodes[1][0]]);
            }
        }
    }
}

/// The steeper of the slopes that the two sides see, so that neither overshoots.
fn contact_slope(conductance: &Conductance, gap: Gap) -> f64 {
    let secant = (conductance.law)(&gap).max(0.0);
    if !conductance.dependence.value {
        return secant;
    }
    let side_slope = |side: usize| {
        restoring_slope(gap.values[side], |value| {
            let values = from_fn(|i| if i == side { value } else { gap.values[i] });
            (conductance.law)(&Gap { values, ..gap }) * (values[1 - side] - value)
        })
    };
    secant.max(side_slope(0)).max(side_slope(1))
}
