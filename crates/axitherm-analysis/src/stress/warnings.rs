//! What a stress says against the theory that gave it.

use std::collections::HashSet;

use axitherm_fem::elastic::{Action, Measure, Solution};
use axitherm_fem::terms::PressedContact;
use axitherm_fem::{Coefficient, Symmetry};
use axitherm_mesh::{Element, Face, Mesh, Point};
use indexmap::{IndexMap, IndexSet};

use super::record::{clearance, is_clear_of};
use super::{Criterion, Stress, StressValue, closed_share, explain, has_stress_at};
use crate::{Analysis, Compliance, Estimate, short};

fn listed(names: impl IntoIterator<Item = String>) -> String {
    let names = Vec::from_iter(names);
    match &names[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// A stress to three digits.
fn brief(stress: f64, analysis: &Analysis) -> String {
    let (value, unit) = if analysis.units.si { (1e-6 * stress, " MPa") } else { (stress, "") };
    format!("{}{unit}", short(format!("{value:.2e}").parse().unwrap_or(value)))
}

impl Stress {
    /// Those that need no estimate of errors.
    pub(crate) fn warnings(&self, analysis: &Analysis) -> Vec<String> {
        let mut warnings = self.singular_points(analysis);
        warnings.extend(self.unjudged_tension());
        warnings.extend(self.left_tables(analysis));
        warnings.extend(self.large_rotation(analysis));
        warnings.extend(self.contact_warnings(analysis));
        warnings
    }

    /// Of each strength that is passed, or may be.
    pub(crate) fn margin_warnings(&self, analysis: &Analysis) -> Vec<String> {
        let warning = |own: &StressValue| {
            let strength = own.strength?;
            let (name, consequence) = match own.criterion {
                Criterion::VonMises => (
                    "yield",
                    "It would flow, which linear elasticity leaves out, so the stresses are outside the theory",
                ),
                Criterion::Tension => ("tensile", "It would crack"),
                _ => ("compressive", "It would crush"),
            };
            let [value, limit] = [own.value, strength].map(|stress| brief(stress, analysis));
            let place = analysis.units.describe(own.locus.position);
            let start = format!("`{}` reaches {value} ({}) at {place}", own.subject, own.criterion.words());
            match (Compliance::of(strength - own.value, own.error), own.error) {
                (Compliance::Exceeded, _) => {
                    Some(format!("{start}, past its {name} strength of {limit} there. {consequence}"))
                }
                (Compliance::Undecided, Estimate::Within(_)) => Some(format!(
                    "{start}, nearer to its {name} strength of {limit} than its error, so the margin is undecided; ask for more with --accuracy"
                )),
                _ => None,
            }
        };
        self.values.iter().filter_map(warning).collect()
    }

    /// A brittle part cracks in tension, so a margin in compression alone would be false comfort.
    fn unjudged_tension(&self) -> Vec<String> {
        let unjudged =
            self.values.iter().filter(|own| own.criterion == Criterion::Tension && own.strength.is_none());
        let warning = |material: &String| {
            format!(
                "{material} has no `tensile_strength`, so only its compression is judged; it is likelier to crack in tension"
            )
        };
        IndexSet::<_>::from_iter(unjudged.map(|own| &own.material)).into_iter().map(warning).collect()
    }

    /// One warning for each kind of singular point.
    fn singular_points(&self, analysis: &Analysis) -> Vec<String> {
        const NAMED: usize = 4;
        let mesh = &self.worst.body.mesh;
        let mut by_kind = IndexMap::<_, (IndexSet<String>, IndexSet<String>)>::new();
        let mut singularities = Vec::new();
        for solution in &self.moments {
            singularities.extend(solution.singularities.iter().map(|own| {
                let tips = own
                    .elements
                    .iter()
                    .map(|&(element, corner)| mesh.elements[element as usize].nodes()[corner]);
                (tips.map(|node| solution.at_node(Measure::VonMises, node)).fold(0.0, f64::max), own)
            }));
        }
        singularities.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, singularity) in singularities {
            let (places, regions) = by_kind.entry(singularity.kind).or_default();
            places.insert(analysis.units.describe(singularity.position));
            let region =
                |own: &(u32, usize)| &analysis.parts[mesh.elements[own.0 as usize].region as usize].name;
            regions.extend(singularity.elements.iter().map(|own| format!("`{}`", region(own))));
        }
        let warning = |(kind, (places, regions)): (_, (IndexSet<String>, IndexSet<String>))| {
            let [what, mend] = explain(kind);
            let mut named: Vec<String> = places.iter().take(NAMED).cloned().collect();
            named.extend((places.len() > NAMED).then(|| format!("and {} more", places.len() - NAMED)));
            format!(
                "the stress is singular at {what} ({}), so no margin to strength is called met in {}. {mend}",
                named.join("; "),
                listed(regions)
            )
        };
        by_kind.into_iter().map(warning).collect()
    }

    fn left_tables(&self, analysis: &Analysis) -> Vec<String> {
        let offset = analysis.units.offset;
        let mut left = IndexMap::<&str, IndexMap<&str, [f64; 3]>>::new();
        for (index, (part, range)) in analysis.parts.iter().zip(&analysis.ranges).enumerate() {
            let Some(material) =
                self.worst.body.problem.materials[index].as_ref().filter(|_| range[0] <= range[1])
            else {
                continue;
            };
            let reached = range.map(|end| end + offset);
            let expanded = [reached[0].min(material.stress_free), reached[1].max(material.stress_free)];
            let strengths = &self.strengths[index];
            let properties = [
                ("Young's modulus", Some(&material.youngs_modulus), reached),
                ("Poisson's ratio", Some(&material.poissons_ratio), reached),
                ("expansion", Some(&material.expansion), expanded),
                ("yield strength", strengths.yielding.as_ref(), reached),
                ("tensile strength", strengths.tensile.as_ref(), reached),
                ("compressive strength", strengths.compressive.as_ref(), reached),
            ];
            for (name, property, [low, high]) in properties {
                /// Elastic data change little over so many kelvin.
                const SLACK: f64 = 10.0;
                let Some(Coefficient::Table(table)) = property else { continue };
                let [first, .., last] = *table.knots() else { continue };
                let (beyond, end) =
                    if high - last >= first - low { (high - last, high) } else { (first - low, low) };
                if beyond > SLACK {
                    left.entry(&part.material).or_default().insert(name, [end, first, last]);
                }
            }
        }
        let warning = |(material, tables): (&str, IndexMap<&str, [f64; 3]>)| {
            let unit = analysis.units.temperature_name;
            let describe = |(name, ends): (&str, [f64; 3])| {
                let [end, first, last] = ends.map(|kelvin| short((kelvin - offset).round()));
                format!("{name} ({first} to {last}, used at {end} {unit})")
            };
            format!(
                "{material} is outside its table of {}; the end value is used",
                listed(tables.into_iter().map(describe))
            )
        };
        left.into_iter().map(warning).collect()
    }

    /// A thin wall that turns far is also stretched, by half the square of its angle, and so is stiffer than is found.
    fn large_rotation(&self, analysis: &Analysis) -> Option<String> {
        const MOST_SHARE: f64 = 0.1;
        const MOST_ANGLE: f64 = 0.1;
        let solution = &*self.worst;
        let mesh = &solution.body.mesh;
        let mut steepest = (0.0, 0);
        let clearances = clearances(mesh, analysis.parts.len());
        // At a singular point, the rotation and the strain grow as the mesh is refined.
        let is_clear = |element: &Element| {
            let tips = || solution.singularities.iter().map(|own| own.position);
            let clearance = clearances[element.region as usize];
            element.corners().iter().all(|&node| is_clear_of(tips(), mesh.nodes[node as usize], clearance))
        };
        let mut strain = 0.0f64;
        for (element, index) in mesh.elements.iter().zip(0..).filter(|own| has_stress_at(solution, own.1)) {
            let stress = solution
                .at_node(Measure::VonMises, element.nodes()[0])
                .max(solution.scales.restrained(element.region));
            let own_strain = stress / solution.body.problem.nominal_modulus(index);
            let angle = rotation(solution, element.corners()).abs();
            if (own_strain > strain || angle > steepest.0) && is_clear(element) {
                strain = strain.max(own_strain);
                steepest = if angle > steepest.0 { (angle, element.region) } else { steepest };
            }
        }
        let (angle, region) = steepest;
        let is_revolved = analysis.problem.symmetry == Symmetry::Axisymmetric;
        (angle > MOST_ANGLE || is_revolved && 0.5 * angle * angle > MOST_SHARE * strain).then(|| {
            format!(
                "`{}` bends by {:.2}°, so far that its stretching matters; linear elasticity leaves that out, and overstates its deflection",
                analysis.parts[region as usize].name,
                angle.to_degrees()
            )
        })
    }

    fn contact_warnings(&self, analysis: &Analysis) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut pressed = HashSet::<Face>::new();
        let field = analysis.view().field();
        for condition in &analysis.problem.conditions {
            let Some(contact) = condition.downcast::<PressedContact>() else { continue };
            let faces = condition.term.faces();
            let mean = |solution: &Solution| {
                field
                    .face_mean(&faces, |own| solution.at(Measure::ContactPressure, own.element, own.position))
            };
            let highest = self.moments.iter().map(|own| mean(own)).fold(0.0, f64::max);
            if highest > contact.highest_pressure {
                let [highest, known] =
                    [highest, contact.highest_pressure].map(|stress| brief(stress, analysis));
                let name = &condition.name;
                warnings.push(format!("`{name}` is pressed by {highest} on average, but its conductance is known only up to {known}"));
            }
            pressed.extend(faces);
        }
        for condition in self.worst.body.problem.conditions.iter().filter(|_| !self.has_given_temperatures) {
            let Action::Contact { faces: [faces, _], .. } = &condition.action else { continue };
            let faces: Vec<Face> = faces.iter().copied().filter(|face| !pressed.contains(face)).collect();
            let open =
                self.moments.iter().map(|own| 1.0 - closed_share(field, own, &faces)).fold(0.0, f64::max);
            if open > 0.05 {
                warnings.push(format!(
                    "`{}` opens over {:.0} % of its area, but heat crosses as if it did not; give those faces a thermal contact that follows the pressure",
                    condition.name,
                    100.0 * open
                ));
            }
        }
        warnings
    }
}

