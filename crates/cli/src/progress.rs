//! A count of checked files on a terminal's stderr. A short run shows none.

use std::{
    env,
    io::{self, IsTerminal},
    sync::mpsc::{Receiver, RecvTimeoutError},
    time::{Duration, Instant},
};

use tracing::level_filters::LevelFilter;

use crate::terminal;

const INTERVAL: Duration = Duration::from_millis(200);

pub(crate) struct Progress {
    done: usize,
    total: usize,
    /// `None` where nobody is watching.
    next_draw: Option<Instant>,
    /// The width of the line on screen.
    drawn: usize,
}

impl Progress {
    pub(crate) fn new(total: usize) -> Self {
        let is_watched = io::stderr().is_terminal() && env::var("TERM").as_deref() != Ok("dumb");
        // A log would write into the middle of the line.
        let is_watched = is_watched && LevelFilter::current() == LevelFilter::OFF;
        Progress {
            done: 0,
            total,
            next_draw: is_watched.then(|| Instant::now() + INTERVAL),
            drawn: 0,
        }
    }

    /// The next result, which counts as one file done. `None` after the last.
    pub(crate) fn wait_for<T>(&mut self, results: &Receiver<T>) -> Option<T> {
        loop {
            let Some(next_draw) = self.next_draw else { return results.recv().ok() };
            let Some(left) = next_draw.checked_duration_since(Instant::now()) else {
                self.draw();
                continue;
            };
            match results.recv_timeout(left) {
                Err(RecvTimeoutError::Timeout) => {}
                result => {
                    self.done += usize::from(result.is_ok());
                    return result.ok();
                }
            }
        }
    }

    /// Makes way for other output.
    pub(crate) fn clear(&mut self) {
        if self.drawn > 0 {
            terminal::eprint(&format!("\r{}\r", " ".repeat(self.drawn)));
            self.drawn = 0;
        }
    }

    fn draw(&mut self) {
        let line = format!("\rChecking: {} of {} files", self.done, self.total);
        terminal::eprint(&line);
        self.drawn = line.len();
        self.next_draw = Some(Instant::now() + INTERVAL);
    }
}
