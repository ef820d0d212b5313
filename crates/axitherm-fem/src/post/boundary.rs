//! Gradients on the boundary, where the conditions say more than the elements do.
//!
//! The flux across a face that is not held is known from its loads. At a corner, the two faces fix the whole gradient,
//! which the elements approach very slowly if the corner is blunt.

use std::collections::HashMap;
use std::f64::consts::PI;

use axitherm_mesh::{Face, Point};

use super::{Field, Sample};
use crate::State;
use crate::element::line::{Side, cross, dot, minus, norm};
use crate::surface::Patch;

/// Two conditions that differ in direction by less than the angle with this sine count as one.
const LEAST_SINE: f64 = 0.03;

/// The free faces of a mesh.
pub struct Boundary {
    /// At each node, the faces there with the node's place on each.
    faces: HashMap<u32, Vec<(Face, usize)>>,
    is_touched: Vec<bool>,
    is_held: Vec<bool>,
    /// The conditions that act on each face.
    conditions: HashMap<Face, Vec<usize>>,
}

/// The boundary with the loads of one solution.
pub struct LoadedBoundary<'a> {
    field: Field<'a>,
    boundary: &'a Boundary,
    loads: HashMap<Face, [f64; 3]>,
}

/// A gradient on the boundary.
pub struct Corrected {
    /// The sample, made to obey the conditions.
    pub sample: Sample,
    /// The part of its gradient that the conditions leave to the elements.
    pub free: Sample,
    /// At the end of a load, what the gradient gains each time the distance shrinks by a factor of e.
    pub logarithmic: Option<Sample>,
}

impl<'a> Field<'a> {
    /// The free faces of its mesh, which serve every field on it.
    pub fn boundary(&self) -> Boundary {
        let mesh = &*self.problem.mesh;
        let mut faces = HashMap::<u32, Vec<_>>::new();
        for face in mesh.edges().into_iter().filter(|edge| edge.neighbour.is_none()).map(|edge| edge.face) {
            mesh.face_nodes(face)
                .iter()
                .enumerate()
                .for_each(|(place, node)| faces.entry(node).or_default().push((face, place)));
        }
        let mut is_held = vec![false; mesh.nodes.len()];
        let constraints = self.problem.conditions.iter().filter_map(|condition| condition.term.constraint());
        constraints.flat_map(|constraint| constraint.nodes).for_each(|&node| is_held[node as usize] = true);
        let is_touched = mesh
            .elements
            .iter()
            .map(|element| element.corners().iter().any(|node| faces.contains_key(node)))
            .collect();
        let mut conditions = HashMap::<Face, Vec<usize>>::new();
        for (index, condition) in self.problem.conditions.iter().enumerate() {
            condition
                .term
                .faces()
                .into_iter()
                .for_each(|face| conditions.entry(face).or_default().push(index));
        }
        Boundary { faces, is_touched, is_held, conditions }
    }

