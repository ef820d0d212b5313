//! What a calculator returns. Each figure is stated once, and goes to both the JSON and the summary.

use axitherm_report::{Csv, Plot, TextTable, labelled, significant, svg_to_png};
use axitherm_sizing::ZERO_CELSIUS;
use serde_json::{Map, Value};

/// The result of one calculator.
#[derive(Debug)]
pub struct Calculation {
    /// What `--json` prints, with the warnings.
    pub json: Value,
    /// What is printed otherwise.
    pub summary: String,
    /// What goes to stderr.
    pub warnings: Vec<String>,
    /// Its name, with which the names of its files start.
    pub calculator: &'static str,
    tables: Vec<(String, Csv)>,
    plots: Vec<(String, Plot)>,
}

impl Calculation {
    /// The names and contents of its files. Plots are drawn only here.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables =
            self.tables.iter().map(|(stem, csv)| (format!("{stem}.csv"), csv.to_string().into_bytes()));
        let plots = self.plots.iter().flat_map(|(stem, plot)| {
            let svg = plot.svg();
            [(format!("{stem}.png"), svg_to_png(&svg)), (format!("{stem}.svg"), svg.into_bytes())]
        });
        let json = (format!("{}-results.json", self.calculator), format!("{:#}\n", self.json).into_bytes());
        [json].into_iter().chain(tables).chain(plots).collect()
    }
}

pub(crate) fn celsius(kelvin: f64) -> f64 {
    // The rounding removes the last bits of the offset, so that 50 °C in is 50 °C out.
    let rounded = ((kelvin - ZERO_CELSIUS) * 1e10).round() / 1e10;
    if rounded.is_finite() { rounded } else { kelvin - ZERO_CELSIUS }
}

/// A value in SI as the summary shows it in `unit`.
fn shown(value: f64, unit: &str) -> String {
    let factor = match unit {
        "µm" => 1e6,
        "mm" | "l" | "mV" => 1e3,
        "%" => 100.0,
        "MPa" => 1e-6,
        "l/h" => 3.6e6,
        _ => 1.0,
    };
    significant(value * factor, 5)
}

/// A table that is shown in engineers' units and saved in SI. A column is a JSON key, the unit in the
/// summary, and the SI unit.
pub(crate) struct Rows {
    columns: Vec<(&'static str, &'static str)>,
    text: TextTable,
    csv: Csv,
    objects: Vec<(Option<String>, Value)>,
}

impl Rows {
    /// `name` heads a first column of names, if the rows have them.
    pub fn new(name: Option<&str>, columns: &[(&'static str, &'static str, &'static str)]) -> Self {
        let first = || name.map(String::from).into_iter();
        let spaced = columns.iter().map(|(key, unit, _)| labelled(&key.replace('_', " "), unit));
        Self {
            columns: columns.iter().map(|&(key, unit, _)| (key, unit)).collect(),
            text: TextTable::new(first().chain(spaced)),
            csv: Csv::new(first().chain(columns.iter().map(|(key, _, unit)| labelled(key, unit)))),
            objects: Vec::new(),
        }
    }

    /// Adds a row of numbers or text, and returns its JSON object for more keys.
    pub fn row(
        &mut self,
        name: Option<&str>,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> &mut Value {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        let word = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let cells = values.iter().zip(&self.columns);
        let texts =
            cells.clone().map(|(value, (_, unit))| value.as_f64().map_or(word(value), |x| shown(x, unit)));
        self.text.row(name.map(String::from).into_iter().chain(texts));
        let exact =
            values.iter().map(|value| value.as_f64().map_or(word(value).into(), axitherm_report::Cell::from));
        self.csv.row(name.map(Into::into).into_iter().chain(exact));
        let object = cells.map(|(value, (key, _))| (*key, value.clone())).collect();
        &mut self.objects.push_mut((name.map(String::from), object)).1
    }
}

/// A [`Calculation`] in the making.
#[derive(Default)]
pub(crate) struct Worksheet {
    json: Map<String, Value>,
    paragraphs: Vec<String>,
    figures: TextTable,
    warnings: Vec<String>,
    tables: Vec<(String, Csv)>,
    plots: Vec<(String, Plot)>,
}

impl Worksheet {
    /// A figure in SI (a temperature in °C), shown in `unit`. An absent one is null, and is not shown.
    /// The key `a.b` is `b` inside the object `a`.
    pub fn figure(&mut self, key: &str, label: &str, value: impl Into<Option<f64>>, unit: &str) {
        let value = value.into();
        self.set(key, value);
        if let Some(value) = value {
            self.figures.row([label, &shown(value, unit), unit]);
        }
    }

    /// A value for the JSON alone.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        match key.split_once('.') {
            Some((group, key)) => self.json.entry(group).or_insert(Value::Null)[key] = value.into(),
            None => drop(self.json.insert(key.into(), value.into())),
        }
    }

    /// A paragraph for the summary alone.
    pub fn say(&mut self, text: impl ToString) {
        self.end_figures();
        self.paragraphs.push(text.to_string().trim_end().to_owned() + "\n");
    }

    /// A table, which becomes a list (an object, if its rows have names) under `key`, and the file `stem`.csv.
    pub fn rows(&mut self, key: &str, stem: &str, rows: Rows) {
        self.say(&rows.text);
        self.table(stem, rows.csv);
        let objects = rows.objects.into_iter();
        let value: Value = match objects.as_slice() {
            [(Some(_), _), ..] => objects.map(|(name, row)| (name.unwrap_or_default(), row)).collect(),
            _ => objects.map(|(_, row)| row).collect(),
        };
        self.set(key, value);
    }

    pub fn table(&mut self, stem: &str, csv: Csv) {
        self.tables.push((stem.into(), csv));
    }

    pub fn plot(&mut self, stem: &str, plot: Plot) {
        self.plots.push((stem.into(), plot));
    }

    /// Adds the warnings that are not there yet.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    fn end_figures(&mut self) {
        if !self.figures.is_empty() {
            self.paragraphs.push(std::mem::take(&mut self.figures).to_string());
        }
    }

    pub fn finish(mut self, calculator: &'static str) -> Calculation {
        self.end_figures();
        self.set("warnings", self.warnings.clone());
        let Self { json, paragraphs, warnings, tables, plots, .. } = self;
        Calculation { json: json.into(), summary: paragraphs.join("\n"), warnings, calculator, tables, plots }
    }
}
