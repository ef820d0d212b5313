//! The report of a search.

use axitherm_report::{Csv, Html, Plot, Series, labelled, significant};
use axitherm_results::{outputs_of, page};
use indexmap::IndexMap;
use serde_json::json;

use super::{Chart, Contents, Preamble, Table, json_of, merged};
use crate::find::Found;
use crate::names::named;

pub fn report(found: Found, preamble: &Preamble) -> Contents {
    let Found { parameter, value, output, target, mut outcome, mut trials } = found;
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
    let outputs = outputs_of(&outcome);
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
    page::solved(&mut page, &outcome, preamble.sources);
    let rows = outputs.iter().map(|(name, o)| vec![name.into(), o.value.into(), (&o.unit).into()]);
    Contents {
        text: vec![
            format!("{title}\n{answer}, after {} solves.", trials.len()),
            Table::new(["output", "value", "unit"], rows).text(),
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
