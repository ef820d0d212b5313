//! Runs the cases as `solve` and `calc` would, several at a time.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use axitherm_files::InputError;
use axitherm_model::{Overrides, Session, Value};
use axitherm_study::Input;
use clap::Parser;
use indicatif::ProgressBar;

use super::format::Case;
use super::suite::File;
use crate::{Failure, calc};

/// What `--json` would print for each row, or why its solve failed.
pub type Answers = Vec<Result<serde_json::Value, String>>;

/// All rows of one case, with or without its what-if.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub file: &'a File,
    pub index: usize,
    pub what_if: bool,
}

#[derive(Parser)]
#[command(name = "calc", no_binary_name = true)]
struct CalcLine {
    #[command(subcommand)]
    command: calc::Command,
}

/// The answers of each job, in order. Bad input in any of them is an error.
pub fn all(jobs: &[Job]) -> Result<Vec<Answers>, InputError> {
    let progress = ProgressBar::new(jobs.iter().map(|job| job.case().rows() as u64).sum());
    let (next, results) = (AtomicUsize::new(0), jobs.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
    let work = || {
        let turns = std::iter::from_fn(|| Some(next.fetch_add(1, Ordering::Relaxed)));
        for index in turns.take_while(|&index| index < jobs.len()) {
            if results[index].get_or_init(|| jobs[index].run(&progress)).is_err() {
                next.store(jobs.len(), Ordering::Relaxed);
            }
        }
    };
    // Plain threads: each solve uses rayon's pool itself, and must not take up another solve while it waits.
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(jobs.len()) {
            scope.spawn(work);
        }
        work();
    });
    progress.finish_and_clear();
    results.into_iter().map_while(OnceLock::into_inner).collect()
}

impl<'a> Job<'a> {
    pub fn case(&self) -> &'a Case {
        &self.file.topic.cases[self.index]
    }

    fn run(&self, progress: &ProgressBar) -> Result<Answers, InputError> {
        let case = self.case();
        let load = |name: &String| Input::load(&self.file.beside(name.replace('\\', "/")), &self.file.files);
        let input = case.model.as_ref().map(load).transpose().map_err(|error| self.blame(error))?;
        let mut session = Session::default();
        let mut answer = |row| {
            let mut settings = case.settings(row);
            settings
                .extend(case.what_if.iter().filter(|_| self.what_if).flat_map(|what_if| what_if.set.clone()));
            match &input {
                Some(input) => Ok(input.solve(&settings, &mut session, &mut |_| Ok(()))?.to_json()),
                None => self.calculate(&settings),
            }
        };
        (0..case.rows())
            .map(|row| {
                let answer = answer(row);
                progress.inc(1);
                match answer {
                    Ok(json) => Ok(Ok(json)),
                    Err(Failure::Failed(why)) => Ok(Err(why)),
                    Err(Failure::Input(error)) => Err(self.blame(error)),
                }
            })
            .collect()
    }

    fn calculate(&self, settings: &Overrides) -> Result<serde_json::Value, Failure> {
        let fill = |word: &str| {
            settings.iter().fold(word.to_owned(), |word, (name, value)| {
                let exact = match value {
                    Value::Number(number) => number.to_string(),
                    Value::Text(text) => text.clone(),
                };
                word.replace(&format!("{{{name}}}"), &exact)
            })
        };
        let words = self.case().calc.iter().flat_map(|line| line.split_whitespace()).map(fill);
        let line = CalcLine::try_parse_from(words).map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            InputError::new(cause.split_whitespace().collect::<Vec<_>>().join(" "))
                .help("see `axitherm calc --help`")
        })?;
        Ok(calc::evaluate(&line.command, &|path: &Path| self.file.files.read(&self.file.beside(path)))?.json)
    }

    /// Points at the case, unless the error has a line of its own.
    fn blame(&self, error: InputError) -> InputError {
        if error.line().is_some() {
            return error.context(format_args!("in the case `{}`", self.case().title));
        }
        let file = error.file().map(|file| format!("{file}: ")).unwrap_or_default();
        let plain = InputError::new(format!("{file}{}", error.message()));
        let plain = error.help_text().into_iter().fold(plain, InputError::help);
        self.file.error(
            self.index,
            &[if self.case().model.is_some() { "model" } else { "calc" }.into()],
            plain,
        )
    }
}
