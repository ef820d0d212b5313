//! The JSON Schema of the model file.

use crate::file::ModelFile;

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
