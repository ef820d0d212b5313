//! Heat entering through faces.
//!
//! Weak form: `−∫ v q dA`.

use axitherm_mesh::Face;

use super::load::{composite_rule, scale_to, unresolved};
use crate::anchoring::Anchors;
use crate::assembly::{Residual, Tangent, load_slope};
use crate::element::line::Side;
use crate::error::Range;
use crate::quadrature::{RefinedLoads, Support};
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

    fn gain(&self, state: &State) -> Option<f64> {
        Some(self.density.at(state))
    }

    fn faces(&self) -> Vec<Face> {
        self.faces.clone()
    }

    fn prepare<'a>(&'a self, setup: &mut Setup<'a, '_>) -> Result<Box<dyn Integrator + 'a>, Error> {
        let patches = Patch::all(setup.space, &self.faces);
        let refined =
            RefinedLoads::new(setup.space, &self.density, self.faces.iter().copied().map(Support::Face));
        Ok(Box::new(Patches { flux: self, condition: setup.condition, patches, refined, errors: Vec::new() }))
    }

    fn warnings(&self, name: &str, field: &Iterate, _: bool) -> Vec<String> {
        if !matches!(self.density, Coefficient::Function(..))
            || RefinedLoads::apply(field.space, &self.density)
        {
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
    refined: RefinedLoads,
    /// The heat that quadrature may have missed in the last residual.
    errors: Vec<(Face, f64)>,
}

impl Integrator for Patches<'_> {
    fn extent(&self) -> Option<f64> {
        Some(self.patches.iter().map(Patch::area).sum())
    }

    fn residual(&mut self, field: &Iterate, residual: &mut Residual) -> Result<(), Error> {
        let who = Subject::Condition(self.condition);
        let law = |state: &State, _| Range::Finite.check(who, "flux", self.flux.density.at(state), state);
        let mut all: Vec<[f64; 3]> =
            self.patches.iter().map(|patch| patch.fluxes(field, law)).collect::<Result<_, _>>()?;
        let refined = self.refined.at(field, who, "flux")?;
        refined.iter().for_each(|load| all[load.place] = [0.0; 3]);
        let points = self.patches.iter().flat_map(|patch| &patch.points);
        let plain = points.zip(all.as_flattened()).map(|(point, flux)| point.weight * flux);
        let sum = plain.chain(refined.iter().flat_map(|load| load.nodal)).sum();
        let scale = scale_to(&self.flux.total, sum, self.condition, field.time)?;
        for (patch, flux) in self.patches.iter().zip(all) {
            flux.iter().for_each(|flux| residual.drive(scale * flux));
            residual.give_face(self.condition, patch, flux.map(|flux| scale * flux));
        }
        self.errors.clear();
        for load in refined {
            let Patch { face, nodes, .. } = &self.patches[load.place];
            let nodal = [0, 1, 2].map(|node| scale * load.nodal[node]);
            residual.drive(nodal.iter().sum());
            residual.give(self.condition, nodes, &nodal);
            residual.face_loads.push((*face, nodal));
            self.errors.extend((load.error > 0.0).then_some((*face, scale.abs() * load.error)));
        }
        residual.loaded |= !self.flux.dependence().value && residual.flows[self.condition].heat != 0.0;
        Ok(())
    }

    fn tangent(&self, field: &Iterate, tangent: &mut Tangent) {
        let least = tangent.least_slope();
        for (place, patch) in self.patches.iter().enumerate().filter(|_| self.flux.follows_temperature()) {
            if !self.refined.add_tangent(place, field, tangent) {
                tangent.add_face(patch, field, |state| load_slope(&self.flux.density, state).max(least));
            }
        }
    }

    fn face_errors(&self) -> Vec<(Face, f64)> {
        self.errors.clone()
    }

    fn anchor(&self, _: &Iterate, anchors: &mut Anchors) {
        if self.flux.follows_temperature() {
            anchors.hold(self.patches.iter().map(|patch| patch.nodes[0]));
        }
    }
}
