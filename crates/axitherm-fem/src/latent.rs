//! Storage in the elements that a front of melting crosses.
//!
//! With the plain rule the latent heat would sit at a few points, and the front would jump from one to the next.
//! Here an element is integrated along lines that cross the front, each cut where it meets an edge of the peak of c.

use axitherm_mesh::{Element, Point};

use crate::element::line::GAUSS_3;
use crate::element::{self, MAX_NODES, Matrix, Vector};
use crate::integral::Integral;
use crate::interval::range_of;
use crate::simd::each;
use crate::space::Space;

/// A triangle is a square with one side collapsed, which raises the degree of its integrands by one.
const GAUSS_4: [(f64, f64); 4] = [
    (-0.861_136_311_594_052_6, 0.347_854_845_137_453_9),
    (-0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
    (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
    (0.861_136_311_594_052_6, 0.347_854_845_137_453_9),
];

/// Values that differ by less than this share are equal.
const ROUND_OFF: f64 = 1e-13;

/// A heat capacity with narrow peaks.
#[derive(Clone, Copy)]
pub(crate) struct Latent<'a> {
    pub(crate) enthalpy: &'a Integral,
    /// The temperatures at which the peaks start, bend and end, rising.
    pub(crate) edges: &'a [f64],
}

/// A line across an element, by its start, middle and end. Everything is quadratic along it.
struct Line {
    shapes: [Vector; 3],
    /// The volume that it stands for, per unit of its coordinate.
    volumes: [f64; 3],
}

impl Latent<'_> {
    /// Whether the field in an element may pass an edge.
    pub(crate) fn crosses(&self, element: &Element, field: &[f64]) -> bool {
        let [low, high] = range_of(element.nodes().iter().map(|&node| field[node as usize]));
        // A polynomial may overshoot its nodal values.
        let margin = 0.5 * (high - low);
        let next = self.edges.get(self.edges.partition_point(|&edge| edge < low - margin));
        margin > ROUND_OFF * high.abs() && next.is_some_and(|&edge| edge <= high + margin)
    }

    /// ∫ v (H(u) − H(before))
    pub(crate) fn storage(&self, space: Space, element: &Element, [before, field]: [&[f64]; 2]) -> Vector {
        let reference = before[element.nodes()[0] as usize];
        let mut stored = [0.0; MAX_NODES];
        for (sign, field) in [(1.0, field), (-1.0, before)] {
            for_each_line(space, element, [before, field], &mut |line, values| {
                let mut moments = [0.0; 3];
                self.for_each_point(element, line, values, |basis, volume, value| {
                    let heat = sign * volume * self.enthalpy.between(reference, value);
                    moments = each(|a| moments[a] + heat * basis[a]);
                });
                stored = each(|i| stored[i] + dot(moments, line.shapes.map(|shapes| shapes[i])));
            });
        }
        stored
    }

    /// Adds shift ∫ v ρc w.
    pub(crate) fn add_capacity(
        &self,
        matrix: &mut Matrix,
        space: Space,
        element: &Element,
        [before, field]: [&[f64]; 2],
        shift: f64,
    ) {
        for_each_line(space, element, [before, field], &mut |line, values| {
            let mut moments = [[0.0; 3]; 3];
            self.for_each_point(element, line, values, |basis, volume, value| {
                let capacity = shift * volume * self.enthalpy.at(value).max(0.0);
                moments = [0, 1, 2].map(|a| each(|b| moments[a][b] + capacity * basis[a] * basis[b]));
            });
            for (tests, moments) in line.shapes.iter().zip(moments) {
                let trials: Vector = each(|j| dot(moments, line.shapes.map(|shapes| shapes[j])));
                for (row, test) in matrix.iter_mut().zip(tests) {
                    *row = each(|j| row[j] + test * trials[j]);
                }
            }
        });
    }

    /// Visits the quadrature points of a line with the quadratic basis, the volume and the value at each.
    fn for_each_point(
        &self,
        element: &Element,
        line: &Line,
        values: [f64; 3],
        mut visit: impl FnMut([f64; 3], f64, f64),
    ) {
        let [start, middle, end] = values;
        let slope = 0.5 * (end - start);
        let bend = 0.5 * (end + start) - middle;
        let mut cuts = vec![-1.0, 1.0];
        for edge in self.edges {
            // This form of the roots keeps its digits when the field is straight; where there are none, it gives NaN.
            let half = -0.5 * (slope + (slope * slope - 4.0 * bend * (middle - edge)).sqrt().copysign(slope));
            cuts.extend([half / bend, (middle - edge) / half].into_iter().filter(|root| root.abs() < 1.0));
        }
        cuts.sort_unstable_by(f64::total_cmp);
        for piece in cuts.windows(2) {
            let half = 0.5 * (piece[1] - piece[0]);
            for &(point, weight) in rule(element) {
                let s = piece[0] + half * (1.0 + point);
                let basis = [0.5 * s * (s - 1.0), 1.0 - s * s, 0.5 * s * (s + 1.0)];
                visit(basis, half * weight * dot(basis, line.volumes), middle + s * (slope + s * bend));
            }
        }
    }
}

