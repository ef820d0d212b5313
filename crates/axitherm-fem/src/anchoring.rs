//! Checks that something sets the level of every part. A singular matrix may factor without complaint,
//! so this is decided from the problem, not from the numbers.

use crate::disjoint::DisjointSets;
use crate::system::{Support, System};
use crate::{Coefficient, Error, Kind};

fn is_zero(coefficient: &Coefficient) -> bool {
    match coefficient {
        Coefficient::Constant(value) => *value == 0.0,
        Coefficient::Table(table) => table.values().iter().all(|&value| value == 0.0),
        Coefficient::Function(..) => false,
    }
}

pub(crate) fn check(system: &System, field: &[f64], time: f64) -> Result<(), Error> {
    let mesh = &*system.problem.mesh;
    let mut parts = DisjointSets::new(mesh.nodes.len());
    for element in &mesh.elements {
        parts.join_all(element.nodes());
    }
    let mut anchors: Vec<u32> = Vec::new();
    for (condition, support) in system.problem.conditions.iter().zip(&system.supports) {
        // A coefficient that may change with temperature gets the benefit of the doubt.
        let active = |coefficient: &Coefficient, patch: &crate::surface::Patch| {
            let somewhere = || patch.states(field, time).any(|(_, state)| coefficient.at(&state) != 0.0);
            patch.area() > 0.0 && !is_zero(coefficient) && (coefficient.dependence().value || somewhere())
        };
        match (&condition.kind, support) {
            (Kind::Fixed { nodes, .. }, _) => anchors.extend(nodes),
            (Kind::Floating { nodes, heat } | Kind::NodeLoad { nodes, heat }, _) => {
                if matches!(condition.kind, Kind::Floating { .. }) {
                    parts.join_all(nodes);
                }
                anchors.extend(nodes.iter().filter(|_| heat.dependence().value));
            }
            (Kind::Source { elements, density, total: None }, _) if density.dependence().value => {
                anchors.extend(elements.iter().map(|&element| mesh.elements[element as usize].nodes()[0]));
            }
            (Kind::Flux { density, total: None, .. }, Support::Faces(lists))
                if density.dependence().value =>
            {
                anchors.extend(lists[0].iter().map(|patch| patch.nodes[0]));
            }
            (Kind::Convection { film, .. }, Support::Faces(lists)) => {
                anchors
                    .extend(lists[0].iter().filter(|patch| active(film, patch)).map(|patch| patch.nodes[0]));
            }
            (Kind::Radiation { surfaces, .. }, Support::Faces(lists)) => {
                for (surface, patches) in surfaces.iter().zip(lists) {
                    anchors.extend(
                        patches
                            .iter()
                            .filter(|patch| active(&surface.emissivity, patch))
                            .map(|patch| patch.nodes[0]),
                    );
                }
            }
            (Kind::Contact { conductance, .. }, Support::Links(links)) => {
                for link in links {
                    if conductance.dependence.value || (conductance.law)(&link.gap(field, time)) != 0.0 {
                        parts.join(link.nodes[0][0], link.nodes[1][0]);
                    }
                }
            }
            (Kind::Enclosure(enclosure), Support::Cavity(cavity)) => {
                let (spaces, open) = cavity.spaces(enclosure.leak);
                let mut first_in_space = vec![None; open.len()];
                for wall in cavity
                    .walls
                    .iter()
                    .filter(|wall| active(&enclosure.surfaces[wall.surface].emissivity, &wall.patch))
                {
                    let (node, space) = (wall.patch.nodes[0], spaces[wall.facet]);
                    parts.join(node, *first_in_space[space].get_or_insert(node));
                    anchors.extend(open[space].then_some(node));
                }
            }
            _ => {}
        }
    }
    let mut anchored = vec![false; mesh.nodes.len()];
    for node in anchors {
        anchored[parts.find(node) as usize] = true;
    }
    let mut loose = None;
    let mut regions = std::collections::BTreeSet::new();
    for element in &mesh.elements {
        let part = parts.find(element.nodes()[0]);
        if !anchored[part as usize] && *loose.get_or_insert(part) == part {
            regions.insert(element.region);
        }
    }
    if regions.is_empty() {
        Ok(())
    } else {
        Err(Error::Unanchored { regions: regions.into_iter().collect() })
    }
}
