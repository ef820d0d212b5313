//! Runs the cases of a sweep or a sample, and saves each as it ends.

use std::path::Path;

use axitherm_files::write_whole;
use axitherm_model::Outcome;
use axitherm_study::{Case, Design, Header, Input, Journal, Plan, solve_cases};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::digest::{Digest, describe, plural};
use super::{Batch, Output, sample, sweep};
use crate::options::{Destination, print, warn};
use crate::{Failure, figures, page};

/// The end of the name of the folder that holds a study's journals and fields.
pub const CASES: &str = "-cases";

/// The bar draws itself only on a terminal.
pub fn progress_bar(what: &str, count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {what}, {{eta}} left"));
    let bar =
        ProgressBar::new(count as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.tick();
    bar
}

pub fn run(
    input: &Input,
    header: Header,
    output: &Output,
    batch: &Batch,
    destination: Option<&Destination>,
) -> Result<(), Failure> {
    let folder = destination.map(|to| to.folder.join(format!("{}{CASES}", to.stem)));
    let journal = match &folder {
        Some(folder) => Journal::open(folder, header, batch.fresh)?,
        None => Journal::temporary(header)?,
    };
    warn(&journal.warnings);
    for name in journal.forget_stale(input)? {
        warn(&[format!(
            "`{name}` has changed since the last run, so the cases that read it are solved anew"
        )]);
    }
    let plan = &journal.header.plan;
    let order = plan.order(input);
    let own = &order[batch.shard.map_or(0..order.len(), |shard| shard.stretch(order.len()))];
    let is_done = |index: usize| journal.is_solved(index) && (!batch.vtk || has_fields(&journal, index));
    let left: Vec<usize> = own.iter().copied().filter(|&index| !is_done(index)).collect();
    if left.len() < own.len() {
        let (done, all) = (own.len() - left.len(), plural(own.len(), "case"));
        eprintln!("Resuming: {done} of {all} already solved. Add --fresh to solve all anew.");
    }

    let bar = progress_bar("cases", left.len());
    let ended = solve_cases(input, plan, &left, &|mut case, outcome| {
        if let (Some(outcome), Some(folder)) = (outcome, &folder) {
            if is_exhibited(plan, case.index) {
                case.exhibit = Some(page::exhibit(outcome, &describe(plan, &case)));
            }
            if batch.vtk {
                write_fields(&mut case, outcome, folder)?;
            }
        }
        bar.inc(1);
        journal.add(&case)
    });
    bar.finish_and_clear();
    ended?;
    match (batch.shard, folder) {
        (Some(_), Some(folder)) => end_shard(&journal, own, output, &folder),
        _ => report(&journal, Vec::new(), output, destination),
    }
}

/// Reports on all cases of a journal.
pub fn report(
    journal: &Journal,
    warnings: Vec<String>,
    output: &Output,
    destination: Option<&Destination>,
) -> Result<(), Failure> {
    let mut digest = Digest::new(&journal.header, warnings);
    let mut report = match &journal.header.plan.design {
        Design::Grid(_) => sweep::report(journal, &mut digest)?,
        Design::Sample(sampling) => sample::report(journal, sampling, &mut digest)?,
    };
    report.json["doubled"] = journal.doubled.iter().map(|index| index + 1).collect();
    if let Some(destination) = destination {
        report.files.extend(super::plots::series(journal, &digest.fields, &destination.folder));
    }
    report.deliver(output, destination)
}

/// A report shows the fields of the first case and, in a sweep, of the last.
fn is_exhibited(plan: &Plan, index: usize) -> bool {
    index == 0 || (matches!(plan.design, Design::Grid(_)) && index + 1 == plan.count())
}

fn has_fields(journal: &Journal, index: usize) -> bool {
    let (Ok(Some(case)), Some(folder)) = (journal.case(index), journal.folder_of(index)) else {
        return false;
    };
    !case.fields.is_empty() && case.fields.iter().all(|name| folder.join(name).is_file())
}

fn write_fields(case: &mut Case, outcome: &Outcome, folder: &Path) -> Result<(), Failure> {
    for (index, analysis) in outcome.analyses.iter().enumerate() {
        let name = format!("{:05}{}.vtu", case.index + 1, figures::ending(index, analysis.physics));
        write_whole(folder.join(&name), figures::vtu(&analysis.view(), false))?;
        case.fields.push(name);
    }
    Ok(())
}

/// A shard writes no tables: those of a part would be taken for those of the whole.
fn end_shard(journal: &Journal, own: &[usize], output: &Output, folder: &Path) -> Result<(), Failure> {
    let (mut digest, mut cases) = (Digest::new(&journal.header, Vec::new()), Vec::new());
    for &index in own {
        let case = journal.case(index)?;
        digest.add(index, case.as_ref());
        cases.extend(case.filter(|_| output.json).map(|case| sweep::case_json(&journal.header.plan, &case)));
    }
    warn(&digest.warnings());
    let shard = journal.header.shard.map(String::from).unwrap_or_default();
    print(&if output.json {
        format!("{:#}\n", digest.json(json!({ "shard": shard, "cases": cases })))
    } else {
        let [folder, out] = [folder, &output.out].map(|path| match path.display().to_string() {
            path if path.contains(' ') => format!("\"{path}\""),
            path => path,
        });
        let (solved, all) = (digest.solved, plural(own.len(), "case"));
        format!(
            "Shard {shard}: {solved} of its {all} solved. When all shards have ended, run\n  axitherm merge {folder} --out {out}\n"
        )
    })?;
    digest.failure().map_or(Ok(()), Err)
}
