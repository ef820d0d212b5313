//! `axitherm solve`.

use std::path::PathBuf;
use std::time::Instant;

use axitherm_fem::Timings;
use axitherm_model::{Frame, Session};
use axitherm_report::{Cell, TextTable, significant};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use crate::options::{Subject, list_files, print, warn};
use crate::results::Results;
use crate::{Failure, converge, page, summary};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Write no files
    #[arg(long, conflicts_with_all = ["out", "linear_cells", "html"])]
    no_files: bool,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
    /// Refine the mesh until each output's estimated error is within this share of it, such as 1e-3 or 0.1%
    #[arg(long, value_name = "TOL", value_parser = converge::tolerance)]
    converge: Option<f64>,
    /// Also write a report, as one self-contained web page
    #[arg(long)]
    html: bool,
    /// Cut each quadratic cell into four linear ones in VTK files, for viewers that draw them badly
    #[arg(long)]
    linear_cells: bool,
    /// Print how long each phase took, on stderr
    #[arg(long)]
    timings: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let (input, overrides) = timings.time("reading", || options.subject.load())?;
    let destination = (!options.no_files).then(|| options.subject.destination(&options.out)).transpose()?;
    let mut results = destination.map(|destination| Results::new(destination, options.linear_cells));
    let mut solve = |session: &mut Session| {
        let mut bar = None;
        let outcome = input.solve(&overrides, session, &mut |frame| {
            if bar.is_none() {
                results.iter_mut().for_each(Results::restart);
            }
            show_progress(&mut bar, frame);
            results.as_mut().map_or(Ok(()), |results| results.step(frame))
        });
        bar.inspect(ProgressBar::finish_and_clear);
        outcome
    };
    let (mut outcome, convergence) = match options.converge {
        Some(tolerance) => {
            converge::run(tolerance, &mut solve).map(|(outcome, study)| (outcome, Some(study)))?
        }
        None => (solve(&mut Session::default())?, None),
    };
    timings.absorb(std::mem::take(&mut outcome.timings));
    warn(&outcome.warnings);
    let (mut json, mut text) = (outcome.to_json(), summary::solved(&outcome));
    if let Some(convergence) = &convergence {
        json["convergence"] = converge::json(convergence);
        text += &converge::text(convergence, &outcome);
    }
    // The numbers come first, so that a full disk does not lose them.
    print(&if options.json { format!("{json:#}\n") } else { text })?;
    if let Some(results) = &results {
        let mut files = timings.time("files", || results.finish(&outcome, &json))?;
        if options.html {
            let page = page::of_solve(
                &outcome,
                convergence.as_ref(),
                &page::sources(&input, &options.subject.model),
            );
            files.push(options.subject.destination(&options.out)?.write(".html", page)?);
        }
        if !options.json {
            print(&format!("\n{}", list_files(&options.out, &files)))?;
        }
    }
    if options.timings {
        let mut table = TextTable::new(["phase", "ms", "calls"]);
        let milliseconds = |time: std::time::Duration| Cell::from(format!("{:.1}", 1e3 * time.as_secs_f64()));
        for &(phase, time, calls) in timings.phases() {
            table.row([phase.into(), milliseconds(time), calls.into()]);
        }
        table.row(["total".into(), milliseconds(start.elapsed())]);
        eprint!("\n{table}");
    }
    Ok(())
}

/// The bar draws itself only on a terminal.
fn show_progress(bar: &mut Option<ProgressBar>, frame: &Frame) {
    const TICKS: u64 = 1000;
    let bar = bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{wide_bar} {msg} ({elapsed})");
        ProgressBar::new(TICKS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    });
    let time = frame.view.solution.time;
    bar.set_message(format!("t = {} of {}", significant(time, 4), significant(frame.end, 4)));
    bar.set_position((TICKS as f64 * time / frame.end) as u64);
}
