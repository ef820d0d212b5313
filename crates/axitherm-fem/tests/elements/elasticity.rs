//! The same battery for elasticity.

use std::sync::Arc;

use axitherm_fem::elastic::{Action, BodyForce, Condition, Material, Plane, Problem, Solution, Solver};
use axitherm_fem::{Interrupt, Symmetry};
use axitherm_mesh::{ElementKind, Point};

use super::{of_place, square};

const MODULUS: f64 = 2.0;
const KINDS: [ElementKind; 4] =
    [ElementKind::Tri3, ElementKind::Quad4, ElementKind::Tri6, ElementKind::Quad8];
const BODIES: [(Symmetry, Plane); 3] = [
    (Symmetry::Axisymmetric, Plane::Strain),
    (Symmetry::Planar { depth: 2.0 }, Plane::Strain),
    (Symmetry::Planar { depth: 2.0 }, Plane::Stress),
];

/// A made-up solution. The expansion is 1, and the stress-free temperature 0.
#[derive(Clone, Copy)]
struct Exact {
    body: (Symmetry, Plane),
    ratio: f64,
    displacement: fn(Point) -> Point,
    temperature: fn(Point) -> f64,
}

/// By a difference of fourth order.
fn derivative(function: impl Fn(Point) -> f64, at: Point, axis: usize) -> f64 {
    const STEP: f64 = 1e-3;
    let moved =
        |by: f64| function(std::array::from_fn(|own| at[own] + if own == axis { by * STEP } else { 0.0 }));
    (8.0 * (moved(1.0) - moved(-1.0)) - moved(2.0) + moved(-2.0)) / (12.0 * STEP)
}

impl Exact {
    fn stress(self, at: Point) -> [f64; 4] {
        let slope =
            |component: usize, axis| derivative(|point| (self.displacement)(point)[component], at, axis);
        let [radial, axial] = [slope(0, 0), slope(1, 1)].map(|strain| strain - (self.temperature)(at));
        let third = match self.body {
            (Symmetry::Axisymmetric, _) if at[0].abs() < 1e-9 => radial,
            (Symmetry::Axisymmetric, _) => (self.displacement)(at)[0] / at[0] - (self.temperature)(at),
            (_, Plane::Stress) => -self.ratio / (1.0 - self.ratio) * (radial + axial),
            _ => -(self.temperature)(at),
        };
        let twice_shear = MODULUS / (1.0 + self.ratio);
        let mean = self.ratio / (1.0 - 2.0 * self.ratio) * (radial + axial + third);
        [radial + mean, axial + mean, third + mean, 0.5 * (slope(0, 1) + slope(1, 0))]
            .map(|own| twice_shear * own)
    }

    fn body_force(self, at: Point) -> Point {
        let slope = |component: usize, axis| derivative(|point| self.stress(point)[component], at, axis);
        let [radial, _, hoop, shear] = self.stress(at);
        let curvature = if self.body.0 == Symmetry::Axisymmetric { 1.0 / at[0] } else { 0.0 };
        [
            -slope(0, 0) - slope(3, 1) - curvature * (radial - hoop),
            -slope(3, 0) - slope(1, 1) - curvature * shear,
        ]
    }

    /// With the whole boundary held at the exact displacement, or else with nothing held.
    fn solve(self, kind: ElementKind, cells: u32, is_held: bool) -> Solution {
        let mesh = Arc::new(square(kind, cells));
        let is_outside = |node: &u32| mesh.nodes[*node as usize].iter().any(|&x| x == 0.0 || x == 1.0);
        let support = Action::Support {
            nodes: (0..mesh.nodes.len() as u32).filter(is_outside).collect(),
            displacement: [0, 1].map(|axis| Some(of_place(move |point| (self.displacement)(point)[axis]))),
        };
        let force = Action::Body(BodyForce(Arc::new(move |_, state| self.body_force(state.position))));
        let actions = [support, force].into_iter().filter(|_| is_held);
        let problem = Problem {
            mesh: mesh.clone(),
            thermal_mesh: mesh.clone(),
            symmetry: self.body.0,
            plane: self.body.1,
            materials: vec![Some(Material::constant(MODULUS, self.ratio, 1.0, 0.0))],
            conditions: actions.map(|action| Condition { name: String::new(), action }).collect(),
        };
        let temperatures: Vec<f64> = mesh.nodes.iter().copied().map(self.temperature).collect();
        Solver::new(problem, Interrupt::default()).unwrap().solve(&temperatures, 0.0).unwrap()
    }

