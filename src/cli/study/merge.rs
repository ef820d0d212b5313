//! `axitherm merge`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use axitherm_files::{InputError, file_stem_for};
use axitherm_study::Journal;

use super::digest::{numbers, plural};
use super::{Output, batch};
use crate::Failure;
use crate::options::{Destination, make_folder};

pub fn run(paths: &[PathBuf], output: &Output) -> Result<(), Failure> {
    let mut files = paths.iter().map(|path| journals(path)).collect::<Result<Vec<_>, _>>()?.concat();
    let mut seen = BTreeSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    let journal = Journal::merge(&files)?;
    let mut warnings = journal.warnings.clone();
    if !journal.doubled.is_empty() {
        let (count, which) =
            (plural(journal.doubled.len(), "case"), numbers(journal.doubled.iter().copied()));
        warnings.push(format!("{count} doubled, and counted once: {which}"));
    }
    let has_gaps = (0..journal.header.plan.count()).any(|index| journal.folder_of(index).is_none());
    let counts: BTreeSet<usize> = journal.shards.iter().map(|(shard, _)| shard.count).collect();
    for count in counts.into_iter().filter(|_| has_gaps) {
        let whole = journal.shards.iter().filter(|(shard, is_whole)| *is_whole && shard.count == count);
        let whole: BTreeSet<usize> = whole.map(|(shard, _)| shard.number - 1).collect();
        let lacking = numbers((0..count).filter(|index| !whole.contains(index)));
        warnings.extend(
            (!lacking.is_empty())
                .then(|| format!("of {count} shards, these are missing or unfinished: {lacking}")),
        );
    }
    if !output.no_files {
        make_folder(&output.out)?;
    }
    let stem = file_stem_for(output.name.as_ref().unwrap_or(&journal.header.name));
    let destination = (!output.no_files).then(|| Destination { folder: output.out.clone(), stem });
    batch::report(&journal, warnings, output, destination.as_ref())
}

/// The journals that a path stands for: itself, those in it, or those of the one study in it.
fn journals(path: &Path) -> Result<Vec<PathBuf>, InputError> {
    let direct = if path.is_dir() { Journal::files_in(path) } else { vec![path.into()] };
    if !direct.is_empty() {
        return Ok(direct);
    }
    let entries = std::fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    let studies = entries.filter(|folder| folder.to_string_lossy().ends_with(batch::CASES));
    let mut studies: Vec<Vec<PathBuf>> = studies.map(|folder| Journal::files_in(&folder)).collect();
    studies.retain(|files| !files.is_empty());
    let is_shard =
        |file: &PathBuf| file.file_name().is_some_and(|name| name.to_string_lossy().starts_with("shard-"));
    if studies.iter().flatten().any(is_shard) {
        studies.retain(|files| files.iter().any(is_shard));
    }
    let error = match &studies[..] {
        [files] => return Ok(files.clone()),
        [] => InputError::new("there are no saved cases here")
            .help("give the folder that the shards had as --out"),
        _ => {
            let folders = studies.iter().filter_map(|files| Some(files[0].parent()?.display().to_string()));
            let folders = Vec::from_iter(folders.collect::<BTreeSet<_>>());
            InputError::new("this folder holds several studies")
                .help(format!("name one: {}", folders.join(", ")))
        }
    };
    Err(error.in_file(path.display().to_string()))
}
