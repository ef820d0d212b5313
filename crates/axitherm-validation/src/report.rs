//! The results as terminal text, JSON, Markdown and HTML.

use axitherm_report::{Cell, Html};
use serde_json::{Map, Value, json};

use crate::compare::{CaseResult, Comparison, Tally};
use crate::format::{FORMAT, Reference};
use crate::plots::plot;
use crate::tables::{self, Table, headline, lines, topics};

const TITLE: &str = concat!("Validation of axitherm ", env!("CARGO_PKG_VERSION"));
const LEGEND: [&str; 3] = [
    "A difference is the result less the reference.",
    "A value is indicative if it rests on an assumed input or a loose tolerance, or is set beside a measurement. \
     It is within or outside its tolerance, and never passes.",
    "An exception is a reference that is known not to follow from its own inputs, and comes with its reason.",
];

pub fn terminal(cases: &[CaseResult], brief: bool) -> String {
    let mut blocks = Vec::from_iter((!brief).then(|| LEGEND.join("\n") + "\n"));
    for cases in topics(cases) {
        let topic = &cases[0].file.topic;
        if !brief {
            blocks.push(format!("== {} ==\nSource: {}\n", topic.title, topic.source));
        }
        for judged in cases {
            let table = tables::values(judged, brief);
            if !table.rows.is_empty() {
                let mut remarks = tables::remarks(judged);
                if tables::is_measured(judged) {
                    remarks.extend(judged.case.note.clone());
                    remarks.extend(tables::assumptions(judged));
                }
                let remarks: String = remarks.iter().map(|remark| format!("{remark}\n")).collect();
                blocks.push(format!("{}\n{}{remarks}", judged.case.title, table.text()));
            }
        }
    }
    let missing = tables::not_reproduced(cases);
    if !brief && !missing.is_empty() {
        blocks.push(format!("== Not reproduced ==\n{}", bullets(&missing)));
    }
    blocks
        .extend([tables::by_topic(cases), tables::by_evidence(cases)].map(|table| table.text().to_string()));
    let sentences = tables::what_ifs(cases).into_iter().chain([headline(Tally::of(lines(cases)))]);
    blocks.push(sentences.map(|sentence| sentence + "\n").collect());
    // Titles and reasons come from files, and must not steer the terminal.
    blocks.join("\n").replace(|c: char| c.is_control() && c != '\n', " ")
}

fn bullets(items: &[String]) -> String {
    items.iter().map(|item| format!("- {item}\n")).collect()
}

pub fn json(cases: &[CaseResult]) -> Value {
    let case = |judged: &CaseResult| {
        let value = |line: &Comparison| {
            json!({
                "row": judged.case.row_name(line.row),
                "name": line.check.name(),
                "unit": line.check.unit,
                "kind": line.kind.label(),
                "evidence": line.evidence.label(),
                "reference": match line.reference {
                    Reference::Number(number) => json!(number),
                    Reference::Answer(answer) => json!(answer),
                },
                "result": line.result,
                "difference": line.difference(),
                "tolerance": line.tolerance,
                "verdict": line.verdict.label().to_lowercase(),
                "exception": line.reason,
                "what_if": line.what_if,
            })
        };
        json!({
            "topic": judged.file.topic.title,
            "source": judged.file.topic.source,
            "title": judged.case.title,
            "note": judged.case.note,
            "what_if": judged.case.what_if.as_ref().map(|what_if| &what_if.label),
            "values": judged.lines.iter().map(value).collect::<Vec<_>>(),
            "failures": judged.failures,
            "assumptions": judged.assumptions,
            "warnings": judged.warnings,
        })
    };
    let evidence: Map<_, _> =
        tables::evidence(cases).iter().map(|(kind, tally)| (kind.label().into(), json!(tally))).collect();
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "summary": Tally::of(lines(cases)),
        "evidence": evidence,
        "cases": cases.iter().map(case).collect::<Vec<_>>(),
        "not_reproduced": tables::not_reproduced(cases),
    })
}

/// The same report in Markdown and in HTML, written side by side.
struct Pages {
    markdown: Vec<String>,
    html: Html,
    /// The plots that the Markdown links to.
    figures: Vec<(String, String)>,
}

