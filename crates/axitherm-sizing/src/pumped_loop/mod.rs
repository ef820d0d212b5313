//! A two-phase pumped loop at one steady operating point.
//!
//! The evaporator's heat balance sets the flow. The lines are adiabatic, so the condenser rejects the latent
//! heat and the subcooler the sensible heat. The wick supplies up to its capillary pressure; the pump, the rest.

mod accumulator;
mod evaporator;
mod friction;
mod parts;

pub use accumulator::Charge;
pub use evaporator::Evaporation;
pub use friction::SegmentFlow;
pub use parts::*;

use crate::error::{computed, distinct, positive, require};
use crate::fluid::{Fluid, Saturated};
use crate::{Error, bisect};

/// A loop at its operating point.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation {
    /// The evaporator, with the flow through it.
    pub evaporator: Evaporation,
    /// The loop's own segments, then those of the bypass, then the common ones.
    pub segments: Vec<SegmentFlow>,
    /// All that the flow through the evaporator loses on one round, Pa.
    pub loss: f64,
    /// The tubes' part of it, by friction, fittings and gravity, Pa.
    pub tube_losses: [f64; 3],
    /// The capillary pressure less that loss, Pa; the loop needs a pump if it is negative.
    pub capillary_margin: f64,
    /// Pa.
    pub pump_head: f64,
    /// Drawn by the pump, W.
    pub pump_power: f64,
    /// kg/s.
    pub bypass_flow: f64,
    /// Heat that condenser and subcooler have to reject, W.
    pub rejected: f64,
    /// The share of the power that is neither lost from the evaporator nor rejected.
    pub balance_error: f64,
    /// The length of condenser and subcooler, m.
    pub radiator_length: f64,
    /// The least length that rejects the heat, m.
    pub required_radiator_length: Option<f64>,
    /// The accumulator and the charge.
    pub charge: Option<Charge>,
    /// What weakens the result.
    pub warnings: Vec<String>,
}

/// A segment with the state of the fluid in it.
struct Filled<'a> {
    segment: &'a Segment,
    state: Saturated,
    /// At its inlet and its outlet.
    qualities: [f64; 2],
}

impl Loop {
    fn all_segments(&self) -> impl Iterator<Item = &Segment> {
        let more = self.bypass.iter().flat_map(|bypass| bypass.segments.iter().chain(&bypass.common));
        self.segments.iter().chain(more)
    }

    fn length_of(&self, kind: Kind) -> f64 {
        self.segments
            .iter()
            .filter(|segment| segment.kind == kind)
            .fold(0.0, |sum, segment| sum + segment.length)
    }

    fn check(&self) -> Result<(), Error> {
        positive("power", self.power)?;
        positive("tube.diameter", self.tube.diameter)?;
        positive("tube.strength", self.tube.strength)?;
        let transition = self.tube.laminar_below.is_none_or(|re| (1200.0..=1e4).contains(&re));
        require("tube.laminar_below", transition, "from 1200 to 10000")?;
        let efficient = self.pump_efficiency > 0.0 && self.pump_efficiency <= 1.0;
        require("pump_efficiency", efficient, "a fraction above 0, at most 1")?;
        require("safety_factor", self.safety_factor >= 1.0, "at least 1")?;
        positive("radiator_rejection", self.radiator_rejection.unwrap_or(1.0))?;
        self.evaporator.check().map_err(|error| error.within("evaporator"))?;
        distinct(self.all_segments().map(|segment| segment.name.as_str()))?;
        for segment in self.all_segments() {
            segment.check().map_err(|error| error.within(&format!("segment `{}`", segment.name)))?;
        }
        require("one of the segments", self.length_of(Kind::Condenser) > 0.0, "a condenser")?;
        let ordered = self.segments.is_sorted_by_key(|segment| segment.kind);
        require("the segments", ordered, "in the order of the flow: vapour, condenser, subcooler, liquid")?;
        let liquid =
            self.all_segments().skip(self.segments.len()).all(|segment| segment.kind == Kind::Liquid);
        require("every segment under bypass", liquid, "of the kind liquid")?;
        let has_line = self.bypass.as_ref().is_none_or(|bypass| !bypass.segments.is_empty());
        require("bypass.segments", has_line, "at least one segment long")
    }

