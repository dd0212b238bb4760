//! Which source a URI stands for, whether or not the editor has it open.

use std::{path::Path, sync::Arc};

use base::ReadError;
use ide::{Languages, Source};
use tower_lsp::lsp_types::{TextDocumentItem, Url};

use super::State;
use crate::{uri, view::View};

impl State {
    /// The source for a buffer that is being opened. No other buffer has its path.
    pub(super) fn claim_source(
        &mut self,
        item: &TextDocumentItem,
        languages: Languages,
    ) -> Option<Source> {
        let isolated = uri::isolated_path(&item.uri, self.revision);
        let path = uri::to_path(&item.uri).unwrap_or_else(|| isolated.clone());
        let spelt = languages.opened(&item.language_id, &path)?;
        if spelt.path == path {
            self.give_back(&path);
        } else if spelt.path.is_absolute() && spelt.path.exists() {
            // With the extension that its language id added, it would pass for another file.
            return languages.opened(&item.language_id, &isolated);
        }
        let is_free = |it: &Source| !self.uris.contains_key(&it.path);
        let free = [located(&spelt), spelt].into_iter().find(is_free);
        free.or_else(|| languages.opened(&item.language_id, &isolated))
    }

    /// If a buffer that was opened under another spelling has `path`, moves it to that spelling.
    fn give_back(&mut self, path: &Path) {
        let Some(key) = self.uris.get(path).map(uri::canonical) else { return };
        let Some(document) = self.documents.get_mut(&key) else { return };
        let Some((source, spelt)) = document.source.as_mut().zip(uri::to_path(&key)) else {
            return;
        };
        if base::locate(&spelt, source.language.project_files()) != path {
            return;
        }
        let uris = Arc::make_mut(&mut self.uris);
        uris.remove(path);
        uris.insert(spelt.clone(), document.uri.clone());
        Arc::make_mut(source).path = spelt;
        self.uncommitted.push(key);
    }

    /// A file that is not open, as the disk has it. `None` if there is none, or if nothing tells
    /// its language.
    pub(crate) fn closed_view(&mut self, uri: &Url, languages: Languages) -> Option<View> {
        let source = located(&self.project.recognise(&uri::to_path(uri)?, languages)?);
        let world = self.world();
        if world.snapshot.contents(&source.path) == Err(&ReadError::Missing) {
            return None;
        }
        Some(world.view(source))
    }
}

fn located(&Source { language, ref path }: &Source) -> Source {
    Source { language, path: base::locate(path, language.project_files()) }
}
