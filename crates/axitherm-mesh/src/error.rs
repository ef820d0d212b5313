//! Why a geometry cannot be meshed or morphed.

use crate::Point;

/// Why a geometry cannot be meshed or morphed. Messages name no region: see [`MeshError::culprit`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum MeshError {
    #[error("the shape has a coordinate or bulge that is not a finite number below 1e30; check its values")]
    NonFinite { region: usize, shape: usize },
    #[error(
        "the shape or one of its holes has no area, or is thinner than a few billionths of the model; \
         give it a width and a height"
    )]
    EmptyShape { region: usize, shape: usize },
    #[error(
        "the shape's outline crosses or touches itself at {}; list its points in order round the edge, \
         or make it two shapes", place(.at)
    )]
    SelfCrossing { region: usize, shape: usize, at: Point },
    #[error("the element size is {size}; make it a finite number above zero")]
    BadSize { region: Option<usize>, size: f64 },
    #[error("refinement {} needs finite coordinates and a size above zero; check its values", .index + 1)]
    BadRefinement { index: usize },
    #[error("a line or point to be meshed is at {}, which is not a finite place; check its values", place(.at))]
    BadImprint { at: Point },
    #[error(
        "nothing is left to mesh; add a region that is not void, not cut away and not at negative radius"
    )]
    NothingToMesh,
    #[error(
        "quadrilaterals need every edge to lie along an axis, and the one through {} does not; \
         use triangles", place(.at)
    )]
    NotRectilinear { at: Point },
    #[error(
        "the mesh would have about {} nodes, and the limit is {limit}; use a larger element size, \
         or raise the limit", count(*.estimate)
    )]
    TooManyNodes { estimate: f64, limit: usize },
    #[error(
        "edges near {} are too close together to mesh; make them meet exactly, or move them apart", place(.at)
    )]
    Degenerate { at: Point },
    #[error("the mesh cannot be morphed, since it was made from other regions, lines or points; mesh anew")]
    DifferentStructure,
    #[error(
        "the change alters how edges meet near {}: edges that touched move apart, or new ones touch; \
         tie them to the same parameter, or mesh anew", place(.at)
    )]
    TopologyChanged { at: Point },
    #[error("the change turns an element inside out near {}; take a smaller step, or mesh anew", place(.at))]
    MovedTooFar { at: Point },
}

impl MeshError {
    /// The index of the region at fault, and of the shape within it, where there is one.
    pub fn culprit(&self) -> Option<(usize, Option<usize>)> {
        match *self {
            Self::NonFinite { region, shape }
            | Self::EmptyShape { region, shape }
            | Self::SelfCrossing { region, shape, .. } => Some((region, Some(shape))),
            Self::BadSize { region, .. } => region.map(|region| (region, None)),
            _ => None,
        }
    }
}

/// A point to seven digits, which hides round-off.
pub(crate) fn place(point: &Point) -> String {
    let [r, z] = point.map(|x| x as f32 + 0.0);
    format!("({r}, {z})")
}

fn count(estimate: f64) -> String {
    if estimate < 1e10 { format!("{estimate:.0}") } else { format!("{:.1e}", estimate.min(f64::MAX)) }
}
