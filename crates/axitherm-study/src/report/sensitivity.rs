//! The report of a sensitivity study.

use axitherm_analysis::Error;
use axitherm_report::{BarChart, Cell, Csv, Html, significant};
use axitherm_results::{outputs_of, page};
use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::{Chart, Contents, Preamble, Table, json_of, merged};
use crate::names::named;
use crate::sensitivity::{Derivative, Sensitivities};

const LEAD: &str = "An elasticity is the output's change in percent for one percent more of the parameter.";

pub fn report(study: Sensitivities, preamble: &Preamble) -> Contents {
    let Sensitivities { mut outcome, parameters, mesh_only, failed } = study;
    outcome.assumptions.extend_from_slice(preamble.assumptions);
    outcome.warnings.extend(
        failed.iter().map(|(name, reason)| format!("`{name}` cannot be changed either way: {reason}")),
    );
    let title = preamble.title.unwrap_or(&outcome.title);
    let outputs = outputs_of(&outcome);
    let left_out = mesh_only
        .iter()
        .map(|name| format!("`{name}` only sets the mesh, whose error `solve --converge` gives."));
    let lead = [LEAD.into()].into_iter().chain(left_out).collect::<Vec<_>>().join("\n");

    let mut page = Html::new(title);
    page.paragraph(&lead);
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    let mut text = vec![format!("{title}\n{lead}")];
    let mut charts = Vec::new();
    let mut csv = Csv::new(["output", "parameter", "value", "derivative", "error", "unit", "elasticity"]);
    for (output, base) in &outputs {
        let mut ranked: Vec<_> =
            parameters.iter().map(|(name, s)| (name, s.value, s.derivatives[output])).collect();
        let rank = |derivative: &Derivative| derivative.elasticity.map_or(-1.0, f64::abs);
        ranked.sort_by(|a, b| rank(&b.2).total_cmp(&rank(&a.2)));
        let mut table = Table::new(["parameter", "value", "elasticity", "derivative", "error", "unit"], []);
        for &(name, value, Derivative { value: slope, error, elasticity }) in &ranked {
            let unit =
                Cell::from(ratio(&base.unit, named(&outcome.parameters, name).map_or("", |(_, p)| &p.unit)));
            csv.row([
                output.into(),
                name.into(),
                value.into(),
                slope.into(),
                error.into(),
                unit.clone(),
                elasticity.into(),
            ]);
            let elasticity = elasticity.map_or("-".into(), |elasticity| significant(elasticity, 4));
            let error = format!("± {}", significant(error, 1));
            table.rows.push(vec![
                name.into(),
                value.into(),
                elasticity.into(),
                slope.into(),
                error.into(),
                unit,
            ]);
        }
        let heading = format!("{output} = {} {}", significant(base.value, 6), base.unit);
        let bars = ranked.iter().filter_map(|(name, _, derivative)| Some((*name, derivative.elasticity?)));
        let chart =
            BarChart::new(format!("What drives {output}"), "elasticity (% for 1 % of the parameter)", bars);
        text.push(format!("{}\n{}", heading.trim_end(), table.text()));
        table.add_to(&mut page, &heading);
        page.figure(&chart.svg(), "");
        charts.push((output.clone(), Chart::Bars(chart)));
    }
    page::solved(&mut page, &outcome, preamble.sources);

    let of_output = |output: &String| -> Value {
        let each = parameters.iter().map(|(name, sensitivity)| {
            let Derivative { value, error, elasticity } = sensitivity.derivatives[output];
            (name.clone(), json!({ "derivative": value, "error": error, "elasticity": elasticity }))
        });
        each.collect()
    };
    let differences = parameters.iter().map(|(name, s)| {
        (name.clone(), json!({ "step": s.step, "scheme": s.scheme.to_string(), "remeshed": s.remeshed }))
    });
    let own = json!({
        "title": title,
        "outputs": outputs.iter().map(|(name, output)| (name, output.value)).collect::<IndexMap<_, _>>(),
        "sensitivities": outputs.keys().map(|output| (output.clone(), of_output(output))).collect::<Map<_, _>>(),
        "differences": differences.collect::<Map<_, _>>(),
        "mesh_only": mesh_only,
        "failed": failed,
    });
    let lacking = failed.keys().map(String::as_str).collect::<Vec<_>>().join("`, `");
    Contents {
        text,
        json: merged(outcome.to_json(), json_of("sensitivity", own)),
        csv,
        charts,
        page,
        files: Vec::new(),
        warnings: outcome.warnings,
        assumptions: outcome.assumptions,
        failure: (!failed.is_empty())
            .then(|| Error::Failed(format!("there are no derivatives for `{lacking}`"))),
    }
}

/// The unit of a derivative. A difference of degrees Celsius is in kelvin.
fn ratio(output: &str, parameter: &str) -> String {
    let [above, below] = [output, parameter].map(|unit| if unit == "°C" { "K" } else { unit });
    match (above, below) {
        (_, "") => above.into(),
        ("", _) => format!("per {below}"),
        _ => format!("{above} per {below}"),
    }
}
