//! The span of a transient, and how its steps are chosen.

/// How steps are chosen.
#[derive(Clone, Copy, Debug)]
pub enum Steps {
    /// As long as the estimated error of a step stays under `tolerance` at every node.
    Adaptive {
        /// The error allowed.
        tolerance: StepTolerance,
        /// The longest step.
        longest: f64,
    },
    /// Of this length, or a little shorter so as to land on the next stop.
    Fixed(f64),
    /// One to each stop.
    Given {
        /// The error that such a step is expected to make, which sets how closely it is solved.
        tolerance: StepTolerance,
    },
}

/// The error allowed in one step: the smaller of a fixed amount and a share of the field's span.
#[derive(Clone, Copy, Debug)]
pub struct StepTolerance {
    /// In the field's unit.
    pub amount: f64,
    /// Of the span that the field has covered so far.
    pub share: f64,
    /// The span that it is known to reach.
    pub known_span: f64,
}

impl StepTolerance {
    /// An amount alone.
    pub fn absolute(amount: f64) -> Self {
        Self { amount, share: f64::MAX, known_span: 1.0 }
    }

    pub(super) fn for_range(self, [low, high]: [f64; 2]) -> f64 {
        // Below this share of the values themselves, the span is lost in the round-off of a step.
        let least_span = 1e-6 * low.abs().max(high.abs()).max(1.0);
        self.amount.min(self.share * (high - low).max(self.known_span).max(least_span))
    }
}

/// The span of a transient and its steps.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// The time of the initial field.
    pub start: f64,
    /// The last time.
    pub end: f64,
    /// Times at which loads jump or kink. Steps land on them, and take the load from the proper side.
    pub breakpoints: Vec<f64>,
    /// Further times that steps land on.
    pub stops: Vec<f64>,
    /// How steps are chosen.
    pub steps: Steps,
}

impl Schedule {
    /// No step is longer than this.
    pub fn longest_step(&self) -> f64 {
        match self.steps {
            Steps::Fixed(longest) | Steps::Adaptive { longest, .. } => longest,
            Steps::Given { .. } => self.end - self.start,
        }
    }

    /// There are about this many steps, or more.
    pub fn least_steps(&self) -> usize {
        (((self.end - self.start) / self.longest_step()).round() as usize).max(self.landings().len())
    }

    /// The start, and every time that a step must end on.
    pub fn landmarks(&self) -> Vec<f64> {
        [self.start].into_iter().chain(self.landings().into_iter().map(|(time, _)| time)).collect()
    }

    /// Every time to land on, in order, and whether loads break there.
    pub(super) fn landings(&self) -> Vec<(f64, bool)> {
        let near = 1e-12 * self.end.abs().max(self.start.abs());
        let all = self.breakpoints.iter().map(|&t| (t, true)).chain(self.stops.iter().map(|&t| (t, false)));
        let mut landings: Vec<_> =
            all.filter(|&(t, _)| t > self.start + near && t < self.end - near).collect();
        landings.sort_by(|a, b| a.0.total_cmp(&b.0));
        landings.dedup_by(|later, kept| {
            let same = later.0 - kept.0 <= near;
            kept.1 |= same && later.1;
            same
        });
        landings.push((self.end, true));
        landings
    }

    /// An offset that clears the round-off in a breakpoint, and is lost in any smooth load.
    pub(super) fn nudge(&self) -> f64 {
        4e-12 * self.end.abs().max(self.start.abs())
    }
}
