//! The sections of a .msh file, read as they stand.

use std::collections::BTreeMap;

use super::Fault;
use super::cursor::{Binary, Cursor};
use crate::ElementKind;

#[derive(Default)]
pub(super) struct Contents {
    /// By dimension and physical tag.
    pub names: BTreeMap<(i32, u32), String>,
    /// The physical tags of each entity, by its dimension and tag. Only version 4 has these.
    pub entities: BTreeMap<(i32, i32), Vec<u32>>,
    pub nodes: Vec<Node>,
    pub cells: Vec<Cell>,
    /// Where the elements begin, or else where the file ends.
    pub elements_offset: usize,
}

pub(super) struct Node {
    pub tag: u64,
    pub position: [f64; 3],
    pub offset: usize,
}

/// A line or a surface element.
pub(super) struct Cell {
    pub tag: u64,
    /// None for a line.
    pub kind: Option<ElementKind>,
    pub nodes: [u64; 9],
    pub entity: i32,
    /// Version 2 gives the physical tag here, and repeats the element for each group. 0 is none.
    pub physical: u32,
    pub offset: usize,
}

pub(super) fn parse(cursor: &mut Cursor) -> Result<Contents, Fault> {
    let mut contents = Contents::default();
    let mut is_version_4 = None;
    loop {
        let header = cursor.word();
        let offset = cursor.last;
        let name = header.strip_prefix(b"$");
        if is_version_4.is_none() && !matches!(name, Some(b"MeshFormat" | b"Comments")) {
            return cursor.fail(
                "this is not a Gmsh mesh, which starts with `$MeshFormat`; \
                 make one from a .geo file with `gmsh -2 FILE.geo`",
            );
        }
        if header.is_empty() {
            if contents.elements_offset == 0 {
                return cursor
                    .fail("the file ends before its `$Elements`; mesh the geometry and save it again");
            }
            return Ok(contents);
        }
        let Some(name) = name else { return cursor.unexpected("a section such as `$Nodes`", header) };
        let end = [b"$End", name].concat();
        cursor.line();
        match (name, is_version_4) {
            (b"MeshFormat", None) => is_version_4 = Some(format(cursor)?),
            (b"PhysicalNames", _) => contents.physical_names(cursor)?,
            (b"Entities", Some(true)) => contents.entities(cursor)?,
            (b"Nodes", Some(true)) => contents.node_blocks(cursor)?,
            (b"Nodes", Some(false)) => contents.node_list(cursor)?,
            (b"Elements", Some(is_version_4)) => {
                contents.elements_offset = offset;
                if is_version_4 { contents.element_blocks(cursor)? } else { contents.element_list(cursor)? }
            }
            (b"PartitionedEntities", _) => {
                return cursor.fail("the mesh is partitioned; save it from Gmsh without partitions");
            }
            (b"ParametricNodes", _) => {
                return cursor
                    .fail("the nodes are parametric; save as version 4.1, or set Mesh.SaveParametric = 0");
            }
            _ => cursor.skip_to(&end)?,
        }
        cursor.expect(&end)?;
    }
}

/// Sets the cursor's encoding, and tells whether the version is 4.1 rather than 2.
fn format(cursor: &mut Cursor) -> Result<bool, Fault> {
    let version: f64 = cursor.text("a version")?;
    if version != 4.1 && !(2.0..3.0).contains(&version) {
        return cursor
            .fail(format!("version {version} is not read; save with `gmsh -format msh41` or `msh22`"));
    }
    let (is_binary, width) = (cursor.text::<u8>("0 or 1")? != 0, cursor.text::<usize>("a data size")?);
    if is_binary {
        if width != 8 && (width != 4 || version < 4.0) {
            return cursor.fail(format!("a data size of {width} is not read; save the mesh as text"));
        }
        cursor.line();
        let one = cursor.raw(4, false)?;
        if one != 1 && one != 1 << 24 {
            return cursor.fail("the file says that it is binary, but is not; save it again from Gmsh");
        }
        cursor.binary =
            Some(Binary { big_endian: one != 1, size_width: if version < 4.0 { 4 } else { width } });
    }
    Ok(version == 4.1)
}

/// A count that stands on a line of text, even in a binary file.
fn count_line(cursor: &mut Cursor) -> Result<usize, Fault> {
    let count = cursor.text("a count")?;
    cursor.line();
    cursor.plausible(count)
}

/// What an element type is: its kind if it is a surface, and how many nodes it lists.
fn element_type(cursor: &mut Cursor) -> Result<(Option<ElementKind>, usize), Fault> {
    Ok(match cursor.int()? {
        15 => (None, 1),
        1 => (None, 2),
        8 => (None, 3),
        2 => (Some(ElementKind::Tri3), 3),
        9 => (Some(ElementKind::Tri6), 6),
        3 => (Some(ElementKind::Quad4), 4),
        16 => (Some(ElementKind::Quad8), 8),
        10 => (Some(ElementKind::Quad8), 9),
        4..=7 | 11..=14 | 17..=19 | 29..=31 | 92 | 93 => {
            return cursor
                .fail("the mesh is 3D; draw the cross-section in the x-y plane and mesh it with `gmsh -2`");
        }
        other => {
            return cursor.fail(format!(
                "element type {other} is not read; use triangles or quadrangles of order 1 or 2 (Mesh.ElementOrder)"
            ));
        }
    })
}

