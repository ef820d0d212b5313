//! `axitherm validate`: runs the cases in validation/, and compares each result with its reference.

mod compare;
mod format;
mod plots;
mod report;
mod run;
mod suite;
mod tables;

use std::path::PathBuf;

use axitherm_files::{InputError, write_whole};
use clap::Args;

use crate::Failure;
use crate::options::{make_folder, print};
use compare::Tally;
use run::Job;

#[derive(Args)]
pub struct Options {
    /// Files of cases, or folders that hold them [default: the built-in cases]
    #[arg(value_name = "CASES")]
    paths: Vec<PathBuf>,
    /// Run only the cases with this text in their title, their topic's title or their file's name
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Print only the misses and the summary
    #[arg(long, conflicts_with = "json")]
    brief: bool,
    /// The folder for the Markdown and HTML reports
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Write no files
    #[arg(long, conflicts_with = "out")]
    no_files: bool,
    /// Print one JSON object instead of the tables
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let files = suite::load(&options.paths)?;
    let mut jobs: Vec<Job> = files
        .iter()
        .flat_map(|file| (0..file.topic.cases.len()).map(move |index| Job { file, index, what_if: false }))
        .collect();
    if let Some(text) = &options.only {
        jobs.retain(|job| mentions(job, text));
        if jobs.is_empty() {
            let topics: Vec<&str> = files.iter().map(|file| file.topic.title.as_str()).collect();
            let error = InputError::new(format!("no case mentions `{text}`"));
            return Err(error.help(format!("the topics are: {}", topics.join("; "))).into());
        }
    }
    if !options.no_files {
        make_folder(&options.out)?;
    }
    let what_ifs =
        jobs.iter().filter(|job| job.case().what_if.is_some()).map(|&job| Job { what_if: true, ..job });
    let answers = run::all(&jobs.iter().copied().chain(what_ifs).collect::<Vec<_>>())?;
    let mut what_ifs = answers[jobs.len()..].iter();
    let cases = std::iter::zip(&jobs, &answers)
        .map(|(&job, answers)| {
            compare::judge(job, answers, job.case().what_if.as_ref().and_then(|_| what_ifs.next()))
        })
        .collect::<Result<Vec<_>, _>>()?;

    print(&if options.json {
        format!("{:#}\n", report::json(&cases))
    } else {
        report::terminal(&cases, options.brief)
    })?;
    if !options.no_files {
        for (name, text) in report::files(&cases) {
            write_whole(options.out.join(name), text)?;
        }
        eprintln!("Wrote to {}: validation.html, and validation.md with its plots", options.out.display());
    }
    match Tally::of(tables::lines(&cases)).missed {
        0 => Ok(()),
        1 => Err(Failure::Failed("1 value misses its reference".into())),
        missed => Err(Failure::Failed(format!("{missed} values miss their references"))),
    }
}

fn mentions(job: &Job, text: &str) -> bool {
    let stem = job.file.path.file_stem().unwrap_or_default().to_string_lossy();
    [&job.case().title, &job.file.topic.title, &*stem]
        .iter()
        .any(|name| name.to_lowercase().contains(&text.to_lowercase()))
}
