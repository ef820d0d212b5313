//! The commands that solve a model many times.
//!
//! Arguments and study files both become a [`Job`]. Sweeps and samples go through `batch`, which saves each
//! case in a journal; their reports are made from that journal alone, so `merge` makes the same ones.

mod batch;
mod digest;
mod file;
mod find;
mod job;
mod merge;
mod plots;
mod report;
mod sample;
mod sensitivity;
mod sweep;

use std::path::PathBuf;

use axitherm_files::InputError;
use axitherm_study::{Factor, Method, Sampling, Search, Shard};
use clap::{Args, Subcommand};

use crate::Failure;
use crate::options::Subject;
use job::{Job, Task};

const DEFAULT_COUNT: usize = 200;

#[derive(Subcommand)]
pub enum Command {
    /// Solve for lists or grids of values, or for the cases of a table
    #[command(after_help = "Examples:
  axitherm sweep model.json --vary bore=8,10,12 --vary pressure=0.1:5:8
  axitherm sweep model.json --cases runs.xlsx

After an interruption, the same command goes on where it stopped.")]
    Sweep {
        #[command(flatten)]
        subject: Subject,
        /// A list (8,10,12 or copper,al5083), FROM:TO:COUNT or FROM:TO:COUNT:log; several make a grid
        #[arg(long, value_name = "NAME=VALUES", value_parser = pair, required_unless_present = "cases")]
        vary: Vec<(String, String)>,
        /// A CSV file or a spreadsheet, with a column for each parameter and a row for each case
        #[arg(long, value_name = "TABLE")]
        cases: Option<PathBuf>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        batch: Batch,
    },
    /// Find the value of a parameter at which an output reaches a target
    #[command(after_help = "Example:\n  axitherm find model.json --vary bore=8:24 --until front=-0.2")]
    Find {
        #[command(flatten)]
        subject: Subject,
        /// The parameter, and the range to search
        #[arg(long, value_name = "NAME=FROM:TO", value_parser = pair)]
        vary: (String, String),
        /// The output, and the value that it should have
        #[arg(long, value_name = "OUTPUT=VALUE", value_parser = pair)]
        until: (String, String),
        #[command(flatten)]
        output: Output,
    },
    /// Rank the parameters by how strongly each output depends on them
    Sensitivity {
        #[command(flatten)]
        subject: Subject,
        /// The parameters [default: every number that is not a formula of others]
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        vary: Vec<String>,
        #[command(flatten)]
        output: Output,
    },
    /// Carry the uncertainty of parameters through to the outputs and limits
    #[command(
        alias = "uncertainty",
        after_help = "Distributions:
  normal:MEAN:SD           SD may be a share of the mean, such as 5%
  normal:MEAN:SD:LOW:HIGH  cut off; leave an end empty to keep it open
  lognormal:MEAN:SD        both of the value itself
  uniform:LOW:HIGH
  loguniform:LOW:HIGH
  triangular:LOW:PEAK:HIGH

Example:
  axitherm sample model.json --vary power=normal:2000:5% --vary bore=uniform:19:20"
    )]
    Sample {
        #[command(flatten)]
        subject: Subject,
        /// An uncertain parameter
        #[arg(long, value_name = "NAME=DISTRIBUTION", value_parser = pair, required = true)]
        vary: Vec<(String, String)>,
        /// How many cases to draw
        #[arg(long, value_name = "N", default_value_t = DEFAULT_COUNT)]
        count: usize,
        /// The same seed draws the same cases
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u32,
        /// `latin` for a Latin hypercube, or `sobol`
        #[arg(long, default_value = "latin")]
        method: Method,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        batch: Batch,
    },
    /// Run a sweep, search, sensitivity study or sample that is kept in a file
    Study {
        /// The study file
        file: PathBuf,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        batch: Batch,
    },
    /// Join the shards of a sweep or a sample, and write its results
    Merge {
        /// The shards' --out folders, or their .jsonl files
        #[arg(value_name = "PATH", default_value = "out")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
}

/// Where results go.
#[derive(Args)]
pub struct Output {
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// The start of the files' names [default: after the model and what is varied, or the study file]
    #[arg(long)]
    name: Option<String>,
    /// Write no files
    #[arg(long, conflicts_with_all = ["out", "name"])]
    no_files: bool,
    /// Print one JSON object instead of the tables
    #[arg(long)]
    json: bool,
}

/// How the cases of a sweep or a sample are run.
#[derive(Args, Default, PartialEq)]
pub struct Batch {
    /// Write each case's field, as a series for ParaView
    #[arg(long, conflicts_with = "no_files")]
    vtk: bool,
    /// Solve only part I of N, for `axitherm merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "no_files")]
    shard: Option<Shard>,
    /// Solve every case, even those that an earlier run has saved
    #[arg(long)]
    fresh: bool,
}

fn pair(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write a name, then `=`, then its value or values")?;
    Ok((name.trim().into(), value.trim().into()))
}

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Sweep { subject, vary, cases, output, batch } => {
            let factors =
                vary.iter().map(|(name, text)| Factor::parse(name, text)).collect::<Result<_, _>>()?;
            Job::new(subject, Task::Sweep { factors, table: cases }).run(&output, &batch)
        }
        Command::Find { subject, vary: (parameter, range), until: (name, target), output } => {
            let range = Search::parse_range(&range).map_err(|error| error.context("--vary"))?;
            let target = target
                .parse()
                .map_err(|_| InputError::new(format!("--until: `{target}` is not a number")))?;
            let search = Search { parameter, range, output: name, target };
            Job::new(subject, Task::Find(search)).run(&output, &Batch::default())
        }
        Command::Sensitivity { subject, vary, output } => {
            let names = vary.iter().map(|name| name.trim().into()).collect();
            Job::new(subject, Task::Sensitivity(names)).run(&output, &Batch::default())
        }
        Command::Sample { subject, vary, count, seed, method, output, batch } => {
            let input = |(name, text): (String, String)| match text.parse() {
                Ok(distribution) => Ok((name, distribution)),
                Err(error) => Err(InputError::context(error, name)),
            };
            let inputs = vary.into_iter().map(input).collect::<Result<_, _>>()?;
            Job::new(subject, Task::Sample(Sampling { inputs, count, seed, method })).run(&output, &batch)
        }
        Command::Study { file, output, mut batch } => {
            let (job, vtk) = file::read(&file)?;
            batch.vtk |= vtk && !output.no_files;
            job.run(&output, &batch)
        }
        Command::Merge { paths, output } => merge::run(&paths, &output),
    }
}
