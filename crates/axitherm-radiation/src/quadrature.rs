//! Where to stand on a facet, and which slices to take from there.
//!
//! Each rule is continuous in the geometry: a new panel always appears with zero width.

use std::f64::consts::FRAC_PI_2;

use crate::gaps;
use crate::outline::Outline;
use crate::scene::{Geometry, Point, Scene, cross, distance, dot, minus};
use crate::slice::{larger, smaller};

/// Gauss rules on 0..1, as position and weight.
const GAUSS_1: [(f64, f64); 1] = [(0.5, 1.0)];
const GAUSS_2: [(f64, f64); 2] = [(0.211_324_865_405_187_13, 0.5), (0.788_675_134_594_812_9, 0.5)];
const GAUSS_3: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// Up to this many chords, every node's radius bounds a panel of slices.
const FEW_CHORDS: usize = 48;
/// The most radii that bound panels, which keeps the cost quadratic.
const MAX_RADII: usize = 64;
/// A junction that turns by more than this (the sine of 16.3 degrees, no regular polygon's angle) is a corner.
const CORNER: f64 = 0.28;
/// Panels in a stretch as long as the distance to the nearest corner, and the most that this gives a chord.
const PANELS_PER_CLEARANCE: f64 = 3.5;
const MAX_CORNER_PANELS: f64 = 5.0;
/// How much larger the variance is when slices graze the target's circles inside a panel.
const GRAZING_PENALTY: f64 = 300.0;

/// The rules for one scene. Few facets get finer rules, since each factor then matters more.
#[derive(Debug)]
pub(crate) struct Rules {
    /// The least number of panels on each facet: an odd number.
    panels: f64,
    /// For each cell of a facet, the panels that its length and nearby corners call for. It need not be whole.
    needed: Vec<f64>,
    /// For each cell, further ends of panels.
    cuts: Vec<Vec<f64>>,
    /// For each facet, how coarse its panels are, as a relative variance.
    coarseness: Vec<f64>,
    /// The width of a panel of slices, in the square root of the angle to the next tangency.
    slice_step: f64,
    /// Ascending radii at which a slice touches a corner's circle.
    radii: Vec<f64>,
    /// Whether slices touch the circles of some nodes inside a panel.
    grazes_nodes: bool,
}

/// How well a facet samples, and is sampled.
pub(crate) struct Sampling {
    /// The relative variance of what is integrated from it.
    coarseness: f64,
    radii: [f64; 2],
    /// The penalty for seeing it from a larger radius, per unit of overlap.
    penalty: f64,
}

impl Sampling {
    /// The relative variance of the exchange with `target`, as integrated from this facet.
    ///
    /// A narrow ring nearer the axis falls between slices, whereas from there every slice meets this one.
    pub fn doubt(&self, target: &Self) -> f64 {
        let widths = self.radii[1] - self.radii[0] + target.radii[1] - target.radii[0];
        let outside = smaller(larger((self.radii[1] - target.radii[0]) / widths, 0.0), 1.0);
        self.coarseness * (1.0 + target.penalty * outside.powi(8))
    }
}

impl Rules {
    /// `refinement` multiplies the number of points in each direction.
    pub fn new(scene: &Scene, outline: &Outline, refinement: f64) -> Self {
        // Long rows of reflections make each point dear, as many facets would.
        let facets = scene.facets.len().max(1 + outline.r.len() / 200) as f64;
        let length: f64 =
            scene.facets.iter().flat_map(|f| f.points.windows(2)).map(|p| distance(p[0], p[1])).sum();
        let budget = match scene.geometry {
            Geometry::Axisymmetric => 300.0,
            Geometry::Planar => 3000.0,
        };
        let per_facet = (refinement * (budget / facets).clamp(1.0, 63.0) - 1.0) / 2.0;
        let chords: usize = outline.cells.iter().map(Vec::len).sum();
        let panels = 2.0 * per_facet.floor() + 1.0;
        let longest = 2.5 * length / facets.max(budget);
        let corners = corners(outline);
        let mut needed = vec![0.0; outline.r.len()];
        let mut coarseness = Vec::new();
        for cells in &outline.cells {
            let mut worst: f64 = 0.0;
            for &(wall, cell) in cells {
                let length = outline.along[cell + 1] - outline.along[cell];
                // A corner close by throws sharp shadows, which sweep across the view within a short walk.
                let clearance = clearance(outline, &corners, wall, cell).max(1e-3 * length);
                needed[cell] = refinement
                    * (length / longest)
                        .max((PANELS_PER_CLEARANCE * length / clearance).min(MAX_CORNER_PANELS));
                let spacing = length / needed[cell].max(panels / cells.len() as f64).max(1.0);
                let shadows = 1.0 + (10.0 * spacing / clearance).min(5.0).powi(2);
                let girth = scene.geometry.area_per_length(0.5 * (outline.r[cell] + outline.r[cell + 1]));
                worst = worst.max(spacing * spacing * girth * shadows);
            }
            coarseness.push(worst);
        }
        Self {
            panels,
            needed,
            cuts: gaps::cuts(outline),
            coarseness,
            slice_step: (0.04 * facets.sqrt()).clamp(0.12, 0.45) / refinement,
            radii: tangent_radii(outline, &corners, chords <= FEW_CHORDS),
            grazes_nodes: scene.geometry == Geometry::Axisymmetric && chords > FEW_CHORDS,
        }
    }

