//! Contact resistance from a test rig: two round specimens are pressed together, heat passes through them,
//! and their surface temperature is read along the axis.
//!
//! [`Rig::split`] turns one profile into two lines, and [`Rig::reduce`] turns those into the resistance with
//! its Kline-McClintock uncertainty.

mod line;
mod load;
mod specimen;

pub use line::{Line, Thermometer};
pub use load::{Load, LoadCell};
pub use specimen::{Conductivity, Specimen, Trace};

use crate::contact::Yovanovich;
use crate::error::{computed, finite, fraction, not_negative, positive, require, temperature};
use crate::{Error, ZERO_CELSIUS};

/// Heat flows that differ by more than this share of their mean get a warning.
const MISMATCH_TOLERANCE: f64 = 0.1;
const SIDES: [&str; 2] = ["the hot specimen", "the cold specimen"];

/// How heat lost from the specimens' sides is treated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SideLosses {
    /// Each specimen is a fin, whose profile gives temperature and heat flow at the interface.
    Corrected,
    /// The collimator report's rule: straight profiles, and the losses added to each specimen's conduction.
    Added,
}

/// How uncertainties are combined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Uncertainty {
    /// Slope and intercept come from the same points, and both lines share one interface position.
    Covariance,
    /// The collimator report's rule: every term is independent, which overstates the jump's uncertainty.
    Independent,
}

/// The faces in contact, for the comparison with Yovanovich's correlation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Faces {
    /// Microhardness of the softer one, Pa.
    pub hardness: f64,
    /// RMS roughness of each, m.
    pub roughness: [f64; 2],
}

/// The rig, and the rules of the reduction.
#[derive(Debug, Clone, PartialEq)]
pub struct Rig {
    /// Of both specimens, m.
    pub diameter: f64,
    /// The position of the contact, m.
    pub interface: f64,
    /// Of the hot and the cold specimen.
    pub conductivity: [Conductivity; 2],
    /// Film coefficient on the sides, W/(m² K).
    pub air_coefficient: f64,
    /// Of the sides.
    pub emissivity: f64,
    /// Air and surroundings, K.
    pub ambient: f64,
    /// Of the interface's position, m.
    pub position_uncertainty: f64,
    /// Of each conductivity, as a fraction.
    pub conductivity_uncertainty: f64,
    /// How far the contact's diameter may fall short of the specimens', m.
    pub misalignment: f64,
    /// The cell that measures the load.
    pub load_cell: Option<LoadCell>,
    /// The faces in contact.
    pub faces: Option<Faces>,
    /// How side losses are treated.
    pub side_losses: SideLosses,
    /// How uncertainties are combined.
    pub uncertainty: Uncertainty,
}

/// The positions left out of a profile, each with all its readings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Trim {
    /// How many at the lowest and at the highest positions, where the flanges bend the flow.
    pub ends: [usize; 2],
    /// How many on each side of the interface, where a camera blurs the jump.
    pub interface: usize,
}

/// One run, reduced.
#[derive(Debug, Clone, PartialEq)]
pub struct Reduction {
    /// Pressure and force.
    pub load: Load,
    /// The hot and the cold specimen.
    pub specimens: [Specimen; 2],
    /// Through the contact, W: the better known of the two if their bands overlap, or else their mean.
    pub heat_flow: f64,
    /// How far the heat flow's band reaches below and above it, W.
    pub heat_flow_band: [f64; 2],
    /// The hot specimen's heat flow less the cold one's, over their mean.
    pub mismatch: f64,
    /// K.
    pub jump: f64,
    /// K.
    pub jump_uncertainty: f64,
    /// m² K/W. Noise can make it zero or negative.
    pub resistance: f64,
    /// m² K/W.
    pub uncertainty: f64,
    /// The resistance by Yovanovich's correlation at the interface's temperatures, m² K/W.
    pub yovanovich: Option<f64>,
    /// What weakens the result.
    pub warnings: Vec<String>,
}

impl Rig {
    /// The area of the contact, m².
    pub fn area(&self) -> f64 {
        std::f64::consts::PI / 4.0 * self.diameter.powi(2)
    }

