//! The distribution of samples.

use super::{COLOURS, RIGHT, WIDTH, grid, is_near, list_off_scale, mark_label, say_no_data};
use crate::draw::{ALARM, Area, Canvas, INK, Path, Pen, Scale, Text, extent, is_flat, round_step};

/// Counts of samples in bins of a round width.
#[derive(Clone, Debug)]
pub struct Histogram {
    title: String,
    value_label: String,
    /// Where the first bin starts, and the width of each.
    bins: [f64; 2],
    counts: Vec<usize>,
    marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
struct Mark {
    label: String,
    value: f64,
    is_limit: bool,
}

impl Histogram {
    /// A histogram of the finite samples.
    pub fn new(title: impl Into<String>, value_label: impl Into<String>, samples: &[f64]) -> Self {
        let (mut bins, mut counts) = ([0.0, 1.0], Vec::new());
        if let Some([low, high]) = extent(samples.iter().copied()) {
            let wanted = (2.0 * (samples.len() as f64).cbrt()).clamp(5.0, 50.0);
            bins = if is_flat([low, high]) {
                let width = if high.abs() < 1e-280 { 1.0 } else { 0.002 * high.abs() };
                [low - 0.5 * width, width]
            } else {
                let width = round_step((high - low) / wanted);
                [(low / width).floor() * width, width]
            };
            let bin = |value: f64| ((value.clamp(low, high) - bins[0]) / bins[1] + 1e-9) as usize;
            counts = vec![0; bin(high) + 1];
            samples.iter().filter(|value| value.is_finite()).for_each(|&value| counts[bin(value)] += 1);
        }
        Self { title: title.into(), value_label: value_label.into(), bins, counts, marks: Vec::new() }
    }

    /// Marks a value such as a percentile. The label gains the value.
    #[must_use]
    pub fn mark(mut self, label: impl Into<String>, value: f64) -> Self {
        self.marks.push(Mark { label: label.into(), value, is_limit: false });
        self
    }

    /// Marks a limit in red. One far from the samples is named under the chart instead.
    #[must_use]
    pub fn limit(mut self, label: impl Into<String>, value: f64) -> Self {
        self.marks.push(Mark { label: label.into(), value, is_limit: true });
        self
    }

    /// The chart as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::new(WIDTH, &self.title);
        let edge = |bin: usize| self.bins[0] + self.bins[1] * bin as f64;
        let span = [edge(0), edge(self.counts.len())];
        let tallest = self.counts.iter().copied().fold(5, usize::max) as f64;
        let mut y = Scale::linear([0.0, 1.05 * tallest], [280.0, 0.0]);
        let left = Canvas::MARGIN + Canvas::left_axis_width(&y.ticks(55.0));
        let near = self.marks.iter().map(|mark| mark.value).filter(|&value| is_near(value, span));
        let x = Scale::around(near.chain(span), false, [left, RIGHT]);

        // Labels stand above the bars, each in the lowest row where it is clear of the others.
        let (mut rows, mut placed, mut off_scale) = (Vec::<Vec<[f64; 2]>>::new(), Vec::new(), Vec::new());
        for mark in self.marks.iter().filter(|mark| mark.value.is_finite()) {
            let label = mark_label(&mark.label, mark.value);
            if !x.contains(mark.value) {
                off_scale.push(label);
                continue;
            }
            let width = Text::SMALL.width_of(&label);
            let from = (x.pixel(mark.value) - 0.5 * width).min(WIDTH - 8.0 - width).max(left);
            let is_clear =
                |row: &Vec<[f64; 2]>| row.iter().all(|&[a, b]| from > b + 12.0 || from + width < a - 12.0);
            let row = rows.iter().position(is_clear).unwrap_or(rows.len());
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].push([from, from + width]);
            placed.push((mark, label, from, row));
        }

        let top = canvas.top() + 19.0 * rows.len().min(12) as f64;
        let area = Area { left, top, right: RIGHT, bottom: top + 280.0 };
        y.pixels = [area.bottom, top];
        let y_ticks = y.ticks(55.0);
        grid(&mut canvas, area, &[], &y_ticks);
        for (bin, &count) in self.counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let height = y.pixel(count as f64).min(area.bottom - 1.5);
            let bar = Path::rectangle(
                [x.pixel(edge(bin)) + 0.5, height],
                [x.pixel(edge(bin + 1)) - 0.5, area.bottom],
            );
            canvas.fill(&bar, COLOURS[5]);
        }
        if self.counts.is_empty() {
            say_no_data(&mut canvas, area);
        }
        let colour = |mark: &Mark| if mark.is_limit { ALARM } else { INK };
        for (mark, _, _, row) in &placed {
            let (at, pen) = (x.pixel(mark.value), Pen::new(colour(mark), 1.2));
            let pen = pen.dashed(if mark.is_limit { "8 4" } else { "2 3" });
            canvas.line([at, top - 19.0 * *row as f64], [at, area.bottom], pen);
        }
        for (mark, label, from, row) in &placed {
            canvas.tag([*from, top - 19.0 * *row as f64 - 10.0], label, Text::SMALL.coloured(colour(mark)));
        }
        canvas.left_axis(area, &y_ticks, "samples");
        canvas.bottom_axis(area, &x.ticks(85.0), &self.value_label);
        let end = list_off_scale(&mut canvas, [left, area.bottom + 50.0], &off_scale);
        canvas.finish(end + 10.0)
    }
}
