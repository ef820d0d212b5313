//! Finds where a mesh is too coarse for a coefficient that is only sampled, as films and held values are.

use axitherm_mesh::{Face, Mesh};

use super::support::Support;
use super::survey::{ROUGHLY, Survey};
use crate::space::{Iterate, Space};
use crate::{Coefficient, STEFAN_BOLTZMANN, Symmetry};

/// The share of a shape's integral that may hide on one face, and in one element.
const MOST_HIDDEN: [f64; 2] = [3e-4, 1e-3];

/// The sides to halve, so that samples see every feature of a coefficient. It acts on `faces`, or if there are none
/// then in every element. The mesh is in the solver's units.
pub fn unresolved_sides(
    mesh: &Mesh,
    faces: Option<&[Face]>,
    coefficient: &Coefficient,
    time: f64,
) -> Vec<Face> {
    let supports: Vec<Support> = match faces {
        Some(faces) => faces.iter().copied().map(Support::Face).collect(),
        None => (0..mesh.elements.len() as u32).map(Support::Element).collect(),
    };
    let symmetry = Symmetry::Planar { depth: 1.0 };
    let space = Space {
        mesh,
        symmetry,
        absolute: false,
        stefan_boltzmann: STEFAN_BOLTZMANN,
        lumped: false,
        limited: true,
    };
    let field = Iterate { space, values: &vec![0.0; mesh.nodes.len()], time };
    let mut sides = Vec::new();
    for product in coefficient.products().iter().filter(|product| !product.shape.dependence().value) {
        let size = Survey::new(product, &supports, &field, ROUGHLY, false).size;
        let allowed = MOST_HIDDEN[usize::from(faces.is_none())] * size;
        let integrand = ROUGHLY.integrand(product, &field, size);
        for &support in supports.iter().filter(|_| size > 0.0) {
            let is_rough = support.rough_heat(space, None, &integrand).map(|heat| heat > allowed);
            match support {
                Support::Face(face) => sides.extend(is_rough[0].then_some(face)),
                Support::Element(element) => {
                    let count = mesh.elements[element as usize].kind.corner_count() as u8;
                    let crosses = |&side: &u8| {
                        is_rough[usize::from(side % 2)] || (count == 3 && is_rough != [false; 2])
                    };
                    sides.extend((0..count).filter(crosses).map(|side| Face { element, side }));
                }
            }
        }
    }
    sides.sort_unstable();
    sides.dedup();
    sides
}
