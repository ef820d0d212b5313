//! Each output is read back or rendered, and compared with what went in.

mod charts;
mod pictures;
mod tables;
mod vtk;

use axitherm_mesh::{Geometry, Mesh, Outline, Region};

/// A name that is markup, a formula and a terminal command at once.
const AWKWARD: &str = "=<b>\"a\" & b</b>,|\u{1b}[2J\n";

/// Two squares of side 1, side by side along x: quads, or triangles.
fn two_squares(size: f64, triangles: bool) -> Mesh {
    let regions = [0.0, 1.0].map(|x| Region::new(Outline::rectangle([x, x + 1.0], [0.0, 1.0])));
    let mut geometry = Geometry::new(regions.into(), size);
    if triangles {
        geometry.elements = axitherm_mesh::ElementChoice::Triangles;
    }
    geometry.mesh().unwrap().mesh
}

/// The texts of an SVG, which must be well-formed and hold only finite coordinates.
fn texts(svg: &str) -> Vec<String> {
    let document = resvg::usvg::roxmltree::Document::parse(svg).unwrap();
    for attribute in document.descendants().flat_map(|node| node.attributes()) {
        assert!(!attribute.value().contains("NaN") && !attribute.value().contains("inf"), "{attribute:?}");
    }
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|n| n.text())
        .map(Into::into)
        .collect()
}