    pub fn sampling(&self, facet: usize, points: &[Point]) -> Sampling {
        let length = Geometry::Planar.area(points);
        let radii =
            points.iter().fold([f64::MAX, f64::MIN], |[low, high], p| [low.min(p[0]), high.max(p[0])]);
        let penalty =
            if self.grazes_nodes { GRAZING_PENALTY * ((radii[1] - radii[0]) / length).powi(2) } else { 0.0 };
        Sampling { coarseness: self.coarseness[facet], radii, penalty }
    }

    /// Positions from 0 to 1 along one of a facet's `chords`, with weights that sum to 1.
    pub fn along(&self, cell: usize, chords: usize, points: &mut Vec<(f64, f64)>) {
        points.clear();
        let share = (self.panels / chords as f64).floor().max(1.0);
        let panels = (share - (share + 1.0) % 2.0).max(self.needed[cell]);
        let rule: &[_] = match (share >= 3.0, chords >= 4 && self.panels < chords as f64) {
            (true, _) => &GAUSS_3,
            (_, true) => &GAUSS_1,
            _ => &GAUSS_2,
        };
        let each_side = ((panels - 1.0) / 2.0).ceil() as i32;
        // With points to spare, crowd them at the ends, where a view changes fastest.
        let crowded = share >= 7.0;
        let even = (-each_side..each_side).map(|k| 0.5 + (f64::from(k) + 0.5) / panels);
        let uncrowd = |&x: &f64| if crowded { 0.5 - ((1.0 - 2.0 * x).asin() / 3.0).sin() } else { x };
        let mut ends: Vec<f64> = even.chain(self.cuts[cell].iter().map(uncrowd)).chain([0.0, 1.0]).collect();
        ends.sort_unstable_by(f64::total_cmp);
        for &[low, high] in ends.array_windows().filter(|[low, high]| high - low > 1e-9) {
            for &(x, weight) in rule {
                let (t, weight) = (low + x * (high - low), weight * (high - low));
                points.push(match crowded {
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

/// The points at which the view changes abruptly (corners, loose ends, cylinders' ends and bulges), each
/// with the length of its wall.
fn corners(outline: &Outline) -> Vec<(Point, f64)> {
    let walls = &outline.walls;
    let mut corners = Vec::new();
    for wall in walls.iter().filter(|wall| !wall.is_rear) {
        let length = distance(wall.ends[0], wall.ends[1]);
        if wall.leader.is_none() {
            corners.push((wall.ends[0], length));
        }
        let smooth = wall.follower.is_some_and(|next| {
            let (a, b) = (wall.tangent, walls[next].tangent);
            a[0] * b[0] > 0.0 && dot(a, b) > 0.0 && cross(a, b).abs() < CORNER
        });
        if !smooth {
            corners.push((wall.ends[1], length));
        }
    }
    corners
}

/// The distance from a cell to the nearest corner that is not an end of its wall.
fn clearance(outline: &Outline, corners: &[(Point, f64)], wall: usize, cell: usize) -> f64 {
    let wall = &outline.walls[wall];
    let others = corners.iter().filter(|(corner, _)| !wall.ends.contains(corner));
    let squares = others.map(|&(corner, _)| {
        let offset = minus(corner, wall.ends[0]);
        let along = dot(offset, wall.tangent);
        let beyond = larger(larger(outline.along[cell] - along, along - outline.along[cell + 1]), 0.0);
        beyond * beyond + cross(offset, wall.tangent).powi(2)
    });
    squares.fold(f64::INFINITY, smaller).sqrt()
}

/// The radii that bound panels of slices, ascending. The corners of the longest walls come first.
fn tangent_radii(outline: &Outline, corners: &[(Point, f64)], every_node: bool) -> Vec<f64> {
    let mut radii: Vec<(f64, f64)> = corners.iter().map(|&(corner, length)| (corner[0], length)).collect();
    if every_node {
        radii.extend(outline.r.iter().map(|&r| (r, 0.0)));
    }
    radii.retain(|&(r, _)| r > 0.0);
    radii.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    radii.dedup_by_key(|&mut (r, _)| r);
    radii.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut radii: Vec<f64> = radii.into_iter().take(MAX_RADII).map(|(r, _)| r).collect();
    radii.sort_by(f64::total_cmp);
    radii
}
