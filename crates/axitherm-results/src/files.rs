//! The files of a solve.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use axitherm_analysis::{Error, Frame, Outcome};
use axitherm_files::file_stem_for;
use axitherm_report::{Plot, pvd};
use rayon::prelude::*;

use crate::destination::{Destination, unique};
use crate::figures;

type Written = Result<Vec<PathBuf>, Error>;

/// The fields of a transient, saved as it runs.
pub struct TimeSeries<'a> {
    destination: &'a Destination,
    linear_cells: bool,
    /// The time and the file of each saved field.
    steps: Vec<(f64, String)>,
    index: Option<PathBuf>,
}

impl<'a> TimeSeries<'a> {
    /// A series with no step yet.
    pub fn new(destination: &'a Destination, linear_cells: bool) -> Self {
        Self { destination, linear_cells, steps: Vec::new(), index: None }
    }

    /// Removes what has been saved, since the next pass may save fewer fields.
    pub fn restart(&mut self) -> Result<(), Error> {
        let fields = self.steps.drain(..).map(|(_, name)| self.destination.folder.join(name));
        // The index goes first, so that it never lists a field that is gone.
        for path in self.index.take().into_iter().chain(fields) {
            match std::fs::remove_file(&path) {
                Err(error) if error.kind() != ErrorKind::NotFound => {
                    return Err(Error::Failed(format!("cannot remove {}: {error}", path.display())));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Saves a step. The index follows each field, so an interrupted run leaves a whole series.
    pub fn add(&mut self, frame: &Frame) -> Result<(), Error> {
        if frame.save {
            let ending = format!("-series/{:05}.vtu", self.steps.len());
            self.destination.write(&ending, figures::vtu(&frame.view, &[], self.linear_cells))?;
            self.steps.push((frame.view.solution.time, format!("{}{ending}", self.destination.stem)));
            self.index = Some(self.destination.write(".pvd", pvd(&self.steps))?);
            self.destination.write("-history.csv", figures::history_csv(frame.history))?;
        }
        Ok(())
    }

    /// The `.pvd` file that lists the steps, if any was saved.
    pub fn into_index(self) -> Option<PathBuf> {
        self.index
    }
}

/// Writes the fields, pictures, profiles and histories side by side, then `summary`. The paths that it
/// returns include `series_index`, so that they list all that the solve has left.
pub fn write_outcome(
    outcome: &Outcome,
    summary: &serde_json::Value,
    series_index: Option<&Path>,
    to: &Destination,
    linear_cells: bool,
) -> Written {
    let both = move |ending: &str, (svg, png): (String, Vec<u8>)| {
        Ok(vec![to.write(&format!("{ending}.png"), png)?, to.write(&format!("{ending}.svg"), svg)?])
    };
    let plot = move |ending: &str, plot: &Plot| both(ending, (plot.svg(), plot.png()));
    let mut jobs: Vec<Box<dyn Fn() -> Written + Sync>> = Vec::new();
    let mut taken = HashSet::new();
    for (index, analysis) in outcome.analyses.iter().enumerate() {
        let view = analysis.view();
        let ending = figures::ending(index, analysis.physics);
        let vtu_ending = format!("{ending}.vtu");
        jobs.push(Box::new(move || {
            Ok(vec![to.write(&vtu_ending, figures::vtu(&view, &analysis.errors.cells, linear_cells))?])
        }));
        jobs.push(Box::new(move || {
            both(&ending, figures::field(&view, &outcome.title, |picture| picture.svg_and_png()))
        }));
        for profile in &analysis.profiles {
            let ending = unique(&mut taken, format!("-profile-{}", file_stem_for(&profile.name)));
            jobs.push(Box::new(move || {
                let table = to.write(&format!("{ending}.csv"), figures::profile_csv(&view, profile))?;
                Ok([vec![table], plot(&ending, &figures::profile_plot(&view, profile))?].concat())
            }));
        }
        if let Some(history) = &analysis.history {
            jobs.push(Box::new(move || Ok(vec![to.write("-history.csv", figures::history_csv(history))?])));
            for (name, drawn) in figures::history_plots(history, &outcome.title) {
                let ending = unique(&mut taken, format!("-history-{}", file_stem_for(&name)));
                jobs.push(Box::new(move || plot(&ending, &drawn)));
            }
        }
    }
    let mut paths = jobs
        .iter()
        .map(|job| &**job)
        .collect::<Vec<_>>()
        .par_iter()
        .map(|job| job())
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    paths.extend(series_index.map(PathBuf::from));
    // A folder of their own keeps a deck's files from replacing anything else.
    for (name, text) in &outcome.files {
        paths.push(to.write(&format!("-files/{name}"), text)?);
    }
    paths.push(to.write("-summary.json", format!("{summary:#}\n"))?);
    Ok(paths)
}
