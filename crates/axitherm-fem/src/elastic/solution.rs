//! What a mechanical solve returns.

use std::ops::Range;
use std::sync::Arc;

use axitherm_mesh::{Face, Point};

use super::body::Body;
use super::corners::Singularity;
use super::links::{Closure, Closures};
use super::measure::Measure;
use super::recovery::Integral;
use super::scales::Scales;
use crate::element::line::{Side, minus, norm};
use crate::element::{invert, shapes};
use crate::pairing::ContactNode;
use crate::simd::each;

/// The state of a body at one time. Nodal values belong to the nodes of [`Body::mesh`], and are not numbers in
/// regions that bear no stress.
#[derive(Clone, Debug)]
pub struct Solution {
    /// What was solved.
    pub body: Arc<Body>,
    /// The time of the loads.
    pub time: f64,
    /// At each node.
    pub temperatures: Vec<f64>,
    /// At each node. A part that is free to move stays in place on average.
    pub displacements: Vec<Point>,
    /// At each node: along r, along z, round the hoop or out of the plane, and the shear between r and z.
    pub stresses: Vec<[f64; 4]>,
    /// The strain out of the plane, in generalised plane strain.
    pub out_of_plane_strain: f64,
    /// The force of each condition on the body; that of a contact on its second side.
    pub forces: Vec<Point>,
    /// The force of each support on each of its nodes: condition, node of the problem's mesh, and force.
    pub reactions: Vec<(usize, u32, Point)>,
    /// How many rigid motions were free, and were taken out.
    pub free_motions: usize,
    /// The points at which this state has no finite stress.
    pub singularities: Vec<Singularity>,
    /// What its stresses are small or large against.
    pub scales: Scales,
    pub(super) closures: Closures,
    /// For each element.
    pub(super) integrals: Vec<Integral>,
}

impl Solution {
    /// A value at a node.
    pub fn at_node(&self, measure: Measure, node: u32) -> f64 {
        measure.of(self.displacements[node as usize], self.stresses[node as usize])
    }

    /// A value at a position in an element. That of a contact is not a number unless the position is on one.
    pub fn at(&self, measure: Measure, element: u32, position: Point) -> f64 {
        let mesh = &self.body.mesh;
        let own = &mesh.elements[element as usize];
        if measure.is_of_contact() {
            let on_side = |side: u8| {
                let face = Face { element, side };
                let side = Side::new(mesh, face);
                let along = side.foot(position)?.clamp(-1.0, 1.0);
                let is_on_it = norm(minus(side.position(along), position)) < 1e-3 * side.chord();
                self.closure(face, side.shape(along)).filter(|_| is_on_it)
            };
            let closure = (0..own.kind.corner_count() as u8).find_map(on_side);
            return closure.map_or(f64::NAN, |own| if measure.is_length() { own.gap } else { own.pressure });
        }
        let is_here = |node: &&u32| mesh.nodes[**node as usize] == position;
        if let Some(&node) = own.nodes().iter().find(is_here) {
            return self.at_node(measure, node);
        }
        let Some((local, _)) = invert(mesh, own, position) else { return f64::NAN };
        let shapes = shapes(own.kind, local);
        let mean = |of_node: &dyn Fn(usize) -> f64| {
            own.nodes().iter().zip(shapes).map(|(&node, shape)| shape[0] * of_node(node as usize)).sum()
        };
        measure.of(
            each(|axis| mean(&|node| self.displacements[node][axis])),
            each(|part| mean(&|node| self.stresses[node][part])),
        )
    }

    /// The mean stress over the volume of some elements. It has next to none of their own error of interpolation.
    pub fn mean_stress(&self, elements: Range<u32>) -> [f64; 4] {
        let integrals = &self.integrals[elements.start as usize..elements.end as usize];
        let volume: f64 = integrals.iter().map(|own| own.volume).sum();
        each(|part| integrals.iter().map(|own| own.stress[part]).sum::<f64>() / volume)
    }

    /// The state at the start, the end and the middle of a face, if it is in a contact.
    pub fn closures(&self, face: Face) -> Option<[Closure; 3]> {
        self.closures.get(&face).copied()
    }

    pub(crate) fn closure_of(&self, node: &ContactNode) -> Closure {
        self.closures(node.link.faces[0]).map_or_else(Closure::default, |own| own[node.place])
    }

    /// The state at the point of a face that has these shape functions.
    fn closure(&self, face: Face, shape: [f64; 3]) -> Option<Closure> {
        let nodal = self.closures(face)?;
        let between = |value: &dyn Fn(&Closure) -> f64| -> f64 {
            nodal.iter().zip(shape).map(|(own, shape)| shape * value(own)).sum()
        };
        // The pressures alone add up to the force, so a gap at one end must not pull them down.
        let pressure = between(&|own| own.pressure);
        if nodal[2].pressure > 0.0 && pressure > 1e-9 * nodal[2].pressure {
            return Some(Closure { pressure, gap: 0.0 });
        }
        // With a stiffness of the element's own scale, the overlap is smooth where the contact ends.
        let stiffness =
            self.body.problem.nominal_modulus(face.element) / Side::new(&self.body.mesh, face).chord();
        Some(Closure::of_overlap(between(&|own| own.overlap(stiffness)), stiffness))
    }

    /// Every point of every contact, with its state.
    pub(super) fn contact_points(&self) -> Vec<(Point, Closure)> {
        let of_face = |(&face, closures): (&Face, &[Closure; 3])| {
            let [start, middle, end] = self.body.mesh.face_points(face);
            [start, end, middle].into_iter().zip(*closures)
        };
        self.closures.iter().flat_map(of_face).collect()
    }

    /// Whether the stress bends at a point that may be singular. An even stress leaves any corner regular.
    pub(super) fn excites(&self, singularity: &Singularity) -> bool {
        const LEAST_BEND: f64 = 5e-4;
        let bends = |&(element, corner): &(u32, usize)| {
            let nodes = self.body.mesh.elements[element as usize].nodes();
            let tip = self.stresses[nodes[corner] as usize];
            let size = tip.iter().fold(
                self.scales.typical(Some(self.body.mesh.elements[element as usize].region)),
                |most, part| most.max(part.abs()),
            );
            let least = LEAST_BEND * size + self.scales.round_off;
            let differs = |other: [f64; 4]| (0..4).any(|part| (other[part] - tip[part]).abs() > least);
            nodes.iter().any(|&node| differs(self.stresses[node as usize]))
        };
        singularity.elements.iter().any(bends)
    }
}
