//! From the relaxed syntax to strict JSON, and syntax errors in plain words.

use crate::{InputError, Source};

/// Blanks out comments, trailing commas and unusual spaces, so that every byte keeps its offset.
pub(super) fn to_strict(source: &Source) -> Result<String, InputError> {
    let text = source.text.as_str();
    let mut strict = String::with_capacity(text.len());
    let (mut previous, mut open_comma) = ('[', None);
    while let Some(c) = text[strict.len()..].chars().next() {
        let at = strict.len();
        let rest = &text[at..];
        let blank = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || source.error_at(at, "this comment is never closed").help("end it with `*/`");
            comment.find("*/").ok_or_else(unclosed)? + 4
        } else if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') {
            c.len_utf8()
        } else {
            0
        };
        if blank > 0 {
            strict.extend(rest.bytes().take(blank).map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            continue;
        }
        if let (Some(comma), ']' | '}') = (open_comma, c) {
            strict.replace_range(comma..=comma, " ");
        }
        open_comma = (c == ',' && !matches!(previous, '[' | '{' | ',' | ':')).then_some(at);
        previous = c;
        let unclosed = || source.error_at(at, "this text has no closing `\"` on its line");
        let length = if c == '"' { string_length(rest).ok_or_else(unclosed)? } else { c.len_utf8() };
        strict.push_str(&rest[..length]);
    }
    Ok(strict)
}

/// The length of the string that opens `text`, with its quotes.
pub(super) fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return None,
            b'"' if !escaped => return Some(at + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    None
}

pub(super) fn explain(source: &Source, strict: &str, error: &serde_json::Error) -> InputError {
    if strict.trim().is_empty() {
        return InputError::new("the file is empty").in_file(&source.name);
    }
    if error.is_eof() {
        return source
            .error_at(strict.trim_end().len(), "the file ends too early")
            .help("close every `{` and `[` that is open; the file may have been cut short");
    }
    let line_start: usize =
        strict.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = strict.floor_char_boundary((line_start + error.column()).saturating_sub(1));
    let (before, found) = (strict[..at].trim_end(), strict[at..].chars().next().unwrap_or(' '));
    let full = error.to_string();
    let cause = full.split(" at line ").next().unwrap_or(&full);
    let fault = |message: &str, help: &str| source.error_at(at, message).help(help);
    let after_item = cause.starts_with("expected `,`");
    match (cause, found) {
        (_, '\'') => fault("single quotes are not allowed", "use double quotes: \"text\""),
        (_, '“' | '”' | '„' | '‘' | '’') => {
            fault("typographic quotes are not allowed", "use plain ones: \"text\"")
        }
        (_, '−' | '–') => fault("this dash is not a minus sign", "type `-`"),
        (_, '#') => fault("unexpected `#`", "a comment starts with `//`"),
        (_, ']' | '}') if after_item => fault(
            &format!("`{found}` does not match the bracket that is open"),
            "close `[` with `]` and `{` with `}`",
        ),
        (_, ':') if after_item => fault("unexpected `:`", "a `]` or a `{` may be missing before this key"),
        (_, '"' | '{' | '[' | '0'..='9') if after_item => {
            source.error_at(before.len(), "a comma is missing").help("put `,` between items")
        }
        _ if after_item => fault(
            &format!("unexpected `{found}` after a value"),
            "put `,` between items, and an expression in double quotes",
        ),
        ("key must be a string", '0'..='9') if strict[..at].ends_with(',') => {
            fault("a number has a decimal comma", "write a decimal point, as in 1.5")
        }
        ("key must be a string" | "expected value", ',') => {
            fault("a comma with no value before it", "remove it")
        }
        ("key must be a string", _) => fault("a key must be in double quotes", "write \"key\": value"),
        ("expected `:`", _) => fault("a colon is missing after the key", "write \"key\": value"),
        ("expected value" | "invalid number", '.' | '+') | ("invalid number", _) => {
            fault("this is not a valid number", "write numbers like 5, 0.5 or -1.5e-3")
        }
        ("expected value" | "expected ident", _) => {
            fault("expected a value", "put names and expressions in double quotes")
        }
        ("invalid escape", _) => fault("a backslash starts an escape", "write a path with `/` or `\\\\`"),
        ("number out of range", _) => source.error_at(at, "this number is too large"),
        ("recursion limit exceeded", _) => source.error_at(at, "lists and objects are nested too deeply"),
        ("trailing characters", _) => {
            fault("there is more text after the end of the document", "look for a `}` too many before this")
        }
        _ => source.error_at(at, cause),
    }
}
