//! The set-up of a model: its materials, and each condition where it acts.
//!
//! Colour is never the only sign. A material has a letter and a condition has a number, in the picture and in the legend.

use std::collections::{BTreeMap, HashMap, HashSet};

use axitherm_mesh::{Face, Mesh, Point};

use super::legend::{self, BADGE, LINE, draw_badge};
use super::mark::{Look, Mark, Swatch};
use super::outline::{face_line, join, path_of};
use super::regions::{self, THIN_NOTE, THIN_WIDTH, distance, polygon, signed_area};
use super::strokes::{along, beside, hatch, whole_lines};
use super::view::{Framing, View};
use crate::draw::{Anchor, Canvas, DARK, LIGHT, Path, Pen, Pixel, Text, simplify};

/// The room for marks round the model, in pixels.
const ROOM: f64 = 34.0;

/// A picture of the set-up, with a legend.
#[derive(Clone, Copy, Debug)]
pub struct SetupPicture<'a> {
    /// The mesh.
    pub mesh: &'a Mesh,
    /// What the mesh's coordinates are multiplied by to give `length_unit`: 1000 from metres to mm.
    pub length_scale: f64,
    /// The unit on the axes.
    pub length_unit: &'a str,
    /// Whether the coordinates are r and z, not x and y.
    pub axisymmetric: bool,
    /// The heading.
    pub title: &'a str,
    /// The materials.
    pub swatches: &'a [Swatch],
    /// The conditions, then the probes.
    pub marks: &'a [Mark],
}

/// The picture while it is drawn.
struct Sheet<'a> {
    mesh: &'a Mesh,
    view: View,
    canvas: Canvas,
    /// How many lines lie beside each face so far.
    layers: HashMap<Face, usize>,
    /// The middles of the faces round regions that are drawn wider than they are, and those regions.
    thin_faces: HashSet<[u64; 2]>,
    thin: Vec<u32>,
    /// Where numbers and letters stand.
    labels: Vec<Pixel>,
}

impl SetupPicture<'_> {
    /// The picture as SVG.
    pub fn svg(&self) -> String {
        let mesh = self.mesh;
        let framing = Framing { room: ROOM, ..Framing::default() };
        let (view, canvas) = View::framed(mesh, self.length_scale, self.axisymmetric, self.title, framing);
        let mut sheet = Sheet {
            mesh,
            view,
            canvas,
            layers: HashMap::new(),
            thin_faces: HashSet::new(),
            thin: Vec::new(),
            labels: Vec::new(),
        };
        let borders = regions::borders(mesh, &mesh.edges());
        sheet.materials(self.swatches, &borders);
        let mut end = sheet.view.draw_axes(&mut sheet.canvas, self.length_unit);
        let anchors: Vec<_> =
            self.marks.iter().enumerate().map(|(index, mark)| sheet.mark(index, mark)).collect();
        for (index, anchors) in
            anchors.iter().enumerate().filter(|(index, _)| self.marks[*index].look != Look::Insulated)
        {
            let mut numbered: Vec<Pixel> = Vec::new();
            for places in anchors.iter().filter(|places| !places.is_empty()) {
                let [middle, _] = places[places.len() / 2];
                if numbered.len() < 4 && numbered.iter().all(|other| distance(*other, middle) > 70.0) {
                    sheet.number(index, &self.marks[index], places);
                    numbered.push(middle);
                }
            }
        }
        sheet.letters(self.swatches, &borders);
        if !sheet.thin.is_empty() {
            sheet.canvas.text([Canvas::MARGIN, end + 4.0], THIN_NOTE, Text::SMALL);
            end += 16.0;
        }
        end = legend::draw(&mut sheet.canvas, end + 4.0, self.swatches, self.marks);
        sheet.canvas.finish(end + 8.0)
    }
}

