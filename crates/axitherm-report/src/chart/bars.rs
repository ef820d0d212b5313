//! Signed values, ranked by size.

use super::{COLOURS, RIGHT, WIDTH, grid, say_no_data};
use crate::draw::{Anchor, Area, Canvas, FAINT, INK, Path, Pen, Scale, Text, extent, fit, is_flat};
use crate::significant;

const MOST_BARS: usize = 40;
const PITCH: f64 = 28.0;

/// Horizontal bars from zero, the longest on top.
#[derive(Clone, Debug)]
pub struct BarChart {
    title: String,
    value_label: String,
    bars: Vec<(String, f64)>,
}

impl BarChart {
    /// A chart of named values, in any order.
    pub fn new(
        title: impl Into<String>,
        value_label: impl Into<String>,
        bars: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Self {
        let mut bars: Vec<(String, f64)> =
            bars.into_iter().map(|(name, value)| (name.into(), value)).collect();
        let size = |value: f64| if value.is_finite() { value.abs() } else { -1.0 };
        bars.sort_by(|a, b| size(b.1).total_cmp(&size(a.1)));
        Self { title: title.into(), value_label: value_label.into(), bars }
    }

    /// The chart as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::new(WIDTH, &self.title);
        let bars = &self.bars[..self.bars.len().min(MOST_BARS)];
        let name_style = Text::SMALL.coloured(INK).anchored(Anchor::End);
        let names = bars.iter().map(|(name, _)| name_style.width_of(name)).fold(0.0, f64::max).min(240.0);
        let top = canvas.top();
        let bottom = top + PITCH * bars.len().max(1) as f64 + 6.0;
        let area = Area { left: Canvas::MARGIN + names + 10.0, top, right: RIGHT, bottom };
        let range = extent(bars.iter().map(|bar| bar.1).chain([0.0])).filter(|&range| !is_flat(range));
        let range = range.unwrap_or([0.0, 1.0]);
        // The values stand beyond the ends of the bars.
        let x =
            Scale::linear(range, [area.left + if range[0] < 0.0 { 64.0 } else { 0.0 }, area.right - 64.0]);
        let (ticks, zero) = (x.ticks(85.0), x.pixel(0.0));
        grid(&mut canvas, area, &ticks, &[]);
        for (index, (name, value)) in bars.iter().enumerate() {
            let y = top + PITCH * (index as f64 + 0.5);
            canvas.text([area.left - 10.0, y], &fit(name, name_style.size, names), name_style);
            if !value.is_finite() {
                canvas.text([zero + 6.0, y], "no value", Text::SMALL);
                continue;
            }
            let end = x.pixel(value.clamp(range[0], range[1]));
            let (colour, offset, anchor) =
                if *value < 0.0 { (COLOURS[0], -6.0, Anchor::End) } else { (COLOURS[1], 6.0, Anchor::Start) };
            canvas.fill(&Path::rectangle([zero, y - 9.0], [end, y + 9.0]), colour);
            canvas.text(
                [end + offset, y],
                &significant(*value, 3).replace('-', "−"),
                name_style.anchored(anchor),
            );
        }
        if bars.is_empty() {
            say_no_data(&mut canvas, area);
        }
        canvas.line([zero, top], [zero, bottom], Pen::new(FAINT, 1.0));
        let label = match self.bars.len() {
            count if count > MOST_BARS => {
                format!("{} (the largest {MOST_BARS} of {count})", self.value_label)
            }
            _ => self.value_label.clone(),
        };
        canvas.bottom_axis(area, &ticks, &label);
        canvas.finish(bottom + 60.0)
    }
}
