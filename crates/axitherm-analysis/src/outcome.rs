//! The result of one run.

use axitherm_fem::Timings;
use indexmap::IndexMap;

use crate::{Analysis, Error, History, Parameter, View};

/// A number that a model asked for.
#[derive(Clone, Debug, Default)]
pub struct Output {
    /// In the user's units.
    pub value: f64,
    /// May be empty.
    pub unit: String,
    /// The highest value allowed.
    pub limit: Option<f64>,
    /// The lowest value allowed.
    pub lower_limit: Option<f64>,
}

/// How far a value is from its limit.
#[derive(Clone, Debug)]
pub struct Margin {
    /// An output or a region.
    pub name: String,
    /// The region's material, whose service limit this is; none for an output's own limit.
    pub material: Option<String>,
    /// The output, or the region's highest temperature over the whole run.
    pub value: f64,
    /// The limit.
    pub limit: f64,
    /// Negative if the limit is passed.
    pub margin: f64,
    /// Of all three.
    pub unit: String,
}

/// One step of a transient, as it is taken.
pub struct Frame<'a> {
    /// The field.
    pub view: View<'a>,
    /// The time at which the run will end.
    pub end: f64,
    /// Whether this field is one to keep.
    pub save: bool,
    /// The outputs so far, this step included.
    pub history: &'a History,
}

/// Watches a transient. An error ends the run.
pub type Observer<'a> = dyn FnMut(&Frame) -> Result<(), Error> + 'a;

/// The result of one run of a model or a deck.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// For summaries and pictures.
    pub title: String,
    /// As they were evaluated.
    pub parameters: IndexMap<String, Parameter>,
    /// In the model's order.
    pub outputs: IndexMap<String, Output>,
    /// The thermal one first.
    pub analyses: Vec<Analysis>,
    /// The guessed or fitted inputs that the result rests on.
    pub assumptions: Vec<String>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The name and text of each file that a deck wrote. The names are safe, and hold no folder.
    pub files: Vec<(String, String)>,
    /// The files that a deck read as it ran, by the names that it gave, each with a hash of its text.
    pub files_read: IndexMap<String, u64>,
    /// Each file and line at which a deck looked for nodes by their place, with how far off they were in sum.
    pub probes: IndexMap<String, f64>,
    /// Each load that a deck gave node by node, with its sizes summed over all nodes and load steps.
    pub nodal_loads: IndexMap<String, f64>,
    /// Where the time went.
    pub timings: Timings,
}

impl Outcome {
    /// The outputs' own limits, then each region's service limit.
    pub fn margins(&self) -> Vec<Margin> {
        let mut margins = Vec::new();
        for (name, Output { value, unit, limit, lower_limit }) in &self.outputs {
            for (limit, sign) in [(limit, 1.0), (lower_limit, -1.0)]
                .into_iter()
                .filter_map(|(limit, sign)| Some(((*limit)?, sign)))
            {
                margins.push(Margin {
                    name: name.clone(),
                    material: None,
                    value: *value,
                    limit,
                    margin: sign * (limit - value),
                    unit: unit.clone(),
                });
            }
        }
        for analysis in &self.analyses {
            for (part, &[_, value]) in
                analysis.parts.iter().zip(&analysis.ranges).filter(|(_, range)| range[1].is_finite())
            {
                let (name, material, unit) =
                    (part.name.clone(), Some(part.material.clone()), analysis.units.temperature_name.into());
                margins.extend(part.limit.map(|limit| Margin {
                    name,
                    material,
                    value,
                    limit,
                    margin: limit - value,
                    unit,
                }));
            }
        }
        margins
    }
}
