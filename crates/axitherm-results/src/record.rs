//! The parts of an outcome that reports show, in a form that a journal can store.

use axitherm_analysis::{Analysis, Compliance, Estimate, Outcome, Physics};
use axitherm_fem::Transport;
use serde::{Deserialize, Serialize};

use crate::estimates::{in_unit, supported, unchecked, with_error};

/// Stores an estimate as a number, or as null for no bound. An unknown one is left out.
mod stored {
    use axitherm_analysis::Estimate;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn is_unknown(estimate: &Estimate) -> bool {
        *estimate == Estimate::Unknown
    }

    pub fn serialize<S: Serializer>(estimate: &Estimate, to: S) -> Result<S::Ok, S::Error> {
        estimate.size().serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Estimate, D::Error> {
        Ok(Option::deserialize(from)?.map_or(Estimate::Unbounded, Estimate::Within))
    }
}

/// How far a value is from its limit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Limit {
    /// An output or a region.
    pub name: String,
    /// The material whose service limit this is; none for an output's own.
    pub material: Option<String>,
    /// The output, or the region's highest temperature.
    pub value: f64,
    /// The limit.
    pub limit: f64,
    /// Negative if the limit is exceeded.
    pub margin: f64,
    /// Of all three.
    pub unit: String,
    /// The value must stay above the limit.
    pub is_lower: bool,
    /// Of the value, and so of the margin.
    #[serde(default, with = "stored", skip_serializing_if = "stored::is_unknown")]
    pub error: Estimate,
}

impl Limit {
    /// Those of the outputs, then those of the regions.
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let limits = outcome.margins().into_iter().map(|m| Self {
            is_lower: m.material.is_none() && outcome.outputs[&m.name].limit != Some(m.limit),
            name: m.name,
            material: m.material,
            value: m.value,
            limit: m.limit,
            margin: m.margin,
            unit: m.unit,
            error: m.error,
        });
        limits.collect()
    }

    /// Whether it is kept.
    pub fn compliance(&self) -> Compliance {
        Compliance::of(self.margin, self.error)
    }
}

/// What a report shows of one solve. It is saved with the case, so that merging needs no model.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Detail {
    /// Each field, as SVG.
    pub pictures: Vec<String>,
    /// What each condition gives.
    pub flows: Vec<Flow>,
}

/// The heat or charge that one condition gives.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    /// The condition's name.
    pub condition: String,
    /// Its kind.
    pub kind: String,
    /// Positive into the model.
    pub given: f64,
    /// From one side to the other, in a contact or an enclosure.
    pub carried: Option<f64>,
    /// Of both.
    pub unit: String,
    /// Of what it gives, unless it only carries.
    #[serde(default, with = "stored", skip_serializing_if = "stored::is_unknown")]
    pub error: Estimate,
    /// It is a contact, so it gives nothing, and the error is that of what it carries.
    #[serde(default)]
    pub only_carries: bool,
}

impl Flow {
    /// Those of every analysis.
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let flows = outcome.analyses.iter().flat_map(|analysis| {
            (0..analysis.problem.conditions.len()).map(|index| Self::of(analysis, index))
        });
        flows.collect()
    }

    /// That of the condition with this index.
    pub fn of(analysis: &Analysis, index: usize) -> Self {
        let condition = &analysis.problem.conditions[index];
        let flow = analysis.solution.flows[index];
        Self {
            condition: condition.name.clone(),
            kind: analysis.kind_of(index).into(),
            given: flow.heat,
            carried: (analysis.physics == Physics::Thermal && flow.carried != 0.0).then_some(flow.carried),
            unit: analysis.units.label(analysis.physics.either("W", "C")).into(),
            error: analysis.errors.flows[index],
            only_carries: condition.term.transport() == Transport::Carries,
        }
    }

    /// What it gives, for a person.
    pub fn given_text(&self) -> String {
        if self.only_carries { supported(self.given, self.error) } else { with_error(self.given, self.error) }
    }

    /// What it carries, for a person. `unit` is empty where a column gives it.
    pub fn carried_text(&self, unit: &str) -> Option<String> {
        self.carried.map(|carried| match self.error {
            error @ (Estimate::Within(_) | Estimate::Unbounded) if self.only_carries => {
                in_unit(carried, error, unit)
            }
            error => format!("{} {unit}", unchecked(carried, error != Estimate::Unknown)).trim_end().into(),
        })
    }
}

/// The largest relative error of a heat or charge balance.
pub fn imbalance(outcome: &Outcome) -> f64 {
    outcome.analyses.iter().map(|analysis| analysis.solution.relative_error).fold(0.0, f64::max)
}
