//! The value of a parameter at which an output reaches a target.

use axitherm_analysis::{Accuracy, Error, Estimate, Frontend, Outcome, Overrides, Remeshing, Session, Value};
use axitherm_files::{InputError, unknown};

use crate::names::{named, number, short, tidy, varied_number, with};

/// Into how many parts a range is cut when its ends do not bracket the target.
const SCAN: usize = 8;
const MOST_SOLVES: usize = 100;
/// A trial keeps the mesh of the last free one if its parameter is within this share of that one's.
const NEAR: f64 = 0.05;
/// A trial that misses the target by more than this many errors stands clear of the noise of a new mesh.
const CLEAR: f64 = 10.0;

/// What to look for.
#[derive(Clone, Debug)]
pub struct Search {
    /// The parameter to vary.
    pub parameter: String,
    /// Its ends, in either order.
    pub range: [f64; 2],
    /// The output to watch.
    pub output: String,
    /// What it should be.
    pub target: f64,
}

impl Search {
    /// Reads `FROM:TO`.
    pub fn parse_range(text: &str) -> Result<[f64; 2], InputError> {
        let ends = match text.split(':').collect::<Vec<_>>()[..] {
            [from, to] => number(from).and_then(|from| Ok([from, number(to)?])),
            _ => Err(InputError::new(format!("`{text}` is not the two ends of a range"))),
        };
        ends.map_err(|error| error.help("write FROM:TO, such as 8:24"))
    }
}

/// The end of a search.
pub struct Found {
    /// The parameter, as the input spells it.
    pub parameter: String,
    /// Its value.
    pub value: f64,
    /// How far the output's error may move that value.
    pub error: Estimate,
    /// The output, as the input spells it.
    pub output: String,
    /// What was asked of it.
    pub target: f64,
    /// The solve at that value. The search's own warnings are among its warnings.
    pub outcome: Outcome,
    /// In the order of solving.
    pub trials: Vec<Trial>,
}

/// One solve of a search.
#[derive(Clone, Copy)]
pub struct Trial {
    pub parameter: f64,
    pub output: f64,
    /// Of the output.
    pub error: Estimate,
}

/// A value of the parameter, and by how much the output is above the target there.
type Point = [f64; 2];

struct Finder<'a> {
    input: &'a dyn Frontend,
    fixed: &'a Overrides,
    search: Search,
    session: Session,
    trials: Vec<Trial>,
    /// The last trial that was meshed freely while closing in.
    guide: Option<Trial>,
    best: Option<(Point, Outcome)>,
    tried: &'a mut dyn FnMut([f64; 2]),
}

/// Finds where an output crosses its target. `tried` sees the parameter and the output of each solve.
pub fn find(
    input: &dyn Frontend,
    fixed: &Overrides,
    accuracy: Option<Accuracy>,
    search: &Search,
    tried: &mut dyn FnMut([f64; 2]),
) -> Result<Found, Error> {
    let parameter = varied_number(input, fixed, &search.parameter)?;
    let [from, to] = search.range;
    if fixed.contains_key(&parameter) {
        return Err(InputError::new(format!("`{parameter}` is both set and varied"))
            .help("leave one out")
            .into());
    }
    if !(to - from).is_finite() || from == to || !search.target.is_finite() {
        return Err(
            InputError::new("a search needs a range with two different ends, and finite numbers").into()
        );
    }
    let search = Search { parameter, range: [from.min(to), from.max(to)], ..search.clone() };
    let session = Session::new(accuracy);
    let mut finder =
        Finder { input, fixed, search, session, trials: Vec::new(), guide: None, best: None, tried };
    let mut warnings = Vec::new();
    let ends = finder.bracket(&mut warnings)?;
    let last = finder.close_in(ends)?;
    let Finder { search: Search { parameter, output, target, .. }, trials, best, .. } = finder;
    let Some(([value, miss], mut outcome)) = best else {
        return Err(Error::Failed("the search made no solve".into()));
    };
    let span = (ends[1][1] - ends[0][1]).abs();
    let output_error = outcome.followed_outputs()[&output].error;
    if miss.abs() > (1e-5 * span.max(target.abs())).max(output_error.size().unwrap_or(0.0).min(0.01 * span)) {
        let [from, to] = last.map(|point| short(point[1] + target));
        let jump = format!("`{output}` jumps from {from} to {to} at {parameter} = {}", short(last[0][0]));
        if miss.abs() > (0.01 * span).max(1e-3 * target.abs()) {
            return Err(Error::Failed(format!("{jump}, and never equals {}", short(target))));
        }
        warnings
            .push(format!("{jump}, as it may where the mesh changes; a finer mesh makes the jump smaller"));
    }
    if output_error == Estimate::Unbounded {
        warnings.push(format!(
            "`{output}` has no finite value, so the `{parameter}` that was found holds for this mesh alone"
        ));
    }
    outcome.warnings.extend(warnings);
    let error =
        error_of_root(&trials, Trial { parameter: value, output: target + miss, error: output_error });
    Ok(Found { parameter, value, error, output, target, outcome, trials })
}

