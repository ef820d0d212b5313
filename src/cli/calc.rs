//! `axitherm calc`.

use axitherm::command_line::{Command, calculate};

use crate::failure::Failure;
use crate::terminal::{list_files, print, print_json, warn};

pub fn run(command: &Command) -> Result<(), Failure> {
    let calculation = calculate(command)?;
    let output = command.output();
    warn(calculation.warnings());
    if let Some(folder) = &output.out {
        eprint!("{}", list_files(folder, &calculation.write(folder)?));
    }
    if output.json { print_json(&calculation.to_json()) } else { print(&calculation.summary()) }
}
