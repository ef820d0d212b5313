//! The stress that goes with a thermal analysis: its peaks against the materials' strengths, and its contacts.

mod contacts;
mod errors;
mod json;
mod reading;
mod record;
mod warnings;

use axitherm_fem::elastic::SingularityKind;
pub use contacts::closed_share;
pub(crate) use reading::local_errors;
pub use reading::{StressReader, has_stress_at};
pub use record::StressRecord;

use crate::stress_values::{Criterion, Strengths, Stress, StressValue};

/// What a singular point is, and how to be rid of it.
pub(crate) fn explain(kind: SingularityKind) -> [&'static str; 2] {
    match kind {
        SingularityKind::InnerCorner => {
            ["a sharp inner corner", "Round it with the radius that it really has"]
        }
        SingularityKind::BondedEdge => [
            "the edge of a bond between unlike materials",
            "Judge the joint by a test, or list it under `contacts` if it is only pressed together",
        ],
        SingularityKind::SupportEdge => {
            ["the edge of a support", "Model the part that holds it, or let a whole face slide"]
        }
        SingularityKind::ContactEdge => [
            "the sharp edge of a contact",
            "Round the edge, or let both parts end square to the contact there",
        ],
        SingularityKind::ShearEdge => ["the end of a force along a face", "Model the part that passes it on"],
        SingularityKind::PointLoad => ["a support or a force at one point", "Spread it over a face"],
    }
}
