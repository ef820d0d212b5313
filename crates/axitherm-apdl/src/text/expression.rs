//! Expressions and their functions.

use axitherm_analysis::Value;
use axitherm_analysis::Value::{Number, Text};

use super::diagnostics::Diagnostics;
use crate::fault::{LONGEST_TEXT, Res, bad};

const DEEPEST: usize = 100;

/// What the names in an expression stand for.
pub(crate) trait Scope: Sized {
    /// The value of a scalar parameter.
    fn parameter(&self, name: &str) -> Res<Value>;

    /// The value of `name(arguments)`; none if there is no such array or table.
    fn array_value(&self, name: &str, arguments: &[f64]) -> Option<Res<Value>>;

    /// A function that asks the model or its results, such as `NODE(x,y,z)`.
    fn get_function(&self, name: &str, arguments: &[f64]) -> Res<f64>;

    /// Whether a name is that of a text parameter or of an array.
    fn may_hold_text(&self, name: &str) -> bool;

    fn angles_in_degrees(&self) -> bool;

    fn diagnostics(&self) -> &Diagnostics;
}

struct Parser<'a, S> {
    scope: &'a S,
    rest: &'a str,
    depth: usize,
}

pub(crate) fn number(value: &Value) -> Res<f64> {
    value.number().ok_or_else(|| format!("a number is needed here, not the text '{value}'").into())
}

pub(super) fn evaluate(scope: &impl Scope, text: &str) -> Res<Value> {
    let mut parser = Parser { scope, rest: text, depth: 0 };
    let value = parser.binary(0)?;
    match parser.rest.trim() {
        "" => Ok(value),
        rest => bad(format!("cannot read `{text}` from `{rest}` on")),
    }
}

fn function(scope: &impl Scope, name: &str, arguments: &[Value]) -> Res<Value> {
    if let Some(value) = text_function(name, arguments) {
        return Ok(value);
    }
    let x = arguments.iter().map(number).collect::<Res<Vec<_>>>()?;
    if let Some(value) = scope.array_value(name, &x) {
        return value;
    }
    let angle = if scope.angles_in_degrees() { 1_f64.to_radians() } else { 1.0 };
    Ok(Number(match (name, &x[..]) {
        ("ABS", [x]) => x.abs(),
        ("SIGN", [x, y]) => {
            if *y < 0.0 {
                -x.abs()
            } else {
                x.abs()
            }
        }
        ("EXP", [x]) => x.exp(),
        ("LOG", [x]) => x.ln(),
        ("LOG10", [x]) => x.log10(),
        ("SQRT", [x]) => x.sqrt(),
        ("NINT", [x]) => x.round(),
        ("INT", [x]) => x.trunc(),
        ("MOD", [_, 0.0]) => 0.0,
        ("MOD", [x, y]) => x % y,
        ("MIN", [first, rest @ ..]) => rest.iter().fold(*first, |a, b| a.min(*b)),
        ("MAX", [first, rest @ ..]) => rest.iter().fold(*first, |a, b| a.max(*b)),
        ("SIN", [x]) => (x * angle).sin(),
        ("COS", [x]) => (x * angle).cos(),
        ("TAN", [x]) => (x * angle).tan(),
        ("ASIN", [x]) => x.asin() / angle,
        ("ACOS", [x]) => x.acos() / angle,
        ("ATAN", [x]) => x.atan() / angle,
        ("ATAN2", [y, x]) => y.atan2(*x) / angle,
        ("SINH", [x]) => x.sinh(),
        ("COSH", [x]) => x.cosh(),
        ("TANH", [x]) => x.tanh(),
        _ => scope.get_function(name, &x)?,
    }))
}

