//! Holds today's JSON to the release's: every key with its type, and every result within its accuracy.

use serde_json::Value;

/// The share of the span of a field, or else of the value, by which a result of a solve may move. It leaves
/// room for a better mesh, since the release solves the fixtures far more closely than this.
const SOLVED: f64 = 2e-3;

/// The calculators have no mesh, so only their iterations and round-off may move them.
const CALCULATED: f64 = 1e-6;

/// Lists of objects whose length is the solver's own business.
const OF_ANY_LENGTH: [&str; 2] = ["trials", "levels"];

/// The numbers that describe the problem and its answer, by the ends of their paths. `*` is any one step.
/// The others, such as counts of nodes and estimates of error, describe how it was solved.
const RESULTS: [&str; 32] = [
    "format",
    "case",
    "count",
    "solved",
    "failed/*",
    "missing/*",
    "parameters/*",
    "outputs/*",
    "regions/*/min",
    "regions/*/max",
    "regions/*/mean",
    "conditions/*/area",
    "conditions/*/volume",
    "conditions/*/heat",
    "conditions/*/charge",
    "conditions/*/energy",
    "conditions/*/temperature",
    "conditions/*/potential",
    "margins/*/limit",
    "margins/*/value",
    "transient/time",
    "transient/stored",
    "field_energy",
    "matrix/*/*",
    "found/value",
    "sensitivities/*/*/derivative",
    "sensitivities/*/*/elasticity",
    "statistics/*/mean",
    "statistics/*/sd",
    "percentiles/*",
    "limits/*/chance_exceeded",
    "values/*/reference",
];

/// Texts that a script may branch on. The others are prose.
const KEYWORDS: [&str; 8] =
    ["study", "shard", "kind", "method", "limited_by", "varied/*", "output_units/*", "parameters/*"];

/// How the result of a solve or a study falls short of the released one.
pub fn differences(released: &Value, today: &Value) -> Vec<String> {
    Comparison::run(released, today, false)
}

/// The same for a calculator, all of whose numbers are results.
pub fn calculator_differences(released: &Value, today: &Value) -> Vec<String> {
    Comparison::run(released, today, true)
}

