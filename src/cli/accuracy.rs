//! The option that every command which solves has.

use axitherm::Accuracy;
use clap::Args;

#[derive(Args)]
pub struct Goal {
    /// The error to aim at, such as 0.01% or 1e-4; `off` solves once, on the mesh as stated [default: 0.1%]
    #[arg(long, value_name = "SHARE|off")]
    pub accuracy: Option<Accuracy>,
}
