//! What the editor is told of closed files.

use std::{
    collections::VecDeque,
    hash::BuildHasher,
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::{FxBuildHasher, FxHashMap};
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::uri;

#[derive(Clone)]
pub(crate) struct Report {
    pub(crate) uri: Url,
    pub(crate) diagnostics: Arc<[Diagnostic]>,
    /// The same for equal diagnostics.
    pub(crate) id: String,
}

impl Report {
    pub(crate) fn new(uri: Url, diagnostics: Arc<[Diagnostic]>) -> Report {
        let json = serde_json::to_vec(&*diagnostics).unwrap_or_default();
        Report { uri, diagnostics, id: format!("{:x}", FxBuildHasher.hash_one(json)) }
    }
}

/// A file without problems has none.
#[derive(Default)]
pub(crate) struct Reports {
    by_path: FxHashMap<PathBuf, Entry>,
    /// For the checker to publish, in order.
    unsent: VecDeque<(PathBuf, Report)>,
}

struct Entry {
    report: Report,
    /// Whether the file was just closed, and the editor may still show anything for it.
    is_left_over: bool,
}

impl Reports {
    pub(crate) fn is_empty(&self) -> bool {
        self.by_path.is_empty()
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.by_path.contains_key(path)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Report> {
        self.by_path.values().map(|it| &it.report)
    }

    pub(crate) fn has_unsent(&self) -> bool {
        !self.unsent.is_empty()
    }

    pub(crate) fn next_unsent(&mut self) -> Option<Report> {
        self.unsent.pop_front().map(|(_, report)| report)
    }

    /// While the user types, a report can only get shorter.
    pub(super) fn update(&mut self, path: &Path, mut found: Arc<[Diagnostic]>, is_typing: bool) {
        let old = self.by_path.get(path);
        if is_typing {
            let shown = old.map_or(&[][..], |it| &it.report.diagnostics);
            let was_shown = |new: &&Diagnostic| {
                shown.iter().any(|it| it.range == new.range && it.code == new.code)
            };
            found = found.iter().filter(was_shown).cloned().collect();
        }
        if old.map_or(found.is_empty(), |it| !it.is_left_over && it.report.diagnostics == found) {
            return;
        }
        let uri = old.map(|it| it.report.uri.clone()).or_else(|| uri::from_path(path));
        let Some(report) = uri.map(|uri| Report::new(uri, found)) else { return };
        self.unsent.push_back((path.to_owned(), report.clone()));
        if report.diagnostics.is_empty() {
            self.by_path.remove(path);
        } else {
            self.by_path.insert(path.to_owned(), Entry { report, is_left_over: false });
        }
    }

    /// Withdraws the others.
    pub(super) fn retain(&mut self, is_kept: impl Fn(&Path) -> bool) {
        for (path, entry) in self.by_path.extract_if(|path, _| !is_kept(path)) {
            self.unsent.push_back((path, Report::new(entry.report.uri, Arc::default())));
        }
    }

    /// Takes over a file that is closed. Its problems stay on screen until it is checked, lest they
    /// blink.
    pub(crate) fn adopt(&mut self, path: PathBuf, report: Report) {
        self.by_path.insert(path, Entry { report, is_left_over: true });
    }

    /// Gives up a file that is opened. Returns the URI under which it may have problems on screen.
    pub(crate) fn give_up(&mut self, path: &Path) -> Option<Url> {
        let unsent = self.unsent.iter().find(|it| it.0 == path).map(|it| it.1.uri.clone());
        self.unsent.retain(|it| it.0 != path);
        self.by_path.remove(path).map(|it| it.report.uri).or(unsent)
    }
}
