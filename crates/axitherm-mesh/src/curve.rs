//! Straight lines and circular arcs, and where they meet.

use std::f64::consts::{PI, TAU};

use crate::Point;

pub(crate) fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `origin + factor * direction`.
pub(crate) fn step(origin: Point, factor: f64, direction: Point) -> Point {
    [origin[0] + factor * direction[0], origin[1] + factor * direction[1]]
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    dot(sub(a, b), sub(a, b)).sqrt()
}

pub(crate) fn midpoint(a: Point, b: Point) -> Point {
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

/// The anticlockwise angle from `a` to `b`, between -π and π.
pub(crate) fn turn(a: Point, b: Point) -> f64 {
    cross(a, b).atan2(dot(a, b))
}

fn rotate(v: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    [cos * v[0] - sin * v[1], sin * v[0] + cos * v[1]]
}

/// A flatter arc is taken as straight: its centre would be too far away to compute with.
const FLAT_BULGE: f64 = 1e-6;

/// A line, an arc or a single point, with a parameter from 0 to 1 that is proportional to length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    /// Where it starts.
    pub start: Point,
    /// Where it ends.
    pub end: Point,
    /// The angle turned through, anticlockwise; 0 for a line.
    pub sweep: f64,
    centre: Point,
}

impl Curve {
    /// A straight line.
    pub fn line(start: Point, end: Point) -> Self {
        Self { start, end, sweep: 0.0, centre: start }
    }

    /// An arc with a bulge as in [`Vertex`](crate::Vertex).
    pub fn with_bulge(start: Point, end: Point, bulge: f64) -> Self {
        Self::with_sweep(start, end, if bulge.abs() < FLAT_BULGE { 0.0 } else { 4.0 * bulge.atan() })
    }

    /// An arc that turns through `sweep`, or a line if that is 0.
    pub fn with_sweep(start: Point, end: Point, sweep: f64) -> Self {
        if sweep == 0.0 || start == end {
            return Self::line(start, end);
        }
        let chord = sub(end, start);
        let centre = step(midpoint(start, end), 0.5 / (0.5 * sweep).tan(), [-chord[1], chord[0]]);
        Self { start, end, sweep, centre }
    }

    /// Whether it is curved.
    pub fn is_arc(&self) -> bool {
        self.sweep != 0.0
    }

    /// The radius of an arc.
    pub fn radius(&self) -> f64 {
        distance(self.start, self.centre)
    }

    /// The length along it.
    pub fn length(&self) -> f64 {
        if self.is_arc() { self.radius() * self.sweep.abs() } else { distance(self.start, self.end) }
    }

    /// The point at parameter `t`.
    pub fn at(&self, t: f64) -> Point {
        if t == 1.0 {
            return self.end;
        }
        let chord = sub(self.end, self.start);
        if !self.is_arc() {
            return step(self.start, t, chord);
        }
        // Going by the chord keeps full precision on flat arcs.
        let half = 0.5 * self.sweep;
        step(self.start, (t * half).sin() / half.sin(), rotate(chord, (t - 1.0) * half))
    }

    /// The direction of travel, as an angle from the r axis.
    pub fn heading(&self, t: f64) -> f64 {
        turn([1.0, 0.0], sub(self.end, self.start)) + (t - 0.5) * self.sweep
    }

