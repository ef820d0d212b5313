//! A channel that takes up heat: how warm water and wall get, and how long the channel has to be.

use std::f64::consts::PI;

use super::{Channel, Film, Water};
use crate::error::{computed, not_negative, positive, temperature};
use crate::{Error, ZERO_CELSIUS, bisect, log_mean};

/// Heat that enters a channel, whose `temperature` is then that of the inlet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Load {
    /// W.
    pub power: f64,
    /// Properties to use in place of those at the mean temperature.
    pub water: Option<Water>,
    /// A film coefficient to assume in place of the correlation's, W/(m² K).
    pub h: Option<f64>,
}

/// A channel under its load, with a wall of uniform temperature.
#[derive(Debug, Clone, PartialEq)]
pub struct Heated {
    /// The film at the mean temperature, with every warning.
    pub film: Film,
    /// K.
    pub outlet: f64,
    /// The mean of inlet and outlet, K.
    pub mean: f64,
    /// K.
    pub wall: f64,
}

/// The least wall that holds a temperature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sizing {
    /// m².
    pub area: f64,
    /// m.
    pub length: f64,
}

impl Load {
    /// The temperatures in `channel` under this load.
    pub fn heat(&self, channel: &Channel) -> Result<Heated, Error> {
        not_negative("the power", self.power)?;
        self.h.map_or(Ok(()), |h| positive("the film coefficient", h))?;
        let inlet = channel.temperature;
        let film_at = |temperature: f64| {
            let water = self.water.map_or_else(|| Water::at(temperature, channel.pressure), Ok)?;
            Channel { temperature, ..*channel }.film_with(water)
        };
        let mut film = film_at(inlet)?;
        let mut rise = 0.0;
        // The properties vary so little over the rise that a few passes settle the mean temperature.
        for _ in 0..8 {
            rise = self.power / (film.mass_flow * film.water.specific_heat);
            if inlet + rise >= film.boiling_temperature {
                return Err(Error::Inconsistent(format!(
                    "the water would boil: it warms by {rise:.1} K from {:.1} °C and boils at {:.1} °C; \
                     raise the flow or the pressure",
                    inlet - ZERO_CELSIUS,
                    film.boiling_temperature - ZERO_CELSIUS
                )));
            }
            film = film_at(inlet + rise / 2.0)?;
        }
        let conductance = self.h.unwrap_or(film.h) * PI * channel.diameter * channel.length;
        let ntu = conductance / (film.mass_flow * film.water.specific_heat);
        let wall = inlet - rise / (-ntu).exp_m1();
        computed("the wall temperature", &[wall])?;
        if self.power > 0.0 {
            film.warnings.extend(film.boiling_warning("the wall", wall));
        }
        Ok(Heated { film, outlet: inlet + rise, mean: inlet + rise / 2.0, wall })
    }

    /// The wall that keeps to a temperature in K, with the film coefficient of `channel` as it is.
    pub fn size(&self, channel: &Channel, wall: f64) -> Result<Sizing, Error> {
        positive("the power", self.power)?;
        temperature("the wall temperature", wall)?;
        let heated = self.heat(channel)?;
        if wall <= heated.outlet {
            return Err(Error::Inconsistent(format!(
                "no length holds the wall at {:.2} °C, since the water leaves at {:.2} °C; raise the flow",
                wall - ZERO_CELSIUS,
                heated.outlet - ZERO_CELSIUS
            )));
        }
        let difference = log_mean(wall - channel.temperature, wall - heated.outlet);
        let area = self.power / (self.h.unwrap_or(heated.film.h) * difference);
        computed("the channel's length", &[area])?;
        Ok(Sizing { area, length: area / (PI * channel.diameter) })
    }

    /// The length in m that holds the wall at a temperature in K, with the entrance effect of that very
    /// length. The length of `channel` is not used.
    pub fn length(&self, channel: &Channel, wall: f64) -> Result<f64, Error> {
        let of_length = |length: f64| Channel { length, ..*channel };
        // No channel has a poorer film than a very long one, so that one needs the most length.
        let longest = self.size(&of_length(1e9 * channel.diameter), wall)?.length;
        Ok(bisect(0.0, longest, |length| {
            self.size(&of_length(length), wall).is_ok_and(|s| s.length > length)
        }))
    }
}
