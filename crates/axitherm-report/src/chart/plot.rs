//! Curves on two axes.

use super::{COLOURS, RIGHT, Series, WIDTH, grid, is_near, list_off_scale, mark_label, say_no_data};
use crate::draw::{ALARM, Anchor, Area, Canvas, Pen, Scale, Text, Tick, extent, fit};

/// A chart of one or more [`Series`].
#[derive(Clone, Debug, Default)]
pub struct Plot {
    title: String,
    labels: [String; 2],
    log: [bool; 2],
    series: Vec<Series>,
    limits: Vec<(String, f64)>,
    categories: Vec<String>,
}

impl Plot {
    /// An empty plot. The labels should include their units.
    pub fn new(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { title: title.into(), labels: [x_label.into(), y_label.into()], ..Self::default() }
    }

    /// Adds a series.
    #[must_use]
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a horizontal line, labelled with its value. One far from the data is named under the plot instead.
    #[must_use]
    pub fn limit(mut self, label: impl Into<String>, y: f64) -> Self {
        self.limits.push((label.into(), y));
        self
    }

    /// Makes x logarithmic. Points at or below zero leave gaps.
    #[must_use]
    pub fn log_x(mut self) -> Self {
        self.log[0] = true;
        self
    }

    /// Makes y logarithmic. Points at or below zero leave gaps.
    #[must_use]
    pub fn log_y(mut self) -> Self {
        self.log[1] = true;
        self
    }

    /// Names the positions x = 0, 1, 2, … in place of numbers.
    #[must_use]
    pub fn categories(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.categories = names.into_iter().map(Into::into).collect();
        self
    }

    /// The plot as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::new(WIDTH, &self.title);
        let log = [self.log[0] && self.categories.is_empty(), self.log[1]];
        let reach = |axis| self.series.iter().flat_map(move |series| series.reach(axis, log));
        let on_axis = |y: f64| if log[1] { y.log10() } else { y };
        let data = extent(reach(1).map(on_axis));
        let limits = || self.limits.iter().map(|limit| limit.1);
        let near = limits().filter(|&y| data.is_none_or(|data| is_near(on_axis(y), data)));

        let (top, bottom) = (canvas.top(), canvas.top() + 330.0);
        let y = Scale::around(reach(1).chain(near), log[1], [bottom, top]);
        let y_ticks = y.ticks(55.0);
        let area =
            Area { left: Canvas::MARGIN + Canvas::left_axis_width(&y_ticks), top, right: RIGHT, bottom };
        let x = match self.categories.len() {
            0 => Scale::around(reach(0), log[0], [area.left, area.right]),
            count => Scale::linear([-0.5, count as f64 - 0.5], [area.left, area.right]),
        };
        let x_ticks = if self.categories.is_empty() { x.ticks(85.0) } else { Vec::new() };
        grid(&mut canvas, area, &x_ticks, &y_ticks);
        canvas.left_axis(area, &y_ticks, &self.labels[1]);
        let mut end = if self.categories.is_empty() {
            canvas.bottom_axis(area, &x_ticks, &self.labels[0]);
            bottom + 52.0
        } else {
            self.category_axis(&mut canvas, area, x)
        };
        if data.is_none() {
            say_no_data(&mut canvas, area);
        }

        let off_scale = self.draw_limits(&mut canvas, area, y);
        let colour = |index: usize| COLOURS[self.series[index].colour.unwrap_or(index) % COLOURS.len()];
        for (index, series) in self.series.iter().enumerate() {
            series.draw(&mut canvas, [x, y], colour(index), index);
        }
        let named = self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty());
        let (indices, names): (Vec<usize>, Vec<&str>) =
            named.map(|(at, series)| (at, series.name.as_str())).unzip();
        end = canvas.legend([area.left, end], &names, |canvas, entry, at| {
            let index = indices[entry];
            self.series[index].draw_sample(canvas, at, colour(index), index);
        });
        end = list_off_scale(&mut canvas, [area.left, end], &off_scale);
        canvas.finish(end + 10.0)
    }

    /// Returns the labels of the limits that do not fit.
    fn draw_limits(&self, canvas: &mut Canvas, area: Area, y: Scale) -> Vec<String> {
        let (mut off_scale, mut placed) = (Vec::new(), Vec::<[f64; 2]>::new());
        for (label, value) in self.limits.iter().filter(|limit| limit.1.is_finite()) {
            let (label, at) = (mark_label(label, *value), y.pixel(*value));
            if !y.contains(*value) {
                off_scale.push(label);
                continue;
            }
            canvas.line([area.left, at], [area.right, at], Pen::new(ALARM, 1.2).dashed("8 4"));
            // Labels of lines that are close together stand side by side.
            let neighbours = placed.iter().filter(|[_, y]| (y - at).abs() < 16.0);
            let left = neighbours.map(|[right, _]| right + 16.0).fold(area.left + 8.0, f64::max);
            canvas.text([left, at - 10.0], &label, Text::SMALL.coloured(ALARM));
            placed.push([left + Text::SMALL.width_of(&label), at]);
        }
        off_scale
    }

    /// Draws the names along x, slanted if they are crowded, and returns where the axis ends.
    fn category_axis(&self, canvas: &mut Canvas, area: Area, x: Scale) -> f64 {
        let pitch = x.pixel(1.0) - x.pixel(0.0);
        let widest = self.categories.iter().map(|name| Text::SMALL.width_of(name)).fold(0.0, f64::max);
        let shown = self.categories.iter().enumerate().step_by((22.0 / pitch).ceil() as usize);
        let mut ticks: Vec<Tick> =
            shown.map(|(at, name)| Tick { at: x.pixel(at as f64), label: name.clone() }).collect();
        if widest + 8.0 < pitch {
            canvas.bottom_axis(area, &ticks, &self.labels[0]);
            return area.bottom + 52.0;
        }
        let length = widest.min(150.0);
        for tick in &mut ticks {
            let name = fit(&std::mem::take(&mut tick.label), Text::SMALL.size, length.min(1.25 * tick.at));
            canvas.text(
                [tick.at, area.bottom + 12.0],
                &name,
                Text { turn: 40.0, ..Text::SMALL.anchored(Anchor::End) },
            );
        }
        canvas.bottom_axis(area, &ticks, "");
        let y = area.bottom + 32.0 + 0.65 * length;
        canvas.caption(area, y, &self.labels[0]);
        y + 14.0
    }
}
