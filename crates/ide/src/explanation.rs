//! Why the thing at some place has its type, or its error.
//!
//! ```text
//! `total` is an `int` because
//!   it is bound to `sum` on line 2
//!   `sum` is passed to `+` on line 3, where `int` is expected
//! ```

use base::{Aspect, Diagnostic, Inquiry, Line, Phrase, Piece, Severity, TextRange, TextSize};

use crate::{Answer, Snapshot, Source, printable};

/// How far into a line something with a type is looked for.
const MAX_WORDS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    aspect: Aspect,
    /// Whether it is about an error.
    pub is_error: bool,
    /// Their text is printable, and has no line break.
    pub lines: Vec<Line>,
}

impl Snapshot {
    /// What someone who names only a line means: its first error, or else the first name that it
    /// defines, or else the first thing in it that has a type.
    pub fn place_to_explain(&self, source: &Source, line: TextRange) -> Answer<TextSize> {
        self.ask_at(source, line.start(), |language, db, file| {
            let mut errors = language
                .diagnostics(db, file)
                .into_iter()
                .filter(|it| it.severity == Severity::Error);
            let error = errors
                .find(|it| line.contains_inclusive(it.range.start()))
                .map(|it| it.range.start());
            let names = || language.signatures(db, file).into_iter().map(|it| it.range.start());
            let words = || {
                let text = &file.text(db)[line];
                let starts = text.char_indices().filter(|(at, it)| {
                    !it.is_whitespace() && !text[..*at].ends_with(char::is_alphanumeric)
                });
                starts.map(|(at, _)| line.start() + TextSize::of(&text[..at]))
            };
            let has_type =
                |at: &TextSize| language.describe(db, file, TextRange::empty(*at)).is_some();
            error
                .or_else(|| names().find(|it| line.contains(*it)))
                .or_else(|| words().take(MAX_WORDS).find(has_type))
                .unwrap_or(line.start())
        })
    }

    /// `None` if nothing at `offset` has a type or an error.
    pub fn explain(
        &self,
        source: &Source,
        offset: TextSize,
        aspect: Aspect,
    ) -> Answer<Option<Explanation>> {
        self.ask_at(source, offset, |language, db, file| {
            let errors = language.diagnostics(db, file).into_iter().filter(|it| {
                it.severity == Severity::Error
                    && (it.range.contains(offset) || it.range.start() == offset)
            });
            let error = errors.min_by_key(|it| it.range.len());
            let places = error.iter().flat_map(|error| {
                let related = error.related.iter().filter(|it| it.location.file == file);
                [error.range].into_iter().chain(related.map(|it| it.location.range))
            });
            let mut lines =
                language.explain(db, file, &Inquiry { aspect, offset, error: places.collect() });
            if let Some(error) =
                error.as_ref().filter(|_| aspect == Aspect::Reasons || lines.is_empty())
            {
                lines.splice(..0, lead(error));
            }
            for piece in lines.iter_mut().flat_map(|it| &mut it.phrase.0) {
                let (Piece::Words(text) | Piece::Code(text) | Piece::Formula(text)) = piece;
                *text = printable(text).replace('\n', " ");
            }
            (!lines.is_empty()).then_some(Explanation { aspect, is_error: error.is_some(), lines })
        })
    }
}

/// What to do about an error comes before why it is one.
fn lead(error: &Diagnostic) -> Vec<Line> {
    let advice = error.advice.iter().map(|it| format!("Advice: {it}"));
    let fix = error.fixes.first().map(|it| format!("Fix: {}", it.title));
    let message = error.message.lines().next().filter(|it| Some(*it) != error.advice.as_deref());
    let all = advice.chain(fix).chain(message.map(|it| format!("Error: {it}")));
    all.map(|it| Line::new(0, phrase(&it)).at(error.range)).collect()
}

/// A message has its code between backticks. A tag's own backtick leaves them unpaired, and the
/// message is then shown as it is.
fn phrase(message: &str) -> Phrase {
    let parts: Vec<&str> = message.split('`').collect();
    if parts.len().is_multiple_of(2) || message.contains("[ `") || message.contains("``") {
        return message.into();
    }
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => Piece::Words(text.to_owned()),
        _ => Piece::Code(text.to_owned()),
    };
    Phrase(parts.into_iter().enumerate().map(piece).collect())
}

impl Explanation {
    /// Each line as text, indented, or in a tree joined to its conclusion.
    pub fn rows(&self) -> Vec<String> {
        // From the bottom up, a depth is open once a later premise is known to hang there.
        let mut open: Vec<bool> = Vec::new();
        let row = |line: &Line| {
            open.resize(line.depth + 1, false);
            let margin = |depth: usize| match (self.aspect, depth == line.depth, open[depth]) {
                (Aspect::Reasons | Aspect::Steps, ..) => "  ",
                (_, true, true) => "├─ ",
                (_, true, false) => "└─ ",
                (_, false, true) => "│  ",
                (_, false, false) => "   ",
            };
            let margin: String = (1..=line.depth).map(margin).collect();
            open[line.depth] = true;
            let rule = line.rule.map(|it| format!("  [{it}]")).unwrap_or_default();
            format!("{margin}{}{rule}", line.phrase)
        };
        let mut rows: Vec<String> = self.lines.iter().rev().map(row).collect();
        rows.reverse();
        rows
    }
}
