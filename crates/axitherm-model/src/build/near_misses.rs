//! Warns of geometry that is valid, but most likely not what was meant.

use std::collections::{HashMap, HashSet};

use axitherm_fem::Problem;
use axitherm_mesh::{Face, Geometry};

use super::{Domain, Layout};

/// A gap narrower than this share of the model is taken for a slip.
const HAIRLINE: f64 = 0.99e-4;

pub(super) fn warn_of_hidden_regions(layout: &Layout, domain: &Domain, void: &[u32]) {
    let mut seen = vec![false; layout.regions.len()];
    domain.mesh().elements.iter().for_each(|element| seen[element.region as usize] = true);
    for (region, index) in layout.regions.iter().zip(0..) {
        if !seen[index as usize] && !void.contains(&index) {
            layout.scope.warn(&region.at, format!("later regions cover all of `{}`", region.name));
        }
    }
}

/// Free faces with solid just beyond them, though not bonded to it.
pub(super) fn hairline_faces(domain: &Domain, geometry: &Geometry) -> Vec<Face> {
    let [low, high] = domain.mesh().bounds();
    let reach = HAIRLINE * (high[0] - low[0]).max(high[1] - low[1]);
    let is_close = |face: &Face| {
        let [start, middle, end] = domain.mesh().face_points(*face);
        let step = reach / (end[0] - start[0]).hypot(end[1] - start[1]);
        let beyond = [middle[0] + step * (end[1] - start[1]), middle[1] - step * (end[0] - start[0])];
        // Beside a very short face lies the corner that it is part of.
        step < 1.0 && geometry.region_at(beyond).is_some_and(|region| !geometry.regions[region].void)
    };
    domain
        .surface
        .iter()
        .map(|edge| edge.face)
        .filter(|face| !domain.beyond.contains_key(face))
        .filter(is_close)
        .collect()
}

/// Free faces of a mesh file that start where another does, on a node of their own.
pub(super) fn unmerged_faces(domain: &Domain) -> Vec<Face> {
    let (mesh, mut first_at) = (domain.mesh(), HashMap::new());
    let is_double = |face: &Face| {
        let node = mesh.face_nodes(*face).start;
        *first_at
            .entry(mesh.nodes[node as usize].map(|x| (x / (10.0 * domain.tolerance)).round() as i64))
            .or_insert(node)
            != node
    };
    domain.surface.iter().map(|edge| edge.face).filter(is_double).collect()
}

pub(super) fn warn_of_near_misses(layout: &Layout, domain: &Domain, problem: &Problem) {
    let contacts = problem.conditions.iter().filter_map(|condition| condition.term.joined_faces());
    let joined: HashSet<u32> =
        contacts.flatten().flatten().flat_map(|&face| problem.mesh.face_nodes(face).iter()).collect();
    let is_loose = |face: &&Face| !joined.contains(&problem.mesh.face_nodes(**face).start);
    if let Some(&face) = domain.near_misses.iter().find(is_loose) {
        let (region, place) =
            (&layout.regions[problem.mesh.face_region(face) as usize], problem.mesh.face_points(face)[1]);
        let (name, place) = (&region.name, layout.scope.units.describe(place));
        layout.scope.warn(&region.at, format!("`{name}` all but touches a part near {place}, and is not bonded to it; make them meet, or give them a gap"));
    }
}
