//! The kinds of evidence, which are counted apart since they show different things.

use serde::Deserialize;

/// Where a reference comes from.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    ClosedForm,
    Benchmark,
    Independent,
    Ansys,
    Fitted,
    Measurement,
    Arithmetic,
    Indicative,
}

impl Kind {
    pub const ALL: [Self; 8] = [
        Self::ClosedForm,
        Self::Benchmark,
        Self::Independent,
        Self::Ansys,
        Self::Fitted,
        Self::Measurement,
        Self::Arithmetic,
        Self::Indicative,
    ];

    /// Whether a value passes or misses. A difference from the others may lie in what was assumed.
    pub fn is_counted(self) -> bool {
        !matches!(self, Self::Measurement | Self::Indicative)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::ClosedForm => "closed form",
            Self::Benchmark => "public benchmark",
            Self::Independent => "independent solver",
            Self::Ansys => "report's ANSYS",
            Self::Fitted => "fitted",
            Self::Measurement => "measurement",
            Self::Arithmetic => "arithmetic",
            Self::Indicative => "indicative",
        }
    }

    /// For the rows of a wide table.
    pub fn short_label(self) -> &'static str {
        match self {
            Self::Benchmark => "benchmark",
            Self::Ansys => "ANSYS",
            Self::Independent => "independent",
            _ => self.label(),
        }
    }

    /// What agreement with such a reference shows.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::ClosedForm => "a solve meets an exact solution",
            Self::Benchmark => "a result meets a published one",
            Self::Independent => "another code agrees on the same inputs",
            Self::Ansys => "a printed ANSYS result is reproduced",
            Self::Fitted => "a fit holds; it predicts nothing",
            Self::Measurement => "the model describes a real thing",
            Self::Arithmetic => "a formula is right; it tests no solve",
            Self::Indicative => "a result is plausible",
        }
    }
}
