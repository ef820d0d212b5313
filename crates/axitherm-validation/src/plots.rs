//! The plots of the reports.

use axitherm_report::{Plot, Series};

use crate::compare::{CaseResult, Comparison};
use crate::format::{Chart, Check};
use crate::tables::difference_unit;

/// Results as lines with their references as markers, or the differences between them.
pub fn plot(judged: &CaseResult, chart: &Chart) -> Plot {
    let case = judged.case;
    let points = |check: &Check, y: fn(&Comparison) -> Option<f64>| -> Vec<[f64; 2]> {
        let lines =
            judged.lines.iter().filter(|line| std::ptr::eq(line.check, check) && line.kind == check.kind);
        lines.filter_map(|line| Some([case.vary[&chart.x][line.row].number()?, y(line)?])).collect()
    };
    let named = |name: &str| case.checks.iter().filter(|check| check.name() == name).collect::<Vec<_>>();
    let unit = chart.checks.first().and_then(|name| named(name).pop()).map_or("", |check| &check.unit);
    let single = if let [name] = &chart.checks[..] { name } else { "value" };
    let (quantity, unit) =
        if chart.difference { ("result − reference", difference_unit(unit)) } else { (single, unit) };
    let y_label = if unit.is_empty() { quantity.into() } else { format!("{quantity} ({unit})") };
    let mut series = Vec::new();
    for (colour, name) in chart.checks.iter().enumerate() {
        let checks = named(name);
        let label = |what: &str| if chart.checks.len() > 1 { format!("{name}: {what}") } else { what.into() };
        if !chart.difference {
            let longest =
                checks.iter().map(|check| points(check, |line| Some(line.result))).max_by_key(Vec::len);
            series.push(Series::line(label("axitherm"), longest.unwrap_or_default()).colour(colour));
        }
        for check in checks {
            let kind = check.kind.label();
            if chart.difference {
                series.push(Series::line_with_markers(label(kind), points(check, |line| line.difference())));
            } else {
                let references = Series::markers(label(kind), points(check, |line| line.expected()));
                series.push(if chart.checks.len() > 1 { references.colour(colour) } else { references });
            }
            let what_if = points(
                check,
                if chart.difference { |line| line.what_if_difference() } else { |line| line.what_if },
            );
            if let Some(change) = case.what_if.as_ref().filter(|_| !what_if.is_empty()) {
                let of = if chart.difference { kind } else { "axitherm" };
                series.push(Series::dashed(label(&format!("{of}, what-if: {}", change.label)), what_if));
            }
        }
    }
    let plot = Plot::new(&chart.title, chart.x_label.as_ref().unwrap_or(&chart.x), y_label);
    let plot = series.into_iter().fold(plot, Plot::series);
    if chart.log_x { plot.log_x() } else { plot }
}
