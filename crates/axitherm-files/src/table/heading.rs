//! Names and units of columns.

/// Splits `bore (mm)`, `bore [mm]` or `bore / mm` into a name and a unit.
pub(super) fn split(header: &str) -> (String, Option<String>) {
    let header =
        header.split_whitespace().collect::<Vec<_>>().join(" ").replace('（', "(").replace('）', ")");
    let parts = match opening_bracket(&header) {
        Some(at) => Some(header.split_at(at)),
        None => header.rsplit_once(" / ").filter(|(_, unit)| is_unit(unit)),
    };
    match parts {
        Some((name, unit)) if !name.is_empty() => (name.trim_end().into(), bare_unit(unit)),
        _ => (header, None),
    }
}

/// Where the bracket opens that closes at the end of `text`.
fn opening_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, c) in text.char_indices().rev() {
        depth += i32::from(matches!(c, ')' | ']')) - i32::from(matches!(c, '(' | '['));
        if depth <= 0 {
            return (depth == 0 && matches!(c, '(' | '[')).then_some(at);
        }
    }
    None
}

/// A unit without the brackets around it. A dash means that there is none.
pub(super) fn bare_unit(text: &str) -> Option<String> {
    let unit = if opening_bracket(text) == Some(0) { text[1..text.len() - 1].trim() } else { text };
    (!matches!(unit, "" | "-" | "–")).then(|| unit.into())
}

/// Whether `text` is in brackets, or made of the symbols of common units.
pub(super) fn is_unit(text: &str) -> bool {
    const SYMBOLS: &str = "m mm cm um µm μm nm in inch ft s ms us µs sec min h hr k c f deg degc degf celsius kelvin \
        w kw mw j kj v mv kv a ma n kn kgf lbf pa kpa mpa gpa bar mbar psi kg g l ml hz ohm rad mk kgk";
    let mut words = text.split(|c: char| !c.is_alphabetic() || c == 'º').filter(|word| !word.is_empty());
    opening_bracket(text) == Some(0)
        || !text.eq_ignore_ascii_case("n/a")
            && words.all(|word| SYMBOLS.split(' ').any(|symbol| symbol == word.to_lowercase()))
}

/// What is left of a name when case, spacing and brackets are ignored.
pub(super) fn key(name: &str) -> String {
    name.to_lowercase().replace(|c: char| c.is_whitespace() || "_-()[]".contains(c), "")
}
