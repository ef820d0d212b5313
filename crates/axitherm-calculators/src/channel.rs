//! The `channel` calculator.

use axitherm_files::InputError;
use axitherm_sizing::channel::{self, Channel, Flow, Load, Water};
use clap::ArgGroup;

use crate::calculation::{Worksheet, celsius};
use crate::input::{CalcResult, kelvin};

#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("how_much").args(["velocity", "flow", "mass_flow"]).required(true).multiple(true))]
pub struct Options {
    /// The bore; without it, the one that carries the flow at --velocity
    #[arg(long, value_name = "mm")]
    diameter: Option<f64>,
    /// The length; without it, the one that holds --wall-temperature
    #[arg(long, value_name = "mm", required_unless_present = "wall_temperature")]
    length: Option<f64>,
    /// Mean velocity
    #[arg(long, value_name = "m/s")]
    velocity: Option<f64>,
    /// Volume flow
    #[arg(long, value_name = "l/h", conflicts_with = "mass_flow")]
    flow: Option<f64>,
    /// Mass flow
    #[arg(long, value_name = "kg/s")]
    mass_flow: Option<f64>,
    /// The water's temperature; with --power, at the inlet
    #[arg(long, value_name = "°C", default_value_t = 20.0)]
    temperature: f64,
    /// Absolute pressure
    #[arg(long, value_name = "bar", default_value_t = 1.01325)]
    pressure: f64,
    /// The heat that the water takes up
    #[arg(long, value_name = "W")]
    power: Option<f64>,
    /// The wall temperature to size the channel for
    #[arg(long, value_name = "°C", requires = "power")]
    wall_temperature: Option<f64>,
    /// A film coefficient to assume for the wall's temperature and size
    #[arg(long, value_name = "W/(m² K)", requires = "power")]
    assume_h: Option<f64>,
    /// Density, specific heat, conductivity and viscosity in SI, in place of IAPWS-IF97
    #[arg(long, value_name = "RHO,CP,K,MU", value_parser = properties)]
    properties: Option<Water>,
}

fn properties(text: &str) -> Result<Water, &'static str> {
    match text.split(',').map(|part| part.trim().parse()).collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[density, specific_heat, conductivity, viscosity]) => {
            Ok(Water { density, specific_heat, conductivity, viscosity })
        }
        _ => Err("give four numbers with commas between"),
    }
}

impl Options {
    fn bore_and_flow(&self) -> CalcResult<(f64, Flow)> {
        let rate = self.flow.map(|litres| Flow::Volume(litres / 3.6e6)).or(self.mass_flow.map(Flow::Mass));
        match (self.diameter, rate, self.velocity) {
            (Some(mm), Some(rate), None) => Ok((mm / 1e3, rate)),
            (Some(mm), None, Some(velocity)) => Ok((mm / 1e3, Flow::Velocity(velocity))),
            (None, Some(rate), Some(velocity)) => {
                let at_inlet = || Water::at(kelvin(self.temperature), self.pressure * 1e5);
                let density = self.properties.map_or_else(at_inlet, Ok)?.density;
                Ok((channel::bore(rate.mass(0.0, density) / density, velocity)?, rate))
            }
            _ => {
                Err(InputError::new("give exactly two of --diameter, --velocity, and --flow or --mass-flow")
                    .into())
            }
        }
    }

    pub(crate) fn evaluate(&self) -> CalcResult<Worksheet> {
        let (diameter, flow) = self.bore_and_flow()?;
        let temperature = kelvin(self.temperature);
        let pressure = self.pressure * 1e5;
        let mut channel =
            Channel { diameter, length: self.length.unwrap_or(0.0) / 1e3, flow, temperature, pressure };
        let load = Load { power: self.power.unwrap_or(0.0), water: self.properties, h: self.assume_h };
        let target = self.wall_temperature.map(kelvin);
        if let (None, Some(wall)) = (self.length, target) {
            channel.length = load.length(&channel, wall)?;
        }
        let heated = load.heat(&channel)?;
        let needed = target.map(|wall| load.size(&channel, wall)).transpose()?;
        let film = &heated.film;

        let mut sheet = Worksheet::default();
        sheet.figure("diameter", "bore", diameter, "mm");
        sheet.figure("length", "length", channel.length, "mm");
        sheet.set("section", std::f64::consts::PI / 4.0 * diameter * diameter);
        sheet.set("area", std::f64::consts::PI * diameter * channel.length);
        sheet.figure("velocity", "velocity", film.velocity, "m/s");
        sheet.figure("mass_flow", "mass flow", film.mass_flow, "kg/s");
        sheet.figure("volume_flow", "volume flow", film.mass_flow / film.water.density, "l/h");
        sheet.figure("reynolds", "Reynolds number", film.reynolds, "");
        sheet.figure("prandtl", "Prandtl number", film.prandtl, "");
        sheet.figure("nusselt", "Nusselt number", film.nusselt, "");
        sheet.figure("h", "film coefficient", film.h, "W/(m² K)");
        sheet.figure("assumed_h", "assumed for the wall", self.assume_h, "W/(m² K)");
        sheet.set("friction_factor", film.friction_factor);
        sheet.figure("pressure_drop", "pressure drop", film.pressure_drop, "Pa");
        let loaded = |kelvin| self.power.map(|_| celsius(kelvin));
        sheet.figure("mean_temperature", "water, mean", celsius(heated.mean), "°C");
        sheet.figure("outlet_temperature", "water, outlet", loaded(heated.outlet), "°C");
        sheet.figure("wall_temperature", "wall", loaded(heated.wall), "°C");
        sheet.figure("boiling_temperature", "water boils at", celsius(film.boiling_temperature), "°C");
        sheet.figure("required_area", "wall area needed", needed.map(|needed| needed.area), "m²");
        sheet.figure("required_length", "length needed", needed.map(|needed| needed.length), "mm");
        sheet.set("water.density", film.water.density);
        sheet.set("water.specific_heat", film.water.specific_heat);
        sheet.set("water.conductivity", film.water.conductivity);
        sheet.set("water.viscosity", film.water.viscosity);
        sheet.warn(film.warnings.clone());
        if needed.is_some_and(|needed| needed.length > channel.length * (1.0 + 1e-9)) {
            sheet
                .warn([format!("the channel is too short: its wall reaches {:.1} °C", celsius(heated.wall))]);
        }
        if self.assume_h.is_some_and(|assumed| assumed > 1.01 * film.h) {
            sheet.warn([format!("the flow gives only {:.0} W/(m² K), which is less than assumed", film.h)]);
        }
        Ok(sheet)
    }
}
