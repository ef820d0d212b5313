//! Contacts, seams and gaps.

use axitherm_fem::{Coefficient, Conductance, Dependence, Gap, Kind, STEFAN_BOLTZMANN, State};
use axitherm_sizing::contact::{Gas, Yovanovich};

use super::{Plan, Reach, Role, faces, one_sided};
use crate::document::At;
use crate::scope::{Bound, Checked, Uses};
use crate::spec::{self, placed};

/// One way for heat to cross, as a conductance.
struct Path {
    dependence: Dependence,
    law: Box<dyn Fn(&Gap) -> f64 + Send + Sync>,
}

impl Path {
    fn new(dependence: Dependence, law: impl Fn(&Gap) -> f64 + Send + Sync + 'static) -> Self {
        Self { dependence, law: Box::new(law) }
    }

    fn of(coefficient: Coefficient, then: fn(f64) -> f64) -> Self {
        Self::new(coefficient.dependence(), move |gap| then(coefficient.at(&mean_state(gap))))
    }
}

fn joined(all: impl Iterator<Item = Dependence>) -> Dependence {
    all.fold(Dependence::default(), |a, b| Dependence { time: a.time || b.time, value: a.value || b.value })
}

/// Paths side by side, times a factor.
fn in_parallel(paths: Vec<Path>, factor: f64) -> Conductance {
    Conductance::function(joined(paths.iter().map(|path| path.dependence)), move |gap| {
        factor * paths.iter().map(|path| (path.law)(gap)).sum::<f64>()
    })
}

fn mean_state(gap: &Gap) -> State {
    State { position: gap.position, time: gap.time, value: 0.5 * (gap.values[0] + gap.values[1]) }
}

fn side_state(gap: &Gap, side: usize) -> State {
    State { value: gap.values[side], ..mean_state(gap) }
}

