//! The report of a search.

use axitherm_analysis::Estimate;
use axitherm_report::{Cell, Csv, Html, Plot, Series, labelled};
use axitherm_results::{estimates, page};
use indexmap::IndexMap;
use serde_json::json;

use super::{Chart, Contents, Preamble, Table, error_cell, error_header, json_of, merged, with_error_key};
use crate::case::errors_of;
use crate::find::Found;
use crate::names::named;

pub fn report(found: Found, preamble: &Preamble) -> Contents {
    let Found { parameter, value, error, output, target, mut outcome, mut trials } = found;
    outcome.assumptions.extend_from_slice(preamble.assumptions);
    // An output that was steered to its limit is on it, whichever side round-off leaves it.
    if outcome.margins().iter().any(|margin| margin.name == output && margin.limit == target) {
        outcome.warnings.retain(|warning| !warning.starts_with(&format!("`{output}` is at ")));
        if let Some(own) = outcome.outputs.get_mut(&output) {
            own.limit.take_if(|limit| *limit == target);
            own.lower_limit.take_if(|limit| *limit == target);
        }
    }
    let title = preamble.title.unwrap_or(&outcome.title);
    let outputs = outcome.followed_outputs();
    let units = [named(&outcome.parameters, &parameter).map_or("", |(_, p)| &p.unit), &outputs[&output].unit];
    let answer = format!(
        "{output} = {} at {parameter} = {}",
        estimates::in_unit(target, Estimate::Unknown, units[1]),
        estimates::in_unit(value, error, units[0])
    );
    let labels = [labelled(&parameter, units[0]), labelled(&output, units[1])];

    let steps = trials.iter().map(|trial| {
        with_error_key(json!({ "parameter": trial.parameter, "output": trial.output }), trial.error)
    });
    let found = json!({ "parameter": parameter, "value": value, "output": output, "target": target });
    let values: IndexMap<_, _> = outputs.iter().map(|(name, output)| (name, output.value)).collect();
    let own = json!({
        "title": title,
        "outputs": values,
        "errors": errors_of(&outputs),
        "found": with_error_key(found, error),
        "trials": steps.collect::<Vec<_>>(),
    });
    let json = merged(outcome.to_json(), json_of("find", own));
    trials.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
    let is_estimated = outcome.goal_is_met.is_some();
    let mut csv =
        Csv::new(labels.iter().cloned().chain(is_estimated.then(|| error_header(&output, units[1]))));
    for trial in &trials {
        let error = is_estimated.then(|| error_cell(trial.error));
        csv.row([trial.parameter.into(), trial.output.into()].into_iter().chain(error));
    }
    let plot = Plot::new(title, &labels[0], &labels[1])
        .series(Series::line_with_markers(
            "solves",
            trials.iter().map(|trial| [trial.parameter, trial.output]),
        ))
        .series(Series::markers(&answer, [[value, values[&output]]]))
        .limit("target", target);

    let mut page = Html::new(title);
    page.notice(if error == Estimate::Unbounded { Cell::warning(&answer) } else { Cell::pass(&answer) });
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    page.figure(&plot.svg(), "All that follows is at the value found.");
    page::outputs(&mut page, &outcome);
    page::solved(&mut page, &outcome, preamble.sources, &Default::default(), &Default::default());
    let rows = outputs.iter().map(|(name, output)| estimates::output_row(&outcome, name, output));
    Contents {
        text: vec![
            format!("{title}\n{answer}, after {} solves.", trials.len()),
            Table::new(estimates::output_headers(&outcome), rows).text(),
            estimates::verdict_on_goal(&outcome).unwrap_or_default(),
        ],
        json,
        csv,
        charts: vec![(output, Chart::Plot(plot))],
        page,
        files: Vec::new(),
        warnings: outcome.warnings,
        assumptions: outcome.assumptions,
        failure: None,
    }
}