    /// Refuses a rig that cannot be.
    pub fn check(&self) -> Result<(), Error> {
        positive("the diameter", self.diameter)?;
        finite("the interface's position", self.interface)?;
        for (conductivity, side) in self.conductivity.iter().zip(SIDES) {
            conductivity.check().map_err(|error| error.within(side))?;
        }
        not_negative("the air's film coefficient", self.air_coefficient)?;
        fraction("the emissivity", self.emissivity)?;
        temperature("the ambient temperature", self.ambient)?;
        not_negative("the position's uncertainty", self.position_uncertainty)?;
        fraction("the conductivity's uncertainty", self.conductivity_uncertainty)?;
        let aligned = (0.0..self.diameter).contains(&self.misalignment);
        require("the misalignment", aligned, "zero or above, and below the diameter")?;
        self.load_cell.map_or(Ok(()), |cell| cell.check())
    }

    /// Fits a line to each side of a profile of position in m and temperature in K; the hot side comes first.
    /// A point on the interface belongs to neither.
    pub fn split(&self, profile: &[[f64; 2]], trim: Trim, meter: Thermometer) -> Result<[Trace; 2], Error> {
        self.check()?;
        profile.iter().try_for_each(|point| finite("each position", point[0]))?;
        let mut points = profile.to_vec();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let touching = 1e-9 * self.diameter;
        let before = &points[..points.partition_point(|point| point[0] < self.interface - touching)];
        let after = &points[points.partition_point(|point| point[0] <= self.interface + touching)..];
        let fit = |points: &[[f64; 2]], first: usize, last: usize, side: &str| {
            let stations: Vec<_> = points.chunk_by(|a, b| a[0] == b[0]).collect();
            let kept = stations.get(first..stations.len().saturating_sub(last)).unwrap_or_default();
            let line = Line::fit(&kept.concat(), meter).map_err(|error| error.within(side))?;
            Ok(Trace { line, side_losses: None })
        };
        let low = fit(before, trim.ends[0], trim.interface, "before the interface")?;
        let high = fit(after, trim.interface, trim.ends[1], "after the interface")?;
        let middle = |trace: &Trace| trace.line.at(trace.line.centre());
        Ok(if middle(&low) >= middle(&high) { [low, high] } else { [high, low] })
    }

    /// Reduces one run at a pressure in Pa, from the traces of the hot and the cold specimen.
    pub fn reduce(&self, pressure: f64, traces: &[Trace; 2]) -> Result<Reduction, Error> {
        self.check()?;
        positive("the contact pressure", pressure)?;
        for (trace, side) in traces.iter().zip(SIDES) {
            trace.line.check().map_err(|error| error.within(side))?;
        }
        let downstream = (self.interface - traces[0].line.centre()).signum();
        let beyond = |side: usize, sign: f64| {
            traces[side].line.positions.iter().all(|x| sign * (x - self.interface) >= 0.0)
        };
        let apart = beyond(0, -downstream) && beyond(1, downstream);
        require("the two fitted ranges", apart, "on opposite sides of the interface")?;
        let reduce = |side| self.specimen(side, &traces[side], downstream).map_err(|e| e.within(SIDES[side]));
        let specimens = [reduce(0)?, reduce(1)?];
        let [hot, cold] = &specimens;

        let (heat_flow, heat_flow_band, trusted) = combine(&specimens);
        let jump = hot.temperature - cold.temperature;
        let variances = specimens.each_ref().map(|specimen| specimen.line.variances_at(self.interface));
        let (jump_variance, jump_with_flow) = match self.uncertainty {
            Uncertainty::Independent => {
                (hot.temperature_uncertainty.powi(2) + cold.temperature_uncertainty.powi(2), 0.0)
            }
            Uncertainty::Covariance => {
                let shift = (hot.line.slope - cold.line.slope) * self.position_uncertainty;
                // The slope that gives the heat flow also moves that side of the jump.
                let shared = trusted.map_or(0.0, |side| {
                    let flow_per_slope = specimens[side].conduction / specimens[side].line.slope;
                    [1.0, -1.0][side] * flow_per_slope * variances[side].1
                });
                (variances[0].0 + variances[1].0 + shift * shift, shared)
            }
        };
        let per_watt = jump / heat_flow;
        let flow_term = per_watt * heat_flow_band[0].max(heat_flow_band[1]);
        let variance = jump_variance + flow_term.powi(2) - 2.0 * per_watt * jump_with_flow;
        let mut result = Reduction {
            load: self.load(pressure),
            heat_flow,
            heat_flow_band,
            mismatch: 2.0 * (hot.heat_flow - cold.heat_flow) / (hot.heat_flow + cold.heat_flow),
            jump,
            jump_uncertainty: jump_variance.sqrt(),
            resistance: per_watt * self.area(),
            uncertainty: variance.max(0.0).sqrt() * self.area() / heat_flow,
            yovanovich: None,
            warnings: Vec::new(),
            specimens,
        };
        computed("the contact resistance", &[result.resistance, variance, result.load.uncertainty])?;
        result.warnings = self.warnings(&result, trusted);
        if let Some(Faces { hardness, roughness }) = self.faces {
            let conductivity = [0, 1].map(|i| self.conductivity[i].at(result.specimens[i].temperature));
            let joint = Yovanovich { pressure, hardness, roughness, slope: None, conductivity, gas: None };
            result.warnings.extend(joint.check()?);
            result.yovanovich = Some(1.0 / joint.conductance());
        }
        Ok(result)
    }

