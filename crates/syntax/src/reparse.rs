//! Parses a text again after an edit. The result always equals a parse from scratch, and shares
//! the nodes that the edit left alone, so that a cache keyed by their address stays warm.
//!
//! There are three steps. A language can adopt any of them, and the last is enough for sharing.
//!
//! 1. [`Edit::relex`] swaps one token, without parsing. It needs the lexer, and to be told which
//!    tokens the grammar takes by their kind alone.
//! 2. [`Edit::reusable`] lets the parser step over old nodes. The rule for a definition starts
//!    with `if p.reuse(Definition) { return; }`.
//! 3. [`Edit::share`] puts the old nodes back into a new tree wherever they are equal. It asks
//!    nothing of the grammar.
//!
//! ```text
//! let edit = Edit::new(old, old_text, new_text);
//! edit.relex(lex, |kind, _| matches!(kind, Name | Number | Comment)).unwrap_or_else(|| {
//!     let reusable = edit.reusable(|kind| kind == Definition);
//!     let mut p = Parser::new(new_text, lex(new_text)).reusing(reusable);
//!     file(&mut p);
//!     edit.share(p.finish(File))
//! })
//! ```

mod relex;
mod reuse;
mod share;
#[cfg(test)]
mod tests;

use std::{any::Any, fmt, sync::Arc};

use rowan::{TextRange, TextSize};

pub use self::reuse::Reusable;
use crate::Parse;

/// What a language keeps with a tree to make the next reparse cheaper. No result may depend on it,
/// so all are equal.
#[derive(Clone, Default)]
pub struct Notes(Option<Arc<dyn Any + Send + Sync>>);

impl Notes {
    pub fn new(notes: impl Any + Send + Sync) -> Notes {
        Notes(Some(Arc::new(notes)))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }
}

impl PartialEq for Notes {
    fn eq(&self, _: &Notes) -> bool {
        true
    }
}

impl Eq for Notes {}

impl fmt::Debug for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Notes")
    }
}

/// What is left of each of two texts without their common prefix and suffix.
pub fn difference(old_text: &str, new_text: &str) -> [TextRange; 2] {
    let (before, after) = (old_text.as_bytes(), new_text.as_bytes());
    let prefix = old_text.floor_char_boundary(common_prefix(before, after));
    let suffix = common_suffix(&before[prefix..], &after[prefix..]);
    [old_text, new_text].map(|text| {
        let end = text.ceil_char_boundary(text.len() - suffix);
        TextRange::new(TextSize::new(prefix as u32), TextSize::new(end as u32))
    })
}

/// The difference between two texts: all but their common prefix and suffix.
pub struct Edit<'a> {
    old: &'a Parse,
    old_text: &'a str,
    new_text: &'a str,
    /// In the old text.
    deleted: TextRange,
    /// In the new text.
    inserted: TextRange,
}

impl<'a> Edit<'a> {
    /// `old` must be the parse of `old_text`.
    pub fn new(old: &'a Parse, old_text: &'a str, new_text: &'a str) -> Self {
        let [deleted, inserted] = difference(old_text, new_text);
        Edit { old, old_text, new_text, deleted, inserted }
    }

    /// The part of the old text that was replaced.
    pub fn deleted(&self) -> TextRange {
        self.deleted
    }

    /// Where an offset at or after the end of the deleted text is now.
    fn shift(&self, offset: TextSize) -> TextSize {
        offset - self.deleted.end() + self.inserted.end()
    }
}

/// Slices are compared by `memcmp`, which is many times quicker than a loop over bytes.
const CHUNK: usize = 512;

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let chunks = a.chunks_exact(CHUNK).zip(b.chunks_exact(CHUNK));
    let same = chunks.take_while(|(a, b)| a == b).count() * CHUNK;
    same + a[same..].iter().zip(&b[same..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let chunks = a.rchunks_exact(CHUNK).zip(b.rchunks_exact(CHUNK));
    let same = chunks.take_while(|(a, b)| a == b).count() * CHUNK;
    let (a, b) = (&a[..a.len() - same], &b[..b.len() - same]);
    same + a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}
