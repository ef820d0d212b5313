//! The built-in materials, as `axitherm materials` shows them.

use axitherm_files::unknown;
use axitherm_model::{MaterialSheet, built_in_materials};
use axitherm_report::{Cell, TextTable};
use serde_json::{Value, json};

use crate::error::{Error, wrap};

const PROPERTIES: [(&str, &str); 7] = [
    ("limit", "°C"),
    ("conductivity", "W/(m K)"),
    ("axial_conductivity", "W/(m K)"),
    ("emissivity", ""),
    ("density", "kg/m³"),
    ("specific_heat", "J/(kg K)"),
    ("permittivity", "relative"),
];

/// One material's source, constants and tables; or with no name, a line on each material.
pub fn summary(name: Option<&str>) -> Result<String, Error> {
    Ok(match name {
        Some(name) => describe(name, &find(name)?),
        None => list(),
    })
}

/// One material as a model in °C would give it; or with no name, all of them by name.
pub fn to_json(name: Option<&str>) -> Result<String, Error> {
    Ok(match name {
        Some(name) => json!(find(name)?).to_string(),
        None => json!(built_in_materials()).to_string(),
    })
}

fn find(name: &str) -> Result<MaterialSheet, Error> {
    let all = built_in_materials();
    all.get(name).cloned().ok_or_else(|| wrap(unknown("material", name, all.keys())))
}

fn list() -> String {
    let mut table = TextTable::new(["material", "k, W/(m K)", "emissivity", "limit, °C", "", "description"]);
    for (name, sheet) in &built_in_materials() {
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
    table.to_string()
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
    let mut constants = TextTable::default();
    let mut tables = String::new();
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
