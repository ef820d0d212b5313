//! The straight pieces that facets, obstacles and their reflections are made of.

use crate::scene::Point;

/// What a ray has hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Facet(usize),
    /// A facet's reflection in the symmetry planes.
    Image(usize),
    Obstacle,
    /// The end of an endless row of reflections.
    Beyond,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub ends: [Point; 2],
    pub owner: Owner,
}
