//! The thread that keeps what the editor shows true. After a change it checks the edited document,
//! then every other that could be affected, and speaks of those only where an answer differs.
//! Last, it publishes what [`project`] has found in closed files.

use std::{
    mem,
    sync::{Arc, PoisonError},
    time::{Duration, Instant},
};

use ide::{Answer, Interrupted};
use tower_lsp::lsp_types::Diagnostic;

use crate::{
    document::{Need, Shown},
    editor::Stale,
    features::diagnostics::diagnostics,
    progress::Progress,
    project,
    session::Session,
    view::View,
};

/// How long after an edit we look at the disk ourselves, for an editor that cannot watch it.
const SCAN_DELAY: Duration = Duration::from_secs(1);

pub(crate) fn run(session: &Arc<Session>) {
    let mut checker = Checker { session, stale: Stale::default(), progress: None, scan_at: None };
    loop {
        checker.wait();
        while checker.step() {}
        checker.finish();
    }
}

struct Checker<'a> {
    session: &'a Arc<Session>,
    stale: Stale,
    progress: Option<Progress>,
    scan_at: Option<Instant>,
}

impl Checker<'_> {
    /// Sleeps until there is work, which the end of a pause or a look at the disk may bring.
    fn wait(&mut self) {
        let woken = &self.session.needs_checker;
        let mut state = self.session.state();
        state.is_checker_idle = true;
        while !state.needs_checker() {
            project::wake(self.session, &mut state);
            self.session.news.send_replace(());
            if self.scan_at.take_if(|it| *it <= Instant::now()).is_some() {
                self.session.scan_disk_soon();
            }
            state = match self.scan_at.into_iter().chain(state.pause_at()).min() {
                Some(alarm) => {
                    let left = alarm.saturating_duration_since(Instant::now());
                    woken.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0
                }
                None => woken.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
            state.notice_pause();
        }
        state.is_checker_idle = false;
        if !state.abilities.watches_files && !state.is_settled() {
            self.scan_at.get_or_insert(Instant::now() + SCAN_DELAY);
        }
    }

    /// Takes the most urgent document. Returns whether there was one.
    fn step(&mut self) -> bool {
        let Session { editor, disk, .. } = &**self.session;
        let mut state = self.session.state();
        let pushes = !state.abilities.pulls_diagnostics;
        if let Some(uri) = state.closed.pop() {
            drop(state);
            if pushes {
                editor.publish(&uri, None, &[]);
            }
            return true;
        }

        state.commit();
        state.notice_pause();
        let Some((key, document)) = state.most_urgent() else {
            let Some(report) = state.project.reports.next_unsent() else { return false };
            drop(state);
            if pushes {
                editor.publish(&report.uri, None, &report.diagnostics);
            }
            return true;
        };
        let (key, shown, revision) = (key.clone(), document.shown.clone(), state.revision);
        let is_loading = mem::take(&mut state.is_loading);
        if is_loading && state.abilities.shows_progress {
            let (disk, token) = (disk.clone(), format!("hindsight/loading/{revision}"));
            let report = move || (format!("files and folders read: {}", disk.found()), None);
            let start = || Progress::start(editor, token, "Checking types", report);
            self.progress.get_or_insert_with(start);
        }
        let view = state.view(&key);
        drop(state);
        if is_loading {
            self.session.warm_up(key.clone());
        }

        let began = Instant::now();
        let checked = view.map_or_else(|| Ok(Default::default()), |view| check(&view, &shown));
        let Ok((found, mut stale)) = checked else {
            tracing::debug!(uri = %key, time = ?began.elapsed(), "check interrupted");
            return true;
        };
        tracing::info!(uri = %key, time = ?began.elapsed(), "checked");

        let mut state = self.session.state();
        let is_current = state.revision == revision;
        let Some(document) = state.documents.get_mut(&key).filter(|_| is_current) else {
            return true;
        };
        let is_owed = mem::replace(&mut document.need, Need::Nothing) == Need::Publish;
        let given = document.shown.diagnostics.take();
        let diagnostics = document.show(found);
        stale.diagnostics = given.is_some_and(|it| it != diagnostics);
        // The editor is about to ask for these again.
        document.shown.hints.retain(|_| !stale.hints);
        document.shown.lenses.take_if(|_| stale.lenses);
        let (uri, version) = (document.uri.clone(), document.version);
        drop(state);

        if pushes && (is_owed || stale.diagnostics) {
            editor.publish(&uri, Some(version), &diagnostics);
        }
        self.stale.diagnostics |= stale.diagnostics;
        self.stale.hints |= stale.hints;
        self.stale.lenses |= stale.lenses;
        true
    }

    fn finish(&mut self) {
        self.progress = None;
        let abilities = self.session.state().abilities;
        self.session.editor.refresh(mem::take(&mut self.stale), &abilities);
    }
}

/// All of a document's diagnostics, and whether its hints and lenses have gone stale.
fn check(view: &View, shown: &Shown) -> Answer<(Arc<[Diagnostic]>, Stale)> {
    let View { snapshot, source, config, abilities, .. } = view;
    let diagnostics = diagnostics(view)?;
    let changed = shown.found.as_ref().is_some_and(|found| *found != diagnostics);
    let mut stale = Stale { diagnostics: false, hints: changed, lenses: changed };
    for (range, hints) in shown.hints.iter().filter(|_| abilities.refreshes_hints) {
        stale.hints = stale.hints
            || differs(hints, snapshot.inlay_hints(source, *range, &config.inlay_hints))?;
    }
    if let Some(lenses) = shown.lenses.as_ref().filter(|_| abilities.refreshes_lenses) {
        stale.lenses = stale.lenses || differs(lenses, snapshot.code_lenses(source))?;
    }
    Ok((diagnostics, stale))
}

fn differs<T: PartialEq>(shown: &[T], fresh: Answer<Vec<T>>) -> Answer<bool> {
    match fresh {
        Err(Interrupted::Panicked(_)) => Ok(true),
        fresh => Ok(fresh? != shown),
    }
}
