//! One document at one moment: all that a feature needs, with no lock held.

use std::{borrow::Cow, path::PathBuf, sync::Arc};

use ide::{Snapshot, Source};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{Location, TextEdit, Url};

use crate::{capabilities::Abilities, config::Config, text::Text, uri};

/// Changes to the state wait for every view, so whoever holds one must not lock the state.
pub(crate) struct View {
    pub(crate) snapshot: Snapshot,
    pub(crate) source: Arc<Source>,
    pub(crate) text: Arc<Text>,
    pub(crate) config: Arc<Config>,
    pub(crate) abilities: Abilities,
    pub(crate) uris: Arc<FxHashMap<PathBuf, Url>>,
}

impl View {
    pub(crate) fn text_edit(&self, edit: &base::TextEdit) -> TextEdit {
        TextEdit::new(self.text.range(edit.range), edit.text.clone())
    }

    /// Converts places in any file, and indexes each file once. It gives `None` for a file that the
    /// editor could not open, such as a built-in library.
    pub(crate) fn locator(&self) -> impl FnMut(base::Location) -> Option<Location> {
        let mut files = FxHashMap::default();
        move |location| {
            let file = files.entry(location.file).or_insert_with(|| self.file(location.file));
            let (uri, text) = file.as_ref()?;
            Some(Location::new(uri.clone(), text.range(location.range)))
        }
    }

    fn file(&self, file: base::File) -> Option<(Url, Cow<'_, Text>)> {
        let path = self.snapshot.path(file);
        let uri = self.uris.get(path).cloned().or_else(|| uri::from_path(path))?;
        if path == self.source.path {
            return Some((uri, Cow::Borrowed(&self.text)));
        }
        let text = self.snapshot.contents(path).ok()?.to_owned();
        Some((uri, Cow::Owned(Text::new(text, self.abilities.encoding))))
    }
}
