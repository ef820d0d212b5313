//! `axitherm find`.

use axitherm_model::{Overrides, Value};
use axitherm_report::{Csv, Html, Plot, Series, significant};
use axitherm_study::{Found, Input, Search, find, named, outputs_of};
use indexmap::IndexMap;
use indicatif::ProgressBar;
use serde_json::json;

use super::job::Job;
use super::report::{Chart, Report, Sheet, json_of, merged};
use crate::figures::labelled;
use crate::page::Sources;
use crate::{Failure, page};

pub fn run(
    job: &Job,
    input: &Input,
    fixed: &Overrides,
    search: &Search,
    sources: &Sources,
) -> Result<Report, Failure> {
    let spinner = ProgressBar::new_spinner();
    let found = find(input, fixed, search, &mut |trial| {
        let [x, y] = trial.map(Value::Number);
        spinner.set_message(format!("{} = {x} gives {} = {y}", search.parameter, search.output));
    });
    spinner.finish_and_clear();
    let Found { parameter, value, output, target, mut outcome, mut trials } = found?;
    outcome.assumptions.extend(job.assumptions.iter().cloned());
    // An output that was steered to its limit is on it, whichever side round-off leaves it.
    if outcome.margins().iter().any(|margin| margin.name == output && margin.limit == target) {
        outcome.warnings.retain(|warning| !warning.starts_with(&format!("`{output}` is at ")));
        if let Some(own) = outcome.outputs.get_mut(&output) {
            own.limit.take_if(|limit| *limit == target);
            own.lower_limit.take_if(|limit| *limit == target);
        }
    }
    let (title, outputs) = (job.title.as_ref().unwrap_or(&outcome.title), outputs_of(&outcome));
    let units = [named(&outcome.parameters, &parameter).map_or("", |(_, p)| &p.unit), &outputs[&output].unit];
    let told = |name: &str, value: f64, unit: &str| {
        format!("{name} = {} {unit}", significant(value, 6)).trim_end().to_string()
    };
    let answer = format!("{} at {}", told(&output, target, units[1]), told(&parameter, value, units[0]));
    let labels = [labelled(&parameter, units[0]), labelled(&output, units[1])];

    let steps = trials.iter().map(|[x, y]| json!({ "parameter": x, "output": y })).collect::<Vec<_>>();
    let values: IndexMap<_, _> = outputs.iter().map(|(name, output)| (name, output.value)).collect();
    let own = json!({
        "title": title,
        "outputs": values,
        "found": { "parameter": parameter, "value": value, "output": output, "target": target },
        "trials": steps,
    });
    let json = merged(outcome.to_json(), json_of("find", own));
    trials.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut csv = Csv::new(&labels);
    for &trial in &trials {
        csv.row(trial);
    }
    let plot = Plot::new(title, &labels[0], &labels[1])
        .series(Series::line_with_markers("solves", trials.iter().copied()))
        .series(Series::markers(&answer, [[value, values[&output]]]))
        .limit("target", target);

    let mut page = Html::new(title);
    page.notice(axitherm_report::Cell::pass(&answer));
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    page.figure(&plot.svg(), "All that follows is at the value found.");
    page::outputs(&mut page, &outcome);
    page::solved(&mut page, &outcome, sources);
    let rows = outputs.iter().map(|(name, o)| vec![name.into(), o.value.into(), (&o.unit).into()]);
    Ok(Report {
        text: vec![
            format!("{title}\n{answer}, after {} solves.", trials.len()),
            Sheet::new(["output", "value", "unit"], rows).text(),
        ],
        json,
        csv,
        charts: vec![(output, Chart::Plot(plot))],
        page,
        files: Vec::new(),
        warnings: outcome.warnings,
        assumptions: outcome.assumptions,
        failure: None,
    })
}
