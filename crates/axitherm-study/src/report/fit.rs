//! The report of a fit.

use axitherm_report::{Cell, Csv, Html, Plot, Series, labelled, plural, rounded, significant};
use axitherm_results::estimates::{self, difference_unit};
use axitherm_results::page;
use indexmap::IndexMap;
use serde_json::{Value, json};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::tuning::{Starts, range};
use super::{Chart, Contents, Preamble, Table};
use crate::fit::{Fit, Measurement, Spread};
use crate::names::{named, short};
use crate::tuning::Visit;

/// Two parameters are hard to tell apart if their correlation is stronger than this.
const STRONG: f64 = 0.99;
/// Residuals are too large for their uncertainties if chance would make them so less often than this.
const UNLIKELY: f64 = 1e-3;
/// More outputs than this cannot be told apart in one plot.
const MOST_SERIES: usize = 8;

pub fn report(mut fit: Fit, preamble: &Preamble) -> Contents {
    fit.outcome.assumptions.extend_from_slice(preamble.assumptions);
    let mut warnings = parameter_warnings(&fit);
    warnings.extend(scatter_warning(&fit));
    warnings.extend(starts(&fit).warnings(&fit.trials));
    let is_sound = warnings.is_empty();
    fit.outcome.warnings.extend(warnings);
    let outcome = &fit.outcome;
    let title = preamble.title.unwrap_or(&outcome.title);
    let found =
        (0..fit.axes.len()).map(|axis| format!("{} = {}", fit.axes[axis].name, with_deviation(&fit, axis)));
    let answer = format!(
        "{}, from {}",
        found.collect::<Vec<_>>().join(", "),
        plural(fit.measurements.len(), "reading")
    );
    let json = starts(&fit).json("fit", outcome, &fit.trials, own_json(&fit, title));
    let parameters = parameters_table(&fit);
    let correlations = correlations_table(&fit);
    let residuals = residuals_table(&fit);
    let charts = charts(&fit, title);

    let mut page = Html::new(title);
    page.notice(if is_sound { Cell::pass(&answer) } else { Cell::warning(&answer) });
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    parameters.add_to(&mut page, "Fitted parameters");
    page.paragraph(&basis(&fit));
    correlations.add_to(&mut page, "Correlations");
    residuals.add_to(&mut page, "Residuals");
    for (_, chart) in &charts {
        page.figure(&chart.svg(), "A residual is the reading less the model's value.");
    }
    starts(&fit).table().add_to(&mut page, "Search");
    page.paragraph("All that follows is at the values found, with the parameters of the first reading.");
    page::outputs(&mut page, outcome);
    page::solved(&mut page, outcome, preamble.sources, &Default::default(), &Default::default());
    Contents {
        text: vec![
            format!("{title}\n{answer}, after {} solves.", fit.solves),
            parameters.text(),
            basis(&fit),
            correlations.text(),
            residuals.text(),
            estimates::verdict_on_goal(outcome).unwrap_or_default(),
        ],
        json,
        csv: csv(&fit),
        charts,
        page,
        files: Vec::new(),
        warnings: fit.outcome.warnings,
        assumptions: fit.outcome.assumptions,
        failure: None,
    }
}

fn starts(fit: &Fit) -> Starts<'_> {
    fn squares(visit: &Visit) -> f64 {
        2.0 * visit.objective.value
    }
    Starts { axes: &fit.axes, tuned: &fit.tuned, objective: "sum of squares", value: &squares }
}

fn value(fit: &Fit, axis: usize) -> f64 {
    fit.axes[axis].value(fit.tuned.best().point[axis])
}

fn bound(fit: &Fit, axis: usize) -> Option<&'static str> {
    fit.axes[axis].bound_at(fit.tuned.best().point[axis])
}

fn deviation(fit: &Fit, axis: usize) -> Option<f64> {
    fit.spreads[axis].as_ref()?.deviation
}

fn correlation(fit: &Fit, axis: usize, other: usize) -> Option<f64> {
    fit.spreads[axis].as_ref()?.correlations[other]
}

fn has_uncertainties(fit: &Fit) -> bool {
    fit.measurements[0].uncertainty.is_some()
}

