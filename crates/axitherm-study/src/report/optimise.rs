//! The report of an optimisation.

use axitherm_analysis::{Error, Estimate};
use axitherm_report::{Cell, Csv, Html, Plot, Series, labelled, significant};
use axitherm_results::estimates::{self, difference_unit};
use axitherm_results::{Limit, page};
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::tuning::{Starts, outputs, range};
use super::{Chart, Contents, Preamble, Table, error_header, with_error_key};
use crate::names::short;
use crate::optimise::Optimum;
use crate::tuning::{Axis, Reading, Trial, Visit, describe};

pub fn report(mut optimum: Optimum, preamble: &Preamble) -> Contents {
    optimum.outcome.assumptions.extend_from_slice(preamble.assumptions);
    amend_warnings(&mut optimum);
    let Optimum { axes, objective, tuned, trials, outcome, .. } = &optimum;
    let title = preamble.title.unwrap_or(&outcome.title);
    let best = tuned.best();
    let value = in_unit(objective.value, objective.error, &objective.unit);
    let place = describe(axes, &best.point);
    let answer = match (best.is_feasible(), optimum.is_maximised) {
        (false, _) => {
            format!("No feasible point was found. The nearest has {} = {value} at {place}", objective.name)
        }
        (true, true) => format!("The greatest {} is {value} at {place}", objective.name),
        (true, false) => format!("The least {} is {value} at {place}", objective.name),
    };
    let own = json!({
        "title": title,
        "solves": optimum.solves,
        "feasible": best.is_feasible(),
        "objective": with_error_key(
            json!({ "name": objective.name, "maximised": optimum.is_maximised, "value": objective.value }),
            objective.error,
        ),
        "limits": optimum.limits.iter().enumerate().map(|(at, (limit, gain))| limit_json(limit, *gain, best.keeps(at))).collect::<Vec<_>>(),
        "bounds": bounds_json(&optimum),
    });
    let json = starts(&optimum).json("optimise", outcome, trials, own);
    let parameters = parameters_table(&optimum);
    let limits = limits_table(&optimum);
    let charts = charts(&optimum, title);

    let mut page = Html::new(title);
    page.notice(if best.is_feasible() { Cell::pass(&answer) } else { Cell::fail(&answer) });
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    parameters.add_to(&mut page, "Best point");
    limits.add_to(&mut page, "Limits kept");
    starts(&optimum).table().add_to(&mut page, "Search");
    for (_, chart) in &charts {
        page.figure(
            &chart.svg(),
            "Each marker is a point that was solved. The other parameters differ between them.",
        );
    }
    page::outputs(&mut page, outcome);
    page::solved(&mut page, outcome, preamble.sources, &Default::default(), &Default::default());
    Contents {
        text: vec![
            format!(
                "{title}\n{answer}, after {} solves from {}.",
                optimum.solves,
                axitherm_report::plural(tuned.starts.len(), "start")
            ),
            parameters.text(),
            limits.text(),
            outputs(outcome).text(),
            estimates::verdict_on_goal(outcome).unwrap_or_default(),
        ],
        json,
        csv: csv(&optimum),
        charts,
        page,
        files: Vec::new(),
        failure: failure(&optimum),
        warnings: optimum.outcome.warnings,
        assumptions: optimum.outcome.assumptions,
    }
}

fn starts(optimum: &Optimum) -> Starts<'_> {
    fn value(visit: &Visit) -> f64 {
        visit.reading.values[0]
    }
    Starts { axes: &optimum.axes, tuned: &optimum.tuned, objective: &optimum.objective.name, value: &value }
}

