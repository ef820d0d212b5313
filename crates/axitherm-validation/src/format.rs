//! A file of validation cases, as it is written. docs/reference/validation-cases.md describes it.

use axitherm_analysis::{Overrides, Value};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::kind::Kind;

pub const FORMAT: u64 = 1;

/// The cases that share one source.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Topic {
    #[serde(rename = "format")]
    _format: f64,
    pub title: String,
    pub source: String,
    #[serde(default)]
    pub notes: Vec<String>,
    pub cases: Vec<Case>,
    /// What the source prints and nothing here can give, with the reason.
    #[serde(default)]
    pub not_reproduced: IndexMap<String, String>,
}

/// One model or calculator, run for each row of a table.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub title: String,
    pub note: Option<String>,
    pub model: Option<String>,
    /// What follows `axitherm calc`.
    pub calc: Option<String>,
    #[serde(default)]
    pub set: Overrides,
    /// Columns of equal length.
    #[serde(default)]
    pub vary: IndexMap<String, Vec<Value>>,
    /// The rows' names, in place of their values.
    pub names: Option<Vec<String>>,
    pub what_if: Option<WhatIf>,
    pub checks: Vec<Check>,
    #[serde(default)]
    pub plots: Vec<Chart>,
}

/// A second run with changed parameters. It is shown beside one kind of reference.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIf {
    pub label: String,
    pub set: Overrides,
    pub against: Kind,
    /// With one, its values are judged too, as fitted ones. Without, they decide nothing.
    pub tolerance: Option<f64>,
}

/// One result against its reference, in each row.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Check {
    /// An output, or a path into what `--json` prints. Several are added.
    pub value: Each<String>,
    /// A value to divide by.
    pub over: Option<String>,
    /// Takes the result to the reference's unit.
    pub scale: Option<f64>,
    pub name: Option<String>,
    #[serde(default)]
    pub unit: String,
    pub kind: Kind,
    /// Null leaves a row out.
    pub reference: Each<Option<Reference>>,
    pub tolerance: Option<Each<f64>>,
    /// A share of the reference's distance from `above`. The larger tolerance holds.
    pub relative: Option<f64>,
    pub above: Option<f64>,
    /// The highest result that makes the answer `true`.
    pub at_most: Option<f64>,
    /// Rows, by name, whose reference is known not to follow, with the reason.
    #[serde(default)]
    pub except: IndexMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Chart {
    pub title: String,
    /// A column of `vary`.
    pub x: String,
    pub x_label: Option<String>,
    #[serde(default)]
    pub log_x: bool,
    /// The names of checks.
    pub checks: Vec<String>,
    /// Shows result less reference.
    #[serde(default)]
    pub difference: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "a number, or true or false")]
pub enum Reference {
    Number(f64),
    Answer(bool),
}

/// One value for all rows, or one for each.
#[derive(Deserialize)]
#[serde(untagged, expecting = "one value of the right type, or a list of them")]
pub enum Each<T> {
    Rows(Vec<T>),
    Same(T),
}

impl<T> Each<T> {
    pub fn all(&self) -> &[T] {
        match self {
            Self::Rows(values) => values,
            Self::Same(value) => std::slice::from_ref(value),
        }
    }

    pub fn at(&self, row: usize) -> &T {
        &self.all()[if matches!(self, Self::Rows(_)) { row } else { 0 }]
    }

    pub fn fits(&self, rows: usize) -> bool {
        matches!(self, Self::Same(_)) || self.all().len() == rows
    }
}

impl Case {
    pub fn rows(&self) -> usize {
        self.vary.values().next().map(Vec::len).or(self.names.as_ref().map(Vec::len)).unwrap_or(1)
    }

    pub fn row_name(&self, row: usize) -> String {
        if let Some(names) = &self.names {
            return names[row].clone();
        }
        self.vary
            .iter()
            .map(|(name, column)| format!("{name} {}", column[row]))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn settings(&self, row: usize) -> Overrides {
        let varied = self.vary.iter().map(|(name, column)| (name.clone(), column[row].clone()));
        self.set.clone().into_iter().chain(varied).collect()
    }
}

impl Check {
    pub fn name(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.value.all().join(" + "))
    }

    pub fn tolerance(&self, row: usize, reference: f64) -> f64 {
        let relative = self.relative.unwrap_or(0.0) * (reference - self.above.unwrap_or(0.0)).abs();
        self.tolerance.as_ref().map_or(0.0, |tolerance| *tolerance.at(row)).max(relative)
    }
}
