//! A diagnostic as a workflow command of GitHub Actions, which shows it beside the line.

use std::{
    env,
    fmt::Write,
    path::{self, Path},
};

use base::{Diagnostic, Severity};
use ide::printable;

use super::Place;

pub(super) fn render(diagnostic: &Diagnostic, place: &Place, related: &[Place]) -> String {
    let command = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "notice",
    };
    let (line, column) = place.file.position(place.range.start());
    let (end_line, end_column) = place.file.position(place.range.end());
    let file = property(&in_repository(&place.file.name));
    let mut properties = format!("file={file},line={line},endLine={end_line}");
    // GitHub refuses columns on an annotation of several lines.
    if line == end_line {
        _ = write!(properties, ",col={column},endColumn={end_column}");
    }
    // The log shows nothing but the message, so that must say where.
    let mut message = located(place);
    related.iter().for_each(|it| _ = write!(message, "\n{}", located(it)));
    format!("::{command} {properties},title={}::{}\n", diagnostic.code, data(&message))
}

fn located(place: &Place) -> String {
    let (line, column) = place.file.position(place.range.start());
    format!("{}:{line}:{column}: {}", in_repository(&place.file.name), place.message)
}

/// GitHub wants paths from the root of the checkout, wherever the command runs.
fn in_repository(name: &str) -> String {
    let path = path::absolute(name).map(|it| base::normalize(&it)).unwrap_or_default();
    let within = env::var_os("GITHUB_WORKSPACE").and_then(|root| path.strip_prefix(root).ok());
    let name = within.unwrap_or(Path::new(name)).to_string_lossy();
    name.replace(path::MAIN_SEPARATOR, "/")
}

/// A line break in a source's text would otherwise start a command of its own.
fn data(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
