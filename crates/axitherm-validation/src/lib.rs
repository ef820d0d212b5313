//! Runs validation cases, and compares each result with its reference.
//!
//! A [`Suite`] reads files of cases, and running it gives a [`Report`]. Models are opened by a [`Loader`]
//! that the caller hands in, so this crate knows no front end. Nothing here prints or writes.

mod compare;
mod format;
mod kind;
mod plots;
mod report;
mod run;
mod suite;
mod tables;

use std::path::PathBuf;

use axitherm_analysis::Files;
use axitherm_files::InputError;

use compare::Tally;
use run::Job;
pub use run::Loader;
use suite::CaseFile;

/// Files of cases, and which of their cases are to be run.
pub struct Suite {
    files: Vec<CaseFile>,
    /// The index of each chosen case's file, and its own in that file.
    chosen: Vec<(usize, usize)>,
}

/// What a run of a suite found, in each of its forms.
#[derive(Debug)]
pub struct Report {
    /// Every value, for a terminal.
    pub text: String,
    /// The misses and the counts alone.
    pub brief: String,
    /// What `--json` prints.
    pub json: serde_json::Value,
    /// The name and contents of the web page, the Markdown page and its plots.
    pub files: Vec<(String, String)>,
    /// How many values miss their references.
    pub missed: usize,
}

impl Suite {
    fn new(files: Vec<CaseFile>) -> Self {
        let cases =
            |(at, file): (usize, &CaseFile)| (0..file.topic.cases.len()).map(move |index| (at, index));
        Self { chosen: files.iter().enumerate().flat_map(cases).collect(), files }
    }

    /// The cases in the folder `validation` of the built-in `files`.
    pub fn built_in(files: Files) -> Result<Self, InputError> {
        suite::built_in(files).map(Self::new)
    }

    /// The cases in these files and folders.
    pub fn load(paths: &[PathBuf]) -> Result<Self, InputError> {
        if paths.is_empty() {
            return Err(InputError::new("no file of validation cases is named"));
        }
        suite::load(paths).map(Self::new)
    }

    /// Keeps the cases with this text in their title, their topic's title or their file's name.
    pub fn only(mut self, text: &str) -> Result<Self, InputError> {
        self.chosen.retain(|&(file, index)| mentions(&self.files[file], index, text));
        if self.chosen.is_empty() {
            let topics: Vec<&str> = self.files.iter().map(|file| file.topic.title.as_str()).collect();
            let error = InputError::new(format!("no case mentions `{text}`"));
            return Err(error.help(format!("the topics are: {}", topics.join("; "))));
        }
        Ok(self)
    }

    /// Runs and judges the cases. `progress` is told how many rows are done, and of how many.
    pub fn run(&self, load: Loader, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Report, InputError> {
        let job = |&(file, index): &(usize, usize)| Job { file: &self.files[file], index, what_if: false };
        let jobs: Vec<Job> = self.chosen.iter().map(job).collect();
        let what_ifs =
            jobs.iter().filter(|job| job.case().what_if.is_some()).map(|&job| Job { what_if: true, ..job });
        let answers = run::all(&jobs.iter().copied().chain(what_ifs).collect::<Vec<_>>(), load, progress)?;
        let mut what_ifs = answers[jobs.len()..].iter();
        let cases = std::iter::zip(&jobs, &answers)
            .map(|(&job, answers)| {
                compare::judge(job, answers, job.case().what_if.as_ref().and_then(|_| what_ifs.next()))
            })
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Report {
            text: report::terminal(&cases, false),
            brief: report::terminal(&cases, true),
            json: report::json(&cases),
            files: report::files(&cases),
            missed: Tally::of(tables::lines(&cases)).missed,
        })
    }
}

fn mentions(file: &CaseFile, index: usize, text: &str) -> bool {
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    [&file.topic.cases[index].title, &file.topic.title, &*stem]
        .iter()
        .any(|name| name.to_lowercase().contains(&text.to_lowercase()))
}
