//! The report of a sweep.

use axitherm_analysis::Error;
use axitherm_report::{Cell, Csv, plural};
use axitherm_results::page;
use serde_json::{Value, json};

use super::aggregate::{Aggregate, not_run, reason};
use super::{Contents, Table, plots};
use crate::case::Case;
use crate::journal::Journal;
use crate::plan::Plan;

/// The most cases that the terminal and the page list.
const MOST_ROWS: [usize; 2] = [200, 2000];

pub fn report(journal: &Journal, aggregate: &mut Aggregate) -> Result<Contents, Error> {
    let plan = &journal.header.plan;
    let mut cases = Vec::new();
    for index in 0..plan.count() {
        let case = journal.case(index)?;
        aggregate.add(index, case.as_ref());
        cases.push(case.unwrap_or_else(|| not_run(plan, index)));
    }
    let mut csv = Csv::new(aggregate.columns().into_iter().chain(["error".into()]));
    for case in &cases {
        csv.row(aggregate.values(case).into_iter().chain([reason(case).into()]));
    }
    let listed = |most: usize| {
        let rows = cases.iter().take(most).map(|case| [aggregate.values(case), vec![remark(case)]].concat());
        let rest = cases.len().checked_sub(most).filter(|&rest| rest > 0);
        let table = Table::new(aggregate.columns().into_iter().chain([String::new()]), rows);
        (table, rest.map(|rest| format!("The CSV file and the JSON have {} more.", plural(rest, "case"))))
    };
    let what = format!("A sweep of {} in {}", plan.varied().join(", "), plural(cases.len(), "case"));
    let margins = Table::new(
        page::LIMIT_HEADERS.into_iter().chain(["worst case", "exceeded in"]),
        aggregate.limits.values().map(|tally| {
            let more = [(tally.worst.1 + 1).into(), format!("{} of {}", tally.exceeded, tally.count).into()];
            page::limit_row(&tally.worst.0).into_iter().chain(more).collect()
        }),
    );
    let charts = plots::of_sweep(plan, &cases, aggregate);

    let mut page = aggregate.begin_page(&what);
    let (table, rest) = listed(MOST_ROWS[1]);
    let long = cases.len() > 30;
    if !long {
        table.add_to(&mut page, "Cases");
    }
    if !charts.is_empty() {
        page.heading("Curves");
    }
    for (_, chart) in &charts {
        page.figure(&chart.svg(), "");
    }
    margins.add_to(&mut page, "Least margins to limits");
    if long {
        page.heading("Cases").details(&plural(cases.len(), "case"), |page| {
            page.table(table.headers, table.rows).paragraph(&rest.unwrap_or_default());
        });
    }
    aggregate.end_page(&mut page);

    let (table, rest) = listed(MOST_ROWS[0]);
    let limits = match (aggregate.limits.len(), aggregate.exceeding) {
        (0, _) => String::new(),
        (_, 0) => "No solved case exceeds a limit.".into(),
        _ => margins.text(),
    };
    Ok(Contents {
        text: vec![aggregate.heading(&what), table.text() + &rest.unwrap_or_default(), limits],
        json: aggregate
            .json(json!({ "cases": cases.iter().map(|case| case_json(plan, case)).collect::<Vec<_>>() })),
        csv,
        charts,
        page,
        files: Vec::new(),
        warnings: aggregate.warnings(),
        assumptions: aggregate.assumptions(),
        failure: aggregate.failure(),
    })
}

fn remark(case: &Case) -> Cell {
    let mut exceeded: Vec<&str> =
        case.limits.iter().filter(|l| l.margin < 0.0).map(|l| l.name.as_str()).collect();
    exceeded.dedup();
    match reason(case) {
        Some("not run") => Cell::warning("not run"),
        Some(_) => Cell::fail("failed"),
        None if exceeded.is_empty() => Cell::default(),
        None => Cell::fail(format!("past the limit: {}", exceeded.join(", "))),
    }
}

pub fn case_json(plan: &Plan, case: &Case) -> Value {
    let margins = case.limits.iter().map(|l| {
        json!({ "name": l.name, "material": l.material, "value": l.value, "limit": l.limit, "margin": l.margin })
    });
    let mut json = json!({ "case": case.index + 1, "parameters": case.parameters, "outputs": case.outputs });
    if let Some(label) = plan.label(case.index) {
        json["name"] = label.into();
    }
    if let Some(error) = &case.error {
        json["error"] = error.as_str().into();
    } else {
        json["margins"] = margins.collect();
        json["mesh"] = json!({ "nodes": case.nodes });
        json["balance"] = json!({ "relative_error": case.imbalance });
        json["warnings"] = json!(case.warnings);
    }
    json
}
