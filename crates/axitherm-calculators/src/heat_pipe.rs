//! The `heat-pipe` calculator.

use std::path::Path;

use axitherm_report::{Plot, Series};
use axitherm_sizing::heat_pipe::{Head, HeatPipe};
use clap::ArgGroup;
use serde_json::{Value, json};

use crate::calculation::{Rows, Worksheet};
use crate::fluid;
use crate::input::{CalcResult, Reader, kelvin};

const CALIBRATION: &str = "The wick's conductivity and permeability are inputs. Where they were chosen to suit \
    a measurement, agreement with it is calibration and not validation.";

#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("darcy").args(["permeability", "level_limit"]).requires("pore_radius"))]
pub struct Options {
    /// Outside the wall
    #[arg(long, value_name = "mm")]
    outer_diameter: f64,
    /// The bore of the wick
    #[arg(long, value_name = "mm")]
    vapour_diameter: f64,
    /// The wick's thickness; the wall takes the rest
    #[arg(long, value_name = "mm")]
    wick_thickness: f64,
    /// From end to end
    #[arg(long, value_name = "mm")]
    length: f64,
    /// The heated length, at one end
    #[arg(long, value_name = "mm")]
    evaporator: f64,
    /// The cooled length, at the other
    #[arg(long, value_name = "mm")]
    condenser: f64,
    /// The wall's conductivity; the default is copper's
    #[arg(long, value_name = "W/(m K)", default_value_t = 390.0)]
    wall_conductivity: f64,
    /// The wet wick's conductivity [default: mixed from wall and liquid by --porosity]
    #[arg(long, value_name = "W/(m K)", required_unless_present = "porosity")]
    wick_conductivity: Option<f64>,
    /// The wick's void fraction, between 0 and 1
    #[arg(long, value_name = "FRACTION")]
    porosity: Option<f64>,
    /// water, methanol, ethanol, or a CSV file of properties
    #[arg(long, default_value = "water")]
    fluid: String,
    /// The vapour's temperature
    #[arg(long, value_name = "°C", default_value_t = 50.0)]
    temperature: f64,
    /// The wick's pore radius, for the limits
    #[arg(long, value_name = "µm", requires = "darcy")]
    pore_radius: Option<f64>,
    /// The wick's permeability, for the limits
    #[arg(long, value_name = "m²")]
    permeability: Option<f64>,
    /// The measured limit of the level pipe, to calibrate the permeability on
    #[arg(long, value_name = "W")]
    level_limit: Option<f64>,
    /// Tilts; at 90 the evaporator is straight below, and gravity helps
    #[arg(long, value_name = "DEGREES,...", value_delimiter = ',', default_value = "-90,0,90")]
    #[arg(allow_hyphen_values = true, requires = "pore_radius")]
    tilt: Vec<f64>,
    /// Let gravity act between the middles of the two zones, and not from end to end
    #[arg(long, requires = "pore_radius")]
    effective_head: bool,
}

impl Options {
    pub(crate) fn evaluate(&self, read: Reader) -> CalcResult<Worksheet> {
        let pipe = HeatPipe {
            outer_diameter: self.outer_diameter / 1e3,
            vapour_diameter: self.vapour_diameter / 1e3,
            wick_thickness: self.wick_thickness / 1e3,
            length: self.length / 1e3,
            evaporator: self.evaporator / 1e3,
            condenser: self.condenser / 1e3,
            wall_conductivity: self.wall_conductivity,
            wick_conductivity: self.wick_conductivity,
            porosity: self.porosity,
            fluid: fluid::load(&self.fluid, Path::new(&self.fluid), read)?,
            temperature: kelvin(self.temperature),
        };
        let resistance = pipe.resistance()?;
        let pore_radius = self.pore_radius.map(|microns| microns / 1e6);
        let calibrated =
            pore_radius.zip(self.level_limit).map(|(radius, limit)| pipe.calibrate(radius, limit));
        let permeability = calibrated.transpose()?.or(self.permeability);

        let mut sheet = Worksheet::default();
        sheet.figure("resistance", "resistance, 1D", resistance.total, "K/W");
        sheet.figure("wall_resistance", "  of the wall", resistance.wall, "K/W");
        sheet.figure("wick_resistance", "  of the wick", resistance.wick, "K/W");
        sheet.figure(
            "fitted_resistance",
            "Kravets et al.'s fit, at 90°",
            pipe.fitted_resistance().ok(),
            "K/W",
        );
        sheet.figure("wick_conductivity", "wick conductivity", resistance.wick_conductivity, "W/(m K)");
        let label = if self.level_limit.is_some() { "permeability, calibrated" } else { "permeability" };
        sheet.figure("permeability", label, permeability, "m²");
        sheet.figure("effective_length", "effective length", pipe.effective_length(), "mm");
        sheet.figure("bond_number", "Bond number", pipe.bond_number()?, "");
        sheet.figure("temperature", "vapour temperature", self.temperature, "°C");
        sheet.warn(resistance.warnings);
        let mut notes = vec![CALIBRATION.to_owned()];
        notes.extend(pipe.fitted_resistance().err().map(|lack| {
            format!("The fit of Kravets et al. is left out, since it holds only for a pipe with {lack}.")
        }));
        match pore_radius.zip(permeability) {
            Some((radius, permeability)) => self.limits(&mut sheet, &pipe, radius, permeability)?,
            None => {
                sheet.set("capillary_pressure", Value::Null);
                sheet.set("limits", json!([]));
                notes.push("For the limits, give --pore-radius, and --permeability or --level-limit.".into());
            }
        }
        sheet.say(notes.join("\n"));
        sheet.set("notes", notes);
        Ok(sheet)
    }

    fn limits(
        &self,
        sheet: &mut Worksheet,
        pipe: &HeatPipe,
        radius: f64,
        permeability: f64,
    ) -> CalcResult<()> {
        let head = if self.effective_head { Head::Effective } else { Head::Full };
        let at = |degrees: f64| pipe.limits(radius, permeability, degrees.to_radians(), head);
        let level = at(0.0)?;
        sheet.figure("capillary_pressure", "capillary pressure", level.capillary_pressure, "Pa");
        let watts = ["capillary", "sonic", "entrainment", "limit"].map(|key| (key, "W", "W"));
        let mut rows =
            Rows::new(None, &[&[("tilt", "°", "°")], &watts[..], &[("limited_by", "", "")]].concat());
        for &tilt in &self.tilt {
            let limits = at(tilt)?;
            let (cause, lowest) = limits.lowest();
            let numbers = [tilt, limits.capillary, limits.sonic, limits.entrainment, lowest].map(Value::from);
            rows.row(None, numbers.into_iter().chain([cause.into()]))["gravity_pressure"] =
                limits.gravity_pressure.into();
            sheet.warn(limits.warnings);
        }
        sheet.rows("limits", "heat-pipe-limits", rows);
        let curve = (-45..=45).map(|step| f64::from(2 * step)).map(|tilt| Ok([tilt, at(tilt)?.capillary]));
        let plot =
            Plot::new("Limits of the heat pipe", "tilt (°); at 90 the evaporator is below", "heat (W)")
                .series(Series::line("capillary", curve.collect::<CalcResult<Vec<_>>>()?))
                .series(Series::dashed("entrainment", [-90.0, 90.0].map(|tilt| [tilt, level.entrainment])))
                .series(Series::dashed("sonic", [-90.0, 90.0].map(|tilt| [tilt, level.sonic])));
        sheet.plot("heat-pipe-limits", plot);
        Ok(())
    }
}
