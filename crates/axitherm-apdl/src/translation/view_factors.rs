//! The mean view factor from some elements to others.

use std::collections::{BTreeMap, HashSet};

use axitherm_fem::{Problem, Symmetry};
use axitherm_mesh::{Face, Point};
use axitherm_radiation::{Facet, Geometry, Scene, ViewFactors};

use super::Translator;
use super::layout::Layout;
use super::problem::enclosure_of;
use super::transfer::MeshLoads;
use crate::database::loads::Effect;
use crate::fault::{Res, bad};

impl Translator<'_> {
    /// The share of what the radiating faces of `sources` emit that reaches those of `targets`. Both are sorted.
    pub fn mean_view_factor(
        &self,
        layout: &Layout,
        loads: &MeshLoads,
        sources: &[u32],
        targets: &[u32],
    ) -> Res<f64> {
        let mut enclosures = BTreeMap::<u32, Vec<(u32, Face)>>::new();
        let problem = Problem::potential(layout.mesh.clone(), layout.symmetry, Vec::new());
        let mesh = &layout.mesh;
        for (key, load) in loads.iter().filter(|(key, _)| key.slot == Effect::Radiosity) {
            let side =
                self.db.sides(&self.db.elements[key.number]).into_iter().find(|side| side.face == key.face);
            let face = side
                .and_then(|side| layout.face(key.number, side))
                .filter(|&face| problem.area(&[face]) > 0.0);
            enclosures.entry(enclosure_of(load)?).or_default().extend(face.map(|face| (key.number, face)));
        }
        let geometry =
            if layout.symmetry == Symmetry::Axisymmetric { Geometry::Axisymmetric } else { Geometry::Planar };
        let mut area = 0.0;
        let mut seen = 0.0;
        for walls in enclosures
            .values()
            .filter(|walls| walls.iter().any(|wall| sources.binary_search(&wall.0).is_ok()))
        {
            let radiating: HashSet<Face> = walls.iter().map(|wall| wall.1).collect();
            let free = mesh
                .edges()
                .into_iter()
                .filter(|edge| edge.neighbour.is_none() && !radiating.contains(&edge.face));
            let halves = |[start, middle, end]: [Point; 3]| [[start, middle], [middle, end]];
            let scene = Scene {
                geometry,
                facets: walls
                    .iter()
                    .map(|wall| Facet::new(geometry, mesh.face_points(wall.1).into()))
                    .collect(),
                obstacles: free
                    .filter(|edge| problem.area(&[edge.face]) > 0.0)
                    .flat_map(|edge| halves(mesh.face_points(edge.face)))
                    .collect(),
                mirrors: self.db.constants.mirrors.clone(),
            };
            let factors = ViewFactors::compute(&scene).map_err(|error| error.to_string())?;
            let among = |elements: &[u32]| {
                Vec::from_iter(
                    (0..walls.len()).filter(|&wall| elements.binary_search(&walls[wall].0).is_ok()),
                )
            };
            let ends = among(targets);
            for from in among(sources) {
                area += factors.area(from);
                seen += factors.area(from) * ends.iter().map(|&to| factors.factor(from, to)).sum::<f64>();
            }
        }
        if area <= 0.0 {
            return bad("none of the first elements has an RDSF face");
        }
        Ok(seen / area)
    }
}