struct Comparison<'a> {
    root: &'a Value,
    is_calculator: bool,
    path: Vec<String>,
    found: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn run(released: &'a Value, today: &Value, is_calculator: bool) -> Vec<String> {
        let mut comparison = Self { root: released, is_calculator, path: Vec::new(), found: Vec::new() };
        comparison.compare(released, today);
        comparison.found
    }

    fn compare(&mut self, released: &Value, today: &Value) {
        let is_kept = match (released, today) {
            // A null promises the key alone, and an observed order is null whenever there is none to observe.
            (Value::Null, _) => true,
            (Value::Number(_), Value::Null) => self.ends_with("order"),
            (Value::Bool(_), Value::Bool(_)) => true,
            (Value::String(old), Value::String(new)) => {
                old == new || !KEYWORDS.iter().any(|keyword| self.ends_with(keyword))
            }
            (Value::Number(old), Value::Number(new)) => {
                let stays_whole = old.is_f64() || !new.is_f64();
                stays_whole && self.is_close(old.as_f64().unwrap(), new.as_f64().unwrap())
            }
            (Value::Object(old), Value::Object(new)) => {
                old.iter().for_each(|(key, member)| self.descend(key, member, new.get(key)));
                true
            }
            (Value::Array(old), Value::Array(new)) => {
                self.compare_lists(old, new);
                true
            }
            _ => false,
        };
        if !is_kept {
            self.found.push(format!("{} was {released}, and is {today}", self.path.join("/")));
        }
    }

    fn compare_lists(&mut self, released: &[Value], today: &[Value]) {
        let is_prose = ["warnings", "assumptions", "notes"].iter().any(|key| self.ends_with(key));
        if is_prose || OF_ANY_LENGTH.iter().any(|key| self.ends_with(key)) {
            for (old, new) in released.iter().zip(today) {
                self.descend("any", old, Some(new));
            }
        } else {
            for (index, old) in released.iter().enumerate() {
                self.descend(&index.to_string(), old, today.get(index));
            }
        }
    }

    fn descend(&mut self, step: &str, released: &Value, today: Option<&Value>) {
        self.path.push(step.into());
        match today {
            Some(today) => self.compare(released, today),
            None => self.found.push(format!("{} is gone", self.path.join("/"))),
        }
        self.path.pop();
    }

    fn ends_with(&self, pattern: &str) -> bool {
        let mut steps = self.path.iter().rev();
        pattern.rsplit('/').all(|wanted| steps.next().is_some_and(|step| wanted == "*" || wanted == step))
    }

    fn is_close(&self, released: f64, today: f64) -> bool {
        let change = (today - released).abs();
        if self.is_calculator {
            // A balance's error is round-off, which differs between machines.
            let floor = if self.path.last().is_some_and(|key| key.ends_with("_error")) { 1e-9 } else { 0.0 };
            return change <= CALCULATED * released.abs() + floor;
        }
        let is_result = RESULTS.iter().any(|pattern| self.ends_with(pattern));
        let is_on_the_way = self.path.iter().any(|step| OF_ANY_LENGTH.contains(&step.as_str()));
        !is_result || is_on_the_way || change <= SOLVED * self.scale(released)
    }

    /// What a change of the number at the present path is measured against.
    fn scale(&self, released: f64) -> f64 {
        let analysis = if self.path[0] == "electrostatic" { &self.root["electrostatic"] } else { self.root };
        let key = self.path.last().unwrap();
        let members = |object: &Value, key: &str| -> Vec<f64> {
            object.as_object().into_iter().flatten().filter_map(|(_, member)| member[key].as_f64()).collect()
        };
        let is_temperature = self.ends_with("outputs/*")
            && matches!(self.root["output_units"][key].as_str(), Some("°C" | "K"));
        if is_temperature || self.ends_with("regions/*/*") || self.ends_with("conditions/*/temperature") {
            let highest = members(&analysis["regions"], "max").into_iter().reduce(f64::max);
            let lowest = members(&analysis["regions"], "min").into_iter().reduce(f64::min);
            // A sweep gives no regions, and its fixtures are cooled at about 0 °C.
            highest.zip(lowest).map_or(released.abs(), |(highest, lowest)| highest - lowest)
        } else if self.ends_with("conditions/*/heat") || self.ends_with("conditions/*/charge") {
            // A joint's net flow is zero but for round-off.
            members(&analysis["balance"]["conditions"], key).into_iter().map(f64::abs).fold(0.0, f64::max)
        } else {
            released.abs()
        }
    }
}

#[test]
fn the_comparison_allows_additions_and_finer_meshes_and_nothing_else() {
    use serde_json::json;
    let released = json!({
        "outputs": { "hot": 400.0 },
        "output_units": { "hot": "K" },
        "regions": { "rod": { "min": 300.0, "max": 400.0 } },
        "mesh": { "nodes": 10 },
        "margins": [{ "name": "hot" }],
    });
    let faults_with = |key: &str, member: Value| {
        let mut today = released.clone();
        today[key] = member;
        differences(&released, &today).len()
    };
    assert_eq!(faults_with("errors", json!({ "hot": 0.1 })), 0);
    assert_eq!(faults_with("mesh", json!({ "nodes": 99 })), 0);
    assert_eq!(faults_with("outputs", json!({ "hot": 400.15 })), 0);
    assert_eq!(faults_with("outputs", json!({ "hot": 400.25 })), 1);
    assert_eq!(faults_with("outputs", json!({ "hot": { "value": 400.0 } })), 1);
    assert_eq!(faults_with("output_units", json!({ "hot": "°C" })), 1);
    assert_eq!(faults_with("mesh", json!({ "points": 10 })), 1);
    assert_eq!(faults_with("mesh", json!({ "nodes": 10.5 })), 1);
    assert_eq!(faults_with("margins", json!([])), 1);
    assert_eq!(calculator_differences(&json!({ "h": 1.0 }), &json!({ "h": 1.0001 })).len(), 1);
}
