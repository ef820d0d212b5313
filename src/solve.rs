//! A solve, and its options.

use axitherm_analysis::{Accuracy, Frame};
use axitherm_files::InputError;
use axitherm_results::TimeSeries;
use axitherm_study::Convergence;

use crate::destination::Destination;
use crate::error::{Error, wrap};
use crate::model::Model;
use crate::progress::Progress;
use crate::solution::Solution;

/// How a model is solved. By default that is once, on its own mesh, and no file is written.
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    converge: Option<f64>,
    time_series: Option<Destination>,
}

impl SolveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refines the mesh until each output's estimated error is within this share of it, between 0 and 1.
    #[must_use]
    pub fn converge(self, tolerance: f64) -> Self {
        Self { converge: Some(tolerance), ..self }
    }

    /// Saves the fields of a transient as it runs, as a series for ParaView.
    #[must_use]
    pub fn time_series(self, destination: &Destination) -> Self {
        Self { time_series: Some(destination.clone()), ..self }
    }
}

impl Model {
    /// Solves every analysis of the model. No file is written.
    pub fn solve(&mut self) -> Result<Solution, Error> {
        self.solve_with(&SolveOptions::new(), |_| ())
    }

    /// Solves as `options` say, and tells `progress` of each time step and each finer mesh.
    pub fn solve_with(
        &mut self,
        options: &SolveOptions,
        mut progress: impl FnMut(Progress),
    ) -> Result<Solution, Error> {
        self.solve_reporting(options, &mut progress).map_err(wrap)
    }

    fn solve_reporting(
        &mut self,
        options: &SolveOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Solution, axitherm_analysis::Error> {
        let mut series = options.time_series.as_ref().map(|to| TimeSeries::new(&to.files, to.linear_cells));
        if let Some(tolerance) = options.converge.filter(|tolerance| !(*tolerance > 0.0 && *tolerance < 1.0))
        {
            let error = InputError::new(format!("the tolerance {tolerance} is not between 0 and 1"));
            return Err(error.help("give a share, such as 1e-3").into());
        }
        self.session.accuracy = options.converge.map(Accuracy::OfOutputs);
        let outcome =
            self.input.frontend.solve(&self.overrides, &mut self.session, &mut |frame: &Frame| {
                progress(Progress::Step { time: frame.view.solution.time, end: frame.end });
                let Some(series) = &mut series else { return Ok(()) };
                // The series of a coarser mesh is kept until a finer one has a step to replace it with.
                if frame.history.rows.len() == 1 {
                    series.restart();
                }
                series.add(frame)
            })?;
        let convergence = options.converge.map(|tolerance| Convergence::of(&outcome, tolerance));
        let series_index = series.and_then(TimeSeries::into_index);
        Ok(Solution { outcome, convergence, series_index, sources: self.input.sources.clone() })
    }
}