/// Each measurement with the model's value.
fn pairs(fit: &Fit) -> impl Iterator<Item = (&Measurement, f64)> {
    fit.measurements.iter().zip(fit.fitted.values.iter().copied())
}

fn with_deviation(fit: &Fit, axis: usize) -> String {
    let value = value(fit, axis);
    let told =
        deviation(fit, axis).map_or(significant(value, 6), |deviation| rounded(value, deviation).join(" ± "));
    format!("{told} {}", fit.axes[axis].unit).trim_end().into()
}

/// Where the standard deviations come from.
fn basis(fit: &Fit) -> String {
    let freedom = format!("{} of freedom", plural(fit.degrees_of_freedom, "degree"));
    if has_uncertainties(fit) {
        format!(
            "The deviations follow from the readings' uncertainties. Chi-squared is {} for {freedom}.",
            significant(fit.squares, 3)
        )
    } else {
        format!("The deviations follow from the scatter of the residuals, with {freedom}.")
    }
}

fn parameter_warnings(fit: &Fit) -> Vec<String> {
    let mut warnings = Vec::new();
    let unsettled = (0..fit.axes.len()).filter(|&axis| fit.spreads[axis].is_none() && fit.has_effect[axis]);
    let unsettled: Vec<_> = unsettled.map(|axis| format!("`{}`", fit.axes[axis].name)).collect();
    if !unsettled.is_empty() {
        warnings.push(format!(
            "the data cannot tell {} apart: other values of them fit as well, so they have no deviation. Set one, or add readings of another kind",
            unsettled.join(" and ")
        ));
    }
    for (index, axis) in fit.axes.iter().enumerate() {
        let name = &axis.name;
        if !fit.has_effect[index] {
            warnings.push(format!("no reading depends on `{name}`, so the data cannot tell its value"));
            continue;
        }
        warnings.extend(bound(fit, index).map(|side| {
            format!("`{name}` ends on its {side} bound, {}, so its deviation does not hold; widen the range, or check the model", short(value(fit, index)))
        }));
        let Some(Spread { deviation, error, correlations }) = &fit.spreads[index] else { continue };
        for (other, correlation) in fit.axes.iter().zip(correlations).skip(index + 1) {
            warnings
                .extend(correlation.filter(|correlation| correlation.abs() > STRONG).map(|correlation| {
                format!(
                    "the data can hardly tell `{name}` and `{}` apart: their correlation is {correlation:.4}",
                    other.name
                )
            }));
        }
        if deviation.is_some_and(|deviation| deviation > 0.5 * (axis.bounds[1] - axis.bounds[0])) {
            warnings.push(format!(
                "the deviation of `{name}` is as wide as its range, so the data say little of it"
            ));
        }
        let tolerated = deviation.unwrap_or(0.0).max(0.01 * value(fit, index).abs());
        warnings.extend(error.filter(|error| *error > tolerated).map(|error| {
            format!("the errors of the solves may move `{name}` by {}, which is more than its deviation; ask for more with --accuracy", significant(error, 2))
        }));
    }
    warnings
}

fn scatter_warning(fit: &Fit) -> Option<String> {
    if has_uncertainties(fit) {
        let freedom = fit.degrees_of_freedom as f64;
        return (ChiSquared::new(freedom).ok()?.sf(fit.squares) < UNLIKELY).then(|| {
            format!(
                "the residuals are {} times as large as the readings' uncertainties allow, so the deviations are too small; the model may lack something",
                significant((fit.squares / freedom).sqrt(), 2)
            )
        });
    }
    if fit.degrees_of_freedom == 0 {
        return Some("no reading is left over to show the scatter, so there are no deviations; give the readings' uncertainties".into());
    }
    fit.measurements.iter().any(|one| one.unit != fit.measurements[0].unit).then(|| {
        "the readings differ in unit and have no uncertainties, so each unit's are weighed by their size; give their uncertainties".into()
    })
}

