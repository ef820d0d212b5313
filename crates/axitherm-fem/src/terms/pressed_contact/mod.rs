//! A contact whose conductance follows its pressure, or its gap where it opens.
//!
//! The weak form is that of any contact, with a conductance that is linear between the nodes. In a transient the
//! stress is solved within each residual, so a time step is implicit in it. A steady solve sets the conductances from
//! outside instead; see `solver/coupled`.

mod mechanics;
mod spot;

use std::fmt;
use std::sync::{Arc, Mutex};

use axitherm_mesh::Face;
pub use mechanics::Mechanics;
use mechanics::locked;
pub(crate) use spot::{Lag, Spot, SpotState};

use super::Contact;
use crate::elastic::Closure;
use crate::pairing::{Blends, nodes_of, pair};
use crate::space::{Iterate, Space};
use crate::term::{Integrator, Setup, Term, Transport};
use crate::{Dependence, Error, Gap, Material};

/// How far a conductance lags behind its law within one stage of a time step; see [`Lag`]. It keeps a grazing
/// contact from switching between the iterations, and its effect shrinks with the steps.
const CAUTION_IN_A_STAGE: f64 = 0.05;

/// A conductance from the state of a contact. It must not fall as the contact closes.
pub type PressedLaw = dyn Fn(&Gap, Closure) -> f64 + Send + Sync;

/// A thermal contact on faces that are also a mechanical one.
pub struct PressedContact {
    /// The faces, and the conductance that does not depend on how they are pressed.
    contact: Contact,
    law: Box<PressedLaw>,
    /// The pressure up to which the law is known to hold.
    pub highest_pressure: f64,
    pub(crate) mechanics: Arc<Mechanics>,
    /// By region.
    materials: Vec<Material>,
    /// While a steady solve holds them, the conductances at its nodes that stand in for the law.
    held: Mutex<Option<Vec<f64>>>,
    /// Those of the last few stages of a transient, each with its time, rising.
    recent: Mutex<Vec<(f64, Vec<f64>)>>,
}

impl PressedContact {
    /// Adds a law to a contact's own conductance. `materials` are those of the problem.
    pub fn new(
        contact: Contact,
        law: Box<PressedLaw>,
        highest_pressure: f64,
        materials: Vec<Material>,
        mechanics: Arc<Mechanics>,
    ) -> Self {
        Self {
            contact,
            law,
            highest_pressure,
            mechanics,
            materials,
            held: Mutex::default(),
            recent: Mutex::default(),
        }
    }

    /// Its nodes, and how values go from them to its quadrature points.
    pub(crate) fn spots(&self, space: Space) -> (Vec<Spot<'_>>, Blends) {
        let (nodes, blends) = nodes_of(space, &pair(space, &self.contact.faces));
        let bounds = space.mesh.bounds();
        (
            nodes
                .into_iter()
                .map(|node| Spot::new(node, &*self.law, space, bounds, &self.materials))
                .collect(),
            blends,
        )
    }

    pub(crate) fn hold(&self, conductances: Option<Vec<f64>>) {
        *locked(&self.held) = conductances;
    }

    fn conductances(
        &self,
        field: &Iterate,
        (spots, blends): &(Vec<Spot>, Blends),
    ) -> Result<Vec<f64>, Error> {
        let held = locked(&self.held).clone();
        let nodal = held.map_or_else(|| self.following(field, spots), Ok)?;
        Ok(blends.iter().map(|blend| blend.iter().map(|&(node, share)| share * nodal[node]).sum()).collect())
    }

    fn following(&self, field: &Iterate, spots: &[Spot]) -> Result<Vec<f64>, Error> {
        /// A step has two stages, and one that is rejected goes back to before both.
        const REMEMBERED: usize = 4;
        let stress = self.mechanics.solve(field.values, field.time)?;
        let mut recent = locked(&self.recent);
        recent.retain(|earlier| earlier.0 < field.time);
        let of_spot = |(index, spot): (usize, &Spot)| {
            let state = spot.state(field, &stress);
            match recent.last() {
                Some((_, earlier)) => {
                    let lag =
                        Lag { from: earlier[index], bypass: 0.1 * spot.of_body, caution: CAUTION_IN_A_STAGE };
                    spot.lagging(&state, state.overlap, lag)
                }
                None => spot.conductance(&state, state.overlap),
            }
        };
        let conductances: Vec<f64> = spots.iter().enumerate().map(of_spot).collect();
        recent.push((field.time, conductances.clone()));
        let surplus = recent.len().saturating_sub(REMEMBERED);
        recent.drain(..surplus);
        Ok(conductances)
    }
}

impl fmt::Debug for PressedContact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("PressedContact").field(&self.contact).finish()
    }
}

impl Term for PressedContact {
    fn kind(&self) -> &'static str {
        self.contact.kind()
    }

    fn dependence(&self) -> Dependence {
        Dependence { time: true, value: true }
    }

    fn may_feed_back(&self) -> bool {
        self.contact.may_feed_back()
    }

    fn couples_elements(&self) -> bool {
        self.contact.couples_elements()
    }

    fn transport(&self) -> Transport {
        self.contact.transport()
    }

    fn joined_faces(&self) -> Option<&[Vec<Face>; 2]> {
        self.contact.joined_faces()
    }

    fn faces(&self) -> Vec<Face> {
        self.contact.faces()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let spots = self.spots(setup.space);
        self.contact.prepare_with(setup, Some(Box::new(move |field| self.conductances(field, &spots))))
    }
}
