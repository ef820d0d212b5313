//! Joins element faces to radiation facets.

use std::collections::{HashMap, HashSet};

use axitherm_mesh::{Face, Point};
use axitherm_radiation::Facet;

use crate::Symmetry;
use crate::element::line::{Side, cross, dot, minus, norm};
use crate::space::Space;
use crate::surface::Patch;

/// A radiating face.
pub(super) struct Wall {
    pub(super) patch: Patch,
    pub(super) surface: usize,
    pub(super) facet: usize,
}

pub(super) fn on_axis(space: Space, face: Face) -> bool {
    let [start, middle, end] = space.mesh.face_points(face);
    let reach = 1e-9 * norm(minus(end, start));
    space.symmetry == Symmetry::Axisymmetric && [start, middle, end].iter().all(|point| point[0] <= reach)
}

pub(super) fn on_mirror(space: Space, face: Face, mirrors: &[[Point; 2]]) -> bool {
    let points = space.mesh.face_points(face);
    let reach = 1e-7 * norm(minus(points[2], points[0]));
    mirrors.iter().any(|&[from, to]| {
        points
            .iter()
            .all(|&point| cross(minus(to, from), minus(point, from)).abs() <= reach * norm(minus(to, from)))
    })
}

/// A face as one chord, or two if it is curved, without its last point.
fn chords(side: &Side, [start, middle, _]: [Point; 3]) -> impl Iterator<Item = Point> + use<> {
    std::iter::once(start).chain((!side.is_straight()).then_some(middle))
}

/// Makes facets of runs of faces. A run is counted, not measured, so that moving nodes never regroups it.
/// Also says of each facet whether its run goes on in the next.
pub(super) fn group(space: Space, walls: &mut [Wall], max_facets: usize) -> (Vec<Facet>, Vec<bool>) {
    /// The cosine of the sharpest turn within a facet.
    const SMOOTH: f64 = 0.98;
    let (mesh, per_facet) = (space.mesh, walls.len().div_ceil(max_facets.max(1)));
    let sides: Vec<Side> = walls.iter().map(|wall| Side::new(mesh, wall.patch.face)).collect();
    let starting_at: HashMap<u32, usize> =
        sides.iter().enumerate().map(|(wall, side)| (side.nodes[0], wall)).collect();
    let continues = |from: usize, to: usize| {
        walls[from].surface == walls[to].surface
            && dot(sides[from].normal(0.0), sides[to].normal(0.0)) > SMOOTH
    };
    let next: Vec<Option<usize>> = (0..walls.len())
        .map(|wall| starting_at.get(&sides[wall].nodes[1]).copied().filter(|&to| continues(wall, to)))
        .collect();
    let followers: HashSet<usize> = next.iter().flatten().copied().collect();
    let heads = (0..walls.len()).filter(|wall| !followers.contains(wall));
    let (mut facets, mut taken) = (Vec::new(), vec![false; walls.len()]);
    let mut runs_on = Vec::new();
    let depth = if let Symmetry::Planar { depth } = space.symmetry { depth } else { 1.0 };
    // What the heads leave are closed loops, which may start anywhere.
    for head in heads.chain(0..walls.len()) {
        let untaken = |wall: &usize| !std::mem::replace(&mut taken[*wall], true);
        let run: Vec<usize> =
            std::iter::successors(Some(head), |&wall| next[wall]).take_while(untaken).collect();
        let pieces = run.len().div_ceil(per_facet);
        for members in
            (0..pieces).map(|piece| &run[piece * run.len() / pieces..(piece + 1) * run.len() / pieces])
        {
            let mut facet = Facet { points: Vec::new(), area: 0.0 };
            for &wall in members {
                let points = mesh.face_points(sides[wall].face);
                facet.points.pop();
                facet.points.extend(chords(&sides[wall], points).chain([points[2]]));
                facet.area += walls[wall].patch.area() / depth;
                walls[wall].facet = facets.len();
            }
            facet.points = without_straight_joints(facet.points);
            facets.push(facet);
        }
        runs_on.extend((1..=pieces).map(|piece| piece < pieces));
    }
    (facets, runs_on)
}

fn without_straight_joints(points: Vec<Point>) -> Vec<Point> {
    let turns = |p: &[Point]| {
        let (before, after) = (minus(p[1], p[0]), minus(p[2], p[1]));
        cross(before, after).abs() > 1e-9 * norm(before) * norm(after)
    };
    let inner = points.windows(3).filter(|three| turns(three)).map(|three| three[1]);
    points.first().copied().into_iter().chain(inner).chain(points.last().copied()).collect()
}

/// The free faces outside the enclosure. Those of a seam are hidden by each other, and are left out.
pub(super) fn obstacles(space: Space, walls: &[Wall]) -> Vec<[Point; 2]> {
    let mesh = space.mesh;
    let radiating: HashSet<Face> = walls.iter().map(|wall| wall.patch.face).collect();
    let free: Vec<Face> =
        mesh.edges().iter().filter(|edge| edge.neighbour.is_none()).map(|edge| edge.face).collect();
    let key = |points: [Point; 3]| points.map(|point| point.map(f64::to_bits));
    let present: HashSet<_> = free.iter().map(|&face| key(mesh.face_points(face))).collect();
    let mut obstacles = Vec::new();
    for face in free.into_iter().filter(|&face| !radiating.contains(&face) && !on_axis(space, face)) {
        let points @ [start, middle, end] = mesh.face_points(face);
        if !present.contains(&key([end, middle, start])) {
            let line: Vec<Point> = chords(&Side::new(mesh, face), points).chain([end]).collect();
            obstacles.extend(line.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    obstacles
}
