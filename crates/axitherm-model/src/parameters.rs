//! Evaluates a model's parameters, in whatever order they refer to each other.

use std::collections::HashSet;

use axitherm_analysis::{Overrides, Parameter, Value};
use axitherm_files::{InputError, nearest, unknown};
use indexmap::IndexMap;

use crate::definitions::Definitions;
use crate::document::At;
use crate::expression::{self, VARIABLES};
use crate::scope::{Scope, number_of};
use crate::spec::{Form, Number};

/// The longest chain of parameters that refer to each other.
const DEEPEST: usize = 64;

struct Evaluator<'a> {
    model: &'a Definitions,
    overrides: &'a Overrides,
    done: IndexMap<String, Parameter>,
    chain: Vec<String>,
}

pub(crate) fn evaluate(
    model: &Definitions,
    overrides: &Overrides,
) -> Result<IndexMap<String, Parameter>, InputError> {
    let names = || model.spec.parameters.keys();
    if let Some(name) = overrides.keys().find(|name| !model.spec.parameters.contains_key(*name)) {
        return Err(unknown("parameter", name, names()).in_file(model.name()));
    }
    let mut evaluator = Evaluator { model, overrides, done: IndexMap::new(), chain: Vec::new() };
    names().map(|name| Ok((name.clone(), evaluator.parameter(name)?))).collect()
}

impl Evaluator<'_> {
    fn parameter(&mut self, name: &str) -> Result<Parameter, InputError> {
        if let Some(parameter) = self.done.get(name) {
            return Ok(parameter.clone());
        }
        let (model, at) = (self.model, At::root("parameters").then(name));
        let Some(written) = model.spec.parameters.get(name) else {
            return Err(unknown("parameter", name, model.spec.parameters.keys()));
        };
        if let Some(start) = self.chain.iter().position(|link| link == name) {
            let circle = format!(
                "parameters refer to each other in a circle: {} → {name}",
                self.chain[start..].join(" → ")
            );
            return Err(InputError::new(circle).help("give one of them a number"));
        }
        if self.chain.len() > DEEPEST {
            return Err(InputError::new(format!("parameters refer to later ones more than {DEEPEST} deep"))
                .help("define each before its use"));
        }
        self.chain.push(name.into());
        let parameter =
            self.define(name, written).map_err(|error| match (error.file(), self.overrides.get(name)) {
                (Some(_), _) => error,
                (None, Some(value)) => error.context(format!("{name}={value}")).in_file(model.name()),
                (None, None) => model.document.error(&at, error),
            })?;
        self.chain.pop();
        self.done.insert(name.into(), parameter.clone());
        Ok(parameter)
    }

    fn define(
        &mut self,
        name: &str,
        written: &Form<Number, crate::spec::Never, crate::spec::Parameter>,
    ) -> Result<Parameter, InputError> {
        check_name(name)?;
        let (number, notes) = match written {
            Form::Scalar(number) => (Some(number), None),
            Form::Map(notes) => (notes.value.as_ref(), Some(notes)),
            Form::List(never) => match *never {},
        };
        let mut derived = false;
        let value =
            match (number, notes.and_then(|notes| notes.material.as_ref()), self.overrides.get(name)) {
                (Some(_), None, Some(Value::Number(number)))
                | (Some(Number::Literal(number)), None, None) => Value::Number(*number),
                (Some(_), None, Some(Value::Text(text))) | (Some(Number::Expression(text)), None, None) => {
                    let expression = expression::parse(text, &mut |other| {
                        derived = true;
                        number_of(other, &self.parameter(other)?.value)
                    })?;
                    Value::Number(expression.at(&[0.0; 4]))
                }
                (None, Some(material), chosen) => {
                    let material = chosen.map_or(material.clone(), Value::to_string);
                    crate::materials::check_name(self.model, &material)?;
                    Value::Text(material)
                }
                _ => {
                    return Err(InputError::new("a parameter needs either a `value` or a `material`")
                        .help("give exactly one"));
                }
            };
        if value.number().is_some_and(|number| !number.is_finite()) {
            return Err(
                InputError::new(format!("`{name}` comes out as {value}")).help("it must be a finite number")
            );
        }
        let text = |text: Option<&String>| text.cloned().unwrap_or_default();
        Ok(Parameter {
            value,
            unit: text(notes.and_then(|notes| notes.unit.as_ref())),
            description: text(notes.and_then(|notes| notes.description.as_ref())),
            assumed: notes.is_some_and(|notes| notes.assumed),
            derived,
        })
    }
}

/// A parameter that nothing uses is most likely a misspelt change of one that the model inherits.
pub(crate) fn warn_of_unused(scope: &Scope) {
    let (model, used) = (scope.model, |name: &&String| scope.model.words.contains(*name));
    for name in model.spec.parameters.keys().filter(|name| !used(name)) {
        let hint = nearest(name, model.spec.parameters.keys().filter(used))
            .map_or(String::new(), |near| format!("; did you mean `{near}`?"));
        scope.warn(
            &At::root("parameters").then(name.as_str()),
            format!("nothing uses the parameter `{name}`{hint}"),
        );
    }
}

/// Gathers every word in the strings of a value, but for those in notes.
pub(crate) fn gather_words(value: &serde_json::Value, words: &mut HashSet<String>) {
    use serde_json::Value as Json;
    match value {
        Json::String(text) => {
            words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_').map(String::from))
        }
        Json::Array(items) => items.iter().for_each(|item| gather_words(item, words)),
        Json::Object(members) => members
            .iter()
            .filter(|(key, _)| *key != "description")
            .for_each(|(_, member)| gather_words(member, words)),
        _ => {}
    }
}

fn check_name(name: &str) -> Result<(), InputError> {
    if VARIABLES.contains(&name) || name == "pi" {
        return Err(InputError::new(format!("`{name}` has a meaning of its own in expressions"))
            .help("choose another name"));
    }
    if name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(());
    }
    Err(InputError::new(format!("`{name}` cannot be used in an expression"))
        .help("use letters, digits and `_`, and start with a letter"))
}
