//! The solve whose mesh and steps the cases of a sweep or a sample start from, so that their outputs vary smoothly.

use axitherm_analysis::{Accuracy, Frontend, Remeshing, Session};

use crate::plan::Plan;
use crate::workers::solve_guarded;

/// Gives each worker its session. It depends on the plan alone, so no shard, resumed run or thread count changes it.
pub struct Guide {
    reference: Session,
    remeshing: Remeshing,
}

impl Guide {
    /// Solves the middle of the plan, or if that fails its first or last case. With no use for a reference, or
    /// none to be had, each case is meshed freely.
    pub fn new(input: &dyn Frontend, plan: &Plan, accuracy: Option<Accuracy>) -> Self {
        let free = Self { reference: Session::new(accuracy), remeshing: Remeshing::Free };
        if !input.can_morph() || accuracy == Some(Accuracy::Off) || plan.count() == 1 {
            return free;
        }
        for overrides in [plan.middle(), plan.overrides(0), plan.overrides(plan.count() - 1)] {
            let mut reference = Session::new(accuracy);
            match solve_guarded(input, &overrides, &mut reference) {
                // The model itself turns the accuracy off.
                Some(Ok(outcome)) if outcome.goal_is_met.is_none() => break,
                // A fork leaves the factors behind, which may be large.
                Some(Ok(_)) => {
                    return Self { reference: reference.fork(Remeshing::Free), remeshing: Remeshing::Guided };
                }
                _ => {}
            }
        }
        free
    }

    /// A session that has solved no case yet.
    pub fn session(&self) -> Session {
        self.reference.fork(self.remeshing)
    }
}
