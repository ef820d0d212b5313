//! Turns a formula of temperature into a table, so that its integral is exact across any peak or jump.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use axitherm_fem::Table;

use super::Expression;

/// The widest step, in kelvin, for a heat capacity. No narrower peak is sure to be seen.
pub(crate) const CAPACITY_STEP: f64 = 0.02;
/// The same for a conductivity, whose spikes are far wider than those of latent heat.
pub(crate) const CONDUCTIVITY_STEP: f64 = 0.25;
/// Above this the steps grow with the temperature, up to the last.
const FINE_UP_TO: f64 = 4000.0;
const LAST: f64 = 1e6;
const MOST_POINTS: usize = 1 << 20;
/// A fit that is taken outside its range may leave these sizes, and is not followed there.
const SIZES: [f64; 2] = [1e-30, 1e30];

/// The latest tables, each with the text of what it came from. A model is planned anew for every solve.
static RECENT: Mutex<VecDeque<(String, Option<Arc<Table>>)>> = Mutex::new(VecDeque::new());
const MOST_RECENT: usize = 32;

/// An expression of the temperature alone.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) expression: Expression,
    /// The zero of its temperatures, in kelvin.
    pub(crate) offset: f64,
}

impl Formula {
    /// The formula against kelvin, unless it varies too wildly. Where it is not finite the table is negative, which a
    /// solve refuses if it gets there.
    pub(crate) fn tabulate(&self, step: f64) -> Option<Arc<Table>> {
        let key = format!("{step} {self:?}");
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, table)) = recent.iter().find(|(known, _)| *known == key) {
            return table.clone();
        }
        let points = sample(|kelvin| self.expression.at(&[0.0, 0.0, 0.0, kelvin - self.offset]), step);
        let table = points.and_then(|points| Table::new(&thin(&points))).map(Arc::new);
        recent.truncate(MOST_RECENT);
        recent.push_front((key, table.clone()));
        table
    }
}

/// Samples a function in steps, which are halved until it is straight on each.
fn sample(function: impl Fn(f64) -> f64, step: f64) -> Option<Vec<[f64; 2]>> {
    let point = |x: f64| [x, Some(function(x)).filter(|y| y.abs() < SIZES[1]).unwrap_or(-1.0)];
    let mut points = vec![point(0.0)];
    let mut ahead = Vec::new();
    while let Some(&last) = points.last().filter(|last| last[0] < LAST && points.len() < MOST_POINTS) {
        let next = ahead.pop().unwrap_or_else(|| {
            point(if last[0] < FINE_UP_TO { last[0] + 2.0 * step } else { 1.002 * last[0] })
        });
        let middle = point(0.5 * (last[0] + next[0]));
        let off_line = (middle[1] - 0.5 * (last[1] + next[1])).abs() / middle[1].abs().max(SIZES[0]);
        if next[0] - last[0] > 1e-7 && off_line > 1e-5 {
            ahead.extend([next, middle]);
        } else {
            points.extend([middle, next]);
        }
    }
    (points.len() < MOST_POINTS).then_some(points)
}

/// Drops the points that a straight line between those kept passes closely.
fn thin(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut kept = vec![points[0]];
    // The slopes from the last point kept that pass all points since.
    let mut allowed = [f64::NEG_INFINITY, f64::INFINITY];
    for pair in points.windows(2) {
        let [x, y] = pair[1];
        let slope = |[from_x, from_y]: [f64; 2], y: f64| (y - from_y) / (x - from_x);
        if !(allowed[0]..=allowed[1]).contains(&slope(kept[kept.len() - 1], y)) {
            kept.push(pair[0]);
            allowed = [f64::NEG_INFINITY, f64::INFINITY];
        }
        let slack = 1e-7 * y.abs().max(SIZES[0]);
        let from = kept[kept.len() - 1];
        allowed = [allowed[0].max(slope(from, y - slack)), allowed[1].min(slope(from, y + slack))];
    }
    kept.push(points[points.len() - 1]);
    kept
}
