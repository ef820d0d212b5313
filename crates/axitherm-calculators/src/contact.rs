//! The `contact` calculator.

use axitherm_report::{Plot, Series};
use axitherm_sizing::contact::{Gas, Yovanovich};

use crate::calculation::{Rows, Worksheet};
use crate::input::{CalcResult, Pair};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Contact pressures
    #[arg(long, value_name = "MPa,...", value_delimiter = ',', required = true)]
    pressure: Vec<f64>,
    /// Microhardness of the softer face
    #[arg(long, value_name = "MPa")]
    hardness: f64,
    /// RMS roughness: one value, or one for each face
    #[arg(long, value_name = "µm[,µm]")]
    roughness: Pair,
    /// Conductivity in W/(m K): one value, or one for each solid
    #[arg(long, value_name = "K[,K]")]
    conductivity: Pair,
    /// Mean asperity slope [default: 0.125 (roughness in µm)^0.402]
    #[arg(long, value_name = "M[,M]")]
    slope: Option<Pair>,
    /// Conductivity of the gas in the gap [default: vacuum]
    #[arg(long, value_name = "W/(m K)", requires = "gas_parameter")]
    gas_conductivity: Option<f64>,
    /// Rarefaction parameter M of the gas term k / (Y + M)
    #[arg(long, value_name = "µm", requires = "gas_conductivity")]
    gas_parameter: Option<f64>,
}

impl Options {
    pub(crate) fn evaluate(&self) -> CalcResult<Worksheet> {
        let mut sheet = Worksheet::default();
        let film = "W/(m² K)";
        let columns =
            [("pressure", "MPa", "Pa"), ("conductance", film, film), ("resistance", "m² K/W", "m² K/W")];
        let mut rows = Rows::new(None, &columns);
        let mut curve = Vec::new();
        let gas = self.gas_conductivity.zip(self.gas_parameter);
        for &megapascals in &self.pressure {
            let joint = Yovanovich {
                pressure: megapascals * 1e6,
                hardness: self.hardness * 1e6,
                roughness: self.roughness.both().map(|microns| microns / 1e6),
                slope: self.slope.map(Pair::both),
                conductivity: self.conductivity.both(),
                gas: gas.map(|(conductivity, microns)| Gas { conductivity, parameter: microns / 1e6 }),
            };
            sheet.warn(joint.check()?);
            let h = joint.conductance();
            rows.row(None, [joint.pressure, h, 1.0 / h])["gas_conductance"] = joint.gas_conductance().into();
            curve.push([megapascals, h]);
        }
        sheet.rows("cases", "contact-yovanovich", rows);
        curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let plot = Plot::new("Contact conductance by Yovanovich", "pressure (MPa)", "conductance (W/(m² K))");
        sheet.plot("contact-yovanovich", plot.series(Series::line_with_markers("", curve)).log_x().log_y());
        Ok(sheet)
    }
}
