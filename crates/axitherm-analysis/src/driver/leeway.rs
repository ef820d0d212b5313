//! How roughly the cases of a study may be solved on a mesh, given the errors that it has itself.

use axitherm_fem::Workspace;

use super::goal::Goal;
use super::monitors::Key;
use super::verdicts::Verdicts;
use crate::session::Leeway;
use crate::{Nature, Outcome};

/// The solver may leave this share of the goal…
const SHARE_OF_GOAL: f64 = 1e-3;
/// …and this share of the error of any value that a study reports.
const SHARE_OF_ERROR: f64 = 0.1;
/// Interpolated view factors may misplace this share of the goal. What they do misplace enters the estimate.
const SHARE_FOR_VIEW_FACTORS: f64 = 0.15;

pub(super) fn of(outcome: &Outcome, verdicts: &Verdicts, goal: Goal) -> Leeway {
    if !outcome.is_steady() {
        return Leeway::default();
    }
    let reported = verdicts.values.iter().filter(|(key, verdict)| {
        matches!(key, Key::Output(_) | Key::Region(..))
            && matches!(verdict.monitor.nature, Nature::Value(_) | Nature::Flow(_))
            && verdict.in_space != 0.0
    });
    // A value's noise is what the usual tolerance leaves in it.
    let least_ratio = reported.map(|(_, verdict)| verdict.error() / verdict.monitor.noise).reduce(f64::min);
    let by_errors = least_ratio.filter(|ratio| ratio.is_finite()).unwrap_or(0.0)
        * SHARE_OF_ERROR
        * Workspace::USUAL_TOLERANCE;
    // Contacts that follow their pressure are iterated outside the solve, and need each round to be exact.
    let is_nested =
        outcome.analyses.iter().any(|analysis| !analysis.solution.pressed_conductances.is_empty());
    Leeway {
        tolerance: if is_nested { 0.0 } else { by_errors.min(SHARE_OF_GOAL * goal.strictest_share()) },
        view_factors: SHARE_FOR_VIEW_FACTORS * goal.strictest_share(),
    }
}
