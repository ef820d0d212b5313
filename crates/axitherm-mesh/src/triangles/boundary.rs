//! Places the nodes along the borders.
//!
//! A node that lies close to another border is copied straight across to it. A thin layer is then
//! filled with long right-angled triangles, which are accurate, instead of a mass of tiny ones.

use std::collections::{BTreeSet, VecDeque};

use super::size_field::{SizeField, TYPICAL_EDGE, size_along};
use crate::arrangement::Arrangement;
use crate::curve::distance;
use crate::spacing::Spacing;
use crate::{Geometry, MeshError, Point};

/// A node is copied to a segment that it sees under a wider angle than this: 120°.
const WIDEST_VIEW: f64 = 2.0 * std::f64::consts::FRAC_PI_3;

/// A stretch of one border between two nodes.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub border: usize,
    pub parameters: [f64; 2],
}

pub(super) struct Boundary<'a> {
    geometry: &'a Geometry,
    arrangement: &'a Arrangement,
    field: &'a SizeField,
    /// The parameters of the nodes on each border, ends included. The bits of a positive float sort as it does.
    stops: Vec<BTreeSet<u64>>,
    count: usize,
    /// The largest size along any border.
    cap: f64,
}

impl<'a> Boundary<'a> {
    pub fn new(
        geometry: &'a Geometry,
        arrangement: &'a Arrangement,
        field: &'a SizeField,
    ) -> Result<Self, MeshError> {
        let borders = &arrangement.borders;
        let stops = vec![BTreeSet::from([0.0, 1.0].map(f64::to_bits)); borders.len()];
        let cap = borders.iter().map(|border| size_along(geometry, border)).fold(0.0, f64::max);
        let mut boundary = Self { geometry, arrangement, field, stops, count: 0, cap };
        boundary.copy_across(arrangement.junctions.iter().map(|junction| junction.point).collect())?;

        // The outer of two concentric arcs goes first, since its copies are short enough for the inner.
        let mut order: Vec<usize> = (0..borders.len()).collect();
        order.sort_by(|&a, &b| borders[b].curve.length().total_cmp(&borders[a].curve.length()));
        loop {
            let before = boundary.count;
            for &border in &order {
                boundary.divide(border)?;
            }
            if boundary.count == before {
                return Ok(boundary);
            }
        }
    }

    /// The segments of a border, in order.
    pub fn segments(&self, border: usize) -> impl Iterator<Item = Segment> {
        let stops = self.stops[border].iter().map(|&bits| f64::from_bits(bits));
        stops.clone().zip(stops.skip(1)).map(move |(from, to)| Segment { border, parameters: [from, to] })
    }

    /// The point halfway along a segment, on the true curve.
    pub fn middle(&self, Segment { border, parameters: [from, to] }: Segment) -> Point {
        self.arrangement.borders[border].curve.at(0.5 * (from + to))
    }

    /// Halves the segments that no copied node has cut in the meantime.
    pub fn halve(&mut self, segments: &[Segment]) -> Result<(), MeshError> {
        for &segment @ Segment { border, parameters: [from, to] } in segments {
            if self.arrangement.borders[border].curve.length() * (to - from) < self.arrangement.tolerance {
                return Err(MeshError::Degenerate { at: self.middle(segment) });
            }
            if self.stops[border].range(from.to_bits()..to.to_bits()).nth(1).is_none() {
                let point = self.add(border, 0.5 * (from + to))?;
                self.copy_across(point.into_iter().collect())?;
            }
        }
        Ok(())
    }

    fn divide(&mut self, index: usize) -> Result<(), MeshError> {
        let border = &self.arrangement.borders[index];
        let (curve, cap) = (border.curve, size_along(self.geometry, border));
        let mut added = VecDeque::new();
        for Segment { parameters: [from, to], .. } in self.segments(index).collect::<Vec<_>>() {
            let at = |fraction: f64| from + fraction * (to - from);
            let size_at = |fraction| TYPICAL_EDGE * self.field.at(curve.at(at(fraction)), cap);
            let spacing = Spacing::new(curve.length() * (to - from), size_at);
            // Some slack keeps a copied segment whole where the size differs a little.
            if spacing.count() > 1.2 {
                for cut in spacing.cuts() {
                    added.extend(self.add(index, at(cut))?);
                }
            } else if curve.is_arc() && to - from == 1.0 {
                // Another border may join the same two ends.
                added.extend(self.add(index, 0.5)?);
            }
        }
        self.copy_across(added)
    }

    fn copy_across(&mut self, mut points: VecDeque<Point>) -> Result<(), MeshError> {
        let Arrangement { borders, tree, tolerance, .. } = self.arrangement;
        while let Some(point) = points.pop_front() {
            let reach = 0.4 * self.field.at(point, self.cap);
            for index in tree.near([point, point], reach) {
                let curve = &borders[index].curve;
                let t = curve.nearest(point);
                if t <= 0.0 || t >= 1.0 {
                    continue;
                }
                let stops = &self.stops[index];
                let beside = [stops.range(..t.to_bits()).next_back(), stops.range(t.to_bits()..).next()];
                let offsets =
                    beside.map(|stop| stop.map_or(0.0, |&s| (f64::from_bits(s) - t).abs() * curve.length()));
                let gap = distance(point, curve.at(t));
                if offsets[0].min(offsets[1]) > *tolerance
                    && offsets[0].atan2(gap) + offsets[1].atan2(gap) > WIDEST_VIEW
                    && gap < reach.min(0.4 * size_along(self.geometry, &borders[index]))
                {
                    points.extend(self.add(index, t)?);
                }
            }
        }
        Ok(())
    }

    /// Adds a node, and gives its position if it is new.
    fn add(&mut self, border: usize, t: f64) -> Result<Option<Point>, MeshError> {
        if !self.stops[border].insert(t.to_bits()) {
            return Ok(None);
        }
        self.count += 1;
        self.geometry.check_node_count(2.0 * self.count as f64)?;
        Ok(Some(self.arrangement.borders[border].curve.at(t)))
    }
}
