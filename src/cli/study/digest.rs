//! What the cases of a sweep or a sample have in common, gathered one case at a time.

use axitherm_files::InputError;
use axitherm_model::Value;
use axitherm_report::{Cell, Html};
use axitherm_study::{Case, Design, Exhibit, Header, Limit, Plan, named};
use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::report::{json_of, merged};
use crate::figures::labelled;
use crate::{Failure, page};

/// Messages that differ in their numbers alone: the first, and the cases that have one.
#[derive(Default)]
struct Messages(IndexMap<String, Group>);

struct Group {
    first: String,
    differs: bool,
    cases: Vec<usize>,
}

impl Messages {
    fn add(&mut self, index: usize, text: &str) {
        let is_number =
            |word: &&str| word.trim_matches([',', '.', ':', ';', '(', ')']).parse::<f64>().is_ok();
        let key = text.split_whitespace().filter(|word| !is_number(word)).collect::<Vec<_>>().join(" ");
        let group = self.0.entry(key).or_insert_with(|| Group {
            first: text.into(),
            differs: false,
            cases: Vec::new(),
        });
        group.differs |= group.first != text;
        if group.cases.last() != Some(&index) {
            group.cases.push(index);
        }
    }

    /// Each message once, with its cases unless it holds for `all` of them as it stands.
    fn lines(&self, all: usize, verb: &str) -> impl Iterator<Item = String> {
        self.0.values().map(move |Group { first, differs, cases }| match cases[..] {
            _ if cases.len() == all && !differs => first.clone(),
            [index, ref others @ ..] if *differs && !others.is_empty() => {
                format!(
                    "case {}{verb} (and likewise {}): {first}",
                    index + 1,
                    numbers(others.iter().copied())
                )
            }
            _ => format!(
                "case{} {}{verb}: {first}",
                if cases.len() > 1 { "s" } else { "" },
                numbers(cases.iter().copied())
            ),
        })
    }
}

/// One limit over all cases.
pub struct Tally {
    /// Where its margin is least, and that case's index.
    pub worst: (Limit, usize),
    /// In how many cases it is exceeded.
    pub exceeded: usize,
    /// How many cases have it.
    pub count: usize,
}

pub struct Digest<'a> {
    pub header: &'a Header,
    /// The unit of each output.
    pub units: IndexMap<String, String>,
    pub limits: IndexMap<String, Tally>,
    pub solved: usize,
    /// How many cases exceed any limit.
    pub exceeding: usize,
    /// The names of the VTK files of each case that has them.
    pub fields: Vec<(usize, Vec<String>)>,
    title: String,
    /// Each parameter's value, unless it differs between cases.
    parameters: IndexMap<String, Option<Value>>,
    exhibits: Vec<(usize, Exhibit)>,
    imbalance: f64,
    failed: Vec<usize>,
    missing: Vec<usize>,
    /// Whether the input is at fault in every failure.
    is_bad_input: bool,
    notes: Vec<String>,
    errors: Messages,
    warnings: Messages,
    assumptions: Messages,
}

impl<'a> Digest<'a> {
    /// `notes` are warnings about the run as a whole.
    pub fn new(header: &'a Header, notes: Vec<String>) -> Self {
        let (units, limits, solved, exceeding, fields, parameters) = Default::default();
        let (exhibits, imbalance, failed, missing, errors, warnings, assumptions) = Default::default();
        let (title, is_bad_input) = (header.model.clone(), true);
        #[rustfmt::skip]
        let digest = Self {
            header, units, limits, solved, exceeding, fields, title, parameters, exhibits, imbalance, failed,
            missing, is_bad_input, notes, errors, warnings, assumptions,
        };
        digest
    }

