//! `axitherm check`.

use clap::Args;
use serde_json::json;

use crate::options::{Subject, print, warn};
use crate::{Failure, summary};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// Print one JSON object instead of the summary
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let (input, overrides) = options.subject.load()?;
    let outcome = input.check(&overrides)?;
    warn(&outcome.warnings);
    if !options.json {
        return print(&summary::checked(&outcome));
    }
    let all = outcome.to_json();
    let checked = json!({
        "parameters": all["parameters"],
        "mesh": all["mesh"],
        "assumptions": all["assumptions"],
        "warnings": all["warnings"],
    });
    print(&format!("{checked:#}\n"))
}
