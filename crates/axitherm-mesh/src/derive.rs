//! Meshes made from other meshes: scaled, raised in order, subdivided or cut down.

use crate::curve::{midpoint, step};
use crate::{Element, ElementKind, Face, Mesh, Point};

/// What is left of a mesh without some of its regions.
#[derive(Clone, Debug, PartialEq)]
pub struct Submesh {
    /// The remaining elements and their nodes, in the old order and with the old region indices.
    pub mesh: Mesh,
    /// The new index of each old element.
    pub elements: Vec<Option<u32>>,
    /// The new index of each old node.
    pub nodes: Vec<Option<u32>>,
    /// New boundary faces with a removed region on their other side, and that region; sorted by face.
    pub beyond: Vec<(Face, u32)>,
}

impl Submesh {
    /// What an old face has become, if its element is still there.
    pub fn face(&self, old: Face) -> Option<Face> {
        self.elements[old.element as usize].map(|element| Face { element, side: old.side })
    }
}

impl Mesh {
    /// Multiplies every coordinate by `factor`, to change the unit of length.
    pub fn scale(&mut self, factor: f64) {
        self.nodes.as_flattened_mut().iter_mut().for_each(|x| *x *= factor);
    }

    /// The same mesh with a middle node on every side. Old nodes, elements and faces keep their indices.
    pub fn raised_to_quadratic(&self) -> Mesh {
        let mut nodes = self.nodes.clone();
        let mut middles = vec![[0; 4]; self.elements.len()];
        for edge in self.edges() {
            let faces = [edge.face].into_iter().chain(edge.neighbour);
            let shared = faces.clone().find_map(|face| self.face_nodes(face).middle).unwrap_or_else(|| {
                nodes.push(self.face_points(edge.face)[1]);
                nodes.len() as u32 - 1
            });
            for face in faces {
                middles[face.element as usize][face.side as usize] =
                    self.face_nodes(face).middle.unwrap_or(shared);
            }
        }
        let raise = |(element, middles): (&Element, &[u32; 4])| {
            let count = element.kind.corner_count();
            let mut nodes = [0; 8];
            nodes[..count].copy_from_slice(element.corners());
            nodes[count..2 * count].copy_from_slice(&middles[..count]);
            let kind = if count == 3 { ElementKind::Tri6 } else { ElementKind::Quad8 };
            Element::new(kind, element.region, &nodes[..2 * count])
        };
        Mesh { nodes, elements: self.elements.iter().zip(&middles).map(raise).collect() }
    }

    /// Each element cut into four of its own kind, with new nodes on its curved geometry.
    ///
    /// The children of element `e` are `4e..4e + 4`; child `k` holds corner `k`. Old nodes keep their
    /// indices. See [`Mesh::child_faces`].
    pub fn refined(&self) -> Mesh {
        let raised = self.raised_to_quadratic();
        let mut linear =
            Mesh { nodes: raised.nodes.clone(), elements: Vec::with_capacity(4 * self.elements.len()) };
        for parent in &raised.elements {
            let n = parent.nodes();
            if parent.kind == ElementKind::Tri6 {
                let children = TRIANGLE_CHILDREN.map(|child| child.map(|node| n[node]));
                linear.elements.extend(children.map(|c| Element::new(ElementKind::Tri3, parent.region, &c)));
            } else {
                let centre = linear.nodes.len() as u32;
                linear.nodes.push(raised.position(parent, QUAD_NODES[8]));
                let children =
                    QUAD_CHILDREN.map(|child| child.map(|node| n.get(node).copied().unwrap_or(centre)));
                linear.elements.extend(children.map(|c| Element::new(ElementKind::Quad4, parent.region, &c)));
            }
        }
        if self.elements.iter().all(|element| !element.kind.is_quadratic()) {
            return linear;
        }
        let mut fine = linear.raised_to_quadratic();
        for (index, child) in fine.elements.iter().enumerate() {
            let count = child.kind.corner_count();
            let local = |corner: usize| match count {
                3 => TRIANGLE_NODES[TRIANGLE_CHILDREN[index % 4][corner % 3]],
                _ => QUAD_NODES[QUAD_CHILDREN[index % 4][corner % 4]],
            };
            for side in 0..count {
                let middle =
                    raised.position(&raised.elements[index / 4], midpoint(local(side), local(side + 1)));
                fine.nodes[child.nodes()[count + side] as usize] = middle;
            }
        }
        fine
    }

