//! Faces and elements as quadratic Bézier curves and nets over 0..1, whose control points bound any part of them.

use std::array::from_fn;

use axitherm_mesh::{Element, Mesh, Point};

use crate::Sweep;
use crate::element;
use crate::element::line::{Side, cross};
use crate::surface::interpolate;

/// r, z and the field's value.
pub(super) type Place = [f64; 3];
/// From and to, within 0..1.
pub(super) type Span = [f64; 2];

/// A coordinate that moves by less than this share of itself is constant but for round-off.
const ROUND_OFF: f64 = 32.0 * f64::EPSILON;

fn between(from: Place, to: Place, share: f64) -> Place {
    from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}

#[derive(Clone, Copy)]
pub(super) struct Curve([Place; 3]);

impl Curve {
    fn through([start, middle, end]: [Place; 3]) -> Self {
        Self([start, between(between(start, end, 0.5), middle, 2.0), end])
    }

    /// With no `values`, the field is taken as zero.
    pub(super) fn of_side(side: &Side, values: Option<&[f64]>) -> Self {
        Self::through([-1.0, 0.0, 1.0].map(|s| {
            let [r, z] = side.position(s);
            [r, z, values.map_or(0.0, |values| interpolate(&side.nodes, &side.shape(s), values))]
        }))
    }

    fn blossom(&self, s: f64, t: f64) -> Place {
        let [a, b, c] = self.0;
        between(between(a, b, s), between(b, c, s), t)
    }

    pub(super) fn at(&self, s: f64) -> Place {
        self.blossom(s, s)
    }

    pub(super) fn tangent(&self, s: f64) -> Point {
        let [a, b, c] = self.0;
        from_fn(|axis| 2.0 * ((1.0 - s) * (b[axis] - a[axis]) + s * (c[axis] - b[axis])))
    }

    pub(super) fn part(&self, [from, to]: Span) -> Self {
        Self([self.at(from), self.blossom(from, to), self.at(to)])
    }

    pub(super) fn sweep(&self, time: f64) -> Sweep {
        sweep_along(&[*self], time)
    }
}

/// The paths between these curves.
fn sweep_along(curves: &[Curve], time: f64) -> Sweep {
    let mut sweep = Sweep { ranges: [[time; 2]; 4], travel: [0.0; 4] };
    for (axis, variable) in [0, 1, 3].into_iter().enumerate() {
        let mut range = [f64::INFINITY, f64::NEG_INFINITY];
        let mut travel = 0.0f64;
        for curve in curves {
            let [a, b, c] = curve.0.map(|place| place[axis]);
            range = [range[0].min(a).min(b).min(c), range[1].max(a).max(b).max(c)];
            travel = travel.max(2.0 * (b - a).abs()).max(2.0 * (c - b).abs());
        }
        sweep.ranges[variable] = range;
        if travel > ROUND_OFF * range[0].abs().max(range[1].abs()) {
            sweep.travel[variable] = travel;
        }
    }
    sweep
}

/// The point of an element that a point of the unit square stands for. A triangle has one side collapsed.
pub(super) fn local_point(element: &Element, [x, y]: Point) -> Point {
    if element.kind.corner_count() == 3 { [x * (1.0 - y), y] } else { [2.0 * x - 1.0, 2.0 * y - 1.0] }
}

/// An element over the unit square in x and y.
#[derive(Clone, Copy)]
pub(super) struct Net {
    /// The control points, in rows along x.
    rows: [Curve; 3],
}

impl Net {
    /// With no `values`, the field is taken as zero.
    pub(super) fn new(mesh: &Mesh, element: &Element, values: Option<&[f64]>) -> Self {
        let place = |x: f64, y: f64| {
            let shapes = element::shapes(element.kind, local_point(element, [x, y]));
            let [r, z] = element::map(mesh, element, &shapes).0;
            let value = |values: &[f64]| -> f64 {
                let nodes = element.nodes().iter().zip(shapes);
                nodes.map(|(&node, shape)| shape[0] * values[node as usize]).sum()
            };
            [r, z, values.map_or(0.0, value)]
        };
        let columns = [0.0, 0.5, 1.0].map(|x| Curve::through([0.0, 0.5, 1.0].map(|y| place(x, y))));
        Self { rows: transposed(columns).map(|row| Curve::through(row.0)) }
    }

    /// The line along x at this y.
    pub(super) fn row(&self, y: f64) -> Curve {
        Curve(transposed(self.rows).map(|column| column.at(y)))
    }

    /// The line along y at this x.
    pub(super) fn column(&self, x: f64) -> Curve {
        Curve(self.rows.map(|row| row.at(x)))
    }

    /// The area for each unit of the square's.
    pub(super) fn jacobian(&self, [x, y]: Point) -> f64 {
        cross(self.row(y).tangent(x), self.column(x).tangent(y))
    }

    /// The paths along x, and those along y, through a rectangle of the square.
    pub(super) fn sweeps(&self, [across, along]: [Span; 2], time: f64) -> [Sweep; 2] {
        let columns = transposed(self.rows.map(|row| row.part(across))).map(|column| column.part(along));
        [sweep_along(&transposed(columns), time), sweep_along(&columns, time)]
    }
}

fn transposed(curves: [Curve; 3]) -> [Curve; 3] {
    from_fn(|index| Curve(curves.map(|curve| curve.0[index])))
}
