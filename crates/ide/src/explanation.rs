//! Why the thing at some place has its type, or its error.
//!
//! ```text
//! `total` is an `int` because
//!   it is bound to `sum` on line 2
//!   `sum` is passed to `+` on line 3, where `int` is expected
//! ```

use base::{Aspect, Inquiry, Line, Piece, Severity, TextSize};

use crate::{Answer, Snapshot, Source, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    aspect: Aspect,
    /// Whether it is about an error.
    pub is_error: bool,
    /// Their text is printable, and has no line break.
    pub lines: Vec<Line>,
}

impl Snapshot {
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
                let message =
                    format!("Error: {}", error.message.lines().next().unwrap_or_default());
                lines.insert(0, Line::new(0, message.as_str()).at(error.range));
            }
            for piece in lines.iter_mut().flat_map(|it| &mut it.phrase.0) {
                let (Piece::Words(text) | Piece::Code(text) | Piece::Formula(text)) = piece;
                *text = printable(text).replace('\n', " ");
            }
            (!lines.is_empty()).then_some(Explanation { aspect, is_error: error.is_some(), lines })
        })
    }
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
