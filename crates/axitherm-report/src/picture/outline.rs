//! The edges of parts and regions, and joining pieces of line into long ones.

use std::collections::HashMap;

use axitherm_mesh::{Edge, Face, Mesh};

use super::view::View;
use crate::draw::{Path, Pixel, simplify};

/// Whether a field can jump across an edge: it is a boundary, or one side of a split seam.
pub fn is_free(mesh: &Mesh, edge: &Edge) -> bool {
    edge.neighbour.is_none_or(|other| mesh.face_nodes(edge.face).middle != mesh.face_nodes(other).middle)
}

/// The parabola through a side's start, middle and end, at `t` from 0 to 1. It is exact at the ends.
pub fn along<const N: usize>([start, middle, end]: [[f64; N]; 3], t: f64) -> [f64; N] {
    let weights = [(1.0 - t) * (1.0 - 2.0 * t), 4.0 * t * (1.0 - t), t * (2.0 * t - 1.0)];
    std::array::from_fn(|at| weights[0] * start[at] + weights[1] * middle[at] + weights[2] * end[at])
}

/// A face as a line that follows its curve.
pub fn face_line(mesh: &Mesh, view: &View, face: Face) -> Vec<Pixel> {
    let points @ [start, middle, end] = mesh.face_points(face).map(|point| view.pixel(point));
    let bulge = (middle[0] - 0.5 * (start[0] + end[0])).hypot(middle[1] - 0.5 * (start[1] + end[1]));
    let steps = ((bulge / 0.05).sqrt().ceil() as usize).clamp(1, 64);
    (0..=steps).map(|step| along(points, step as f64 / steps as f64)).collect()
}

/// Faces joined into few lines.
pub fn path_of(mesh: &Mesh, view: &View, faces: impl IntoIterator<Item = Face>) -> Path {
    let pieces: Vec<Vec<Pixel>> = faces.into_iter().map(|face| face_line(mesh, view, face)).collect();
    let mut path = Path::default();
    join(&pieces).iter().for_each(|line| path.line(&simplify(line)));
    path
}

/// Joins pieces wherever one starts exactly where another ends.
///
/// If as many pieces leave each point as reach it, every line comes out closed.
pub fn join<const N: usize>(pieces: &[impl AsRef<[[f64; N]]>]) -> Vec<Vec<[f64; N]>> {
    // Adding zero turns -0 into 0.
    let key = |point: &[f64; N]| point.map(|x| (x + 0.0).to_bits());
    let mut starting_at = HashMap::with_capacity(pieces.len());
    let same_start: Vec<Option<usize>> = pieces
        .iter()
        .enumerate()
        .map(|(index, piece)| starting_at.insert(key(&piece.as_ref()[0]), index))
        .collect();
    let mut take = |point: &[f64; N]| {
        let index = starting_at.remove(&key(point))?;
        starting_at.extend(same_start[index].map(|other| (key(point), other)));
        Some(pieces[index].as_ref())
    };
    let mut lines = Vec::new();
    for piece in pieces {
        let mut line = vec![piece.as_ref()[0]];
        while let Some(next) = take(&line[line.len() - 1]) {
            line.extend_from_slice(&next[1..]);
        }
        if line.len() > 1 {
            lines.push(line);
        }
    }
    lines
}
