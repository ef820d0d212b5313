//! The integrals of one shape over one element or face.

use axitherm_mesh::Face;

use super::bezier::{Curve, Net, local_point};
use super::line::{Integrand, Samples};
use crate::element::line::{Side, norm};
use crate::element::{self, MAX_NODES, Matrix, Vector, with_cell};
use crate::kernel::add_outer;
use crate::space::{Iterate, Space};
use crate::surface::Patch;

/// Where a load acts.
#[derive(Clone, Copy)]
pub(crate) enum Support {
    Element(u32),
    Face(Face),
}

impl Support {
    pub(super) fn nodes(self, space: Space) -> Vec<u32> {
        match self {
            Self::Element(index) => space.mesh.elements[index as usize].nodes().to_vec(),
            Self::Face(face) => Side::new(space.mesh, face).nodes.to_vec(),
        }
    }

    /// The heat that the features of a shape may hold, along x and along y.
    pub(super) fn rough_heat(self, space: Space, values: Option<&[f64]>, integrand: &Integrand) -> [f64; 2] {
        // A jump on the edge of an element is not inside it.
        const INSIDE: [f64; 2] = [1e-12, 1.0 - 1e-12];
        let heat = |sweep, extent| integrand.heat(integrand.bounds(&sweep).roughness, &sweep, extent);
        match self {
            Self::Element(index) => {
                let net = Net::new(space.mesh, &space.mesh.elements[index as usize], values);
                net.sweeps([INSIDE; 2], integrand.time).map(|sweep| heat(sweep, net.jacobian([0.5; 2])))
            }
            Self::Face(face) => {
                let curve = Curve::of_side(&Side::new(space.mesh, face), values);
                [heat(curve.part(INSIDE).sweep(integrand.time), norm(curve.tangent(0.5))), 0.0]
            }
        }
    }

    /// The shape's integral by the plain rule.
    pub(super) fn plain(self, field: &Iterate, integrand: &Integrand) -> f64 {
        let space = field.space;
        match self {
            Self::Element(index) => with_cell!(space, &space.mesh.elements[index as usize], |cell| {
                let heat = |(point, value): (usize, f64)| {
                    let [r, z] = cell.position(point);
                    cell.weight[point] * integrand.value([r, z, value])
                };
                cell.values(field.values).into_iter().enumerate().map(heat).sum()
            }),
            Self::Face(face) => Patch::new(space, face)
                .states(field)
                .map(|(point, state)| {
                    point.weight * integrand.value([state.position[0], state.position[1], state.value])
                })
                .sum(),
        }
    }

    /// The shape's integral by four Gauss points each way, which is two degrees better than the plain rule.
    pub(super) fn four_point(self, field: &Iterate, integrand: &Integrand) -> f64 {
        const GAUSS_4: [(f64, f64); 4] = [
            (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
            (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
            (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
            (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
        ];
        let mesh = field.space.mesh;
        let along = |curve: Curve, measure: &dyn Fn(f64) -> f64| -> f64 {
            let heat = |(s, weight): (f64, f64)| {
                let place = curve.at(s);
                weight * measure(s) * integrand.symmetry.sweep(place[0]) * integrand.value(place)
            };
            GAUSS_4.into_iter().map(heat).sum()
        };
        match self {
            Self::Element(index) => {
                let net = Net::new(mesh, &mesh.elements[index as usize], None);
                GAUSS_4
                    .into_iter()
                    .map(|(y, weight)| weight * along(net.row(y), &|x| net.jacobian([x, y])))
                    .sum()
            }
            Self::Face(face) => {
                let curve = Curve::of_side(&Side::new(mesh, face), None);
                along(curve, &|s| norm(curve.tangent(s)))
            }
        }
    }

    fn samples(self, field: &Iterate, integrand: &Integrand) -> Samples {
        let mesh = field.space.mesh;
        let values = integrand.product.shape.dependence().value.then_some(field.values);
        match self {
            Self::Element(index) => {
                integrand.over_net(&Net::new(mesh, &mesh.elements[index as usize], values))
            }
            Self::Face(face) => integrand.over_curve(&Curve::of_side(&Side::new(mesh, face), values)),
        }
    }

    pub(super) fn moments(self, field: &Iterate, integrand: &Integrand) -> Moments {
        let mesh = field.space.mesh;
        let Samples { points, error } = self.samples(field, integrand);
        let mass = integrand.product.factor.dependence().value.then(Box::default);
        let mut moments = Moments { load: [0.0; MAX_NODES], mass, error };
        for (point, heat) in points.into_iter().filter(|point| point.1 != 0.0) {
            let mut shapes = [0.0; MAX_NODES];
            match self {
                Self::Element(index) => {
                    let element = &mesh.elements[index as usize];
                    shapes = element::shapes(element.kind, local_point(element, point)).map(|shape| shape[0]);
                }
                Self::Face(face) => {
                    shapes[..3].copy_from_slice(&Side::new(mesh, face).shape(2.0 * point[0] - 1.0))
                }
            }
            moments.load.iter_mut().zip(shapes).for_each(|(load, shape)| *load += heat * shape);
            if let Some(mass) = &mut moments.mass {
                add_outer(mass, heat, &shapes);
            }
        }
        moments
    }
}

/// The integrals of one shape over one support.
pub(super) struct Moments {
    /// `∫ v g`
    pub(super) load: Vector,
    /// `∫ v g w`, if the shape's factor depends on the field.
    pub(super) mass: Option<Box<Matrix>>,
    pub(super) error: f64,
}
