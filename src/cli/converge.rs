//! `axitherm solve --converge`.

use axitherm_model::{Outcome, Session};
use axitherm_report::{Cell, Html, TextTable, significant};
use axitherm_study::{Convergence, Verdict, converge, outputs_of};
use indicatif::ProgressBar;
use serde_json::{Map, Value, json};

use crate::Failure;

pub fn tolerance(text: &str) -> Result<f64, String> {
    let (number, scale) = text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 0.01));
    let share = number.trim().parse().map(|number: f64| number * scale).ok();
    share
        .filter(|share| *share > 0.0 && *share < 1.0)
        .ok_or("give a share between 0 and 1, such as 1e-3 or 0.1%".into())
}

pub fn run(
    tolerance: f64,
    solve: &mut dyn FnMut(&mut Session) -> Result<Outcome, Failure>,
) -> Result<(Outcome, Convergence), Failure> {
    converge(tolerance, &mut |session| {
        let note = ProgressBar::new_spinner().with_message(format!("mesh {}", session.refinement + 1));
        note.tick();
        let outcome = solve(session);
        note.finish_and_clear();
        outcome
    })
}

pub fn json(study: &Convergence) -> Value {
    let outputs = study.estimates.iter().map(|(name, e)| {
        (name.clone(), json!({ "error": e.error, "order": e.order, "verdict": e.verdict.to_string() }))
    });
    let levels = study.levels.iter().map(|level| json!({ "nodes": level.nodes, "outputs": level.outputs }));
    json!({
        "tolerance": study.tolerance,
        "converged": study.estimates.values().all(|estimate| estimate.verdict == Verdict::Converged),
        "outputs": outputs.collect::<Map<_, _>>(),
        "levels": levels.collect::<Vec<_>>(),
    })
}

fn table(study: &Convergence, outcome: &Outcome) -> (Vec<String>, Vec<Vec<Cell>>) {
    let meshes = study.levels.iter().map(|level| format!("{} nodes", level.nodes));
    let headers =
        ["output".into()].into_iter().chain(meshes).chain(["error", "unit", "order", ""].map(String::from));
    let outputs = outputs_of(outcome);
    let rows = study.estimates.iter().map(|(name, estimate)| {
        let mut row = vec![Cell::from(name)];
        row.extend(study.values(name).into_iter().map(|value| significant(value, 8).into()));
        row.extend([
            estimate.error.map_or("-".into(), |error| format!("± {}", significant(error, 2))).into(),
            (&outputs[name].unit).into(),
            estimate.order.map_or("-".into(), |order| format!("{order:.1}")).into(),
            match estimate.verdict {
                Verdict::Converged => Cell::pass("converged"),
                Verdict::Unsettled => Cell::warning("not settled"),
                Verdict::Diverges => Cell::fail("does not converge"),
            },
        ]);
        row
    });
    (headers.collect(), rows.collect())
}

fn lead(study: &Convergence) -> String {
    format!("Error of the finest mesh, against a tolerance of {} %:", significant(100.0 * study.tolerance, 4))
}

pub fn text(study: &Convergence, outcome: &Outcome) -> String {
    let (headers, rows) = table(study, outcome);
    let mut table = TextTable::new(headers);
    for row in rows {
        table.row(row);
    }
    format!("\n{}\n{table}", lead(study))
}

pub fn section(page: &mut Html, study: &Convergence, outcome: &Outcome) {
    let (headers, rows) = table(study, outcome);
    page.heading("Mesh error").paragraph(&lead(study)).table(headers, rows);
}
