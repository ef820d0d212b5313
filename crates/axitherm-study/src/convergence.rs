//! The error of the mesh, from solves in which every element is split in four again and again.

use std::fmt;

use axitherm_analysis::{Error, Outcome, Session};
use axitherm_files::InputError;
use axitherm_results::outputs_of;
use indexmap::IndexMap;

use crate::case::{node_count, typical_size};
use crate::names::short;

/// Multiplies Richardson's estimate.
const SAFETY: f64 = 2.0;
/// Changes are never expected to shrink faster than this, which is second order: a singular corner may take
/// over from a faster rate.
const FASTEST: f64 = 4.0;
/// Changes that shrink by less than this are not taken to converge.
const SLOWEST: f64 = 1.1;
/// Of an output's typical size: a smaller change is the solver's noise.
const NOISE: f64 = 1e-8;
/// Each level has four times the nodes, so the limit on nodes comes first unless the mesh is tiny.
const MOST_LEVELS: u32 = 9;

/// What became of an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Its error is within the tolerance.
    Converged,
    /// The mesh could not be made fine enough to reach the tolerance, or to tell.
    Unsettled,
    /// Its changes do not shrink.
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
    /// The power of the element size with which its changes shrink, if they are regular.
    pub order: Option<f64>,
}

/// One of the meshes.
#[derive(Clone, Debug)]
pub struct Level {
    /// In all analyses.
    pub nodes: usize,
    /// By name.
    pub outputs: IndexMap<String, f64>,
}

/// How the outputs settled.
#[derive(Clone, Debug)]
pub struct Convergence {
    /// The relative error that was asked for.
    pub tolerance: f64,
    /// From the coarsest.
    pub levels: Vec<Level>,
    /// By output.
    pub estimates: IndexMap<String, Estimate>,
}

/// Calls `solve` with ever finer sessions until each output's estimated error is within `tolerance` of its
/// value, or is seen not to shrink. Returns the finest outcome, with a warning for each output that fell short.
pub fn converge(
    tolerance: f64,
    solve: &mut dyn FnMut(&mut Session) -> Result<Outcome, Error>,
) -> Result<(Outcome, Convergence), Error> {
    let mut study = Convergence { tolerance, levels: Vec::new(), estimates: IndexMap::new() };
    let mut outcome = solve(&mut Session::default())?;
    let mut obstacle = format!("{MOST_LEVELS} meshes are the most that are tried");
    for refinement in 1.. {
        if study.take_in(&outcome) || refinement == MOST_LEVELS {
            break;
        }
        // Nothing of a coarser mesh can be reused.
        let mut session = Session::default();
        session.refinement = refinement;
        match solve(&mut session) {
            Ok(finer) if node_count(&finer) > node_count(&outcome) => {
                check_nodal_loads(&outcome, &finer)?;
                outcome = finer;
            }
            Ok(_) => return Err(InputError::new("this input's mesh cannot be refined").into()),
            Err(error) => {
                obstacle = match error {
                    Error::Input(error) => format!("on the next mesh, {}", error.message()),
                    Error::Failed(message) => format!("on the next mesh, {message}"),
                };
                break;
            }
        }
    }
    for (name, estimate) in &study.estimates {
        let values: Vec<String> =
            study.values(name).into_iter().map(|value| short(value).to_string()).collect();
        outcome.warnings.extend(match (estimate.verdict, estimate.error) {
            (Verdict::Converged, _) => None,
            (Verdict::Diverges, _) => Some(format!(
                "`{name}` does not converge: finer meshes give {}. A field or flux at a sharp corner has no finite value; round the corner, or read it some way off",
                values.join(", ")
            )),
            (_, Some(_)) => Some(format!("`{name}` has not reached the tolerance: {obstacle}. Refine the mesh where it matters")),
            (_, None) => Some(format!("the error of `{name}` is unknown: {obstacle}. Start from a coarser mesh")),
        });
    }
    Ok((outcome, study))
}

impl Convergence {
    /// An output on each mesh.
    pub fn values(&self, name: &str) -> Vec<f64> {
        self.levels.iter().filter_map(|level| level.outputs.get(name).copied()).collect()
    }

    /// Adds a level, and says whether finer ones would tell nothing new.
    fn take_in(&mut self, outcome: &Outcome) -> bool {
        let outputs = outputs_of(outcome);
        let values = outputs.iter().map(|(name, output)| (name.clone(), output.value)).collect();
        self.levels.push(Level { nodes: node_count(outcome), outputs: values });
        let mut is_done = true;
        for (name, output) in outputs {
            let (values, noise) = (self.values(&name), NOISE * typical_size(outcome, &output));
            let judge = |values: &[f64]| estimate(values, self.tolerance, noise);
            let (now, before) = (judge(&values), judge(&values[..values.len() - 1]));
            // Coarse meshes can mislead, so divergence must show twice.
            is_done &= now.verdict == Verdict::Converged
                || [now, before].iter().all(|e| e.verdict == Verdict::Diverges);
            self.estimates.insert(name, now);
        }
        is_done
    }
}

/// Judges the last three values.
fn estimate(values: &[f64], tolerance: f64, noise: f64) -> Estimate {
    let &[.., coarse, middle, fine] = values else {
        return Estimate { verdict: Verdict::Unsettled, error: None, order: None };
    };
    let (earlier, later) = ((middle - coarse).abs(), (fine - middle).abs());
    let (ratio, largest) = ((middle - coarse) / (fine - middle), earlier.max(later));
    let (error, order) = if largest <= noise {
        (noise, None)
    } else if ratio >= SLOWEST {
        // Quadratic elements gain at most four orders, so a smaller change is luck.
        (
            SAFETY * later.max(earlier / 16.0) / (ratio.min(FASTEST) - 1.0),
            (later > noise).then(|| ratio.log2()),
        )
    } else if ratio < 0.0 {
        (SAFETY * later.max(earlier / FASTEST), None)
    } else if largest <= 1e-4 * fine.abs() {
        // Changes this small come from errors of opposite sign, not from a singularity.
        (SAFETY * SAFETY * largest, None)
    } else {
        return Estimate { verdict: Verdict::Diverges, error: None, order: None };
    };
    let is_within = error <= (tolerance * fine.abs()).max(noise);
    let verdict = if is_within { Verdict::Converged } else { Verdict::Unsettled };
    Estimate { verdict, error: Some(error.max(noise)), order }
}

/// Refuses a load that grows with the number of nodes, since each mesh would solve another problem.
fn check_nodal_loads(coarse: &Outcome, fine: &Outcome) -> Result<(), InputError> {
    /// Twice the nodes give at least half as much again. A load that the deck shares out changes far less.
    const MOST_GROWTH: f64 = 1.25;
    for (name, total) in &coarse.nodal_loads {
        if fine.nodal_loads.get(name).is_some_and(|finer| *finer > MOST_GROWTH * total) {
            let message = format!(
                "the mesh cannot be refined, since {name} is given to each node, so its total grows with their number"
            );
            return Err(InputError::new(message)
                .help("use SF or BFE, or divide the total by the count of nodes from *GET"));
        }
    }
    Ok(())
}
