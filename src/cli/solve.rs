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
use crate::{Failure, summary};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Write no files
    #[arg(long, conflicts_with_all = ["out", "linear_cells"])]
    no_files: bool,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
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
    let mut bar = None;
    let outcome = input.solve(&overrides, &mut Session::default(), &mut |frame| {
        show_progress(&mut bar, frame);
        results.as_mut().map_or(Ok(()), |results| results.step(frame))
    });
    bar.inspect(ProgressBar::finish_and_clear);
    let mut outcome = outcome?;
    timings.absorb(std::mem::take(&mut outcome.timings));
    warn(&outcome.warnings);
    let json = outcome.to_json();
    // The numbers come first, so that a full disk does not lose them.
    print(&if options.json { format!("{json:#}\n") } else { summary::solved(&outcome) })?;
    if let Some(results) = &results {
        let files = timings.time("files", || results.finish(&outcome, &json))?;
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
