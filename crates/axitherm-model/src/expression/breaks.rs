//! Finds the times at which an expression jumps or kinks.
//!
//! Interval arithmetic shows a span of time to be free of switches, or the span is halved. So no pulse is
//! missed, however short.

use super::bounds::{Interval, hull, range_of_call, range_of_lookup, truth};
use super::functions::Function;
use super::{Expression, TIME};

const MOST_BREAKPOINTS: usize = 200_000;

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

/// Bounds an expression over a span of time, and notes whether it may switch there. What depends on
/// another variable has no bounds, and no one time at which it switches.
fn bound(expression: &Expression, time: Interval, switches: &mut bool) -> Option<Interval> {
    match expression {
        Expression::Constant(value) => Some([*value; 2]),
        Expression::Variable(index) => (*index == TIME).then_some(time),
        Expression::Lookup(table, argument) => {
            let (range, knots) = range_of_lookup(table, bound(argument, time, switches)?);
            *switches |= !knots.is_empty();
            Some(range)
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
            let (result, may_switch) = range_of_call(*function, a?, b?);
            *switches |= may_switch;
            Some(result)
        }
    }
}
