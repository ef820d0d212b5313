//! Writes a mesh as a version 4.1 text file.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::NamedMesh;
use crate::{Element, ElementKind, boxes};

/// A curve or a surface of the file.
struct Entity {
    dimension: usize,
    physical_tags: Vec<usize>,
    /// The tag and nodes of each element, by Gmsh's element type.
    blocks: BTreeMap<u8, Vec<(usize, Vec<u32>)>>,
}

/// The text of a Gmsh 4.1 file, with a surface for each region and a curve for each boundary.
///
/// Each group becomes a physical surface, as does each region that is in no group. Regions and
/// boundaries without elements are left out.
pub fn write_gmsh(named: &NamedMesh) -> String {
    let mut text = String::new();
    write(named, &mut text).expect("writing to a string cannot fail");
    text
}

fn write(named: &NamedMesh, out: &mut String) -> fmt::Result {
    let (names, entities) = entities(named);
    let nodes = &named.mesh.nodes;
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}", names.len())?;
    for (tag, (dimension, name)) in (1..).zip(&names) {
        let name = name.replace('"', "'").replace(char::is_control, " ");
        writeln!(out, "{dimension} {tag} \"{name}\"")?;
    }

    let curves = entities.iter().filter(|entity| entity.dimension == 1).count();
    writeln!(out, "$EndPhysicalNames\n$Entities\n0 {curves} {} 0", entities.len() - curves)?;
    for (tag, entity) in (1..).zip(&entities) {
        let used = entity.blocks.values().flatten().flat_map(|(_, nodes)| nodes);
        let [[r0, z0], [r1, z1]] = boxes::around(used.map(|&node| nodes[node as usize]));
        write!(out, "{tag} {r0:?} {z0:?} 0 {r1:?} {z1:?} 0 {}", entity.physical_tags.len())?;
        entity.physical_tags.iter().try_for_each(|tag| write!(out, " {tag}"))?;
        writeln!(out, " 0")?;
    }

    // All nodes go with the first surface, which keeps them in order.
    let count = nodes.len();
    writeln!(out, "$EndEntities\n$Nodes\n1 {count} 1 {count}\n2 {} 0 {count}", curves + 1)?;
    (1..=count).try_for_each(|tag| writeln!(out, "{tag}"))?;
    nodes.iter().try_for_each(|[r, z]| writeln!(out, "{r:?} {z:?} 0"))?;

    let blocks = entities.iter().flat_map(|entity| entity.blocks.values());
    let count: usize = blocks.clone().map(Vec::len).sum();
    writeln!(out, "$EndNodes\n$Elements\n{} {count} 1 {count}", blocks.count())?;
    for (tag, entity) in (1..).zip(&entities) {
        for (element_type, elements) in &entity.blocks {
            writeln!(out, "{} {tag} {element_type} {}", entity.dimension, elements.len())?;
            for (tag, nodes) in elements {
                write!(out, "{tag}")?;
                nodes.iter().try_for_each(|node| write!(out, " {}", node + 1))?;
                writeln!(out)?;
            }
        }
    }
    writeln!(out, "$EndElements")
}

/// The dimension and name of each physical group, and the curves followed by the surfaces.
fn entities(named: &NamedMesh) -> (Vec<(usize, String)>, Vec<Entity>) {
    let mesh = &named.mesh;
    let (mut names, mut entities) = (Vec::new(), Vec::new());
    let mut line_tags = mesh.elements.len() + 1..;
    for (name, faces) in named.boundaries.iter().filter(|(_, faces)| !faces.is_empty()) {
        names.push((1, name.clone()));
        let mut curve = Entity { dimension: 1, physical_tags: vec![names.len()], blocks: BTreeMap::new() };
        for (&face, tag) in faces.iter().zip(&mut line_tags) {
            let nodes = mesh.face_nodes(face);
            let element_type = if nodes.middle.is_some() { 8 } else { 1 };
            curve.blocks.entry(element_type).or_default().push((tag, nodes.iter().collect()));
        }
        entities.push(curve);
    }

    let mut surfaces = BTreeMap::new();
    for (tag, element) in (1..).zip(&mesh.elements) {
        let empty = || Entity { dimension: 2, physical_tags: Vec::new(), blocks: BTreeMap::new() };
        let surface = surfaces.entry(element.region).or_insert_with(empty);
        surface.blocks.entry(element_type(element)).or_default().push((tag, element.nodes().to_vec()));
    }
    for (name, regions) in &named.groups {
        names.push((2, name.clone()));
        for region in regions {
            surfaces.entry(*region).and_modify(|surface| surface.physical_tags.push(names.len()));
        }
    }
    for (region, mut surface) in surfaces {
        if surface.physical_tags.is_empty() {
            names
                .push((2, named.regions.get(region as usize).cloned().unwrap_or_else(|| region.to_string())));
            surface.physical_tags.push(names.len());
        }
        entities.push(surface);
    }
    (names, entities)
}

fn element_type(element: &Element) -> u8 {
    match element.kind {
        ElementKind::Tri3 => 2,
        ElementKind::Quad4 => 3,
        ElementKind::Tri6 => 9,
        ElementKind::Quad8 => 16,
    }
}
