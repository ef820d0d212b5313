//! A solve, and its options.

use axitherm_analysis::{self as analysis, Frame};
use axitherm_files::InputError;
use axitherm_results::TimeSeries;
use axitherm_study::Convergence;

use crate::accuracy::Accuracy;
use crate::destination::Destination;
use crate::error::{Error, wrap};
use crate::model::Model;
use crate::progress::Progress;
use crate::solution::Solution;

/// How a model is solved. By default that is to its own accuracy, or else to 0.1 %, and no file is written.
#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    accuracy: Option<Accuracy>,
    converge: Option<f64>,
    time_series: Option<Destination>,
    keep_finished: bool,
}

impl SolveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The error to aim at, in place of the model's own. It cannot be combined with [`Self::converge`].
    #[must_use]
    pub fn accuracy(self, accuracy: Accuracy) -> Self {
        Self { accuracy: Some(accuracy), ..self }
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

    /// If a deck stops at a fault after it has solved, gives what it has finished in place of the error.
    /// [`Solution::stop`] then holds that error.
    #[must_use]
    pub fn keep_finished(self) -> Self {
        Self { keep_finished: true, ..self }
    }

    /// What the driver is asked for.
    fn goal(&self) -> Result<Option<analysis::Accuracy>, InputError> {
        match (self.accuracy, self.converge) {
            (accuracy, None) => Ok(accuracy.map(|accuracy| accuracy.0)),
            (Some(_), Some(_)) => {
                Err(InputError::new("`accuracy` and `converge` both set the error to aim at")
                    .help("leave one out"))
            }
            (None, Some(tolerance)) if tolerance > 0.0 && tolerance < 1.0 => {
                Ok(Some(analysis::Accuracy::OfOutputs(tolerance)))
            }
            (None, Some(tolerance)) => {
                let error = InputError::new(format!("the tolerance {tolerance} is not between 0 and 1"));
                Err(error.help("give a share, such as 1e-3"))
            }
        }
    }
}

impl Model {
    /// Solves every analysis of the model. No file is written.
    pub fn solve(&mut self) -> Result<Solution, Error> {
        self.solve_with(&SolveOptions::new(), |_| ())
    }

    /// Solves as `options` say, and tells `progress` of each time step.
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
    ) -> Result<Solution, analysis::Error> {
        let mut series = options.time_series.as_ref().map(|to| TimeSeries::new(&to.files, to.linear_cells));
        self.session.accuracy = options.goal()?;
        let mut pass = 0;
        let mut has_stepped = false;
        let mut is_known_long = false;
        let mut observe = |frame: &Frame| {
            let starts_pass = frame.history.rows.len() == 1;
            pass += usize::from((starts_pass && has_stepped) || pass == 0);
            has_stepped = !starts_pass;
            if frame.is_long() && !std::mem::replace(&mut is_known_long, true) {
                progress(Progress::Warning(&format!(
                    "this will be a long run: it takes at least {} time steps on {} nodes, and is repeated to estimate its error unless the accuracy is off",
                    frame.least_steps,
                    frame.view.problem.mesh.nodes.len()
                )));
            }
            progress(Progress::Step { time: frame.view.solution.time, end: frame.end, pass });
            let Some(series) = &mut series else { return Ok(()) };
            if starts_pass {
                series.restart();
            }
            series.add(frame)
        };
        self.session.keeps_finished = options.keep_finished;
        let outcome = self.input.frontend.solve(&self.overrides, &mut self.session, &mut observe);
        self.session.keeps_finished = false;
        let series_index = series.and_then(TimeSeries::finish);
        let outcome = outcome?;
        let convergence = options.converge.map(|tolerance| Convergence::of(&outcome, tolerance));
        Ok(Solution {
            outcome,
            convergence,
            series_index,
            sources: self.input.sources.clone(),
            gallery: Default::default(),
        })
    }
}
