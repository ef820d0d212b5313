//! Joins element faces to radiation facets.
//!
//! Emission is taken point by point; only the incident flux is uniform over a facet.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use axitherm_mesh::{Face, Point};
use axitherm_radiation::{Exchange, Facet, Geometry, Scene, ViewFactors};

use crate::element::line::{Side, cross, dot, minus, norm};
use crate::error::Range;
use crate::surface::Patch;
use crate::{Enclosure, EnclosureReport, Error, Problem, State, Subject, Symmetry};

/// An enclosure that loses less than this share from every facet counts as closed.
const CLOSED: f64 = 1e-6;

/// View factors that were computed before, with the scene that they belong to.
#[derive(Clone)]
pub(crate) struct KnownView {
    scene: Arc<Scene>,
    factors: Arc<ViewFactors>,
}

/// A radiating face.
pub(crate) struct Wall {
    pub(crate) patch: Patch,
    pub(crate) surface: usize,
    pub(crate) facet: usize,
}

pub(crate) struct Cavity {
    pub(crate) walls: Vec<Wall>,
    pub(crate) view: KnownView,
    condition: usize,
    /// Made at the first evaluation, when the emissivities are known.
    exchange: Option<Exchange>,
    /// The last incident flux, as a start for the next.
    incident: Vec<f64>,
}

/// What radiation does to the walls in one state.
pub(crate) struct Radiance {
    /// The net flux into each point of each wall.
    pub(crate) absorbed: Vec<[f64; 3]>,
    /// The net heat from the ambient, found from the view factors and not from the walls' sum.
    pub(crate) from_ambient: f64,
    pub(crate) emitted: f64,
}

impl Cavity {
    pub(crate) fn new(
        problem: &Problem,
        condition: usize,
        enclosure: &Enclosure,
        known: &[KnownView],
    ) -> Result<Self, Error> {
        let bad = |reason: String| Error::BadCondition { condition, reason };
        let mut walls: Vec<Wall> = Vec::new();
        for (surface, faces) in enclosure.surfaces.iter().map(|surface| &surface.faces).enumerate() {
            let patches = Patch::all(problem, faces).into_iter().filter(|patch| {
                !on_axis(problem, patch.face) && !on_mirror(problem, patch.face, &enclosure.mirrors)
            });
            walls.extend(patches.map(|patch| Wall { patch, surface, facet: 0 }));
        }
        if walls.is_empty() {
            return Err(bad("the enclosure has no faces off the axis and its mirrors".into()));
        }
        let scene = Scene {
            geometry: if problem.symmetry == Symmetry::Axisymmetric {
                Geometry::Axisymmetric
            } else {
                Geometry::Planar
            },
            facets: group(problem, &mut walls, enclosure.max_facets),
            obstacles: obstacles(problem, &walls),
            mirrors: enclosure.mirrors.clone(),
        };
        let view = match known.iter().find(|view| *view.scene == scene) {
            Some(view) => view.clone(),
            None => {
                let factors = ViewFactors::compute(&scene).map_err(|error| bad(error.to_string()))?;
                KnownView { scene: Arc::new(scene), factors: Arc::new(factors) }
            }
        };
        let cavity = Self { incident: vec![0.0; view.factors.len()], walls, view, condition, exchange: None };
        let (facet, share) = cavity.largest_loss();
        if enclosure.ambient.is_none() && enclosure.leak > 0.0 {
            return Err(bad("a leak needs an ambient to leak to".into()));
        }
        if enclosure.ambient.is_none() && share > CLOSED {
            return Err(Error::OpenEnclosure {
                condition,
                share,
                position: cavity.view.scene.facets[facet].points[0],
            });
        }
        Ok(cavity)
    }

    fn largest_loss(&self) -> (usize, f64) {
        let factors = &self.view.factors;
        let losses = (0..factors.len()).map(|facet| (facet, factors.escape(facet) + factors.blocked(facet)));
        losses.fold((0, 0.0), |best, loss| if loss.1 > best.1 { loss } else { best })
    }

    /// One enclosure may cover spaces that do not see each other. Returns the space of each facet, and
    /// for each space whether it sees the ambient.
    pub(crate) fn spaces(&self, leak: f64) -> (Vec<usize>, Vec<bool>) {
        let factors = &self.view.factors;
        let (mut space_of, mut open) = (vec![0; factors.len()], Vec::new());
        let mut unreached: Vec<usize> = (0..factors.len()).collect();
        while let Some(seed) = unreached.pop() {
            let (mut queue, mut sees_ambient) = (vec![seed], leak > 0.0);
            while let Some(facet) = queue.pop() {
                space_of[facet] = open.len();
                sees_ambient |= factors.escape(facet) + factors.blocked(facet) > CLOSED;
                queue.extend(unreached.extract_if(.., |other| factors.factor(facet, *other) > 1e-12));
            }
            open.push(sees_ambient);
        }
        (space_of, open)
    }

