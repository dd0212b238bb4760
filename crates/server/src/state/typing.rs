//! When the typing in a definition starts and ends. [`crate::calm`] says what is held back meanwhile.

use std::time::Instant;

use ide::{Source, Splice, Trail};
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;

use super::State;
use crate::{calm::Typing, document::Need};

impl State {
    /// When the typing will count as paused.
    pub(crate) fn pause_at(&self) -> Option<Instant> {
        self.typing.as_ref().map(|it| it.pause_at)
    }

    /// Tells of the next key, or of the end of the typing.
    pub(crate) fn end_of_hold(&self) -> Option<watch::Receiver<()>> {
        self.typing.as_ref().map(|it| it.change.subscribe())
    }

    pub(crate) fn notice_pause(&mut self) {
        if self.pause_at().is_some_and(|it| it <= Instant::now()) {
            self.stop_typing();
        }
    }

    pub(crate) fn stop_typing(&mut self) {
        if self.typing.take().is_some() {
            self.release();
        }
    }

    pub(super) fn note_key(&mut self, key: &Url, splice: Splice) {
        let Some(document) = self.documents.get_mut(key) else { return };
        document.calm.follow(splice);
        if self.config.typing_delay.is_zero() {
            return;
        }
        let earlier = self.typing.take().filter(|it| it.key == *key).map(|it| it.trail);
        let trail = earlier.map_or_else(|| Trail::new(splice), |it| it.followed_by(splice));
        let pause_at = Instant::now() + self.config.typing_delay;
        let change = watch::Sender::new(());
        self.typing = Some(Typing { key: key.clone(), trail, pause_at, change });
        if earlier.is_none() {
            self.release();
        }
    }

    /// Call it when the host has just been given the text of a document.
    pub(super) fn follow_typing(&mut self, key: &Url, source: &Source) {
        let Some(typing) = self.typing.as_mut().filter(|it| it.key == *key) else { return };
        if self.host.snapshot().has_moved_on(source, &mut typing.trail) {
            self.release();
        }
    }

    /// Has all that was held back shown. If the typing goes on, what it causes next is held again.
    fn release(&mut self) {
        for document in self.documents.values_mut() {
            if document.calm.release(self.typing.is_some()) {
                document.need = document.need.max(Need::Recheck);
            }
        }
    }
}
