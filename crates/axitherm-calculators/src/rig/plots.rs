//! The plots of a reduction.

use axitherm_report::{Plot, Series};
use axitherm_sizing::rig::{Reduction, Rig};

use super::data::Run;
use super::megapascals;
use crate::calculation::{Worksheet, celsius};

/// With more runs than this, the profiles are spread over several plots.
const RUNS_PER_PLOT: usize = 6;

pub(super) fn draw(sheet: &mut Worksheet, rig: &Rig, runs: &[Run], reductions: &[Reduction]) {
    for (page, runs) in runs.chunks(RUNS_PER_PLOT).enumerate() {
        let stem = if page == 0 { "rig-profiles".to_owned() } else { format!("rig-profiles-{}", page + 1) };
        sheet.plot(&stem, profiles(rig, runs));
    }
    let mut sorted: Vec<_> = reductions.iter().collect();
    sorted.sort_by(|a, b| a.load.pressure.total_cmp(&b.load.pressure));
    let against_pressure = |of: &dyn Fn(&Reduction) -> Option<f64>| -> Vec<[f64; 2]> {
        sorted.iter().filter_map(|run| Some([run.load.pressure / 1e6, of(run)?])).collect()
    };

    let measured = Series::markers("measured", against_pressure(&|run| Some(run.resistance * 1e6)))
        .error_bars(sorted.iter().map(|run| run.uncertainty * 1e6))
        .x_error_bars(sorted.iter().map(|run| run.load.uncertainty / 1e6));
    let mut resistance =
        Plot::new("Contact resistance", "pressure (MPa)", "resistance (mm² K/W)").series(measured);
    if rig.faces.is_some() {
        let ideal = against_pressure(&|run| Some(run.yovanovich? * 1e6));
        resistance = resistance.series(Series::line_with_markers("Yovanovich", ideal));
        let ratio = Series::markers("", against_pressure(&|run| Some(run.resistance / run.yovanovich?)))
            .error_bars(sorted.iter().filter_map(|run| Some(run.uncertainty / run.yovanovich?)));
        let plot = Plot::new("Measured resistance over Yovanovich's", "pressure (MPa)", "ratio");
        sheet.plot("rig-ratio", plot.series(ratio).limit("agreement", 1.0));
    }
    sheet.plot("rig-resistance", resistance);

    let mut flows = Plot::new("Heat flow at the interface", "pressure (MPa)", "heat flow (W)");
    for (side, name) in ["hot specimen", "cold specimen"].into_iter().enumerate() {
        let points = against_pressure(&|run| Some(run.specimens[side].heat_flow));
        let errors = sorted.iter().map(|run| run.specimens[side].heat_flow_uncertainty);
        flows = flows.series(Series::markers(name, points).error_bars(errors));
    }
    sheet.plot(
        "rig-heat-flow",
        flows.series(Series::dashed("used", against_pressure(&|run| Some(run.heat_flow)))),
    );
}

/// Every point, with each line drawn from the first point that it fits to the interface.
fn profiles(rig: &Rig, runs: &[Run]) -> Plot {
    let mut plot = Plot::new("Surface temperatures and fitted lines", "position (mm)", "temperature (°C)");
    let shown = |[x, kelvin]: [f64; 2]| [x * 1e3, celsius(kelvin)];
    for (colour, run) in runs.iter().enumerate() {
        let lines = run.traces.iter().flat_map(|trace| {
            let reach = |x: &f64| (x - rig.interface).abs();
            let far = trace.line.positions.iter().copied().max_by(|a, b| reach(a).total_cmp(&reach(b)));
            // NaN breaks the line at the jump.
            [far.unwrap_or(rig.interface), rig.interface, f64::NAN].map(|x| shown([x, trace.line.at(x)]))
        });
        plot = plot.series(Series::line(format!("{} MPa", megapascals(run.pressure)), lines).colour(colour));
        if !run.points.is_empty() {
            plot = plot.series(Series::markers("", run.points.iter().copied().map(shown)).colour(colour));
        }
    }
    plot
}
