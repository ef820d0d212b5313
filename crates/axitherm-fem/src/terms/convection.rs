//! A film to a fluid.
//!
//! Weak form: `∫ v h (u − u∞) dA`.

use axitherm_mesh::Face;

use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent};
use crate::error::Range;
use crate::kernel::restoring_slope;
use crate::space::{Iterate, Space};
use crate::surface::Patch;
use crate::term::{Integrator, ROOM_TEMPERATURE, Setup, Term};
use crate::{Coefficient, Dependence, Error, State, Subject};

/// A film to a fluid.
#[derive(Clone, Debug)]
pub struct Convection {
    /// Where.
    pub faces: Vec<Face>,
    /// The film coefficient.
    pub film: Coefficient,
    /// The fluid's temperature.
    pub ambient: Coefficient,
}

impl Term for Convection {
    fn kind(&self) -> &'static str {
        "convection"
    }

    fn dependence(&self) -> Dependence {
        Dependence::of([&self.film, &self.ambient])
    }

    fn named_temperature(&self, space: Space, time: f64) -> Option<f64> {
        let position = space.mesh.face_points(*self.faces.first()?)[0];
        Some(self.ambient.at(&State { position, time, value: ROOM_TEMPERATURE }))
    }

    fn gain(&self, state: &State) -> Option<f64> {
        Some(self.film.at(state) * (self.ambient.at(state) - state.value))
    }

    fn faces(&self) -> Vec<Face> {
        self.faces.clone()
    }

    fn sampled(&self) -> Vec<&Coefficient> {
        vec![&self.film, &self.ambient]
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let patches = setup.space.film_patches(&self.faces);
        let ceilings = patches.iter().map(|patch| setup.perfect_conductance(patch.face)).collect();
        Ok(Box::new(Film { convection: self, condition: setup.condition, patches, ceilings }))
    }

    fn warnings(&self, name: &str, field: &Iterate, is_steady: bool) -> Vec<String> {
        let warning = (is_steady && self.has_passed_a_crisis(field)).then(|| format!(
            "`{name}` is past a peak of its heat flux, as in film boiling; switching on reaches no cooler steady state"
        ));
        warning.into_iter().collect()
    }
}

impl Convection {
    /// Whether the film, on its way from the ambient to its hottest point, passes a stretch where it takes
    /// less heat as it gets hotter, as in boiling.
    fn has_passed_a_crisis(&self, field: &Iterate) -> bool {
        const SAMPLES: u32 = 2000;
        if !self.film.dependence().value {
            return false;
        }
        let nodes = self.faces.iter().flat_map(|&face| field.space.mesh.face_nodes(face).iter());
        let Some(hottest) = nodes.map(|node| field.at_node(node)).max_by(|a, b| a.value.total_cmp(&b.value))
        else {
            return false;
        };
        let start = self.ambient.at(&hottest);
        let mut most = 0.0f64;
        (1..=SAMPLES).any(|sample| {
            let rise = (hottest.value - start) * f64::from(sample) / f64::from(SAMPLES);
            let taken = self.film.at(&State { value: start + rise, ..hottest }) * rise.abs();
            most = most.max(taken);
            taken < 0.99 * most
        })
    }

    fn conductance(&self, state: &State, ceiling: f64, feedback: bool) -> f64 {
        let gain = |value| {
            let state = State { value, ..*state };
            self.film.at(&state).min(ceiling) * (self.ambient.at(&state) - value)
        };
        let secant = self.film.at(state).max(0.0).min(ceiling);
        match (self.film.dependence().value, feedback) {
            (false, _) => secant,
            (true, false) => secant.max(restoring_slope(state.value, gain)),
            (true, true) => restoring_slope(state.value, gain),
        }
    }
}

struct Film<'a> {
    convection: &'a Convection,
    condition: usize,
    patches: Vec<Patch>,
    /// The highest film coefficient that is used on each patch.
    ceilings: Vec<f64>,
}

impl Integrator for Film<'_> {
    fn extent(&self) -> Option<f64> {
        Some(self.patches.iter().map(Patch::area).sum())
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        let Convection { film, ambient, .. } = self.convection;
        let who = Subject::Condition(self.condition);
        let range = if field.space.absolute { Range::NonNegative } else { Range::Finite };
        for (patch, &ceiling) in self.patches.iter().zip(&self.ceilings) {
            let flux = patch.fluxes(field, |state, area| {
                let film =
                    Range::NonNegative.check(who, "film coefficient", film.at(state), state)?.min(ceiling);
                let ambient = range.check(who, "absolute ambient temperature", ambient.at(state), state)?;
                residual.draw_towards(ambient);
                residual.gross += area * film * ambient.abs();
                Ok(film * (ambient - state.value))
            })?;
            residual.give_face(self.condition, patch, flux);
        }
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        let feedback = tangent.feedback;
        for (patch, &ceiling) in self.patches.iter().zip(&self.ceilings) {
            tangent.add_face(patch, field, |state| self.convection.conductance(state, ceiling, feedback));
        }
    }

    fn anchor(&self, field: &Iterate, anchors: &mut Anchors) {
        let active =
            self.patches.iter().filter(|patch| Anchors::is_active(&self.convection.film, patch, field));
        anchors.hold(active.map(|patch| patch.nodes[0]));
    }
}