    /// Takes in a case; none if it has not been run.
    pub fn add(&mut self, index: usize, case: Option<&Case>) {
        let Some(case) = case else { return self.missing.push(index) };
        if let Some(error) = &case.error {
            self.is_bad_input &= case.is_bad_input;
            self.failed.push(index);
            return self.errors.add(index, error);
        }
        self.solved += 1;
        self.title.clone_from(&case.title);
        self.units.extend(case.units.clone());
        self.imbalance = self.imbalance.max(case.imbalance);
        self.exhibits.extend(case.exhibit.clone().map(|exhibit| (index, exhibit)));
        self.fields.extend((!case.fields.is_empty()).then(|| (index, case.fields.clone())));
        case.warnings.iter().for_each(|warning| self.warnings.add(index, warning));
        for assumption in &case.assumptions {
            let mut varied = self.header.plan.varied().into_iter();
            let name =
                varied.find(|name| assumption.strip_prefix(name).is_some_and(|rest| rest.starts_with(" = ")));
            self.assumptions
                .add(index, &name.map_or(assumption.clone(), |name| format!("the values of {name}")));
        }
        for (name, value) in &case.parameters {
            self.parameters
                .entry(name.clone())
                .or_insert(Some(value.clone()))
                .take_if(|known| known != value);
        }
        let mut own: IndexMap<String, &Limit> = IndexMap::new();
        for limit in &case.limits {
            let least = own.entry(page::limit_name(limit)).or_insert(limit);
            *least = if limit.margin < least.margin { limit } else { least };
        }
        self.exceeding += usize::from(own.values().any(|limit| limit.margin < 0.0));
        for (name, limit) in own {
            let worst = (limit.clone(), index);
            let tally =
                self.limits.entry(name).or_insert(Tally { worst: worst.clone(), exceeded: 0, count: 0 });
            (tally.exceeded, tally.count) =
                (tally.exceeded + usize::from(limit.margin < 0.0), tally.count + 1);
            if limit.margin < tally.worst.0.margin {
                tally.worst = worst;
            }
        }
    }

    /// Adds a warning about the run as a whole.
    pub fn note(&mut self, warning: String) {
        self.notes.push(warning);
    }

    pub fn title(&self) -> &str {
        self.header.title.as_ref().unwrap_or(&self.title)
    }

    /// The title, what was run, and what was set.
    pub fn heading(&self, what: &str) -> String {
        format!("{}\n{}", self.title(), self.lead(what))
    }

    fn lead(&self, what: &str) -> String {
        let set: Vec<String> =
            self.header.plan.fixed.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if set.is_empty() { format!("{what}.") } else { format!("{what}, with {}.", set.join(", ")) }
    }

    pub fn unit_of(&self, parameter: &str) -> &str {
        named(&self.header.parameters, parameter).map_or("", |(_, [unit, _])| unit)
    }

    /// The headers of the columns that [`Self::values`] fills.
    pub fn columns(&self) -> Vec<String> {
        let plan = &self.header.plan;
        let first = ["case"].into_iter().chain(plan.label(0).map(|_| "name")).map(String::from);
        let varied = plan.varied().into_iter().map(|name| labelled(name, self.unit_of(name)));
        first.chain(varied).chain(self.units.iter().map(|(name, unit)| labelled(name, unit))).collect()
    }

    /// A case's number, name, varied parameters and outputs.
    pub fn values(&self, case: &Case) -> Vec<Cell> {
        let plan = &self.header.plan;
        let mut row = vec![Cell::from(case.index + 1)];
        row.extend(plan.label(case.index).map(Cell::from));
        row.extend(varied_values(plan, case).into_iter().map(|value| match value {
            Value::Number(number) => Cell::from(number),
            Value::Text(text) => text.into(),
        }));
        row.extend(self.units.keys().map(|name| Cell::from(case.outputs.get(name).copied())));
        row
    }

    pub fn warnings(&self) -> Vec<String> {
        let errors = self.errors.lines(usize::MAX, " failed");
        self.notes.iter().cloned().chain(self.warnings.lines(self.solved, "")).chain(errors).collect()
    }

    pub fn assumptions(&self) -> Vec<String> {
        self.header.assumptions.iter().cloned().chain(self.assumptions.lines(self.solved, "")).collect()
    }

    pub fn failure(&self) -> Option<Failure> {
        let all = plural(self.solved + self.failed.len() + self.missing.len(), "case");
        let told = |cases: &[usize], verb: &str| {
            (!cases.is_empty())
                .then(|| format!("{} of {all} {verb}: {}", cases.len(), numbers(cases.iter().copied())))
        };
        let parts =
            Vec::from_iter(told(&self.failed, "failed").into_iter().chain(told(&self.missing, "missing")));
        let (message, is_hopeless) =
            (parts.join("; "), self.solved == 0 && self.missing.is_empty() && self.is_bad_input);
        (!parts.is_empty())
            .then(|| if is_hopeless { InputError::new(message).into() } else { Failure::Failed(message) })
    }

