//! The thermal analysis: materials, sources and surface conditions.

use axitherm_fem::{Coefficient, Kind, Material, State};
use axitherm_files::InputError;
use axitherm_sizing::channel::{Channel, Film, Flow};

use super::{Plan, Reach, Role, faces, nodes, one_sided};
use crate::document::At;
use crate::expression::tabulate;
use crate::scope::{Bound, Checked, Uses};
use crate::spec::{self, placed};

const ATMOSPHERE: f64 = 101_325.0;

impl<'a> Plan<'a> {
    pub(super) fn thermal(&mut self, spec: &'a spec::Thermal) -> Checked<()> {
        let (layout, scope, at) = (self.layout, self.layout.scope, At::root("thermal"));
        self.void =
            spec.exclude.as_ref().map_or(Ok(Vec::new()), |names| layout.named(names, &at.then("exclude")))?;
        self.void.extend(
            layout
                .regions
                .iter()
                .zip(0u32..)
                .filter(|(region, _)| region.material.is_vacuum())
                .map(|(_, index)| index),
        );
        self.thermal_materials(spec.transient.is_some())?;
        for (source, at) in placed(&spec.sources, &at.then("sources")) {
            let (density, total) =
                self.load(&at, ("density", &source.density), ("power", &source.power), &source.shape)?;
            let regions = layout.volume(&source.regions, &at.then("in"))?;
            self.add((&source.name, "source"), at, Role::Adds, Vec::new(), move |problem, _| {
                Ok(Some(Kind::Source { elements: layout.elements(problem, &regions)?, density, total }))
            })?;
        }
        for (flux, at) in placed(&spec.fluxes, &at.then("fluxes")) {
            let (density, total) =
                self.load(&at, ("value", &flux.value), ("power", &flux.power), &flux.shape)?;
            let pick = layout.pick(&flux.on, at.then("on"), Reach::Surface)?;
            self.add((&flux.name, "flux"), at, Role::Adds, vec![pick], |problem, selected| {
                Ok(Some(Kind::Flux { faces: faces(&one_sided(&problem.mesh, &selected[0])), density, total }))
            })?;
        }
        for (temperature, at) in placed(&spec.temperatures, &at.then("temperatures")) {
            self.temperature(temperature, at)?;
        }
        for (floating, at) in placed(&spec.floating, &at.then("floating")) {
            let heat =
                scope.given(&floating.power, &at, "power", Uses::LUMPED, Bound::Any)?.unwrap_or(0.0.into());
            let pick = layout.pick(&floating.on, at.then("on"), Reach::Lines)?;
            self.add((&floating.name, "floating"), at, Role::Holds, vec![pick], |problem, selected| {
                Ok(Some(Kind::Floating { nodes: nodes(problem, selected, &[]), heat }))
            })?;
        }
        for (convection, at) in placed(&spec.convection, &at.then("convection")) {
            self.convection(convection, at)?;
        }
        for (insulated, at) in placed(&spec.insulated, &at.then("insulated")) {
            let (pick, place) = (layout.pick(&insulated.on, at.then("on"), Reach::Surface)?, at.then("on"));
            self.add((&insulated.name, "insulated"), at, Role::Adds, vec![pick], move |_, selected| {
                if selected[0].iter().any(|edge| edge.neighbour.is_some()) {
                    return scope.fail(
                        &place,
                        "these faces are inside the body",
                        "to stop heat there, list them under `seams`",
                    );
                }
                Ok(None)
            })?;
        }
        self.radiation(spec, &at)?;
        self.joints(spec, &at)
    }

    fn thermal_materials(&mut self, transient: bool) -> Checked<()> {
        for (region, index) in self.layout.regions.iter().zip(0..) {
            let (given, mut material) = (&region.material, Material::isotropic(&region.material.name, 1.0));
            let lacks =
                |property: &str| self.layout.scope.error(&region.at.then("material"), given.lacks(property));
            if !self.void.contains(&index) {
                material.conductivity = given.conductivity.clone().ok_or_else(|| lacks("conductivity"))?;
                if transient {
                    let capacity = |given: &Option<Coefficient>, key: &str| match given
                        .clone()
                        .ok_or_else(|| lacks(key))?
                    {
                        function @ Coefficient::Function(..) if function.dependence().value => {
                            let table = tabulate(|value| function.at(&State { value, ..State::default() }));
                            let wild = || {
                                InputError::new(format!("the `{key}` varies too wildly to integrate"))
                                    .help("give it as a table")
                            };
                            table
                                .map(Coefficient::from)
                                .ok_or_else(|| self.layout.scope.error(&region.at.then("material"), wild()))
                        }
                        other => Ok(other),
                    };
                    material.density = capacity(&given.density, "density")?;
                    material.specific_heat = capacity(&given.specific_heat, "specific_heat")?;
                }
            }
            self.materials.push(material);
        }
        Ok(())
    }

