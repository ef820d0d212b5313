//! The side of an element, as a curve over -1..1. Its nodes are ordered start, end, middle.

use std::array::from_fn;

use axitherm_mesh::{Face, Mesh, Point};

pub(crate) const GAUSS_2: [(f64, f64); 2] = [(-0.577_350_269_189_625_8, 1.0), (0.577_350_269_189_625_8, 1.0)];
pub(crate) const GAUSS_3: [(f64, f64); 3] =
    [(-0.774_596_669_241_483_4, 5.0 / 9.0), (0.0, 8.0 / 9.0), (0.774_596_669_241_483_4, 5.0 / 9.0)];

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(crate) fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// The curve `middle + s·half + s²·bow`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub(crate) face: Face,
    /// A linear side repeats its start as its middle, with a shape function of zero.
    pub(crate) nodes: [u32; 3],
    quadratic: bool,
    middle: Point,
    half: Point,
    bow: Point,
}

impl Side {
    pub(crate) fn new(mesh: &Mesh, face: Face) -> Self {
        let (nodes, [start, middle, end]) = (mesh.face_nodes(face), mesh.face_points(face));
        Self {
            face,
            nodes: [nodes.start, nodes.end, nodes.middle.unwrap_or(nodes.start)],
            quadratic: nodes.middle.is_some(),
            middle,
            half: from_fn(|axis| 0.5 * (end[axis] - start[axis])),
            bow: from_fn(|axis| 0.5 * (end[axis] + start[axis]) - middle[axis]),
        }
    }

    pub(crate) fn shape(&self, s: f64) -> [f64; 3] {
        if self.quadratic {
            [0.5 * s * (s - 1.0), 0.5 * s * (s + 1.0), 1.0 - s * s]
        } else {
            [0.5 * (1.0 - s), 0.5 * (1.0 + s), 0.0]
        }
    }

    pub(crate) fn position(&self, s: f64) -> Point {
        from_fn(|axis| self.middle[axis] + s * (self.half[axis] + s * self.bow[axis]))
    }

    pub(crate) fn tangent(&self, s: f64) -> Point {
        from_fn(|axis| self.half[axis] + 2.0 * s * self.bow[axis])
    }

    /// The unit normal out of the element.
    pub(crate) fn normal(&self, s: f64) -> Point {
        let tangent = self.tangent(s);
        [tangent[1] / norm(tangent), -tangent[0] / norm(tangent)]
    }

    /// Positive where the element is convex.
    pub(crate) fn curvature(&self, s: f64) -> f64 {
        let tangent = self.tangent(s);
        2.0 * cross(tangent, self.bow) / norm(tangent).powi(3)
    }

    pub(crate) fn chord(&self) -> f64 {
        2.0 * norm(self.half)
    }

    pub(crate) fn is_straight(&self) -> bool {
        cross(self.half, self.bow).abs() <= 1e-9 * dot(self.half, self.half)
    }

    /// The parameter of the foot of the perpendicular from `point`, if that is near the side.
    pub(crate) fn foot(&self, point: Point) -> Option<f64> {
        let mut s = dot(minus(point, self.middle), self.half) / dot(self.half, self.half);
        for _ in 0..if self.is_straight() { 0 } else { 8 } {
            let (offset, tangent) = (minus(self.position(s), point), self.tangent(s));
            s -= dot(offset, tangent) / (dot(tangent, tangent) + 2.0 * dot(offset, self.bow));
        }
        (s.abs() < 2.0).then_some(s)
    }

    /// Where the side crosses a line: its own parameter, and the multiple of `direction` from `origin`.
    pub(crate) fn crossings(&self, origin: Point, direction: Point) -> impl Iterator<Item = (f64, f64)> {
        let (a, b) = (cross(direction, self.bow), cross(direction, self.half));
        let c = cross(direction, minus(self.middle, origin));
        // This form of the roots stays accurate as the side straightens.
        let q = -0.5 * (b + b.signum() * (b * b - 4.0 * a * c).sqrt());
        [c / q, q / a]
            .into_iter()
            .filter(|s| s.abs() <= 1.0 + 1e-9)
            .map(move |s| (s, dot(minus(self.position(s), origin), direction) / dot(direction, direction)))
    }
}