    /// The root mean square over the nodes of the error of the displacement, and of the stress.
    fn errors(self, solution: &Solution) -> [f64; 2] {
        let nodes = &solution.body.mesh.nodes;
        let distance = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let moved = nodes
            .iter()
            .zip(&solution.displacements)
            .map(|(&at, own)| distance(own, &(self.displacement)(at)));
        let stressed = nodes.iter().zip(&solution.stresses).map(|(&at, own)| distance(own, &self.stress(at)));
        [moved.sum::<f64>(), stressed.sum()].map(|sum| (sum / nodes.len() as f64).sqrt())
    }
}

#[test]
fn every_element_passes_the_patch_test() {
    for (kind, body, ratio) in KINDS.into_iter().flat_map(|kind| {
        BODIES.into_iter().flat_map(move |body| [0.3, 0.49].map(|ratio| (kind, body, ratio)))
    }) {
        let displacement: fn(Point) -> Point = match body.0 {
            Symmetry::Axisymmetric => |[r, z]| [0.3 * r, 1.0 - 0.7 * z],
            Symmetry::Planar { .. } => |[r, z]| [0.2 + 0.3 * r + 0.5 * z, 1.0 + 0.1 * r - 0.7 * z],
        };
        let exact = Exact { body, ratio, displacement, temperature: |_| 0.25 };
        let solution = exact.solve(kind, 3, true);
        let errors = exact.errors(&solution);
        assert!(errors[0] < 1e-8 && errors[1] < 1e-6, "{kind:?}, {body:?}, {ratio}: {errors:?}");
        let mean = solution.mean_stress(2..6);
        let is_right = mean.iter().zip(exact.stress([0.5; 2])).all(|(own, exact)| (own - exact).abs() < 1e-6);
        assert!(is_right, "{kind:?}, {body:?}, {ratio}: {mean:?}");
    }
}

#[test]
fn a_manufactured_solution_converges_at_the_order_of_its_element() {
    for (kind, body) in KINDS.into_iter().flat_map(|kind| BODIES.map(|body| (kind, body))) {
        let exact = Exact {
            body,
            ratio: 0.3,
            displacement: |[r, z]| [(1.5 * r).sin() * z.exp(), (2.0 * r).cos() * (2.0 * z + 0.3).sin()],
            temperature: |[r, z]| (r * r + z).cos(),
        };
        let [coarse, fine] = [12, 24].map(|cells| exact.errors(&exact.solve(kind, cells, true)));
        let orders = [0, 1].map(|index| (coarse[index] / fine[index]).log2());
        let least = if kind.is_quadratic() { [2.9, 1.9] } else { [1.8, 0.95] };
        assert!(orders[0] > least[0] && orders[1] > least[1], "{kind:?}, {body:?}: {orders:?}");
    }
}

#[test]
fn a_free_body_that_expands_evenly_has_no_stress() {
    let generalised = (BODIES[1].0, Plane::Generalised { force: 0.0 });
    for (kind, body) in
        KINDS.into_iter().flat_map(|kind| [BODIES[0], BODIES[2], generalised].map(|body| (kind, body)))
    {
        for ratio in [0.3, 0.4999] {
            let solution = Exact { body, ratio, displacement: |point| point, temperature: |_| 1.0 }
                .solve(kind, 4, false);
            let stress =
                solution.stresses.as_flattened().iter().fold(0.0, |most: f64, own| most.max(own.abs()));
            assert!(stress < 1e-7, "{kind:?}, {body:?}, {ratio}: {stress}");
            let [first, .., last] = solution.displacements[..25] else { unreachable!() };
            assert!((0..2).all(|axis| (last[axis] - first[axis] - 1.0).abs() < 1e-9), "{kind:?}, {body:?}");
        }
    }
}
