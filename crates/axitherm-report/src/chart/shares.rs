//! Pairs of shares of a whole, each with its interval.

use super::{COLOURS, RIGHT, WIDTH, grid, say_no_data};
use crate::draw::{Anchor, Area, Canvas, FAINT, INK, Path, Pen, Scale, Text, fit};

const MOST_PAIRS: usize = 24;
const PITCH: f64 = 48.0;
const THICKNESS: f64 = 18.0;
/// Light enough for an interval to show on them.
const FILLS: [&str; 2] = [COLOURS[5], COLOURS[4]];

/// A share from 0 to 1, and the ends of its interval.
type Share = (f64, [f64; 2]);

/// Pairs of horizontal bars with their intervals, in the order in which they are added.
#[derive(Clone, Debug)]
pub struct ShareChart {
    title: String,
    value_label: String,
    kinds: [&'static str; 2],
    pairs: Vec<(String, [Share; 2])>,
}

impl ShareChart {
    /// An empty chart. `kinds` names the two bars of each pair.
    pub fn new(title: impl Into<String>, value_label: impl Into<String>, kinds: [&'static str; 2]) -> Self {
        Self { title: title.into(), value_label: value_label.into(), kinds, pairs: Vec::new() }
    }

    /// Adds a pair below the others.
    pub fn add(&mut self, name: &str, shares: [Share; 2]) {
        self.pairs.push((name.into(), shares));
    }

    /// The chart as SVG.
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::new(WIDTH, &self.title);
        let pairs = &self.pairs[..self.pairs.len().min(MOST_PAIRS)];
        let name_style = Text::SMALL.coloured(INK).anchored(Anchor::End);
        let names = pairs.iter().map(|(name, _)| name_style.width_of(name)).fold(0.0, f64::max).min(240.0);
        let top = canvas.top();
        let bottom = top + PITCH * pairs.len().max(1) as f64;
        let area = Area { left: Canvas::MARGIN + names + 10.0, top, right: RIGHT, bottom };
        // The values stand beyond the ends of the intervals.
        let x = Scale::linear([0.0, 1.0], [area.left, area.right - 48.0]);
        let ticks = x.ticks(85.0);
        grid(&mut canvas, area, &ticks, &[]);
        for (index, (name, shares)) in pairs.iter().enumerate() {
            let middle = top + PITCH * (index as f64 + 0.5);
            canvas.text([area.left - 10.0, middle], &fit(name, name_style.size, names), name_style);
            for (kind, &share) in shares.iter().enumerate() {
                bar(&mut canvas, &x, middle + THICKNESS * (kind as f64 - 0.5), share, FILLS[kind]);
            }
        }
        if pairs.is_empty() {
            say_no_data(&mut canvas, area);
        }
        canvas.line([area.left, top], [area.left, bottom], Pen::new(FAINT, 1.0));
        let label = match self.pairs.len() {
            count if count > MOST_PAIRS => {
                format!("{} (the first {MOST_PAIRS} of {count})", self.value_label)
            }
            _ => self.value_label.clone(),
        };
        canvas.bottom_axis(area, &ticks, &label);
        let end = canvas.legend([area.left, bottom + 56.0], &self.kinds, |canvas, kind, [x, y]| {
            canvas.fill(&Path::rectangle([x - 12.0, y - 6.0], [x + 12.0, y + 6.0]), FILLS[kind]);
        });
        canvas.finish(end + 12.0)
    }
}

fn bar(canvas: &mut Canvas, x: &Scale, y: f64, (value, interval): Share, fill: &str) {
    let half = 0.5 * THICKNESS - 1.0;
    canvas.fill(&Path::rectangle([x.pixel(0.0), y - half], [x.pixel(value), y + half]), fill);
    let [low, high] = interval.map(|end| x.pixel(end));
    let mut whisker = Path::default();
    whisker.line(&[[low, y], [high, y]]);
    for end in [low, high] {
        whisker.line(&[[end, y - 4.0], [end, y + 4.0]]);
    }
    canvas.stroke(&whisker, Pen::new(INK, 1.2));
    canvas.text([high + 6.0, y], &format!("{value:.3}"), Text::SMALL.coloured(INK));
}
