//! One document at one moment: all that a feature needs, with no lock held.

use std::{path::PathBuf, sync::Arc};

use ide::{Snapshot, Source};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{Location, TextEdit, Url};

use crate::{
    capabilities::Abilities,
    config::Config,
    copies,
    text::{Encoding, Text, TextOf},
    uri,
};

/// How the editor spells the URI of each open path.
pub(crate) type Uris = FxHashMap<PathBuf, Url>;

/// Changes to the state wait for every view, so whoever holds one must not lock the state.
pub(crate) struct View {
    pub(crate) snapshot: Snapshot,
    pub(crate) source: Arc<Source>,
    pub(crate) text: Arc<Text>,
    pub(crate) config: Arc<Config>,
    pub(crate) abilities: Abilities,
    pub(crate) uris: Arc<Uris>,
}

impl View {
    pub(crate) fn text_edit(&self, edit: &base::TextEdit) -> TextEdit {
        TextEdit::new(self.text.range(edit.range), self.text.with_own_line_ends(&edit.text))
    }

    pub(crate) fn locator(&self) -> impl FnMut(base::Location) -> Option<Location> {
        let mut locator = Locator::of(self);
        move |location| locator.locate(location)
    }
}

/// A [`View`] of no document yet.
pub(crate) struct World {
    pub(crate) snapshot: Snapshot,
    pub(crate) config: Arc<Config>,
    pub(crate) abilities: Abilities,
    pub(crate) uris: Arc<Uris>,
}

impl World {
    /// Of a file that is not open.
    pub(crate) fn view(self, source: Source) -> View {
        let World { snapshot, config, abilities, uris } = self;
        let text = snapshot.contents(&source.path).unwrap_or_default().to_owned();
        let text = Arc::new(Text::new(text, abilities.encoding));
        View { snapshot, source: Arc::new(source), text, config, abilities, uris }
    }
}

/// Converts places in any file, and indexes each file once.
pub(crate) struct Locator<'a> {
    snapshot: &'a Snapshot,
    uris: &'a Uris,
    encoding: Encoding,
    /// Its text is indexed already.
    view: Option<&'a View>,
    files: FxHashMap<base::File, Option<(Url, TextOf<'a>)>>,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, uris: &'a Uris, encoding: Encoding) -> Self {
        Locator { snapshot, uris, encoding, view: None, files: FxHashMap::default() }
    }

    pub(crate) fn of(view: &'a View) -> Self {
        let locator = Locator::new(&view.snapshot, &view.uris, view.abilities.encoding);
        Locator { view: Some(view), ..locator }
    }

    /// `None` in a file that the editor could not open.
    pub(crate) fn locate(&mut self, location: base::Location) -> Option<Location> {
        if !self.files.contains_key(&location.file) {
            self.files.insert(location.file, self.file(location.file));
        }
        let (uri, text) = self.files[&location.file].as_ref()?;
        Some(Location::new(uri.clone(), text.range(location.range)))
    }

    /// An edit, with the line endings of its file, and that file's URI.
    pub(crate) fn edit(
        &mut self,
        file: base::File,
        edit: &base::TextEdit,
    ) -> Option<(Url, TextEdit)> {
        let Location { uri, range } = self.locate(base::Location { file, range: edit.range })?;
        let (_, text) = self.files[&file].as_ref()?;
        Some((uri, TextEdit::new(range, text.with_own_line_ends(&edit.text))))
    }

    fn file(&self, file: base::File) -> Option<(Url, TextOf<'a>)> {
        let path = self.snapshot.path(file);
        let alias = || self.uris.get(&self.snapshot.open_alias(path)?);
        let uri = match self.uris.get(path).or_else(alias) {
            Some(uri) => uri.clone(),
            None => uri::from_path(&copies::on_disk(self.snapshot, path)?)?,
        };
        if let Some(view) = self.view.filter(|it| it.source.path == path) {
            return Some((uri, view.text.borrowed()));
        }
        let text = self.snapshot.contents(path).ok()?;
        Some((uri, TextOf::indexed(text, self.snapshot.lines(file), self.encoding)))
    }
}
