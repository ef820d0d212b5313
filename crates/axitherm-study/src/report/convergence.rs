//! The error of the mesh as JSON, as text and as a section of a page.

use axitherm_analysis::Outcome;
use axitherm_report::{Cell, Html, TextTable, significant};
use serde_json::{Map, Value, json};

use crate::convergence::{Convergence, Verdict};

impl Convergence {
    /// What `solve --json` holds under `convergence`.
    pub fn to_json(&self) -> Value {
        let outputs = self.estimates.iter().map(|(name, e)| {
            (name.clone(), json!({ "error": e.error, "order": e.order, "verdict": e.verdict.to_string() }))
        });
        let levels =
            self.levels.iter().map(|level| json!({ "nodes": level.nodes, "outputs": level.outputs }));
        json!({
            "tolerance": self.tolerance,
            "converged": self.estimates.values().all(|estimate| estimate.verdict == Verdict::Converged),
            "outputs": outputs.collect::<Map<_, _>>(),
            "levels": levels.collect::<Vec<_>>(),
        })
    }

    fn table(&self, outcome: &Outcome) -> (Vec<String>, Vec<Vec<Cell>>) {
        let meshes = self.levels.iter().map(|level| format!("{} nodes", level.nodes));
        let headers = ["output".into()]
            .into_iter()
            .chain(meshes)
            .chain(["error", "unit", "order", ""].map(String::from));
        let outputs = outcome.followed_outputs();
        let rows = self.estimates.iter().map(|(name, estimate)| {
            let mut row = vec![Cell::from(name)];
            row.extend(self.values(name).into_iter().map(|value| significant(value, 8).into()));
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

    fn lead(&self) -> String {
        format!(
            "Error of the finest mesh, against a tolerance of {} %:",
            significant(100.0 * self.tolerance, 4)
        )
    }

    /// The table of errors, to follow the summary of a solve.
    pub fn text(&self, outcome: &Outcome) -> String {
        let (headers, rows) = self.table(outcome);
        let mut table = TextTable::new(headers);
        for row in rows {
            table.row(row);
        }
        format!("\n{}\n{table}", self.lead())
    }

    /// Adds the table of errors to a page.
    pub fn add_to(&self, page: &mut Html, outcome: &Outcome) {
        let (headers, rows) = self.table(outcome);
        page.heading("Mesh error").paragraph(&self.lead()).table(headers, rows);
    }
}
