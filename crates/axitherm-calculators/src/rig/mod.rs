//! The `rig` calculator.

mod data;
mod plots;
mod setup;

use std::path::PathBuf;

use axitherm_files::{InputError, Table};
use axitherm_report::{Csv, TextTable, significant};
use axitherm_sizing::rig::{Reduction, Specimen};
use serde_json::{Value, json};

use crate::calculation::{Worksheet, celsius};
use crate::input::{CalcResult, Description, Reader, read_table};
use setup::Setup;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// A CSV or xlsx table of temperature profiles or fitted lines; or a .json setup that names one as `data`
    data: PathBuf,
    /// A .json file of the settings below, such as examples/calc/rig-synthetic.json; options override it
    #[arg(long = "setup", value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

fn megapascals(pressure: f64) -> String {
    significant(pressure / 1e6, 3)
}

fn locate(table: &Table, pressure: f64, error: axitherm_sizing::Error) -> InputError {
    InputError::new(format!("at {} MPa: {error}", megapascals(pressure))).in_file(table.name())
}

impl Options {
    fn inputs(&self, read: Reader) -> CalcResult<(Setup, Table)> {
        let is_setup = self.data.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        if is_setup && self.file.is_some() {
            return Err(InputError::new("with --setup, DATA is the table of measurements").into());
        }
        let mut setup = self.setup.clone();
        let mut data = self.data.clone();
        if let Some(path) = self.file.as_ref().or(is_setup.then_some(&self.data)) {
            let mut description = Description::read(path, read)?;
            if is_setup || description.peek("data").is_some() {
                let named: String = description.take("data")?;
                data = if is_setup { description.beside(&named) } else { data };
            }
            setup = setup.or(description.rest()?);
        }
        Ok((setup, read_table(&data, read)?))
    }

    pub(crate) fn evaluate(&self, read: Reader) -> CalcResult<Worksheet> {
        let (setup, table) = self.inputs(read)?;
        let rig = setup.rig()?;
        let runs = data::runs(&table, &rig, &setup)?;
        let mut sheet = Worksheet::default();
        if setup.needs_points() && runs.iter().all(|run| run.points.is_empty()) {
            sheet.warn([
                "trimming and the uncertainty of a temperature have no effect on fitted lines".into()
            ]);
        }
        let mut reductions = Vec::new();
        for run in &runs {
            let reduced =
                rig.reduce(run.pressure, &run.traces).map_err(|error| locate(&table, run.pressure, error))?;
            sheet.warn(
                reduced
                    .warnings
                    .iter()
                    .map(|warning| format!("at {} MPa: {warning}", megapascals(run.pressure))),
            );
            reductions.push(reduced);
        }
        sheet.say(summary(&reductions));
        sheet.set("runs", reductions.iter().map(run_json).collect::<Value>());
        contact_table(&mut sheet, &reductions);
        sheet.table("rig-runs", runs_csv(&reductions));
        plots::draw(&mut sheet, &rig, &runs, &reductions);
        Ok(sheet)
    }
}

fn summary(runs: &[Reduction]) -> TextTable {
    let compared = runs.iter().any(|run| run.yovanovich.is_some());
    let headers = [
        "p (MPa)",
        "jump (K)",
        "hot (W)",
        "cold (W)",
        "used (W)",
        "R (m² K/W)",
        "± (m² K/W)",
        "h (W/(m² K))",
    ];
    let mut table = TextTable::new(headers.into_iter().chain(compared.then_some("R / Yovanovich")));
    for run in runs {
        let cells = [
            megapascals(run.load.pressure),
            format!("{:.2} ± {:.2}", run.jump, run.jump_uncertainty),
            format!("{:.2}", run.specimens[0].heat_flow),
            format!("{:.2}", run.specimens[1].heat_flow),
            format!("{:.2}", run.heat_flow),
            format!("{:.3e}", run.resistance),
            format!("{:.2e}", run.uncertainty),
            conductance(run).map_or("-".into(), |h| significant(h, 4)),
        ];
        table.row(
            cells.into_iter().chain(run.yovanovich.map(|ideal| format!("{:.2}", run.resistance / ideal))),
        );
    }
    table
}

