//! Takes an edge that is drawn a hair off r = 0, as a CAD export may have it, for the axis.

use axitherm_analysis::short;
use axitherm_mesh::{Outline, Shape};

use crate::document::At;
use crate::scope::{Checked, Scope};

/// Noise is below this share of the model's radius…
const NOISE: f64 = 1e-5;
/// …and a bore of more than this radius, in metres, may be real however large the model is.
const FINEST_BORE: f64 = 1.5e-7;
/// Below this share of the model's radius, a move is round-off and is not mentioned.
const ROUND_OFF: f64 = 1e-9;

fn outlines(shape: &mut Shape) -> impl Iterator<Item = &mut Outline> {
    std::iter::once(&mut shape.outline).chain(&mut shape.holes)
}

/// Moves the corners that all but lie on the axis onto it, and refuses shapes that reach beyond it.
pub(super) fn settle(scope: &Scope, mut shapes: Vec<&mut (Shape, At)>) -> Checked<()> {
    let reaches: Vec<f64> = shapes
        .iter_mut()
        .flat_map(|(shape, _)| outlines(shape))
        .map(|outline| outline.bounds()[1][0])
        .collect();
    let radius = reaches.iter().copied().fold(0.0, f64::max);
    // A wire that is drawn as a shape of its own shows that its scale is meant.
    let noise = reaches.iter().map(|reach| 0.01 * reach.abs()).fold(NOISE * radius, f64::min);
    let finest_bore = FINEST_BORE / scope.units.length;
    for (shape, at) in shapes {
        for outline in outlines(shape) {
            for r in outline.vertices.iter_mut().map(|vertex| &mut vertex.point[0]).filter(|r| **r != 0.0) {
                let place = || format!("r = {}", short(*r));
                if (-noise..=noise.min(finest_bore)).contains(r) {
                    if r.abs() > ROUND_OFF * radius {
                        scope.warn(at, format!("{} is taken as the axis", place()));
                    }
                    *r = 0.0;
                } else if *r > 0.0 && *r < (10.0 * noise).min(5.0 * finest_bore) {
                    scope.warn(at, format!("{} is taken as a real bore; write 0 if it is the axis", place()));
                }
            }
            check_side(scope, outline, at)?;
        }
    }
    Ok(())
}

/// A circle about a point of the axis stands for a sphere; nothing else may reach a negative radius.
fn check_side(scope: &Scope, outline: &Outline, at: &At) -> Checked<()> {
    let [low, high] = outline.bounds();
    let is_sphere = outline.vertices.iter().all(|vertex| vertex.point[0] == 0.0 && vertex.bulge == 1.0);
    if is_sphere || low[0] >= -ROUND_OFF * (high[0] - low[0]) {
        return Ok(());
    }
    let cause = format!("the shape reaches a negative radius, r = {}", short(low[0]));
    scope.fail(at, cause, "draw only the half with r ≥ 0, or make the model `planar`")
}
