//! Everything that changes: open documents, settings, and the host that they feed.

mod sources;
mod typing;

use std::{mem, path::PathBuf, sync::Arc};

use base::FileSystem;
use ide::{Host, Languages, Source};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use crate::{
    calm::{Calm, Typing},
    capabilities::Abilities,
    config::Config,
    document::{Document, Need, Shown},
    project::{Project, Report},
    text::Text,
    uri,
    view::{Uris, View, World},
};

pub(crate) struct State {
    pub(crate) host: Host,
    pub(crate) abilities: Abilities,
    pub(crate) config: Arc<Config>,
    /// By canonical URI.
    pub(crate) documents: FxHashMap<Url, Document>,
    pub(crate) uris: Arc<Uris>,
    /// Documents whose text the host has yet to get.
    uncommitted: Vec<Url>,
    /// Closed documents whose diagnostics have yet to be withdrawn.
    pub(crate) closed: Vec<Url>,
    pub(crate) project: Project,
    /// `None` if problems are shown as soon as they are found.
    typing: Option<Typing>,
    /// Goes up with every change. An answer from an earlier revision is not sent.
    pub(crate) revision: u64,
    /// Whether the checker's work may involve reading a project, which can take long.
    pub(crate) is_loading: bool,
    pub(crate) is_checker_idle: bool,
}

impl State {
    pub(crate) fn new(disk: Arc<FileSystem>) -> Self {
        State {
            host: Host::new(disk).with_environment(),
            abilities: Abilities::default(),
            config: Arc::default(),
            documents: FxHashMap::default(),
            uris: Arc::default(),
            uncommitted: Vec::new(),
            closed: Vec::new(),
            project: Project::default(),
            typing: None,
            revision: 0,
            is_loading: false,
            is_checker_idle: false,
        }
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem, languages: Languages) {
        self.close(&item.uri);
        self.closed.retain(|uri| *uri != item.uri);
        self.revision += 1;
        self.is_loading = true;

        let source = self.claim_source(&item, languages);
        if let Some(source) = &source {
            Arc::make_mut(&mut self.uris).insert(source.path.clone(), item.uri.clone());
            self.project.vouch_for(source);
            self.closed
                .extend(self.project.reports.give_up(&source.path).filter(|it| *it != item.uri));
        }

        let key = uri::canonical(&item.uri);
        let document = Document {
            uri: item.uri,
            version: item.version,
            source: source.map(Arc::new),
            text: Arc::new(Text::new(item.text, self.abilities.encoding)),
            changed_at: self.revision,
            need: Need::Nothing,
            shown: Shown::default(),
            calm: Calm::new(self.typing.is_some()),
        };
        self.documents.insert(key.clone(), document);
        self.uncommitted.push(key);
    }

