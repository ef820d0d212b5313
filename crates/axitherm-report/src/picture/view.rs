//! How a model lies on the canvas, and its axes.

use axitherm_mesh::{Mesh, Point};

use crate::draw::{Anchor, Area, Canvas, FAINT, Pen, Pixel, Scale, Text, extent, round_step};

const WIDEST: f64 = 820.0;
const TALLEST: f64 = 520.0;
/// A model more slender than this is stretched.
const SLENDEREST: f64 = 12.0;
/// The gap between the model and its axes.
const GAP: f64 = 12.0;

pub struct View {
    /// Which coordinate runs across the page and which runs up.
    axes: [usize; 2],
    /// In the user's unit of length.
    scales: [Scale; 2],
    length_scale: f64,
    names: [&'static str; 2],
    shows_axis: bool,
    /// How much the vertical is magnified.
    stretch: f64,
    /// The rectangle between the axes.
    pub area: Area,
}

impl View {
    pub fn new(mesh: &Mesh, length_scale: f64, axisymmetric: bool, title: &str) -> (Self, Canvas) {
        let mut ranges = [0, 1].map(|axis| {
            let range = extent(mesh.nodes.iter().map(|node| node[axis] * length_scale));
            range.filter(|[low, high]| high > low).unwrap_or([0.0, 1.0])
        });
        // A thin wall far from the axis would be lost in the empty bore.
        let shows_axis = axisymmetric && ranges[0][0] <= 0.6 * ranges[0][1];
        if shows_axis {
            ranges[0][0] = ranges[0][0].min(0.0);
        }
        let sizes = ranges.map(|[low, high]| high - low);
        let lies_down = sizes[1] > sizes[0] * if axisymmetric { 1.1 } else { 3.0 };
        let axes = if lies_down { [1, 0] } else { [0, 1] };
        let [across, up] = axes.map(|axis| sizes[axis]);
        let stretch = if across > SLENDEREST * up { round_step(across / up / 5.0) } else { 1.0 };
        let zoom = (WIDEST / across).min(TALLEST / (stretch * up));
        let (width, height) = (zoom * across, zoom * stretch * up);

        let mut vertical = Scale::linear(ranges[axes[1]], [height, 0.0]);
        let before = Canvas::MARGIN + Canvas::left_axis_width(&vertical.ticks(55.0)) + GAP;
        let needed = before + width + 36.0;
        let canvas = Canvas::new(needed.max(600.0), title);
        let (left, top) = ((before + 0.5 * (canvas.width - needed)).round(), canvas.top() + 26.0);
        vertical.pixels = [top + height, top];
        let scales = [Scale::linear(ranges[axes[0]], [left, left + width]), vertical];
        let area = Area { left: left - GAP, top, right: left + width, bottom: top + height + GAP };
        let names = if axisymmetric { ["r", "z"] } else { ["x", "y"] };
        (Self { axes, scales, length_scale, names, shows_axis, stretch, area }, canvas)
    }

    pub fn pixel(&self, point: Point) -> Pixel {
        [0, 1].map(|side| self.scales[side].pixel(point[self.axes[side]] * self.length_scale))
    }

    /// Draws the axes, and returns where they end.
    pub fn draw_axes(&self, canvas: &mut Canvas, unit: &str) -> f64 {
        let area = self.area;
        let [across, up] = self.axes.map(|axis| self.names[axis]);
        canvas.bottom_axis(area, &self.scales[0].ticks(75.0), &with_unit(across, unit));
        canvas.left_axis(area, &self.scales[1].ticks(55.0), &with_unit(up, unit));
        if self.shows_axis {
            let ([x, y], pen) = (self.pixel([0.0, 0.0]), Pen::new(FAINT, 1.0).dashed("16 4 2 4"));
            match self.axes {
                [0, _] => canvas.line([x, area.top - 18.0], [x, area.bottom], pen),
                _ => canvas.line([area.left, y], [area.right + 18.0, y], pen),
            }
        }
        if self.stretch > 1.0 {
            let note =
                format!("not to scale: {up} is stretched {} times", crate::significant(self.stretch, 3));
            canvas.text([area.right, area.bottom + 38.0], &note, Text::SMALL.anchored(Anchor::End));
        }
        area.bottom + 52.0
    }
}

pub fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}
