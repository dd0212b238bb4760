//! All writing to stdout and stderr. Text may hold our own colours, which are dropped for a pipe or
//! under `NO_COLOR`; users' text in it must have been through [`ide::printable`].

use std::{
    backtrace::{Backtrace, BacktraceStatus},
    io::{self, ErrorKind, Write},
    panic,
};

use anstream::{
    AutoStream, ColorChoice, adapter::strip_str, stream::AsLockedWrite, stream::RawStream,
};
use anstyle::{AnsiColor, Style};
use ide::printable;

use crate::commands::Failure;

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();

/// A reader that has seen enough, as `head` has, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    match write(io::stdout(), text) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn eprint(text: &str) {
    _ = write(io::stderr(), text);
}

pub(crate) fn error(message: &str) {
    eprint(&format!("{ERROR}error{ERROR:#}: {}\n", printable(message)));
}

/// A panic's message may quote the source, so it is users' text too.
pub(crate) fn report_panics() {
    panic::set_hook(Box::new(|panic| {
        error(&format!("Hindsight {panic}"));
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            eprint(&backtrace.to_string());
        }
    }));
}

fn write(mut stream: impl RawStream + AsLockedWrite, text: &str) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    match AutoStream::choice(&stream) {
        // Stripped first, to make one write of it.
        ColorChoice::Never => {
            stream.write_all(strip_str(text).to_string().as_bytes()).and_then(|()| stream.flush())
        }
        choice => {
            let mut stream = AutoStream::new(stream, choice);
            stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
        }
    }
}
