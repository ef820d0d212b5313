//! Where to stand on a facet, and which slices to take from there.
//!
//! Each rule is continuous in the geometry: a new panel always appears with zero width.

use std::f64::consts::FRAC_PI_2;

use crate::outline::Outline;
use crate::scene::{Geometry, Scene, cross, distance, dot};

/// Gauss rules on 0..1, as position and weight.
const GAUSS_1: [(f64, f64); 1] = [(0.5, 1.0)];
const GAUSS_2: [(f64, f64); 2] = [(0.211_324_865_405_187_13, 0.5), (0.788_675_134_594_812_9, 0.5)];
const GAUSS_3: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// Up to this many chords, every node's radius bounds a panel of slices.
const FEW_CHORDS: usize = 48;
/// The most radii that bound panels, which keeps the cost quadratic.
const MAX_RADII: usize = 64;
/// A joint that turns by more than this (the sine of 16.3 degrees, no regular polygon's angle) is a corner.
const CORNER: f64 = 0.28;

/// The rules for one scene. Few facets get finer rules, since each factor then matters more.
#[derive(Debug)]
pub(crate) struct Rules {
    /// Panels on each facet: an odd number.
    panels: f64,
    /// No panel is longer than this.
    longest: f64,
    /// The width of a panel of slices, in the square root of the angle to the next tangency.
    slice_step: f64,
    /// Ascending radii at which a slice touches a corner's circle.
    radii: Vec<f64>,
}

impl Rules {
    /// `refinement` multiplies the number of points in each direction.
    pub fn new(scene: &Scene, outline: &Outline, refinement: f64) -> Self {
        let facets = scene.facets.len().max(1) as f64;
        let length: f64 =
            scene.facets.iter().flat_map(|f| f.points.windows(2)).map(|p| distance(p[0], p[1])).sum();
        let budget = match scene.geometry {
            Geometry::Axisymmetric => 300.0,
            Geometry::Planar => 3000.0,
        };
        let per_facet = (refinement * (budget / facets).clamp(1.0, 63.0) - 1.0) / 2.0;
        let chords: usize = outline.cells.iter().map(Vec::len).sum();
        Self {
            panels: 2.0 * per_facet.floor() + 1.0,
            longest: 2.5 * length / (facets.max(budget) * refinement),
            slice_step: (0.04 * facets.sqrt()).clamp(0.12, 0.45) / refinement,
            radii: tangent_radii(outline, chords <= FEW_CHORDS),
        }
    }

    /// Positions from 0 to 1 along one of a facet's `chords`, with weights that sum to 1.
    pub fn along(&self, length: f64, chords: usize, points: &mut Vec<(f64, f64)>) {
        points.clear();
        let share = (self.panels / chords as f64).floor().max(1.0);
        let panels = (share - (share + 1.0) % 2.0).max(length / self.longest);
        let rule: &[_] = match (share >= 3.0, chords >= 4 && self.panels < chords as f64) {
            (true, _) => &GAUSS_3,
            (_, true) => &GAUSS_1,
            _ => &GAUSS_2,
        };
        let each_side = ((panels - 1.0) / 2.0).ceil() as i32;
        for k in -each_side..=each_side {
            let [low, high] = [-0.5, 0.5].map(|side| (0.5 + (f64::from(k) + side) / panels).clamp(0.0, 1.0));
            for &(x, weight) in rule {
                let (t, weight) = (low + x * (high - low), weight * (high - low));
                // With points to spare, crowd them at the ends, where a view changes fastest.
                points.push(match share >= 7.0 {
                    true => (t * t * (3.0 - 2.0 * t), weight * 6.0 * t * (1.0 - t)),
                    false => (t, weight),
                });
            }
        }
    }

    /// Angles from 0 to 90 degrees between a slice and the meridian at radius `r`, with their weights.
    pub fn slices(&self, r: f64, angles: &mut Vec<(f64, f64)>) {
        angles.clear();
        let tangencies =
            self.radii.iter().take_while(|&&radius| radius < r).map(|radius| (radius / r).asin());
        let mut from = 0.0;
        for to in tangencies.chain([FRAC_PI_2]) {
            // Just short of a tangency the view varies as the root of the angle left, so integrate in that root.
            let root = (to - from).max(0.0).sqrt();
            let mut low = 0.0;
            while low < root {
                let width = self.slice_step.min(root - low);
                angles.extend(GAUSS_3.map(|(x, weight)| {
                    let t = low + x * width;
                    (to - t * t, 2.0 * t * weight * width)
                }));
                low += self.slice_step;
            }
            from = to;
        }
    }
}

/// The radii at which the picture in a slice changes abruptly: corners, loose ends, cylinders and bulges.
fn tangent_radii(outline: &Outline, every_node: bool) -> Vec<f64> {
    let walls = &outline.walls;
    let mut radii = Vec::new();
    for (index, wall) in walls.iter().enumerate().filter(|(_, wall)| !wall.is_rear) {
        let length = distance(wall.ends[0], wall.ends[1]);
        if every_node {
            radii.extend(outline.r[wall.nodes.clone()].iter().map(|&r| (r, length)));
        }
        if index == 0 || walls[index - 1].ends[1] != wall.ends[0] {
            radii.push((wall.ends[0][0], length));
        }
        let smooth = walls.get(index + 1).is_some_and(|next| {
            let (a, b) = (wall.tangent, next.tangent);
            next.ends[0] == wall.ends[1] && a[0] * b[0] > 0.0 && dot(a, b) > 0.0 && cross(a, b).abs() < CORNER
        });
        if !smooth {
            radii.push((wall.ends[1][0], length));
        }
    }
    radii.retain(|&(r, _)| r > 0.0);
    radii.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    radii.dedup_by_key(|&mut (r, _)| r);
    radii.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut radii: Vec<f64> = radii.into_iter().take(MAX_RADII).map(|(r, _)| r).collect();
    radii.sort_by(f64::total_cmp);
    radii
}