    /// Gathers what the conditions give to each face.
    pub fn load(&self, boundary: &'a Boundary) -> LoadedBoundary<'a> {
        let mut loads = HashMap::<Face, [f64; 3]>::new();
        for (face, load) in &self.solution.face_loads {
            loads.entry(*face).or_default().iter_mut().zip(load).for_each(|(sum, load)| *sum += load);
        }
        LoadedBoundary { field: *self, boundary, loads }
    }
}

impl LoadedBoundary<'_> {
    /// What the conditions say of a sample at a node of the boundary; none elsewhere. It means nothing at a singular corner.
    pub fn correct(&self, sample: &Sample) -> Option<Corrected> {
        if !self.boundary.is_touched[sample.element as usize] {
            return None;
        }
        let mesh = &*self.field.problem.mesh;
        let element = self.field.element(sample.element);
        let apart = |node: u32| norm(minus(mesh.nodes[node as usize], sample.position));
        let mut by_distance: Vec<u32> = element.nodes().to_vec();
        by_distance.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        let faces = self
            .boundary
            .faces
            .get(&by_distance[0])
            .filter(|_| apart(by_distance[0]) <= 1e-4 * apart(by_distance[1]))?;
        let state = State { position: sample.position, time: self.field.solution.time, value: sample.value };
        let k = self.field.problem.materials[sample.region as usize]
            .conductivity
            .each_ref()
            .map(|k| k.at(&state));
        // The gradient may jump between regions, so only the sample's own counts.
        let own = faces.iter().filter(|(face, _)| mesh.face_region(*face) == sample.region);
        let equations: Vec<Equation> =
            own.filter_map(|&(face, place)| self.equation(face, place, k)).collect();
        let with = |gradient: Point| Sample {
            gradient,
            flux: [0, 1].map(|axis| -k[axis] * gradient[axis]),
            ..*sample
        };
        if let [a, b] = equations[..]
            && let turn = cross(a.direction, b.direction)
            && turn.abs() > LEAST_SINE
        {
            let r = (a.slope * b.direction[1] - b.slope * a.direction[1]) / turn;
            let z = (b.slope * a.direction[0] - a.slope * b.direction[0]) / turn;
            return Some(Corrected { sample: with([r, z]), free: with([0.0; 2]), logarithmic: None });
        }
        // Where a load ends, each side has its own flux.
        let natural = equations.iter().filter(|equation| !equation.is_held);
        let Equation { direction, slope, .. } =
            *natural.min_by_key(|equation| equation.face.element != sample.element)?;
        let across = dot(direction, sample.gradient);
        let free = [0, 1].map(|axis| sample.gradient[axis] - across * direction[axis]);
        Some(Corrected {
            sample: with([0, 1].map(|axis| free[axis] + slope * direction[axis])),
            free: with(free),
            logarithmic: self.growth_where_a_load_ends(&equations, sample.position).map(with),
        })
    }

    /// A jump of the slope across a straight face adds jump / π to the slope along it for each factor of e in distance.
    fn growth_where_a_load_ends(&self, equations: &[Equation], position: Point) -> Option<Point> {
        let [a, b] = equations else { return None };
        let conditions = &self.boundary.conditions;
        let towards_a = minus(self.field.problem.mesh.face_points(a.face)[1], position);
        let growth = towards_a.map(|part| part / norm(towards_a) * (a.slope - b.slope) / PI);
        (!a.is_held && !b.is_held && conditions.get(&a.face) != conditions.get(&b.face)).then_some(growth)
    }

    /// What one face says of the gradient at one of its nodes.
    fn equation(&self, face: Face, place: usize, k: [f64; 2]) -> Option<Equation> {
        let problem = self.field.problem;
        let side = Side::new(&problem.mesh, face);
        let along = [-1.0, 1.0, 0.0][place];
        let is_held = problem.mesh.face_nodes(face).iter().all(|node| self.boundary.is_held[node as usize]);
        let (vector, value) = if is_held {
            let [start, end, middle] = side.nodes.map(|node| self.field.solution.values[node as usize]);
            let bow =
                if problem.mesh.face_nodes(face).middle.is_some() { start + end - 2.0 * middle } else { 0.0 };
            (side.tangent(along), 0.5 * (end - start) + along * bow)
        } else {
            let normal = side.normal(along);
            let flux_in = self
                .loads
                .get(&face)
                .map_or(Some(0.0), |load| flux_at(&Patch::new(problem.space(), face), load, place))?;
            ([k[0] * normal[0], k[1] * normal[1]], flux_in)
        };
        Some(Equation {
            direction: vector.map(|part| part / norm(vector)),
            slope: value / norm(vector),
            face,
            is_held,
        })
    }
}

/// `direction · ∇u = slope`
#[derive(Clone, Copy)]
struct Equation {
    direction: Point,
    slope: f64,
    face: Face,
    is_held: bool,
}

/// The value at a node of the quadratic flux that gives a face these nodal loads; none on a linear face.
fn flux_at(patch: &Patch, load: &[f64; 3], place: usize) -> Option<f64> {
    let mass = |i: usize, j: usize| {
        patch.points.iter().map(|point| point.weight * point.shape[i] * point.shape[j]).sum::<f64>()
    };
    // Cramer's rule, with the loads in place of one column.
    let determinant = |replaced: Option<usize>| {
        let entry = |i: usize, j: usize| if replaced == Some(j % 3) { load[i] } else { mass(i, j % 3) };
        (0..3)
            .map(|j| entry(0, j) * (entry(1, j + 1) * entry(2, j + 2) - entry(1, j + 2) * entry(2, j + 1)))
            .sum::<f64>()
    };
    Some(determinant(Some(place)) / determinant(None)).filter(|flux| flux.is_finite())
}