/// The clearance round a singular point in each of so many parts.
fn clearances(mesh: &Mesh, parts: usize) -> Vec<f64> {
    let mut corners = vec![Vec::new(); parts];
    mesh.elements.iter().for_each(|element| corners[element.region as usize].extend(element.corners()));
    corners.into_iter().map(|nodes| clearance(mesh, nodes.iter().copied())).collect()
}

/// The mean rotation of a polygon: half the circulation of the displacement round it, over its area.
fn rotation(solution: &Solution, corners: &[u32]) -> f64 {
    let from_first = |all: &[Point], corner: usize| {
        [0, 1]
            .map(|axis| all[corners[corner % corners.len()] as usize][axis] - all[corners[0] as usize][axis])
    };
    let mut circulation = 0.0;
    let mut area = 0.0;
    for corner in 0..corners.len() {
        let [start, end] = [corner, corner + 1].map(|own| from_first(&solution.body.mesh.nodes, own));
        let [first, second] = [corner, corner + 1].map(|own| from_first(&solution.displacements, own));
        circulation +=
            (0..2).map(|axis| 0.5 * (first[axis] + second[axis]) * (end[axis] - start[axis])).sum::<f64>();
        area += 0.5 * (start[0] * end[1] - start[1] * end[0]);
    }
    0.5 * circulation / area
}
