//! The tables and sentences that the terminal and both reports share.

use axitherm_report::{Cell, TextTable, significant};
use indexmap::IndexMap;

use crate::compare::{CaseResult, Comparison, Tally, Verdict};
use crate::format::Reference;
use crate::kind::Kind;

pub struct Table {
    pub headers: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn text(&self) -> TextTable {
        let mut table = TextTable::new(&self.headers);
        for row in &self.rows {
            table.row(row.clone());
        }
        table
    }
}

pub fn lines<'a>(cases: &'a [CaseResult<'a>]) -> impl Iterator<Item = &'a Comparison<'a>> {
    cases.iter().flat_map(|case| &case.lines)
}

/// The cases of each file.
pub fn topics<'a>(cases: &'a [CaseResult<'a>]) -> impl Iterator<Item = &'a [CaseResult<'a>]> {
    cases.chunk_by(|a, b| std::ptr::eq(a.file, b.file))
}

pub fn headline(tally: Tally) -> String {
    let Tally { passed, missed, indicative, exceptions, .. } = tally;
    let mut text = format!("Counted: {passed} passed, {missed} missed.");
    let others =
        [(indicative, "indicative"), (exceptions, if exceptions == 1 { "exception" } else { "exceptions" })];
    let others: Vec<String> =
        others.iter().filter(|other| other.0 > 0).map(|(count, what)| format!("{count} {what}")).collect();
    if !others.is_empty() {
        text += &format!(" Not counted: {}.", others.join(", "));
    }
    text
}

fn tallies(first: &str, groups: impl Iterator<Item = (String, Tally)>) -> Table {
    let row = |(name, tally): (String, Tally)| {
        let missed = if tally.missed > 0 { Cell::fail(tally.missed) } else { tally.missed.into() };
        vec![
            name.into(),
            tally.passed.into(),
            missed,
            tally.indicative.into(),
            tally.outside.into(),
            tally.exceptions.into(),
        ]
    };
    Table {
        headers: [first, "pass", "miss", "indicative", "of them outside", "exceptions"]
            .map(String::from)
            .into(),
        rows: groups.map(row).collect(),
    }
}

pub fn by_topic(cases: &[CaseResult]) -> Table {
    tallies("topic", topics(cases).map(|cases| (cases[0].file.topic.title.clone(), Tally::of(lines(cases)))))
}

/// The tally of each kind of evidence that occurs.
pub fn evidence(cases: &[CaseResult]) -> Vec<(Kind, Tally)> {
    let of = |kind| lines(cases).filter(move |line| line.evidence == kind);
    let present = Kind::ALL.into_iter().filter(|&kind| of(kind).next().is_some());
    present.map(|kind| (kind, Tally::of(of(kind)))).collect()
}

pub fn by_evidence(cases: &[CaseResult]) -> Table {
    let kinds = evidence(cases);
    let mut table = tallies("evidence", kinds.iter().map(|(kind, tally)| (kind.label().into(), *tally)));
    table.headers.push("agreement shows that".into());
    for (row, (kind, _)) in table.rows.iter_mut().zip(kinds) {
        row.push(kind.meaning().into());
    }
    table
}

/// The values of a case; all of them, or only its misses.
pub fn values(judged: &CaseResult, only_misses: bool) -> Table {
    let case = judged.case;
    let named = !case.row_name(0).is_empty();
    // Where one parameter varies, its name heads the column.
    let only = case.vary.first().filter(|_| case.vary.len() == 1 && case.names.is_none());
    let columns = ["value", "unit", "kind", "reference", "result", "difference", "tolerance", "verdict"];
    let mut headers: Vec<String> = named
        .then(|| only.map_or("row", |(name, _)| name))
        .into_iter()
        .chain(columns)
        .map(String::from)
        .collect();
    // A what-if that is judged has rows of its own instead of a column.
    let beside = case.what_if.as_ref().filter(|what_if| what_if.tolerance.is_none());
    headers.extend(beside.map(|what_if| format!("what-if difference ({})", what_if.label)));
    let row = |line: &Comparison| {
        let name = named
            .then(|| only.map_or(case.row_name(line.row), |(_, column)| column[line.row].to_string()).into());
        let what_if = beside.and(line.what_if_difference()).map(|difference| signed(difference).into());
        name.into_iter().chain(cells(line)).chain(what_if).collect()
    };
    let shown = judged.lines.iter().filter(|line| !only_misses || line.verdict == Verdict::Miss);
    Table { headers, rows: shown.map(row).collect() }
}

fn signed(difference: f64) -> String {
    match difference {
        _ if !difference.is_finite() => String::new(),
        _ if difference > 0.0 => format!("+{}", significant(difference, 3)),
        _ => significant(difference, 3),
    }
}

fn cells(line: &Comparison) -> [Cell; 8] {
    let word = |answer| if answer { "yes" } else { "no" };
    let (reference, result) = match (line.reference, line.answer()) {
        (Reference::Number(number), _) => {
            // Two digits more than the tolerance can tell apart.
            let digits = (number.abs() / line.tolerance.unwrap_or_default()).log10().ceil() + 2.0;
            (significant(number, 9), significant(line.result, digits.clamp(4.0, 10.0) as usize))
        }
        (Reference::Answer(expected), answer) => {
            (word(expected).into(), format!("{} ({})", answer.map_or("", word), significant(line.result, 5)))
        }
    };
    let verdict = match line.verdict {
        Verdict::Pass => Cell::pass,
        Verdict::Miss => Cell::fail,
        Verdict::Near => Cell::from,
        Verdict::Far | Verdict::Exception => Cell::warning,
    };
    [
        line.check.name().into(),
        (&line.check.unit).into(),
        line.evidence.short_label().into(),
        reference.into(),
        if line.result.is_finite() { result.into() } else { "none".into() },
        line.difference().map(signed).into(),
        line.tolerance.map(|tolerance| significant(tolerance, 3)).into(),
        verdict(line.verdict.label()),
    ]
}

/// What is to be said under a case's table: its failures, each exception's reason, and what was fitted.
pub fn remarks(judged: &CaseResult) -> Vec<String> {
    let mut excepted = IndexMap::<&str, Vec<String>>::new();
    for line in &judged.lines {
        if let Some(reason) = line.reason {
            let at = judged.case.row_name(line.row);
            let name =
                if at.is_empty() { line.check.name() } else { format!("{} at {at}", line.check.name()) };
            excepted.entry(reason).or_default().push(name);
        }
    }
    let exceptions =
        excepted.iter().map(|(reason, names)| format!("Exception ({}): {reason}", names.join("; ")));
    let fit = judged.case.what_if.iter().filter(|what_if| what_if.tolerance.is_some());
    let fit = fit.map(|what_if| format!("The fitted values are those of the what-if: {}.", what_if.label));
    judged.failures.iter().map(|why| format!("No result: {why}")).chain(exceptions).chain(fit).collect()
}

/// Whether a case is set beside a measurement, which means little without what was assumed.
pub fn is_measured(judged: &CaseResult) -> bool {
    judged.lines.iter().any(|line| line.evidence == Kind::Measurement)
}

pub fn assumptions(judged: &CaseResult) -> Vec<String> {
    judged.assumptions.iter().map(|assumption| format!("Assumed: {assumption}")).collect()
}

/// For each what-if and unit: how many values it gives, and how far the worst is from its reference.
pub fn what_ifs(cases: &[CaseResult]) -> Vec<String> {
    let mut groups = IndexMap::<_, (usize, f64)>::new();
    for judged in cases {
        let Some(what_if) = &judged.case.what_if else { continue };
        for line in &judged.lines {
            if let Some(difference) = line.what_if_difference().filter(|difference| difference.is_finite()) {
                let standing = if what_if.tolerance.is_some() { "counted as fitted" } else { "not counted" };
                let unit = difference_unit(&line.check.unit);
                let group = groups.entry((&what_if.label, standing, unit)).or_default();
                *group = (group.0 + 1, group.1.max(difference.abs()));
            }
        }
    }
    let sentence = |((label, standing, unit), (count, worst))| {
        format!("What-if ({label}), {standing}: {count} values lie within {} {unit}.", significant(worst, 3))
    };
    groups.into_iter().map(sentence).collect()
}

pub fn difference_unit(unit: &str) -> &str {
    if unit == "°C" { "K" } else { unit }
}

/// What cannot be reproduced, with the reasons.
pub fn not_reproduced(cases: &[CaseResult]) -> Vec<String> {
    let items = topics(cases).flat_map(|cases| &cases[0].file.topic.not_reproduced);
    items.map(|(what, why)| format!("{what}: {why}")).collect()
}
