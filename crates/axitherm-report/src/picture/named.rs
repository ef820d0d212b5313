//! The regions of a mesh, each with its name written on it.

use std::collections::BTreeMap;

use axitherm_mesh::{Element, Face};

use super::mesh::{MeshPicture, colour};
use super::outline::path_of;
use super::regions::{self, distance};
use super::view::View;
use crate::draw::{self, Canvas, DARK, Path, Pen, Pixel, Text};

/// The most places in a region that are tried for its name.
const MOST_TRIED: usize = 500;
/// Past so many names, nothing of the regions would show. The smallest go without.
const MOST_NAMES: usize = 60;
const LINE_HEIGHT: f64 = 21.0;

impl MeshPicture<'_> {
    /// The regions and their names, without the elements, as PNG.
    pub fn named_regions_png(&self) -> Vec<u8> {
        let (view, mut canvas) = View::new(self.mesh, self.length_scale, self.axisymmetric, self.title);
        let borders = regions::borders(self.mesh, &self.mesh.edges());
        let outlines: Vec<Path> =
            borders.values().map(|faces| path_of(self.mesh, &view, faces.iter().copied())).collect();
        outlines.iter().enumerate().for_each(|(entry, outline)| canvas.fill(outline, &colour(entry)));
        outlines.iter().for_each(|outline| canvas.stroke(outline, Pen::new(DARK, 1.0)));
        let end = view.draw_axes(&mut canvas, self.length_unit);
        let mut members = BTreeMap::<u32, Vec<&Element>>::new();
        self.mesh
            .elements
            .iter()
            .for_each(|element| members.entry(element.region).or_default().push(element));
        let mut taken = Vec::new();
        for (region, faces) in borders.iter().take(MOST_NAMES) {
            let name = self.region_names.get(*region as usize).map_or("", String::as_str);
            write_name(&mut canvas, name, self.roomiest(&view, &members[region], faces), &mut taken);
        }
        draw::svg_to_png(&canvas.finish(end + 8.0))
    }

    /// The middle of the element that is furthest from its region's border, and how far that is.
    fn roomiest(&self, view: &View, elements: &[&Element], border: &[Face]) -> (Pixel, f64) {
        let border: Vec<Pixel> = border
            .iter()
            .flat_map(|&face| self.mesh.face_points(face))
            .map(|point| view.pixel(point))
            .collect();
        let candidate = |element: &&Element| {
            let corners = regions::polygon(self.mesh, view, element);
            let middle = [0, 1]
                .map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64);
            (middle, border.iter().map(|&point| distance(point, middle)).fold(f64::INFINITY, f64::min))
        };
        let candidates = elements.iter().step_by(elements.len().div_ceil(MOST_TRIED)).map(candidate);
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }
}

/// Writes a name at a place. If it would hide its region or another name, it stands aside with a line to that place.
/// `taken` has the middle and the width of each name so far.
fn write_name(canvas: &mut Canvas, name: &str, (place, room): (Pixel, f64), taken: &mut Vec<(Pixel, f64)>) {
    let width = Text::LABEL.width_of(name) + 10.0;
    let x = place[0].min(canvas.width - 0.5 * width).max(0.5 * width);
    let first = if room < 0.5 * LINE_HEIGHT { 1 } else { 0 };
    let rows =
        (first..12).flat_map(|row| [-row, row]).map(|row| place[1] + f64::from(row) * 1.2 * LINE_HEIGHT);
    let is_free = |y: &f64| {
        let is_clear = |([u, v], other): &(Pixel, f64)| {
            (x - u).abs() > 0.5 * (width + other) || (y - v).abs() > LINE_HEIGHT
        };
        *y > canvas.top() && taken.iter().all(is_clear)
    };
    let y = rows.into_iter().find(is_free).unwrap_or(place[1]);
    if y != place[1] {
        let mut dot = Path::default();
        dot.circle(place, 2.0);
        canvas.fill(&dot, DARK);
        canvas.line(place, [x, y], Pen::new(DARK, 1.0));
    }
    canvas.tag([x - 0.5 * width + 5.0, y], name, Text::LABEL);
    taken.push(([x, y], width));
}
