//! Scalar parameters, where their values come from, and `--set`.

use std::sync::Arc;

use axitherm_model::Value;
use indexmap::IndexMap;

use super::arrays::Array;
use super::script::Call;
use crate::fault::{Done, Res, bad};
use crate::run::Run;

/// In every warning that an override does something else than its user may think.
pub const GIVEN_VALUE: &str = "the value given for";

/// What a value was computed from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Origin {
    /// Another parameter.
    pub derived: bool,
    /// A query of the model, so that it holds whatever the numbering.
    pub looked_up: bool,
    /// A solution.
    pub result: bool,
}

impl Origin {
    pub const LOOKUP: Self = Self { derived: true, looked_up: true, result: false };
    pub const RESULT: Self = Self { derived: true, looked_up: true, result: true };

    pub fn and(self, other: Self) -> Self {
        Self {
            derived: self.derived || other.derived,
            looked_up: self.looked_up || other.looked_up,
            result: self.result || other.result,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Parameters {
    pub scalars: IndexMap<String, (Value, Origin)>,
    pub arrays: IndexMap<String, Arc<Array>>,
    /// Angles in functions are in degrees.
    pub degrees: bool,
}

/// Whether a name is one of ARG1 to ARG9 and AR10 to AR99, which each macro has for itself.
fn is_local(name: &str) -> bool {
    matches!(name.as_bytes(), [b'A', b'R', b'G', b'1'..=b'9'] | [b'A', b'R', b'1'..=b'9', b'0'..=b'9'])
}

pub(crate) fn checked_name(name: &str) -> Res<String> {
    let sound = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if sound && name.len() <= 32 && name.starts_with(|c: char| !c.is_ascii_digit()) {
        return Ok(name.to_uppercase());
    }
    bad(format!("`{name}` is no name: use a letter, then up to 31 letters, digits and underscores"))
}

impl Run<'_> {
    pub fn mark(&self, origin: Origin) {
        self.origin.set(self.origin.get().and(origin));
    }

    /// Does some work, and says what that work alone has read.
    pub fn traced<T>(&self, work: impl FnOnce() -> T) -> (T, Origin) {
        let before = self.origin.take();
        let (value, origin) = (work(), self.origin.get());
        self.mark(before);
        (value, origin)
    }

    fn slot(&self, name: &str) -> Option<&(Value, Origin)> {
        if is_local(name) { self.locals.get(name) } else { self.db.parameters.scalars.get(name) }
    }

    /// A parameter's value, without it counting as read.
    pub fn peek(&self, name: &str) -> Option<&Value> {
        self.slot(name).map(|slot| &slot.0)
    }

    pub fn scalar(&self, name: &str) -> Option<Value> {
        self.mark(Origin { derived: true, ..self.slot(name).map(|slot| slot.1).unwrap_or_default() });
        match name {
            "_RETURN" => {
                self.mark(Origin::LOOKUP);
                Some(Value::Number(self.returned.into()))
            }
            _ => self
                .peek(name)
                .cloned()
                .or((is_local(name) || name == "_STATUS").then_some(Value::Number(0.0))),
        }
    }

    /// Gives a value to a parameter or to one place of an array.
    pub fn assign(&mut self, target: &str, value: Value) -> Done {
        let name = self.substitute(target).to_uppercase();
        if self.overridden.contains_key(&name) {
            self.warn(format!("this line overwrites {GIVEN_VALUE} {name}, which has no effect from here on"));
        }
        self.put(target, value)
    }

    /// Makes a result of a parameter that a branch on a result may assign.
    pub fn decide(&mut self, target: &str) {
        let name = self.substitute(target.split('(').next().unwrap_or(target)).to_uppercase();
        if let Some(slot) = self.db.parameters.scalars.get_mut(&name) {
            slot.1.result = true;
        }
        self.decided.insert(name);
    }

    /// As [`Self::assign`], for the commands that have heeded `--set`.
    fn put(&mut self, target: &str, value: Value) -> Done {
        if target.contains('(') {
            return self.fill(target, vec![Some(value)]);
        }
        let name = checked_name(&self.substitute(target))?;
        if self.db.parameters.arrays.contains_key(&name) {
            return bad(format!("{name} is an array: give an index"));
        }
        let scalars = if is_local(&name) { &mut self.locals } else { &mut self.db.parameters.scalars };
        let origin =
            self.origin.get().and(Origin { result: self.decided.contains(&name), ..Origin::default() });
        scalars.insert(name, (value, origin));
        Ok(())
    }

    pub fn value(&self, call: &Call, index: usize) -> Res<Option<Value>> {
        call.has(index).then(|| self.evaluate(&self.substitute(call.raw(index)))).transpose()
    }

    fn builds_on(&self, name: &str, expression: &str) -> bool {
        let mut words = expression.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        self.peek(name).is_some() && words.any(|word| word.eq_ignore_ascii_case(name))
    }

    /// What `--set` puts in place of an assignment. One that builds on the old value, such as `r=r/1000`, stands.
    fn overridden(&mut self, name: &str, expression: &str) -> Res<Option<Value>> {
        let Some((_, value)) = self.overrides.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        if self.builds_on(name, expression) {
            return Ok(None);
        }
        let origin = self.origin.get();
        let own =
            self.evaluate(&self.substitute(expression)).map_or(expression.into(), |own| own.to_string());
        self.origin.set(origin);
        if *self.overridden.entry(name.into()).or_insert(own.clone()) != own {
            self.warn(format!(
                "{GIVEN_VALUE} {name} also replaces this assignment, which differs from the first; to keep it, give the input a name of its own"
            ));
        }
        match value {
            Value::Text(text) if expression.starts_with('\'') => {
                Ok(Some(Value::Text(text.trim_matches('\'').into())))
            }
            Value::Text(text) => self.evaluate(text).map(Some),
            Value::Number(number) if !number.is_finite() => {
                bad(format!("the value given for {name} is not finite"))
            }
            number => Ok(Some(number.clone())),
        }
    }
}

pub(crate) fn set(run: &mut Run, call: &Call) -> Done {
    let target = call.raw(1);
    if target.contains('(') {
        let values = (2..call.fields.len()).map(|index| run.value(call, index)).collect::<Res<_>>()?;
        return run.fill(target, values);
    }
    let name = checked_name(&run.substitute(target))?;
    if (3..call.fields.len()).any(|index| call.has(index)) {
        return bad(format!("{name} is given several values; a decimal comma must be a point"));
    }
    let value = match run.overridden(&name, call.raw(2))? {
        None => run.value(call, 2)?,
        given => given,
    };
    match value {
        Some(value) => {
            if !run.builds_on(&name, call.raw(2)) {
                run.settable.insert(name.clone(), value.clone());
            }
            run.put(&name, value)
        }
        None => {
            run.db.parameters.scalars.shift_remove(&name);
            run.db.parameters.arrays.shift_remove(&name);
            Ok(())
        }
    }
}

/// Nobody is there to ask, so the answer is `--set` or the default.
pub(crate) fn ask(run: &mut Run, call: &Call) -> Done {
    let name = checked_name(call.raw(1))?;
    let value = match run.overridden(&name, call.raw(3))? {
        None => run.value(call, 3)?,
        given => given,
    };
    run.put(&name, value.ok_or_else(|| format!("*ASK has no default; give --set {name}=VALUE"))?)
}

pub(crate) fn delete(run: &mut Run, call: &Call) -> Done {
    let (name, parameters) = (call.raw(1).to_uppercase(), &mut run.db.parameters);
    parameters.scalars.retain(|key, _| name != "ALL" && *key != name);
    parameters.arrays.retain(|key, _| name != "ALL" && *key != name);
    Ok(())
}

pub(crate) fn angle_unit(run: &mut Run, call: &Call) -> Done {
    match run.choice(call, 1, &["RAD", "DEG", "STAT"])? {
        "STAT" => {}
        unit => run.db.parameters.degrees = unit == "DEG",
    }
    Ok(())
}
