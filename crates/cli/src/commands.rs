//! The commands, one to a file, and how they end.

mod check;
mod completions;
mod doctor;
mod dump;
mod explain;
mod hints;
mod init;
mod lsp;
mod types;

use std::io;

use base::{Code, Diagnostic, Severity};
use ide::Interrupted;

use crate::terminal;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Lsp(lsp::Lsp),
    Check(check::Check),
    Types(types::Types),
    Hints(hints::Hints),
    Explain(explain::Explain),
    Doctor(doctor::Doctor),
    Init(init::Init),
    Dump(dump::Dump),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self) -> Status {
        let outcome = match self {
            Command::Lsp(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Types(command) => command.run(),
            Command::Hints(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Doctor(command) => command.run(),
            Command::Init(command) => command.run(),
            Command::Dump(command) => command.run(),
            Command::Completions(command) => command.run(),
        };
        outcome.unwrap_or_else(Failure::report)
    }
}

/// The exit status. The worst of several wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Clean = 0,
    Errors = 1,
    CouldNotRun = 2,
}

impl Status {
    fn of(diagnostics: &[Diagnostic]) -> Status {
        let status = |it: &Diagnostic| match (it.code, it.severity) {
            (Code::Internal, _) => Status::CouldNotRun,
            (_, Severity::Error) => Status::Errors,
            _ => Status::Clean,
        };
        diagnostics.iter().map(status).max().unwrap_or(Status::Clean)
    }
}

/// Why a command could not run, in words for the user.
#[derive(PartialEq, Eq)]
pub(crate) struct Failure(pub(crate) String);

impl Failure {
    pub(crate) fn report(self) -> Status {
        terminal::error(&self.0);
        Status::CouldNotRun
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure(error.to_string())
    }
}

impl From<Interrupted> for Failure {
    fn from(interrupted: Interrupted) -> Self {
        Failure(interrupted.to_string())
    }
}
