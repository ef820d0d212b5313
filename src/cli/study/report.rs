//! The results of a study, and their way to the terminal and the disk.

use std::collections::HashSet;

use axitherm_files::file_stem_for;
use axitherm_report::{BarChart, Cell, Csv, Histogram, Html, Plot, TextTable};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::Output;
use crate::Failure;
use crate::options::{Destination, list_files, print, warn};
use crate::results::unique;

/// The version of the format of a study's JSON.
const FORMAT: u32 = 1;

pub enum Chart {
    Plot(Plot),
    Bars(BarChart),
    Histogram(Histogram),
}

impl Chart {
    pub fn svg(&self) -> String {
        match self {
            Self::Plot(chart) => chart.svg(),
            Self::Bars(chart) => chart.svg(),
            Self::Histogram(chart) => chart.svg(),
        }
    }

    fn png(&self) -> Vec<u8> {
        match self {
            Self::Plot(chart) => chart.png(),
            Self::Bars(chart) => chart.png(),
            Self::Histogram(chart) => chart.png(),
        }
    }
}

/// A table that goes to both the terminal and the page.
pub struct Sheet {
    pub headers: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Sheet {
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

pub struct Report {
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
    /// Why the command fails once the results are delivered.
    pub failure: Option<Failure>,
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

impl Report {
    pub fn deliver(mut self, output: &Output, destination: Option<&Destination>) -> Result<(), Failure> {
        warn(&self.warnings);
        self.text
            .push(self.assumptions.iter().map(|assumption| format!("Assumed: {assumption}\n")).collect());
        let paragraphs: Vec<&str> =
            self.text.iter().map(|text| text.trim_end()).filter(|text| !text.is_empty()).collect();
        let json = format!("{:#}\n", self.json);
        // The numbers come first, so that a full disk does not lose them.
        print(&if output.json { json.clone() } else { paragraphs.join("\n\n") + "\n" })?;
        if let Some(to) = destination {
            // The JSON's name must not be that of a study file in the same folder.
            let mut paths = vec![
                to.write(".html", self.page.to_string())?,
                to.write("-results.csv", self.csv.to_string())?,
                to.write("-summary.json", json)?,
            ];
            for (ending, contents) in &self.files {
                paths.push(to.write(ending, contents)?);
            }
            let mut taken = HashSet::new();
            let named =
                self.charts.iter().map(|(name, chart)| (unique(&mut taken, file_stem_for(name)), chart));
            let draw = |(name, chart): (String, &Chart)| {
                to.write(&format!("-{name}.svg"), chart.svg())?;
                to.write(&format!("-{name}.png"), chart.png())
            };
            let drawn = named.collect::<Vec<_>>().into_par_iter().map(draw).collect::<Result<Vec<_>, _>>()?;
            if !output.json {
                let charts = match drawn.len() {
                    0 => String::new(),
                    count => format!(", and {} as PNG and SVG", super::digest::plural(count, "chart")),
                };
                print(&format!("\n{}{charts}\n", list_files(&to.folder, &paths).trim_end()))?;
            }
        }
        self.failure.map_or(Ok(()), Err)
    }
}
