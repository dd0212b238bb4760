//! Each top-level definition's type, on a line above it.
//!
//! ```text
//! ('a -> 'a) -> 'a -> 'a
//! let twice f x = f (f x)
//! ```

use base::TextRange;

use crate::{Answer, Snapshot, Source, printable::shortened};

/// Wider than any editor window.
const MAX_LENGTH: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLens {
    pub range: TextRange,
    pub title: String,
}

impl Snapshot {
    pub fn code_lenses(&self, source: &Source) -> Answer<Vec<CodeLens>> {
        self.ask(source, |language, db, file| {
            let lens = |it: base::Signature| {
                let title = shortened(&it.text, MAX_LENGTH).unwrap_or(it.text);
                CodeLens { range: it.range, title }
            };
            language.signatures(db, file).into_iter().map(lens).collect()
        })
    }
}
