//! A field in filled bands.

use axitherm_mesh::{Edge, Element, Face, Mesh, Point};

use super::colour_bar::{Bands, is_temperature};
use super::contour::Contours;
use super::coolant::{self, WettedFace};
use super::flow_lines::flow_lines;
use super::network::NetworkSketch;
use super::outline::{is_free, path_of};
use super::regions::{self, THIN_NOTE, THIN_WIDTH};
use super::view::{Framing, View, with_unit};
use crate::draw::{Canvas, DARK, FAINT, GRID, INK, LIGHT, Path, Pen, Pixel, Text, extent};

/// A picture of a nodal field, with outlines, axes and a colour bar.
///
/// Bands follow the quadratic variation inside elements and jump across split nodes. Each is one shape, so
/// the size of the SVG does not grow with the mesh.
#[derive(Clone, Copy, Debug)]
pub struct FieldPicture<'a> {
    /// The mesh.
    pub mesh: &'a Mesh,
    /// What the mesh's coordinates are multiplied by to give `length_unit`: 1000 from metres to mm.
    pub length_scale: f64,
    /// The unit on the axes.
    pub length_unit: &'a str,
    /// Whether the coordinates are r and z, not x and y.
    pub axisymmetric: bool,
    /// One value for each node. Elements with a value that is not finite are left grey.
    pub values: &'a [f64],
    /// The heading.
    pub title: &'a str,
    /// What the values are, such as `Temperature`.
    pub quantity: &'a str,
    /// Their unit. Temperatures get the inferno colour map, and all else viridis.
    pub unit: &'a str,
    /// The faces that coolants wet, in the order of their flow.
    pub wetted: &'a [WettedFace],
    /// What else to draw.
    pub extras: Extras<'a>,
}

/// What a picture of a field may show beside its bands and its maximum.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras<'a> {
    /// Lines between the bands, with their values.
    pub isolines: bool,
    /// A mark on the lowest value.
    pub minimum: bool,
    /// A vector for each node, along which lines are drawn.
    pub flow: Option<&'a [Point]>,
    /// The lowest and highest corner of the part to show, in the mesh's coordinates.
    pub window: Option<[Point; 2]>,
    /// Places with their values at which the field may be more extreme than at any node in view: its true peaks, and
    /// points along the rim of the window.
    pub samples: &'a [(Point, f64)],
    /// Bars, links and masses.
    pub network: NetworkSketch<'a>,
    /// A line below the picture.
    pub note: &'a str,
    /// Another shape of the same body, whose outline is drawn over it.
    pub outline: Option<&'a Mesh>,
    /// The value at which the colours end, if the highest is singular.
    pub ceiling: Option<f64>,
}

