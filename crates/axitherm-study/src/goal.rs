//! The accuracy of a study, as a journal records it.

use axitherm_analysis::Accuracy;
use serde::{Deserialize, Serialize};

/// The accuracy that cases were solved to. Journals from before errors were estimated have none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// The model's own, or else the default.
    Default,
    /// No error was estimated.
    Off,
    /// The study asked for this share.
    Share(f64),
}

impl Goal {
    /// The goal of a study that asks for this.
    pub fn of(asked: Option<Accuracy>) -> Self {
        match asked {
            None => Self::Default,
            Some(Accuracy::Off) => Self::Off,
            Some(Accuracy::Share(share) | Accuracy::OfOutputs(share)) => Self::Share(share),
        }
    }

    /// Whether cases of these two may stand in one table. Those with no record go with any run that names no share.
    pub fn agree(a: Option<Self>, b: Option<Self>) -> bool {
        match (a, b) {
            // 0.7% and 0.007 differ by round-off.
            (Some(Self::Share(a)), Some(Self::Share(b))) => (a - b).abs() <= 1e-12 * a,
            (Some(Self::Share(_)), _) | (_, Some(Self::Share(_))) => false,
            (Some(a), Some(b)) => a == b,
            (None, _) | (_, None) => true,
        }
    }
}
