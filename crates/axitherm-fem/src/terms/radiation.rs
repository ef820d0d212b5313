//! Radiation to surroundings that fill the view.
//!
//! Weak form: `∫ v ε σ (u⁴ − u∞⁴) dA`.

use axitherm_mesh::Face;

use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent};
use crate::error::Range;
use crate::space::{Iterate, Space};
use crate::surface::Patch;
use crate::term::{Integrator, ROOM_TEMPERATURE, Setup, Term};
use crate::{Coefficient, Dependence, Error, State, Subject};

/// Grey faces with one emissivity.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The faces.
    pub faces: Vec<Face>,
    /// Their emissivity.
    pub emissivity: Coefficient,
}

/// Radiation to surroundings that fill the view.
#[derive(Clone, Debug)]
pub struct Radiation {
    /// Where.
    pub surfaces: Vec<Surface>,
    /// The temperature of the surroundings.
    pub ambient: Coefficient,
}

impl Term for Radiation {
    fn kind(&self) -> &'static str {
        "radiation"
    }

    fn dependence(&self) -> Dependence {
        let emissivities = self.surfaces.iter().map(|surface| &surface.emissivity);
        Dependence { value: true, ..Dependence::of(emissivities.chain([&self.ambient])) }
    }

    fn may_feed_back(&self) -> bool {
        false
    }

    fn named_temperature(&self, space: Space, time: f64) -> Option<f64> {
        radiating_start(&self.ambient, space, time)
    }

    fn faces(&self) -> Vec<Face> {
        self.surfaces.iter().flat_map(|surface| surface.faces.iter().copied()).collect()
    }

    fn sampled(&self) -> Vec<&Coefficient> {
        self.surfaces.iter().map(|surface| &surface.emissivity).chain([&self.ambient]).collect()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let space = setup.space;
        let of_surface =
            |surface: &'a Surface| surface.faces.iter().map(move |&face| (surface, Patch::new(space, face)));
        let patches = self.surfaces.iter().flat_map(of_surface).collect();
        Ok(Box::new(Emitters { ambient: &self.ambient, condition: setup.condition, patches }))
    }
}

/// The ambient, if it is hot. Emission has no slope near zero kelvin, so a cold sky is no place to start.
pub(super) fn radiating_start(ambient: &Coefficient, space: Space, time: f64) -> Option<f64> {
    let state = State { position: space.mesh.nodes[0], time, value: ROOM_TEMPERATURE };
    Some(ambient.at(&state)).filter(|&ambient| ambient > ROOM_TEMPERATURE)
}

/// `4εσu³`
pub(super) fn emission_slope(surface: &Surface, space: Space, state: &State) -> f64 {
    4.0 * surface.emissivity.at(state).clamp(0.0, 1.0) * space.stefan_boltzmann * state.value.max(0.0).powi(3)
}

struct Emitters<'a> {
    ambient: &'a Coefficient,
    condition: usize,
    patches: Vec<(&'a Surface, Patch)>,
}

impl Integrator for Emitters<'_> {
    fn extent(&self) -> Option<f64> {
        Some(self.patches.iter().map(|(_, patch)| patch.area()).sum())
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        let who = Subject::Condition(self.condition);
        let sigma = field.space.stefan_boltzmann;
        for (surface, patch) in &self.patches {
            let flux = patch.fluxes(field, |state, area| {
                let emissivity =
                    Range::Fraction.check(who, "emissivity", surface.emissivity.at(state), state)?;
                let ambient = Range::NonNegative.check(
                    who,
                    "absolute ambient temperature",
                    self.ambient.at(state),
                    state,
                )?;
                let emitted = emissivity * sigma * state.value.max(0.0).powi(4);
                residual.draw_towards(ambient);
                residual.gross += area * emitted;
                Ok(emissivity * sigma * ambient.powi(4) - emitted)
            })?;
            residual.give_face(self.condition, patch, flux);
        }
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        for (surface, patch) in &self.patches {
            tangent.add_face(patch, field, |state| emission_slope(surface, field.space, state));
        }
    }

    fn anchor(&self, field: &Iterate, anchors: &mut Anchors) {
        let active = self
            .patches
            .iter()
            .filter(|(surface, patch)| Anchors::is_active(&surface.emissivity, patch, field));
        anchors.hold(active.map(|(_, patch)| patch.nodes[0]));
    }
}
