//! The report of a sensitivity study.

use axitherm_analysis::{Error, Estimate};
use axitherm_report::{BarChart, Cell, Csv, Html, rounded, significant};
use axitherm_results::{estimates, page};
use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::{Chart, Contents, Preamble, Table, json_of, merged};
use crate::case::errors_of;
use crate::names::named;
use crate::sensitivity::{Derivative, Sensitivities};

const LEAD: &str = "An elasticity is the output's change in percent for one percent more of the parameter.";
const NO_DERIVATIVES: &str = "It has no finite value, so it has no derivatives.";
/// Where the mesh's error is unknown, no smaller relative error is printed, however well the differences agree.
const LEAST_ERROR: f64 = 3e-4;

pub fn report(study: Sensitivities, preamble: &Preamble) -> Contents {
    let Sensitivities { mut outcome, parameters, mesh_only, failed } = study;
    outcome.assumptions.extend_from_slice(preamble.assumptions);
    outcome.warnings.extend(
        failed.iter().map(|(name, reason)| format!("`{name}` cannot be changed either way: {reason}")),
    );
    let title = preamble.title.unwrap_or(&outcome.title);
    let outputs = outcome.followed_outputs();
    let is_estimated = outcome.goal_is_met.is_some();
    let advice = if is_estimated { "" } else { ", whose error `solve --converge` gives" };
    let mut lead = vec![LEAD.to_string()];
    let partial = parameters.iter().filter(|(_, s)| s.derivatives.values().any(|d| d.mesh_error.is_none()));
    let partial: Vec<&str> = partial.map(|(name, _)| name.as_str()).collect();
    if is_estimated && !partial.is_empty() {
        lead.push(format!("The errors for `{}` leave out the error of the mesh.", partial.join("`, `")));
    }
    lead.extend(mesh_only.iter().map(|name| format!("`{name}` only sets the mesh{advice}.")));
    let lead = lead.join("\n");

    let mut page = Html::new(title);
    page.paragraph(&lead);
    page::notes(&mut page, &outcome.warnings, &outcome.assumptions);
    let mut text = vec![format!("{title}\n{lead}")];
    let mut charts = Vec::new();
    let mut csv = Csv::new(["output", "parameter", "value", "derivative", "error", "unit", "elasticity"]);
    for (output, base) in &outputs {
        let heading = match base.error {
            Estimate::Unknown => format!("{output} = {} {}", significant(base.value, 6), base.unit),
            error => format!("{output} = {}", estimates::in_unit(base.value, error, &base.unit)),
        };
        if base.error == Estimate::Unbounded {
            text.push(format!("{heading}\n{NO_DERIVATIVES}"));
            page.heading(&heading).paragraph(NO_DERIVATIVES);
            continue;
        }
        let mut ranked: Vec<_> =
            parameters.iter().map(|(name, s)| (name, s.value, s.derivatives[output])).collect();
        let rank = |derivative: &Derivative| derivative.elasticity.map_or(-1.0, f64::abs);
        ranked.sort_by(|a, b| rank(&b.2).total_cmp(&rank(&a.2)));
        let mut table = Table::new(["parameter", "value", "elasticity", "derivative", "error", "unit"], []);
        for &(name, value, derivative) in &ranked {
            let Derivative { value: slope, mesh_error, elasticity, .. } = derivative;
            let error = derivative.total_error();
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
            let error = match mesh_error {
                None if is_estimated => error.max(LEAST_ERROR * slope.abs()),
                _ => error,
            };
            let elasticity = elasticity.map_or("-".into(), |elasticity| match error / slope.abs() {
                // The elasticity has the derivative's relative error.
                share if is_estimated && share > LEAST_ERROR => {
                    estimates::supported(elasticity, Estimate::Within(share * elasticity.abs()))
                }
                _ => significant(elasticity, 4),
            });
            let [slope, error] = if is_estimated {
                rounded(slope, error)
            } else {
                [significant(slope, 6), significant(error, 1)]
            };
            let error = format!("± {error}");
            table.rows.push(vec![
                name.into(),
                value.into(),
                elasticity.into(),
                slope.into(),
                error.into(),
                unit,
            ]);
        }
        let bars = ranked.iter().filter_map(|(name, _, derivative)| Some((*name, derivative.elasticity?)));
        let chart =
            BarChart::new(format!("What drives {output}"), "elasticity (% for 1 % of the parameter)", bars);
        text.push(format!("{}\n{}", heading.trim_end(), table.text()));
        table.add_to(&mut page, &heading);
        page.figure(&chart.svg(), "");
        charts.push((output.clone(), Chart::Bars(chart)));
    }
    text.extend(estimates::verdict_on_goal(&outcome));
    page::solved(&mut page, &outcome, preamble.sources, &Default::default(), &Default::default());

    let of_output = |output: &String| -> Value {
        let each = parameters.iter().map(|(name, sensitivity)| {
            let derivative = sensitivity.derivatives.get(output);
            let entry = json!({
                "derivative": derivative.map(|derivative| derivative.value),
                "error": derivative.map(Derivative::total_error),
                "elasticity": derivative.and_then(|derivative| derivative.elasticity),
            });
            (name.clone(), entry)
        });
        each.collect()
    };
    let differences = parameters.iter().map(|(name, s)| {
        (name.clone(), json!({ "step": s.step, "scheme": s.scheme.to_string(), "remeshed": s.remeshed }))
    });
    let own = json!({
        "title": title,
        "outputs": outputs.iter().map(|(name, output)| (name, output.value)).collect::<IndexMap<_, _>>(),
        "errors": errors_of(&outputs),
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
    let [above, below] = [output, parameter].map(estimates::difference_unit);
    match (above, below) {
        (_, "") => above.into(),
        ("", _) => format!("per {below}"),
        _ => format!("{above} per {below}"),
    }
}
