//! The elements of a mesh, coloured by region.

use axitherm_mesh::{Face, Mesh};

use super::outline::{face_line, path_of};
use super::regions;
use super::view::View;
use crate::draw::{Canvas, DARK, Path, Pen, Text};

const COLOURS: [u32; 12] = [
    0x8ecae6, 0xffc98b, 0xa8dba8, 0xf4a6b7, 0xc7b8ea, 0xf7e989, 0x86d6cb, 0xd9b99b, 0xc9ced6, 0xcfe583,
    0xff9f85, 0x9fb0f5,
];

/// The colours come round again, darker.
pub(super) fn colour(entry: usize) -> String {
    let shade = [1.0, 0.78, 0.58][entry / COLOURS.len() % 3];
    let [_, r, g, b] =
        COLOURS[entry % COLOURS.len()].to_be_bytes().map(|part| (f64::from(part) * shade) as u8);
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Past this many separate lines, a picture is a smear and its file is megabytes.
const MOST_LINES: usize = 80_000;

/// A picture of a mesh, with a legend of its regions.
#[derive(Clone, Copy, Debug)]
pub struct MeshPicture<'a> {
    /// The mesh.
    pub mesh: &'a Mesh,
    /// What the mesh's coordinates are multiplied by to give `length_unit`: 1000 from metres to mm.
    pub length_scale: f64,
    /// The unit on the axes.
    pub length_unit: &'a str,
    /// Whether the coordinates are r and z, not x and y.
    pub axisymmetric: bool,
    /// The name of region 0, 1, …
    pub region_names: &'a [String],
    /// The heading.
    pub title: &'a str,
}

impl MeshPicture<'_> {
    /// The picture as SVG.
    pub fn svg(&self) -> String {
        let mesh = self.mesh;
        let (view, mut canvas) = View::new(mesh, self.length_scale, self.axisymmetric, self.title);
        let edges = mesh.edges();
        let borders = regions::borders(mesh, &edges);
        let inner: Vec<Face> =
            edges.iter().filter(|edge| !regions::is_border(mesh, edge)).map(|edge| edge.face).collect();

        let outlines: Vec<Path> =
            borders.values().map(|faces| path_of(mesh, &view, faces.iter().copied())).collect();
        outlines.iter().enumerate().for_each(|(entry, outline)| canvas.fill(outline, &colour(entry)));
        let lines = self.element_lines(&view, &inner);
        let width = if mesh.elements.len() > 15_000 { 0.25 } else { 0.5 };
        lines.iter().for_each(|lines| canvas.stroke(lines, Pen::new(DARK, width).faded(0.5)));
        outlines.iter().for_each(|outline| canvas.stroke(outline, Pen::new(DARK, 1.0)));

        let name = |&region: &u32| {
            self.region_names.get(region as usize).cloned().unwrap_or(format!("region {region}"))
        };
        let names: Vec<String> = borders.keys().map(name).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let end = view.draw_axes(&mut canvas, self.length_unit);
        let end = canvas.legend([Canvas::MARGIN, end + 4.0], &names, |canvas, entry, [x, y]| {
            let swatch = Path::rectangle([x - 12.0, y - 6.0], [x + 12.0, y + 6.0]);
            canvas.fill(&swatch, &colour(entry));
            canvas.stroke(&swatch, Pen::new(DARK, 0.66));
        });
        let remark = if lines.is_some() { "" } else { " (too many to draw)" };
        let counts = format!("{} nodes, {} elements{remark}", mesh.nodes.len(), mesh.elements.len());
        canvas.text([Canvas::MARGIN, end + 13.0], &counts, Text::SMALL);
        canvas.finish(end + 34.0)
    }

    /// The lines between elements, unless there are too many. Those along a grid line merge into one.
    fn element_lines(&self, view: &View, faces: &[Face]) -> Option<Path> {
        let (mut path, mut count) = (Path::default(), 0);
        // In tenths of a pixel: the direction, the place across it, and the two ends along it.
        let mut straight: Vec<(usize, i64, i64, i64)> = Vec::new();
        for &face in faces {
            let line = face_line(self.mesh, view, face);
            let [a, b] =
                [line[0], line[line.len() - 1]].map(|point| point.map(|x| (10.0 * x).round() as i64));
            match (0..2).find(|&axis| line.len() == 2 && a[1 - axis] == b[1 - axis]) {
                Some(axis) => straight.push((axis, a[1 - axis], a[axis].min(b[axis]), a[axis].max(b[axis]))),
                None if count == MOST_LINES => return None,
                None => {
                    path.line(&line);
                    count += 1;
                }
            }
        }
        straight.sort_unstable();
        straight.dedup_by(|next, line| {
            let continues = (next.0, next.1) == (line.0, line.1) && next.2 <= line.3;
            line.3 = if continues { line.3.max(next.3) } else { line.3 };
            continues
        });
        for (axis, across, from, to) in straight {
            let point = |along: i64| if axis == 0 { [along, across] } else { [across, along] };
            path.line(&[from, to].map(|along| point(along).map(|tenths| tenths as f64 / 10.0)));
        }
        Some(path)
    }
}