fn amend_warnings(optimum: &mut Optimum) {
    let mut added = starts(optimum).warnings(&optimum.trials);
    let errors = optimum.limits.iter().map(|(limit, _)| (&limit.name, limit.error));
    for (name, error) in errors.chain([(&optimum.objective.name, optimum.objective.error)]) {
        if error == Estimate::Unbounded {
            added.push(format!(
                "`{name}` has no finite value, so the point that was found holds for these meshes alone"
            ));
        }
    }
    let best = optimum.tuned.best();
    for (index, axis) in optimum.axes.iter().enumerate() {
        if best.reading.slopes.get(index).is_some_and(|slopes| slopes.iter().all(|slope| *slope == 0.0))
            && optimum
                .trials
                .iter()
                .flat_map(|trial| &trial.reading)
                .all(|reading| reading.values == best.reading.values)
        {
            added.push(format!("`{}` does not depend on `{}`", optimum.objective.name, axis.name));
        }
    }
    // A value that was steered to its limit is nearer to it than its error, as it should be.
    for (limit, _) in optimum.limits.iter().filter(|(_, gain)| gain.is_some()) {
        let start = format!("`{}` is at ", limit.name);
        let middle = format!("nearer to its limit of {} ", short(limit.limit));
        optimum
            .outcome
            .warnings
            .retain(|warning| !(warning.starts_with(&start) && warning.contains(&middle)));
    }
    optimum.outcome.warnings.extend(added);
}

fn failure(optimum: &Optimum) -> Option<Error> {
    let best = optimum.tuned.best();
    let passed = optimum.limits.iter().enumerate().filter(|(index, _)| !best.keeps(*index));
    let passed = passed.map(|(_, (limit, _))| format!("{} is {}", inequality(limit), short(limit.value)));
    let passed = passed.collect::<Vec<_>>().join(", and ");
    (!best.is_feasible()).then(|| {
        Error::Failed(format!(
            "no feasible point was found; at the nearest, {}, the value for {passed}\nhelp: ease a limit, or widen a range",
            describe(&optimum.axes, &best.point)
        ))
    })
}

/// A parameter is exact, and is shown with no error.
fn in_unit(value: f64, error: Estimate, unit: &str) -> String {
    estimates::in_unit(value, if error == Estimate::Within(0.0) { Estimate::Unknown } else { error }, unit)
}

fn inequality(limit: &Limit) -> String {
    let material = limit.material.as_ref().map(|material| format!(" ({material})")).unwrap_or_default();
    format!("{}{material} {} {}", limit.name, if limit.is_lower { ">=" } else { "<=" }, short(limit.limit))
}

fn limit_json(limit: &Limit, gain: Option<f64>, is_kept: bool) -> Value {
    let own = json!({
        "name": limit.name,
        "material": limit.material,
        "lower": limit.is_lower,
        "limit": limit.limit,
        "value": limit.value,
        "margin": limit.margin,
        "kept": is_kept,
        "active": gain.is_some(),
        "gain": gain.unwrap_or(0.0),
    });
    with_error_key(own, limit.error)
}

fn bounds_json(optimum: &Optimum) -> IndexMap<&String, Value> {
    let all = optimum.axes.iter().zip(&optimum.tuned.best().point).zip(&optimum.bounds);
    all.filter_map(|((axis, &share), gain)| {
        Some((&axis.name, json!({ "bound": axis.bound_at(share)?, "gain": gain })))
    })
    .collect()
}

/// Such as `0.52 kg for each K`.
fn gain_cell(optimum: &Optimum, gain: Option<f64>, unit: &str) -> Cell {
    let per = if unit.is_empty() { "unit" } else { difference_unit(unit) };
    let told = |gain: f64| format!("{} {}", significant(gain, 3), difference_unit(&optimum.objective.unit));
    gain.map(|gain| format!("{} for each {per}", told(gain).trim_end())).into()
}

fn parameters_table(optimum: &Optimum) -> Table {
    let all = optimum.axes.iter().zip(&optimum.tuned.best().point).zip(&optimum.bounds);
    let rows = all.map(|((axis, &share), gain)| {
        let gain = gain_cell(optimum, *gain, &axis.unit);
        vec![
            (&axis.name).into(),
            axis.value(share).into(),
            (&axis.unit).into(),
            range(axis),
            axis.bound_at(share).into(),
            gain,
        ]
    });
    Table::new(["parameter", "value", "unit", "range", "on bound", "easing it gains"], rows)
}