fn own_json(fit: &Fit, title: &str) -> Value {
    let by_name = |entry: &dyn Fn(usize) -> Option<Value>| -> Value {
        (0..fit.axes.len()).filter_map(|axis| Some((fit.axes[axis].name.clone(), entry(axis)?))).collect()
    };
    let readings = pairs(fit).zip(&fit.fitted.errors).map(|((one, model), error)| {
        json!({
            "row": one.row + 1,
            "output": one.output,
            "time": one.time,
            "measured": one.value,
            "uncertainty": one.uncertainty,
            "model": model,
            "error": error,
            "residual": one.value - model,
        })
    });
    json!({
        "title": title,
        "solves": fit.solves,
        "uncertainties": by_name(&|axis| Some(deviation(fit, axis).into())),
        "correlations": by_name(&|axis| Some(by_name(&|other| Some(correlation(fit, axis, other).into())))),
        "parameter_errors": by_name(&|axis| Some(fit.spreads[axis].as_ref()?.error?.into())),
        "bounds": by_name(&|axis| Some(json!({ "bound": bound(fit, axis)? }))),
        "sum_of_squares": fit.squares,
        "degrees_of_freedom": fit.degrees_of_freedom,
        "readings": readings.collect::<Vec<_>>(),
    })
}

fn parameters_table(fit: &Fit) -> Table {
    let rows = fit.axes.iter().enumerate().map(|(index, axis)| {
        let deviation =
            deviation(fit, index).map_or(Cell::warning("unknown"), |size| significant(size, 3).into());
        vec![
            (&axis.name).into(),
            value(fit, index).into(),
            deviation,
            (&axis.unit).into(),
            range(axis),
            bound(fit, index).into(),
        ]
    });
    Table::new(["parameter", "value", "deviation", "unit", "range", "on bound"], rows)
}

fn correlations_table(fit: &Fit) -> Table {
    let count = fit.axes.len();
    let rows = (0..count).filter(|_| count > 1).map(|axis| {
        let cells =
            (0..count).map(|other| correlation(fit, axis, other).map(|share| format!("{share:.3}")).into());
        [Cell::from(&fit.axes[axis].name)].into_iter().chain(cells).collect()
    });
    Table::new(["correlation"].into_iter().chain(fit.axes.iter().map(|axis| axis.name.as_str())), rows)
}

fn by_output(fit: &Fit) -> IndexMap<&str, Vec<(&Measurement, f64)>> {
    let mut groups: IndexMap<&str, Vec<_>> = IndexMap::new();
    pairs(fit).for_each(|pair| groups.entry(&pair.0.output).or_default().push(pair));
    groups
}

fn residuals_table(fit: &Fit) -> Table {
    let rows = by_output(fit).into_iter().map(|(output, pairs)| {
        let residuals = || pairs.iter().map(|(one, model)| one.value - model);
        let typical =
            (residuals().map(|residual| residual * residual).sum::<f64>() / pairs.len() as f64).sqrt();
        let largest = residuals().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let [typical, largest] = [typical, largest].map(|size| significant(size, 3).into());
        vec![output.into(), pairs.len().into(), typical, largest, difference_unit(&pairs[0].0.unit).into()]
    });
    Table::new(["output", "readings", "rms residual", "largest", "unit"], rows)
}

fn setting_label(fit: &Fit, name: &str) -> String {
    labelled(name, named(&fit.outcome.parameters, name).map_or("", |(_, parameter)| &parameter.unit))
}

/// A row for each reading.
fn csv(fit: &Fit) -> Csv {
    let has_times = fit.measurements[0].time.is_some();
    let headers =
        ["row".to_string()].into_iter().chain(fit.settings.keys().map(|name| setting_label(fit, name)));
    let last =
        ["output", "unit", "measured", "uncertainty", "model", "model error", "residual"].map(String::from);
    let mut csv = Csv::new(headers.chain(has_times.then(|| "time (s)".into())).chain(last));
    for ((one, model), error) in pairs(fit).zip(&fit.fitted.errors) {
        let mut row = vec![Cell::from(one.row + 1)];
        let settings = fit.settings.values().map(|values| &values[one.row]);
        row.extend(settings.map(|value| value.number().map_or_else(|| value.to_string().into(), Cell::from)));
        row.extend(one.time.map(Cell::from));
        row.extend([&one.output, &one.unit].map(Cell::from));
        row.extend(
            [Some(one.value), one.uncertainty, Some(model), *error, Some(one.value - model)].map(Cell::from),
        );
        csv.row(row);
    }
    csv
}

