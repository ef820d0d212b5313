//! Sweeps the bore of the stack, and writes each case's field as VTK, a table, plots and a report.
//!
//! Run it with `cargo run --example sweep -- FOLDER`.

use std::path::{Path, PathBuf};

use axitherm::{Error, Model, Study, StudyOptions};

/// Runs the sweep, and returns the paths of the results.
pub fn sweep(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let model = Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/stack.json"))?;
    let study = Study::sweep(&[("bore", "8:20:4")])?;
    let options = StudyOptions::new().folder(folder).name("bores").vtk(true);

    let results = study.run(&model, &options, |progress| eprintln!("{progress}"))?;
    for warning in results.warnings() {
        eprintln!("warning: {warning}");
    }
    print!("{}", results.summary());
    let paths = results.write()?;
    results.failure().map_or(Ok(paths), Err)
}

fn main() -> Result<(), Error> {
    let folder = std::env::args_os().nth(1).unwrap_or("out".into());
    for path in sweep(folder.as_ref())? {
        println!("Wrote {}", path.display());
    }
    Ok(())
}
