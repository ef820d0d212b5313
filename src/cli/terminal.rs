//! Printing: results go to stdout, and all else to stderr.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::failure::Failure;

fn cannot_print(error: impl std::error::Error) -> Failure {
    Failure::Failed(format!("cannot print: {error}"))
}

pub fn print(text: &str) -> Result<(), Failure> {
    std::io::stdout().write_all(text.as_bytes()).map_err(cannot_print)
}

/// Prints the library's JSON with indentation. The order of keys and every digit are kept.
pub fn print_json(json: &str) -> Result<(), Failure> {
    let value: serde_json::Value = json.parse().map_err(cannot_print)?;
    print(&format!("{value:#}\n"))
}

/// An argument as a message may quote it, with nothing in it that steers the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub fn warn(warnings: &[impl AsRef<str>]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {}", warning.as_ref()));
}

/// The line that ends a command which wrote files.
pub fn list_files(folder: &Path, paths: &[PathBuf]) -> String {
    let names: Vec<String> =
        paths.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).display().to_string()).collect();
    format!("Wrote to {}: {}\n", folder.display(), names.join(", "))
}