fn limits_table(optimum: &Optimum) -> Table {
    let rows = optimum.limits.iter().enumerate().map(|(index, (limit, gain))| {
        let state = match gain {
            _ if !optimum.tuned.best().keeps(index) => Cell::fail("exceeded"),
            Some(_) => Cell::warning("active"),
            None => Cell::pass("slack"),
        };
        let value = in_unit(limit.value, limit.error, &limit.unit);
        vec![inequality(limit).into(), value.into(), state, gain_cell(optimum, *gain, &limit.unit)]
    });
    Table::new(["limit", "value", "state", "easing it gains"], rows)
}

/// A row for each point, in the order of trying.
fn csv(optimum: &Optimum) -> Csv {
    let Optimum { axes, objective, limits, .. } = optimum;
    let margins = limits.iter().map(|(limit, _)| {
        labelled(&format!("margin of {}", inequality(limit)), difference_unit(&limit.unit))
    });
    let headers =
        ["point".to_string()].into_iter().chain(axes.iter().map(|axis| labelled(&axis.name, &axis.unit)));
    let is_varied = axes.iter().any(|axis| axis.name == objective.name);
    let own = labelled(if is_varied { "objective" } else { &objective.name }, &objective.unit);
    let last = ["best".to_string(), "error".into(), error_header(&objective.name, &objective.unit)];
    let mut csv = Csv::new(headers.chain([own]).chain(margins).chain(last));
    for (index, Trial { point, reading }) in optimum.trials.iter().enumerate() {
        let solved = reading.as_ref().ok();
        let mut row = vec![Cell::from(index + 1)];
        row.extend(axes.iter().zip(point).map(|(axis, &share)| Cell::from(axis.value(share))));
        row.extend((0..=limits.len()).map(|at| Cell::from(solved.map(|reading| reading.values[at]))));
        row.push(usize::from(*point == optimum.tuned.best().point).into());
        row.push(reading.as_ref().err().map(Error::cause).into());
        row.push(solved.and_then(|reading| reading.errors[0]).into());
        csv.row(row);
    }
    csv
}

/// The objective over the course of the search, and over each parameter.
fn charts(optimum: &Optimum, title: &str) -> Vec<(String, Chart)> {
    let Optimum { axes, objective, trials, .. } = optimum;
    let best = optimum.tuned.best();
    let values = || trials.iter().flat_map(|trial| &trial.reading).map(|reading| reading.values[0]);
    let is_wide = |low: f64, high: f64| low > 0.0 && high >= 30.0 * low;
    let has_wide_values = is_wide(values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max));
    let plot = |label: String, x: &dyn Fn(usize, &Trial) -> f64| {
        let mut plot = Plot::new(title, label, labelled(&objective.name, &objective.unit));
        let kind = |trial: &Trial, reading: &Reading| match reading.values[1..]
            .iter()
            .all(|margin| *margin >= 0.0)
        {
            _ if trial.point == best.point => 2,
            is_within => usize::from(!is_within),
        };
        let names =
            ["within the limits", "past a limit", if best.is_feasible() { "best" } else { "nearest" }];
        for (own, name) in names.into_iter().enumerate() {
            let points = trials.iter().enumerate().filter_map(|(index, trial)| {
                let reading = trial.reading.as_ref().ok().filter(|reading| kind(trial, reading) == own)?;
                Some([x(index, trial), reading.values[0]])
            });
            let points: Vec<_> = points.collect();
            if !points.is_empty() {
                plot = plot.series(Series::markers(name, points).colour(own));
            }
        }
        if has_wide_values { plot.log_y() } else { plot }
    };
    let over = |(index, axis): (usize, &Axis)| {
        let plot = plot(labelled(&axis.name, &axis.unit), &|_, trial| axis.value(trial.point[index]));
        let plot = if is_wide(axis.bounds[0], axis.bounds[1]) { plot.log_x() } else { plot };
        (format!("{}-{}", objective.name, axis.name), Chart::Plot(plot))
    };
    let course = plot("point, in the order of trying".into(), &|index, _| (index + 1) as f64);
    [(objective.name.clone(), Chart::Plot(course))]
        .into_iter()
        .chain(axes.iter().enumerate().map(over))
        .collect()
}