impl Pages {
    fn heading(&mut self, text: &str) {
        self.markdown.push(format!("## {}\n", escape(text)));
        self.html.heading(text);
    }

    fn paragraph(&mut self, text: &str) {
        self.markdown.push(escape(text) + "\n");
        self.html.paragraph(text);
    }

    fn list(&mut self, items: &[String]) {
        if !items.is_empty() {
            self.markdown.push(bullets(&items.iter().map(|item| escape(item)).collect::<Vec<_>>()));
            self.html.list(items);
        }
    }

    fn table(&mut self, table: Table) {
        self.markdown.push(table.text().markdown());
        self.html.table(table.headers, table.rows);
    }

    fn case(&mut self, judged: &CaseResult) {
        let case = judged.case;
        self.markdown.push(format!("### {}\n", escape(&case.title)));
        self.html.subheading(&case.title);
        case.note.iter().for_each(|note| self.paragraph(note));
        for chart in &case.plots {
            let name = format!("validation-plots/{}.svg", self.figures.len() + 1);
            let svg = plot(judged, chart).svg();
            self.markdown.push(format!("![{}]({name})\n", escape(&chart.title)));
            self.html.figure(&svg, "");
            self.figures.push((name, svg));
        }
        let mut assumed = tables::assumptions(judged);
        if tables::is_measured(judged) {
            // The page folds the inputs away, but not these.
            self.list(&std::mem::take(&mut assumed));
        }
        let warnings = judged.warnings.iter().map(|warning| format!("Warning: {warning}"));
        let settings = case.set.iter().map(|(name, value)| format!(", {name} = {value}")).collect::<String>();
        let ran = case
            .model
            .clone()
            .unwrap_or_else(|| format!("calc {}", case.calc.as_deref().unwrap_or_default()));
        let about: Vec<String> =
            [format!("Ran: {ran}{settings}")].into_iter().chain(assumed).chain(warnings).collect();
        let all = tables::values(judged, false);
        let misses = tables::values(judged, true);
        self.markdown.push(all.text().markdown());
        // The page folds a long table away, but never a miss.
        if all.rows.len() > 12 {
            if !misses.rows.is_empty() {
                self.html.table(misses.headers, misses.rows);
            }
            self.html.details(&headline(Tally::of(&judged.lines)), |html| {
                html.table(all.headers, all.rows);
            });
        } else {
            self.html.table(all.headers, all.rows);
        }
        self.list(&tables::remarks(judged));
        self.markdown.push(bullets(&about.iter().map(|item| escape(item)).collect::<Vec<_>>()));
        self.html.details("Inputs and warnings", |html| {
            html.list(&about);
        });
    }
}

/// Text that Markdown shows as it is, on one line.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        escaped.extend("\\`*_[]<>&".contains(c).then_some('\\'));
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

/// The names and contents of the reports' files.
pub fn files(cases: &[CaseResult]) -> Vec<(String, String)> {
    let tally = Tally::of(lines(cases));
    let mut pages = Pages {
        markdown: vec![format!("# {TITLE}\n"), format!("**{}**\n", headline(tally))],
        html: Html::new(TITLE),
        figures: Vec::new(),
    };
    pages.html.notice(match tally {
        Tally { missed: 1.., .. } => Cell::fail(headline(tally)),
        Tally { passed: 0, .. } => Cell::warning(headline(tally)),
        _ => Cell::pass(headline(tally)),
    });
    pages.paragraph(&LEGEND.join(" "));
    pages.table(tables::by_evidence(cases));
    pages.table(tables::by_topic(cases));
    tables::what_ifs(cases).iter().for_each(|sentence| pages.paragraph(sentence));
    for cases in topics(cases) {
        let topic = &cases[0].file.topic;
        pages.heading(&topic.title);
        pages.paragraph(&format!("Source: {}", topic.source));
        topic.notes.iter().for_each(|note| pages.paragraph(note));
        cases.iter().for_each(|judged| pages.case(judged));
    }
    let missing = tables::not_reproduced(cases);
    if !missing.is_empty() {
        pages.heading("Not reproduced");
        pages.list(&missing);
    }
    let mut files = vec![
        ("validation.html".into(), pages.html.to_string()),
        ("validation.md".into(), pages.markdown.join("\n")),
    ];
    files.extend(pages.figures);
    files
}