fn text_function(name: &str, arguments: &[Value]) -> Option<Value> {
    Some(match (name, arguments) {
        ("CHRVAL", [value @ Number(_)]) => Text(value.to_string()),
        ("VALCHR", [Text(text)]) => Number(text.trim().parse().ok()?),
        ("UPCASE", [Text(text)]) => Text(text.to_uppercase()),
        ("LWCASE", [Text(text)]) => Text(text.to_lowercase()),
        ("STRCAT", [Text(a), Text(b)]) => {
            Text(a.trim_end().chars().chain(b.chars()).take(LONGEST_TEXT).collect())
        }
        ("STRLENG", [Text(text)]) => Number(text.trim_end().chars().count() as f64),
        ("STRSUB", [Text(text), Number(from), Number(count)]) => {
            Text(text.chars().skip((from - 1.0) as usize).take(*count as usize).collect())
        }
        _ => return None,
    })
}

impl<S: Scope> Parser<'_, S> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn binary(&mut self, level: usize) -> Res<Value> {
        const LEVELS: [[&str; 2]; 3] = [["<", ">"], ["+", "-"], ["*", "/"]];
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let mut left = self.binary(level + 1)?;
        loop {
            let spaced = self.rest.starts_with(' ');
            let Some(operator) = operators.iter().find(|operator| self.take(operator)) else {
                return Ok(left);
            };
            if spaced && *operator == "*" && self.depth == 0 {
                self.scope
                    .diagnostics()
                    .warn("` *` is read as a product, but ANSYS may take it as the start of a comment");
            }
            let a = number(&left)?;
            let b = number(&self.binary(level + 1)?)?;
            left = finite(match *operator {
                "<" => a.min(b),
                ">" => a.max(b),
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                _ if b == 0.0 => return bad("a division by zero"),
                _ => a / b,
            })?;
        }
    }

    fn signed(&mut self) -> Res<Value> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return bad("the expression is nested too deeply");
        }
        let value = if self.take("-") {
            Number(-number(&self.signed()?)?)
        } else if self.take("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.take("**") { finite(number(&base)?.powf(number(&self.signed()?)?))? } else { base }
        };
        self.depth -= 1;
        Ok(value)
    }

    fn close(&mut self) -> Res<()> {
        if self.take(")") { Ok(()) } else { bad(format!("`)` is missing before `{}`", self.rest)) }
    }

    fn atom(&mut self) -> Res<Value> {
        if self.take("(") {
            let value = self.binary(0)?;
            return self.close().map(|()| value);
        }
        if self.take("'") {
            let (text, rest) = self.rest.split_once('\'').ok_or("a quote is not closed")?;
            self.rest = rest;
            return Ok(Text(text.chars().take(LONGEST_TEXT).collect()));
        }
        let text = self.rest.trim_start();
        let span = |from: usize, test: fn(char) -> bool| {
            text[from..].find(|c| !test(c)).map_or(text.len(), |n| from + n)
        };
        let mut end = span(0, |c| c.is_ascii_digit() || c == '.');
        if end > 0 {
            if text[end..].starts_with(['e', 'E', 'd', 'D']) {
                end = span(end + 1 + usize::from(text[end + 1..].starts_with(['+', '-'])), |c| {
                    c.is_ascii_digit()
                });
            }
            self.rest = &text[end..];
            let parsed = text[..end].replace(['d', 'D'], "e").parse();
            return finite(parsed.map_err(|_| format!("`{}` is not a number", &text[..end]))?);
        }
        let end = span(0, |c| c.is_ascii_alphanumeric() || c == '_');
        if end == 0 {
            return bad(if text.is_empty() {
                "a value is missing".into()
            } else {
                format!("cannot read `{text}`")
            });
        }
        let name = text[..end].to_uppercase();
        self.rest = &text[end..];
        if !self.take("(") {
            return self.scope.parameter(&name);
        }
        let mut arguments = Vec::new();
        loop {
            let blank = self.rest.trim_start().starts_with([',', ')']);
            arguments.push(if blank { Number(0.0) } else { self.binary(0)? });
            if !self.take(",") {
                break;
            }
        }
        self.close()?;
        match function(self.scope, &name, &arguments)? {
            Number(value) if !value.is_finite() => {
                bad(format!("{name} has no finite value at {}", arguments[0]))
            }
            value => Ok(value),
        }
    }
}

fn finite(value: f64) -> Res<Value> {
    if value.is_finite() { Ok(Number(value)) } else { bad("the expression has no finite value") }
}
