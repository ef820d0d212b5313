//! Suggestions for misspelt names.

use crate::InputError;

/// Up to this many names are listed in full.
const SHORT_LIST: usize = 20;

/// The candidate that `name` most likely stands for, if any is close. Letter case is ignored.
pub fn nearest<'a, S: AsRef<str> + ?Sized + 'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a S>,
) -> Option<&'a str> {
    let fold =
        |text: &str| -> String { text.to_lowercase().replace(['-', ' '], "_").chars().take(200).collect() };
    let name = fold(name);
    let length = name.chars().count();
    let allowed = (length + 1) / 3;
    let distance = |candidate: &str| {
        let candidate = fold(candidate);
        let edits = strsim::osa_distance(&name, &candidate);
        // A part of a name, such as `graphite` for `graphite-edm3`, ranks after any slip of the finger.
        let is_part =
            length.min(candidate.len()) >= 4 && (candidate.contains(&name) || name.starts_with(&candidate));
        (edits <= allowed.min(3) || is_part).then_some(edits)
    };
    let scored = candidates.into_iter().map(AsRef::as_ref).filter_map(|c| Some((distance(c)?, c)));
    scored.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

/// "unknown `kind` `name`", with the nearest candidate or the list of them as the mend.
pub fn unknown<'a, S: AsRef<str> + ?Sized + 'a>(
    kind: &str,
    name: &str,
    candidates: impl IntoIterator<Item = &'a S>,
) -> InputError {
    let candidates: Vec<&str> = candidates.into_iter().map(AsRef::as_ref).collect();
    let listed = candidates.iter().take(SHORT_LIST).map(|c| format!("`{c}`")).collect::<Vec<_>>().join(", ");
    let help = match (nearest(name, candidates.iter().copied()), candidates.len()) {
        (Some(near), _) => format!("did you mean `{near}`?"),
        (None, 0) => format!("no {kind} is defined here"),
        (None, 1) => format!("the only choice is {listed}"),
        (None, ..=SHORT_LIST) => format!("the choices are {listed}"),
        (None, count) => format!("the choices are {listed} and {} more", count - SHORT_LIST),
    };
    InputError::new(format!("unknown {kind} `{name}`")).help(help)
}
