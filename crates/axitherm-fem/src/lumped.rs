//! Heat capacity and films gathered at the nodes, as ANSYS has them in its linear elements.

use axitherm_mesh::{Element, Face};

use crate::capacity::Capacity;
use crate::element::{MAX_NODES, Vector, with_cell};
use crate::space::Space;
use crate::surface::{Patch, SurfacePoint};
use crate::{Material, State};

impl Space<'_> {
    pub(crate) fn is_lumped(&self, element: &Element) -> bool {
        self.lumped && !element.kind.is_quadratic()
    }

    /// For each node of an element, its share of the volume times a density there.
    fn at_nodes(
        &self,
        element: &Element,
        field: &[f64],
        time: f64,
        density: impl Fn(usize, State) -> f64,
    ) -> Vector {
        let mut shares = [0.0; MAX_NODES];
        with_cell!(self, element, |cell| {
            for (shapes, weight) in cell.rule.shape.by_point.iter().zip(cell.weight) {
                shares.iter_mut().zip(shapes).for_each(|(share, shape)| *share += weight * shape);
            }
        });
        for (share, node) in shares.iter_mut().zip(element.nodes().iter().map(|&node| node as usize)) {
            *share *= density(node, State { position: self.mesh.nodes[node], time, value: field[node] });
        }
        shares
    }

    /// The heat that each node has stored since `before`.
    pub(crate) fn lumped_storage(
        &self,
        element: &Element,
        capacity: &Capacity,
        [before, field]: [&[f64]; 2],
        time: f64,
    ) -> Vector {
        self.at_nodes(element, field, time, |node, state| {
            capacity.gains(&[before[node]], &[state.value], |_| state)[0]
        })
    }

    /// The heat capacity of each node.
    pub(crate) fn lumped_capacity(
        &self,
        element: &Element,
        material: &Material,
        field: &[f64],
        time: f64,
    ) -> Vector {
        self.at_nodes(element, field, time, |_, state| {
            material.density.at(&state) * material.specific_heat.at(&state)
        })
    }

    /// The quadrature of a film: at the ends of each face if it is lumped.
    pub(crate) fn film_patches(&self, faces: &[Face]) -> Vec<Patch> {
        let mut patches = Patch::all(*self, faces);
        for patch in patches
            .iter_mut()
            .filter(|patch| self.is_lumped(&self.mesh.elements[patch.face.element as usize]))
        {
            let [start, end] = [0, 1].map(|end| SurfacePoint {
                position: self.mesh.nodes[patch.nodes[end] as usize],
                weight: patch.points.iter().map(|point| point.weight * point.shape[end]).sum(),
                shape: [1.0 - end as f64, end as f64, 0.0],
            });
            patch.points = [start, end, SurfacePoint { weight: 0.0, ..start }];
        }
        patches
    }
}
