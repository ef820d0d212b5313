//! Finds the times at which an expression jumps or kinks.
//!
//! Interval arithmetic shows a span of time to be free of switches, or the span is halved. So no pulse is
//! missed, however short.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::functions::Function;
use super::{Expression, TIME};

const MOST_BREAKPOINTS: usize = 200_000;

type Interval = [f64; 2];
const ANY: Interval = [f64::NEG_INFINITY, f64::INFINITY];

/// The switching times in `0..end`, rising; none if there are too many to list.
pub(crate) fn breakpoints(expression: &Expression, end: f64) -> Option<Vec<f64>> {
    let (mut found, mut spans) = (Vec::<f64>::new(), vec![[0.0, end]]);
    for _ in 0..100 * MOST_BREAKPOINTS {
        let Some([from, to]) = spans.pop() else { return Some(found) };
        let mut switches = false;
        bound(expression, [from, to], &mut switches);
        if switches && to - from > 2e-14 * end {
            spans.extend([[0.5 * (from + to), to], [from, 0.5 * (from + to)]]);
        } else if switches && found.last().is_none_or(|last| to - last > 1e-12 * end) {
            // The shortest decimal nearby is most likely what the user wrote.
            let rounded = (1..17).filter_map(|digits| format!("{to:.digits$e}").parse::<f64>().ok());
            found.push(rounded.into_iter().find(|time| (time - to).abs() <= 4e-14 * end).unwrap_or(to));
            if found.len() > MOST_BREAKPOINTS {
                break;
            }
        }
    }
    None
}

fn hull(values: &[f64]) -> Interval {
    if values.iter().any(|value| value.is_nan()) {
        return ANY;
    }
    values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &x| [low.min(x), high.max(x)])
}

/// Bounds an expression over a span of time, and notes whether it may switch there. What depends on
/// another variable has no bounds, and no one time at which it switches.
fn bound(expression: &Expression, time: Interval, switches: &mut bool) -> Option<Interval> {
    match expression {
        Expression::Constant(value) => Some([*value; 2]),
        Expression::Variable(index) => (*index == TIME).then_some(time),
        Expression::Lookup(table, argument) => {
            let [low, high] = bound(argument, time, switches)?;
            let [first, last] = [low, high].map(|x| table.knots().partition_point(|&knot| knot <= x));
            *switches |= first != last;
            let [inner_low, inner_high] = hull(&table.values()[first..last.max(first)]);
            let [outer_low, outer_high] = hull(&[table.at(low), table.at(high)]);
            Some([inner_low.min(outer_low), inner_high.max(outer_high)])
        }
        Expression::Call(Function::If, arguments) => {
            let truth = bound(&arguments[0], time, switches).map(truth);
            let mut branch = |index: usize| bound(&arguments[index], time, switches);
            match truth {
                Some([1.0, _]) => branch(1),
                Some([_, 0.0]) => branch(2),
                _ => branch(1).zip(branch(2)).zip(truth).map(|((a, b), _)| hull([a, b].as_flattened())),
            }
        }
        Expression::Call(function, arguments) => {
            let a = bound(&arguments[0], time, switches);
            let b = arguments.get(1).map_or(Some([0.0; 2]), |b| bound(b, time, switches));
            let (result, may_switch) = bound_call(*function, a?, b?);
            *switches |= may_switch;
            Some(result)
        }
    }
}

fn truth([low, high]: Interval) -> Interval {
    [f64::from(low > 0.0 || high < 0.0), f64::from(low != 0.0 || high != 0.0)]
}

fn bound_call(function: Function, a: Interval, b: Interval) -> (Interval, bool) {
    let corners =
        || hull(&[[0, 0], [0, 1], [1, 0], [1, 1]].map(|[i, j]| function.apply(|index| [a[i], b[j]][index])));
    let straddles = |[low, high]: Interval| low <= 0.0 && 0.0 <= high;
    let stepped = |result: Interval| (result, result[0] != result[1]);
    match function {
        Function::Divide if straddles(b) => (ANY, false),
        Function::Power if straddles(a) && b[0] > 0.0 => (hull(&[corners()[0], corners()[1], 0.0]), false),
        Function::Power | Function::Atan2 if straddles(a) => (ANY, false),
        Function::Less | Function::LessOrEqual | Function::Floor => stepped(corners()),
        Function::Equal => {
            ([f64::from(a == b && a[0] == a[1]), f64::from(a[0] <= b[1] && b[0] <= a[1])], false)
        }
        Function::And | Function::Or => {
            ([0, 1].map(|end| function.apply(|index| [truth(a), truth(b)][index][end])), false)
        }
        Function::Not => ([1.0 - truth(a)[1], 1.0 - truth(a)[0]], false),
        Function::Min | Function::Max => (corners(), a[0] < b[1] && b[0] <= a[1]),
        Function::Abs if a[0] < 0.0 && a[1] >= 0.0 => ([0.0, corners()[1]], true),
        Function::Mod => match bound_call(Function::Divide, a, b).0.map(f64::floor) {
            [first, last] if first == last => (corners(), false),
            _ => (hull(&[0.0, b[0], b[1]]), true),
        },
        Function::Sin | Function::Cos => {
            let crest = if matches!(function, Function::Sin) { FRAC_PI_2 } else { 0.0 };
            let reaches = |phase: f64| ((a[1] - phase) / TAU).floor() >= ((a[0] - phase) / TAU).ceil();
            let [low, high] = corners();
            ([if reaches(crest + PI) { -1.0 } else { low }, if reaches(crest) { 1.0 } else { high }], false)
        }
        _ => (corners(), false),
    }
}
