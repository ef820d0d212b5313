//! Divides a length into elements that follow a size.

/// How fast the size grows with distance from a refinement or a finer region.
pub(crate) const GROWTH: f64 = 0.3;

/// No size is taken as smaller than this many snapping tolerances.
pub(crate) const FINEST: f64 = 10.0;

/// The running count of elements along a length: the integral of 1 / size.
pub(crate) struct Spacing {
    /// Fraction of the length, and the count up to there.
    samples: Vec<(f64, f64)>,
    uniform: bool,
}

impl Spacing {
    /// `size_at` takes a fraction of the length. It must be positive and vary gradually.
    pub fn new(length: f64, size_at: impl Fn(f64) -> f64) -> Self {
        let (mut at, mut count, mut size) = (0.0, 0.0, size_at(0.0));
        let mut spacing = Self { samples: vec![(at, count)], uniform: true };
        while at < 1.0 {
            let next = (at + (0.2 * size / length).clamp(1e-14, 0.25)).min(1.0);
            let next_size = size_at(next);
            count += (next - at) * length * 0.5 * (1.0 / size + 1.0 / next_size);
            spacing.uniform &= next_size == size;
            spacing.samples.push((next, count));
            (at, size) = (next, next_size);
        }
        spacing
    }

    /// How many elements of the wanted size fit; not a whole number.
    pub fn count(&self) -> f64 {
        self.samples[self.samples.len() - 1].1
    }

    /// The fractions of the length at which it is cut, without 0 and 1.
    pub fn cuts(&self) -> impl Iterator<Item = f64> {
        let parts = (self.count() * (1.0 - 1e-9)).ceil().max(1.0);
        (1..parts as usize).map(move |cut| {
            if self.uniform {
                return cut as f64 / parts;
            }
            let wanted = self.count() * cut as f64 / parts;
            let after = self.samples.partition_point(|sample| sample.1 < wanted);
            let (a, b) = (self.samples[after - 1], self.samples[after]);
            a.0 + (b.0 - a.0) * (wanted - a.1) / (b.1 - a.1)
        })
    }
}