    /// Follows the fluid round the loop.
    fn fill(
        &self,
        fluid: &Fluid,
        heart: &Evaporation,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Filled<'_>>, Error> {
        let (hot, cold) = (heart.interface_temperature, heart.inlet_temperature);
        let mut quality: f64 = 1.0;
        let mut filled = Vec::new();
        for segment in self.all_segments() {
            let condensed = segment.length / self.length_of(Kind::Condenser);
            let (kelvin, mut qualities) = match segment.kind {
                Kind::Vapour => (hot, [1.0; 2]),
                Kind::Condenser => (hot, [quality, (quality - condensed).max(0.0)]),
                Kind::Subcooler => ((hot + cold) / 2.0, [0.0; 2]),
                Kind::Liquid => (cold, [0.0; 2]),
            };
            quality = qualities[1];
            if let Some(assumed) = segment.quality {
                let balanced = (qualities[0] + qualities[1]) / 2.0;
                if (assumed - balanced).abs() > 0.05 {
                    warnings.push(format!(
                        "segment `{}`: the quality is given as {assumed}, but the energy balance gives {balanced:.2}",
                        segment.name
                    ));
                }
                qualities = [assumed; 2];
            }
            filled.push(Filled { segment, state: fluid.at(kelvin)?, qualities });
        }
        Ok(filled)
    }

    /// The operating point with this fluid.
    pub fn solve(&self, fluid: &Fluid) -> Result<Operation, Error> {
        self.check()?;
        let mut warnings = Vec::new();
        let heart = self.evaporate(fluid, &mut warnings).map_err(|error| error.within("evaporator"))?;
        let filled = self.fill(fluid, &heart, &mut warnings)?;
        let (branch, rest) = filled.split_at(self.segments.len());
        let (bypass, common) = rest.split_at(self.bypass.as_ref().map_or(0, |bypass| bypass.segments.len()));
        let flows = |tubes: &[Filled], mass_flow: f64| -> Vec<SegmentFlow> {
            tubes
                .iter()
                .map(|tube| self.tube.flow(tube.segment, &tube.state, tube.qualities, mass_flow))
                .collect()
        };
        let loss = |tubes: &[Filled], mass_flow: f64| {
            flows(tubes, mass_flow).iter().map(SegmentFlow::total).sum::<f64>()
        };

        let branch_loss =
            heart.wick_loss + heart.groove_loss + heart.gravity_loss + loss(branch, heart.mass_flow);
        computed("the loop's pressure loss", &[branch_loss])?;
        // Friction has no value at rest, so a trickle stands for no flow.
        let trickle = 1e-12 * heart.mass_flow;
        let across = branch_loss - heart.capillary_pressure;
        let mut bypass_flow = 0.0;
        if !bypass.is_empty() && loss(bypass, trickle) >= across {
            warnings.push("the wick alone drives its branch, so the bypass is taken as shut".into());
        } else if !bypass.is_empty() {
            let too_little = |log_flow: f64| loss(bypass, log_flow.exp()) < across;
            require(
                "the bypass",
                !too_little(trickle.ln() + 60.0),
                "narrow or long enough to resist the flow",
            )?;
            bypass_flow = bisect(trickle.ln(), trickle.ln() + 60.0, too_little).exp();
        }
        let pumped = heart.mass_flow + bypass_flow;
        let total = branch_loss + loss(common, pumped);
        let pump_head = (total - heart.capillary_pressure).max(0.0);
        let pump_power =
            pumped * pump_head / (fluid.at(heart.inlet_temperature)?.liquid_density * self.pump_efficiency);

        let mut segments = flows(branch, heart.mass_flow);
        let round = [flows(branch, heart.mass_flow), flows(common, pumped)].concat();
        let sum = |part: fn(&SegmentFlow) -> f64| round.iter().map(part).sum::<f64>();
        let tube_losses = [sum(|flow| flow.friction), sum(|flow| flow.fittings), sum(|flow| flow.gravity)];
        segments.extend(flows(bypass, bypass_flow.max(trickle)));
        segments.extend(flows(common, pumped));
        let design_pressure = fluid.at(self.evaporator.wall_temperature)?.pressure;
        for (flow, tube) in segments.iter_mut().zip(&filled) {
            let place = format!("segment `{}`", flow.name);
            let allowed = tube.segment.strength.unwrap_or(self.tube.strength) / self.safety_factor;
            flow.wall =
                friction::wall(design_pressure, self.tube.diameter, allowed).map_err(|e| e.within(&place))?;
        }

        let warming = fluid.sensible_heat(heart.inlet_temperature, heart.interface_temperature)?;
        let rejected = heart.mass_flow * (heart.state.latent_heat + warming);
        let charge = self.accumulator.as_ref().map(|vessel| vessel.size(self, fluid, &heart, &filled));
        let mut operation = Operation {
            segments,
            loss: total,
            tube_losses,
            capillary_margin: heart.capillary_pressure - total,
            pump_head,
            pump_power,
            bypass_flow,
            rejected,
            balance_error: (self.power - heart.ambient_heat - rejected) / self.power,
            radiator_length: self.length_of(Kind::Condenser) + self.length_of(Kind::Subcooler),
            required_radiator_length: self.radiator_rejection.map(|per_metre| rejected / per_metre),
            charge: charge.transpose().map_err(|error| error.within("accumulator"))?,
            evaporator: heart,
            warnings,
        };
        let required = operation.required_radiator_length.unwrap_or(0.0);
        computed("the loop", &[total, pump_power, required, operation.evaporator.wick_conductance])?;
        operation.warnings.extend(self.range_warnings(&operation, &filled));
        operation.warnings.extend(self.design_warnings(&operation, fluid));
        Ok(operation)
    }

