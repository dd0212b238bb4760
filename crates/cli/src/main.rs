//! The `hindsight` command: a language server, and its answers in a terminal.

mod commands;
mod inputs;
mod logging;
mod memory;
mod progress;
mod report;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::{Command, Status};

/// Inferred types while you type, for OCaml, Sail, CaMPL and V.
#[derive(Parser)]
#[command(name = "hindsight", version)]
#[command(after_help = "Exit status: 0 no errors, 1 errors found, 2 could not run.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    terminal::report_panics();
    if let Err(failure) = logging::start() {
        return ExitCode::from(failure.report() as u8);
    }
    let status = match ide::spawn("command", || command.run()) {
        Ok(thread) => thread.join().unwrap_or(Status::CouldNotRun),
        Err(error) => commands::Failure::from(error).report(),
    };
    ExitCode::from(status as u8)
}
