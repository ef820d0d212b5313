//! The parts of an outcome that reports show, in a form that a journal can store.

use axitherm_analysis::{Outcome, Output, Physics};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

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
        });
        limits.collect()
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
}

impl Flow {
    /// Those of every analysis.
    pub fn all(outcome: &Outcome) -> Vec<Self> {
        let of_analysis = outcome.analyses.iter().flat_map(|analysis| {
            let conditions = analysis.problem.conditions.iter().zip(&analysis.solution.flows).enumerate();
            conditions.map(|(index, (condition, flow))| Self {
                condition: condition.name.clone(),
                kind: analysis.kind_of(index).into(),
                given: flow.heat,
                carried: (analysis.physics == Physics::Thermal && flow.carried != 0.0)
                    .then_some(flow.carried),
                unit: analysis.units.label(analysis.physics.either("W", "C")).into(),
            })
        });
        of_analysis.collect()
    }
}

/// The outputs that a study or a report follows: the input's own, or if it has none, each region's highest value.
pub fn outputs_of(outcome: &Outcome) -> IndexMap<String, Output> {
    let (true, Some(analysis)) = (outcome.outputs.is_empty(), outcome.analyses.first()) else {
        return outcome.outputs.clone();
    };
    let unit = analysis.physics.quantities()[0].unit(&analysis.units);
    let output = |value| Output { value, unit: unit.into(), ..Output::default() };
    analysis.regions.iter().map(|(name, values)| (format!("{name}_max"), output(values.max))).collect()
}

/// The largest relative error of a heat or charge balance.
pub fn imbalance(outcome: &Outcome) -> f64 {
    outcome.analyses.iter().map(|analysis| analysis.solution.relative_error).fold(0.0, f64::max)
}