    pub(crate) fn report(&self) -> EnclosureReport {
        let (factors, quality) = (&self.view.factors, self.view.factors.quality());
        EnclosureReport {
            condition: self.condition,
            faces: self.walls.len(),
            facets: factors.len(),
            closure: quality.closure,
            reciprocity: quality.reciprocity,
            unplaced: quality.unplaced,
            open: self.largest_loss().1 > CLOSED,
            blocked: (0..factors.len()).map(|facet| factors.blocked(facet)).fold(0.0, f64::max),
        }
    }

    pub(crate) fn radiance(
        &mut self,
        problem: &Problem,
        enclosure: &Enclosure,
        field: &[f64],
        time: f64,
    ) -> Result<Radiance, Error> {
        let (who, count) = (Subject::Condition(self.condition), self.view.factors.len());
        let black = |temperature: f64| problem.stefan_boltzmann * temperature.max(0.0).powi(4);
        let (mut area, mut emitted, mut absorbing) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        let mut points = vec![[(0.0, 0.0); 3]; self.walls.len()];
        for (wall, points) in self.walls.iter().zip(&mut points) {
            for ((point, state), slot) in wall.patch.states(field, time).zip(points) {
                let emissivity = enclosure.surfaces[wall.surface].emissivity.at(&state);
                *slot = (Range::Fraction.check(who, "emissivity", emissivity, &state)?, black(state.value));
                area[wall.facet] += point.weight;
                absorbing[wall.facet] += point.weight * emissivity;
                emitted[wall.facet] += point.weight * emissivity * slot.1;
            }
        }
        let total_emitted = emitted.iter().sum();
        let reflectivity: Vec<f64> =
            absorbing.iter().zip(&area).map(|(a, area)| (1.0 - a / area).clamp(0.0, 1.0)).collect();
        emitted.iter_mut().zip(&area).for_each(|(emitted, area)| *emitted /= area);
        let state = State { time, value: f64::NAN, ..State::default() };
        let ambient = enclosure.ambient.as_ref().map_or(0.0, |ambient| ambient.at(&state));
        let ambient =
            black(Range::NonNegative.check(who, "absolute ambient temperature", ambient, &state)?);
        let exchange = match &self.exchange {
            Some(exchange) => exchange,
            None => self.exchange.insert(
                Exchange::new(self.view.factors.clone(), &reflectivity, enclosure.leak).map_err(|error| {
                    Error::BadCondition { condition: self.condition, reason: error.to_string() }
                })?,
            ),
        };
        let incident = exchange.irradiation_from(&emitted, &reflectivity, ambient, &self.incident);
        if incident.iter().all(|flux| flux.is_finite()) {
            self.incident.clone_from(&incident);
        }
        let from_ambient = (0..count).map(|facet| {
            area[facet]
                * exchange.to_ambient(facet)
                * (ambient - emitted[facet] - reflectivity[facet] * incident[facet])
        });
        let absorbed = self.walls.iter().zip(points).map(|(wall, points)| {
            points.map(|(emissivity, black)| emissivity * (incident[wall.facet] - black))
        });
        Ok(Radiance {
            absorbed: absorbed.collect(),
            from_ambient: from_ambient.sum(),
            emitted: total_emitted,
        })
    }
}

fn on_axis(problem: &Problem, face: Face) -> bool {
    let [start, middle, end] = problem.mesh.face_points(face);
    let reach = 1e-9 * norm(minus(end, start));
    problem.symmetry == Symmetry::Axisymmetric && [start, middle, end].iter().all(|point| point[0] <= reach)
}

fn on_mirror(problem: &Problem, face: Face, mirrors: &[[Point; 2]]) -> bool {
    let points = problem.mesh.face_points(face);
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
fn group(problem: &Problem, walls: &mut [Wall], max_facets: usize) -> Vec<Facet> {
    /// The cosine of the sharpest turn within a facet.
    const SMOOTH: f64 = 0.98;
    let (mesh, per_facet) = (&*problem.mesh, walls.len().div_ceil(max_facets.max(1)));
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
    let depth = if let Symmetry::Planar { depth } = problem.symmetry { depth } else { 1.0 };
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
    }
    facets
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
fn obstacles(problem: &Problem, walls: &[Wall]) -> Vec<[Point; 2]> {
    let mesh = &*problem.mesh;
    let radiating: HashSet<Face> = walls.iter().map(|wall| wall.patch.face).collect();
    let free: Vec<Face> =
        mesh.edges().iter().filter(|edge| edge.neighbour.is_none()).map(|edge| edge.face).collect();
    let key = |points: [Point; 3]| points.map(|point| point.map(f64::to_bits));
    let present: HashSet<_> = free.iter().map(|&face| key(mesh.face_points(face))).collect();
    let mut obstacles = Vec::new();
    for face in free.into_iter().filter(|&face| !radiating.contains(&face) && !on_axis(problem, face)) {
        let points @ [start, middle, end] = mesh.face_points(face);
        if !present.contains(&key([end, middle, start])) {
            let line: Vec<Point> = chords(&Side::new(mesh, face), points).chain([end]).collect();
            obstacles.extend(line.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    obstacles
}
