//! The results of a solve: to read, to write and to draw.

use std::path::PathBuf;
use std::time::Duration;

use axitherm_analysis::{Analysis, Estimate, Outcome, Output, Quantity};
use axitherm_files::unknown;
use axitherm_report::svg_to_png;
use axitherm_results::{Gallery, figures, page, summary, write_outcome};
use axitherm_study::Convergence;

use crate::destination::Destination;
use crate::error::{Error, wrap};

/// The field in one region, in the model's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The lowest value.
    pub min: f64,
    /// The highest value.
    pub max: f64,
    /// The mean over its volume.
    pub mean: f64,
}

/// The results of a solve, in the model's units.
pub struct Solution {
    pub(crate) outcome: Outcome,
    pub(crate) convergence: Option<Convergence>,
    /// The `.pvd` file of the series that was saved during the solve, or why it could not be written.
    pub(crate) series_index: Option<Result<PathBuf, axitherm_analysis::Error>>,
    pub(crate) sources: Vec<[String; 2]>,
    pub(crate) gallery: Gallery,
}

impl Solution {
    /// One of the model's outputs.
    pub fn output(&self, name: &str) -> Result<f64, Error> {
        Ok(self.named(name)?.value)
    }

    /// The estimated error of an output, in its unit. It is infinite for a value that has no bound, and none if
    /// it was not estimated.
    pub fn error(&self, name: &str) -> Result<Option<f64>, Error> {
        let error = self.named(name)?.error;
        Ok(if error == Estimate::Unbounded { Some(f64::INFINITY) } else { error.size() })
    }

    fn named(&self, name: &str) -> Result<&Output, Error> {
        let outputs = &self.outcome.outputs;
        outputs.get(name).ok_or_else(|| wrap(unknown("output", name, outputs.keys())))
    }

    /// All outputs, in the model's order.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, f64)> {
        self.outcome.outputs.iter().map(|(name, output)| (name.as_str(), output.value))
    }

    /// A region's temperatures, or its potentials if there is no thermal analysis.
    pub fn region(&self, name: &str) -> Result<Region, Error> {
        let regions = || self.outcome.analyses.iter().take(1).flat_map(|analysis| &analysis.regions);
        let found = regions().find(|region| region.0 == name).map(|(_, r)| Region {
            min: r.min,
            max: r.max,
            mean: r.mean,
        });
        found.ok_or_else(|| wrap(unknown("region", name, regions().map(|region| region.0))))
    }

    /// The temperature at a point, if it is in the thermal mesh. On a contact it is that of either side.
    pub fn temperature_at(&self, r: f64, z: f64) -> Option<f64> {
        self.value_at(Quantity::Temperature, [r, z])
    }

    /// The potential at a point, if it is in the electrostatic mesh.
    pub fn potential_at(&self, r: f64, z: f64) -> Option<f64> {
        self.value_at(Quantity::Potential, [r, z])
    }

    fn value_at(&self, quantity: Quantity, point: [f64; 2]) -> Option<f64> {
        let analysis =
            self.outcome.analyses.iter().find(|analysis| analysis.physics == quantity.physics())?;
        let sample = analysis.view().field().at(point.map(|x| x * analysis.units.length))?;
        Some(analysis.view().read(quantity, &sample))
    }

    /// The fault at which a deck stopped, if it was solved with [`keep_finished`](crate::SolveOptions::keep_finished).
    pub fn stop(&self) -> Option<Error> {
        self.outcome.stop.clone().map(wrap)
    }

    /// Tables that were left, limits that were passed, and the like.
    pub fn warnings(&self) -> &[String] {
        &self.outcome.warnings
    }

    /// Everything that `axitherm solve --json` prints.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    fn json(&self) -> serde_json::Value {
        let mut json = self.outcome.to_json();
        if let Some(convergence) = &self.convergence {
            json["convergence"] = convergence.to_json();
        }
        json
    }

    /// The tables that `axitherm solve` prints.
    pub fn summary(&self) -> String {
        let errors = self.convergence.as_ref().map(|convergence| convergence.text(&self.outcome));
        summary::solved(&self.outcome) + &errors.unwrap_or_default()
    }

    /// Each phase of the solve, with its wall time and how often it ran. The phases may change in any release.
    pub fn timings(&self) -> impl Iterator<Item = (&str, Duration, usize)> {
        self.outcome.timings.phases().iter().copied()
    }

    /// A picture of the field of each analysis, the thermal one first.
    pub fn pictures(&self) -> impl Iterator<Item = Picture<'_>> {
        self.outcome.analyses.iter().map(|analysis| Picture { analysis, title: &self.outcome.title })
    }

    /// Writes the fields as VTK, the pictures, profiles and histories, and the JSON. It returns their paths,
    /// with that of a time series that the solve has saved.
    pub fn write(&self, to: &Destination) -> Result<Vec<PathBuf>, Error> {
        write_outcome(
            &self.outcome,
            &self.json(),
            self.series_index.clone(),
            &to.files,
            to.linear_cells,
            &to.drawing,
            &self.gallery,
        )
        .map_err(wrap)
    }

    /// Writes a report as one self-contained web page, and returns its path.
    pub fn write_report(&self, to: &Destination) -> Result<PathBuf, Error> {
        let page = page::of_solve(&self.outcome, &self.sources, &to.drawing, &self.gallery, |page| {
            if let Some(convergence) = &self.convergence {
                convergence.add_to(page, &self.outcome);
            }
        });
        to.files.write(".html", page).map_err(wrap)
    }
}

/// The picture of one field. It is drawn when a format is asked for.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    analysis: &'a Analysis,
    title: &'a str,
}

impl Picture<'_> {
    /// Draws it as SVG.
    pub fn to_svg(&self) -> String {
        figures::field_as(&Default::default(), self.analysis, self.title, |picture| picture.svg())
    }

    /// Draws it as PNG.
    pub fn to_png(&self) -> Vec<u8> {
        svg_to_png(&self.to_svg())
    }
}
