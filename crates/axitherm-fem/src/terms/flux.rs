//! Heat entering through faces.
//!
//! Weak form: `−∫ v q dA`.

use axitherm_mesh::Face;

use super::load::{composite_rule, scale_to, unresolved};
use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent, load_slope};
use crate::element::line::Side;
use crate::error::Range;
use crate::space::Iterate;
use crate::surface::{Patch, SurfacePoint, interpolate};
use crate::term::{Integrator, Setup, Term};
use crate::{Coefficient, Dependence, Error, State, Subject};

/// Heat entering through faces.
#[derive(Clone, Debug)]
pub struct Flux {
    /// Where.
    pub faces: Vec<Face>,
    /// Heat per area, or only its shape if there is a total.
    pub density: Coefficient,
    /// The total to scale the density to, a function of time at most.
    pub total: Option<Coefficient>,
}

impl Term for Flux {
    fn kind(&self) -> &'static str {
        "flux"
    }

    fn dependence(&self) -> Dependence {
        Dependence::of(self.total.iter().chain([&self.density]))
    }

    fn faces(&self) -> Vec<Face> {
        self.faces.clone()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let patches = Patch::all(setup.space, &self.faces);
        Ok(Box::new(Patches { flux: self, condition: setup.condition, patches }))
    }

    fn warnings(&self, name: &str, field: &Iterate, _: bool) -> Vec<String> {
        if !matches!(self.density, Coefficient::Function(..)) {
            return Vec::new();
        }
        let both_rules = |&face: &Face| [1, 5].map(|parts| self.integral(face, field, parts));
        unresolved(name, &self.faces.iter().map(both_rules).collect::<Vec<_>>()).into_iter().collect()
    }
}

impl Flux {
    fn follows_temperature(&self) -> bool {
        self.total.is_none() && self.density.dependence().value
    }

    /// The density's integral over a face that is cut into equal parts.
    fn integral(&self, face: Face, field: &Iterate, parts: u32) -> f64 {
        let side = Side::new(field.space.mesh, face);
        let term = |(s, weight)| {
            let point = SurfacePoint::new(&side, field.space.symmetry, s, weight);
            let value = interpolate(&side.nodes, &point.shape, field.values);
            point.weight * self.density.at(&field.state(point.position, value))
        };
        composite_rule(parts).map(term).sum()
    }
}

struct Patches<'a> {
    flux: &'a Flux,
    condition: usize,
    patches: Vec<Patch>,
}

impl Integrator for Patches<'_> {
    fn extent(&self) -> Option<f64> {
        Some(self.patches.iter().map(Patch::area).sum())
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        let who = Subject::Condition(self.condition);
        let mut sum = 0.0;
        let mut law = |state: &State, area: f64| {
            Range::Finite
                .check(who, "flux", self.flux.density.at(state), state)
                .inspect(|flux| sum += area * flux)
        };
        let all: Vec<[f64; 3]> =
            self.patches.iter().map(|patch| patch.fluxes(field, &mut law)).collect::<Result<_, _>>()?;
        let scale = scale_to(&self.flux.total, sum, self.condition, field.time)?;
        for (patch, flux) in self.patches.iter().zip(all) {
            flux.iter().for_each(|flux| residual.drive(scale * flux));
            residual.give_face(self.condition, patch, flux.map(|flux| scale * flux));
        }
        residual.loaded |= !self.flux.dependence().value && residual.flows[self.condition].heat != 0.0;
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        let least = tangent.least_slope();
        for patch in self.patches.iter().filter(|_| self.flux.follows_temperature()) {
            tangent.add_face(patch, field, |state| load_slope(&self.flux.density, state).max(least));
        }
    }

    fn anchor(&self, _: &Iterate, anchors: &mut Anchors) {
        if self.flux.follows_temperature() {
            anchors.hold(self.patches.iter().map(|patch| patch.nodes[0]));
        }
    }
}
