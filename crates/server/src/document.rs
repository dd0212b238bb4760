//! A buffer that is open in the editor.

use std::sync::Arc;

use base::TextRange;
use ide::{CodeLens, InlayHint, Source};
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::{calm::Calm, text::Text};

pub(crate) struct Document {
    /// As the editor spells it.
    pub(crate) uri: Url,
    pub(crate) version: i32,
    /// `None` if it is in no language of ours.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) text: Arc<Text>,
    /// The state's revision when the text last changed.
    pub(crate) changed_at: u64,
    pub(crate) need: Need,
    pub(crate) shown: Shown,
    pub(crate) calm: Calm,
}

impl Document {
    /// Takes all the problems of the present text. Returns those that the editor is to be given.
    pub(crate) fn show(&mut self, found: Arc<[Diagnostic]>) -> Arc<[Diagnostic]> {
        let given = self.calm.sift(&found, &self.text);
        self.shown.found = Some(found);
        self.shown.diagnostics = Some(given.clone());
        given
    }
}

/// What the checker owes a document, the least urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Nothing,
    /// Something else changed, so what is shown may be stale.
    Recheck,
    /// Its own text changed.
    Publish,
}

/// What the editor was given for the present text. Comparing it with fresh answers tells whether a
/// change elsewhere is worth a word.
#[derive(Clone, Default)]
pub(crate) struct Shown {
    pub(crate) diagnostics: Option<Arc<[Diagnostic]>>,
    /// The same, with those that were held back.
    pub(crate) found: Option<Arc<[Diagnostic]>>,
    pub(crate) hints: Vec<(TextRange, Arc<[InlayHint]>)>,
    pub(crate) lenses: Option<Arc<[CodeLens]>>,
}

impl Shown {
    /// Editors ask again as they scroll, so only the last few ranges can be on screen.
    const RANGES: usize = 8;

    pub(crate) fn add_hints(&mut self, range: TextRange, hints: Arc<[InlayHint]>) {
        self.hints.retain(|(earlier, _)| !range.contains_range(*earlier));
        self.hints.truncate(Self::RANGES - 1);
        self.hints.insert(0, (range, hints));
    }
}
