//! The discrete space in which a field lives.

use axitherm_mesh::{Element, Mesh, Point};

use crate::element::with_cell;
use crate::{State, Symmetry};

/// All of a problem that a term may know: its mesh and conventions, but no other term.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub(crate) mesh: &'a Mesh,
    pub(crate) symmetry: Symmetry,
    pub(crate) absolute: bool,
    pub(crate) stefan_boltzmann: f64,
    pub(crate) lumped: bool,
    /// Whether errors are controlled, so that narrow loads are integrated adaptively.
    pub(crate) limited: bool,
}

impl Space<'_> {
    /// The length of a field. A field is a flat list of degrees of freedom, which terms address by index.
    /// Today each node has one, at the node's own index; further components and unknowns off the mesh follow those.
    pub(crate) fn dof_count(&self) -> usize {
        self.mesh.nodes.len()
    }

    pub(crate) fn volume(&self, elements: &[u32]) -> f64 {
        let volume = |element: &Element| with_cell!(self, element, |cell| cell.weight.iter().sum::<f64>());
        elements.iter().map(|&index| volume(&self.mesh.elements[index as usize])).sum()
    }
}

/// A field at one time: a solution, or a trial on the way to one.
#[derive(Clone, Copy)]
pub struct Iterate<'a> {
    pub(crate) space: Space<'a>,
    pub(crate) values: &'a [f64],
    pub(crate) time: f64,
}

impl Iterate<'_> {
    pub(crate) fn at_node(&self, node: u32) -> State {
        self.state(self.space.mesh.nodes[node as usize], self.values[node as usize])
    }

    pub(crate) fn state(&self, position: Point, value: f64) -> State {
        State { position, time: self.time, value }
    }
}