impl FieldPicture<'_> {
    /// The picture as SVG.
    ///
    /// # Panics
    /// If there is not one value for each node.
    pub fn svg(&self) -> String {
        assert_eq!(self.values.len(), self.mesh.nodes.len(), "a picture needs a value for each node");
        let labels = [self.title, self.quantity, self.unit, self.length_unit];
        if self.mesh.elements.is_empty()
            && let Some(plot) = self.extras.network.plot(&self.mesh.nodes, self.values, labels)
        {
            return plot.svg();
        }
        let framing = Framing { window: self.extras.window, ..Framing::default() };
        let both = self
            .extras
            .outline
            .map(|other| Mesh { nodes: [self.mesh.bounds(), other.bounds()].concat(), elements: Vec::new() });
        let (view, mut canvas) = View::framed(
            both.as_ref().unwrap_or(self.mesh),
            self.length_scale,
            self.axisymmetric,
            self.title,
            framing,
        );
        let painted = self.painted_part();
        let painted = painted.as_ref().unwrap_or(self.mesh);
        let extremes = self.extremes(painted, &view);
        let is_temperature = is_temperature(self.unit) || self.quantity == "Temperature";
        let bands = extremes.map(|[lowest, highest]| {
            Bands::new(
                [lowest.1, self.extras.ceiling.map_or(highest.1, |own| own.min(highest.1))],
                is_temperature,
            )
        });

        if self.extras.window.is_some() {
            canvas.begin_clip(view.inner());
        }
        let has_thin = self.paint(&mut canvas, &view, painted, bands.as_ref());
        if let Some(other) = self.extras.outline {
            let outline = path_of(other, &view, free_faces(other, &other.edges()));
            canvas.stroke(&outline, Pen::new(LIGHT, 2.2).faded(0.7));
            canvas.stroke(&outline, Pen::new(DARK, 0.8));
        }
        if self.extras.window.is_some() {
            canvas.end_clip();
        }
        let mut end = view.draw_axes(&mut canvas, self.length_unit);
        if let Some((bands, [lowest, highest])) = bands.as_ref().zip(extremes) {
            let label = |word: &str, value: f64| {
                format!("{word} {} {}", bands.format(value), self.unit).trim_end().to_string()
            };
            if !bands.levels.is_empty() {
                let label =
                    if self.extras.ceiling.is_some() { "singular".into() } else { label("max", highest.1) };
                self.mark_maximum(&mut canvas, &view, view.pixel(highest.0), &label);
            }
            if !bands.levels.is_empty() && self.extras.minimum {
                mark_minimum(&mut canvas, &view, view.pixel(lowest.0), &label("min", lowest.1));
            }
            let centre = 0.5 * (view.area.left + view.area.right);
            end = bands.draw_key(&mut canvas, centre, end + 12.0, &with_unit(self.quantity, self.unit));
        }
        for note in
            [if has_thin { THIN_NOTE } else { "" }, self.extras.note].iter().filter(|note| !note.is_empty())
        {
            canvas.text([Canvas::MARGIN, end + 6.0], note, Text::SMALL);
            end += 14.0;
        }
        canvas.finish(end + 10.0)
    }

    /// The elements that have values and come into the window; none if that is all of them.
    fn painted_part(&self) -> Option<Mesh> {
        let reaches = |element: &Element, [low, high]: [Point; 2]| {
            let along = |axis: usize| {
                extent(element.nodes().iter().map(|&node| self.mesh.nodes[node as usize][axis]))
            };
            (0..2).all(|axis| along(axis).is_some_and(|[from, to]| from < high[axis] && to > low[axis]))
        };
        let is_painted = |element: &&Element| {
            element.nodes().iter().all(|&node| self.values[node as usize].is_finite())
                && self.extras.window.is_none_or(|window| reaches(element, window))
        };
        let elements: Vec<Element> = self.mesh.elements.iter().filter(is_painted).copied().collect();
        (elements.len() < self.mesh.elements.len()).then(|| Mesh { nodes: self.mesh.nodes.clone(), elements })
    }

    /// The lowest and the highest value in view, each with its place.
    fn extremes(&self, painted: &Mesh, view: &View) -> Option<[(Point, f64); 2]> {
        let nodes =
            painted.elements.iter().flat_map(Element::nodes).copied().chain(self.extras.network.nodes());
        let all = nodes.map(|node| (painted.nodes[node as usize], self.values[node as usize]));
        let shown = all
            .chain(self.extras.samples.iter().copied())
            .filter(|(place, _)| self.extras.window.is_none() || view.shows(*place));
        shown.fold(None, |extremes, next| {
            let [lowest, highest] = extremes.unwrap_or([next; 2]);
            Some([
                if next.1 < lowest.1 { next } else { lowest },
                if next.1 > highest.1 { next } else { highest },
            ])
        })
    }

    /// Draws all that lies on the model, and tells whether any layer is drawn wider than it is.
    fn paint(&self, canvas: &mut Canvas, view: &View, painted: &Mesh, bands: Option<&Bands>) -> bool {
        let edges = self.mesh.edges();
        let mut free = free_faces(self.mesh, &edges);
        let outline = path_of(self.mesh, view, free.iter().copied());
        if painted.elements.len() < self.mesh.elements.len() {
            canvas.fill(&outline, GRID);
            free = free_faces(painted, &painted.edges());
        }
        let sample = |node: u32| {
            let [x, y] = view.pixel(painted.nodes[node as usize]);
            [x, y, self.values[node as usize]]
        };
        let contours =
            bands.map(|bands| (Contours::new(painted, sample, self.values, &free, &bands.levels), bands));
        contours.iter().for_each(|(contours, bands)| contours.fill(canvas, bands));
        canvas.stroke(&outline, Pen::new(INK, 0.66));
        self.draw_interfaces(canvas, view, bands, &edges);
        let thin = regions::thin(self.mesh, view, &regions::borders(self.mesh, &edges));
        bands.iter().for_each(|bands| self.widen(canvas, view, painted, bands, &thin));
        if let Some(lines) = self.extras.flow.map(|vectors| flow_lines(painted, view, vectors)) {
            canvas.stroke(&lines, Pen::new(DARK, 2.4).faded(0.6));
            canvas.stroke(&lines, Pen::new(LIGHT, 1.0));
        }
        for (contours, bands) in contours.iter().filter(|_| self.extras.isolines) {
            contours.draw_isolines(canvas, bands, view.inner());
        }
        bands
            .iter()
            .for_each(|bands| self.extras.network.draw(canvas, view, &self.mesh.nodes, self.values, bands));
        coolant::draw(canvas, view, self.mesh, self.wetted);
        painted.elements.iter().any(|element| thin.contains(&element.region))
    }

    /// Strokes the elements of thin regions in the colour of their highest value.
    fn widen(&self, canvas: &mut Canvas, view: &View, painted: &Mesh, bands: &Bands, thin: &[u32]) {
        let mut by_band = vec![Path::default(); bands.levels.len() + 1];
        for element in painted.elements.iter().filter(|element| thin.contains(&element.region)) {
            let highest =
                element.nodes().iter().map(|&node| self.values[node as usize]).fold(f64::MIN, f64::max);
            by_band[bands.band_of(highest)].polygon(&regions::polygon(painted, view, element));
        }
        by_band.iter().for_each(|path| canvas.stroke(path, Pen::new(DARK, THIN_WIDTH + 1.6)));
        for (band, path) in by_band.iter().enumerate() {
            canvas.stroke(path, Pen::new(&bands.colour(band), THIN_WIDTH));
        }
    }

    /// Lines between bonded regions: light on dark colours, and dark on light ones.
    fn draw_interfaces(&self, canvas: &mut Canvas, view: &View, bands: Option<&Bands>, edges: &[Edge]) {
        let region = |face| self.mesh.face_region(face);
        let faces = edges.iter().filter_map(|edge| {
            let other = edge.neighbour.filter(|&other| region(other) != region(edge.face))?;
            // Faces of one region run the same way round, and so join up.
            Some(if region(other) < region(edge.face) { other } else { edge.face })
        });
        let (on_dark, on_light): (Vec<Face>, Vec<Face>) = faces.partition(|&face| {
            let value = self.values[self.mesh.face_nodes(face).start as usize];
            bands.is_some_and(|bands| bands.fraction(value) < 0.55)
        });
        canvas.stroke(&path_of(self.mesh, view, on_dark), Pen::new(LIGHT, 0.66).faded(0.7));
        canvas.stroke(&path_of(self.mesh, view, on_light), Pen::new(DARK, 0.66).faded(0.7));
    }

    /// Rings the highest value, with a leader to its label above the model.
    fn mark_maximum(&self, canvas: &mut Canvas, view: &View, at @ [x, y]: Pixel, label: &str) {
        let width = Text::LABEL.width_of(label);
        let left = (x - 0.5 * width).min(canvas.width - 8.0 - width).max(view.area.left);
        // The label goes into the bore if there is room for it, so that no leader crosses the model.
        let below = [left - 8.0, y + 8.0, left + width + 8.0, y + 42.0];
        let covers = |element: &Element| {
            let pixels = element.corners().iter().map(|&node| view.pixel(self.mesh.nodes[node as usize]));
            let [l, t, r, b] = pixels
                .fold([f64::MAX, f64::MAX, f64::MIN, f64::MIN], |[l, t, r, b], [x, y]| {
                    [l.min(x), t.min(y), r.max(x), b.max(y)]
                });
            l < below[2] && r > below[0] && t < below[3] && b > below[1]
        };
        let has_room = below[3] < view.area.bottom - 14.0 && !self.mesh.elements.iter().any(covers);
        let (label_y, side) = if has_room { (y + 30.0, 1.0) } else { (view.area.top - 20.0, -1.0) };
        canvas.line([x, y + 5.0 * side], [x, label_y - 10.0 * side], Pen::new(FAINT, 1.0));
        let mut ring = Path::default();
        ring.circle(at, 4.5);
        canvas.stroke(&ring, Pen::new(LIGHT, 3.4));
        canvas.stroke(&ring, Pen::new(DARK, 1.5));
        canvas.tag([left, label_y], label, Text::LABEL);
    }
}

/// Puts a square on the lowest value, with its label beside it on the side towards the middle.
fn mark_minimum(canvas: &mut Canvas, view: &View, [x, y]: Pixel, label: &str) {
    let square = Path::rectangle([x - 4.0, y - 4.0], [x + 4.0, y + 4.0]);
    canvas.stroke(&square, Pen::new(LIGHT, 3.4));
    canvas.stroke(&square, Pen::new(DARK, 1.5));
    let area = view.inner();
    let left =
        if 2.0 * x < area.left + area.right { x + 14.0 } else { x - 14.0 - Text::LABEL.width_of(label) };
    canvas.tag(
        [left, if 2.0 * y < area.top + area.bottom { y + 15.0 } else { y - 15.0 }],
        label,
        Text::LABEL,
    );
}

fn free_faces(mesh: &Mesh, edges: &[Edge]) -> Vec<Face> {
    let free = edges.iter().filter(|edge| is_free(mesh, edge));
    free.flat_map(|edge| [edge.face].into_iter().chain(edge.neighbour)).collect()
}
