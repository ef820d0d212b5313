//! Replaces symmetry planes by reflected copies of the scene.

use std::f64::consts::PI;

use crate::chord::{Chord, Owner};
use crate::scene::{Error, Geometry, Point, Scene, cross, distance, dot, minus};

/// Parallel planes reflect without end. Copies stop at this many scene sizes away...
const REACH: f64 = 100.0;
/// ...or at this many chords in all, but never before `MIN_COPIES`.
const MAX_CHORDS: usize = 8_000;
const MIN_COPIES: usize = 25;
/// The narrowest wedge is 180 degrees divided by this.
const MAX_WEDGES: f64 = 360.0;

/// The line `normal · p = offset`, with the scene on the side that the normal points to.
#[derive(Clone, Copy)]
struct Plane {
    normal: Point,
    offset: f64,
    given: [Point; 2],
}

impl Plane {
    fn height(&self, p: Point) -> f64 {
        dot(self.normal, p) - self.offset
    }

    fn reflect(&self, p: Point) -> Point {
        let twice = 2.0 * self.height(p);
        [p[0] - twice * self.normal[0], p[1] - twice * self.normal[1]]
    }
}

/// A rigid map of the scene: where the origin and the two unit vectors go.
#[derive(Clone, Copy)]
struct Placement {
    origin: Point,
    axes: [Point; 2],
}

impl Placement {
    fn turn(&self, v: Point) -> Point {
        [0, 1].map(|k| v[0] * self.axes[0][k] + v[1] * self.axes[1][k])
    }

    fn apply(&self, p: Point) -> Point {
        let turned = self.turn(p);
        [self.origin[0] + turned[0], self.origin[1] + turned[1]]
    }

    /// The copy next to this one, across its image of `plane`.
    fn across(&self, plane: &Plane) -> Self {
        let through_origin = Plane { offset: 0.0, ..*plane };
        let axes = [[1.0, 0.0], [0.0, 1.0]].map(|v| self.turn(through_origin.reflect(v)));
        Self { origin: self.apply(plane.reflect([0.0, 0.0])), axes }
    }

    fn place(&self, [a, b]: [Point; 2], owner: Owner) -> Chord {
        let ends = if cross(self.axes[0], self.axes[1]) > 0.0 { [a, b] } else { [b, a] };
        Chord { ends: ends.map(|p| self.apply(p)), owner }
    }
}

/// The chords and their reflections.
pub(crate) fn unfold(scene: &Scene, mut chords: Vec<Chord>, tolerance: f64) -> Result<Vec<Chord>, Error> {
    let planes = planes(scene, tolerance)?;
    if planes.is_empty() {
        return Ok(chords);
    }
    chords.retain(|c| !planes.iter().any(|m| c.ends.iter().all(|&p| m.height(p).abs() <= 4.0 * tolerance)));
    let count = 2.0 * chords.len() as f64;
    let centre = [0, 1].map(|k| chords.iter().flat_map(|c| c.ends).map(|p| p[k]).sum::<f64>() / count);
    let size = scene.size();
    let endless =
        planes.len() > 2 || planes.len() == 2 && cross(planes[0].normal, planes[1].normal).abs() < 1e-6;
    let most =
        if endless { (MAX_CHORDS / chords.len().max(1)).max(MIN_COPIES) } else { 2 * MAX_WEDGES as usize };

    let mut copies = vec![Placement { origin: [0.0, 0.0], axes: [[1.0, 0.0], [0.0, 1.0]] }];
    // Each copy's centre, and the number of reflections that lead to it.
    let mut centres = vec![(centre, 0_usize)];
    let mut unfolded = chords.clone();
    let mut next = 0;
    while let Some(&copy) = copies.get(next) {
        let level = centres[next].1;
        let nearby = centres.partition_point(|other| other.1 + 1 < level);
        next += 1;
        for plane in &planes {
            let neighbour = copy.across(plane);
            let at = neighbour.apply(centre);
            if centres[nearby..].iter().any(|other| distance(other.0, at) <= 0.5 * plane.height(centre)) {
                continue;
            }
            if copies.len() >= most || endless && distance(at, centre) > REACH * size {
                if let Some(ends) = opening(scene, plane, &planes, centre) {
                    unfolded.push(copy.place(ends, Owner::Beyond));
                }
                continue;
            }
            unfolded.extend(chords.iter().map(|chord| match chord.owner {
                Owner::Facet(index) => neighbour.place(chord.ends, Owner::Image(index)),
                other => neighbour.place(chord.ends, other),
            }));
            copies.push(neighbour);
            centres.push((at, level + 1));
        }
    }
    Ok(unfolded)
}

