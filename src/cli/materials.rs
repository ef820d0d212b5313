//! `axitherm materials`.

use axitherm_files::unknown;
use axitherm_model::{MaterialSheet, built_in_materials};
use axitherm_report::{Cell, TextTable};
use clap::Args;
use serde_json::{Value, json};

use crate::Failure;
use crate::options::print;

const PROPERTIES: [(&str, &str); 7] = [
    ("limit", "°C"),
    ("conductivity", "W/(m K)"),
    ("axial_conductivity", "W/(m K)"),
    ("emissivity", ""),
    ("density", "kg/m³"),
    ("specific_heat", "J/(kg K)"),
    ("permittivity", "relative"),
];

#[derive(Args)]
pub struct Options {
    /// The material to show in full
    name: Option<String>,
    /// Print one JSON object, as a model in °C would give it
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let all = built_in_materials();
    let Some(name) = &options.name else {
        let mut table =
            TextTable::new(["material", "k, W/(m K)", "emissivity", "limit, °C", "", "description"]);
        for (name, sheet) in &all {
            let [k, emissivity, limit] =
                ["conductivity", "emissivity", "limit"].map(|key| Cell::from(sheet.get(key).map(span)));
            table.row([
                name.into(),
                k,
                emissivity,
                limit,
                sheet.get("assumed").map(|_| "assumed").into(),
                text(sheet, "description").into(),
            ]);
        }
        return print(&if options.json {
            format!("{:#}\n", json!(all))
        } else {
            format!("{table}\n`axitherm materials NAME` gives the tables and the source.\n")
        });
    };
    let sheet = all.get(name).ok_or_else(|| unknown("material", name, all.keys()))?;
    print(&if options.json { format!("{:#}\n", json!(sheet)) } else { describe(name, sheet) })
}

fn text<'a>(sheet: &'a MaterialSheet, key: &str) -> &'a str {
    sheet.get(key).and_then(Value::as_str).unwrap_or_default()
}

/// A constant, or the first and last values of a table.
fn span(property: &Value) -> String {
    match property.as_array().map(Vec::as_slice) {
        Some([first, .., last]) => format!("{} to {}", first[1], last[1]),
        _ => property.to_string(),
    }
}

fn describe(name: &str, sheet: &MaterialSheet) -> String {
    let assumed = if sheet.contains_key("assumed") { "These figures are assumed.\n" } else { "" };
    let (mut constants, mut tables) = (TextTable::default(), String::new());
    for (key, unit, property) in
        PROPERTIES.iter().filter_map(|&(key, unit)| Some((key, unit, sheet.get(key)?)))
    {
        let Some(points) = property.as_array() else {
            constants.row([key, &property.to_string(), unit]);
            continue;
        };
        let mut table = TextTable::new(["T, °C", format!("{key}, {unit}").trim_end_matches(", ")]);
        for point in points {
            table.row([point[0].to_string(), point[1].to_string()]);
        }
        tables += &format!("\n{table}");
    }
    format!(
        "{name}: {}\nSource: {}\n{assumed}\n{constants}{tables}",
        text(sheet, "description"),
        text(sheet, "source")
    )
}