impl Sheet<'_> {
    /// Fills and outlines the regions.
    fn materials(&mut self, swatches: &[Swatch], borders: &BTreeMap<u32, Vec<Face>>) {
        let mut outlines = Vec::new();
        for (index, swatch) in swatches.iter().enumerate() {
            for (region, faces) in swatch.regions.iter().filter_map(|region| borders.get_key_value(region)) {
                outlines.push((
                    *region,
                    path_of(self.mesh, &self.view, faces.iter().copied()),
                    Swatch::colour(index),
                ));
            }
        }
        outlines.iter().for_each(|(_, outline, colour)| self.canvas.fill(outline, colour));
        outlines.iter().for_each(|(_, outline, _)| self.canvas.stroke(outline, Pen::new(DARK, 0.8)));
        let thin = regions::thin(self.mesh, &self.view, borders);
        for (_, outline, colour) in outlines.iter().filter(|outline| thin.contains(&outline.0)) {
            self.canvas.stroke(outline, Pen::new(DARK, THIN_WIDTH + 1.6));
            self.canvas.stroke(outline, Pen::new(colour, THIN_WIDTH));
        }
        let faces = thin.iter().flat_map(|region| &borders[region]);
        self.thin_faces = faces.map(|&face| self.mesh.face_points(face)[1].map(f64::to_bits)).collect();
        self.thin = thin;
    }

    /// Draws a mark. For each of its separate pieces it returns the places at which a number could point to it, as
    /// a point and the direction away from it.
    fn mark(&mut self, index: usize, mark: &Mark) -> Vec<Vec<[Pixel; 2]>> {
        let (colour, dashes) = mark.pen(index);
        let mut anchors = Vec::new();
        let mut thin = Path::default();
        for (apart, line, outward) in self.runs(mark) {
            let places = along(&line, 7.0, outward);
            if mark.look == Look::Insulated {
                for [[x, y], [dx, dy]] in places {
                    let [x, y] = [x + (apart - LINE) * dx, y + (apart - LINE) * dy];
                    thin.line(&[[x, y], [x + 4.5 * dx + 3.0 * dy, y + 4.5 * dy - 3.0 * dx]]);
                }
                continue;
            }
            let path = Path::through(&beside(&line, outward * apart));
            self.canvas.stroke(&path, Pen::new(LIGHT, LINE + 1.0));
            self.canvas.stroke(&path, Pen::new(colour, LINE).dashed(dashes));
            anchors.push(
                places
                    .into_iter()
                    .map(|[[x, y], [dx, dy]]| [[x + apart * dx, y + apart * dy], [dx, dy]])
                    .collect::<Vec<_>>(),
            );
        }
        anchors.sort_by_key(|places| usize::MAX - places.len());
        let all_round =
            |at: Pixel| [[0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]].map(|away| [at, away]).to_vec();
        if !mark.elements.is_empty() {
            let shapes: Vec<_> = mark
                .elements
                .iter()
                .map(|&element| polygon(self.mesh, &self.view, &self.mesh.elements[element as usize]))
                .collect();
            let strokes = hatch(&shapes, index);
            strokes.iter().for_each(|stroke| thin.line(stroke));
            let longest = strokes.iter().max_by(|a, b| distance(a[0], a[1]).total_cmp(&distance(b[0], b[1])));
            let middle = longest.map_or(shapes[0][0], |[a, b]| [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]);
            if longest.is_none_or(|[a, b]| distance(*a, *b) < 5.0) {
                shapes.iter().for_each(|shape| thin.polygon(shape));
            }
            // The number of a small patch stands clear of it.
            let reach =
                longest.map(|[a, b]| 0.5 * distance(*a, *b)).filter(|half| *half < 25.0).unwrap_or(0.0);
            let clear = |[[x, y], [dx, dy]]: [Pixel; 2]| [[x + reach * dx, y + reach * dy], [dx, dy]];
            anchors
                .extend(mark.arrows.is_empty().then(|| all_round(middle).into_iter().map(clear).collect()));
        }
        for [x, y] in mark.points.iter().map(|&point| self.view.pixel(point)) {
            let mut cross = Path::through(&[[x - 5.0, y], [x + 5.0, y]]);
            cross.line(&[[x, y - 5.0], [x, y + 5.0]]);
            self.canvas.stroke(&cross, Pen::new(LIGHT, 4.0));
            self.canvas.stroke(&cross, Pen::new(colour, 1.8));
            anchors.push(all_round([x, y]));
        }
        for ends in mark.lines.iter().map(|ends| ends.map(|point| self.view.pixel(point))) {
            self.canvas.stroke(&Path::through(&ends), Pen::new(colour, 1.3).dashed("2 3"));
            anchors.push(along(&ends, 7.0, 1.0));
        }
        let tails: Vec<_> = mark.arrows.iter().map(|arrow| self.arrow(*arrow, colour)).collect();
        if mark.faces.is_empty() {
            anchors.extend((!tails.is_empty()).then_some(tails));
        } else {
            self.labels.extend(tails.iter().map(|[tail, _]| *tail));
        }
        self.canvas.stroke(&thin, Pen::new(colour, 1.1));
        anchors
    }

    /// Returns its tail, and the direction to its side.
    fn arrow(&mut self, [tip, direction, aside]: [Point; 3], colour: &str) -> [Pixel; 2] {
        let [dx, dy] = self.view.heading(direction);
        let mut tip = self.view.pixel(tip);
        if aside != [0.0; 2] {
            let away = self.view.heading(aside);
            tip = [tip[0] + 12.0 * (away[0] + dx), tip[1] + 12.0 * (away[1] + dy)];
        }
        let [x, y] = tip;
        let tail = [x - 24.0 * dx, y - 24.0 * dy];
        let mut path = Path::through(&[tail, [x, y]]);
        path.arrowhead(tail, [x, y], 6.0);
        self.canvas.stroke(&path, Pen::new(LIGHT, 3.6));
        self.canvas.stroke(&path, Pen::new(colour, 1.8));
        [[x - 18.0 * dx, y - 18.0 * dy], [-dy, dx]]
    }

    /// The faces of a mark joined into lines, each with the pixels by which it is drawn outside them, and the sign of its outside.
    fn runs(&mut self, mark: &Mark) -> Vec<(f64, Vec<Pixel>, f64)> {
        let mut by_layer: BTreeMap<i32, Vec<Vec<Pixel>>> = BTreeMap::new();
        for &face in &mark.faces {
            let layer = self.layers.entry(face).or_default();
            let is_thin = self.thin.contains(&self.mesh.face_region(face));
            let is_beside_thin = self.thin_faces.contains(&self.mesh.face_points(face)[1].map(f64::to_bits));
            // No line may cover a thin layer. That of a joint moves to the side away from it.
            let apart = match (mark.look == Look::Joint, is_thin) {
                (true, true) => 5,
                (true, false) => {
                    if is_beside_thin {
                        -5
                    } else {
                        0
                    }
                }
                (false, _) => 3 + 4 * *layer as i32 + 2 * i32::from(is_thin),
            };
            by_layer.entry(apart).or_default().push(face_line(self.mesh, &self.view, face));
            *layer += 1;
        }
        // All elements run the same way round.
        let first = mark.faces.first().map(|face| &self.mesh.elements[face.element as usize]);
        let outward =
            first.map_or(1.0, |element| signed_area(&polygon(self.mesh, &self.view, element)).signum());
        let joined = |(layer, pieces): (i32, Vec<Vec<Pixel>>)| {
            whole_lines(join(&pieces))
                .into_iter()
                .map(move |line| (f64::from(layer), simplify(&line), outward))
        };
        by_layer.into_iter().flat_map(joined).collect()
    }

    /// Puts a mark's number at the most central of these places that is free.
    fn number(&mut self, index: usize, mark: &Mark, places: &[[Pixel; 2]]) {
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_key(|at| at.abs_diff(places.len() / 2));
        let area = self.view.area;
        let candidates = [BADGE + 4.0, -BADGE - 9.0, 3.0 * BADGE + 6.0, -3.0 * BADGE - 11.0]
            .into_iter()
            .flat_map(|reach| {
                order.iter().map(move |&at| {
                    let [[x, y], [dx, dy]] = places[at];
                    ([x, y], [x + reach * dx, y + reach * dy])
                })
            });
        let mut inside = candidates.filter(|(_, [x, y])| {
            (area.left + BADGE..area.right + ROOM - BADGE).contains(x)
                && (area.top - ROOM..area.bottom - BADGE).contains(y)
        });
        if let Some((target, centre)) = inside.find(|(_, centre)| self.is_free(*centre)) {
            self.canvas.line(target, centre, Pen::new(mark.pen(index).0, 1.0));
            draw_badge(&mut self.canvas, index, mark, centre);
            self.labels.push(centre);
        }
    }

    fn is_free(&self, at: Pixel) -> bool {
        self.labels.iter().all(|other| distance(*other, at) > 2.0 * BADGE + 2.0)
    }

    /// Writes each material's letter where each of its regions is widest, if there is room.
    fn letters(&mut self, swatches: &[Swatch], borders: &BTreeMap<u32, Vec<Face>>) {
        let mut centres: HashMap<u32, Vec<Pixel>> = HashMap::new();
        for element in &self.mesh.elements {
            let corners = polygon(self.mesh, &self.view, element);
            let centre = [0, 1]
                .map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64);
            centres.entry(element.region).or_default().push(centre);
        }
        for (index, swatch) in swatches.iter().enumerate() {
            for region in &swatch.regions {
                let Some((faces, centres)) = borders.get(region).zip(centres.get(region)) else { continue };
                let pieces: Vec<_> =
                    faces.iter().map(|&face| face_line(self.mesh, &self.view, face)).collect();
                let border: Vec<_> = join(&pieces).iter().flat_map(|line| along(line, 5.0, 1.0)).collect();
                let depth = |at: &Pixel| {
                    border.iter().map(|[point, _]| distance(*point, *at)).fold(f64::MAX, f64::min)
                };
                let free =
                    centres.iter().step_by(centres.len().div_ceil(300)).filter(|at| self.is_free(**at));
                let deepest = free.map(|at| (depth(at), *at)).max_by(|a, b| a.0.total_cmp(&b.0));
                // A thin layer has no room, so its letter stands on it, on a patch of its own colour.
                let on_layer = || {
                    border.iter().skip(border.len() / 7).map(|[point, _]| *point).find(|at| self.is_free(*at))
                };
                let within = deepest.filter(|(depth, _)| *depth > 5.5).map(|(_, at)| at);
                if let Some(at) = if self.thin.contains(region) { on_layer() } else { within } {
                    let mut patch = Path::default();
                    patch.circle(at, if self.thin.contains(region) { 8.0 } else { 5.5 });
                    self.canvas.fill(&patch, Swatch::colour(index));
                    self.canvas.text(
                        at,
                        &Swatch::letter(index),
                        Text::SMALL.coloured(DARK).anchored(Anchor::Middle),
                    );
                    self.labels.push(at);
                }
            }
        }
    }
}
