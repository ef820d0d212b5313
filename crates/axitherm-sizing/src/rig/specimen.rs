//! From one specimen's line to its temperature and heat flow at the interface.

use std::f64::consts::PI;

use super::line::{Line, regress};
use super::{Rig, SideLosses, Uncertainty};
use crate::Error;
use crate::error::{not_negative, positive, require, temperature};

const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;

/// A specimen's axial conductivity: linear between points of K and W/(m K), the end value outside them.
#[derive(Debug, Clone, PartialEq)]
pub struct Conductivity(pub Vec<[f64; 2]>);

impl Conductivity {
    /// The same at every temperature.
    pub fn constant(value: f64) -> Self {
        Self(vec![[crate::ZERO_CELSIUS, value]])
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        require("the conductivity", !self.0.is_empty(), "given at one temperature at least")?;
        for &[kelvin, value] in &self.0 {
            temperature("the conductivity's temperatures", kelvin)?;
            positive("the conductivity", value)?;
        }
        require("the conductivity's temperatures", self.0.is_sorted_by(|a, b| a[0] < b[0]), "in rising order")
    }

    pub(super) fn at(&self, kelvin: f64) -> f64 {
        match self.0.partition_point(|point| point[0] < kelvin) {
            0 => self.0[0][1],
            next if next == self.0.len() => self.0[next - 1][1],
            next => {
                let ([t0, k0], [t1, k1]) = (self.0[next - 1], self.0[next]);
                k0 + (k1 - k0) * (kelvin - t0) / (t1 - t0)
            }
        }
    }

    pub(super) fn covers(&self, kelvin: f64) -> bool {
        match self.0[..] {
            [first, .., last] => (first[0]..=last[0]).contains(&kelvin),
            _ => true,
        }
    }
}

/// What was measured on one specimen.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// Its surface temperature.
    pub line: Line,
    /// Convection and radiation over the fitted range in W, where they were summed from points that are no
    /// longer at hand. Only [`SideLosses::Added`] uses them.
    pub side_losses: Option<[f64; 2]>,
}

/// One specimen, reduced.
#[derive(Debug, Clone, PartialEq)]
pub struct Specimen {
    /// Its surface temperature.
    pub line: Line,
    /// At the middle of the fitted range, W/(m K).
    pub conductivity: f64,
    /// Conductivity × area × slope, W.
    pub conduction: f64,
    /// Lost to the air over the fitted range, W.
    pub convection: f64,
    /// Radiated over the fitted range, W.
    pub radiation: f64,
    /// Through the interface, W.
    pub heat_flow: f64,
    /// W.
    pub heat_flow_uncertainty: f64,
    /// At the interface, K.
    pub temperature: f64,
    /// K.
    pub temperature_uncertainty: f64,
}

impl Rig {
    /// Convected and radiated flux at a surface temperature, W/m².
    pub(super) fn side_flux(&self, surface: f64) -> [f64; 2] {
        let radiated = self.emissivity * STEFAN_BOLTZMANN * (surface.powi(4) - self.ambient.powi(4));
        [self.air_coefficient * (surface - self.ambient), radiated]
    }

