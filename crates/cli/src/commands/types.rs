//! `hindsight types FILE`.

use std::path::PathBuf;

use ide::printable;

use super::{Failure, Status};
use crate::{
    inputs::{self, Input},
    report::Format,
    terminal,
};

/// Print a file's top-level types in its language's own syntax
///
/// The types go to stdout even if the file has errors. Diagnostics go to stderr.
#[derive(clap::Args)]
pub(crate) struct Types {
    file: PathBuf,
}

impl Types {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let input = Input::named(&self.file)?;
        let snapshot = inputs::host().snapshot();
        input.text(&snapshot)?;
        terminal::print(&printable(&snapshot.types(&input.source)?))?;
        let diagnostics = snapshot.diagnostics(&input.source)?;
        terminal::eprint(&Format::Human.render(&snapshot, &input, &diagnostics));
        Ok(Status::of(&diagnostics))
    }
}
