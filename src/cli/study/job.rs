//! A study, whether it came from arguments or from a file.

use std::path::{Path, PathBuf};

use axitherm_files::{InputError, Json, Table, file_stem_for};
use axitherm_model::Overrides;
use axitherm_study::{Factor, Header, Plan, Sampling, Search, named};

use super::{Batch, Output, batch, find, sensitivity};
use crate::options::{Destination, Subject, warn};
use crate::{Failure, page};

pub enum Task {
    Sweep { factors: Vec<Factor>, table: Option<PathBuf> },
    Find(Search),
    Sensitivity(Vec<String>),
    Sample(Sampling),
}

pub struct Job {
    pub subject: Subject,
    pub task: Task,
    pub title: Option<String>,
    pub assumptions: Vec<String>,
    /// The study file, if there is one.
    pub origin: Option<Json>,
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Job {
    pub fn new(subject: Subject, task: Task) -> Self {
        Self { subject, task, title: None, assumptions: Vec::new(), origin: None }
    }

    /// Different studies of one model get different names, so that they can share a folder.
    fn name(&self) -> String {
        if let Some(file) = &self.origin {
            return stem(Path::new(&file.source().name));
        }
        let ending = match &self.task {
            Task::Sweep { factors, table } => {
                let varied =
                    table.iter().map(|table| stem(table)).chain(factors.iter().flat_map(|f| f.names.clone()));
                format!("sweep-{}", varied.collect::<Vec<_>>().join("-"))
            }
            Task::Find(search) => format!("find-{}", search.parameter),
            Task::Sensitivity(_) => "sensitivity".into(),
            Task::Sample(_) => "sample".into(),
        };
        format!("{}-{ending}", stem(&self.subject.model))
    }

    /// Points an error that has no line of its own at a key of the study file.
    fn place(&self, key: &str, error: InputError) -> InputError {
        match &self.origin {
            Some(file) if error.line().is_none() => file.error_at(&[key.into()], error),
            _ => error,
        }
    }

    pub fn run(self, output: &Output, batch: &Batch) -> Result<(), Failure> {
        let (input, fixed) = self.subject.load()?;
        let known = input.parameters(&fixed).map_err(|error| self.place("set", error))?;
        // A deck takes names in any case, and one spelling must not hide from another.
        let own = |name: String| named(&known, &name).map_or(name, |(own, _)| own.clone());
        let fixed: Overrides = fixed.into_iter().map(|(name, value)| (own(name), value)).collect();
        let name = file_stem_for(&output.name.clone().unwrap_or_else(|| self.name()));
        let destination = || -> Result<_, InputError> {
            let made = (!output.no_files).then(|| self.subject.destination(&output.out)).transpose()?;
            let made = made.map(|made| Destination { stem: name.clone(), ..made });
            // Writing would refuse these too, but only after all the solves.
            for ending in [".html", "-results.csv", "-summary.json"] {
                made.as_ref().map(|made| made.path(ending)).transpose()?;
            }
            Ok(made)
        };
        let mut sources = page::sources(&input, &self.subject.model);
        sources.extend(self.origin.iter().map(Json::source).map(|s| [s.name.clone(), s.text.clone()]));
        let plan = match &self.task {
            Task::Sample(sampling) => Plan::sample(&input, fixed, sampling.clone()),
            Task::Sweep { factors, table } => {
                let (mut all, mut warnings) = (Vec::new(), Vec::new());
                if let Some(table) = table {
                    all.push(Factor::from_table(&Table::read(table)?, &input, &fixed, &mut warnings)?);
                }
                warn(&warnings);
                Plan::grid(&input, fixed, [all, factors.clone()].concat())
            }
            _ if *batch != Batch::default() => {
                return Err(
                    InputError::new("--vtk, --shard and --fresh are for sweeps and samples only").into()
                );
            }
            Task::Find(search) => {
                let destination = destination()?;
                return find::run(&self, &input, &fixed, search, &sources)?
                    .deliver(output, destination.as_ref());
            }
            Task::Sensitivity(names) => {
                let destination = destination()?;
                return sensitivity::run(&self, &input, &fixed, names, &sources)?
                    .deliver(output, destination.as_ref());
            }
        };
        let plan = plan.map_err(|error| self.place("vary", error))?;
        let destination = destination()?;
        let mut header = Header::new(&name, &self.subject.model.display().to_string(), &input, plan)?;
        (header.title, header.assumptions) = (self.title, self.assumptions);
        (header.shard, header.sources) = (batch.shard, sources);
        batch::run(&input, header, output, batch, destination.as_ref())
    }
}
