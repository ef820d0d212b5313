//! Integrates the view from one facet: over its points, their slices, and what each slice shows.

use crate::outline::{Outline, Owner};
use crate::pieces::{Candidate, Piece, candidates, pieces};
use crate::quadrature::Rules;
use crate::scene::{Geometry, dot, minus};
use crate::slice::{Observer, Sheet, Slice, larger, smaller};
use crate::sweep::Sweep;

/// The shares of a facet's view that are not other facets.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Losses {
    pub escape: f64,
    pub blocked: f64,
}

/// One thread's buffers.
pub(crate) struct Integrator<'a> {
    geometry: Geometry,
    outline: &'a Outline,
    rules: &'a Rules,
    angles: Vec<(f64, f64)>,
    candidates: [Vec<Candidate>; 2],
    pieces: Vec<Piece>,
    sweep: Sweep,
    tally: Tally,
}

/// The view factor gathered so far on each cell of the outline, and through openings.
struct Tally {
    cells: Vec<f64>,
    escape: f64,
    cumulative: Vec<f64>,
}

impl<'a> Integrator<'a> {
    pub fn new(geometry: Geometry, outline: &'a Outline, rules: &'a Rules) -> Self {
        let zeros = vec![0.0; outline.r.len()];
        Self {
            geometry,
            outline,
            rules,
            angles: Vec::new(),
            candidates: Default::default(),
            pieces: Vec::new(),
            sweep: Sweep::default(),
            tally: Tally { cells: zeros.clone(), escape: 0.0, cumulative: zeros },
        }
    }

    /// Fills `row` with the facet's view factors, as integrated.
    pub fn row(&mut self, facet: usize, row: &mut [f64]) -> Losses {
        let outline = self.outline;
        self.tally.cells.fill(0.0);
        self.tally.escape = 0.0;
        let (mut area, mut points) = (0.0, Vec::new());
        for &(wall, cell) in &outline.cells[facet] {
            let wall = &outline.walls[wall];
            let (start, length) = (outline.along[cell], outline.along[cell + 1] - outline.along[cell]);
            self.rules.along(length, outline.cells[facet].len(), &mut points);
            for &(t, weight) in &points {
                // A point all but in a corner could not tell the two walls apart.
                let t = t.clamp(1e-6, 1.0 - 1e-6);
                let at = [0, 1].map(|k| wall.ends[0][k] + (start + t * length) * wall.tangent[k]);
                let observer = Observer { at, normal: wall.normal() };
                let weight = weight * length * self.geometry.girth(at[0]);
                area += weight;
                match self.geometry {
                    Geometry::Planar => self.look::<false, true>(observer, weight),
                    _ if observer.normal[0] == 0.0 => self.look::<true, false>(observer, weight),
                    _ => self.look::<true, true>(observer, weight),
                }
            }
        }
        row.fill(0.0);
        let mut losses = Losses { escape: self.tally.escape / area, blocked: 0.0 };
        for (owner, share) in outline.owners.iter().zip(&self.tally.cells) {
            let share = share.max(0.0) / area;
            match *owner {
                Owner::Facet(index) | Owner::Image(index) => row[index] += share,
                Owner::Obstacle => losses.blocked += share,
                Owner::Beyond => {}
            }
        }
        losses
    }

    fn look<const REVOLVED: bool, const TILTED: bool>(&mut self, observer: Observer, weight: f64) {
        let outline = self.outline;
        let [outwards, inwards] = &mut self.candidates;
        outwards.clear();
        inwards.clear();
        candidates::<REVOLVED>(outline, observer, Sheet::Outer, outwards);
        candidates::<REVOLVED>(outline, observer, Sheet::Near, inwards);
        if REVOLVED {
            candidates::<REVOLVED>(outline, observer, Sheet::Far, inwards);
            self.rules.slices(observer.at[0], &mut self.angles);
        } else {
            self.angles.clear();
            self.angles.push((0.0, 1.0));
        }
        for &(angle, width) in &self.angles {
            let sin_cos = angle.sin_cos();
            for (side, candidates) in [1.0, -1.0].into_iter().zip(&self.candidates) {
                let slice = Slice::<REVOLVED>::new(observer, sin_cos, side);
                let [mut from, top] = slice.window();
                if from >= top {
                    continue;
                }
                pieces(&slice, candidates, &mut self.pieces);
                let weight = weight * width;
                let cumulative = |u: f64| slice.cumulative::<TILTED>(1.0 - u.abs(), u);
                let mut below = cumulative(from);
                self.sweep.run(outline, &slice, &self.pieces, |piece, to| {
                    let above = cumulative(to);
                    match piece {
                        Some(piece) => {
                            let span = Span { u: [from, to], cumulative: [below, above], weight };
                            self.tally.spread::<REVOLVED, TILTED>(outline, &slice, piece, span);
                        }
                        None => self.tally.escape += weight * (above - below),
                    }
                    (from, below) = (to, above);
                });
            }
        }
    }
}

/// The directions in which a piece is seen, and the cumulative view factor at each end.
struct Span {
    u: [f64; 2],
    cumulative: [f64; 2],
    weight: f64,
}

impl Tally {
    /// Divides a span among the cells of its wall.
    #[inline]
    fn spread<const REVOLVED: bool, const TILTED: bool>(
        &mut self,
        outline: &Outline,
        slice: &Slice<REVOLVED>,
        piece: &Piece,
        Span { u, cumulative: [below, above], weight }: Span,
    ) {
        let wall = &outline.walls[piece.wall];
        let joints = &outline.along[wall.nodes.start + 1..wall.nodes.end - 1];
        if joints.is_empty() {
            self.cells[wall.nodes.start] += weight * (above - below);
            return;
        }
        let cell = |k: usize| {
            let point =
                if u[k] == piece.u[k] { piece.ends[k] } else { slice.point(u[k], slice.depth(wall, u[k])) };
            if point == wall.ends[0] {
                return wall.nodes.start;
            } else if point == wall.ends[1] {
                return wall.nodes.end - 2;
            }
            let along = dot(minus(point, wall.ends[0]), wall.tangent);
            wall.nodes.start + joints.partition_point(|&joint| joint < along)
        };
        // Along the wall the direction rises on the near sheet and falls on the others.
        let (first, last, start, end, weight) = match piece.sheet {
            Sheet::Near => (cell(0), cell(1), below, above, weight),
            _ => (cell(1), cell(0), above, below, -weight),
        };
        if last <= first {
            self.cells[first] += weight * (end - start);
            return;
        }
        let values = &mut self.cumulative[..last - first + 2];
        (values[0], values[last - first + 1]) = (start, end);
        let inner = &mut values[1..=last - first];
        let (r, z, z0) = (&outline.r[first + 1..=last], &outline.z[first + 1..=last], slice.observer.at[1]);
        let value = |s: f64, z: f64| smaller(larger(slice.cumulative::<TILTED>(s, z - z0), below), above);
        if wall.tangent[0] == 0.0 {
            let s = slice.range(piece.sheet, r[0]);
            inner.iter_mut().zip(z).for_each(|(out, &z)| *out = value(s, z));
        } else {
            let sheet = piece.sheet;
            inner.iter_mut().zip(r).zip(z).for_each(|((out, &r), &z)| *out = value(slice.range(sheet, r), z));
        }
        for ((cell, next), previous) in self.cells[first..=last].iter_mut().zip(&values[1..]).zip(&*values) {
            *cell += weight * (next - previous);
        }
    }
}
