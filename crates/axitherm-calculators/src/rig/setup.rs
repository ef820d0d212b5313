//! The rig's settings, which have the same names and units as options and as keys of a file.

use std::str::FromStr;

use axitherm_files::InputError;
use axitherm_sizing::rig::{self, Faces, LoadCell, Rig, Thermometer, Trim};
use serde::Deserialize;

use crate::input::{CalcResult, Pair, kelvin};

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged)]
pub(super) enum Conductivity {
    Constant(f64),
    Table(Vec<[f64; 2]>),
}

impl FromStr for Conductivity {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let point = |text: &str| {
            let (celsius, value) = text.split_once(':')?;
            Some([celsius.trim().parse().ok()?, value.trim().parse().ok()?])
        };
        let table = || text.split(',').map(point).collect::<Option<_>>().map(Self::Table);
        text.parse()
            .ok()
            .map(Self::Constant)
            .or_else(table)
            .ok_or("give a number, or points as in 25:119,127:103")
    }
}

#[derive(Debug, Clone, Copy, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(super) enum SideLosses {
    /// Fit each specimen as a fin, for temperature and heat flow at the interface
    Corrected,
    /// The collimator report's rule: straight lines, with the losses added to the conduction
    Added,
}

#[derive(Debug, Clone, Copy, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(super) enum Uncertainty {
    /// Include the covariance of slope and intercept
    Covariance,
    /// The collimator report's rule: every term is independent
    Independent,
}

