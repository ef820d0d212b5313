//! Keeps values within what the maximum principle allows.
//!
//! The true field lies within these limits, so moving a value onto them can only bring it nearer. They apply when
//! a solution is read, and never feed back into the solve.

use std::sync::Arc;

use crate::element::line::{minus, norm};
use crate::interval::{hull, range_of};
use crate::space::Iterate;
use crate::{Material, State};

/// The wiggles beside a jump fall about sixfold with each ring of elements.
const RINGS: usize = 5;

/// The limits at one time.
#[derive(Clone, Debug)]
pub(crate) struct Limiter {
    /// Of the whole field.
    pub(crate) range: [f64; 2],
    pub(crate) fronts: Vec<Arc<Front>>,
}

impl Default for Limiter {
    fn default() -> Self {
        Self { range: [f64::NEG_INFINITY, f64::INFINITY], fronts: Vec::new() }
    }
}

impl Limiter {
    /// Limits a value at a node, or in an element that has this node.
    pub(crate) fn apply(&self, node: u32, value: f64) -> f64 {
        let near = self.fronts.iter().filter(|front| front.zone[node as usize]).map(|front| front.range);
        let range = near.reduce(hull).unwrap_or(self.range);
        let is_known = range[0] <= range[1] && range[0] < f64::INFINITY && range[1] > f64::NEG_INFINITY;
        if is_known { value.clamp(range[0], range[1]) } else { value }
    }
}

/// The surroundings of a held value that has jumped. No mesh resolves the first instants, in which the field there
/// lies between the old values and the new, whatever loads act elsewhere.
#[derive(Debug)]
pub(crate) struct Front {
    zone: Vec<bool>,
    range: [f64; 2],
    /// The time at which the heat has crossed the first elements.
    pub(crate) until: f64,
}

impl Front {
    /// The front between a field and the same one before its held values jumped, unless they hardly did.
    pub(crate) fn new(field: &Iterate, before: &[f64], materials: &[Material]) -> Option<Self> {
        let mesh = field.space.mesh;
        let has_jumped = |(now, then): (&f64, &f64)| (now - then).abs() > 1e-7 * then.abs();
        let mut zone: Vec<bool> = field.values.iter().zip(before).map(has_jumped).collect();
        let touching = |zone: &[bool]| -> Vec<_> {
            mesh.elements
                .iter()
                .filter(|element| element.nodes().iter().any(|&node| zone[node as usize]))
                .collect()
        };
        let crossing_times = touching(&zone).into_iter().filter_map(|element| {
            let (jumped, others): (Vec<u32>, Vec<u32>) =
                element.corners().iter().partition(|&&node| zone[node as usize]);
            let apart = |a: u32, b: u32| norm(minus(mesh.nodes[a as usize], mesh.nodes[b as usize]));
            let width =
                others.iter().flat_map(|&a| jumped.iter().map(move |&b| apart(a, b))).reduce(f64::min)?;
            let state: State = field.at_node(others[0]);
            Some(width * width / materials[element.region as usize].diffusivity(&state))
        });
        let until = field.time + crossing_times.reduce(f64::max)?;
        for _ in 0..RINGS {
            for element in touching(&zone) {
                element.nodes().iter().for_each(|&node| zone[node as usize] = true);
            }
        }
        let inside = (0..zone.len()).filter(|&node| zone[node]);
        let range = range_of(inside.flat_map(|node| [before[node], field.values[node]]));
        Some(Self { zone, range, until })
    }
}