    /// The study's JSON, with the members of `own` in its middle.
    pub fn json(&self, own: Json) -> Json {
        let plan = &self.header.plan;
        let units: Map<_, _> =
            plan.varied().into_iter().map(|name| (name.into(), json!(self.unit_of(name)))).collect();
        let start = json!({ "title": self.title(), "varied": plan.varied(), "parameter_units": units, "output_units": self.units });
        let counted = |cases: &[usize]| cases.iter().map(|index| index + 1).collect::<Json>();
        let end = json!({
            "failed": counted(&self.failed),
            "missing": counted(&self.missing),
            "assumptions": self.assumptions(),
            "warnings": self.warnings(),
        });
        let study = if matches!(plan.design, Design::Grid(_)) { "sweep" } else { "sample" };
        json_of(study, merged(merged(start, own), end))
    }

    /// The top of the page.
    pub fn begin_page(&self, what: &str) -> Html {
        let mut page = Html::new(self.title());
        page.paragraph(&self.lead(what));
        if let Some(failure) = self.failure() {
            page.notice(Cell::fail(failure.to_string()));
        }
        page::notes(&mut page, &self.warnings(), &self.assumptions());
        page
    }

    /// Fields, balance and inputs.
    pub fn end_page(&self, page: &mut Html) {
        if !self.exhibits.is_empty() {
            page.heading("Fields");
        }
        for (index, exhibit) in &self.exhibits {
            for picture in &exhibit.pictures {
                page.figure(picture, &format!("Case {}.", index + 1));
            }
        }
        if self.solved > 0 {
            page.heading("Balance")
                .paragraph(&format!("Every balance closes to {:.1e} or better.", self.imbalance));
        }
        for (index, exhibit) in &self.exhibits {
            page::flows(page.subheading(&format!("Case {}", index + 1)), &exhibit.flows);
        }
        let (header, varied) = (self.header, self.header.plan.varied());
        let rows = header.parameters.iter().map(|(name, [unit, description])| {
            let value = match named(&self.parameters, name) {
                _ if varied.contains(&name.as_str()) => "varied".into(),
                Some((_, Some(value))) => value.to_string(),
                Some((_, None)) => "follows".into(),
                None => String::new(),
            };
            vec![name.into(), value.into(), unit.into(), description.into()]
        });
        page::inputs(page, rows.collect(), &header.sources, &header.version);
    }
}

/// What stands in for a case that has not been run.
pub fn not_run(plan: &Plan, index: usize) -> Case {
    Case::failed(index, plan.overrides(index), &Failure::Failed("not run".into()))
}

/// The varied parameters of a case. Expressions are evaluated.
pub fn varied_values(plan: &Plan, case: &Case) -> Vec<Value> {
    let given = plan.overrides(case.index);
    let value = |name: &str| match (&given[name], named(&case.parameters, name)) {
        (Value::Text(_), Some((_, evaluated))) => evaluated.clone(),
        (given, _) => given.clone(),
    };
    plan.varied().into_iter().map(value).collect()
}

/// Such as `bore = 8, pressure = 2`.
pub fn describe(plan: &Plan, case: &Case) -> String {
    let pairs = plan.varied().into_iter().zip(varied_values(plan, case));
    pairs.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// A case's error on one line, without the excerpt and the mend.
pub fn reason(case: &Case) -> Option<&str> {
    case.error.as_ref().map(|error| error.lines().next().unwrap_or_default())
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Indices as numbers from 1, such as `1-4, 7`. A long list is cut short.
pub fn numbers(indices: impl Iterator<Item = usize>) -> String {
    const MOST_RUNS: usize = 8;
    let mut indices: Vec<usize> = indices.collect();
    indices.sort_unstable();
    let mut runs = indices.chunk_by(|a, b| a + 1 == *b);
    let told = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let shown = runs.by_ref().take(MOST_RUNS).map(told).collect::<Vec<_>>().join(", ");
    match runs.map(<[usize]>::len).sum() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
