//! A two-stream heat exchanger: its duty from UA, and UA from measured temperatures.

use crate::chain::Link;
use crate::error::{computed, not_negative, positive, require, temperature};
use crate::{Error, log_mean};

/// A measured heat balance that is out by more than this gets a warning.
const BALANCE_TOLERANCE: f64 = 0.05;

/// How the streams run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrangement {
    /// In opposite directions.
    Counter,
    /// In the same direction.
    Parallel,
}

/// One stream.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stream {
    /// Mass flow times specific heat, W/K.
    pub capacity: f64,
    /// K.
    pub inlet: f64,
}

/// The two streams.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exchanger {
    /// The stream that gives heat.
    pub hot: Stream,
    /// The stream that takes it.
    pub cold: Stream,
    /// How they run.
    pub arrangement: Arrangement,
}

/// An operating point, predicted or measured.
#[derive(Debug, Clone, PartialEq)]
pub struct Duty {
    /// W/K.
    pub ua: f64,
    /// UA over the smaller capacity rate.
    pub ntu: f64,
    /// The smaller capacity rate over the larger.
    pub capacity_ratio: f64,
    /// The heat over the most that the inlets allow.
    pub effectiveness: f64,
    /// The mean of the heat given and the heat taken, W.
    pub heat: f64,
    /// K.
    pub hot_outlet: f64,
    /// K.
    pub cold_outlet: f64,
    /// Logarithmic mean temperature difference, K.
    pub lmtd: f64,
    /// Heat given less heat taken, over their mean.
    pub balance_error: f64,
    /// What weakens the result.
    pub warnings: Vec<String>,
}

/// U of a plane wall between two films, W/(m² K).
pub fn overall_coefficient(films: [f64; 2], thickness: f64, conductivity: f64) -> Result<f64, Error> {
    films.iter().try_for_each(|&h| positive("each film coefficient", h))?;
    let wall = Link::Plane { thickness, area: 1.0, conductivity }.resistance();
    Ok(1.0 / (1.0 / films[0] + wall.map_err(|error| error.within("the wall"))? + 1.0 / films[1]))
}

impl Exchanger {
    /// The smaller capacity rate, and its ratio to the larger.
    fn capacities(&self) -> Result<(f64, f64), Error> {
        positive("the hot stream's flow", self.hot.capacity)?;
        positive("the cold stream's flow", self.cold.capacity)?;
        temperature("the hot inlet", self.hot.inlet)?;
        temperature("the cold inlet", self.cold.inlet)?;
        require("the hot inlet", self.hot.inlet > self.cold.inlet, "warmer than the cold inlet")?;
        let smaller = self.hot.capacity.min(self.cold.capacity);
        Ok((smaller, smaller / self.hot.capacity.max(self.cold.capacity)))
    }

    /// The duty at a given UA in W/K, by effectiveness and NTU.
    pub fn rate(&self, ua: f64) -> Result<Duty, Error> {
        let (smaller, ratio) = self.capacities()?;
        not_negative("UA", ua)?;
        let ntu = ua / smaller;
        // (1 - exp(-NTU c)) / c, which stays accurate as the streams become balanced.
        let growth = |c: f64| if c == 0.0 { ntu } else { -(-ntu * c).exp_m1() / c };
        let effectiveness = match self.arrangement {
            Arrangement::Counter => growth(1.0 - ratio) / (1.0 + ratio * growth(1.0 - ratio)),
            Arrangement::Parallel => growth(1.0 + ratio),
        };
        let span = self.hot.inlet - self.cold.inlet;
        let heat = effectiveness * smaller * span;
        computed("the duty", &[heat, ntu])?;
        Ok(Duty {
            ua,
            ntu,
            capacity_ratio: ratio,
            effectiveness,
            heat,
            hot_outlet: self.hot.inlet - heat / self.hot.capacity,
            cold_outlet: self.cold.inlet + heat / self.cold.capacity,
            lmtd: if ua > 0.0 { heat / ua } else { span },
            balance_error: 0.0,
            warnings: Vec::new(),
        })
    }

    /// UA from measured outlet temperatures in K.
    pub fn measure(&self, hot_outlet: f64, cold_outlet: f64) -> Result<Duty, Error> {
        let (smaller, capacity_ratio) = self.capacities()?;
        require("the hot outlet", hot_outlet < self.hot.inlet, "colder than the hot inlet")?;
        require("the cold outlet", cold_outlet > self.cold.inlet, "warmer than the cold inlet")?;
        let ends = match self.arrangement {
            Arrangement::Counter => [self.hot.inlet - cold_outlet, hot_outlet - self.cold.inlet],
            Arrangement::Parallel => [self.hot.inlet - self.cold.inlet, hot_outlet - cold_outlet],
        };
        if ends[0] <= 0.0 || ends[1] <= 0.0 {
            return Err(Error::Inconsistent(
                "the hot stream is not the warmer one at both ends; check the outlets and the arrangement"
                    .into(),
            ));
        }
        let given = self.hot.capacity * (self.hot.inlet - hot_outlet);
        let taken = self.cold.capacity * (cold_outlet - self.cold.inlet);
        let (heat, lmtd) = ((given + taken) / 2.0, log_mean(ends[0], ends[1]));
        let (ua, balance_error) = (heat / lmtd, (given - taken) / heat);
        computed("UA", &[ua, ua / smaller, balance_error])?;
        let warning = (balance_error.abs() > BALANCE_TOLERANCE).then(|| {
            format!(
                "the hot stream gives {given:.1} W and the cold one takes {taken:.1} W; UA uses their mean, \
                 so check flows, sensors and insulation"
            )
        });
        Ok(Duty {
            ua,
            ntu: ua / smaller,
            capacity_ratio,
            effectiveness: heat / (smaller * (self.hot.inlet - self.cold.inlet)),
            heat,
            hot_outlet,
            cold_outlet,
            lmtd,
            balance_error,
            warnings: warning.into_iter().collect(),
        })
    }
}
