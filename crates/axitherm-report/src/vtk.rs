//! VTK's XML formats: a compressed unstructured grid, and a series of them.

use std::io::Write;

use axitherm_mesh::{Element, ElementKind, Mesh};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use flate2::{Compression, write::ZlibEncoder};
use rayon::prelude::*;

use crate::text::{escape, put, shortest};

/// Tuples in a block. Blocks are filled and compressed one by one, so no array is ever copied whole.
const BLOCK: usize = 1 << 14;

/// A mesh and its fields as a `.vtu` file, with x = r and y = z.
#[derive(Clone, Debug)]
pub struct Vtu<'a> {
    /// The mesh.
    pub mesh: &'a Mesh,
    /// What the mesh's coordinates are multiplied by: 1000 writes a mesh in metres as millimetres.
    pub length_scale: f64,
    /// Named values at the nodes. Viewers show the first.
    pub point_scalars: Vec<(&'a str, &'a [f64])>,
    /// Named vectors at the nodes. A third component of 0 is added.
    pub point_vectors: Vec<(&'a str, &'a [[f64; 2]])>,
    /// Whole numbers for the elements, such as region and material.
    pub cell_ids: Vec<CellIds<'a>>,
    /// Whether to cut each quadratic element into four linear cells.
    pub linear: bool,
}

/// One whole number for each element.
#[derive(Clone, Debug)]
pub struct CellIds<'a> {
    /// The array's name, such as `region`.
    pub name: &'a str,
    /// One id for each element.
    pub ids: &'a [i32],
    /// What id 0, 1, … stands for; may be empty. Each becomes field data such as `region: absorber` = 0,
    /// since meshio cannot read arrays of strings.
    pub labels: Vec<&'a str>,
}

impl<'a> Vtu<'a> {
    /// The bare mesh, with quadratic cells.
    pub fn new(mesh: &'a Mesh, length_scale: f64) -> Self {
        let (point_scalars, point_vectors, cell_ids) = Default::default();
        Self { mesh, length_scale, point_scalars, point_vectors, cell_ids, linear: false }
    }

    /// The file's contents.
    ///
    /// # Panics
    /// If an array's length does not match the mesh.
    pub fn to_bytes(&self) -> Vec<u8> {
        let subdivided = self.linear.then(|| Subdivided::of(self.mesh));
        let cells = subdivided.as_ref().map_or(&self.mesh.elements, |linear| &linear.cells);
        let centres = subdivided.as_ref().map_or(&[][..], |linear| &linear.centres);
        let nodes = self.mesh.nodes.len();
        let points = nodes + centres.len();
        let vector = |values: &[[f64; 2]], scale: f64, point: usize| {
            let mut bytes = [0; 24];
            for axis in 0..2 {
                let value = value_at(point, nodes, centres, |node| values[node][axis]);
                bytes[8 * axis..][..8].copy_from_slice(&(scale * value).to_le_bytes());
            }
            bytes
        };

        let mut out = String::from(
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" \
             header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n",
        );
        self.put_labels(&mut out);
        put!(out, "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{}\">\n<PointData", cells.len());
        if let Some((name, _)) = self.point_scalars.first() {
            put!(out, " Scalars=\"{}\"", escape(name));
        }
        if let Some((name, _)) = self.point_vectors.first() {
            put!(out, " Vectors=\"{}\"", escape(name));
        }
        out += ">\n";
        for (name, values) in &self.point_scalars {
            assert_eq!(values.len(), nodes, "`{name}` needs a value for each node");
            let bytes = |point| value_at(point, nodes, centres, |node| values[node]).to_le_bytes();
            put_array(&mut out, name, "Float64", 1, points, bytes);
        }
        for (name, values) in &self.point_vectors {
            assert_eq!(values.len(), nodes, "`{name}` needs a vector for each node");
            put_array(&mut out, name, "Float64", 3, points, |point| vector(values, 1.0, point));
        }
        out += "</PointData>\n<CellData>\n";
        for CellIds { name, ids, .. } in &self.cell_ids {
            assert_eq!(ids.len(), self.mesh.elements.len(), "`{name}` needs an id for each element");
            let parent =
                |cell: usize| subdivided.as_ref().map_or(cell, |linear| linear.parents[cell] as usize);
            put_array(&mut out, name, "Int32", 1, cells.len(), |cell| ids[parent(cell)].to_le_bytes());
        }
        out += "</CellData>\n<Points>\n";
        put_array(&mut out, "Points", "Float64", 3, points, |point| {
            vector(&self.mesh.nodes, self.length_scale, point)
        });
        out += "</Points>\n";
        put_cells(&mut out, cells);
        out += "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
        out.into_bytes()
    }

    fn put_labels(&self, out: &mut String) {
        if self.cell_ids.iter().all(|array| array.labels.is_empty()) {
            return;
        }
        *out += "<FieldData>\n";
        for array in &self.cell_ids {
            for (id, label) in array.labels.iter().enumerate() {
                let name = escape(&format!("{}: {label}", array.name));
                put!(out, "<DataArray type=\"Int32\" Name=\"{name}\" NumberOfTuples=\"1\" format=\"ascii\">");
                put!(out, "{id}</DataArray>\n");
            }
        }
        *out += "</FieldData>\n";
    }
}

