//! Coordinate systems and the working plane, all within the plane Z = 0.

use std::collections::BTreeMap;

use axitherm_mesh::Point;

use crate::fault::{Done, Res, bad, unsupported};
use crate::language::script::Call;
use crate::run::Run;

/// Beyond this, squares and products of lengths lose their meaning.
const FARTHEST: f64 = 1e15;
const WORKING_PLANE: u32 = 4;

#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    /// Coordinates are a radius and an angle in degrees.
    pub polar: bool,
    pub origin: Point,
    /// In degrees.
    pub rotation: f64,
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Twice the signed area of a triangle.
pub(crate) fn orientation(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

pub(crate) fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

/// Exact at right angles, so that points meant for the axis lie on it.
fn rotated([x, y]: Point, degrees: f64) -> Point {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
    [cos * x - sin * y, sin * x + cos * y]
}

impl Frame {
    pub fn to_global(self, local: Point) -> Res<Point> {
        let [x, y] = if self.polar {
            rotated([local[0], 0.0], local[1] + self.rotation)
        } else {
            rotated(local, self.rotation)
        };
        let point = [self.origin[0] + x, self.origin[1] + y];
        if point.iter().all(|x| x.abs() < FARTHEST) {
            Ok(point)
        } else {
            bad(format!("a coordinate is beyond {FARTHEST:e}"))
        }
    }

    pub fn to_local(self, point: Point) -> Point {
        let [x, y] = rotated([point[0] - self.origin[0], point[1] - self.origin[1]], -self.rotation);
        if self.polar { [x.hypot(y), (y + 0.0).atan2(x + 0.0).to_degrees()] } else { [x, y] }
    }

    /// The coordinates of two points, such that the way between them is the short way round.
    pub fn local_pair(self, a: Point, b: Point) -> [Point; 2] {
        let [mut a, mut b] = [a, b].map(|point| self.to_local(point));
        if self.polar && a[0] == 0.0 {
            a[1] = b[1];
        } else if self.polar && b[0] == 0.0 {
            b[1] = a[1];
        }
        [a, b]
    }

    pub fn shifted(self, point: Point, by: Point, times: f64) -> Res<Point> {
        let [x, y] = self.to_local(point);
        self.to_global([x + times * by[0], y + times * by[1]])
    }
}

#[derive(Clone, Default)]
pub(crate) struct Frames {
    active: u32,
    local: BTreeMap<u32, Frame>,
    pub working_plane: Frame,
}

impl Frames {
    pub fn get(&self, number: u32) -> Res<Frame> {
        match number {
            0..=2 => Ok(Frame { polar: number > 0, ..Frame::default() }),
            WORKING_PLANE => Ok(self.working_plane),
            3..=10 => unsupported(format!("coordinate system {number}")),
            _ => self
                .local
                .get(&number)
                .copied()
                .ok_or_else(|| format!("there is no coordinate system {number}").into()),
        }
    }

    pub fn active(&self) -> Frame {
        self.get(self.active).unwrap_or_default()
    }
}

impl Run<'_> {
    /// The point whose coordinates in the active system start at a field.
    pub fn point(&self, call: &Call, first: usize) -> Res<Point> {
        self.db.frames.active().to_global(self.numbers(call, first)?)
    }
}

pub(crate) fn activate(run: &mut Run, call: &Call) -> Done {
    let number = if run.label(call, 1) == "WP" { WORKING_PLANE } else { run.whole(call, 1, 0)? };
    run.db.frames.get(number)?;
    run.db.frames.active = number;
    Ok(())
}

fn define(run: &mut Run, call: &Call, within: Frame) -> Done {
    let number = run.whole(call, 1, 0)?;
    if number <= 10 {
        return bad("a local coordinate system needs a number above 10");
    }
    let polar = match run.label(call, 2).as_str() {
        "CART" => false,
        "CYLIN" | "SPHE" => true,
        _ => match run.integer(call, 2)? {
            kind @ 0..=2 => kind > 0,
            _ => return unsupported("a toroidal coordinate system"),
        },
    };
    if run.number_or(call, 9, 1.0)? != 1.0 {
        return unsupported("an elliptical coordinate system");
    }
    let local = run.numbers(call, 3)?;
    let rotation = within.rotation + if within.polar { local[1] } else { 0.0 } + run.number(call, 6)?;
    run.db.frames.local.insert(number, Frame { polar, origin: within.to_global(local)?, rotation });
    run.db.frames.active = number;
    Ok(())
}

pub(crate) fn local(run: &mut Run, call: &Call) -> Done {
    define(run, call, Frame::default())
}

pub(crate) fn local_in_active(run: &mut Run, call: &Call) -> Done {
    define(run, call, run.db.frames.active())
}

pub(crate) fn offset_plane(run: &mut Run, call: &Call) -> Done {
    run.db.frames.working_plane.origin = run.db.frames.working_plane.to_global(run.numbers(call, 1)?)?;
    Ok(())
}

pub(crate) fn rotate_plane(run: &mut Run, call: &Call) -> Done {
    run.db.frames.working_plane.rotation += run.number(call, 1)? % 360.0;
    Ok(())
}

pub(crate) fn align_plane(run: &mut Run, call: &Call) -> Done {
    let frame = run.db.frames.get(if call.has(2) { run.whole(call, 2, 0)? } else { run.db.frames.active })?;
    run.db.frames.working_plane = Frame { polar: false, ..frame };
    Ok(())
}