    fn temperature(&mut self, spec: &spec::Temperature, at: At) -> Checked<()> {
        let (layout, scope, place) = (self.layout, self.layout.scope, at.then("in"));
        scope.one_of(&at, &[("on", spec.on.is_some()), ("in", spec.regions.is_some())])?;
        let value = scope.coefficient(&spec.value, &at.then("value"), Uses::GIVEN, Bound::Temperature)?;
        let regions = spec.regions.as_ref().map(|names| layout.volume(names, &place)).transpose()?;
        let picks = layout.pick_round(None, spec.on.as_ref(), &at)?;
        self.add((&spec.name, "temperature"), at, Role::Holds, picks, move |problem, selected| {
            let elements = regions.map_or(Ok(Vec::new()), |regions| layout.elements(problem, &regions))?;
            Ok(Some(Kind::Fixed { nodes: nodes(problem, selected, &elements), value }))
        })?;
        Ok(())
    }

    fn convection(&mut self, spec: &spec::Convection, at: At) -> Checked<()> {
        let scope = self.layout.scope;
        scope.one_of(&at, &[("h", spec.h.is_some()), ("channel", spec.channel.is_some())])?;
        let ambient =
            scope.coefficient(&spec.ambient, &at.then("ambient"), Uses::GIVEN, Bound::Temperature)?;
        let channel =
            spec.channel.as_ref().map(|channel| self.channel(channel, &ambient, &at)).transpose()?;
        let given = scope.given(&spec.h, &at, "h", Uses::COEFFICIENT, Bound::NonNegative)?;
        let film = given.unwrap_or_else(|| channel.as_ref().map_or(0.0, |film| film.h).into());
        let pick = self.layout.pick(&spec.on, at.then("on"), Reach::Surface)?;
        let planned =
            self.add((&spec.name, "convection"), at, Role::Adds, vec![pick], |problem, selected| {
                Ok(Some(Kind::Convection {
                    faces: faces(&one_sided(&problem.mesh, &selected[0])),
                    film,
                    ambient,
                }))
            })?;
        planned.channel = channel;
        Ok(())
    }

    fn channel(&self, spec: &spec::Channel, ambient: &Coefficient, condition: &At) -> Checked<Film> {
        let (scope, at) = (self.layout.scope, condition.then("channel"));
        let Coefficient::Constant(temperature) = *ambient else {
            return scope.fail(
                &condition.then("ambient"),
                "a channel's water must have one temperature",
                "give its mean bulk temperature",
            );
        };
        type Named<'s> = (&'s str, &'s Option<spec::Number>, fn(f64) -> Flow);
        let flows: [Named; 3] = [
            ("velocity", &spec.velocity, Flow::Velocity),
            ("mass_flow", &spec.mass_flow, Flow::Mass),
            ("volume_flow", &spec.volume_flow, Flow::Volume),
        ];
        scope.one_of(&at, &flows.map(|(key, number, _)| (key, number.is_some())))?;
        let mut flow = Flow::Velocity(0.0);
        for (key, number, kind) in flows {
            flow = scope.optional(number, &at, key, Bound::Positive)?.map_or(flow, kind);
        }
        let length = |number, key: &str| {
            Ok::<_, InputError>(scope.number(number, &at.then(key), Bound::Positive)? * scope.units.length)
        };
        let channel = Channel {
            diameter: length(&spec.diameter, "diameter")?,
            length: length(&spec.length, "length")?,
            pressure: scope.optional(&spec.pressure, &at, "pressure", Bound::Positive)?.unwrap_or(ATMOSPHERE),
            flow,
            temperature,
        };
        let film = channel.film().or_else(|error| {
            scope.fail(&at, error.to_string(), "check the channel, and the water's `ambient`")
        })?;
        film.warnings.iter().for_each(|warning| scope.warn(&at, warning));
        Ok(film)
    }
}