    fn warnings(&self, run: &Reduction, trusted: Option<usize>) -> Vec<String> {
        let mut warnings = Vec::new();
        let [hot, cold] = &run.specimens;
        if run.mismatch.abs() > MISMATCH_TOLERANCE {
            let used = match trusted {
                Some(side) => format!("that of {} is better known and is used", SIDES[side]),
                None => "their uncertainties do not explain it, and the mean is used".to_owned(),
            };
            warnings.push(format!(
                "the heat flows disagree, {:.1} ± {:.1} W in the hot specimen and {:.1} ± {:.1} W in the cold \
                 one; {used}",
                hot.heat_flow, hot.heat_flow_uncertainty, cold.heat_flow, cold.heat_flow_uncertainty
            ));
        }
        if run.jump <= run.jump_uncertainty {
            warnings.push(format!(
                "the jump of {:.2} ± {:.2} K is not resolved, so the resistance is only bounded from above",
                run.jump, run.jump_uncertainty
            ));
        }
        for ((specimen, conductivity), side) in run.specimens.iter().zip(&self.conductivity).zip(SIDES) {
            let middle = specimen.line.at(specimen.line.centre());
            if !conductivity.covers(middle) {
                warnings.push(format!(
                    "{side} is at {:.1} °C, outside its conductivity table, whose end value is used",
                    middle - ZERO_CELSIUS
                ));
            }
            let biot = self.side_flux(middle).iter().sum::<f64>() / (middle - self.ambient) * self.diameter
                / (2.0 * specimen.conductivity);
            if biot > 0.1 {
                warnings.push(format!(
                    "{side} has a Biot number of {biot:.2}; above 0.1 its surface does not stand for its section"
                ));
            }
        }
        if self.load_cell.is_some_and(|cell| run.load.force > cell.capacity) {
            warnings.push(format!("the force of {:.0} N is above the load cell's capacity", run.load.force));
        }
        warnings
    }
}

/// The heat flow, its band, and the specimen that it was taken from if it is not the mean.
fn combine([hot, cold]: &[Specimen; 2]) -> (f64, [f64; 2], Option<usize>) {
    let flows = [hot.heat_flow, cold.heat_flow];
    let bands = [hot.heat_flow_uncertainty, cold.heat_flow_uncertainty];
    if (flows[0] - flows[1]).abs() <= bands[0] + bands[1] {
        let side = usize::from(bands[1] < bands[0]);
        return (flows[side], [bands[side]; 2], Some(side));
    }
    let mean = (flows[0] + flows[1]) / 2.0;
    let lowest = (flows[0] - bands[0]).min(flows[1] - bands[1]);
    let highest = (flows[0] + bands[0]).max(flows[1] + bands[1]);
    (mean, [mean - lowest, highest - mean], None)
}
