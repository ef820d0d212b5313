//! Runs the cases as `solve` and `calc` would, several at a time.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use axitherm_analysis::{Error, Files, Frontend, Overrides, Session, Value};
use axitherm_calculators::{Command, evaluate};
use axitherm_files::InputError;

use crate::format::Case;
use crate::suite::CaseFile;

/// Opens the model that a case names, with whichever front end reads it.
pub type Loader = fn(&Path, &Files) -> Result<Box<dyn Frontend>, InputError>;

/// What `--json` would print for each row, or why its solve failed.
pub type Answers = Vec<Result<serde_json::Value, String>>;

/// All rows of one case, with or without its what-if.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub file: &'a CaseFile,
    pub index: usize,
    pub what_if: bool,
}

/// The answers of each job, in order. Bad input in any of them is an error. `progress` is told how many rows
/// are done, and of how many.
pub fn all(
    jobs: &[Job],
    load: Loader,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<Answers>, InputError> {
    let rows = jobs.iter().map(|job| job.case().rows()).sum();
    progress(0, rows);
    let done = AtomicUsize::new(0);
    let count_row = || progress(done.fetch_add(1, Ordering::Relaxed) + 1, rows);
    let next = AtomicUsize::new(0);
    let results: Vec<_> = jobs.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        let turns = std::iter::from_fn(|| Some(next.fetch_add(1, Ordering::Relaxed)));
        for index in turns.take_while(|&index| index < jobs.len()) {
            if results[index].get_or_init(|| jobs[index].run(load, &count_row)).is_err() {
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
    results.into_iter().map_while(OnceLock::into_inner).collect()
}

impl<'a> Job<'a> {
    pub fn case(&self) -> &'a Case {
        &self.file.topic.cases[self.index]
    }

    fn run(&self, load: Loader, count_row: &dyn Fn()) -> Result<Answers, InputError> {
        let case = self.case();
        let open = |name: &String| load(&self.file.beside(name.replace('\\', "/")), &self.file.files);
        let input = case.model.as_ref().map(open).transpose().map_err(|error| self.locate(error))?;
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
                count_row();
                match answer {
                    Ok(json) => Ok(Ok(json)),
                    Err(Error::Failed(why)) => Ok(Err(why)),
                    Err(Error::Input(error)) => Err(self.locate(error)),
                }
            })
            .collect()
    }

    fn calculate(&self, settings: &Overrides) -> Result<serde_json::Value, Error> {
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
        let command = Command::parse(words.map(Into::into))?;
        Ok(evaluate(&command, &|path: &Path| self.file.files.read(&self.file.beside(path)))?.json)
    }

    /// Points at the case, unless the error has a line of its own.
    fn locate(&self, error: InputError) -> InputError {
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
