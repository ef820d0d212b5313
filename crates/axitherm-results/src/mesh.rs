//! The meshes of a model as text, JSON and files.

use std::path::PathBuf;

use axitherm_analysis::{Error, Meshing};
use axitherm_mesh::write_gmsh;
use axitherm_report::{CellIds, MeshPicture, Vtu, svg_to_png};
use serde_json::{Value, json};

use crate::destination::{Command, Destination, all_tried};
use crate::figures;

/// A line on the size and quality of each mesh.
pub fn summary(meshings: &[Meshing]) -> String {
    let line = |meshing: &Meshing| {
        if meshing.mesh.mesh.elements.is_empty() {
            return format!(
                "{}: {} nodes of links and masses\n",
                meshing.physics.name(),
                meshing.mesh.mesh.nodes.len()
            );
        }
        format!(
            "{}: {} nodes, {} elements; smallest angle {:.1}°, largest aspect ratio {:.1}\n",
            meshing.physics.name(),
            meshing.mesh.mesh.nodes.len(),
            meshing.mesh.mesh.elements.len(),
            meshing.quality.smallest_angle,
            meshing.quality.largest_aspect
        )
    };
    meshings.iter().map(line).collect()
}

/// The same figures as JSON. The first mesh is at the top, and any other is under its physics.
pub fn json(meshings: &[Meshing]) -> Value {
    let mut report = json!({});
    for (index, meshing) in meshings.iter().enumerate() {
        let entry = json!({
            "nodes": meshing.mesh.mesh.nodes.len(),
            "elements": meshing.mesh.mesh.elements.len(),
            "smallest_angle": meshing.quality.smallest_angle,
            "largest_aspect": meshing.quality.largest_aspect,
        });
        if index == 0 {
            report["mesh"] = entry
        } else {
            report[meshing.physics.name()] = json!({ "mesh": entry })
        }
    }
    report
}

/// Writes each mesh as a picture, VTK and Gmsh. Meshes made without `conditions` get another name.
pub fn write(meshings: &[Meshing], conditions: bool, to: &Destination) -> Result<Vec<PathBuf>, Error> {
    let to = Destination { command: Command::Mesh, ..to.clone() };
    let of_areas = meshings.iter().enumerate().filter(|(_, meshing)| !meshing.mesh.mesh.elements.is_empty());
    let written = of_areas.map(|(index, meshing)| {
        let ending =
            if conditions { figures::ending(index, meshing.physics) + "-mesh" } else { "-regions".into() };
        write_one(&to, &ending, meshing)
    });
    Ok(all_tried(written)?.concat())
}

fn write_one(to: &Destination, ending: &str, meshing: &Meshing) -> Result<Vec<PathBuf>, Error> {
    let mesh = &meshing.mesh.mesh;
    let names = &meshing.mesh.regions;
    let picture = MeshPicture {
        mesh,
        length_scale: 1.0,
        length_unit: meshing.length_unit,
        axisymmetric: meshing.axisymmetric,
        region_names: names,
        title: &to.stem,
    };
    let ids: Vec<i32> = mesh.elements.iter().map(|element| element.region as i32).collect();
    let regions = CellIds { name: "region", ids: &ids, labels: names.iter().map(String::as_str).collect() };
    let vtu = Vtu { cell_ids: vec![regions], ..Vtu::new(mesh, 1.0) };
    let svg = picture.svg();
    let files = [
        ("png", svg_to_png(&svg)),
        ("svg", svg.into()),
        ("vtu", vtu.to_bytes()),
        ("msh", write_gmsh(&meshing.mesh).into()),
    ];
    all_tried(files.map(|(extension, bytes)| to.write(&format!("{ending}.{extension}"), bytes)))
}
