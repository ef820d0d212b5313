//! `axitherm calc`: the hand calculators.
//!
//! Each module turns options and files in engineers' units into SI, calls `axitherm_sizing`, and returns a
//! [`Calculation`]. Only [`run`] touches the disk or the terminal.

mod calculation;
mod chain;
mod channel;
mod columns;
mod contact;
mod exchanger;
mod fluid;
mod heat_pipe;
mod input;
mod pumped_loop;
mod rig;
mod wick;

use std::path::{Path, PathBuf};

use axitherm_files::{InputError, read_bytes, was_read, write_whole};
use clap::{Args, Subcommand};

pub use calculation::Calculation;
pub use input::Reader;

use super::{Failure, options};

const LARGEST_INPUT: u64 = 256 << 20;

/// One calculator with its options.
#[derive(Debug, Subcommand)]
pub enum Command {
    /// Plane, cylindrical and contact resistances in series
    Chain(WithOutput<chain::Options>),
    /// Contact conductance by Yovanovich's correlation, over a list of pressures
    Contact(WithOutput<contact::Options>),
    /// A water channel: film coefficient, pressure drop, and the size that a heat load needs
    Channel(WithOutput<channel::Options>),
    /// Contact resistance against pressure, from temperatures measured on a test rig
    Rig(WithOutput<rig::Options>),
    /// A heat pipe: resistance, and capillary, sonic and entrainment limits by tilt
    HeatPipe(WithOutput<heat_pipe::Options>),
    /// A wick: permeability, conductivity, capillary pressure, and rise against time
    Wick(WithOutput<wick::Options>),
    /// A heat exchanger: duty from UA, or UA from measured temperatures
    Exchanger(WithOutput<exchanger::Options>),
    /// A two-phase pumped loop: flow, pressure drops, pump, walls and accumulator
    Loop(WithOutput<pumped_loop::Options>),
}

/// A calculator's own options, and those that all share.
#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct WithOutput<T: Args> {
    #[command(flatten)]
    options: Box<T>,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
struct Output {
    /// Write the results, with their tables and plots, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object, in SI with temperatures in °C
    #[arg(long)]
    json: bool,
}

impl Command {
    fn output(&self) -> (&'static str, &Output) {
        match self {
            Self::Chain(with) => ("chain", &with.output),
            Self::Contact(with) => ("contact", &with.output),
            Self::Channel(with) => ("channel", &with.output),
            Self::Rig(with) => ("rig", &with.output),
            Self::HeatPipe(with) => ("heat-pipe", &with.output),
            Self::Wick(with) => ("wick", &with.output),
            Self::Exchanger(with) => ("exchanger", &with.output),
            Self::Loop(with) => ("loop", &with.output),
        }
    }
}

/// Calculates, taking every file through `read`. Nothing is printed or written.
pub fn evaluate(command: &Command, read: Reader) -> Result<Calculation, Failure> {
    let sheet = match command {
        Command::Chain(with) => with.options.evaluate(read),
        Command::Contact(with) => with.options.evaluate(),
        Command::Channel(with) => with.options.evaluate(),
        Command::Rig(with) => with.options.evaluate(read),
        Command::HeatPipe(with) => with.options.evaluate(read),
        Command::Wick(with) => with.options.evaluate(read),
        Command::Exchanger(with) => with.options.evaluate(),
        Command::Loop(with) => with.options.evaluate(read),
    };
    Ok(sheet.map_err(|refusal| refusal.0)?.finish())
}

/// Calculates, writes the files and prints the result.
pub fn run(command: &Command) -> Result<(), Failure> {
    let calculation = evaluate(command, &|path: &Path| read_bytes(path, LARGEST_INPUT))?;
    let (name, output) = command.output();
    let json = format!("{:#}\n", calculation.json);
    options::warn(&calculation.warnings);
    if let Some(folder) = &output.out {
        let mut files = vec![(format!("{name}-results.json"), json.clone().into_bytes())];
        files.extend(calculation.files());
        for path in files.iter().map(|(name, _)| folder.join(name)) {
            if was_read(&path) {
                let error = InputError::new("a result would replace this input").help("choose another --out");
                return Err(error.in_file(path.display().to_string()).into());
            }
        }
        for (name, bytes) in &files {
            write_whole(folder.join(name), bytes)?;
        }
        let paths: Vec<_> = files.iter().map(|(name, _)| folder.join(name)).collect();
        eprint!("{}", options::list_files(folder, &paths));
    }
    options::print(if output.json { &json } else { &calculation.summary })
}
