//! `hindsight check PATH...`: files are checked on all cores, and reported in the order given.

mod batches;
mod watch;

use std::{path::PathBuf, time::Instant};

use base::Severity;
use ide::Snapshot;

use self::batches::check_all;
use super::{Failure, Status};
use crate::{
    inputs::{self, Gathered, Input},
    progress::Progress,
    report::Format,
    terminal,
};

/// Report the errors and warnings in files and folders
#[derive(clap::Args)]
pub(crate) struct Check {
    /// Files, descriptions of projects, or folders to search for sources
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print diagnostics
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Also exit with 1 on a warning that the project's flags make fatal
    #[arg(long)]
    strict: bool,
    /// Keep running, and report again whenever a file changes
    #[arg(long)]
    watch: bool,
}

impl Check {
    pub(super) fn run(self) -> Result<Status, Failure> {
        if self.watch {
            return watch::run(&self);
        }
        let mut host = inputs::host();
        let Gathered { inputs, failures, notes, .. } = inputs::gather(&self.paths, &mut host);
        terminal::eprint(&notes);
        let mut status = failures.into_iter().map(Failure::report).max().unwrap_or(Status::Clean);
        let mut totals = Totals::default();
        check_all(&mut host, inputs, self.format, |report, progress| {
            status = status.max(totals.add(report, progress)?);
            Ok(())
        })?;
        if self.strict && totals.fatal > 0 {
            status = status.max(Status::Errors);
        }
        if self.format == Format::Human && totals.files > 0 {
            terminal::eprint(&totals.summary());
        }
        Ok(status)
    }
}

struct Report {
    text: String,
    status: Status,
    errors: usize,
    warnings: usize,
    fatal: usize,
}

fn check(snapshot: &Snapshot, input: &Input, format: Format) -> Result<Report, Failure> {
    input.text(snapshot)?;
    let began = Instant::now();
    let diagnostics = snapshot.diagnostics(&input.source)?;
    tracing::info!(path = ?input.source.path, time = ?began.elapsed(), "checked");
    let count = |severity| diagnostics.iter().filter(|it| it.severity == severity).count();
    Ok(Report {
        text: format.render(snapshot, input, &diagnostics),
        status: Status::of(&diagnostics),
        errors: count(Severity::Error),
        warnings: count(Severity::Warning),
        fatal: diagnostics.iter().filter(|it| it.is_fatal).count(),
    })
}

#[derive(Default)]
struct Totals {
    files: usize,
    errors: usize,
    warnings: usize,
    fatal: usize,
}

impl Totals {
    /// Prints a report and counts it.
    fn add(
        &mut self,
        report: Result<Report, Failure>,
        progress: &mut Progress,
    ) -> Result<Status, Failure> {
        if !report.as_ref().is_ok_and(|it| it.text.is_empty()) {
            progress.clear();
        }
        let report = match report {
            Ok(report) => report,
            Err(failure) => return Ok(failure.report()),
        };
        terminal::print(&report.text)?;
        self.count(&report);
        Ok(report.status)
    }

    fn count(&mut self, report: &Report) {
        self.files += 1;
        self.errors += report.errors;
        self.warnings += report.warnings;
        self.fatal += report.fatal;
    }

    fn summary(&self) -> String {
        let count = |number, noun| match number {
            0 => format!("no {noun}s"),
            1 => format!("1 {noun}"),
            _ => format!("{number} {noun}s"),
        };
        let (files, errors) = (count(self.files, "file"), count(self.errors, "error"));
        let warnings = count(self.warnings, "warning");
        match (self.warnings, self.fatal) {
            (0, _) => format!("Checked {files}: {errors}.\n"),
            (_, 0) => format!("Checked {files}: {errors}, {warnings}.\n"),
            (_, fatal) => format!("Checked {files}: {errors}, {warnings} ({fatal} fatal).\n"),
        }
    }
}
