//! Sets each result beside its reference, and judges it.

use axitherm_files::{InputError, unknown};
use indexmap::IndexSet;
use serde_json::Value;

use crate::format::{Case, Check, Reference};
use crate::kind::Kind;
use crate::run::{Answers, Job};
use crate::suite::CaseFile;

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Pass,
    Miss,
    /// Its kind is not counted, and it is within its tolerance.
    Near,
    /// The same, outside its tolerance.
    Far,
    /// The reference is known not to follow.
    Exception,
}

impl Verdict {
    pub fn label(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Miss => "MISS",
            Self::Near => "within",
            Self::Far => "outside",
            Self::Exception => "exception",
        }
    }
}

/// One value, judged.
pub struct Comparison<'a> {
    pub check: &'a Check,
    pub row: usize,
    /// That of the check, unless this is its what-if.
    pub kind: Kind,
    /// The kind that it is counted as.
    pub evidence: Kind,
    /// None for a reference of true or false.
    pub tolerance: Option<f64>,
    pub reference: Reference,
    /// NaN if there is none.
    pub result: f64,
    pub what_if: Option<f64>,
    pub verdict: Verdict,
    /// Why it is an exception.
    pub reason: Option<&'a str>,
}

/// One case, judged.
pub struct CaseResult<'a> {
    pub file: &'a CaseFile,
    pub case: &'a Case,
    pub lines: Vec<Comparison<'a>>,
    /// Why rows have no result.
    pub failures: IndexSet<String>,
    pub assumptions: IndexSet<String>,
    pub warnings: IndexSet<String>,
}

impl Comparison<'_> {
    pub fn expected(&self) -> Option<f64> {
        if let Reference::Number(number) = self.reference { Some(number) } else { None }
    }

    pub fn difference(&self) -> Option<f64> {
        Some(self.result - self.expected()?)
    }

    pub fn what_if_difference(&self) -> Option<f64> {
        Some(self.what_if? - self.expected()?)
    }

    /// The answer to a check of true or false.
    pub fn answer(&self) -> Option<bool> {
        self.check.at_most.filter(|_| self.result.is_finite()).map(|most| self.result <= most)
    }

    /// The what-if's value as a comparison of its own.
    fn fitted(&self, tolerance: f64) -> Option<Self> {
        let mut fitted = Self {
            kind: Kind::Fitted,
            evidence: Kind::Fitted,
            tolerance: self.expected().map(|_| tolerance),
            result: self.what_if?,
            what_if: None,
            ..*self
        };
        fitted.verdict = fitted.judge();
        Some(fitted)
    }

    fn agrees(&self) -> bool {
        match self.reference {
            // A result that lies exactly on the tolerance must not miss by round-off.
            Reference::Number(number) => self
                .tolerance
                .is_some_and(|tolerance| (self.result - number).abs() <= tolerance * (1.0 + 1e-9)),
            Reference::Answer(answer) => self.answer() == Some(answer),
        }
    }

    fn judge(&self) -> Verdict {
        match (self.kind.is_counted(), self.agrees()) {
            _ if !self.result.is_finite() || self.what_if.is_some_and(|value| !value.is_finite()) => {
                Verdict::Miss
            }
            _ if self.reason.is_some() => Verdict::Exception,
            (false, true) => Verdict::Near,
            (false, false) => Verdict::Far,
            (true, true) => Verdict::Pass,
            (true, false) => Verdict::Miss,
        }
    }
}

pub fn judge<'a>(
    job: Job<'a>,
    answers: &Answers,
    what_if: Option<&Answers>,
) -> Result<CaseResult<'a>, InputError> {
    let case = job.case();
    let mut lines = Vec::new();
    for (index, check) in case.checks.iter().enumerate() {
        let place =
            |error| job.file.error(job.index, &["checks".into(), index.into(), "value".into()], error);
        let what_if =
            what_if.filter(|_| case.what_if.as_ref().is_some_and(|what_if| what_if.against == check.kind));
        // A calculator is a formula itself, so its closed form is the same arithmetic done twice.
        let is_arithmetic = case.calc.is_some() && check.kind == Kind::ClosedForm;
        for row in 0..case.rows() {
            let Some(reference) = *check.reference.at(row) else { continue };
            let read = |answers: &Answers| {
                answers[row].as_ref().map_or(Ok(f64::NAN), |json| result(check, row, json)).map_err(place)
            };
            let mut line = Comparison {
                check,
                row,
                kind: check.kind,
                evidence: if is_arithmetic { Kind::Arithmetic } else { check.kind },
                tolerance: match reference {
                    Reference::Number(number) => Some(check.tolerance(row, number)),
                    Reference::Answer(_) => None,
                },
                reference,
                result: read(answers)?,
                what_if: what_if.map(read).transpose()?,
                verdict: Verdict::Miss,
                reason: check.except.get(&case.row_name(row)).map(String::as_str),
            };
            line.verdict = line.judge();
            lines.push(line);
        }
    }
    if let Some(tolerance) = case.what_if.as_ref().and_then(|what_if| what_if.tolerance) {
        let fitted: Vec<_> = lines.iter().filter_map(|line| line.fitted(tolerance)).collect();
        lines.extend(fitted);
    }
    let texts = |key: &str| {
        let lists = answers.iter().flatten().filter_map(|json| json[key].as_array());
        lists.flatten().filter_map(Value::as_str).map(String::from).collect()
    };
    let failures =
        answers.iter().chain(what_if.into_iter().flatten()).filter_map(|answer| answer.as_ref().err());
    Ok(CaseResult {
        file: job.file,
        case,
        lines,
        failures: failures.cloned().collect(),
        assumptions: texts("assumptions"),
        warnings: texts("warnings"),
    })
}

fn result(check: &Check, row: usize, json: &Value) -> Result<f64, InputError> {
    let read = |path: &String| look_up(json, &path.replace("{row}", &row.to_string()));
    let sum = check.value.all().iter().map(read).sum::<Result<f64, _>>()?;
    Ok(check.scale.unwrap_or(1.0) * sum / check.over.as_ref().map_or(Ok(1.0), read)?)
}

/// An output, or the number at a path such as `runs.0.jump`. A value that does not apply is NaN.
fn look_up(json: &Value, path: &str) -> Result<f64, InputError> {
    if let Some(output) = json["outputs"][path].as_f64() {
        return Ok(output);
    }
    let mut value = json;
    for key in path.split('.') {
        let part = value.get(key).or_else(|| value.get(key.parse::<usize>().ok()?));
        value = part.ok_or_else(|| {
            let known = value.get("outputs").unwrap_or(value).as_object();
            unknown("result", key, known.into_iter().flat_map(|members| members.keys()))
        })?;
    }
    let number = value.as_f64().or(value.is_null().then_some(f64::NAN));
    number
        .ok_or_else(|| InputError::new(format!("`{path}` is no number")).help("look at what `--json` prints"))
}

/// How many values got each verdict.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Tally {
    pub passed: usize,
    pub missed: usize,
    /// Those of the kinds that are not counted.
    pub indicative: usize,
    /// Those of the indicative ones that are outside their tolerance.
    pub outside: usize,
    pub exceptions: usize,
}

impl Tally {
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a Comparison<'a>>) -> Self {
        let mut tally = Self::default();
        for line in lines {
            *match line.verdict {
                Verdict::Pass => &mut tally.passed,
                Verdict::Miss => &mut tally.missed,
                Verdict::Near | Verdict::Far => &mut tally.indicative,
                Verdict::Exception => &mut tally.exceptions,
            } += 1;
            tally.outside += usize::from(line.verdict == Verdict::Far);
        }
        tally
    }
}
