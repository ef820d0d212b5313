//! The `chain` calculator.

use std::f64::consts::PI;
use std::path::PathBuf;

use axitherm_files::InputError;
use axitherm_sizing::chain::{self, Link};
use axitherm_sizing::contact::{Gas, Yovanovich};
use serde::Deserialize;

use crate::calculation::{Rows, Worksheet, celsius};
use crate::input::{CalcResult, Description, Pair, Reader, kelvin};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The links from source to sink, as in examples/calc/chain-collimator.json (mm, °C, all else SI)
    file: PathBuf,
    /// The heat that passes, in place of the file's
    #[arg(long, value_name = "W")]
    power: Option<f64>,
    /// The sink's temperature, in place of the file's
    #[arg(long, value_name = "°C")]
    sink_temperature: Option<f64>,
    /// The pressure on every Yovanovich contact, in place of the file's
    #[arg(long, value_name = "MPa")]
    pressure: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    power: f64,
    sink_temperature: f64,
    links: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    plane: Option<Plane>,
    cylinder: Option<Cylinder>,
    contact: Option<Surface>,
    film: Option<Surface>,
    resistance: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Plane {
    thickness: f64,
    conductivity: f64,
    area: Option<f64>,
    radii: Option<[f64; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Cylinder {
    radii: [f64; 2],
    length: f64,
    conductivity: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Surface {
    area: Option<f64>,
    radii: Option<[f64; 2]>,
    #[serde(alias = "h")]
    conductance: Option<f64>,
    yovanovich: Option<Faces>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Faces {
    pressure: f64,
    hardness: f64,
    roughness: Pair,
    slope: Option<Pair>,
    conductivity: Pair,
    gas: Option<Gap>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Gap {
    conductivity: f64,
    parameter: f64,
}

fn area(area: Option<f64>, radii: Option<[f64; 2]>) -> Result<f64, &'static str> {
    match (area, radii) {
        (Some(area), None) => Ok(area),
        (None, Some([inner, outer])) if 0.0 <= inner && inner < outer => {
            Ok(PI * (outer * outer - inner * inner) / 1e6)
        }
        (None, Some(_)) => Err("`radii` are the inner one, zero or above, and then a larger one"),
        _ => Err("give either `area` in m² or the `radii` of a ring in mm"),
    }
}

impl Entry {
    fn link(&self, pressure: Option<f64>) -> Result<Link, &'static str> {
        let mut links = Vec::from_iter(self.resistance.map(Link::Given));
        if let Some(Plane { thickness, conductivity, area: given, radii }) = self.plane {
            links.push(Link::Plane { thickness: thickness / 1e3, area: area(given, radii)?, conductivity });
        }
        if let Some(Cylinder { radii, length, conductivity }) = self.cylinder {
            links.push(Link::Cylinder {
                radii: radii.map(|mm| mm / 1e3),
                length: length / 1e3,
                conductivity,
            });
        }
        for surface in self.contact.iter().chain(&self.film) {
            let area = area(surface.area, surface.radii)?;
            links.push(match (surface.conductance, &surface.yovanovich) {
                (Some(conductance), None) => Link::Surface { conductance, area },
                (None, Some(faces)) => Link::Joint { faces: faces.at(pressure), area },
                _ => return Err("give either `conductance` or `yovanovich`"),
            });
        }
        match links[..] {
            [link] => Ok(link),
            _ => Err("a link is exactly one of `plane`, `cylinder`, `contact`, `film` and `resistance`"),
        }
    }
}

impl Faces {
    fn at(&self, megapascals: Option<f64>) -> Yovanovich {
        Yovanovich {
            pressure: megapascals.map_or(self.pressure, |p| p * 1e6),
            hardness: self.hardness,
            roughness: self.roughness.both(),
            slope: self.slope.map(Pair::both),
            conductivity: self.conductivity.both(),
            gas: self
                .gas
                .as_ref()
                .map(|gas| Gas { conductivity: gas.conductivity, parameter: gas.parameter }),
        }
    }
}

impl Options {
    pub(crate) fn evaluate(&self, read: Reader) -> CalcResult<Worksheet> {
        let description = Description::read(&self.file, read)?;
        let file: File = description.rest()?;
        let mut links = Vec::new();
        for (index, entry) in file.links.iter().enumerate() {
            let here = |fault: String| description.json.error_at(&["links".into(), index.into()], fault);
            let link = entry.link(self.pressure).map_err(|fault| here(fault.into()))?;
            link.resistance().map_err(|error| here(error.to_string()))?;
            links.push((entry.name.clone(), link));
        }
        if self.pressure.is_some() && !links.iter().any(|(_, link)| matches!(link, Link::Joint { .. })) {
            return Err(
                InputError::new("--pressure has no effect, since no link is a `yovanovich` contact").into()
            );
        }
        let power = self.power.unwrap_or(file.power);
        let sink = self.sink_temperature.unwrap_or(file.sink_temperature);
        let chain = chain::solve(&links, power, kelvin(sink)).map_err(|error| description.locate(error))?;

        let mut sheet = Worksheet::default();
        sheet.figure("power", "power", power, "W");
        sheet.figure("resistance", "total resistance", chain.resistance, "K/W");
        sheet.figure("source_temperature", "source", celsius(chain.source_temperature), "°C");
        sheet.figure("sink_temperature", "sink", sink, "°C");
        let columns = [
            ("resistance", "K/W", "K/W"),
            ("source_side", "°C", "°C"),
            ("sink_side", "°C", "°C"),
            ("drop", "K", "K"),
        ];
        let mut rows = Rows::new(Some("link"), &columns);
        for ((name, _), step) in links.iter().zip(&chain.steps) {
            let sides = [step.source_side, step.sink_side].map(celsius);
            rows.row(Some(name), [step.resistance, sides[0], sides[1], power * step.resistance]);
        }
        sheet.rows("links", "chain-links", rows);
        sheet.warn(chain.warnings);
        Ok(sheet)
    }
}