impl Contents {
    fn physical_names(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        for _ in 0..count_line(cursor)? {
            let key = (cursor.text("a dimension")?, cursor.text::<i32>("a physical tag")?.unsigned_abs());
            let line = cursor.line();
            let name = line.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(line);
            // What is not UTF-8 is most likely Latin-1.
            let name = str::from_utf8(name)
                .map_or_else(|_| name.iter().map(|&b| char::from(b)).collect(), String::from);
            if !name.is_empty() {
                self.names.insert(key, name);
            }
        }
        Ok(())
    }

    fn entities(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        let counts = [cursor.count()?, cursor.count()?, cursor.count()?, cursor.count()?];
        // A sign on a tag gives a direction, which plays no part here.
        let tags = |cursor: &mut Cursor| -> Result<Vec<u32>, Fault> {
            (0..cursor.count()?).map(|_| Ok(cursor.int()?.unsigned_abs())).collect()
        };
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = cursor.int()?;
                for _ in 0..if dimension == 0 { 3 } else { 6 } {
                    cursor.float()?;
                }
                self.entities.insert((dimension, tag), tags(cursor)?);
                if dimension > 0 {
                    tags(cursor)?;
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, cursor: &mut Cursor, tag: u64) -> Result<(), Fault> {
        let position = [cursor.float()?, cursor.float()?, cursor.float()?];
        if !position.iter().all(|x| x.abs() < 1e30) {
            return cursor.fail(format!("node {tag} is not at a finite place; mesh the geometry again"));
        }
        self.nodes.push(Node { tag, position, offset: cursor.last });
        Ok(())
    }

    fn node_list(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        for _ in 0..count_line(cursor)? {
            let tag = cursor.size()?;
            self.node(cursor, tag)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        for _ in 0..block_count(cursor)? {
            let (dimension, _entity, is_parametric) = (cursor.int()?, cursor.int()?, cursor.int()? != 0);
            let tags: Vec<u64> = (0..cursor.count()?).map(|_| cursor.size()).collect::<Result<_, _>>()?;
            for tag in tags {
                self.node(cursor, tag)?;
                for _ in 0..if is_parametric { dimension } else { 0 } {
                    cursor.float()?;
                }
            }
        }
        Ok(())
    }

    /// Reads the nodes of an element, and keeps it unless it is a point.
    fn cell(&mut self, cursor: &mut Cursor, mut cell: Cell, node_count: usize) -> Result<(), Fault> {
        for node in &mut cell.nodes[..node_count] {
            *node = cursor.size()?;
        }
        if node_count > 1 {
            self.cells.push(cell);
        }
        Ok(())
    }

    fn element_list(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        let mut left = count_line(cursor)?;
        while left > 0 {
            // Text has the type on every element; binary has it once before a batch.
            let text_tag = if cursor.binary.is_none() { Some(cursor.size()?) } else { None };
            let (kind, node_count) = element_type(cursor)?;
            let batch = if text_tag.is_some() { 1 } else { cursor.count()? };
            let tag_count = cursor.count()?;
            for _ in 0..batch {
                let tag = text_tag.map_or_else(|| cursor.size(), Ok)?;
                let mut cell = Cell { tag, kind, nodes: [0; 9], entity: 0, physical: 0, offset: cursor.last };
                for index in 0..tag_count {
                    match (index, cursor.int()?) {
                        (0, physical) => cell.physical = physical.unsigned_abs(),
                        (1, entity) => cell.entity = entity,
                        _ => {}
                    }
                }
                self.cell(cursor, cell, node_count)?;
            }
            left = left.saturating_sub(batch);
        }
        Ok(())
    }

    fn element_blocks(&mut self, cursor: &mut Cursor) -> Result<(), Fault> {
        for _ in 0..block_count(cursor)? {
            let (_dimension, entity) = (cursor.int()?, cursor.int()?);
            let (kind, node_count) = element_type(cursor)?;
            for _ in 0..cursor.count()? {
                let tag = cursor.size()?;
                let cell = Cell { tag, kind, nodes: [0; 9], entity, physical: 0, offset: cursor.last };
                self.cell(cursor, cell, node_count)?;
            }
        }
        Ok(())
    }
}

/// Reads the head of a version 4 section: blocks, entries, lowest tag and highest tag.
fn block_count(cursor: &mut Cursor) -> Result<usize, Fault> {
    let blocks = cursor.count()?;
    cursor.count()?;
    cursor.size()?;
    cursor.size()?;
    Ok(blocks)
}
