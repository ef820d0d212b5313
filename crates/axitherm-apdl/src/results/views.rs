//! `VFQUERY`: the mean view factor from some elements to others.

use std::collections::{BTreeMap, HashSet};

use axitherm_fem::{Problem, Symmetry};
use axitherm_mesh::{Face, Point};
use axitherm_radiation::{Facet, Geometry, Scene, ViewFactors};

use crate::analysis::loads::Effect;
use crate::analysis::problem::enclosure_of;
use crate::database::Entity;
use crate::fault::{Done, bad};
use crate::language::parameters::Origin;
use crate::language::script::Call;
use crate::run::Run;

pub(crate) fn query(run: &mut Run, call: &Call) -> Done {
    let elements = |field| run.filled_range(call, [field, usize::MAX, usize::MAX], Entity::Element);
    let (sources, targets) = (elements(1)?, elements(2)?);
    // The whole model casts shadows, whatever is selected for the question.
    let all = run.db.elements.marks.all.clone();
    let selected = std::mem::replace(&mut run.db.elements.marks.selected, all);
    let built = run.layout().and_then(|layout| Ok((run.mesh_loads(&layout)?, layout)));
    run.db.elements.marks.selected = selected;
    let (loads, layout) = built?;
    run.check_view_geometry(&layout)?;
    run.mark(Origin::RESULT);
    let mut enclosures = BTreeMap::<u32, Vec<(u32, Face)>>::new();
    let (problem, mesh) =
        (Problem::potential(layout.mesh.clone(), layout.symmetry, Vec::new()), &layout.mesh);
    for (key, load) in loads.iter().filter(|(key, _)| key.slot == Effect::Radiosity) {
        let side = run.db.sides(&run.db.elements[key.number]).into_iter().find(|side| side.face == key.face);
        let face =
            side.and_then(|side| layout.face(key.number, side)).filter(|&face| problem.area(&[face]) > 0.0);
        enclosures.entry(enclosure_of(load)?).or_default().extend(face.map(|face| (key.number, face)));
    }
    let geometry =
        if layout.symmetry == Symmetry::Axisymmetric { Geometry::Axisymmetric } else { Geometry::Planar };
    let (mut area, mut seen) = (0.0, 0.0);
    for walls in
        enclosures.values().filter(|walls| walls.iter().any(|wall| sources.binary_search(&wall.0).is_ok()))
    {
        let radiating: HashSet<Face> = walls.iter().map(|wall| wall.1).collect();
        let free = mesh
            .edges()
            .into_iter()
            .filter(|edge| edge.neighbour.is_none() && !radiating.contains(&edge.face));
        let halves = |[start, middle, end]: [Point; 3]| [[start, middle], [middle, end]];
        let scene = Scene {
            geometry,
            facets: walls.iter().map(|wall| Facet::new(geometry, mesh.face_points(wall.1).into())).collect(),
            obstacles: free
                .filter(|edge| problem.area(&[edge.face]) > 0.0)
                .flat_map(|edge| halves(mesh.face_points(edge.face)))
                .collect(),
            mirrors: run.db.constants.mirrors.clone(),
        };
        let factors = ViewFactors::compute(&scene).map_err(|error| error.to_string())?;
        let among = |elements: &[u32]| {
            Vec::from_iter((0..walls.len()).filter(|&wall| elements.binary_search(&walls[wall].0).is_ok()))
        };
        let ends = among(&targets);
        for from in among(&sources) {
            area += factors.area(from);
            seen += factors.area(from) * ends.iter().map(|&to| factors.factor(from, to)).sum::<f64>();
        }
    }
    if area <= 0.0 {
        return bad("none of the first elements has an RDSF face");
    }
    run.post.view_factor = Some(seen / area);
    Ok(())
}
