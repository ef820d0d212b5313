//! A value over a grid of two parameters, with the lines on which limits are reached.

use axitherm_mesh::{Element, ElementKind, Face, Mesh};

use super::colour_bar::{Bands, is_temperature};
use super::contour::Contours;
use super::regions::distance;
use super::strokes::along;
use crate::draw::{ALARM, Area, Canvas, DARK, GRID, LIGHT, Path, Pen, Pixel, Scale, Text, extent, simplify};
use crate::labelled;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 400.0;
const DASHES: [&str; 4] = ["", "9 4", "2 3", "10 3 2 3"];

/// One parameter of a [`Map`].
#[derive(Clone, Debug)]
pub struct MapAxis {
    /// With its unit.
    pub label: String,
    /// At least two, rising.
    pub values: Vec<f64>,
    /// Whether it is drawn on a logarithmic scale.
    pub is_log: bool,
}

/// A contour map. Grids list x fastest, and a value that is not finite leaves the cells round it grey.
#[derive(Clone, Debug)]
pub struct Map {
    /// The heading.
    pub title: String,
    /// Across, then up.
    pub axes: [MapAxis; 2],
    /// What the values are.
    pub quantity: String,
    /// Their unit.
    pub unit: String,
    /// At each point of the grid.
    pub values: Vec<f64>,
    /// The name of each limit, with its margin at each point. Its line is where that is zero.
    pub margins: Vec<(String, Vec<f64>)>,
}

impl Map {
    /// The map as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::new(WIDTH, &self.title);
        let scale = |axis: &MapAxis, pixels| {
            let ends = [axis.values[0], axis.values[axis.values.len() - 1]];
            Scale { range: if axis.is_log { ends.map(f64::log10) } else { ends }, pixels, log: axis.is_log }
        };
        let (top, bottom) = (canvas.top(), canvas.top() + HEIGHT);
        let y = scale(&self.axes[1], [bottom, top]);
        let y_ticks = y.ticks(55.0);
        let area = Area {
            left: Canvas::MARGIN + Canvas::left_axis_width(&y_ticks),
            top,
            right: WIDTH - 30.0,
            bottom,
        };
        let x = scale(&self.axes[0], [area.left, area.right]);
        let row = |&up: &f64| self.axes[0].values.iter().map(move |&across| [x.pixel(across), y.pixel(up)]);
        let points: Vec<Pixel> = self.axes[1].values.iter().flat_map(row).collect();

        canvas.fill(&Path::rectangle([area.left, top], [area.right, bottom]), GRID);
        let bands =
            extent(self.values.iter().copied()).map(|range| Bands::new(range, is_temperature(&self.unit)));
        let contours =
            bands.as_ref().map(|bands| (self.contours(&points, &self.values, &bands.levels), bands));
        contours.iter().for_each(|(contours, bands)| contours.fill(&mut canvas, bands));
        let mut cases = Path::default();
        let mut failed = Path::default();
        for (&[x, y], value) in points.iter().zip(&self.values).filter(|_| points.len() <= 900) {
            if value.is_finite() {
                cases.circle([x, y], 1.6);
            } else {
                [-3.5, 3.5]
                    .into_iter()
                    .for_each(|slant| failed.line(&[[x - 3.5, y - slant], [x + 3.5, y + slant]]));
            }
        }
        canvas.stroke(&failed, Pen::new(ALARM, 1.6));
        canvas.stroke(&cases, Pen::new(LIGHT, 1.6));
        canvas.fill(&cases, DARK);
        let reached = self.draw_limits(&mut canvas, &points);
        contours.iter().for_each(|(contours, bands)| contours.draw_isolines(&mut canvas, bands, area));

        canvas.left_axis(area, &y_ticks, &self.axes[1].label);
        canvas.bottom_axis(area, &x.ticks(85.0), &self.axes[0].label);
        let mut end = bottom + 52.0;
        if let Some(bands) = &bands {
            end = bands.draw_key(
                &mut canvas,
                0.5 * (area.left + area.right),
                end + 8.0,
                &labelled(&self.quantity, &self.unit),
            );
        }
        end = canvas.legend([area.left, end + 8.0], &reached, |canvas, entry, [x, y]| {
            draw_limit(canvas, &[[x + 13.0, y - 2.0], [x - 13.0, y - 2.0]], entry);
        });
        let mut notes = vec!["Dots are solved cases, with linear values between."];
        notes.extend((!reached.is_empty()).then_some("A limit is exceeded on the side of its strokes."));
        notes.extend(self.values.iter().any(|value| !value.is_finite()).then_some("×: no result."));
        canvas.text([Canvas::MARGIN, end + 10.0], &notes.join(" "), Text { size: 12.0, ..Text::SMALL });
        canvas.finish(end + 28.0)
    }

    /// Returns the names of the limits that have a line.
    fn draw_limits(&self, canvas: &mut Canvas, points: &[Pixel]) -> Vec<&str> {
        let mut reached = Vec::new();
        for (name, margins) in &self.margins {
            let mut lines = self.contours(points, margins, &[0.0]).lines(0);
            lines.retain(|line| line.iter().any(|point| distance(*point, line[0]) > 0.0));
            lines.iter().for_each(|line| draw_limit(canvas, &simplify(line), reached.len()));
            reached.extend((!lines.is_empty()).then_some(name.as_str()));
        }
        reached
    }

    fn contours(&self, points: &[Pixel], values: &[f64], levels: &[f64]) -> Contours {
        let [across, up] = [0, 1].map(|axis| self.axes[axis].values.len() as u32);
        let cells = (0..up - 1).flat_map(|row| (0..across - 1).map(move |column| row * across + column));
        let known = cells.map(|first| [first, first + 1, first + across + 1, first + across]);
        let known = known.filter(|corners| corners.iter().all(|&corner| values[corner as usize].is_finite()));
        let elements = known.map(|corners| Element::new(ElementKind::Quad4, 0, &corners)).collect();
        let mesh = Mesh { nodes: points.to_vec(), elements };
        let free: Vec<Face> =
            mesh.edges().iter().filter(|edge| edge.neighbour.is_none()).map(|edge| edge.face).collect();
        let sample = |node: u32| [points[node as usize][0], points[node as usize][1], values[node as usize]];
        Contours::new(&mesh, sample, values, &free, levels)
    }
}

/// A contour has the higher values to its left, so the strokes go on its right.
fn draw_limit(canvas: &mut Canvas, line: &[Pixel], index: usize) {
    let mut strokes = Path::default();
    for [[x, y], [dx, dy]] in along(line, 9.0, -1.0) {
        strokes.line(&[[x, y], [x + 7.0 * dx, y + 7.0 * dy]]);
    }
    let path = Path::through(line);
    canvas.stroke(&strokes, Pen::new(LIGHT, 3.0));
    canvas.stroke(&path, Pen::new(LIGHT, 4.6));
    canvas.stroke(&strokes, Pen::new(DARK, 1.2));
    canvas.stroke(&path, Pen::new(DARK, 2.2).dashed(DASHES[index % DASHES.len()]));
}
