//! What `axitherm view` needs of the library. It serves that command alone, and may change in any release.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use axitherm_analysis::{Frame, Interrupt, Overrides, Value};
use axitherm_report::svg_to_png;
use axitherm_results::scene::{self, Frames};
use axitherm_results::setup::Setup;
use axitherm_results::{figures, page};
use serde_json::json;

use crate::error::{Error, wrap};
use crate::model::Model;
use crate::progress::Progress;

/// Every file that an input has named so far, whether or not it could be read.
pub fn files_named() -> Vec<PathBuf> {
    axitherm_files::files_named()
}

/// One solve, as another thread sees it.
#[derive(Default)]
pub struct Job {
    interrupt: Interrupt,
    /// The last step of a transient in words, and its share of the run.
    step: Mutex<Option<(String, f64)>>,
}

/// What a job has found.
pub struct Answer {
    /// The parameters, as JSON; null if the file could not be read.
    pub parameters: serde_json::Value,
    /// The settings that were used, which are those that name a parameter.
    pub settings: Vec<(String, String)>,
    /// The result.
    pub case: Result<Case, Error>,
}

/// A solved or checked model, with the frames of its transient.
pub struct Case {
    outcome: axitherm_analysis::Outcome,
    frames: Frames,
    sources: Vec<[String; 2]>,
}

impl Job {
    /// Whether a model has a parameter. One that cannot be read may have any.
    pub fn knows(path: &Path, parameter: &str) -> bool {
        let parameters =
            Model::load(path).ok().and_then(|model| model.input.frontend.parameters(&Overrides::new()).ok());
        parameters.is_none_or(|parameters| parameters.contains_key(parameter))
    }

    /// Makes the solve end with an error, at its next iteration.
    pub fn cancel(&self) {
        self.interrupt.raise();
    }

    /// Where it stands, in words, and as a share if that is known.
    pub fn progress(&self) -> (String, Option<f64>) {
        match (self.step.lock().unwrap_or_else(PoisonError::into_inner).clone(), self.interrupt.nodes()) {
            (_, 0) => ("meshing".into(), None),
            (Some((text, share)), nodes) => (format!("{nodes} nodes, {text}"), Some(share)),
            (None, nodes) => (format!("{nodes} nodes"), None),
        }
    }

    /// Reads the file anew and solves it, exactly as `solve --set` does; or only checks it.
    pub fn run(&self, path: &Path, mut settings: Vec<(String, String)>, only_checks: bool) -> Answer {
        let mut model = match Model::load(path) {
            Ok(model) => model,
            Err(error) => return Answer { parameters: json!(null), settings, case: Err(error) },
        };
        let frontend = &model.input.frontend;
        // An edit may have removed a parameter that the page has set.
        let defaults = frontend.parameters(&Overrides::new()).ok();
        settings.retain(|(name, _)| defaults.as_ref().is_none_or(|defaults| defaults.contains_key(name)));
        model.overrides = settings.iter().map(|(name, text)| (name.clone(), Value::parse(text))).collect();
        let evaluated = frontend.parameters(&model.overrides).ok().or(defaults);
        let parameters = evaluated.map(|parameters| {
            let describe = |(name, p): (String, axitherm_analysis::Parameter)| {
                json!({ "name": name, "value": p.value, "unit": p.unit, "description": p.description, "assumed": p.assumed, "derived": p.derived, "choices": p.choices })
            };
            parameters.into_iter().map(describe).collect::<Vec<_>>()
        });
        Answer { parameters: json!(parameters), settings, case: self.solve(model, only_checks) }
    }

    fn solve(&self, mut model: Model, only_checks: bool) -> Result<Case, Error> {
        let mut frames = Frames::default();
        let mut pass = 0;
        let mut observe = |frame: &Frame| {
            pass += usize::from(frame.history.rows.len() == 1);
            let (time, end) = (frame.view.solution.time, frame.end);
            let step = (Progress::Step { time, end, pass }.to_string(), time / end);
            *self.step.lock().unwrap_or_else(PoisonError::into_inner) = Some(step);
            frames.add(frame);
            Ok(())
        };
        model.session.interrupt = self.interrupt.clone();
        let outcome = match only_checks {
            true => model.input.frontend.check(&model.overrides),
            false => model.input.frontend.solve(&model.overrides, &mut model.session, &mut observe),
        };
        Ok(Case { outcome: outcome.map_err(wrap)?, frames, sources: model.input.sources })
    }
}

impl Case {
    /// All that the page shows but its meshes and fields.
    pub fn scene(&self) -> serde_json::Value {
        scene::summary(&self.outcome, &self.frames)
    }

    /// An array of an analysis, or one of the files `setup.png`, `fields.vtu` and `report.html`.
    pub fn part(&self, analysis: usize, name: &str, frame: Option<usize>) -> Option<Vec<u8>> {
        let outcome = &self.outcome;
        let analysis = outcome.analyses.get(analysis)?;
        let view = self.frames.view(analysis, frame);
        match name {
            "setup.png" => Some(
                Setup::of(outcome, analysis)
                    .picture(analysis, &outcome.title, |picture| svg_to_png(&picture.svg())),
            ),
            "nodes" | "elements" | "borders" => scene::array(analysis, &view, name),
            _ if !outcome.is_solved => None,
            "fields.vtu" => {
                Some(figures::vtu(&view, if frame.is_none() { &analysis.errors.cells } else { &[] }, false))
            }
            "report.html" => Some(
                page::of_solve(outcome, &self.sources, &Default::default(), &Default::default(), |_| ())
                    .into(),
            ),
            _ => scene::array(analysis, &view, name),
        }
    }
}
