//! The results of a study: text, JSON, a table, charts and a web page.

pub mod aggregate;
mod convergence;
pub mod find;
pub mod fit;
mod maps;
pub mod optimise;
pub mod plots;
pub mod sample;
pub mod sensitivity;
mod severity;
pub mod shard;
mod sobol;
pub mod sweep;
mod tuning;

use std::collections::HashSet;
use std::path::PathBuf;

use axitherm_analysis::{Error, Estimate};
use axitherm_files::{InputError, file_stem_for};
use axitherm_report::{
    BarChart, Cell, Csv, Histogram, Html, Plot, ShareChart, TextTable, labelled, svg_to_png,
};
use axitherm_results::page::Sources;
use axitherm_results::{Destination, estimates, summary, unique};
use rayon::prelude::*;
use serde_json::{Value, json};

/// The ends of the names of the page, the table and the JSON. The JSON's name must not be that of a study
/// file in the same folder.
pub const MAIN_FILES: [&str; 3] = [".html", "-results.csv", "-summary.json"];

/// The version of the format of a study's JSON.
const FORMAT: u32 = 1;

pub enum Chart {
    Plot(Plot),
    Bars(BarChart),
    Shares(ShareChart),
    Histogram(Histogram),
    Map(axitherm_report::Map),
}

impl Chart {
    pub fn svg(&self) -> String {
        match self {
            Self::Plot(chart) => chart.svg(),
            Self::Bars(chart) => chart.svg(),
            Self::Shares(chart) => chart.svg(),
            Self::Histogram(chart) => chart.svg(),
            Self::Map(chart) => chart.svg(),
        }
    }
}

/// A table that goes to both the terminal and the page.
pub struct Table {
    pub headers: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(
        headers: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self { headers: headers.into_iter().map(Into::into).collect(), rows: rows.into_iter().collect() }
    }

    /// A paragraph; none if there are no rows.
    pub fn text(&self) -> String {
        let mut table = TextTable::new(&self.headers);
        for row in &self.rows {
            table.row(row.iter().cloned());
        }
        if table.is_empty() { String::new() } else { table.to_string() }
    }

    /// A section; none if there are no rows.
    pub fn add_to(&self, page: &mut Html, heading: &str) {
        if !self.rows.is_empty() {
            page.heading(heading).table(&self.headers, self.rows.iter().cloned());
        }
    }
}

/// What a report says besides the results.
pub struct Preamble<'a> {
    /// The study's own title, in place of the model's.
    pub title: Option<&'a String>,
    pub assumptions: &'a [String],
    pub sources: &'a Sources,
}

/// What each kind of study makes of its results.
pub struct Contents {
    /// The paragraphs for the terminal.
    pub text: Vec<String>,
    pub json: Value,
    pub csv: Csv,
    /// Each with the end of its files' names.
    pub charts: Vec<(String, Chart)>,
    pub page: Html,
    /// Further files: the end of the name, and the contents.
    pub files: Vec<(String, String)>,
    pub warnings: Vec<String>,
    pub assumptions: Vec<String>,
    /// Why the study counts as failed, though it has results.
    pub failure: Option<Error>,
}

/// The keys that every study's JSON starts with, then the members of `rest`.
pub fn json_of(study: &str, rest: Value) -> Value {
    merged(json!({ "format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "study": study }), rest)
}

pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// The object with the key `error`, unless that is unknown.
pub fn with_error_key(mut object: Value, error: Estimate) -> Value {
    if let Some(error) = error.to_json() {
        object["error"] = error;
    }
    object
}

/// The header of the CSV column that holds the error of an output.
pub fn error_header(output: &str, unit: &str) -> String {
    labelled(&format!("{output} error"), estimates::difference_unit(unit))
}

/// An error in a CSV file: `inf` for no bound, and nothing if it is unknown.
pub fn error_cell(error: Estimate) -> Cell {
    if error == Estimate::Unbounded { f64::INFINITY.into() } else { error.size().into() }
}

impl Contents {
    /// The report, which will be written to `destination`.
    pub fn bound_for(mut self, destination: Option<Destination>) -> Report {
        let mut paragraphs = std::mem::take(&mut self.text);
        paragraphs
            .push(self.assumptions.iter().map(|assumption| format!("Assumed: {assumption}\n")).collect());
        Report {
            text: summary::joined(paragraphs),
            warnings: std::mem::take(&mut self.warnings),
            failure: self.failure.take(),
            extent: Extent::Whole { contents: Box::new(self), destination },
        }
    }

    fn write(&self, to: &Destination) -> Result<Vec<PathBuf>, Error> {
        let [page, table, json] = MAIN_FILES;
        let mut written = vec![
            to.write(page, self.page.to_string()),
            to.write(table, self.csv.to_string()),
            to.write(json, format!("{:#}\n", self.json)),
        ];
        written.extend(self.files.iter().map(|(ending, contents)| to.write(ending, contents)));
        let mut taken = HashSet::new();
        let named = self.charts.iter().map(|(name, chart)| (unique(&mut taken, file_stem_for(name)), chart));
        let draw = |(name, chart): (String, &Chart)| {
            let svg = chart.svg();
            [to.write(&format!("-{name}.svg"), &svg), to.write(&format!("-{name}.png"), svg_to_png(&svg))]
        };
        written.par_extend(named.collect::<Vec<_>>().into_par_iter().flat_map_iter(draw));
        written.into_iter().collect()
    }
}

/// The results of a study, or of one shard of it.
pub struct Report {
    /// The summary for a terminal.
    pub text: String,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// Why the study counts as failed, though it has results.
    pub failure: Option<Error>,
    extent: Extent,
}

/// How much of a study a report covers.
enum Extent {
    Whole {
        contents: Box<Contents>,
        destination: Option<Destination>,
    },
    /// A shard has no tables: those of a part would be taken for those of the whole. Its cases are kept as
    /// JSON text, which takes far less memory than a tree.
    Shard {
        json: Value,
        cases: Vec<String>,
    },
}

impl Report {
    /// What `--json` prints.
    pub fn json(&self) -> Value {
        match &self.extent {
            Extent::Whole { contents, .. } => contents.json.clone(),
            Extent::Shard { json, cases } => {
                let cases = cases.iter().map(|case| case.parse::<Value>().unwrap_or_default());
                let mut json = json.clone();
                json["cases"] = cases.collect();
                json
            }
        }
    }

    /// The table of results; a shard has none.
    pub fn csv(&self) -> Option<String> {
        match &self.extent {
            Extent::Whole { contents, .. } => Some(contents.csv.to_string()),
            Extent::Shard { .. } => None,
        }
    }

    /// Writes the page, the table, the JSON and the charts, and returns their paths. A shard writes none.
    pub fn write(&self) -> Result<Vec<PathBuf>, Error> {
        match &self.extent {
            Extent::Whole { contents, destination: Some(destination) } => contents.write(destination),
            Extent::Whole { .. } => {
                Err(InputError::new("the study was run with no folder to write to").into())
            }
            Extent::Shard { .. } => Ok(Vec::new()),
        }
    }
}
