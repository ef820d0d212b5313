//! `axitherm mesh`.

use std::path::PathBuf;

use axitherm_mesh::write_gmsh;
use axitherm_model::Meshing;
use axitherm_report::{CellIds, MeshPicture, Vtu};
use clap::Args;
use serde_json::json;

use crate::options::{Destination, Subject, list_files, print, warn};
use crate::{Failure, figures};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// The folder for the mesh files and pictures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let (input, overrides) = options.subject.load()?;
    let destination = options.subject.destination(&options.out)?;
    let meshings = input.mesh(&overrides, true);
    // A picture of the regions is the best help with a selection that finds nothing.
    if meshings.is_err()
        && let Ok(bare) = input.mesh(&overrides, false)
    {
        for meshing in &bare {
            let paths = write(&destination, "-regions", meshing)?;
            warn(&[format!(
                "the model has a fault, so only its regions were meshed. {}",
                list_files(&options.out, &paths).trim_end()
            )]);
        }
    }
    let (mut text, mut report, mut paths) = (String::new(), json!({}), Vec::new());
    for (index, meshing) in meshings?.iter().enumerate() {
        paths.extend(write(
            &destination,
            &format!("{}-mesh", figures::ending(index, meshing.physics)),
            meshing,
        )?);
        let (mesh, quality) = (&meshing.mesh.mesh, meshing.quality);
        text += &format!(
            "{}: {} nodes, {} elements; smallest angle {:.1}°, largest aspect ratio {:.1}\n",
            meshing.physics.name(),
            mesh.nodes.len(),
            mesh.elements.len(),
            quality.smallest_angle,
            quality.largest_aspect
        );
        let entry = json!({
            "nodes": mesh.nodes.len(),
            "elements": mesh.elements.len(),
            "smallest_angle": quality.smallest_angle,
            "largest_aspect": quality.largest_aspect,
        });
        if index == 0 {
            report["mesh"] = entry
        } else {
            report[meshing.physics.name()] = json!({ "mesh": entry })
        }
    }
    print(&if options.json { format!("{report:#}\n") } else { text + &list_files(&options.out, &paths) })
}

fn write(to: &Destination, ending: &str, meshing: &Meshing) -> Result<Vec<PathBuf>, Failure> {
    let (mesh, names) = (&meshing.mesh.mesh, &meshing.mesh.regions);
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
    let files = [
        ("png", picture.png()),
        ("svg", picture.svg().into()),
        ("vtu", vtu.to_bytes()),
        ("msh", write_gmsh(&meshing.mesh).into()),
    ];
    files.into_iter().map(|(extension, bytes)| to.write(&format!("{ending}.{extension}"), bytes)).collect()
}
