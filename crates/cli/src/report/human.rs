//! A diagnostic with excerpts of its source.

use std::{
    ops::{Range, RangeInclusive},
    rc::Rc,
};

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};
use base::{Diagnostic, Severity};
use ide::printable;

use super::Place;

pub(super) fn render(diagnostic: &Diagnostic, place: &Place<'_>, related: &[Place<'_>]) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
    };
    let (title, details) = place.message.split_once('\n').unwrap_or((place.message, ""));

    let mut excerpts = vec![vec![Mark::new(AnnotationKind::Primary, place)]];
    for place in related.iter().filter(|it| !it.file.text.is_empty()) {
        let mark = Mark::new(AnnotationKind::Context, place);
        match excerpts.iter_mut().find(|marks| marks.iter().all(|it| it.goes_with(&mark))) {
            Some(marks) => marks.push(mark),
            None => excerpts.push(vec![mark]),
        }
    }
    let details = (!details.is_empty()).then(|| Level::NOTE.no_name().message(printable(details)));
    let report = level
        .primary_title(printable(title))
        .id(diagnostic.code.as_str())
        .elements(excerpts.iter().map(|marks| excerpt(marks)))
        .elements(details);
    Renderer::styled().render(&[report]) + "\n\n"
}

struct Mark<'a> {
    kind: AnnotationKind,
    place: &'a Place<'a>,
    bytes: Range<usize>,
    lines: RangeInclusive<usize>,
}

impl<'a> Mark<'a> {
    /// A related place is cut to its first line, so that at most one mark draws in the margin.
    fn new(kind: AnnotationKind, place: &'a Place<'a>) -> Self {
        let file = &place.file;
        let mut bytes = file.index(place.range.start())..file.index(place.range.end());
        let first = file.lines.line_of(bytes.start);
        if kind == AnnotationKind::Context {
            bytes.end = bytes.end.min(file.lines.range(file.text, first).end).max(bytes.start);
        }
        Mark { kind, place, lines: first..=file.lines.line_of(bytes.end), bytes }
    }

    /// Whether both can be drawn on one excerpt without their lines touching.
    fn goes_with(&self, other: &Mark<'_>) -> bool {
        let is_apart = if self.lines.start() == self.lines.end() {
            self.bytes.end.max(self.bytes.start + 1) <= other.bytes.start
                || other.bytes.end.max(other.bytes.start + 1) <= self.bytes.start
        } else {
            !self.lines.contains(other.lines.start())
        };
        is_apart && Rc::ptr_eq(&self.place.file, &other.place.file)
    }
}

/// Only the lines from the first mark to the last, as rendering costs by the size of the source.
fn excerpt<'a>(marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let file = &marks[0].place.file;
    let first_line = marks.iter().map(|it| *it.lines.start()).min().unwrap_or(0);
    let last_line = marks.iter().map(|it| *it.lines.end()).max().unwrap_or(0);
    let start = file.lines.range(file.text, first_line).start;
    let end = file.lines.range(file.text, last_line + 1).start;
    let shown_offset = |offset| printable(&file.text[start..offset]).len();
    let annotation = |mark: &Mark<'a>| {
        let span = shown_offset(mark.bytes.start)..shown_offset(mark.bytes.end);
        let label = (mark.kind == AnnotationKind::Context).then(|| printable(mark.place.message));
        mark.kind.span(span).label(label)
    };
    Snippet::source(printable(&file.text[start..end]))
        .path(printable(&file.name))
        .line_start(first_line + 1)
        .annotations(marks.iter().map(annotation))
}
