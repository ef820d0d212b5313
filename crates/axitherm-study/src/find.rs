//! The value of a parameter at which an output reaches a target.

use axitherm_analysis::{Error, Frontend, Outcome, Overrides, Session, Value};
use axitherm_files::{InputError, unknown};
use axitherm_results::outputs_of;

use crate::names::{named, number, short, tidy, varied_number, with};

/// Into how many parts a range is cut when its ends do not bracket the target.
const SCAN: usize = 8;
const MOST_SOLVES: usize = 100;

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
    /// The output, as the input spells it.
    pub output: String,
    /// What was asked of it.
    pub target: f64,
    /// The solve at that value. The search's own warnings are among its warnings.
    pub outcome: Outcome,
    /// The parameter and the output in each solve, in the order of solving.
    pub trials: Vec<[f64; 2]>,
}

/// A value of the parameter, and by how much the output is above the target there.
type Point = [f64; 2];

struct Finder<'a> {
    input: &'a dyn Frontend,
    fixed: &'a Overrides,
    search: Search,
    session: Session,
    trials: Vec<[f64; 2]>,
    best: Option<(Point, Outcome)>,
    tried: &'a mut dyn FnMut([f64; 2]),
}

/// Finds where an output crosses its target. `tried` sees the parameter and the output of each solve.
pub fn find(
    input: &dyn Frontend,
    fixed: &Overrides,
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
    let session = Session::default();
    let mut finder = Finder { input, fixed, search, session, trials: Vec::new(), best: None, tried };
    let mut warnings = Vec::new();
    let ends = finder.bracket(&mut warnings)?;
    let last = finder.close_in(ends)?;
    let Finder { search: Search { parameter, output, target, .. }, trials, best, .. } = finder;
    let Some(([value, miss], mut outcome)) = best else {
        return Err(Error::Failed("the search made no solve".into()));
    };
    let span = (ends[1][1] - ends[0][1]).abs();
    if miss.abs() > 1e-5 * span.max(target.abs()) {
        let [from, to] = last.map(|point| short(point[1] + target));
        let jump = format!("`{output}` jumps from {from} to {to} at {parameter} = {}", short(last[0][0]));
        if miss.abs() > (0.01 * span).max(1e-3 * target.abs()) {
            return Err(Error::Failed(format!("{jump}, and never equals {}", short(target))));
        }
        warnings
            .push(format!("{jump}, as it may where the mesh changes; a finer mesh makes the jump smaller"));
    }
    outcome.warnings.extend(warnings);
    Ok(Found { parameter, value, output, target, outcome, trials })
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
        let outputs = outputs_of(&outcome);
        let (name, read) =
            named(&outputs, output).ok_or_else(|| unknown("output", output, outputs.keys()))?;
        output.clone_from(name);
        self.trials.push([x, read.value]);
        (self.tried)([x, read.value]);
        let point = [x, read.value - *target];
        if self.best.as_ref().is_none_or(|(best, _)| point[1].abs() < best[1].abs()) {
            self.best = Some((point, outcome));
        }
        Ok(Ok(point))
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
            let new = self.probe(a[0] + share.clamp(least, 1.0 - least) * (b[0] - a[0]))??;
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
