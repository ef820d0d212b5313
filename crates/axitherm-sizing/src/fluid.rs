//! Properties of a working fluid on its saturation line.

use serde::Deserialize;

use crate::Error;
use crate::error::{positive, require, temperature};

const TABLES: [(&str, &str); 3] = [
    ("water", include_str!("../data/water.csv")),
    ("methanol", include_str!("../data/methanol.csv")),
    ("ethanol", include_str!("../data/ethanol.csv")),
];

/// Liquid and vapour in equilibrium.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Saturated {
    /// Pa.
    pub pressure: f64,
    /// kg/m³.
    pub liquid_density: f64,
    /// kg/m³.
    pub vapour_density: f64,
    /// Pa s.
    pub liquid_viscosity: f64,
    /// Pa s.
    pub vapour_viscosity: f64,
    /// N/m.
    pub surface_tension: f64,
    /// J/kg.
    pub latent_heat: f64,
    /// J/(kg K).
    pub liquid_specific_heat: f64,
    /// W/(m K).
    pub liquid_conductivity: f64,
}

impl Saturated {
    fn from_values(v: [f64; 9]) -> Self {
        Self {
            pressure: v[0],
            liquid_density: v[1],
            vapour_density: v[2],
            liquid_viscosity: v[3],
            vapour_viscosity: v[4],
            surface_tension: v[5],
            latent_heat: v[6],
            liquid_specific_heat: v[7],
            liquid_conductivity: v[8],
        }
    }

    fn named_values(&self) -> [(&'static str, f64); 9] {
        [
            ("pressure", self.pressure),
            ("liquid_density", self.liquid_density),
            ("vapour_density", self.vapour_density),
            ("liquid_viscosity", self.liquid_viscosity),
            ("vapour_viscosity", self.vapour_viscosity),
            ("surface_tension", self.surface_tension),
            ("latent_heat", self.latent_heat),
            ("liquid_specific_heat", self.liquid_specific_heat),
            ("liquid_conductivity", self.liquid_conductivity),
        ]
    }

    fn check(&self) -> Result<(), Error> {
        self.named_values().iter().try_for_each(|&(name, value)| positive(name, value))?;
        require("vapour_density", self.vapour_density < self.liquid_density, "below liquid_density")?;
        require("vapour_viscosity", self.vapour_viscosity < self.liquid_viscosity, "below liquid_viscosity")
    }

    /// Density of a homogeneous mixture whose vapour has this share of the mass, kg/m³.
    pub fn mixture_density(&self, quality: f64) -> f64 {
        1.0 / (quality / self.vapour_density + (1.0 - quality) / self.liquid_density)
    }
}

/// A working fluid: built in, tabulated by the caller, or with constant properties.
#[derive(Debug, Clone, PartialEq)]
pub struct Fluid {
    name: String,
    /// Empty when the properties are constant.
    temperatures: Vec<f64>,
    states: Vec<Saturated>,
}

impl Fluid {
    /// The names that [`Self::built_in`] knows.
    pub fn names() -> [&'static str; 3] {
        TABLES.map(|(name, _)| name)
    }

    /// Water, methanol or ethanol, from tables made with CoolProp.
    pub fn built_in(name: &str) -> Option<Self> {
        let (name, text) = TABLES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let row = |line: &str| {
            let mut cells = line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN));
            let mut next = || cells.next().unwrap_or(f64::NAN);
            (next(), Saturated::from_values(std::array::from_fn(|_| next())))
        };
        Self::table(name, text.lines().skip(2).map(row).collect()).ok()
    }

    /// The same properties at every temperature.
    pub fn constant(name: &str, state: Saturated) -> Result<Self, Error> {
        state.check().map_err(|error| error.within(name))?;
        Ok(Self { name: name.to_owned(), temperatures: Vec::new(), states: vec![state] })
    }

    /// Properties at rising temperatures in K.
    pub fn table(name: &str, rows: Vec<(f64, Saturated)>) -> Result<Self, Error> {
        require(&format!("the table of {name}"), rows.len() >= 2, "at least two rows long")?;
        for (index, (kelvin, state)) in rows.iter().enumerate() {
            temperature("temperature", *kelvin)
                .and(require(
                    "temperature",
                    index == 0 || rows[index - 1].0 < *kelvin,
                    "above the last row's",
                ))
                .and(state.check())
                .map_err(|error| error.within(&format!("{name}, row {}", index + 1)))?;
        }
        let (temperatures, states) = rows.into_iter().unzip();
        Ok(Self { name: name.to_owned(), temperatures, states })
    }

    /// The fluid's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the properties ignore the temperature.
    pub fn is_constant(&self) -> bool {
        self.temperatures.is_empty()
    }

    /// The properties at a temperature in K. Outside the table is an error.
    pub fn at(&self, kelvin: f64) -> Result<Saturated, Error> {
        temperature("the fluid's temperature", kelvin)?;
        let [first, .., last] = self.temperatures[..] else { return Ok(self.states[0]) };
        // The slack keeps an end of the table inside it after conversion from Celsius.
        if kelvin < first - 1e-9 || kelvin > last + 1e-9 {
            let fluid = format!("saturated {}", self.name);
            return Err(Error::OutsideTable { fluid, temperature: kelvin, range: [first, last] });
        }
        let high = self.temperatures.partition_point(|&t| t < kelvin).clamp(1, self.states.len() - 1);
        // The logarithm of each property is taken as linear in 1/T, as it nearly is for pressure and viscosity.
        let (t0, t1) = (self.temperatures[high - 1], self.temperatures[high]);
        let share = (1.0 / kelvin - 1.0 / t0) / (1.0 / t1 - 1.0 / t0);
        let (a, b) = (self.states[high - 1].named_values(), self.states[high].named_values());
        Ok(Saturated::from_values(std::array::from_fn(|i| a[i].1 * (b[i].1 / a[i].1).powf(share))))
    }

    /// The heat that warms the liquid from one temperature to another, J/kg.
    pub(crate) fn sensible_heat(&self, from: f64, to: f64) -> Result<f64, Error> {
        const STEPS: usize = 100;
        let step = (to - from) / STEPS as f64;
        (0..STEPS).map(|i| Ok(self.at(from + (i as f64 + 0.5) * step)?.liquid_specific_heat * step)).sum()
    }
}