    /// The parameter of the point nearest to `p`.
    pub fn nearest(&self, p: Point) -> f64 {
        if self.is_arc() {
            let middle = rotate(sub(self.start, self.centre), 0.5 * self.sweep);
            return (0.5 + turn(middle, sub(p, self.centre)) / self.sweep).clamp(0.0, 1.0);
        }
        let chord = sub(self.end, self.start);
        let square = dot(chord, chord);
        if square > 0.0 { (dot(sub(p, self.start), chord) / square).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// How far `p` is from it.
    pub fn distance(&self, p: Point) -> f64 {
        let t = self.nearest(p);
        if self.is_arc() || t == 0.0 || t == 1.0 {
            return distance(p, self.at(t));
        }
        // Measuring straight across stays exact on a very long line along an axis.
        cross(sub(self.end, self.start), sub(p, self.start)).abs() / self.length()
    }

    /// The lowest and highest corner of the box around it.
    pub fn bounds(&self) -> [Point; 2] {
        let mut bounds = crate::boxes::around([self.start, self.end]);
        if self.is_arc() {
            for direction in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
                let extreme = step(self.centre, self.radius(), direction);
                if (1e-9..1.0 - 1e-9).contains(&self.nearest(extreme)) {
                    bounds = crate::boxes::around([bounds[0], bounds[1], extreme]);
                }
            }
        }
        bounds
    }

    /// The signed area swept by a ray from `origin`; round a loop these add up to the area inside.
    pub fn swept_area(&self, origin: Point) -> f64 {
        0.5 * cross(sub(self.start, origin), sub(self.end, origin))
            + 0.5 * self.radius().powi(2) * (self.sweep - self.sweep.sin())
    }

    /// Whether a ray from `p` toward larger r crosses the curve an odd number of times.
    pub fn is_crossed_from(&self, p: Point) -> bool {
        let chord = sub(self.end, self.start);
        // A point on the chord counts as a little further along r, then along z.
        let sides = [cross(chord, sub(p, self.start)), -chord[1], chord[0]];
        let is_left = sides.into_iter().find(|&side| side != 0.0).is_some_and(|side| side > 0.0);
        let crosses_chord = (self.start[1] <= p[1]) != (self.end[1] <= p[1]) && is_left == (chord[1] > 0.0);
        let is_in_bulge =
            self.is_arc() && is_left == (self.sweep < 0.0) && distance(p, self.centre) < self.radius();
        crosses_chord != is_in_bulge
    }

    /// Where two curves cross or touch, and the ends of either that lie on the other.
    pub fn meetings(&self, other: &Self, tolerance: f64) -> Vec<Point> {
        let on_both = |p: &Point| self.distance(*p) <= tolerance && other.distance(*p) <= tolerance;
        let mut points: Vec<Point> = [self.start, self.end, other.start, other.end].into();
        points.retain(on_both);
        let ends = points.len();
        let crossings = match (self.is_arc(), other.is_arc()) {
            (false, false) => cross_lines(self, other),
            (false, true) => cross_line_and_circle(self, other, tolerance),
            (true, false) => cross_line_and_circle(other, self, tolerance),
            (true, true) => cross_circles(self, other, tolerance),
        };
        for crossing in crossings.into_iter().filter(on_both) {
            // A grazing crossing is ill-conditioned. If the curves stay together from there to a
            // shared end, it is that end.
            let is_an_end = points[..ends].iter().any(|&end| {
                let halfway = |curve: &Self| curve.at(0.5 * (curve.nearest(end) + curve.nearest(crossing)));
                distance(halfway(self), halfway(other)) <= tolerance
            });
            if !is_an_end {
                points.push(crossing);
            }
        }
        points
    }

    /// The same curve, travelled the other way.
    pub fn reversed(&self) -> Self {
        Self::with_sweep(self.end, self.start, -self.sweep)
    }

    /// The heading on leaving the start, between -π and π.
    pub fn departure(&self) -> f64 {
        (self.heading(0.0) + PI).rem_euclid(TAU) - PI
    }
}

fn cross_lines(a: &Curve, b: &Curve) -> Vec<Point> {
    let (u, v) = (sub(a.end, a.start), sub(b.end, b.start));
    if cross(u, v) == 0.0 {
        return Vec::new();
    }
    let on_a = a.at(cross(sub(b.start, a.start), v) / cross(u, v));
    // A line along an axis gives its coordinate exactly.
    vec![[0, 1].map(|axis| if v[axis] == 0.0 { b.start[axis] } else { on_a[axis] })]
}

fn cross_line_and_circle(line: &Curve, arc: &Curve, tolerance: f64) -> Vec<Point> {
    let along = sub(line.end, line.start).map(|x| x / line.length());
    let foot = step(line.start, dot(sub(arc.centre, line.start), along), along);
    let (radius, offset) = (arc.radius(), distance(foot, arc.centre));
    if radius - offset <= tolerance {
        return vec![foot];
    }
    let half_chord = ((radius - offset) * (radius + offset)).sqrt();
    vec![step(foot, -half_chord, along), step(foot, half_chord, along)]
}

fn cross_circles(a: &Curve, b: &Curve, tolerance: f64) -> Vec<Point> {
    let (small, large) = if a.radius() <= b.radius() { (a, b) } else { (b, a) };
    let (r, big_r, apart) = (small.radius(), large.radius(), distance(a.centre, b.centre));
    if apart <= tolerance {
        return Vec::new();
    }
    let along = sub(large.centre, small.centre).map(|x| x / apart);
    if r + big_r - apart <= tolerance {
        return vec![step(small.centre, r, along)];
    }
    if apart - (big_r - r) <= tolerance {
        return vec![step(small.centre, -r, along)];
    }
    let reach = ((apart - big_r) * (apart + big_r) + r * r) / (2.0 * apart);
    let half_chord = ((r - reach) * (r + reach)).max(0.0).sqrt();
    let (foot, across) = (step(small.centre, reach, along), [-along[1], along[0]]);
    vec![step(foot, -half_chord, across), step(foot, half_chord, across)]
}
