//! Nodes and elements, made directly or by meshing the solid model.

pub(crate) mod areas;
pub(crate) mod couplings;
pub(crate) mod direct;
pub(crate) mod elements;
mod free;
mod mapped;
pub(crate) mod sizes;
pub(crate) mod surfaces;

use axitherm_mesh::Point;

/// The corners of an area's mesh. The points on its boundary come first, in the order they were given.
struct Tiling {
    points: Vec<Point>,
    /// Anticlockwise. A triangle repeats its last corner.
    cells: Vec<[usize; 4]>,
}
