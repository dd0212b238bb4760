//! Inferred types, shown where an annotation would stand.
//!
//! ```text
//! let double n‹: int›‹ : int› = n * 2
//! ```

use base::{Hint, HintKind, Location, TextEdit, TextRange, TextSize, TypeLink};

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
    /// The names of types in the label, in order, each with its definition.
    pub links: Vec<(TextRange, Location)>,
    /// The whole label, where it was cut. Plain text.
    pub tooltip: Option<String>,
    /// Whether it stands apart from the code before it.
    pub padded: bool,
    /// Whether it stands apart from the code after it.
    pub padded_after: bool,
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
            hints.into_iter().filter_map(|hint| config.present(hint, file.text(db))).collect()
        })
    }
}

impl InlayHintsConfig {
    fn present(&self, hint: Hint, text: &str) -> Option<InlayHint> {
        let (shown, follows_a_name) = match hint.kind {
            HintKind::Parameter => (self.parameters, true),
            HintKind::Let => (self.let_bindings, true),
            HintKind::Pattern => (self.patterns, true),
            HintKind::Result => (self.results, false),
            HintKind::State => (self.states, false),
        };
        shown.then(|| {
            let follows_a_space = text[..hint.offset.into()].ends_with(char::is_whitespace);
            let padded = !follows_a_name && !follows_a_space && !hint.label.starts_with(' ');
            let padded_after = !follows_a_name && follows_a_space;
            let (label, tooltip) = match shortened(&hint.label, self.max_length) {
                Some(short) => (short, Some(hint.label)),
                None => (hint.label, None),
            };
            let links = links(&label, &hint.links);
            InlayHint {
                offset: hint.offset,
                label,
                links,
                tooltip,
                padded,
                padded_after,
                edits: hint.annotation,
            }
        })
    }
}

fn links(label: &str, types: &[TypeLink]) -> Vec<(TextRange, Location)> {
    let in_name = |it: char| it.is_alphanumeric() || "_'.`…".contains(it);
    let (mut links, mut start) = (Vec::new(), TextSize::new(0));
    for piece in label.split_inclusive(|it| !in_name(it)) {
        let word = piece.trim_end_matches(|it| !in_name(it));
        // What comes before a colon is the name of an argument or a field.
        if let Some(link) = types.iter().find(|it| it.name == word && !piece.ends_with(':')) {
            links.push((TextRange::at(start, TextSize::of(word)), link.definition));
        }
        start += TextSize::of(piece);
    }
    links
}
