//! What `--converge` reports of a solve: each output on each mesh, and whether it has settled.

use std::fmt;

use axitherm_analysis::{self as analysis, Outcome, PassRecord};
use indexmap::IndexMap;

/// What became of an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Its error is within the tolerance.
    Converged,
    /// The mesh could not be made fine enough to reach the tolerance, or to tell.
    Unsettled,
    /// It has no finite value.
    Diverges,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["converged", "unsettled", "diverges"][*self as usize])
    }
}

/// The error of one output on the finest mesh.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// What became of it.
    pub verdict: Verdict,
    /// In its own unit, with a safety factor.
    pub error: Option<f64>,
    /// The power of the element size with which its changes shrink, if the last meshes were halved evenly.
    pub order: Option<f64>,
}

/// How the outputs settled.
#[derive(Clone, Debug)]
pub struct Convergence {
    /// The relative error that was asked for.
    pub tolerance: f64,
    /// From the coarsest.
    pub levels: Vec<PassRecord>,
    /// By output.
    pub estimates: IndexMap<String, Estimate>,
}

impl Convergence {
    /// Of an outcome that was solved with each output within `tolerance` of its value as the goal.
    pub fn of(outcome: &Outcome, tolerance: f64) -> Self {
        let mut convergence = Self { tolerance, levels: outcome.passes.clone(), estimates: IndexMap::new() };
        for (name, output) in outcome.followed_outputs() {
            let verdict = match output.error {
                analysis::Estimate::Unbounded => Verdict::Diverges,
                // An output that is zero has a goal of its own, which only the driver knows.
                analysis::Estimate::Within(error)
                    if error <= tolerance * output.value.abs() || outcome.goal_is_met == Some(true) =>
                {
                    Verdict::Converged
                }
                _ => Verdict::Unsettled,
            };
            let order = convergence.order(&name).filter(|_| verdict != Verdict::Diverges);
            convergence.estimates.insert(name, Estimate { verdict, error: output.error.size(), order });
        }
        convergence
    }

    /// An output on each mesh.
    pub fn values(&self, name: &str) -> Vec<f64> {
        self.levels.iter().filter_map(|level| level.outputs.get(name).copied()).collect()
    }

    fn order(&self, name: &str) -> Option<f64> {
        let [.., coarse, middle, fine] = self.values(name)[..] else { return None };
        let is_even = self
            .levels
            .array_windows()
            .rev()
            .take(2)
            .all(|[coarser, finer]| 2 * finer.nodes > 5 * coarser.nodes);
        let ratio = (middle - coarse) / (fine - middle);
        (is_even && ratio > 1.0 && (fine - middle).abs() > 1e-8 * fine.abs()).then(|| ratio.log2())
    }
}
