//! Inferred types, shown where an annotation would stand.
//!
//! ```text
//! let double n‹: int›‹ : int› = n * 2
//! ```

use base::{Hint, HintKind, TextEdit, TextRange, TextSize};

use crate::{Answer, Snapshot, Source, printable::shortened};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlayHintsConfig {
    pub parameters: bool,
    pub let_bindings: bool,
    pub patterns: bool,
    pub results: bool,
    pub states: bool,
    /// In characters; 0 for no limit.
    pub max_length: usize,
}

impl Default for InlayHintsConfig {
    fn default() -> Self {
        InlayHintsConfig {
            parameters: true,
            let_bindings: true,
            patterns: true,
            results: true,
            states: true,
            max_length: 40,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
    /// The whole label, where it was cut. Plain text.
    pub tooltip: Option<String>,
    /// Whether it stands apart from the code before it.
    pub padded: bool,
    /// What accepting the hint does.
    pub edits: Vec<TextEdit>,
}

impl Snapshot {
    pub fn inlay_hints(
        &self,
        source: &Source,
        range: TextRange,
        config: &InlayHintsConfig,
    ) -> Answer<Vec<InlayHint>> {
        self.ask(source, |language, db, file| {
            // The editor's text is longer than the file's where it was refused.
            let range = range.intersect(TextRange::up_to(TextSize::of(file.text(db))));
            let hints = range.map(|range| language.hints(db, file, range)).unwrap_or_default();
            hints.into_iter().filter_map(|hint| config.present(hint)).collect()
        })
    }
}

impl InlayHintsConfig {
    fn present(&self, hint: Hint) -> Option<InlayHint> {
        let (shown, follows_a_name) = match hint.kind {
            HintKind::Parameter => (self.parameters, true),
            HintKind::Let => (self.let_bindings, true),
            HintKind::Pattern => (self.patterns, true),
            HintKind::Result => (self.results, false),
            HintKind::State => (self.states, false),
        };
        shown.then(|| {
            let padded = !follows_a_name && !hint.label.starts_with(' ');
            let (label, tooltip) = match shortened(&hint.label, self.max_length) {
                Some(short) => (short, Some(hint.label)),
                None => (hint.label, None),
            };
            InlayHint { offset: hint.offset, label, tooltip, padded, edits: hint.annotation }
        })
    }
}
