//! The field along a line or a boundary.

use std::collections::HashMap;

use axitherm_mesh::{Face, Point};

use super::{Field, Sample};
use crate::element::line::{Side, dot, minus, norm};

/// Points on each element's share of a profile, both ends included.
const POINTS: usize = 5;

/// One point of a profile.
#[derive(Clone, Copy, Debug)]
pub struct ProfilePoint {
    /// The distance from the start.
    pub distance: f64,
    /// The field there. Where elements meet there is one point from each, so jumps stay sharp.
    pub sample: Sample,
    /// The path does not join this point to the one before.
    pub after_gap: bool,
}

fn fractions() -> impl Iterator<Item = f64> {
    (0..POINTS).map(|point| point as f64 / (POINTS - 1) as f64)
}

impl Field<'_> {
    /// The field along a straight line, wherever that is in the mesh. Each element gives five points.
    pub fn along_line(&self, from: Point, to: Point) -> Vec<ProfilePoint> {
        const NEAR: f64 = 1e-9;
        let (mesh, direction) = (&*self.problem.mesh, minus(to, from));
        let at = |t: f64| [from[0] + t * direction[0], from[1] + t * direction[1]];
        let bounds = [[from[0].min(to[0]), from[1].min(to[1])], [from[0].max(to[0]), from[1].max(to[1])]];
        let mut pieces: Vec<(f64, f64, u32)> = Vec::new();
        for (index, element) in
            mesh.elements.iter().enumerate().filter(|(_, element)| self.may_hold(element, bounds))
        {
            let sides = (0..element.kind.corner_count() as u8)
                .map(|side| Side::new(mesh, Face { element: index as u32, side }));
            let mut cuts: Vec<f64> = Vec::new();
            sides.for_each(|side| {
                cuts.extend(side.crossings(from, direction).map(|(_, t)| t.clamp(0.0, 1.0)))
            });
            cuts.sort_by(f64::total_cmp);
            let inside = |t: f64| self.invert(element, at(t)).is_some_and(|(_, miss)| miss < 1e-7);
            let kept =
                cuts.windows(2).filter(|pair| pair[1] - pair[0] > NEAR && inside(0.5 * (pair[0] + pair[1])));
            pieces.extend(kept.map(|pair| (pair[0], pair[1], index as u32)));
        }
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A line along mesh edges is in the elements of both sides. The left one is read.
        let is_right = |&(start, end, index): &(f64, f64, u32)| {
            let left = [-direction[1], direction[0]];
            let corners =
                self.element(index).corners().iter().map(|&node| minus(mesh.nodes[node as usize], at(start)));
            corners.map(|offset| dot(offset, left)).all(|side| side <= NEAR * (end - start) * dot(left, left))
        };
        pieces.dedup_by(|later, kept| {
            let same = (later.0 - kept.0).abs() < NEAR && (later.1 - kept.1).abs() < NEAR;
            if same && is_right(kept) {
                *kept = *later;
            }
            same
        });
        let (mut profile, mut reached) = (Vec::new(), f64::MIN);
        for (start, end, index) in pieces {
            if end <= reached + NEAR {
                continue;
            }
            let (element, mut after_gap) =
                (self.element(index), !profile.is_empty() && start > reached + NEAR);
            let start = if start < reached + NEAR { reached } else { start };
            for t in fractions().map(|fraction| start + fraction * (end - start)) {
                if let Some((local, _)) = self.invert(element, at(t)) {
                    let after_gap = std::mem::take(&mut after_gap);
                    profile.push(ProfilePoint {
                        distance: t * norm(direction),
                        sample: self.sample(element, local),
                        after_gap,
                    });
                }
            }
            reached = end;
        }
        profile
    }

    /// The field along faces, run by run. Each run starts at the end with the lower z, or else the lower r.
    pub fn along_faces(&self, faces: &[Face]) -> Vec<ProfilePoint> {
        let (mut profile, mut distance): (Vec<ProfilePoint>, f64) = (Vec::new(), 0.0);
        let mut runs: Vec<Vec<Sample>> = self.runs(faces).iter().map(|run| self.samples_of(run)).collect();
        runs.sort_by(|a, b| place(&a[0]).partial_cmp(&place(&b[0])).unwrap_or(std::cmp::Ordering::Equal));
        for run in runs {
            for (index, &sample) in run.iter().enumerate() {
                let step =
                    profile.last().map_or(0.0, |last| norm(minus(sample.position, last.sample.position)));
                let after_gap = index == 0 && step > 0.0;
                distance += if after_gap { 0.0 } else { step };
                profile.push(ProfilePoint { distance, sample, after_gap });
            }
        }
        profile
    }

    fn samples_of(&self, run: &[Face]) -> Vec<Sample> {
        let along = |&face: &Face| fractions().map(move |fraction| self.on_face(face, 2.0 * fraction - 1.0));
        let mut samples: Vec<Sample> = run.iter().flat_map(along).collect();
        if samples.last().map(place) < samples.first().map(place) {
            samples.reverse();
        }
        samples
    }

    /// Chains faces end to start.
    fn runs(&self, faces: &[Face]) -> Vec<Vec<Face>> {
        let nodes = |face: Face| self.problem.mesh.face_nodes(face);
        let mut starting: HashMap<u32, Vec<Face>> = HashMap::new();
        faces.iter().for_each(|&face| starting.entry(nodes(face).start).or_default().push(face));
        let ends: std::collections::HashSet<u32> = faces.iter().map(|&face| nodes(face).end).collect();
        let starts = faces.iter().map(|&face| nodes(face).start);
        let mut runs = Vec::new();
        for mut node in starts.clone().filter(|start| !ends.contains(start)).chain(starts) {
            let mut run = Vec::new();
            while let Some(face) = starting.get_mut(&node).and_then(Vec::pop) {
                node = nodes(face).end;
                run.push(face);
            }
            runs.extend((!run.is_empty()).then_some(run));
        }
        runs
    }
}

/// The order of runs: by z, then by r, in single precision so that round-off does not decide.
fn place(sample: &Sample) -> (f32, f32) {
    (sample.position[1] as f32, sample.position[0] as f32)
}