    /// `side` is 0 for the hot specimen; `downstream` is +1 if the heat flows towards higher positions.
    pub(super) fn specimen(&self, side: usize, trace: &Trace, downstream: f64) -> Result<Specimen, Error> {
        let (line, k) = (&trace.line, &self.conductivity[side]);
        let conductivity = k.at(line.at(line.centre()));
        let conduction = -downstream * conductivity * self.area() * line.slope;
        if conduction <= 0.0 {
            return Err(Error::Inconsistent(
                "its temperature does not fall in the direction of the heat; check the interface's position"
                    .into(),
            ));
        }
        // Each point stands for one spacing of the surface.
        let count = line.positions.len();
        let strip = PI * self.diameter * (line.positions[count - 1] - line.positions[0]) / (count - 1) as f64;
        let summed =
            |part: usize| line.positions.iter().map(|&x| strip * self.side_flux(line.at(x))[part]).sum();
        let [convection, radiation] = match (self.side_losses, trace.side_losses) {
            (SideLosses::Added, Some(given)) => {
                given.iter().try_for_each(|&loss| not_negative("a side loss", loss)).map(|()| given)?
            }
            _ => [summed(0), summed(1)],
        };
        let (temperature, heat_flow) = match self.side_losses {
            SideLosses::Added => (line.at(self.interface), conduction + convection + radiation),
            SideLosses::Corrected => {
                let (temperature, flow) = self.fit_fin(line, k, downstream * conduction)?;
                (temperature, downstream * flow)
            }
        };
        if heat_flow <= 0.0 {
            return Err(Error::Inconsistent("its side losses outweigh the heat that it conducts".into()));
        }
        let of_line = match self.uncertainty {
            Uncertainty::Covariance => line.variances_at(self.interface).0,
            Uncertainty::Independent => {
                line.intercept_uncertainty.powi(2) + (self.interface * line.slope_uncertainty).powi(2)
            }
        };
        let relative = (line.slope_uncertainty / line.slope).hypot(self.conductivity_uncertainty);
        Ok(Specimen {
            line: line.clone(),
            conductivity,
            conduction,
            convection,
            radiation,
            heat_flow,
            heat_flow_uncertainty: conduction * relative,
            temperature,
            temperature_uncertainty: (of_line + (line.slope * self.position_uncertainty).powi(2)).sqrt(),
        })
    }

    /// The section's mean temperature and the heat flow along x at the interface, of the fin whose surface
    /// has the measured line as its regression. Side losses and k(T) bend the profile by tenths of a kelvin,
    /// which is the whole jump of a good contact.
    fn fit_fin(&self, line: &Line, k: &Conductivity, flow: f64) -> Result<(f64, f64), Error> {
        let centre = line.centre();
        let miss = |start: [f64; 2]| {
            let (intercept, slope) =
                regress(&line.positions, self.fin(k, start, &line.positions).into_iter());
            [intercept + slope * centre - line.at(centre), slope - line.slope]
        };
        let mut start = [line.at(self.interface), flow];
        let nudge = [1e-3, 1e-4 * flow.abs()];
        for _ in 0..30 {
            let now = miss(start);
            let warmer = miss([start[0] + nudge[0], start[1]]);
            let stronger = miss([start[0], start[1] + nudge[1]]);
            let [a, c, b, d] =
                [warmer[0] - now[0], warmer[1] - now[1], stronger[0] - now[0], stronger[1] - now[1]];
            let step = [d * now[0] - b * now[1], a * now[1] - c * now[0]].map(|x| x / (a * d - b * c));
            start = [start[0] - step[0] * nudge[0], start[1] - step[1] * nudge[1]];
            if step[0].abs() < 1e-3 && step[1].abs() < 1e-3 && start[0] > 0.0 {
                return Ok((start[0], start[1]));
            }
        }
        Err(Error::Inconsistent(
            "no profile with these side losses fits its temperatures; check the units of position and diameter"
                .into(),
        ))
    }

    /// Surface temperatures at `positions`, by marching k A T' = -Q, Q' = -P q from the interface.
    fn fin(&self, k: &Conductivity, start: [f64; 2], positions: &[f64]) -> Vec<f64> {
        let flux = |surface: f64| self.side_flux(surface).iter().sum::<f64>();
        // With a parabolic radial profile the surface is q R / 4k below the mean.
        let surface = |mean: f64| {
            let drop = |surface: f64| flux(surface) * self.diameter / (8.0 * k.at(mean));
            mean - drop(mean - drop(mean))
        };
        let rate = |[mean, flow]: [f64; 2]| {
            [-flow / (k.at(mean) * self.area()), -PI * self.diameter * flux(surface(mean))]
        };
        let mut order: Vec<usize> = (0..positions.len()).collect();
        if positions[0] < self.interface {
            order.reverse();
        }
        let steps = (200 / positions.len()).max(1);
        let (mut x, mut state, mut result) = (self.interface, start, vec![0.0; positions.len()]);
        for index in order {
            let step = (positions[index] - x) / steps as f64;
            for _ in 0..steps {
                let first = rate(state);
                let middle = rate([0, 1].map(|i| state[i] + step / 2.0 * first[i]));
                state = [0, 1].map(|i| state[i] + step * middle[i]);
            }
            (x, result[index]) = (positions[index], surface(state[0]));
        }
        result
    }
}
