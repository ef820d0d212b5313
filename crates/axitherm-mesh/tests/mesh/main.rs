//! Tests of the mesh crate through its public interface.

mod checks;
mod derived;
mod errors;
mod gmsh;
mod morph;
mod properties;
mod quads;
mod shapes;
mod split;
mod subdivision;
mod triangles;
