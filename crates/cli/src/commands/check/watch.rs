//! `hindsight check --watch`: the whole report again after each change, of which only what the
//! change affects is checked anew.

use std::{
    collections::HashSet,
    path::PathBuf,
    sync::{Arc, mpsc},
};

use base::{Disk, FileSystem};
use ide::{Host, Watcher};

use super::{Check, Totals, check_all};
use crate::{
    commands::{Failure, Status},
    inputs::{self, Gathered},
    report::Format,
    terminal,
};

/// Runs until it is interrupted, or nobody reads its output.
pub(super) fn run(command: &Check) -> Result<Status, Failure> {
    let disk = Arc::new(FileSystem::default());
    let mut host = inputs::host_on(disk.clone());
    let mut shown = Screen::new(command, &mut host)?;
    if shown.sources.is_empty() {
        return Ok(shown.print_failures());
    }
    let (sender, changes) = mpsc::channel();
    let watcher = Watcher::start(disk.clone(), move |changed| _ = sender.send(changed));
    while shown.print(command.format)? {
        shown = loop {
            // A source may yet appear in a folder that has none.
            shown
                .folders
                .iter()
                .filter(|it| !disk.has_looked_at(it))
                .for_each(|it| _ = disk.list(it));
            watcher.catch_up(&shown.folders);
            let Ok(changed) = changes.recv() else { return Ok(Status::CouldNotRun) };
            let changed =
                changed.map_err(|it| Failure(format!("cannot watch for changes: {it}")))?;
            let is_edit = changed.iter().any(|it| shown.sources.contains(it));
            if !host.reread(&changed) && !changed.iter().any(|it| shown.folders.contains(it)) {
                continue;
            }
            // An editor's swap file changes a listing, and is no reason to print the same again.
            let new = Screen::new(command, &mut host)?;
            if is_edit || new.says_other_than(&shown) {
                break new;
            }
            shown = new;
        };
    }
    Ok(Status::Clean)
}

/// The outcome of one check.
struct Screen {
    sources: HashSet<PathBuf>,
    /// Those that were searched.
    folders: Vec<PathBuf>,
    notes: String,
    failures: Vec<Failure>,
    diagnostics: String,
    summary: String,
}

impl Screen {
    fn new(command: &Check, host: &mut Host) -> Result<Screen, Failure> {
        let Gathered { inputs, mut failures, notes, folders } =
            inputs::gather(&command.paths, host);
        let sources = inputs.iter().map(|it| it.source.path.clone()).collect();
        let (mut diagnostics, mut totals) = (String::new(), Totals::default());
        check_all(host, inputs, command.format, |report, _| {
            match report {
                Ok(report) => {
                    totals.count(&report);
                    diagnostics += &report.text;
                }
                Err(failure) => failures.push(failure),
            }
            Ok(())
        })?;
        Ok(Screen { sources, folders, notes, failures, diagnostics, summary: totals.summary() })
    }

    fn says_other_than(&self, other: &Screen) -> bool {
        (&self.failures, &self.diagnostics, &self.summary)
            != (&other.failures, &other.diagnostics, &other.summary)
    }

    fn print_failures(&self) -> Status {
        self.failures.iter().for_each(|it| terminal::error(&it.0));
        Status::CouldNotRun
    }

    /// Returns whether anybody reads it.
    fn print(&self, format: Format) -> Result<bool, Failure> {
        if matches!(format, Format::Human | Format::Short) {
            terminal::clear();
        }
        terminal::eprint(&self.notes);
        self.print_failures();
        let is_read = terminal::print_to_reader(&self.diagnostics)?;
        terminal::eprint(&format!("{} Watching for changes.\n", self.summary.trim_end()));
        Ok(is_read)
    }
}