/// The output's error over its slope, which is taken to the nearest trial that stands clear of that error.
fn error_of_root(trials: &[Trial], root: Trial) -> Estimate {
    let Estimate::Within(error) = root.error else { return root.error };
    let rise = |trial: &Trial| (trial.output - root.output).abs();
    let run = |trial: &Trial| (trial.parameter - root.parameter).abs();
    let clear =
        trials.iter().filter(|trial| rise(trial) > CLEAR * error).min_by(|a, b| run(a).total_cmp(&run(b)));
    let other = clear.or_else(|| trials.iter().max_by(|a, b| rise(a).total_cmp(&rise(b))));
    let size = other.map(|other| error * run(other) / rise(other)).filter(|size| size.is_finite());
    size.map_or(Estimate::Unknown, Estimate::Within)
}

fn brackets(a: Point, b: Point) -> bool {
    a[1].min(b[1]) <= 0.0 && a[1].max(b[1]) >= 0.0
}

impl Finder<'_> {
    /// The outer error ends the search; the inner one is this solve's.
    fn probe(&mut self, x: f64) -> Result<Result<Point, Error>, InputError> {
        let Search { parameter, output, target, .. } = &mut self.search;
        let overrides = with(self.fixed, parameter, Value::Number(x));
        let place = format!("at {parameter} = {}", short(x));
        let outcome = match self.input.solve(&overrides, &mut self.session, &mut |_| Ok(())) {
            Ok(outcome) => outcome,
            Err(Error::Input(error)) => return Ok(Err(error.context(place).into())),
            Err(Error::Failed(message)) => return Ok(Err(Error::Failed(format!("{place}: {message}")))),
        };
        let outputs = outcome.followed_outputs();
        let (name, read) =
            named(&outputs, output).ok_or_else(|| unknown("output", output, outputs.keys()))?;
        output.clone_from(name);
        self.trials.push(Trial { parameter: x, output: read.value, error: read.error });
        (self.tried)([x, read.value]);
        let point = [x, read.value - *target];
        if self.best.as_ref().is_none_or(|(best, _)| point[1].abs() < best[1].abs()) {
            self.best = Some((point, outcome));
        }
        Ok(Ok(point))
    }

    /// Solves on the mesh of the last free trial if that is near the root, so that the last trials see a smooth output.
    fn probe_near_root(&mut self, x: f64) -> Result<Point, Error> {
        let is_near = |guide: Trial| {
            let is_within_noise = guide
                .error
                .size()
                .is_some_and(|error| (guide.output - self.search.target).abs() <= CLEAR * error);
            is_within_noise || (x - guide.parameter).abs() <= NEAR * guide.parameter.abs()
        };
        // With no estimate, each trial has the mesh that is stated.
        let is_guided = self.guide.is_some_and(|guide| guide.error != Estimate::Unknown && is_near(guide));
        self.session.set_remeshing(if is_guided { Remeshing::Guided } else { Remeshing::Free });
        let point = self.probe(x)??;
        if !is_guided {
            self.guide = self.trials.last().copied();
        }
        Ok(point)
    }

    /// Two points with the target between them: the ends, or else neighbours in a scan.
    fn bracket(&mut self, warnings: &mut Vec<String>) -> Result<[Point; 2], Error> {
        let [from, to] = self.search.range;
        let ends = [self.probe(from)?, self.probe(to)?];
        if let [Ok(a), Ok(b)] = ends
            && brackets(a, b)
        {
            return Ok([a, b]);
        }
        let mut scan = Vec::from(ends);
        for step in 1..SCAN {
            let share = step as f64 / SCAN as f64;
            let is_wide = from > 0.0 && to > 100.0 * from;
            let x = if is_wide { from * (to / from).powf(share) } else { from + share * (to - from) };
            scan.insert(step, self.probe(tidy(x))?);
        }
        let points: Vec<Point> = scan.iter().flatten().copied().collect();
        let failure = scan.into_iter().find_map(Result::err);
        let mut crossings = points.windows(2).filter(|pair| brackets(pair[0], pair[1]));
        let Search { parameter, output, .. } = &self.search;
        let Some(first) = crossings.next() else {
            return Err(match failure {
                Some(failure) if points.len() < 2 => failure,
                _ => self.not_reached(&points, failure).into(),
            });
        };
        if let Some(next) = crossings.find(|pair| pair[0][1] != 0.0) {
            let [low, high] = [next[0][0], next[1][0]].map(short);
            warnings
                .push(format!("`{output}` reaches the target again between {parameter} = {low} and {high}"));
        }
        warnings.extend(failure.map(|failure| format!("part of the range cannot be solved: {failure}")));
        Ok([first[0], first[1]])
    }

    fn not_reached(&self, points: &[Point], failure: Option<Error>) -> InputError {
        let Search { parameter, output, target, .. } = &self.search;
        let (target, last) = (*target, points.len() - 1);
        let by_miss = |a: &usize, b: &usize| points[*a][1].abs().total_cmp(&points[*b][1].abs());
        let [nearest, farthest] =
            [(0..=last).min_by(by_miss), (0..=last).max_by(by_miss)].map(|at| at.unwrap_or(0));
        let told = |at: usize| {
            format!("{} at {parameter} = {}", short(points[at][1] + target), short(points[at][0]))
        };
        let message = format!(
            "the range does not bracket {output} = {}: it is {} and {}, and stays {} the target at all {} points tried",
            short(target),
            told(0),
            told(last),
            if points[0][1] > 0.0 { "above" } else { "below" },
            points.len(),
        );
        let spread = points[farthest][1].abs() - points[nearest][1].abs();
        InputError::new(message).help(match failure {
            Some(failure) => format!("part of the range cannot be solved: {failure}"),
            None if spread <= 1e-7 * (points[0][1] + target).abs() => {
                format!("`{output}` does not depend on `{parameter}` here")
            }
            None if nearest == 0 => format!("it comes nearest at the low end; try a lower `{parameter}`"),
            None if nearest == last => {
                format!("it comes nearest at the high end; try a higher `{parameter}`")
            }
            None => format!("it comes nearest inside the range, with {}", told(nearest)),
        })
    }

    /// Chandrupatla's method: inverse quadratic interpolation where that is safe, and else bisection.
    /// Returns the last bracket, from low to high.
    fn close_in(&mut self, ends: [Point; 2]) -> Result<[Point; 2], Error> {
        let [mut a, mut b] = ends;
        let span = (b[1] - a[1]).abs();
        let target = self.search.target.abs();
        let near_enough = 1e-7 * span.min(if target > 0.0 { target } else { a[1].abs().min(b[1].abs()) });
        let mut share = (a[1] / (a[1] - b[1])).clamp(0.1, 0.9);
        for _ in 0..MOST_SOLVES {
            let tolerance = 2e-7 * a[0].abs().min(b[0].abs()) + 1e-13 * (ends[1][0] - ends[0][0]);
            let least = tolerance / (b[0] - a[0]).abs();
            if a[1].abs().min(b[1].abs()) <= near_enough || least >= 0.5 {
                break;
            }
            let new = self.probe_near_root(a[0] + share.clamp(least, 1.0 - least) * (b[0] - a[0]))?;
            let c = if (new[1] > 0.0) == (a[1] > 0.0) { a } else { std::mem::replace(&mut b, a) };
            a = new;
            let (xi, phi) = ((a[0] - b[0]) / (c[0] - b[0]), (a[1] - b[1]) / (c[1] - b[1]));
            share = if phi * phi < xi && (1.0 - phi).powi(2) < 1.0 - xi {
                a[1] / (b[1] - a[1]) * c[1] / (b[1] - c[1])
                    + (c[0] - a[0]) / (b[0] - a[0]) * a[1] / (c[1] - a[1]) * b[1] / (c[1] - b[1])
            } else {
                0.5
            };
        }
        Ok(if a[0] < b[0] { [a, b] } else { [b, a] })
    }
}