impl Plan<'_> {
    pub(super) fn joints(&mut self, spec: &spec::Thermal, at: &At) -> Checked<()> {
        for (contact, at) in placed(&spec.contacts, &at.then("contacts")) {
            self.contact(contact, at)?;
        }
        for (seam, at) in placed(&spec.seams, &at.then("seams")) {
            let pick = self.layout.pick_joint(&seam.between, &seam.on, &at)?;
            self.add((&seam.name, "seam"), at, Role::Splits, vec![pick], |_, _| Ok(None))?;
        }
        placed(&spec.gaps, &at.then("gaps")).try_for_each(|(gap, at)| self.gap(gap, at))
    }

    fn conductance(&self, given: &Option<spec::Quantity>, at: &At) -> Checked<Vec<Path>> {
        let conductance =
            self.layout.scope.given(given, at, "conductance", Uses::COEFFICIENT, Bound::NonNegative)?;
        Ok(conductance.into_iter().map(|h| Path::of(h, |h| h)).collect())
    }

    fn contact(&mut self, spec: &spec::Contact, at: At) -> Checked<()> {
        let scope = self.layout.scope;
        let given = [
            ("conductance", spec.conductance.is_some()),
            ("resistance", spec.resistance.is_some()),
            ("yovanovich", spec.yovanovich.is_some()),
        ];
        scope.one_of(&at, &given)?;
        let mut paths = self.conductance(&spec.conductance, &at)?;
        paths.extend(
            scope
                .given(&spec.resistance, &at, "resistance", Uses::COEFFICIENT, Bound::Positive)?
                .map(|r| Path::of(r, f64::recip)),
        );
        paths.extend(
            spec.yovanovich
                .as_ref()
                .map(|model| self.yovanovich(model, &at.then("yovanovich")))
                .transpose()?,
        );
        let factor = scope
            .optional(&spec.resistance_factor, &at, "resistance_factor", Bound::Positive)?
            .unwrap_or(1.0);
        let pick = self.layout.pick_joint(&spec.between, &spec.on, &at)?;
        self.add((&spec.name, "contact"), at, Role::Splits, vec![pick], move |problem, selected| {
            let edges = one_sided(&problem.mesh, &selected[0]);
            let sides = [faces(&edges), edges.iter().filter_map(|edge| edge.neighbour).collect()];
            Ok(Some(Kind::Contact { faces: sides, conductance: in_parallel(paths, 1.0 / factor) }))
        })?;
        Ok(())
    }

    fn gas(&self, gas: &Option<spec::Gas>, at: &At) -> Checked<Option<(Coefficient, f64)>> {
        let (scope, at, Some(gas)) = (self.layout.scope, at.then("gas"), gas) else { return Ok(None) };
        let conductivity = scope.coefficient(
            &gas.conductivity,
            &at.then("conductivity"),
            Uses::COEFFICIENT,
            Bound::Positive,
        )?;
        Ok(Some((conductivity, scope.optional(&gas.jump, &at, "jump", Bound::NonNegative)?.unwrap_or(0.0))))
    }

    fn yovanovich(&self, spec: &spec::Yovanovich, at: &At) -> Checked<Path> {
        let scope = self.layout.scope;
        let pair = |pair: &Option<spec::Pair>, key: &str| {
            pair.as_ref().map(|pair| scope.pair(pair, &at.then(key), Bound::Positive)).transpose()
        };
        let pressure =
            scope.coefficient(&spec.pressure, &at.then("pressure"), Uses::GIVEN, Bound::Positive)?;
        let (given, gas) = (pair(&spec.conductivity, "conductivity")?, self.gas(&spec.gas, at)?);
        let hardness = scope.number(&spec.hardness, &at.then("hardness"), Bound::Positive)?;
        let joint = Yovanovich {
            // A pressure that varies cannot be checked here, so one within the correlation's range stands in.
            pressure: if let Coefficient::Constant(pressure) = pressure { pressure } else { 1e-3 * hardness },
            hardness,
            roughness: scope.pair(&spec.roughness, &at.then("roughness"), Bound::Positive)?,
            slope: pair(&spec.slope, "slope")?,
            conductivity: [1.0; 2],
            gas: None,
        };
        let warnings = joint.check().or_else(|error| {
            scope.fail(at, error.to_string(), "give pressure and hardness in Pa, and roughness in m")
        })?;
        warnings.iter().for_each(|warning| scope.warn(at, warning));
        let solids: Vec<[Coefficient; 2]> =
            self.materials.iter().map(|material| material.conductivity.clone()).collect();
        let used = solids
            .iter()
            .flatten()
            .filter(|_| given.is_none())
            .chain(gas.as_ref().map(|gas| &gas.0))
            .chain([&pressure]);
        Ok(Path::new(joined(used.map(Coefficient::dependence)), move |gap| {
            let across = |side: usize| {
                let [radial, axial] =
                    solids[gap.regions[side] as usize].each_ref().map(|k| k.at(&side_state(gap, side)));
                radial * gap.normal[0].powi(2) + axial * gap.normal[1].powi(2)
            };
            let gas =
                gas.as_ref().map(|(k, jump)| Gas { conductivity: k.at(&mean_state(gap)), parameter: *jump });
            let conductivity = given.unwrap_or_else(|| [across(0), across(1)]);
            Yovanovich { pressure: pressure.at(&mean_state(gap)), conductivity, gas, ..joint }.conductance()
        }))
    }

    fn gap(&mut self, spec: &spec::Gap, at: At) -> Checked<()> {
        let (layout, scope) = (self.layout, self.layout.scope);
        let mut paths = self.conductance(&spec.conductance, &at)?;
        if let Some((conductivity, jump)) = self.gas(&spec.gas, &at)? {
            // Faces that touch are apart by round-off, which must not pass for a width.
            let width = move |gap: &Gap| if gap.width > 1e-12 { gap.width + jump } else { jump };
            paths.push(Path::new(conductivity.dependence(), move |gap| {
                conductivity.at(&mean_state(gap)) / width(gap)
            }));
        }
        let emissivity = spec
            .emissivity
            .as_ref()
            .map(|pair| scope.pair(pair, &at.then("emissivity"), Bound::Fraction))
            .transpose()?;
        let radiates = spec.radiation;
        if emissivity.is_some() && !radiates {
            return scope.fail(
                &at.then("emissivity"),
                "the gap has an emissivity, but does not radiate",
                "add \"radiation\": true",
            );
        }
        if paths.is_empty() && !radiates {
            return scope.fail(
                &at,
                "nothing carries heat across the gap",
                "give a `conductance`, a `gas` or \"radiation\": true",
            );
        }
        let picks = placed(&spec.between, &at.then("between"))
            .map(|(side, at)| layout.pick(side, at, Reach::Surface))
            .collect::<Checked<_>>()?;
        let place = at.clone();
        self.add((&spec.name, "gap"), at, Role::Adds, picks, move |problem, selected| {
            if selected.iter().flatten().any(|edge| edge.neighbour.is_some()) {
                return scope.fail(
                    &place.then("between"),
                    "these faces are bonded to their neighbours",
                    "where regions share a mesh, use a contact",
                );
            }
            let sides = problem.facing(&[faces(&selected[0]), faces(&selected[1])]);
            if sides[0].iter().any(|face| sides[1].binary_search(face).is_ok()) {
                return scope.fail(
                    &place.then("between"),
                    "the two sides share faces, which would count twice",
                    "select each side on its own",
                );
            }
            if radiates {
                let mut by_region = [0, 1].map(|_| vec![Coefficient::Constant(0.0); layout.regions.len()]);
                for (side, faces) in sides.iter().enumerate() {
                    for region in faces.iter().map(|&face| problem.mesh.face_region(face)) {
                        by_region[side][region as usize] = emissivity.map_or_else(
                            || layout.emissivity(region, &place),
                            |given| Ok(given[side].into()),
                        )?;
                    }
                }
                paths.push(Path::new(Dependence { time: false, value: true }, move |gap| {
                    radiative_conductance(gap, &by_region)
                }));
            }
            Ok(Some(Kind::Contact { faces: sides, conductance: in_parallel(paths, 1.0) }))
        })?;
        Ok(())
    }
}

/// Two grey surfaces, of which the smaller sees only the larger.
fn radiative_conductance(gap: &Gap, emissivities: &[Vec<Coefficient>; 2]) -> f64 {
    let [first, second] =
        [0, 1].map(|side| emissivities[side][gap.regions[side] as usize].at(&side_state(gap, side)));
    if ![first, second].iter().all(|emissivity| (0.0..=1.0).contains(emissivity)) {
        return f64::NAN;
    }
    let resistance =
        (1.0 / first - 1.0) + 1.0 / gap.area_ratio.min(1.0) + (1.0 / second - 1.0) / gap.area_ratio;
    let [a, b] = gap.values;
    STEFAN_BOLTZMANN * (a * a + b * b) * (a + b) / resistance
}