/// The stretch of a plane that the scene spans, as a face that looks at the scene.
fn opening(scene: &Scene, plane: &Plane, planes: &[Plane], centre: Point) -> Option<[Point; 2]> {
    let tangent = [-plane.normal[1], plane.normal[0]];
    let foot = [0, 1].map(|k| centre[k] - plane.height(centre) * plane.normal[k]);
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for along in scene.points().map(|p| dot(minus(p, foot), tangent)) {
        (low, high) = (low.min(along), high.max(along));
    }
    if scene.geometry == Geometry::Axisymmetric {
        let axis = -foot[0] * tangent[0];
        (low, high) = (low.min(axis), high.max(axis));
    }
    // Where other planes cut this one, it runs up to them.
    let mut cuts = [f64::NEG_INFINITY, f64::INFINITY];
    for other in planes {
        let slope = dot(other.normal, tangent);
        if slope > 1e-6 {
            cuts[0] = cuts[0].max(-other.height(foot) / slope);
        } else if slope < -1e-6 {
            cuts[1] = cuts[1].min(-other.height(foot) / slope);
        }
    }
    let ends = [(cuts[0], low), (cuts[1], high)].map(|(cut, span)| if cut.is_finite() { cut } else { span });
    (ends[0] < ends[1]).then(|| ends.map(|t| [foot[0] + t * tangent[0], foot[1] + t * tangent[1]]))
}

/// The distinct planes, checked.
fn planes(scene: &Scene, tolerance: f64) -> Result<Vec<Plane>, Error> {
    let refuse = |points, problem: &str| Err(Error::Mirror { points, problem: problem.to_string() });
    let mut given = scene.mirrors.clone();
    // The longest piece of a plane fixes its direction best.
    given.sort_by(|a, b| distance(b[0], b[1]).total_cmp(&distance(a[0], a[1])));
    let mut planes: Vec<Plane> = Vec::new();
    for points in given {
        let [a, b] = points;
        let length = distance(a, b);
        if !(length.is_finite() && length > 0.0) {
            return refuse(points, "needs two different, finite points");
        }
        let mut normal = [(b[1] - a[1]) / length, (a[0] - b[0]) / length];
        if scene.geometry == Geometry::Axisymmetric {
            if a[0].abs().max(b[0].abs()) <= tolerance {
                continue;
            }
            if (b[1] - a[1]).abs() > tolerance {
                return refuse(points, "is not a plane: in an axisymmetric model it must have a constant z");
            }
            normal = [0.0, 1.0];
        }
        if planes.iter().any(|m| m.height(a).abs().max(m.height(b).abs()) <= 100.0 * tolerance) {
            continue;
        }
        let mut plane = Plane { normal, offset: dot(normal, a), given: points };
        let reaches = |side: f64| scene.points().any(|p| side * plane.height(p) > 100.0 * tolerance);
        match (reaches(1.0), reaches(-1.0)) {
            (true, true) => {
                return refuse(points, "has parts of the model on both sides; model one side only");
            }
            (false, true) => plane = Plane { normal: normal.map(|x| -x), offset: -plane.offset, ..plane },
            _ => {}
        }
        for other in &planes {
            let angle = cross(other.normal, plane.normal).abs().atan2(-dot(other.normal, plane.normal));
            let wedges = PI / angle;
            let whole =
                (wedges - wedges.round()).abs() < 1e-6 * wedges && (1.5..MAX_WEDGES + 0.5).contains(&wedges);
            if angle > 1e-6 && !whole {
                let problem = format!(
                    "meets the one through {:?} at {:.4} degrees; the angle must be 180 divided by a whole \
                     number from 2 to {MAX_WEDGES}",
                    other.given[0],
                    angle.to_degrees()
                );
                return refuse(points, &problem);
            }
        }
        planes.push(plane);
    }
    Ok(planes)
}