/// For each unit, the readings beside the model, and their residuals. Along x goes the time, or else the one number
/// that the data vary, or else the row. With one row, the outputs go there.
fn charts(fit: &Fit, title: &str) -> Vec<(String, Chart)> {
    let is_varied = |values: &Vec<axitherm_analysis::Value>| {
        values.iter().all(|value| value.number().is_some()) && values.iter().any(|value| *value != values[0])
    };
    // A curve against one of several that change would show their effect as its own.
    let changing =
        fit.settings.iter().filter(|(_, values)| values.iter().any(|value| *value != values[0])).count();
    let varied = fit.settings.iter().find(|(_, values)| changing == 1 && is_varied(values));
    let label = match varied {
        _ if fit.measurements[0].time.is_some() => "time (s)".into(),
        Some((name, _)) => setting_label(fit, name),
        None => "row".into(),
    };
    let along =
        |one: &Measurement| one.time.or_else(|| varied?.1[one.row].number()).unwrap_or((one.row + 1) as f64);
    let mut by_unit: IndexMap<&str, Vec<_>> = IndexMap::new();
    by_output(fit).into_values().for_each(|pairs| by_unit.entry(&pairs[0].0.unit).or_default().push(pairs));
    let mut charts = Vec::new();
    for (unit, outputs) in by_unit {
        if outputs.iter().all(|pairs| pairs.len() == 1) {
            let points = outputs.iter().enumerate().map(|(at, pairs)| (at as f64, pairs[0].0, pairs[0].1));
            let names = outputs.iter().map(|pairs| pairs[0].0.output.as_str());
            let plots = plots(title, "output", unit, &[("measured", points.collect())]);
            charts.extend(plots.map(|(name, plot)| (name, Chart::Plot(plot.categories(names.clone())))));
            continue;
        }
        for outputs in outputs.chunks(MOST_SERIES) {
            let groups = outputs.iter().map(|pairs| {
                (
                    pairs[0].0.output.as_str(),
                    pairs.iter().map(|&(one, model)| (along(one), one, model)).collect(),
                )
            });
            let plots = plots(title, &label, unit, &groups.collect::<Vec<_>>());
            charts.extend(plots.map(|(name, plot)| (name, Chart::Plot(plot))));
        }
    }
    charts
}

/// A place along x, a measurement, and the model's value.
type Point<'a> = (f64, &'a Measurement, f64);

fn plots(title: &str, label: &str, unit: &str, groups: &[(&str, Vec<Point>)]) -> [(String, Plot); 2] {
    let mut readings = Plot::new(title, label, labelled("reading", unit));
    let mut residuals = Plot::new(title, label, labelled("reading less model", difference_unit(unit)));
    for (colour, (name, points)) in groups.iter().enumerate() {
        let markers = |y: &dyn Fn(&Point) -> f64| {
            let series =
                Series::markers(*name, points.iter().map(|point| [point.0, y(point)])).colour(colour);
            let bars: Option<Vec<f64>> = points.iter().map(|point| point.1.uncertainty).collect();
            bars.into_iter().fold(series, Series::error_bars)
        };
        residuals = residuals.series(markers(&|point| point.1.value - point.2));
        readings = readings.series(markers(&|point| point.1.value));
        // Each run of a transient has a curve of its own.
        let mut curves: IndexMap<Option<usize>, Vec<[f64; 2]>> = IndexMap::new();
        for &(x, one, model) in points {
            curves.entry(one.time.map(|_| one.run)).or_default().push([x, model]);
        }
        for (index, mut curve) in curves.into_values().enumerate() {
            curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let name = if colour == 0 && index == 0 { "model" } else { "" };
            readings = readings.series(Series::line(name, curve).colour(colour));
        }
    }
    let places = groups.iter().flat_map(|(_, points)| points).map(|point| point.0);
    let ends = [places.clone().fold(f64::INFINITY, f64::min), places.fold(f64::NEG_INFINITY, f64::max)];
    let zero = Series::dashed("", ends.map(|x| [x, 0.0])).colour(0);
    [("readings".into(), readings), ("residuals".into(), residuals.series(zero))]
}