    /// The two faces of [`Mesh::refined`] that make up a face of this mesh, in its direction.
    pub fn child_faces(&self, face: Face) -> [Face; 2] {
        let corners = self.elements[face.element as usize].kind.corner_count() as u8;
        [face.side, (face.side + 1) % corners]
            .map(|child| Face { element: 4 * face.element + u32::from(child), side: face.side })
    }

    /// The mesh without the elements of the `removed` regions.
    pub fn without_regions(&self, removed: &[u32]) -> Submesh {
        let mut mesh = Mesh::default();
        let mut nodes = vec![None; self.nodes.len()];
        let mut elements = vec![None; self.elements.len()];
        for (element, new) in self.elements.iter().zip(&mut elements) {
            if !removed.contains(&element.region) {
                *new = Some(mesh.elements.len() as u32);
                mesh.elements.push(*element);
                element.nodes().iter().for_each(|&node| nodes[node as usize] = Some(0));
            }
        }
        for (new, &point) in nodes.iter_mut().zip(&self.nodes).filter(|(new, _)| new.is_some()) {
            *new = Some(mesh.nodes.len() as u32);
            mesh.nodes.push(point);
        }
        for node in mesh.elements.iter_mut().flat_map(Element::nodes_mut) {
            *node = nodes[*node as usize].unwrap_or_default();
        }
        let mut submesh = Submesh { mesh, elements, nodes, beyond: Vec::new() };
        for edge in self.edges() {
            let Some(neighbour) = edge.neighbour else { continue };
            match (submesh.face(edge.face), submesh.face(neighbour)) {
                (Some(face), None) => submesh.beyond.push((face, self.face_region(neighbour))),
                (None, Some(face)) => submesh.beyond.push((face, self.face_region(edge.face))),
                _ => {}
            }
        }
        submesh.beyond.sort_unstable();
        submesh
    }

    /// The point of a quadratic element at local coordinates between 0 and 1.
    pub(crate) fn position(&self, element: &Element, [u, v]: Point) -> Point {
        let origin = self.nodes[element.nodes()[0] as usize];
        // Offsets from a corner keep a coordinate that all nodes share exact.
        let weights = shape_functions(element.kind, u, v);
        element.nodes().iter().zip(weights).fold(origin, |sum, (&node, weight)| {
            step(sum, weight, crate::curve::sub(self.nodes[node as usize], origin))
        })
    }
}

pub(crate) const TRIANGLE_NODES: [Point; 6] =
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];
pub(crate) const QUAD_NODES: [Point; 9] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [1.0, 0.5],
    [0.5, 1.0],
    [0.0, 0.5],
    [0.5, 0.5],
];
const TRIANGLE_CHILDREN: [[usize; 3]; 4] = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]];
const QUAD_CHILDREN: [[usize; 4]; 4] = [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]];

/// The weight of each node at local coordinates between 0 and 1.
pub(crate) fn shape_functions(kind: ElementKind, u: f64, v: f64) -> [f64; 8] {
    let (w, not_u, not_v) = (1.0 - u - v, 1.0 - u, 1.0 - v);
    let count = kind.corner_count();
    let (corners, middles) = match count {
        3 => ([w, u, v, 0.0], [w * u, u * v, v * w, 0.0]),
        _ => (
            [not_u * not_v, u * not_v, u * v, not_u * v],
            [u * not_u * not_v, u * v * not_v, u * not_u * v, not_u * v * not_v],
        ),
    };
    let mut weights = [0.0; 8];
    weights[..4].copy_from_slice(&corners);
    for side in (0..count).filter(|_| kind.is_quadratic()) {
        weights[count + side] = 4.0 * middles[side];
        weights[side] -= 2.0 * middles[side];
        weights[(side + 1) % count] -= 2.0 * middles[side];
    }
    weights
}
