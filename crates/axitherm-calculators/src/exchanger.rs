//! The `exchanger` calculator.

use axitherm_sizing::channel::Water;
use axitherm_sizing::exchanger::{Arrangement, Exchanger, Stream, overall_coefficient};
use clap::ArgGroup;

use crate::calculation::{Worksheet, celsius};
use crate::input::{CalcResult, Pair, kelvin};

#[derive(Debug, clap::Args)]
#[command(group = ArgGroup::new("size").args(["ua", "films", "hot_outlet"]).required(true))]
#[command(group = ArgGroup::new("hot").args(["hot_flow", "hot_capacity"]).required(true))]
#[command(group = ArgGroup::new("cold").args(["cold_flow", "cold_capacity"]).required(true))]
pub struct Options {
    /// The hot stream's inlet
    #[arg(long, value_name = "°C")]
    hot_inlet: f64,
    /// The cold stream's inlet
    #[arg(long, value_name = "°C")]
    cold_inlet: f64,
    /// The hot stream, if it is water
    #[arg(long, value_name = "l/h")]
    hot_flow: Option<f64>,
    /// The cold stream, if it is water
    #[arg(long, value_name = "l/h")]
    cold_flow: Option<f64>,
    /// The hot stream's mass flow times specific heat
    #[arg(long, value_name = "W/K")]
    hot_capacity: Option<f64>,
    /// The cold stream's mass flow times specific heat
    #[arg(long, value_name = "W/K")]
    cold_capacity: Option<f64>,
    /// Absolute pressure of the water
    #[arg(long, value_name = "bar", default_value_t = 1.01325)]
    pressure: f64,
    /// The streams run the same way [default: counterflow]
    #[arg(long)]
    parallel: bool,
    /// Overall conductance
    #[arg(long, value_name = "W/K")]
    ua: Option<f64>,
    /// Film coefficients in W/(m² K): one value, or hot and cold
    #[arg(long, value_name = "H[,H]", requires_all = ["area", "wall_thickness", "wall_conductivity"])]
    films: Option<Pair>,
    /// The wall between the films
    #[arg(long, value_name = "mm", requires = "films", conflicts_with_all = ["ua", "hot_outlet"])]
    wall_thickness: Option<f64>,
    /// Its conductivity
    #[arg(long, value_name = "W/(m K)", requires = "films", conflicts_with_all = ["ua", "hot_outlet"])]
    wall_conductivity: Option<f64>,
    /// Its area
    #[arg(long, value_name = "m²")]
    area: Option<f64>,
    /// The hot stream's measured outlet, to find UA
    #[arg(long, value_name = "°C", requires = "cold_outlet")]
    hot_outlet: Option<f64>,
    /// The cold stream's measured outlet
    #[arg(long, value_name = "°C", requires = "hot_outlet", conflicts_with_all = ["ua", "films"])]
    cold_outlet: Option<f64>,
}

impl Options {
    fn stream(&self, inlet: f64, litres_an_hour: Option<f64>, capacity: Option<f64>) -> CalcResult<Stream> {
        let inlet = kelvin(inlet);
        let capacity = match litres_an_hour {
            Some(flow) => {
                let water = Water::at(inlet, self.pressure * 1e5)?;
                flow / 3.6e6 * water.density * water.specific_heat
            }
            None => capacity.unwrap_or(0.0),
        };
        Ok(Stream { capacity, inlet })
    }

    pub(crate) fn evaluate(&self) -> CalcResult<Worksheet> {
        let exchanger = Exchanger {
            hot: self.stream(self.hot_inlet, self.hot_flow, self.hot_capacity)?,
            cold: self.stream(self.cold_inlet, self.cold_flow, self.cold_capacity)?,
            arrangement: if self.parallel { Arrangement::Parallel } else { Arrangement::Counter },
        };
        if self.area.is_some_and(|area| !(area.is_normal() && area > 0.0)) {
            return Err(axitherm_files::InputError::new("the area must be a finite number above zero").into());
        }
        let duty = match (self.hot_outlet.zip(self.cold_outlet), self.films) {
            (Some((hot, cold)), _) => exchanger.measure(kelvin(hot), kelvin(cold))?,
            (None, Some(films)) => {
                let (thickness, conductivity) =
                    self.wall_thickness.zip(self.wall_conductivity).unwrap_or_default();
                let u = overall_coefficient(films.both(), thickness / 1e3, conductivity)?;
                exchanger.rate(u * self.area.unwrap_or(0.0))?
            }
            (None, None) => exchanger.rate(self.ua.unwrap_or(0.0))?,
        };

        let mut sheet = Worksheet::default();
        sheet.figure("hot_capacity", "capacity rate, hot", exchanger.hot.capacity, "W/K");
        sheet.figure("cold_capacity", "capacity rate, cold", exchanger.cold.capacity, "W/K");
        sheet.figure("capacity_ratio", "capacity ratio", duty.capacity_ratio, "");
        sheet.figure("u", "U", self.area.map(|area| duty.ua / area), "W/(m² K)");
        sheet.figure("ua", "UA", duty.ua, "W/K");
        sheet.figure("ntu", "NTU", duty.ntu, "");
        sheet.figure("effectiveness", "effectiveness", duty.effectiveness, "");
        sheet.figure("heat", "heat", duty.heat, "W");
        sheet.figure("hot_outlet", "hot outlet", celsius(duty.hot_outlet), "°C");
        sheet.figure("cold_outlet", "cold outlet", celsius(duty.cold_outlet), "°C");
        sheet.figure("lmtd", "log-mean difference", duty.lmtd, "K");
        sheet.figure("balance_error", "balance error", self.hot_outlet.map(|_| duty.balance_error), "%");
        sheet.warn(duty.warnings);
        for (side, flow, outlet) in
            [("hot", self.hot_flow, duty.hot_outlet), ("cold", self.cold_flow, duty.cold_outlet)]
        {
            if let (Some(_), Err(error)) = (flow, Water::at(outlet, self.pressure * 1e5)) {
                sheet.warn([format!("the {side} stream does not stay liquid: {error}")]);
            }
        }
        Ok(sheet)
    }
}
