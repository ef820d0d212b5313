//! Quadratic meshes of planar shapes, and Gmsh files.

mod mesh;

pub use mesh::{Edge, Element, ElementKind, Face, FaceNodes, Mesh, Point};
