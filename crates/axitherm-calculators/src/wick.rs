//! The `wick` calculator.

use std::path::Path;

use axitherm_files::InputError;
use axitherm_report::{Csv, Plot, Series};
use axitherm_sizing::wick::{self, Kozeny, Rise, Wick};
use clap::ArgGroup;
use clap::builder::PossibleValuesParser;

use crate::calculation::{Rows, Worksheet};
use crate::fluid;
use crate::input::{CalcResult, Reader, kelvin};

#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("darcy").args(["law", "permeability"]).required(true))]
pub struct Options {
    /// Void fraction, between 0 and 1
    #[arg(long, value_name = "FRACTION")]
    porosity: f64,
    /// The radius of the meniscus
    #[arg(long, value_name = "µm")]
    pore_radius: f64,
    /// The form of Kozeny's law that gives the permeability
    #[arg(long, value_parser = PossibleValuesParser::new(Kozeny::NAMED.map(|(name, _)| name)))]
    law: Option<String>,
    /// The law's grain or wire diameter [default for the lattice laws: twice the pore radius]
    #[arg(long, value_name = "µm", conflicts_with = "permeability")]
    diameter: Option<f64>,
    /// A measured permeability
    #[arg(long, value_name = "m²")]
    permeability: Option<f64>,
    /// Contact angle
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    contact_angle: f64,
    /// The solid's conductivity, for that of the wet wick
    #[arg(long, value_name = "W/(m K)")]
    solid_conductivity: Option<f64>,
    /// water, methanol, ethanol, or a CSV file of properties
    #[arg(long, default_value = "water")]
    fluid: String,
    /// The liquid's temperature
    #[arg(long, value_name = "°C", default_value_t = 20.0)]
    temperature: f64,
    /// The liquid's density, in place of the fluid's
    #[arg(long, value_name = "kg/m³")]
    density: Option<f64>,
    /// Its viscosity, in place of the fluid's
    #[arg(long, value_name = "Pa s")]
    viscosity: Option<f64>,
    /// Its surface tension, in place of the fluid's
    #[arg(long, value_name = "N/m")]
    surface_tension: Option<f64>,
    /// Its conductivity, in place of the fluid's
    #[arg(long, value_name = "W/(m K)")]
    liquid_conductivity: Option<f64>,
    /// Times at which to give the height
    #[arg(long, value_name = "s,...", value_delimiter = ',', default_value = "0.1,1,10")]
    time: Vec<f64>,
    /// The height that the liquid has to climb
    #[arg(long, value_name = "mm")]
    length: Option<f64>,
    /// Superficial velocity, for Darcy's pressure drop over --length
    #[arg(long, value_name = "m/s", requires = "length")]
    velocity: Option<f64>,
}

impl Options {
    fn permeability(&self) -> CalcResult<f64> {
        let Some((name, law)) =
            Kozeny::NAMED.into_iter().find(|(name, _)| Some(*name) == self.law.as_deref())
        else {
            return Ok(self.permeability.unwrap_or(0.0));
        };
        let microns = self.diameter.or(name.starts_with("lattice").then_some(2.0 * self.pore_radius));
        let microns = microns.ok_or_else(|| InputError::new(format!("the law `{name}` needs --diameter")))?;
        Ok(law.permeability(microns / 1e6, self.porosity)?)
    }

    pub(crate) fn evaluate(&self, read: Reader) -> CalcResult<Worksheet> {
        let state = fluid::load(&self.fluid, Path::new(&self.fluid), read)?.at(kelvin(self.temperature))?;
        let wick = Wick {
            porosity: self.porosity,
            pore_radius: self.pore_radius / 1e6,
            contact_angle: self.contact_angle.to_radians(),
            permeability: self.permeability()?,
            density: self.density.unwrap_or(state.liquid_density),
            viscosity: self.viscosity.unwrap_or(state.liquid_viscosity),
            surface_tension: self.surface_tension.unwrap_or(state.surface_tension),
        };
        let rise = wick.rise()?;
        let liquid = self.liquid_conductivity.unwrap_or(state.liquid_conductivity);
        let wet = self
            .solid_conductivity
            .map(|solid| wick::conductivity(self.porosity, solid, liquid))
            .transpose()?;
        let length = self.length.map(|mm| mm / 1e3);
        let darcy =
            length.map(|length| wick.pressure_drop(self.velocity.unwrap_or(0.0), length)).transpose()?;

        let mut sheet = Worksheet::default();
        sheet.figure("permeability", "permeability", wick.permeability, "m²");
        let merit = wick.permeability * wick.contact_angle.cos() / wick.pore_radius;
        sheet.figure("permeability_over_radius", "over the effective radius", merit, "µm");
        sheet.figure("conductivity", "conductivity, wet", wet.map(|k| k.mixed), "W/(m K)");
        sheet.figure("conductivity_series", "  at least", wet.map(|k| k.series), "W/(m K)");
        sheet.figure("conductivity_parallel", "  at most", wet.map(|k| k.parallel), "W/(m K)");
        sheet.figure("capillary_pressure", "capillary pressure", rise.capillary_pressure, "Pa");
        sheet.figure("final_height", "final height", rise.final_height, "mm");
        sheet.figure("time_constant", "time constant", rise.time_constant, "s");
        sheet.figure("time_to_90_percent", "time to 90 % of it", rise.time_to(0.9 * rise.final_height), "s");
        sheet.figure(
            "time_to_length",
            "time to the top",
            length.and_then(|length| rise.time_to(length)),
            "s",
        );
        let drop = self.velocity.and(darcy.as_ref().map(|darcy| darcy.0));
        sheet.figure("pressure_drop", "Darcy pressure drop", drop, "Pa");
        let mut rows = Rows::new(
            None,
            &[("time", "s", "s"), ("height", "mm", "m"), ("height_without_gravity", "mm", "m")],
        );
        for &time in &self.time {
            rows.row(None, [time, rise.height(time)?, rise.height_without_gravity(time)]);
        }
        sheet.rows("rise", "wick-times", rows);
        draw(&mut sheet, &rise)?;
        sheet.warn(darcy.and_then(|darcy| darcy.1));
        sheet.warn(self.length.filter(|mm| mm / 1e3 >= rise.final_height).map(|mm| {
            format!("the liquid stops at {:.2} mm, short of the wick's {mm} mm", rise.final_height * 1e3)
        }));
        Ok(sheet)
    }
}

fn draw(sheet: &mut Worksheet, rise: &Rise) -> CalcResult<()> {
    let mut csv = Csv::new(["time (s)", "height (m)", "height_without_gravity (m)"]);
    let mut real = Vec::new();
    let mut weightless = Vec::new();
    for step in 0..=100 {
        // The height starts as the square root of time, so the points start close together.
        let time = 4.0 * rise.time_constant * (f64::from(step) / 100.0).powi(2);
        let heights = [rise.height(time)?, rise.height_without_gravity(time)];
        csv.row([time, heights[0], heights[1]]);
        real.push([time, heights[0] * 1e3]);
        weightless.extend((heights[1] < rise.final_height).then_some([time, heights[1] * 1e3]));
    }
    let plot = Plot::new("Capillary rise", "time (s)", "height (mm)")
        .series(Series::line("with gravity", real))
        .series(Series::dashed("without", weightless))
        .limit("final height", rise.final_height * 1e3);
    sheet.table("wick-rise", csv);
    sheet.plot("wick-rise", plot);
    Ok(())
}
