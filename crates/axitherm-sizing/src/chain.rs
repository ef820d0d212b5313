//! Thermal resistances in series, from a heat source to a sink.

use std::f64::consts::PI;

use crate::Error;
use crate::contact::Yovanovich;
use crate::error::{computed, distinct, finite, not_negative, positive, require, temperature};

/// One resistance. Lengths are in m, areas in m², conductivities in W/(m K).
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Link {
    /// A slab that the heat crosses.
    Plane { thickness: f64, area: f64, conductivity: f64 },
    /// A tube that the heat crosses radially, between its inner and outer radius.
    Cylinder { radii: [f64; 2], length: f64, conductivity: f64 },
    /// A joint or a film of known conductance, W/(m² K).
    Surface { conductance: f64, area: f64 },
    /// A joint whose conductance follows from its faces and load.
    Joint { faces: Yovanovich, area: f64 },
    /// A known resistance, K/W.
    Given(f64),
}

/// One link with the heat passing through it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    /// K/W.
    pub resistance: f64,
    /// Temperature on the source's side, K.
    pub source_side: f64,
    /// Temperature on the sink's side, K.
    pub sink_side: f64,
}

/// A solved chain.
#[derive(Debug, Clone, PartialEq)]
pub struct Chain {
    /// The sum of the resistances, K/W.
    pub resistance: f64,
    /// K.
    pub source_temperature: f64,
    /// One for each link, in their order.
    pub steps: Vec<Step>,
    /// Ranges that were left.
    pub warnings: Vec<String>,
}

impl Link {
    /// The resistance, K/W.
    pub fn resistance(&self) -> Result<f64, Error> {
        match *self {
            Self::Plane { thickness, area, conductivity } => {
                positive("the thickness", thickness)?;
                positive("the area", area)?;
                positive("the conductivity", conductivity)?;
                Ok(thickness / (conductivity * area))
            }
            Self::Cylinder { radii: [inner, outer], length, conductivity } => {
                positive("the inner radius", inner)?;
                require("the outer radius", outer.is_finite() && outer > inner, "above the inner one")?;
                positive("the length", length)?;
                positive("the conductivity", conductivity)?;
                Ok((outer / inner).ln() / (2.0 * PI * length * conductivity))
            }
            Self::Surface { conductance, area } => {
                positive("the conductance", conductance)?;
                positive("the area", area)?;
                Ok(1.0 / (conductance * area))
            }
            Self::Joint { faces, area } => {
                positive("the contact pressure", faces.pressure)?;
                faces.check()?;
                Self::Surface { conductance: faces.conductance(), area }.resistance()
            }
            Self::Given(resistance) => not_negative("the resistance", resistance).map(|()| resistance),
        }
    }
}

/// Passes `power` in W through named links, listed from the source on, to a sink at `sink` K.
pub fn solve(links: &[(String, Link)], power: f64, sink: f64) -> Result<Chain, Error> {
    require("the chain", !links.is_empty(), "at least one link long")?;
    distinct(links.iter().map(|(name, _)| name.as_str()))?;
    finite("the power", power)?;
    temperature("the sink temperature", sink)?;
    let mut chain = Chain { resistance: 0.0, source_temperature: sink, steps: vec![], warnings: vec![] };
    for (name, link) in links.iter().rev() {
        let resistance = link.resistance().map_err(|error| error.within(&format!("link `{name}`")))?;
        if let Link::Joint { faces, .. } = link {
            chain.warnings.extend(faces.check()?.iter().map(|warning| format!("link `{name}`: {warning}")));
        }
        let sink_side = chain.source_temperature;
        chain.resistance += resistance;
        chain.source_temperature += power * resistance;
        chain.steps.push(Step { resistance, source_side: chain.source_temperature, sink_side });
    }
    chain.steps.reverse();
    computed("the chain's temperature", &[chain.resistance, chain.source_temperature])?;
    require("the power", chain.source_temperature > 0.0, "such that the source stays above absolute zero")?;
    Ok(chain)
}