fn put_cells(out: &mut String, cells: &[Element]) {
    let mut connectivity = Vec::with_capacity(8 * cells.len());
    let mut offsets = Vec::with_capacity(cells.len());
    for cell in cells {
        connectivity.extend_from_slice(cell.nodes());
        offsets.push(connectivity.len() as u32);
    }
    let vtk_type = |cell: usize| match cells[cell].kind {
        ElementKind::Tri3 => [5],
        ElementKind::Quad4 => [9],
        ElementKind::Tri6 => [22],
        ElementKind::Quad8 => [23],
    };
    *out += "<Cells>\n";
    put_array(out, "connectivity", "Int32", 1, connectivity.len(), |at| connectivity[at].to_le_bytes());
    put_array(out, "offsets", "Int32", 1, cells.len(), |cell| offsets[cell].to_le_bytes());
    put_array(out, "types", "UInt8", 1, cells.len(), vtk_type);
    *out += "</Cells>\n";
}

/// Writes `count` tuples of `N` bytes: a header with the sizes of the blocks, then the blocks.
fn put_array<const N: usize>(
    out: &mut String,
    name: &str,
    scalar: &str,
    components: usize,
    count: usize,
    tuple: impl Fn(usize) -> [u8; N] + Sync,
) {
    let compress = |block: usize| {
        let tuples: Vec<[u8; N]> = (block * BLOCK..count.min((block + 1) * BLOCK)).map(&tuple).collect();
        let mut encoder = ZlibEncoder::new(Vec::with_capacity(N * tuples.len()), Compression::fast());
        encoder.write_all(tuples.as_flattened()).and_then(|()| encoder.finish()).expect("writing to memory")
    };
    let blocks: Vec<Vec<u8>> = (0..count.div_ceil(BLOCK)).into_par_iter().map(compress).collect();
    let sizes = [blocks.len(), BLOCK * N, count % BLOCK * N].into_iter().chain(blocks.iter().map(Vec::len));
    let header: Vec<u8> = sizes.flat_map(|size| (size as u64).to_le_bytes()).collect();

    put!(out, "<DataArray type=\"{scalar}\" Name=\"{}\"", escape(name));
    if components > 1 {
        put!(out, " NumberOfComponents=\"{components}\"");
    }
    *out += " format=\"binary\">";
    BASE64.encode_string(header, out);
    let mut encoder = base64::write::EncoderStringWriter::from_consumer(out, &BASE64);
    blocks.iter().try_for_each(|block| encoder.write_all(block)).expect("writing to memory");
    *encoder.into_inner() += "</DataArray>\n";
}

/// A nodal quantity at a node, or at one of the centres that are numbered after the nodes.
fn value_at(point: usize, nodes: usize, centres: &[Element], at_node: impl Fn(usize) -> f64) -> f64 {
    let Some(centre) = point.checked_sub(nodes) else { return at_node(point) };
    let sum = |nodes: &[u32]| nodes.iter().map(|&node| at_node(node as usize)).sum::<f64>();
    let (corners, middles) = centres[centre].nodes().split_at(4);
    0.5 * sum(middles) - 0.25 * sum(corners)
}

/// Linear cells in place of quadratic elements.
#[derive(Default)]
struct Subdivided {
    cells: Vec<Element>,
    /// The element that each cell is part of.
    parents: Vec<u32>,
    /// The 8-node quads, each of which gains a point at its centre.
    centres: Vec<Element>,
}

impl Subdivided {
    fn of(mesh: &Mesh) -> Self {
        let mut linear = Self::default();
        for (index, element) in mesh.elements.iter().enumerate() {
            let n = element.nodes();
            match element.kind {
                ElementKind::Tri3 | ElementKind::Quad4 => linear.cells.push(*element),
                ElementKind::Tri6 => linear.cells.extend(
                    [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]]
                        .map(|part| Element::new(ElementKind::Tri3, element.region, &part.map(|at| n[at]))),
                ),
                ElementKind::Quad8 => {
                    let centre = (mesh.nodes.len() + linear.centres.len()) as u32;
                    linear.centres.push(*element);
                    linear.cells.extend((0..4).map(|corner| {
                        let nodes = [n[corner], n[4 + corner], centre, n[4 + (corner + 3) % 4]];
                        Element::new(ElementKind::Quad4, element.region, &nodes)
                    }));
                }
            }
            linear.parents.resize(linear.cells.len(), index as u32);
        }
        linear
    }
}

/// A `.pvd` series: for each step its time (or parameter value), and its file relative to the series.
pub fn pvd(steps: &[(f64, impl AsRef<str>)]) -> String {
    let mut out = String::from(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
    );
    for (time, file) in steps {
        put!(
            out,
            "<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n",
            shortest(*time),
            escape(file.as_ref())
        );
    }
    out + "</Collection>\n</VTKFile>\n"
}
