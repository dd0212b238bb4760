//! The type at this use, then the general scheme where it differs, what the abbreviations in it
//! stand for, then the doc comment.
//!
//! ```text
//! length : string list -> int
//! length : 'a list -> int
//! Return the number of elements.
//! ```

use base::{Description, TextRange, TextSize};

use crate::{Answer, Prose, Snapshot, Source, markdown, printable, structure::trimmed};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    description: Description,
    abbreviations: Vec<String>,
    language_id: &'static str,
}

impl Snapshot {
    /// `range` is a selection, or empty for a cursor.
    pub fn hover(&self, source: &Source, range: TextRange) -> Answer<Option<Hover>> {
        self.ask(source, |language, db, file| {
            let range = range.intersect(TextRange::up_to(TextSize::of(file.text(db))))?;
            // A selection is rarely exact.
            let range =
                Some(trimmed(file.text(db), range)).filter(|it| !it.is_empty()).unwrap_or(range);
            let description = language.describe(db, file, range)?;
            let abbreviations = language.abbreviations(db, file, range);
            Some(Hover { description, abbreviations, language_id: language.ids().first()? })
        })
    }
}

impl Hover {
    pub fn range(&self) -> TextRange {
        self.description.range
    }

    pub fn markdown(&self) -> String {
        let code = |code: &str| markdown::code_block(self.language_id, code);
        self.render(code, Prose::markdown)
    }

    pub fn plain_text(&self) -> String {
        self.render(|code| printable(code).into_owned(), Prose::plain_text)
    }

    fn render(&self, code: impl Fn(&str) -> String, prose: impl Fn(&Prose) -> String) -> String {
        let Description { at_use, general, unknown, notes, docs, range: _ } = &self.description;
        let mut parts = vec![code(at_use)];
        parts.extend(general.iter().map(|it| format!("In general:\n{}", code(it))));
        if !self.abbreviations.is_empty() {
            parts.push(format!("Where:\n{}", code(&self.abbreviations.join("\n"))));
        }
        let notes =
            unknown.iter().chain(notes).filter_map(|it| Prose::new(Some(it.clone().into())));
        parts.extend(notes.map(|it| prose(&it)));
        parts.extend(Prose::new(docs.clone()).map(|it| format!("---\n\n{}", prose(&it))));
        parts.join("\n\n")
    }
}
