//! The mesh of one analysis, from shapes or from a file.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use axitherm_fem::Symmetry;
use axitherm_files::{InputError, unknown};
use axitherm_mesh::{
    Edge, ElementChoice, Face, Geometry, Mesh, MeshError, Meshed, NamedMesh, Point, Refinement,
};
use indexmap::IndexMap;

use super::Layout;
use super::near_misses::{hairline_faces, unmerged_faces};
use super::selection::Pick;
use crate::document::At;
use crate::scope::{Bound, Checked};
use crate::spec::{Elements, placed};
use axitherm_analysis::short;

/// A mesh in the model's unit of length, not yet split, with what selections need to know of it.
pub(crate) struct Domain {
    meshed: Meshed,
    pub(super) edges: Vec<Edge>,
    /// The edges with one face.
    pub(super) surface: Vec<Edge>,
    pub(super) beyond: HashMap<Face, u32>,
    /// The physical lines of a mesh file, with both faces of an interior edge.
    pub(super) lines: IndexMap<String, HashSet<Face>>,
    /// Free faces that nearly touch another part.
    pub(super) near_misses: Vec<Face>,
    /// Positions this close are the same.
    pub(super) tolerance: f64,
}

impl Domain {
    fn new(meshed: Meshed, lines: IndexMap<String, HashSet<Face>>) -> Self {
        let (edges, [low, high]) = (meshed.mesh.edges(), meshed.mesh.bounds());
        Self {
            surface: edges.iter().copied().filter(|edge| edge.neighbour.is_none()).collect(),
            edges,
            beyond: meshed.beyond.iter().copied().collect(),
            lines,
            near_misses: Vec::new(),
            tolerance: 1e-8 * (high[0] - low[0]).max(high[1] - low[1]),
            meshed,
        }
    }

    /// A domain that the mesher did not make, and so cannot morph.
    fn derived(mesh: Mesh, beyond: Vec<(Face, u32)>, lines: IndexMap<String, HashSet<Face>>) -> Self {
        let mut meshed = Meshed::default();
        (meshed.mesh, meshed.beyond) = (mesh, beyond);
        Self::new(meshed, lines)
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        &self.meshed.mesh
    }

    fn refined(&self) -> Self {
        let coarse = self.mesh();
        let mut mesh = coarse.refined();
        // New nodes of a curved outline go on the circle through its old ones, so that the shape converges too.
        let is_outline = |edge: &&Edge| {
            edge.neighbour.is_none_or(|other| coarse.face_region(other) != coarse.face_region(edge.face))
        };
        for edge in self.edges.iter().filter(is_outline) {
            let Some((centre, radius)) = circle_through(coarse.face_points(edge.face)) else { continue };
            for node in
                coarse.child_faces(edge.face).map(|face| mesh.face_nodes(face).middle).into_iter().flatten()
            {
                let point = &mut mesh.nodes[node as usize];
                let scale = radius / (point[0] - centre[0]).hypot(point[1] - centre[1]);
                *point = [0, 1].map(|axis| centre[axis] + scale * (point[axis] - centre[axis]));
            }
        }
        let children = |face: &Face| coarse.child_faces(*face);
        let beyond = self
            .meshed
            .beyond
            .iter()
            .flat_map(|(face, region)| children(face).map(|child| (child, *region)))
            .collect();
        let lines = self
            .lines
            .iter()
            .map(|(name, faces)| (name.clone(), faces.iter().flat_map(children).collect()))
            .collect();
        Self {
            near_misses: self.near_misses.iter().flat_map(children).collect(),
            ..Self::derived(mesh, beyond, lines)
        }
    }
}

fn circle_through([start, middle, end]: [Point; 3]) -> Option<(Point, f64)> {
    let [a, b] = [start, end].map(|point| [point[0] - middle[0], point[1] - middle[1]]);
    let (cross, [aa, bb]) = (a[0] * b[1] - a[1] * b[0], [a, b].map(|v| v[0] * v[0] + v[1] * v[1]));
    let offset = [(b[1] * aa - a[1] * bb) / (2.0 * cross), (a[0] * bb - b[0] * aa) / (2.0 * cross)];
    (cross.abs() > 1e-5 * aa)
        .then(|| ([middle[0] + offset[0], middle[1] + offset[1]], offset[0].hypot(offset[1])))
}

