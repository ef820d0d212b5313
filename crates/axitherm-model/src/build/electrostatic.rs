//! The electrostatic analysis.

use axitherm_fem::{Coefficient, Kind, Material};

use super::{Plan, Reach, Role, faces, nodes, one_sided};
use crate::document::At;
use crate::scope::{Bound, Checked, Uses};
use crate::spec::{self, placed};

/// F/m (CODATA 2018).
const VACUUM_PERMITTIVITY: f64 = 8.854_187_812_8e-12;

fn absolute(relative: Coefficient) -> Coefficient {
    match relative {
        Coefficient::Constant(value) => (VACUUM_PERMITTIVITY * value).into(),
        varying => {
            Coefficient::function(varying.dependence(), move |state| VACUUM_PERMITTIVITY * varying.at(state))
        }
    }
}

impl Plan<'_> {
    pub(super) fn electrostatic(&mut self, spec: &spec::Electrostatic) -> Checked<()> {
        let (layout, scope, at) = (self.layout, self.layout.scope, At::root("electrostatic"));
        self.void =
            spec.exclude.as_ref().map_or(Ok(Vec::new()), |names| layout.named(names, &at.then("exclude")))?;
        for (conductor, at) in placed(&spec.conductors, &at.then("conductors")) {
            self.conductor(conductor, at)?;
        }
        for (region, index) in layout.regions.iter().zip(0..) {
            let mut material = Material::isotropic(&region.material.name, 1.0);
            if !self.void.contains(&index) {
                let Some(relative) = region.material.permittivity.clone() else {
                    let lacks = region.material.lacks("permittivity");
                    let mend = format!(
                        "put `{}` `in` a conductor, or `exclude` it, or {}",
                        region.name,
                        lacks.help_text().unwrap_or_default()
                    );
                    return scope.fail(&region.at.then("material"), lacks.message(), mend);
                };
                material.conductivity = relative.map(absolute);
            }
            self.materials.push(material);
        }
        placed(&spec.charges, &at.then("charges")).try_for_each(|(charge, at)| self.charge(charge, at))
    }

    fn conductor(&mut self, spec: &spec::Conductor, at: At) -> Checked<()> {
        let (layout, scope) = (self.layout, self.layout.scope);
        scope.one_of(&at, &[("potential", spec.potential.is_some()), ("charge", spec.charge.is_some())])?;
        if spec.on.is_none() {
            scope.one_of(&at, &[("in", spec.regions.is_some()), ("on", false)])?;
        }
        let regions = spec.regions.as_ref().map(|names| layout.named(names, &at.then("in"))).transpose()?;
        self.void.extend(regions.iter().flatten());
        let potential = scope.given(&spec.potential, &at, "potential", Uses::PLACE, Bound::Any)?;
        let charge = scope.optional(&spec.charge, &at, "charge", Bound::Any)?.unwrap_or_default();
        let picks = layout.pick_round(regions, spec.on.as_ref(), &at)?;
        self.add((&spec.name, "conductor"), at, Role::Holds, picks, move |problem, selected| {
            let nodes = nodes(problem, selected, &[]);
            Ok(Some(match potential {
                Some(value) => Kind::Fixed { nodes, value },
                None => Kind::Floating { nodes, heat: charge.into() },
            }))
        })?;
        Ok(())
    }

    fn charge(&mut self, spec: &spec::Charge, at: At) -> Checked<()> {
        let (layout, place) = (self.layout, at.then("in"));
        layout.scope.one_of(&at, &[("in", spec.regions.is_some()), ("on", spec.on.is_some())])?;
        let (density, total) =
            self.load(&at, ("density", &spec.density), ("total", &spec.total), &spec.shape)?;
        let regions = spec.regions.as_ref().map(|names| layout.volume(names, &place)).transpose()?;
        let picks =
            spec.on.iter().map(|on| layout.pick(on, at.then("on"), Reach::Lines)).collect::<Checked<_>>()?;
        self.add((&spec.name, "charge"), at, Role::Adds, picks, move |problem, selected| {
            Ok(Some(match regions {
                Some(regions) => {
                    Kind::Source { elements: layout.elements(problem, &regions)?, density, total }
                }
                None => Kind::Flux { faces: faces(&one_sided(&problem.mesh, &selected[0])), density, total },
            }))
        })?;
        Ok(())
    }
}
