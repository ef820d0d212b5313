//! Radiation to an ambient, and enclosures.

use std::collections::{BTreeMap, HashMap};

use axitherm_fem::{Coefficient, Enclosure, Kind, Problem, Surface, Symmetry};
use axitherm_mesh::{Edge, Face, Point};

use super::{Layout, Plan, Reach, Role};
use crate::document::At;
use crate::scope::{Bound, Checked, Uses};
use crate::spec::{self, placed};

impl Plan<'_> {
    pub(super) fn radiation(&mut self, spec: &spec::Thermal, at: &At) -> Checked<()> {
        let (layout, scope) = (self.layout, self.layout.scope);
        for (radiation, at) in placed(&spec.radiation, &at.then("radiation")) {
            let ambient = scope.coefficient(
                &radiation.ambient,
                &at.then("ambient"),
                Uses::GIVEN,
                Bound::Temperature,
            )?;
            let emissivity =
                scope.given(&radiation.emissivity, &at, "emissivity", Uses::COEFFICIENT, Bound::Fraction)?;
            let (pick, place) = (layout.pick(&radiation.on, at.then("on"), Reach::Surface)?, at.clone());
            self.add(
                (&radiation.name, "radiation"),
                at,
                Role::Radiates,
                vec![pick],
                move |problem, selected| {
                    Ok(Some(Kind::Radiation {
                        surfaces: layout.surfaces(problem, selected, &[emissivity], &place)?,
                        ambient,
                    }))
                },
            )?;
        }
        placed(&spec.enclosures, &at.then("enclosures"))
            .try_for_each(|(enclosure, at)| self.enclosure(enclosure, at))
    }

    fn enclosure(&mut self, spec: &spec::Enclosure, at: At) -> Checked<()> {
        let (layout, scope) = (self.layout, self.layout.scope);
        let mut enclosure = Enclosure::new(
            Vec::new(),
            scope.given(&spec.ambient, &at, "ambient", Uses::TOTAL, Bound::Temperature)?,
        );
        enclosure.leak = scope.optional(&spec.leak, &at, "leak", Bound::Fraction)?.unwrap_or(0.0);
        if let Some(facets) = scope.optional(&spec.facets, &at, "facets", Bound::Positive)? {
            enclosure.max_facets = facets.min(1e8).ceil() as usize;
        }
        for (mirror, at) in placed(&spec.mirrors, &at.then("mirrors")) {
            enclosure
                .mirrors
                .push(self.mirror(mirror, &at)?.map(|point| point.map(|x| x * scope.units.length)));
        }
        let mut picks = vec![layout.pick(&spec.on, at.then("on"), Reach::Surface)?];
        let mut emissivities =
            vec![scope.given(&spec.emissivity, &at, "emissivity", Uses::COEFFICIENT, Bound::Fraction)?];
        for (coating, at) in placed(&spec.coatings, &at.then("coatings")) {
            picks.push(layout.pick(&coating.on, at.then("on"), Reach::Surface)?);
            emissivities.push(Some(scope.coefficient(
                &coating.emissivity,
                &at.then("emissivity"),
                Uses::COEFFICIENT,
                Bound::Fraction,
            )?));
        }
        let place = at.clone();
        self.add((&spec.name, "enclosure"), at, Role::Radiates, picks, move |problem, selected| {
            Ok(Some(Kind::Enclosure(Enclosure {
                surfaces: layout.surfaces(problem, selected, &emissivities, &place)?,
                ..enclosure
            })))
        })?;
        Ok(())
    }

    fn mirror(&self, spec: &spec::Mirror, at: &At) -> Checked<[Point; 2]> {
        let scope = self.layout.scope;
        scope
            .one_of(at, &[("z", spec.z.is_some()), ("r", spec.r.is_some()), ("line", spec.line.is_some())])?;
        if let Some(z) = scope.optional(&spec.z, at, "z", Bound::Any)? {
            return Ok([[0.0, z], [1.0, z]]);
        }
        if self.layout.symmetry == Symmetry::Axisymmetric {
            return scope.fail(
                at,
                "a body of revolution can only be mirrored in a plane across its axis",
                "give the plane's `z`",
            );
        }
        match &spec.line {
            Some(line) => scope.line(line, &at.then("line")),
            None => scope
                .optional(&spec.r, at, "r", Bound::Any)
                .map(|r| [0.0, 1.0].map(|z| [r.unwrap_or_default(), z])),
        }
    }
}

impl Layout<'_> {
    /// Sorts the first selection's faces by emissivity: that of the last selection which holds them, or
    /// else that of their material.
    fn surfaces(
        &self,
        problem: &Problem,
        selected: &[Vec<Edge>],
        emissivities: &[Option<Coefficient>],
        at: &At,
    ) -> Checked<Vec<Surface>> {
        if selected[0].iter().any(|edge| edge.neighbour.is_some()) {
            return self.scope.fail(
                &at.then("on"),
                "faces inside the body cannot radiate",
                "select free faces, or use a `gap`",
            );
        }
        let mut layer_of: HashMap<Face, usize> = selected[0].iter().map(|edge| (edge.face, 0)).collect();
        for (layer, edges) in selected.iter().enumerate().skip(1) {
            let covered = edges
                .iter()
                .filter_map(|edge| layer_of.get_mut(&edge.face).map(|known| *known = layer))
                .count();
            if covered == 0 {
                return self.scope.fail(
                    &at.then("coatings").then(layer - 1),
                    "the coating covers no face of the enclosure",
                    "check its selection",
                );
            }
        }
        let mut groups = BTreeMap::<(usize, u32), Vec<Face>>::new();
        for edge in &selected[0] {
            groups
                .entry((layer_of[&edge.face], problem.mesh.face_region(edge.face)))
                .or_default()
                .push(edge.face);
        }
        let surface = |((layer, region), faces): ((usize, u32), Vec<Face>)| {
            Ok(Surface {
                emissivity: emissivities[layer].clone().map_or_else(|| self.emissivity(region, at), Ok)?,
                faces,
            })
        };
        groups.into_iter().map(surface).collect()
    }

    /// The emissivity of a region's material, which the condition at `at` needs.
    pub(super) fn emissivity(&self, region: u32, at: &At) -> Checked<Coefficient> {
        let material = &self.regions[region as usize].material;
        material.emissivity.clone().ok_or_else(|| self.scope.error(at, material.lacks("emissivity")))
    }
}
