//! Where the time went.

use std::time::{Duration, Instant};

/// Wall time and number of calls for each phase, in the order they first ran.
#[derive(Clone, Debug, Default)]
pub struct Timings(Vec<(&'static str, Duration, usize)>);

impl Timings {
    /// Runs `work` and books its time to `phase`.
    pub fn time<T>(&mut self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add(phase, start.elapsed(), 1);
        result
    }

    /// Adds the phases of another record.
    pub fn absorb(&mut self, other: Self) {
        for (phase, duration, calls) in other.0 {
            self.add(phase, duration, calls);
        }
    }

    /// Each phase with its time and its number of calls.
    pub fn phases(&self) -> &[(&'static str, Duration, usize)] {
        &self.0
    }

    fn add(&mut self, phase: &'static str, duration: Duration, calls: usize) {
        match self.0.iter_mut().find(|entry| entry.0 == phase) {
            Some(entry) => *entry = (phase, entry.1 + duration, entry.2 + calls),
            None => self.0.push((phase, duration, calls)),
        }
    }
}
