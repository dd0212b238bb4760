//! `hindsight completions SHELL`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Failure, Status};
use crate::{Arguments, terminal};

/// Print a completion script for a shell
#[derive(clap::Args)]
pub(crate) struct Completions {
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "hindsight", &mut script);
        terminal::print(&String::from_utf8_lossy(&script))?;
        Ok(Status::Clean)
    }
}