/// A field at the point of an element where its shape functions have these values.
fn interpolate(element: &Element, field: &[f64], shapes: &Vector) -> f64 {
    let first = field[element.nodes()[0] as usize];
    let terms =
        element.nodes().iter().zip(shapes).map(|(&node, shape)| shape * (field[node as usize] - first));
    first + terms.sum::<f64>()
}

/// The share of an element that is integrated along its first local axis. Lines run where the field varies more.
fn share_of_first_axis(element: &Element, field: &[f64]) -> f64 {
    let at = |point: Point| {
        let shapes = element::shapes(element.kind, on_element(element, point).0);
        interpolate(element, field, &shapes.map(|shape| shape[0]))
    };
    let centre = at([0.0; 2]);
    let [first, second] =
        [[1.0, 0.0], [0.0, 1.0]].map(|[x, y]| (at([x, y]) - centre).abs() + (at([-x, -y]) - centre).abs());
    let is_uniform = first + second <= ROUND_OFF * centre.abs();
    if is_uniform { 0.5 } else { (3.0 * first / (first + second) - 1.0).clamp(0.0, 1.0) }
}

/// Visits lines that cover an element, with the field's three values on each. Their direction is taken from the start
/// of the time step, so that the rule stays the same while a stage is solved.
fn for_each_line(
    space: Space,
    element: &Element,
    [before, field]: [&[f64]; 2],
    visit: &mut dyn FnMut(&Line, [f64; 3]),
) {
    let share_of_x = share_of_first_axis(element, before);
    for (axis, share) in
        [share_of_x, 1.0 - share_of_x].into_iter().enumerate().filter(|(_, share)| *share > 0.0)
    {
        for &(across, weight) in rule(element) {
            let mut line = Line { shapes: [[0.0; MAX_NODES]; 3], volumes: [0.0; 3] };
            for (place, along) in [-1.0, 0.0, 1.0].into_iter().enumerate() {
                let (local, area) =
                    on_element(element, if axis == 0 { [along, across] } else { [across, along] });
                let shapes = element::shapes(element.kind, local);
                let (position, [r, z]) = element::map(space.mesh, element, &shapes);
                let volume = (r[0] * z[1] - r[1] * z[0]) * space.symmetry.sweep(position[0]);
                line.shapes[place] = shapes.map(|shape| shape[0]);
                line.volumes[place] = share * weight * area * volume;
            }
            visit(&line, line.shapes.each_ref().map(|shapes| interpolate(element, field, shapes)));
        }
    }
}

/// The local point for a point of the square, and the ratio of their areas there.
fn on_element(element: &Element, [x, y]: Point) -> (Point, f64) {
    match element.kind.corner_count() {
        3 => ([0.25 * (1.0 + x) * (1.0 - y), 0.5 * (1.0 + y)], (1.0 - y) / 8.0),
        _ => ([x, y], 1.0),
    }
}

fn rule(element: &Element) -> &'static [(f64, f64)] {
    if element.kind.corner_count() == 3 { &GAUSS_4 } else { &GAUSS_3 }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
