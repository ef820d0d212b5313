//! The geometry of one half-plane through an observer, parallel to the axis.
//!
//! A point in it is `s` from the observer horizontally and `dz` above. A direction is the pseudo-angle
//! `u = dz / (s + |dz|)`, which runs from -1 (down) to 1 (up) and needs no trigonometry.

use crate::outline::Wall;
use crate::scene::{Point, dot};

/// A point on a facet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Observer {
    pub at: Point,
    pub normal: Point,
}

/// A half-plane meets the surface of revolution in up to two copies of the section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sheet {
    /// Looking away from the axis.
    Outer,
    /// Looking inwards, before the closest approach to the axis.
    Near,
    /// Looking inwards, after it.
    Far,
}

/// `REVOLVED` is false in a planar scene, whose only slice is the section itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice<const REVOLVED: bool> {
    pub observer: Observer,
    /// Of the angle between the slice and the observer's meridian.
    pub sin: f64,
    pub cos: f64,
    /// The distance between the slice's plane and the axis.
    pub miss: f64,
    /// The distance from the observer to the closest approach.
    pub reach: f64,
    /// 1 looking outwards, -1 looking inwards.
    pub side: f64,
    /// The observer's normal in (s, dz).
    pub normal: Point,
}

impl<const REVOLVED: bool> Slice<REVOLVED> {
    pub fn new(observer: Observer, (sin, cos): (f64, f64), side: f64) -> Self {
        let normal = [side * cos * observer.normal[0], observer.normal[1]];
        Self { observer, sin, cos, miss: observer.at[0] * sin, reach: observer.at[0] * cos, side, normal }
    }

    /// The direction of the observer's tangent plane.
    pub fn horizon(&self) -> f64 {
        let [ms, mz] = self.normal;
        (if mz >= 0.0 { -ms } else { ms }) / (ms.abs() + mz.abs())
    }

    /// The directions in front of the observer.
    pub fn window(&self) -> [f64; 2] {
        if self.normal[1] >= 0.0 { [self.horizon(), 1.0] } else { [-1.0, self.horizon()] }
    }

    /// Half the chord that the slice's plane cuts from the circle of radius `r`.
    #[inline(always)]
    pub fn half_chord(&self, r: f64) -> f64 {
        let r0 = self.observer.at[0];
        // This form gives exactly `reach` at the observer's radius.
        larger((r - r0) * (r + r0) + self.reach * self.reach, 0.0).sqrt()
    }

    /// The horizontal distance at which a sheet has the radius `r`.
    #[inline(always)]
    pub fn range(&self, sheet: Sheet, r: f64) -> f64 {
        if !REVOLVED {
            return (r - self.observer.at[0]).abs();
        }
        (self.half_chord(r) + if sheet == Sheet::Far { self.reach } else { -self.reach }).abs()
    }

    /// `s + |dz|` where the ray `u` meets the front of a cone.
    pub fn cone_depth(&self, wall: &Wall, u: f64) -> f64 {
        let ([r0, z0], [nr, nz]) = (self.observer.at, wall.normal());
        let c = 1.0 - u.abs();
        let offset = dot([nr, nz], [wall.ends[0][0], wall.ends[0][1] - z0]);
        let y = self.side * self.reach;
        let a = (nr * c).powi(2) - (nz * u).powi(2);
        let b = nr * nr * y * c + offset * nz * u;
        // The sign of nr picks the root at which the ray enters the solid.
        let root = nr * larger((c * offset + y * nz * u).powi(2) - self.miss * self.miss * a, 0.0).sqrt();
        if b * root >= 0.0 { -(b + root) / a } else { (nr * r0 - offset) * (nr * r0 + offset) / (root - b) }
    }

    /// The point of the section at `depth` along the ray `u`.
    pub fn point(&self, u: f64, depth: f64) -> Point {
        let y = self.reach + self.side * depth * (1.0 - u.abs());
        let r = if REVOLVED { (y * y + self.miss * self.miss).sqrt() } else { y };
        [r, self.observer.at[1] + depth * u]
    }
}

/// `f64::max` without its care for NaN, so that it is one instruction.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
