//! `hindsight doctor [PATH]`.

use std::{path::PathBuf, slice};

use anstyle::{AnsiColor, Style};
use base::{Finding, Severity};
use ide::{ProjectSetup, printable};

use super::{Failure, Status};
use crate::{
    inputs::{self, Gathered},
    terminal,
};

const BOLD: Style = Style::new().bold();

/// Say which compiler and libraries are in use and why, what cannot be seen, and how to mend it
#[derive(clap::Args)]
pub(crate) struct Doctor {
    /// A file, a description of a project, or a folder to search for sources
    #[arg(default_value = ".")]
    path: PathBuf,
}

impl Doctor {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let mut host = inputs::host();
        let Gathered { inputs: found, failures, notes, .. } =
            inputs::gather(slice::from_ref(&self.path), &mut host);
        terminal::eprint(&notes);
        let mut status = Status::Clean;
        let sources = if found.is_empty() && self.path.is_dir() {
            inputs::new_sources(&self.path)?
        } else {
            status = failures.into_iter().map(Failure::report).max().unwrap_or(status);
            found.into_iter().map(|it| it.source).collect()
        };
        let projects = host.snapshot().setups(&sources)?;
        terminal::print(&projects.iter().map(render).collect::<Vec<_>>().join("\n"))?;
        if projects.iter().any(|it| it.setup.severity() == Severity::Error) {
            status = status.max(Status::Errors);
        }
        Ok(status)
    }
}

fn render(ProjectSetup { roots, setup }: &ProjectSetup) -> String {
    let first = roots.first().map(|it| it.to_string_lossy()).unwrap_or_default();
    let others = match roots.len() {
        0 | 1 => String::new(),
        2 => " and 1 other folder".to_owned(),
        all => format!(" and {} other folders", all - 1),
    };
    let heading = printable(&format!("{}, for `{first}`{others}", setup.title)).to_string();
    let findings: String = setup.findings.iter().map(render_finding).collect();
    format!("{BOLD}{heading}{BOLD:#}\n{findings}")
}

fn render_finding(Finding { severity, message, remedy }: &Finding) -> String {
    let (label, colour) = match severity {
        Severity::Error => ("error", AnsiColor::BrightRed),
        Severity::Warning => ("warning", AnsiColor::Yellow),
        Severity::Information => ("note", AnsiColor::BrightBlue),
    };
    let style = colour.on_default().bold();
    let message = printable(message).replace('\n', "\n      ");
    let remedy = remedy.iter().map(|it| format!("    {BOLD}help{BOLD:#}: {}\n", printable(it)));
    format!("  {style}{label}{style:#}: {message}\n{}", remedy.collect::<String>())
}