fn conductance(run: &Reduction) -> Option<f64> {
    (run.resistance > 0.0).then(|| 1.0 / run.resistance)
}

fn run_json(run: &Reduction) -> Value {
    let specimen = |of: &Specimen| {
        json!({
            "temperature": celsius(of.temperature),
            "temperature_uncertainty": of.temperature_uncertainty,
            "heat_flow": of.heat_flow,
            "heat_flow_uncertainty": of.heat_flow_uncertainty,
            "conduction": of.conduction,
            "convection": of.convection,
            "radiation": of.radiation,
            "conductivity": of.conductivity,
            "intercept": celsius(of.line.intercept),
            "slope": of.line.slope,
            "intercept_uncertainty": of.line.intercept_uncertainty,
            "slope_uncertainty": of.line.slope_uncertainty,
            "covariance": of.line.covariance,
        })
    };
    json!({
        "pressure": run.load.pressure,
        "pressure_uncertainty": run.load.uncertainty,
        "misaligned_pressure": run.load.misaligned_pressure,
        "force": run.load.force,
        "reading": run.load.reading,
        "resistance": run.resistance,
        "uncertainty": run.uncertainty,
        "conductance": conductance(run),
        "yovanovich_resistance": run.yovanovich,
        "yovanovich_ratio": run.yovanovich.map(|ideal| run.resistance / ideal),
        "jump": run.jump,
        "jump_uncertainty": run.jump_uncertainty,
        "heat_flow": run.heat_flow,
        "heat_flow_below": run.heat_flow_band[0],
        "heat_flow_above": run.heat_flow_band[1],
        "heat_flow_mismatch": run.mismatch,
        "hot": specimen(&run.specimens[0]),
        "cold": specimen(&run.specimens[1]),
    })
}

/// The JSON of each run as one flat row, so that the two cannot drift apart.
fn runs_csv(runs: &[Reduction]) -> Csv {
    let flat = |run: &Reduction| {
        let mut cells = Vec::new();
        for (key, value) in run_json(run).as_object().into_iter().flatten() {
            match value.as_object() {
                Some(inner) => {
                    cells.extend(inner.iter().map(|(own, value)| (format!("{key}_{own}"), value.as_f64())))
                }
                None => cells.push((key.clone(), value.as_f64())),
            }
        }
        cells
    };
    let mut csv = Csv::new(runs.iter().take(1).flat_map(flat).map(|(key, _)| key));
    for run in runs {
        csv.row(flat(run).into_iter().map(|(_, value)| value));
    }
    csv
}

/// The table that a model reads: rising pressures, each once, and only resistances above zero.
fn contact_table(sheet: &mut Worksheet, runs: &[Reduction]) {
    let mut sorted: Vec<_> = runs.iter().collect();
    sorted.sort_by(|a, b| a.load.pressure.total_cmp(&b.load.pressure));
    let mut csv =
        Csv::new(["pressure (Pa)", "resistance (m² K/W)", "uncertainty (m² K/W)", "conductance (W/(m² K))"]);
    for repeats in sorted.chunk_by(|a, b| a.load.pressure == b.load.pressure) {
        let mean = |of: &dyn Fn(&Reduction) -> f64| {
            repeats.iter().map(|run| of(run)).sum::<f64>() / repeats.len() as f64
        };
        let pressure = repeats[0].load.pressure;
        let resistance = mean(&|run| run.resistance);
        // Repeats share their systematic errors, so their number does not shrink the uncertainty.
        let uncertainty = mean(&|run| run.uncertainty.powi(2) + (run.resistance - resistance).powi(2)).sqrt();
        if resistance > 0.0 {
            csv.row([pressure, resistance, uncertainty, 1.0 / resistance]);
        } else {
            let at = megapascals(pressure);
            sheet.warn([format!(
                "at {at} MPa: the resistance is not above zero, and is left out of rig-contact.csv"
            )]);
        }
    }
    sheet.table("rig-contact", csv);
}
