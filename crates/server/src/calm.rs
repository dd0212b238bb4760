//! `diagnostics.delayWhileTyping`: a problem that typing has just caused is held back.
//!
//! Each document remembers where its problems were, and moves those places with its edits. While
//! the user types, a problem is shown only if it was there before. So one that is mended goes at
//! once, and a new one waits until the typing is over or has moved to another definition.

use std::{collections::BTreeMap, mem, sync::Arc, time::Instant};

use base::{TextRange, TextSize};
use ide::{Splice, Trail};
use tokio::sync::watch;
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::text::Text;

/// The user is typing in one definition.
pub(crate) struct Typing {
    /// The canonical URI of its document.
    pub(crate) key: Url,
    pub(crate) trail: Trail,
    /// When it counts as a pause, if no key comes first.
    pub(crate) pause_at: Instant,
    /// Dropped on the next key or at the end, which wakes the requests that wait for either.
    pub(crate) change: watch::Sender<()>,
}

/// What one document's problems were.
pub(crate) struct Calm {
    /// `None` until the first check, all of whose problems are shown.
    known: Option<Vec<Known>>,
    is_typing: bool,
}

struct Known {
    range: TextRange,
    /// Its range is that of the text that it was found in.
    diagnostic: Diagnostic,
    /// Whether an edit has touched its range since.
    is_touched: bool,
    is_held: bool,
}

impl Known {
    /// An old error in a user may be reworded by each key. But `fo` is not the error that `foo` is.
    fn is(&self, diagnostic: &Diagnostic, range: TextRange) -> bool {
        if self.diagnostic.code != diagnostic.code {
            return false;
        }
        if !self.is_touched && self.range == range {
            return true;
        }
        self.diagnostic.message == diagnostic.message && self.range.intersect(range).is_some()
    }
}

impl Calm {
    pub(crate) fn new(is_typing: bool) -> Calm {
        Calm { known: None, is_typing }
    }

    pub(crate) fn follow(&mut self, splice: Splice) {
        for known in self.known.iter_mut().flatten() {
            known.is_touched |= splice.touches(known.range);
            known.range = splice.shift(known.range);
        }
    }

    /// Those of the problems `found` in `text` that the editor is to show.
    pub(crate) fn sift(&mut self, found: &Arc<[Diagnostic]>, text: &Text) -> Arc<[Diagnostic]> {
        let before = self.known.take().filter(|_| self.is_typing);
        let mut shown = before.map(Shown::new);
        let judge = |diagnostic: &Diagnostic| {
            let range = text.offsets(diagnostic.range);
            let is_held = shown.as_mut().is_some_and(|it| !it.claim(diagnostic, range));
            Known { range, diagnostic: diagnostic.clone(), is_touched: false, is_held }
        };
        let known = self.known.insert(found.iter().map(judge).collect());
        if known.iter().all(|it| !it.is_held) {
            return found.clone();
        }
        known.iter().filter(|it| !it.is_held).map(|it| it.diagnostic.clone()).collect()
    }

    /// Lets all that is known be shown. Returns whether any of it was held back.
    pub(crate) fn release(&mut self, is_typing: bool) -> bool {
        self.is_typing = is_typing;
        let held = self.known.iter_mut().flatten().map(|it| mem::take(&mut it.is_held));
        held.filter(|was_held| *was_held).count() > 0
    }
}

/// The problems on screen by where they end, since a file may have a thousand.
struct Shown(BTreeMap<(TextSize, usize), Known>);

impl Shown {
    fn new(known: Vec<Known>) -> Shown {
        let shown = known.into_iter().enumerate().filter(|(_, it)| !it.is_held);
        Shown(shown.map(|(index, it)| ((it.range.end(), index), it)).collect())
    }

    /// Whether this is one of them. Each stands for one problem only.
    fn claim(&mut self, diagnostic: &Diagnostic, range: TextRange) -> bool {
        let found = self.0.range((range.start(), 0)..).find(|(_, it)| it.is(diagnostic, range));
        found.map(|(key, _)| *key).is_some_and(|key| self.0.remove(&key).is_some())
    }
}
