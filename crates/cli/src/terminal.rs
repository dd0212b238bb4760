//! All writing to stdout and stderr. Text may hold our own colours, which are dropped for a pipe or
//! under `NO_COLOR`; users' text in it must have been through [`ide::printable`].

use std::{
    backtrace::{Backtrace, BacktraceStatus},
    env,
    io::{self, ErrorKind, IsTerminal, Write},
    panic,
};

use anstream::{
    AutoStream, ColorChoice, adapter::strip_str, stream::AsLockedWrite, stream::RawStream,
};
use anstyle::{AnsiColor, Style};
use ide::printable;
use tracing::level_filters::LevelFilter;

use crate::commands::Failure;

const ERROR: Style = AnsiColor::BrightRed.on_default().bold();

/// A reader that has seen enough, as `head` has, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    print_to_reader(text).map(drop)
}

/// Returns false if the reader has gone.
pub(crate) fn print_to_reader(text: &str) -> Result<bool, Failure> {
    match write(io::stdout(), text) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure(format!("cannot write the output: {error}"))),
    }
}

/// Empties the screen, if stdout is one that can. A log on it would be lost.
pub(crate) fn clear() {
    let is_screen = io::stdout().is_terminal() && env::var("TERM").as_deref() != Ok("dumb");
    if is_screen && LevelFilter::current() == LevelFilter::OFF {
        let mut stdout = AutoStream::always(io::stdout());
        _ = stdout.write_all(b"\x1b[2J\x1b[H").and_then(|()| stdout.flush());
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
