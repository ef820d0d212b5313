//! Turns a function of temperature into a table, so that its integral is exact across any peak or jump.

use axitherm_fem::Table;

/// Nothing narrower than this, in kelvin, is sure to be seen.
const STEP: f64 = 0.02;
/// Above this the steps grow with the temperature, up to the last.
const FINE_UP_TO: f64 = 4000.0;
const LAST: f64 = 1e6;
const MOST_POINTS: usize = 1 << 20;

/// Where the function is not finite the table is negative, which a solve refuses if it gets there.
pub(crate) fn tabulate(function: impl Fn(f64) -> f64) -> Option<Table> {
    let point = |x: f64| [x, Some(function(x)).filter(|y| y.is_finite()).unwrap_or(-1.0)];
    let off_line = |[a, b, c]: [[f64; 2]; 3]| {
        (b[1] - a[1] - (c[1] - a[1]) * (b[0] - a[0]) / (c[0] - a[0])).abs() / b[1].abs().max(1e-300)
    };
    let (mut points, mut ahead) = (vec![point(0.0)], Vec::new());
    while let Some(&last) = points.last().filter(|last| last[0] < LAST && points.len() < MOST_POINTS) {
        let next = ahead
            .pop()
            .unwrap_or_else(|| point(if last[0] < FINE_UP_TO { last[0] + STEP } else { 1.001 * last[0] }));
        let middle = point(0.5 * (last[0] + next[0]));
        if next[0] - last[0] > 1e-7 && off_line([last, middle, next]) > 1e-5 {
            ahead.extend([next, middle]);
            continue;
        }
        if matches!(points[..], [.., before, _] if off_line([before, last, next]) < 1e-12) {
            points.pop();
        }
        points.push(next);
    }
    Table::new(&points).filter(|_| points.len() < MOST_POINTS)
}