    fn range_warnings(&self, operation: &Operation, filled: &[Filled]) -> Vec<String> {
        // Segments with the same warning share one line.
        let mut warnings: Vec<(String, Vec<&str>)> = Vec::new();
        for (flow, Filled { state, .. }) in operation.segments.iter().zip(filled) {
            let viscosities = state.liquid_viscosity / state.vapour_viscosity;
            let mixed = flow.quality > 0.0 && flow.quality < 1.0;
            let found = [
                self.tube.friction_warning(flow.reynolds).filter(|_| flow.quality < 1.0),
                self.tube.friction_warning(flow.reynolds * viscosities).filter(|_| flow.quality > 0.0),
                (mixed && viscosities > 1000.0).then(|| {
                    format!("Friedel's correlation holds up to a viscosity ratio of 1000, and it is {viscosities:.0}")
                }),
            ];
            for warning in found.into_iter().flatten() {
                match warnings.iter_mut().find(|(known, _)| *known == warning) {
                    Some((_, names)) => names.push(&flow.name),
                    None => warnings.push((warning, vec![&flow.name])),
                }
            }
        }
        warnings.iter().map(|(warning, names)| format!("{warning}, in `{}`", names.join("`, `"))).collect()
    }

    fn design_warnings(&self, operation: &Operation, fluid: &Fluid) -> Vec<String> {
        let mut warnings = Vec::new();
        let heart = &operation.evaporator;
        let rise = |segments: &[Segment]| segments.iter().map(|segment| segment.rise).sum::<f64>();
        let back = self.bypass.as_ref().map_or(0.0, |bypass| rise(&bypass.common));
        let own = rise(&self.segments) + self.evaporator.wick.rise + self.evaporator.grooves.rise;
        let round_bypass = self.bypass.as_ref().map_or(0.0, |bypass| rise(&bypass.segments) + back);
        for (way, gap) in [("evaporator", own + back), ("bypass", round_bypass)] {
            if gap.abs() > 1e-3 {
                warnings.push(format!(
                    "the rises round the {way} add up to {:.0} mm, and not to zero",
                    gap * 1e3
                ));
            }
        }
        if let Some(required) = operation.required_radiator_length.filter(|&l| l > operation.radiator_length)
        {
            warnings.push(format!(
                "the radiator is too small: rejecting {:.0} W takes at least {required:.2} m, and it has {:.2} m",
                operation.rejected, operation.radiator_length
            ));
        }
        let subcooling = heart.interface_temperature - heart.inlet_temperature;
        if fluid.is_constant() && subcooling > 20.0 {
            warnings.push(format!(
                "the liquid enters {subcooling:.0} K below saturation, where it is more viscous than the constant \
                 properties say"
            ));
        }
        // Gravity is left out, since it may cancel a loss that is itself too large.
        let lost: f64 = operation
            .segments
            .iter()
            .filter(|flow| flow.quality > 0.0)
            .map(|flow| flow.friction + flow.fittings)
            .sum();
        if lost + heart.groove_loss > 0.1 * heart.state.pressure {
            warnings.push(
                "the vapour loses over a tenth of its pressure, so one saturation state does not hold round the loop"
                    .into(),
            );
        }
        if operation.pump_head > 0.1 * heart.state.pressure {
            warnings.push(
                "the walls are sized for the saturation pressure, and the pump adds over a tenth to it"
                    .into(),
            );
        }
        warnings
    }
}
