//! Options and habits that commands share.

use std::io::Write;
use std::path::{Path, PathBuf};

use axitherm_files::{InputError, was_read, write_whole};
use axitherm_model::{Files, Overrides, Value};
use axitherm_study::Input;
use clap::Args;

use crate::Failure;

/// The input, and changes to its parameters.
#[derive(Args)]
pub struct Subject {
    /// A .json model or an APDL deck
    pub model: PathBuf,
    /// Give a parameter another value: a number, an expression or a material
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<(String, Value)>,
}

fn setting(text: &str) -> Result<(String, Value), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as bore=12")?;
    Ok((name.trim().into(), Value::parse(value)))
}

impl Subject {
    pub fn load(&self) -> Result<(Input, Overrides), InputError> {
        Ok((Input::load(&self.model, &Files::default())?, self.set.iter().cloned().collect()))
    }

    /// Where files named after the input go. The folder is made now, so that no solve is wasted on a bad one.
    pub fn destination(&self, folder: &Path) -> Result<Destination, InputError> {
        make_folder(folder)?;
        let stem = self.model.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Destination { folder: folder.into(), stem })
    }
}

pub fn make_folder(folder: &Path) -> Result<(), InputError> {
    std::fs::create_dir_all(folder).map_err(|error| {
        InputError::new(format!("cannot make the folder {}: {error}", folder.display()))
            .help("give another with --out")
    })
}

/// A folder, and the start of the names of the files in it.
pub struct Destination {
    pub folder: PathBuf,
    pub stem: String,
}

impl Destination {
    /// The path of the file whose name ends in `ending`, unless that file is one of the inputs.
    pub fn path(&self, ending: &str) -> Result<PathBuf, InputError> {
        let path = self.folder.join(format!("{}{ending}", self.stem));
        if was_read(&path) {
            let error = InputError::new("this file is an input, and a result would overwrite it");
            return Err(error.help("give another folder with --out").in_file(path.display().to_string()));
        }
        Ok(path)
    }

    /// Writes the file whose name ends in `ending`, and returns its path.
    pub fn write(&self, ending: &str, bytes: impl AsRef<[u8]>) -> Result<PathBuf, Failure> {
        let path = self.path(ending)?;
        write_whole(&path, bytes)?;
        Ok(path)
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    std::io::stdout()
        .write_all(text.as_bytes())
        .map_err(|error| Failure::Failed(format!("cannot print: {error}")))
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// The line that ends a command which wrote files.
pub fn list_files(folder: &Path, paths: &[PathBuf]) -> String {
    let names: Vec<String> =
        paths.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).display().to_string()).collect();
    format!("Wrote to {}: {}\n", folder.display(), names.join(", "))
}
