//! Diagnostics as text, for people and for programs.

mod github;
mod human;
mod json;

use std::{collections::HashMap, env, path::Path, rc::Rc};

use base::{Diagnostic, Severity, TextRange, TextSize};
use ide::{Lines, Snapshot, printable};

use crate::inputs::Input;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// With source excerpts
    Human,
    /// `file:line:col: error[code]: message`
    Short,
    /// One object a line
    Json,
    /// Annotations for GitHub Actions
    Github,
}

impl Format {
    pub(crate) fn render(self, snapshot: &Snapshot, input: &Input, all: &[Diagnostic]) -> String {
        if all.is_empty() {
            return String::new();
        }
        let own = Rc::new(Listing::new(snapshot, &input.source.path, &input.name));
        let mut listings = HashMap::from([(input.source.path.as_path(), own.clone())]);
        let here = env::current_dir().unwrap_or_default();
        let render = |diagnostic: &Diagnostic| {
            let related = diagnostic.related.iter().map(|related| {
                let path = snapshot.path(related.location.file);
                let list =
                    || Listing::new(snapshot, path, path.strip_prefix(&here).unwrap_or(path));
                let file = listings.entry(path).or_insert_with(|| Rc::new(list())).clone();
                Place { file, range: related.location.range, message: &related.message }
            });
            let related: Vec<_> = related.collect();
            let place =
                Place { file: own.clone(), range: diagnostic.range, message: &diagnostic.message };
            match self {
                Format::Human => human::render(diagnostic, &place, &related),
                Format::Short => short(diagnostic, &place),
                Format::Json => json::render(diagnostic, &place, &related),
                Format::Github => github::render(diagnostic, &place, &related),
            }
        };
        all.iter().map(render).collect()
    }
}

fn short(diagnostic: &Diagnostic, place: &Place) -> String {
    let (line, column) = place.file.position(place.range.start());
    let (name, severity, code) = (&place.file.name, label(diagnostic.severity), diagnostic.code);
    let message = place.message.lines().next().unwrap_or_default();
    let text = format!("{name}:{line}:{column}: {severity}[{code}]: {message}");
    printable(&text).replace('\n', "␊") + "\n"
}

fn label(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "info",
    }
}

/// Something said about a range of a file.
struct Place<'a> {
    file: Rc<Listing<'a>>,
    range: TextRange,
    message: &'a str,
}

/// A file, as it is shown.
struct Listing<'a> {
    name: String,
    text: &'a str,
    lines: Lines,
}

impl<'a> Listing<'a> {
    fn new(snapshot: &'a Snapshot, path: &Path, name: &Path) -> Self {
        let text = snapshot.contents(path).unwrap_or_default();
        Listing { name: name.display().to_string(), text, lines: Lines::new(text) }
    }

    fn index(&self, offset: TextSize) -> usize {
        self.text.floor_char_boundary(offset.into())
    }

    /// Line and column, from 1. A column counts characters.
    fn position(&self, offset: TextSize) -> (usize, usize) {
        let index = self.index(offset);
        let line = self.lines.line_of(index);
        (line + 1, self.text[self.lines.range(self.text, line).start..index].chars().count() + 1)
    }
}