/// How a session wants its mesh made.
pub(crate) struct Wanted<'a> {
    pub(crate) refinement: u32,
    pub(crate) morph: bool,
    pub(crate) kept: &'a mut Option<(Geometry, Arc<Domain>)>,
}

impl Layout<'_> {
    /// Meshes all but the `void` regions, with edges wherever the picks need them.
    pub(super) fn domain(&self, void: &[u32], picks: &[&Pick], wanted: Wanted) -> Checked<Arc<Domain>> {
        let geometry = self.geometry(void, picks)?;
        let limit = geometry.max_nodes;
        let mut domain = match (&self.scope.model.mesh_file, &*wanted.kept) {
            (_, Some((known, domain))) if *known == geometry => domain.clone(),
            (None, Some((base, domain))) if wanted.morph => {
                let moved = geometry.morph(base, &domain.meshed).map_err(|error| self.explain(&error))?;
                Arc::new(Domain::new(moved, IndexMap::new()))
            }
            (file, _) => {
                let mut domain = match file {
                    Some(file) => self.import(file, void)?,
                    None => {
                        Domain::new(geometry.mesh().map_err(|error| self.explain(&error))?, IndexMap::new())
                    }
                };
                domain.near_misses =
                    if file.is_some() { unmerged_faces(&domain) } else { hairline_faces(&domain, &geometry) };
                wanted.kept.insert((geometry, Arc::new(domain))).1.clone()
            }
        };
        let estimate = domain.mesh().nodes.len() as f64 * 4f64.powf(f64::from(wanted.refinement));
        if estimate > limit as f64 {
            return Err(self.explain(&MeshError::TooManyNodes { estimate, limit }));
        }
        for _ in 0..wanted.refinement {
            domain = Arc::new(domain.refined());
        }
        Ok(domain)
    }

    fn geometry(&self, void: &[u32], picks: &[&Pick]) -> Checked<Geometry> {
        let (scope, spec, at) = (self.scope, &self.scope.model.spec.mesh, At::root("mesh"));
        let regions = self.regions.iter().zip(0..).map(|(region, index)| axitherm_mesh::Region {
            shapes: region.shapes.iter().map(|(shape, _)| shape.clone()).collect(),
            size: region.size,
            void: void.contains(&index),
        });
        let [low, high] = self.bounds(None).unwrap_or([[0.0; 2], [1.0; 2]]);
        let default_size = ((high[0] - low[0]) * (high[1] - low[1])).sqrt() / 30.0;
        let mut geometry = Geometry::new(
            regions.collect(),
            scope.optional(&spec.size, &at, "size", Bound::Positive)?.unwrap_or(default_size),
        );
        geometry.half_plane = self.symmetry == Symmetry::Axisymmetric;
        geometry.grading = spec.grading.unwrap_or(true);
        geometry.elements = match spec.elements {
            None | Some(Elements::Auto) => ElementChoice::Auto,
            Some(Elements::Quads) => ElementChoice::Quads,
            Some(Elements::Triangles) => ElementChoice::Triangles,
        };
        if let Some(limit) = scope.optional(&spec.max_nodes, &at, "max_nodes", Bound::Positive)? {
            geometry.max_nodes = limit as usize;
        }
        for (refinement, at) in placed(&spec.refine, &at.then("refine")) {
            let given = [
                ("at", refinement.at.is_some()),
                ("line", refinement.line.is_some()),
                ("circle", refinement.circle.is_some()),
            ];
            scope.one_of(&at, &given)?;
            let size = scope.number(&refinement.size, &at.then("size"), Bound::Positive)?;
            let mut add = |[from, to]: [Point; 2], bulge| {
                geometry.refinements.push(Refinement { from, to, bulge, size })
            };
            if let Some(point) = &refinement.at {
                add([scope.point(point, &at.then("at"))?; 2], 0.0);
            } else if let Some(line) = &refinement.line {
                add(scope.line(line, &at.then("line"))?, 0.0);
            } else if let Some(circle) = &refinement.circle {
                let ([r, z], radius) = scope.circle(circle, &at.then("circle"))?;
                add([[r, z - radius], [r, z + radius]], 1.0);
                add([[r, z + radius], [r, z - radius]], 1.0);
            }
        }
        if spec.file.is_some()
            && (spec.size.is_some()
                || !spec.refine.is_empty()
                || self.regions.iter().any(|r| r.size.is_some()))
        {
            scope.warn(&at.then("file"), "sizes and refinements have no effect on a mesh file");
        }
        for pick in picks {
            pick.imprint(self, &mut geometry);
        }
        Ok(geometry)
    }

    fn explain(&self, error: &MeshError) -> InputError {
        let at = match (error.culprit(), error) {
            (Some((region, shape)), _) => {
                let region = &self.regions[region];
                shape.map_or(region.at.then("size"), |shape| region.shapes[shape].1.clone())
            }
            (_, MeshError::TooManyNodes { .. } | MeshError::BadSize { .. }) => At::root("mesh").then("size"),
            (_, MeshError::NotRectilinear { .. }) => At::root("mesh").then("elements"),
            _ => At::root("regions"),
        };
        let text = error.to_string().replace("raise the limit", "raise `max_nodes`");
        let (cause, mend) = text.split_once("; ").unwrap_or((&text, "check the shapes"));
        self.scope.error(&at, InputError::new(cause).help(mend))
    }

    fn import(&self, file: &NamedMesh, void: &[u32]) -> Checked<Domain> {
        let (scope, at) = (self.scope, At::root("mesh").then("file"));
        let mut owners = vec![None; file.regions.len()];
        for (region, index) in self.regions.iter().zip(0..) {
            let Some((_, members)) = file.groups.iter().find(|group| group.0 == region.name) else {
                return Err(scope.error(
                    &region.at.then("name"),
                    unknown("physical surface", &region.name, file.groups.iter().map(|g| &g.0)),
                ));
            };
            members.iter().for_each(|&member| owners[member as usize] = Some(index));
        }
        let mut mesh = file.mesh.clone();
        for element in &mut mesh.elements {
            let Some(owner) = owners[element.region as usize] else {
                let cause =
                    format!("the mesh's surface `{}` has no region", file.regions[element.region as usize]);
                return scope.fail(
                    &At::root("regions"),
                    cause,
                    "add a region of that name; the material `vacuum` leaves it out of a thermal analysis",
                );
            };
            element.region = owner;
        }
        if self.symmetry == Symmetry::Axisymmetric {
            let [low, high] = mesh.bounds();
            let round_off = 1e-9 * (high[0] - low[0]).max(high[1] - low[1]);
            if low[0] < -round_off {
                let cause = format!("the mesh reaches a negative radius, r = {}", short(low[0]));
                return scope.fail(&at, cause, "mesh only the half with x ≥ 0, or make the model `planar`");
            }
            mesh.nodes.iter_mut().filter(|point| point[0] < round_off).for_each(|point| point[0] = 0.0);
        }
        let edges = mesh.edges();
        let opposite: HashMap<Face, Face> = edges
            .iter()
            .filter_map(|edge| Some((edge.face, edge.neighbour?)))
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .collect();
        let part = mesh.without_regions(void);
        if part.mesh.elements.is_empty() {
            return Err(self.explain(&MeshError::NothingToMesh));
        }
        let both_sides = |face: &Face| {
            [Some(face), opposite.get(face)]
                .into_iter()
                .flatten()
                .filter_map(|&face| part.face(face))
                .collect::<Vec<_>>()
        };
        let lines = file
            .boundaries
            .iter()
            .map(|(name, faces)| (name.clone(), faces.iter().flat_map(both_sides).collect()))
            .collect();
        Ok(Domain::derived(part.mesh, part.beyond, lines))
    }
}
