//! Separates a block into its program and the markers that point into it.

use base::{Severity, TextRange, TextSize};

use super::Failure;
use crate::invariants::offset;

/// How a comment opens and closes.
const COMMENTS: &[(&str, &str)] = &[("(*", "*)"), ("/*", "*/"), ("--", ""), ("//", ""), (";", "")];

pub(super) struct Source {
    /// The page's line of the opening fence.
    pub fence: usize,
    /// Without the markers.
    pub text: String,
    pub markers: Vec<Marker>,
    /// For each line of `text`, its line in the page.
    lines: Vec<usize>,
}

pub(super) struct Marker {
    pub line: usize,
    pub place: Place,
    pub claim: Claim,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub range: TextRange,
    pub pointer: Pointer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pointer {
    Arrow,
    Caret,
    Carets,
}

pub(super) enum Claim {
    Hover(String),
    General(String),
    Note(String),
    Unknown(String),
    Docs(String),
    NoHover,
    Hint(String),
    NoHint,
    Lens(String),
    Diagnostic { severity: Severity, code: String, message: String },
    Related(String),
    Feature(Feature, String),
    Change(Change, String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    Name,
    Definition,
    Declaration,
    Implementation,
    TypeDefinition,
    Where,
    Search,
    Links,
    Reference,
    Complete,
    Offers,
    Signature,
    Token,
    Select,
    Fold,
}

#[derive(Clone, Copy)]
pub(super) enum Change {
    Rename,
    NoRename,
    Action,
    NoAction,
}

impl Source {
    pub fn parse(body: &str, fence: usize) -> Result<Source, Failure> {
        let mut source = Source { fence, text: String::new(), markers: vec![], lines: vec![] };
        // The line that markers point into, and its offset.
        let mut above = None;
        for (text, line) in body.lines().zip(fence + 1..) {
            let Some((pointing, claim)) = split_marker(text) else {
                above = Some((text, offset(source.text.len())));
                source.text.extend([text, "\n"]);
                source.lines.push(line);
                continue;
            };
            let fail = |message: &str| Failure { line, message: message.to_owned() };
            let (target, start) = above.ok_or_else(|| fail("no line above this marker"))?;
            let place = place(pointing, target).ok_or_else(|| fail("points past the line"))?;
            let claim = parse_claim(claim).ok_or_else(|| fail("not a known marker"))?;
            let place = Place { range: place.range + start, ..place };
            source.markers.push(Marker { line, place, claim });
        }
        Ok(source)
    }

    /// The page's line of an offset, and that line with carets under `range`.
    pub fn excerpt(&self, range: TextRange) -> (usize, String) {
        let before = &self.text[..range.start().into()];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let text = self.text[start..].lines().next().unwrap_or_default();
        let indent = " ".repeat(before[start..].chars().count());
        let carets = "^".repeat(self.text[self.first_line(range)].chars().count().max(1));
        let line = self.lines.get(before.matches('\n').count()).or(self.lines.last());
        (line.copied().unwrap_or(self.fence), format!("    {text}\n    {indent}{carets}"))
    }

    fn first_line(&self, range: TextRange) -> TextRange {
        let line = self.text[range].lines().next().unwrap_or_default();
        TextRange::at(range.start(), TextSize::of(line))
    }

    /// Whether a marker at `place` stands for `range`.
    pub fn marks(&self, place: Place, range: TextRange) -> bool {
        let same_start = place.range.start() == range.start();
        match place.pointer {
            Pointer::Arrow => same_start,
            Pointer::Caret if self.first_line(range).is_empty() => same_start,
            Pointer::Caret | Pointer::Carets => place.range == self.first_line(range),
        }
    }
}

/// A marker's line up to the end of its pointer, and what it claims.
fn split_marker(line: &str) -> Option<(&str, &str)> {
    let (inside, close) = COMMENTS.iter().find_map(|(open, close)| {
        Some((line.trim_start().strip_prefix(open)?.trim_start(), *close))
    })?;
    let claim = inside.strip_prefix("<-").unwrap_or(inside).trim_start_matches('^');
    let pointing = &line[..line.len() - claim.len()];
    let is_marker = claim.len() < inside.len();
    let claim = claim.trim();
    is_marker.then(|| (pointing, claim.strip_suffix(close).unwrap_or(claim).trim_end()))
}

/// Where in `target` a marker points. Columns count characters.
fn place(pointing: &str, target: &str) -> Option<Place> {
    let byte = |column: usize| {
        target.char_indices().map(|(start, _)| start).chain([target.len()]).nth(column)
    };
    let has_arrow = pointing.contains("<-");
    let first =
        pointing.find(|it: char| if has_arrow { !it.is_whitespace() } else { it == '^' })?;
    let start = byte(first)?;
    let (end, pointer) = if !pointing.ends_with('^') {
        let after =
            target[start..].trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        (target.len() - after.len(), Pointer::Arrow)
    } else if pointing.len() == first + 1 {
        (byte(first + 1).unwrap_or(start), Pointer::Caret)
    } else {
        (byte(pointing.len())?, Pointer::Carets)
    };
    Some(Place { range: TextRange::new(offset(start), offset(end)), pointer })
}

fn parse_claim(claim: &str) -> Option<Claim> {
    let (head, text) = claim.split_once(':').unwrap_or((claim, ""));
    let text = text.trim().to_owned();
    Some(match (head, text.is_empty()) {
        ("hover", false) => Claim::Hover(text),
        ("general", false) => Claim::General(text),
        ("unknown", false) => Claim::Unknown(text),
        ("note", false) => Claim::Note(text),
        ("docs", false) => Claim::Docs(text),
        ("no-hover", true) => Claim::NoHover,
        ("hint", false) => Claim::Hint(text),
        ("no-hint", true) => Claim::NoHint,
        ("lens", false) => Claim::Lens(text),
        ("related", _) => Claim::Related(text),
        ("name", false) => Claim::Feature(Feature::Name, text),
        ("definition", false) => Claim::Feature(Feature::Definition, text),
        ("declaration", false) => Claim::Feature(Feature::Declaration, text),
        ("type-definition", false) => Claim::Feature(Feature::TypeDefinition, text),
        ("implementation", false) => Claim::Feature(Feature::Implementation, text),
        ("where", false) => Claim::Feature(Feature::Where, text),
        ("search", false) => Claim::Feature(Feature::Search, text),
        ("links", false) => Claim::Feature(Feature::Links, text),
        ("reference", false) => Claim::Feature(Feature::Reference, text),
        ("complete", false) => Claim::Feature(Feature::Complete, text),
        ("offers", false) => Claim::Feature(Feature::Offers, text),
        ("signature", false) => Claim::Feature(Feature::Signature, text),
        ("token", false) => Claim::Feature(Feature::Token, text),
        ("select", false) => Claim::Feature(Feature::Select, text),
        ("fold", false) => Claim::Feature(Feature::Fold, text),
        ("rename", false) => Claim::Change(Change::Rename, text),
        ("no-rename", false) => Claim::Change(Change::NoRename, text),
        ("action", false) => Claim::Change(Change::Action, text),
        ("no-action", false) => Claim::Change(Change::NoAction, text),
        _ => {
            let (name, code) = head.strip_suffix(']')?.split_once('[')?;
            let all = [Severity::Error, Severity::Warning, Severity::Information];
            let severity = all.into_iter().find(|it| severity_name(*it) == name)?;
            Claim::Diagnostic { severity, code: code.to_owned(), message: text }
        }
    })
}

pub(super) fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "info",
    }
}
