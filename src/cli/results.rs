//! The files of a solve.

use std::collections::HashSet;
use std::path::PathBuf;

use axitherm_files::file_stem_for;
use axitherm_model::{Frame, Outcome};
use axitherm_report::{Plot, pvd};
use rayon::prelude::*;

use crate::options::Destination;
use crate::{Failure, figures};

type Written = Result<Vec<PathBuf>, Failure>;

pub struct Results {
    destination: Destination,
    linear_cells: bool,
    /// The saved fields of a transient: time and file.
    series: Vec<(f64, String)>,
}

impl Results {
    pub fn new(destination: Destination, linear_cells: bool) -> Self {
        Self { destination, linear_cells, series: Vec::new() }
    }

    /// Starts the series again, for a run on a finer mesh.
    pub fn restart(&mut self) {
        self.series.clear();
    }

    /// Saves a step of a transient. The index follows each field, so an interrupted run leaves a whole series.
    pub fn step(&mut self, frame: &Frame) -> Result<(), Failure> {
        if frame.save {
            let ending = format!("-series/{:05}.vtu", self.series.len());
            self.destination.write(&ending, figures::vtu(&frame.view, self.linear_cells))?;
            self.series.push((frame.view.solution.time, format!("{}{ending}", self.destination.stem)));
            self.destination.write(".pvd", pvd(&self.series))?;
            self.destination.write("-history.csv", figures::history_csv(frame.history))?;
        }
        Ok(())
    }

    /// Writes the fields, pictures, profiles and histories side by side, and returns their paths.
    pub fn finish(&self, outcome: &Outcome, summary: &serde_json::Value) -> Written {
        let to = &self.destination;
        let both = move |ending: &str, (svg, png): (String, Vec<u8>)| {
            Ok(vec![to.write(&format!("{ending}.png"), png)?, to.write(&format!("{ending}.svg"), svg)?])
        };
        let plot = move |ending: &str, plot: &Plot| both(ending, (plot.svg(), plot.png()));
        let mut jobs: Vec<Box<dyn Fn() -> Written + Sync>> = Vec::new();
        let mut taken = HashSet::new();
        for (index, analysis) in outcome.analyses.iter().enumerate() {
            let (view, ending) = (analysis.view(), figures::ending(index, analysis.physics));
            let vtu_ending = format!("{ending}.vtu");
            jobs.push(Box::new(move || {
                Ok(vec![to.write(&vtu_ending, figures::vtu(&view, self.linear_cells))?])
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
                jobs.push(Box::new(move || {
                    Ok(vec![to.write("-history.csv", figures::history_csv(history))?])
                }));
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
        if !self.series.is_empty() {
            paths.push(to.write(".pvd", pvd(&self.series))?);
        }
        // A folder of their own keeps a deck's files from replacing anything else.
        for (name, text) in &outcome.files {
            paths.push(to.write(&format!("-files/{name}"), text)?);
        }
        paths.push(to.write("-summary.json", format!("{summary:#}\n"))?);
        Ok(paths)
    }
}

/// Different names may give one file name, above all where letter case is ignored.
pub fn unique(taken: &mut HashSet<String>, name: String) -> String {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    std::iter::once(name.clone())
        .chain(numbered)
        .find(|name| taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}
