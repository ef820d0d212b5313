//! Where a value came from, which decides whether it is an input, a result, or safe from renumbering.

/// What a value was computed from.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Origin {
    /// Another parameter.
    pub derived: bool,
    /// A query of the model, so that it holds whatever the numbering.
    pub looked_up: bool,
    /// A solution.
    pub result: bool,
}

impl Origin {
    pub const LOOKUP: Self = Self { derived: true, looked_up: true, result: false };

    pub const RESULT: Self = Self { derived: true, looked_up: true, result: true };

    pub fn and(self, other: Self) -> Self {
        Self {
            derived: self.derived || other.derived,
            looked_up: self.looked_up || other.looked_up,
            result: self.result || other.result,
        }
    }
}