    pub(crate) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let key = uri::canonical(&params.text_document.uri);
        let Some(document) = self.documents.get_mut(&key) else { return };
        self.revision += 1;
        let mut splices = Vec::new();
        for change in params.content_changes {
            let splice = document.text.splice(&change);
            if self.config.project_scope {
                self.project.clues.add_text(splice.lines(document.text.source()));
            }
            splices.push(splice);
            Arc::make_mut(&mut document.text).apply(change);
        }
        document.version = params.text_document.version;
        document.changed_at = self.revision;
        document.shown = Shown::default();
        splices.into_iter().filter(|it| !it.is_empty()).for_each(|it| self.note_key(&key, it));
        if !self.uncommitted.contains(&key) {
            self.uncommitted.push(key);
        }
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        let Some(document) = self.documents.remove(&uri::canonical(uri)) else { return };
        self.revision += 1;
        match document.source.as_ref().filter(|_| self.config.checks_project()) {
            Some(source) => {
                let report =
                    Report::new(document.uri, document.shown.diagnostics.unwrap_or_default());
                self.project.reports.adopt(source.path.clone(), report);
                self.project.clues.add_file(&source.path);
            }
            None => self.closed.push(document.uri),
        }
        if self.typing.as_ref().is_some_and(|it| !self.documents.contains_key(&it.key)) {
            self.stop_typing();
        }
        if let Some(source) = document.source {
            Arc::make_mut(&mut self.uris).remove(&source.path);
            self.host.close(&source.path);
            self.recheck(|other| source.may_affect(other));
        }
    }

    /// Gives the host the edits that it has not seen. That cancels all work on snapshots.
    pub(crate) fn commit(&mut self) {
        for key in mem::take(&mut self.uncommitted) {
            let Some(document) = self.documents.get_mut(&key) else { continue };
            document.need = Need::Publish;
            if let Some(source) = document.source.clone() {
                self.host.edit(&source, document.text.source());
                self.follow_typing(&key, &source);
                if self.config.project_scope {
                    self.project.clues.add_file(&source.path);
                }
                self.recheck(|other| source.may_affect(other));
            }
        }
    }

    /// Leaves [`State::commit`] to the checker, unless that is at work which must be cancelled. The
    /// new tree is then in its core's cache, and it frees its own memory.
    pub(crate) fn commit_soon(&mut self) {
        if !self.is_checker_idle {
            self.commit();
        }
    }

    /// Reads again what is at or below `paths`.
    pub(crate) fn refresh(&mut self, paths: &[PathBuf]) {
        if !paths.is_empty() && self.host.refresh(paths) {
            self.note_changed(paths);
            self.reload();
        }
    }

    /// Reads again exactly these files and listings.
    pub(crate) fn reread(&mut self, paths: &[PathBuf]) {
        if !paths.is_empty() && self.host.reread(paths) {
            self.note_changed(paths);
            self.reload();
        }
    }

    pub(crate) fn change_roots(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        self.host.change_roots(added, removed);
        self.revision += 1;
    }

    pub(crate) fn configure(&mut self, config: Config) {
        if config.options != self.config.options {
            self.host.set_options(config.options.clone());
            self.reload();
        }
        if config.diagnostics != self.config.diagnostics {
            self.recheck(|_| true);
        }
        if config.typing_delay != self.config.typing_delay {
            self.stop_typing();
        }
        if config != *self.config {
            self.revision += 1;
            self.config = Arc::new(config);
        }
    }

    /// `None` unless the document is open and in a language of ours.
    pub(crate) fn view(&mut self, key: &Url) -> Option<View> {
        self.commit();
        let document = self.documents.get(key)?;
        Some(View {
            source: document.source.clone()?,
            text: document.text.clone(),
            snapshot: self.host.snapshot(),
            config: self.config.clone(),
            abilities: self.abilities,
            uris: self.uris.clone(),
        })
    }

    pub(crate) fn world(&mut self) -> World {
        self.commit();
        World {
            snapshot: self.host.snapshot(),
            config: self.config.clone(),
            abilities: self.abilities,
            uris: self.uris.clone(),
        }
    }

    /// The document that the checker should take next: the one just typed in, before all others.
    pub(crate) fn most_urgent(&self) -> Option<(&Url, &Document)> {
        let needy = self.documents.iter().filter(|(_, it)| it.need != Need::Nothing);
        needy.max_by_key(|(_, it)| (it.need, it.changed_at))
    }

    pub(crate) fn needs_checker(&self) -> bool {
        !self.closed.is_empty() || self.project.reports.has_unsent() || !self.is_settled()
    }

    /// Whether every open document has been checked as it is now.
    pub(crate) fn is_settled(&self) -> bool {
        self.uncommitted.is_empty() && self.most_urgent().is_none()
    }

    /// Whether the checker has also published all that there is.
    pub(crate) fn is_all_told(&self) -> bool {
        self.is_checker_idle && !self.needs_checker()
    }

    fn note_changed(&mut self, paths: &[PathBuf]) {
        if self.config.project_scope {
            paths.iter().for_each(|it| self.project.clues.add_file(it));
        }
    }

    fn reload(&mut self) {
        self.revision += 1;
        self.is_loading = true;
        self.recheck(|_| true);
    }

    fn recheck(&mut self, is_affected: impl Fn(&Source) -> bool) {
        for document in self.documents.values_mut() {
            if document.source.as_deref().is_some_and(&is_affected) {
                document.need = document.need.max(Need::Recheck);
            }
        }
    }
}
