//! Contact pairs and coupled nodes.

use std::collections::{BTreeMap, HashMap};

use axitherm_fem::{Condition, Conductance, Kind, State};
use axitherm_mesh::{Curve, Face, Mesh};

use super::coefficients::blend;
use super::loads::Amount;
use super::problem::Stage;
use crate::fault::{Done, bad};
use crate::frames::distance;
use crate::mesh::elements::{ElementType, Family};
use crate::run::Run;

/// The places of the pinball radius and the thermal conductance among a pair's real constants.
const PINBALL: u32 = 6;
const CONDUCTANCE: u32 = 14;
/// Faces that are nearer than this share of their length touch. Unlike meshes on one arc leave such gaps.
const TOUCHING: f64 = 0.05;

fn chord(mesh: &Mesh, face: Face) -> Curve {
    let [start, _, end] = mesh.face_points(face);
    Curve::line(start, end)
}

impl Run<'_> {
    pub(super) fn add_contacts(&self, stage: &mut Stage) -> Done {
        let (db, layout) = (&self.db, stage.layout.clone());
        let mut pairs = BTreeMap::<u32, ([Vec<Face>; 2], Option<ElementType>)>::new();
        for (number, element) in db.elements.selected() {
            let (kind, Some(&face)) = (db.type_of(element), layout.overlays.get(&number)) else { continue };
            if kind.family != Family::Surf151 {
                let (pair, is_target) =
                    (pairs.entry(element.attributes.real).or_default(), kind.family == Family::Targe169);
                pair.0[usize::from(is_target)].push(face);
                pair.1 = pair.1.or((!is_target).then_some(*kind));
            }
        }
        for (set, (faces, kind)) in pairs {
            let Some(kind) = kind.filter(|_| !faces[1].is_empty()) else {
                return bad(format!("real set {set} needs both contact and target elements"));
            };
            if kind.options[1] != 2 {
                return bad(format!(
                    "the contact elements of real set {set} carry no heat; set their KEYOPT(1) to 2"
                ));
            }
            let amount = db.types.reals.get(&(set, CONDUCTANCE)).cloned().unwrap_or(Amount::Number(0.0));
            if amount == Amount::Number(0.0) {
                self.warn(format!(
                    "real set {set} has no TCC (real constant {CONDUCTANCE}), so no heat crosses that contact"
                ));
            }
            let offset = stage.units.offset;
            let value = self.coefficient(&amount, 0.0, offset, &mut stage.breaks)?;
            let length = faces[0].iter().map(|&face| chord(&layout.mesh, face).length()).sum::<f64>()
                / faces[0].len() as f64;
            // A bonded pair, or one whose gap is closed at the start, holds within its pinball.
            let closes = matches!(kind.options[12], 4 | 5) || matches!(kind.options[5], 1 | 3);
            let pinball = db
                .types
                .real(set, PINBALL)
                .filter(|_| closes)
                .map(|given| if given < 0.0 { -given } else { given * length });
            let reach = pinball.unwrap_or(0.0).max(TOUCHING * length);
            let gap = |&face: &Face| {
                let middle = layout.mesh.face_points(face)[1];
                let to = |&target: &Face| {
                    chord(&layout.mesh, target)
                        .distance(middle)
                        .min(distance(layout.mesh.face_points(target)[1], middle))
                };
                faces[1].iter().map(to).fold(f64::MAX, f64::min)
            };
            if stage.problem.facing(&faces)[0].iter().any(|face| gap(face) > reach + TOUCHING * length) {
                self.warn(format!("faces of real set {set} that are more than {reach:.3e} apart count as open, and pass no heat; a bonded pair closes within its PINB"));
            }
            let conductance = Conductance::function(value.dependence(), move |gap| {
                let state = State {
                    position: gap.position,
                    time: gap.time,
                    value: 0.5 * (gap.values[0] + gap.values[1]),
                };
                if gap.width <= reach { value.at(&state) } else { 0.0 }
            });
            stage
                .problem
                .conditions
                .push(Condition::new(format!("contact {set}"), Kind::Contact { faces, conductance }));
        }
        Ok(())
    }

    /// Adds the coupled sets. Then each midside node that the deck left out follows the ends of its side.
    pub(super) fn add_couplings(&self, stage: &mut Stage) -> Done {
        let (layout, conditions) = (&stage.layout, &mut stage.problem.conditions);
        for (set, members) in &self.db.couplings {
            let mut nodes: Vec<u32> =
                members.iter().filter_map(|node| layout.nodes.get(node).copied()).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let kind = match members.iter().find_map(|node| stage.outside.get(node)) {
                _ if nodes.is_empty() => continue,
                Some(value) => Kind::Fixed { nodes, value: value.clone() },
                None => Kind::Floating { nodes, heat: 0.0.into() },
            };
            conditions.push(Condition::new(
                if self.db.couplings.len() > 8 { "CP".into() } else { format!("CP {set}") },
                kind,
            ));
        }
        let mut holder = HashMap::new();
        for (index, condition) in conditions.iter().enumerate().rev().filter(|_| !layout.added.is_empty()) {
            if let Kind::Fixed { nodes, .. } | Kind::Floating { nodes, .. } = &condition.kind {
                holder.extend(nodes.iter().map(|&node| (node, index)));
            }
        }
        for &(middle, ends) in &layout.added {
            let [Some(&a), Some(&b)] = ends.map(|end| holder.get(&end)) else { continue };
            if let (Kind::Fixed { value: first, .. }, Kind::Fixed { value: second, .. }, false) =
                (&conditions[a].kind, &conditions[b].kind, a == b)
            {
                let kind = Kind::Fixed {
                    nodes: vec![middle],
                    value: blend(first.clone(), second.clone(), false, |_| 0.5),
                };
                conditions.push(Condition::new(conditions[a].name.clone(), kind));
            } else if let (Kind::Fixed { nodes, .. } | Kind::Floating { nodes, .. }, true) =
                (&mut conditions[a].kind, a == b)
            {
                nodes.push(middle);
            }
        }
        Ok(())
    }
}
