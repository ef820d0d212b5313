//! The model file as it is written. The doc comments here become the descriptions in its schema.

mod conditions;
mod forms;
mod geometry;
mod results;

pub(crate) use conditions::*;
pub(crate) use forms::*;
pub(crate) use geometry::*;
use indexmap::IndexMap;
pub(crate) use results::*;
use schemars::JsonSchema;
use serde::Deserialize;

/// The JSON Schema of the model file.
pub fn schema() -> serde_json::Value {
    let mut schema = schemars::schema_for!(ModelFile).to_value();
    // A model that extends another may give any part of an item, or remove it.
    let mut partial = schema.clone();
    relax(&mut partial);
    let renamed =
        serde_json::to_string(&partial).unwrap_or_default().replace("#/$defs/", "#/$defs/partial/$defs/");
    let mut partial: serde_json::Value = serde_json::from_str(&renamed).unwrap_or_default();
    partial.as_object_mut().map(|members| members.shift_remove("$schema"));
    let Some(members) = schema.as_object_mut() else { return schema };
    let whole: serde_json::Map<_, _> = ["properties", "required", "additionalProperties"]
        .iter()
        .filter_map(|key| members.shift_remove_entry(*key))
        .collect();
    members.insert("if".into(), serde_json::json!({ "required": ["extends"] }));
    members.insert("then".into(), serde_json::json!({ "$ref": "#/$defs/partial" }));
    members.insert("else".into(), whole.into());
    schema["$defs"]["partial"] = partial;
    schema
}

/// Makes every key optional and removable with `null`, and lets named items be removed.
fn relax(schema: &mut serde_json::Value) {
    let removable = |entry: &mut serde_json::Value| {
        *entry = serde_json::json!({ "anyOf": [entry.take(), { "type": "null" }] })
    };
    let Some(members) = schema.as_object_mut() else { return };
    members.shift_remove("required");
    members
        .get_mut("$defs")
        .and_then(|defs| defs.as_object_mut())
        .into_iter()
        .flatten()
        .for_each(|(_, def)| relax(def));
    if let Some(properties) = members.get_mut("properties").and_then(|properties| properties.as_object_mut())
    {
        for property in properties.values_mut() {
            property.get_mut("additionalProperties").into_iter().for_each(removable);
            removable(property);
        }
        if properties.contains_key("name") {
            properties.insert("remove".into(), serde_json::json!({ "const": true }));
        }
    }
}

/// An axitherm model. Lengths and temperatures are in the stated units; all else is SI.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "axitherm model")]
pub(crate) struct ModelFile {
    /// Where an editor finds this schema.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    /// The version of the file format: 1.
    #[serde(rename = "format")]
    _format: u32,
    /// A model that this one changes.
    #[serde(rename = "extends")]
    _extends: Option<String>,
    /// A title for summaries and pictures.
    pub title: Option<String>,
    /// The units of lengths and temperatures.
    pub units: UnitNames,
    /// Makes the model planar; r and z then stand for x and y.
    pub planar: Option<Planar>,
    /// Named numbers and material choices, which `--set` and `--vary` can change.
    #[serde(default)]
    pub parameters: IndexMap<String, Form<Number, Never, Parameter>>,
    /// Materials beyond the built-in ones.
    #[serde(default)]
    pub materials: IndexMap<String, Material>,
    /// The parts. A later region cuts into an earlier one.
    pub regions: Vec<Region>,
    /// Named selections.
    #[serde(default)]
    pub boundaries: IndexMap<String, Selection>,
    /// How to mesh.
    #[serde(default)]
    pub mesh: Mesh,
    /// Heat conduction.
    pub thermal: Option<Thermal>,
    /// Electrostatics.
    pub electrostatic: Option<Electrostatic>,
    /// Fields along lines or boundaries.
    #[serde(default)]
    pub profiles: IndexMap<String, Profile>,
    /// The numbers to report.
    #[serde(default)]
    pub outputs: IndexMap<String, Output>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnitNames {
    pub length: LengthUnit,
    pub temperature: TemperatureUnit,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LengthUnit {
    M,
    Cm,
    Mm,
    Um,
    In,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub(crate) enum TemperatureUnit {
    C,
    K,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Planar {
    /// The length out of the plane.
    pub depth: Number,
}

/// A parameter with notes. It has either a `value` or a `material`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Parameter {
    pub value: Option<Number>,
    /// A material's name. A region can then name this parameter as its material.
    pub material: Option<String>,
    /// A label for tables and plots; it converts nothing.
    pub unit: Option<String>,
    pub description: Option<String>,
    /// Marks a guessed or fitted value, which results then list.
    #[serde(default)]
    pub assumed: bool,
}

/// A number, an expression that may also use r, z, t and T, a list of [x, y] points, or a table.
pub(crate) type Quantity = Form<Number, Vec<[Number; 2]>, Table>;

/// A piecewise linear function, which keeps its end values outside its range.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Table {
    /// A CSV or spreadsheet file, or the points themselves.
    pub table: Form<String, Vec<[Number; 2]>, Never>,
    /// The expression to look up: by default T for a property or a conductance, and t for a load.
    pub of: Option<String>,
    /// The file's columns for x and y; needed if it has more than two.
    pub columns: Option<[String; 2]>,
    /// The spreadsheet's sheet.
    #[serde(rename = "sheet")]
    _sheet: Option<String>,
    /// A factor on the values.
    pub scale: Option<Number>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Material {
    /// A material to take the other properties from.
    pub based_on: Option<String>,
    /// An APDL macro file to take the other properties from.
    #[serde(rename = "macro")]
    pub _macro: Option<String>,
    /// The material's number in that macro, if it defines several.
    #[serde(rename = "number")]
    pub _number: Option<u32>,
    /// W/(m K); along r only if `axial_conductivity` is given.
    pub conductivity: Option<Quantity>,
    /// W/(m K) along z.
    pub axial_conductivity: Option<Quantity>,
    pub emissivity: Option<Quantity>,
    /// kg/m³.
    pub density: Option<Quantity>,
    /// J/(kg K).
    pub specific_heat: Option<Quantity>,
    /// Relative to vacuum; along r only if `axial_permittivity` is given.
    pub permittivity: Option<Quantity>,
    /// Relative to vacuum, along z.
    pub axial_permittivity: Option<Quantity>,
    /// The highest service temperature.
    pub limit: Option<Number>,
    pub description: Option<String>,
    /// Where the figures come from.
    pub source: Option<String>,
    /// Marks guessed or fitted figures, which results then list.
    pub assumed: Option<bool>,
}
