//! `hindsight lsp`.

use std::io::{self, Write};

use ide::Languages;

use super::{Failure, Status};
use crate::memory;

/// Serve the Language Server Protocol on stdin and stdout
#[derive(clap::Args)]
pub(crate) struct Lsp {
    /// Accepted because editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn run(self) -> Result<Status, Failure> {
        memory::avoid_huge_pages();
        let was_shut_down =
            server::serve(Languages(languages::ALL), io::stdin(), unbuffered_stdout()?)?;
        Ok(if was_shut_down { Status::Clean } else { Status::Errors })
    }
}

/// `Stdout` would write a frame's header and body apart, and wake the editor twice.
#[cfg(unix)]
fn unbuffered_stdout() -> io::Result<impl Write + Send> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(std::fs::File::from)
}

#[cfg(not(unix))]
fn unbuffered_stdout() -> io::Result<impl Write + Send> {
    Ok(io::stdout())
}
