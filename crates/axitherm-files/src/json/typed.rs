//! From a JSON value to a Rust type, with serde's complaints in plain words.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;

use crate::{InputError, Step, unknown};

/// Reads `value` as a `T`. An error comes with the path of the key or item at fault, and has no place yet.
pub fn deserialize_value<T: DeserializeOwned>(value: &Value) -> Result<T, (Vec<Step>, InputError)> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let steps = error.path().iter().map_while(|segment| match segment {
            Segment::Seq { index } => Some(Step::Index(*index)),
            Segment::Map { key } | Segment::Enum { variant: key } => Some(Step::Key(key.clone())),
            Segment::Unknown => None,
        });
        let mut path: Vec<Step> = steps.collect();
        let error = reword(&error.inner().to_string(), value, &mut path);
        (path, error)
    })
}

fn reword(message: &str, root: &Value, path: &mut Vec<Step>) -> InputError {
    for (prefix, kind) in [("unknown field `", "key"), ("unknown variant `", "choice")] {
        let Some(rest) = message.strip_prefix(prefix) else { continue };
        let (name, choices) = rest
            .rsplit_once("`, expected ")
            .or(rest.rsplit_once("`, there are no"))
            .unwrap_or((rest.trim_end_matches('`'), ""));
        if path.last() != Some(&name.into()) && value_at(root, path).is_some_and(|at| at.get(name).is_some())
        {
            path.push(name.into());
        }
        let kind = if path.last() == Some(&name.into()) { "key" } else { kind };
        return match choices {
            "" => InputError::new(format!("unknown {kind} `{name}`")),
            _ => unknown(kind, name, choices.split('`').skip(1).step_by(2)),
        };
    }
    let subject = subject(path);
    if let Some(key) = message.strip_prefix("missing field ") {
        return InputError::new(format!("{subject} needs the key {key}"));
    }
    if let Some(key) = message.strip_prefix("duplicate field ") {
        return InputError::new(format!("{subject} gives {key} twice, under different names"));
    }
    if message.starts_with("data did not match any variant") {
        return InputError::new(format!("{subject} has none of the forms that are allowed here"));
    }
    let mismatch = ["invalid type: ", "invalid value: ", "invalid length "]
        .iter()
        .find_map(|prefix| message.strip_prefix(prefix)?.rsplit_once(", expected "));
    match mismatch {
        Some((found, wanted)) => {
            InputError::new(format!("{subject} must be {}, not {}", plain_wanted(wanted), plain_found(found)))
        }
        None => InputError::new(message),
    }
}

fn value_at<'a>(root: &'a Value, path: &[Step]) -> Option<&'a Value> {
    path.iter().try_fold(root, |value, step| match step {
        Step::Key(key) => value.get(key),
        Step::Index(index) => value.get(index),
    })
}

fn subject(path: &[Step]) -> String {
    match path {
        [] => "the document".into(),
        [.., Step::Key(key)] => format!("`{key}`"),
        [parent @ .., Step::Index(index)] => format!("item {} of {}", index + 1, subject(parent)),
    }
}

fn plain_wanted(wanted: &str) -> String {
    let size =
        ["an array of length ", "a tuple of size "].iter().find_map(|prefix| wanted.strip_prefix(prefix));
    if let Some(size) = size {
        return format!("a list of {size} items");
    }
    match wanted {
        "f32" | "f64" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, 0 or more and not huge",
        "i8" | "i16" | "i32" | "i64" | "isize" => "a whole number",
        "a boolean" => "true or false",
        "a string" | "path string" => "text in double quotes",
        "a sequence" => "a list [...]",
        "fewer elements in array" => "a shorter list",
        "map with a single key" => "an object with exactly one key",
        "string or map" => "a name or an object {...}",
        _ if wanted == "a map" || wanted.starts_with("struct ") => "an object {...}",
        _ => wanted,
    }
    .into()
}

fn plain_found(found: &str) -> String {
    if let Some(text) = found.strip_prefix("string ") {
        return format!("the text {text}");
    }
    match (found, found.split('`').nth(1)) {
        (_, Some(literal)) => literal.into(),
        ("map", _) => "this object".into(),
        ("sequence", _) => "a list".into(),
        ("unit variant", _) => "a bare name".into(),
        _ if found.parse::<usize>().is_ok() => format!("a list of {found}"),
        _ => found.into(),
    }
}