/// Declares the settings, each of which is optional, and how options replace those of a file.
macro_rules! settings {
    ($($(#[$attribute:meta])* $name:ident: $kind:ty,)*) => {
        #[derive(Debug, Clone, Default, Deserialize, clap::Args)]
        #[serde(deny_unknown_fields)]
        pub(super) struct Setup {
            $($(#[$attribute])* #[arg(long)] pub $name: Option<$kind>,)*
        }

        impl Setup {
            pub fn or(self, file: Self) -> Self {
                Self { $($name: self.$name.or(file.$name),)* }
            }
        }
    };
}

settings! {
    /// The specimens' diameter (required)
    #[arg(value_name = "mm", help_heading = "Specimens")]
    diameter: f64,
    /// The position of the contact (required)
    #[arg(value_name = "mm", help_heading = "Specimens")]
    interface: f64,
    /// The hot specimen's axial conductivity in W/(m K), or points of °C:K (required)
    #[arg(value_name = "K", help_heading = "Specimens")]
    hot_conductivity: Conductivity,
    /// The same for the cold specimen (required)
    #[arg(value_name = "K", help_heading = "Specimens")]
    cold_conductivity: Conductivity,
    /// Microhardness of the softer face, for the ratio to Yovanovich's correlation
    #[arg(value_name = "MPa", help_heading = "Specimens")]
    hardness: f64,
    /// RMS roughness: one value, or one for each face
    #[arg(value_name = "µm[,µm]", help_heading = "Specimens")]
    roughness: Pair,
    /// The contact pressure of a table that states no load
    #[arg(value_name = "MPa", help_heading = "Data")]
    pressure: f64,
    /// Positions to leave out at the lower and the upper end of a profile [default: 0]
    #[arg(value_name = "N[,N]", help_heading = "Data")]
    trim: Pair<usize>,
    /// Positions to leave out on each side of the interface [default: 0]
    #[arg(value_name = "N", help_heading = "Data")]
    trim_interface: usize,
    /// The hot specimen's range of the fit [default: all points; for fitted lines, 0 to the interface]
    #[arg(value_name = "mm,mm", help_heading = "Data", allow_hyphen_values = true)]
    hot_range: Pair,
    /// The cold one's [default: all points; for fitted lines, the interface to twice that]
    #[arg(value_name = "mm,mm", help_heading = "Data", allow_hyphen_values = true)]
    cold_range: Pair,
    /// The air's film coefficient on the sides [default: 0]
    #[arg(value_name = "W/(m² K)", help_heading = "Side losses")]
    air_coefficient: f64,
    /// The emissivity of the sides [default: 0]
    #[arg(value_name = "FRACTION", help_heading = "Side losses")]
    emissivity: f64,
    /// Air and surroundings [default: 25]
    #[arg(value_name = "°C", help_heading = "Side losses")]
    ambient: f64,
    /// How they are treated [default: corrected]
    #[arg(value_name = "RULE", help_heading = "Side losses")]
    side_losses: SideLosses,
    /// How the terms are combined [default: covariance]
    #[arg(value_name = "RULE", help_heading = "Uncertainty")]
    uncertainty: Uncertainty,
    /// Of one temperature [default: the scatter about the line]
    #[arg(value_name = "K", help_heading = "Uncertainty")]
    temperature_uncertainty: f64,
    /// Of one temperature, as a fraction of its reading in °C
    #[arg(value_name = "FRACTION", help_heading = "Uncertainty")]
    reading_uncertainty: f64,
    /// Of the interface's position [default: 0]
    #[arg(value_name = "mm", help_heading = "Uncertainty")]
    position_uncertainty: f64,
    /// Of each conductivity [default: 0]
    #[arg(value_name = "FRACTION", help_heading = "Uncertainty")]
    conductivity_uncertainty: f64,
    /// How far the contact's diameter may fall short of the specimens' [default: 0]
    #[arg(value_name = "mm", help_heading = "Uncertainty")]
    misalignment: f64,
    /// Supply voltage
    #[arg(value_name = "V", help_heading = "Load cell")]
    cell_supply: f64,
    /// Output at full load
    #[arg(value_name = "mV/V", help_heading = "Load cell")]
    cell_sensitivity: f64,
    /// Full load
    #[arg(value_name = "N", help_heading = "Load cell")]
    cell_capacity: f64,
    /// The reading without load [default: 0]
    #[arg(value_name = "mV", help_heading = "Load cell")]
    cell_zero: f64,
    /// The meter's smallest step [default: 0]
    #[arg(value_name = "mV", help_heading = "Load cell")]
    cell_resolution: f64,
}

fn required<T>(value: Option<T>, key: &str) -> Result<T, InputError> {
    value.ok_or_else(|| {
        let help = format!("give --{}, or the key `{key}` in a setup file", key.replace('_', "-"));
        InputError::new(format!("the rig's `{key}` is missing")).help(help)
    })
}

impl Setup {
    pub fn rig(&self) -> CalcResult<Rig> {
        let conductivity = |given: &Option<Conductivity>, key| -> CalcResult<_> {
            Ok(match required(given.as_ref(), key)? {
                Conductivity::Constant(value) => rig::Conductivity::constant(*value),
                Conductivity::Table(points) => {
                    rig::Conductivity(points.iter().map(|&[t, k]| [kelvin(t), k]).collect())
                }
            })
        };
        let rig = Rig {
            diameter: required(self.diameter, "diameter")? / 1e3,
            interface: required(self.interface, "interface")? / 1e3,
            conductivity: [
                conductivity(&self.hot_conductivity, "hot_conductivity")?,
                conductivity(&self.cold_conductivity, "cold_conductivity")?,
            ],
            air_coefficient: self.air_coefficient.unwrap_or(0.0),
            emissivity: self.emissivity.unwrap_or(0.0),
            ambient: kelvin(self.ambient.unwrap_or(25.0)),
            position_uncertainty: self.position_uncertainty.unwrap_or(0.0) / 1e3,
            conductivity_uncertainty: self.conductivity_uncertainty.unwrap_or(0.0),
            misalignment: self.misalignment.unwrap_or(0.0) / 1e3,
            load_cell: self.load_cell()?,
            faces: self.faces()?,
            side_losses: match self.side_losses {
                Some(SideLosses::Added) => rig::SideLosses::Added,
                Some(SideLosses::Corrected) | None => rig::SideLosses::Corrected,
            },
            uncertainty: match self.uncertainty {
                Some(Uncertainty::Independent) => rig::Uncertainty::Independent,
                Some(Uncertainty::Covariance) | None => rig::Uncertainty::Covariance,
            },
        };
        rig.check()?;
        Ok(rig)
    }

    fn load_cell(&self) -> Result<Option<LoadCell>, InputError> {
        let all = [
            self.cell_supply,
            self.cell_sensitivity,
            self.cell_capacity,
            self.cell_zero,
            self.cell_resolution,
        ];
        if all.iter().all(Option::is_none) {
            return Ok(None);
        }
        Ok(Some(LoadCell {
            supply: required(self.cell_supply, "cell_supply")?,
            sensitivity: required(self.cell_sensitivity, "cell_sensitivity")? / 1e3,
            capacity: required(self.cell_capacity, "cell_capacity")?,
            zero: self.cell_zero.unwrap_or(0.0) / 1e3,
            resolution: self.cell_resolution.unwrap_or(0.0) / 1e3,
        }))
    }

    fn faces(&self) -> Result<Option<Faces>, InputError> {
        if self.hardness.is_none() && self.roughness.is_none() {
            return Ok(None);
        }
        let roughness = required(self.roughness, "roughness")?.both().map(|microns| microns / 1e6);
        Ok(Some(Faces { hardness: required(self.hardness, "hardness")? * 1e6, roughness }))
    }

    /// Whether a position in m lies inside the range, if one is given for its side of the interface.
    pub fn keeps(&self, position: f64, interface: f64) -> bool {
        self.hot_range.into_iter().chain(self.cold_range).all(|range| {
            let [from, to] = range.both().map(|mm| mm / 1e3);
            let is_other_side = ((from + to) / 2.0 < interface) != (position < interface);
            is_other_side || (from - 1e-12..=to + 1e-12).contains(&position)
        })
    }

    /// Whether a setting is given that acts on raw points alone.
    pub fn needs_points(&self) -> bool {
        self.trim() != Trim::default() || self.thermometer() != Thermometer::default()
    }

    pub fn trim(&self) -> Trim {
        Trim { ends: self.trim.map_or([0; 2], Pair::both), interface: self.trim_interface.unwrap_or(0) }
    }

    pub fn thermometer(&self) -> Thermometer {
        let absolute = self.temperature_uncertainty;
        let relative = self.reading_uncertainty;
        Thermometer { absolute: absolute.unwrap_or(0.0), relative: relative.unwrap_or(0.0) }
    }
}
