//! `diagnostics.scope: project`: the thread that checks the files which are not open.
//!
//! After any change it sweeps over them all. For a file that the change does not affect, that is
//! only salsa's verifying of one query. It starts once the open files are checked, and the next
//! change cancels it like any other work.

mod reports;

use std::{
    io,
    path::{Path, PathBuf},
    sync::{
        Arc, MutexGuard,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use ide::{Answer, Clues, Interrupted, Languages, Source, Watcher};
use rustc_hash::FxHashSet;

pub(crate) use self::reports::{Report, Reports};
use crate::{
    features::diagnostics::of_closed_file, progress::Progress, session::Session, state::State,
    view::World,
};

/// The requests that follow a key are answered by then, and have had the cores to themselves.
const QUIET: Duration = Duration::from_millis(15);

/// How much source is checked before memory is freed. It is little, because a key frees what is
/// left, and waits for that.
const BATCH_BYTES: usize = 32 << 10;

#[derive(Default)]
pub(crate) struct Project {
    pub(crate) reports: Reports,
    pub(crate) clues: Clues,
    /// Whether the editor has said `initialized`.
    pub(crate) may_start: bool,
    /// The files that were ever opened, of languages that an extension does not tell.
    vouching: Vec<Source>,
    last_sweep: Option<Sweep>,
    is_running: bool,
    /// For an editor that cannot watch the disk.
    watcher: Option<Watcher>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Sweep {
    revision: u64,
    /// New problems would be held back, so it only looks for those that are mended.
    is_while_typing: bool,
}

impl Sweep {
    fn of(state: &State) -> Sweep {
        Sweep { revision: state.revision, is_while_typing: state.pause_at().is_some() }
    }
}

impl Project {
    /// The source at a path that is not open.
    pub(crate) fn recognise(&self, path: &Path, languages: Languages) -> Option<Source> {
        languages.named(path).filter(|it| it.is_vouched_for(&self.vouching))
    }

    pub(crate) fn vouch_for(&mut self, source: &Source) {
        let is_beside =
            |it: &Source| it.may_affect(source) && it.path.parent() == source.path.parent();
        if !source.language.owns_extensions() && !self.vouching.iter().any(is_beside) {
            self.vouching.push(source.clone());
        }
    }
}

/// Whether the reports on closed files are all that they should be.
pub(crate) fn is_current(state: &State) -> bool {
    if !state.config.checks_project() {
        return state.project.reports.is_empty();
    }
    state.project.last_sweep == Some(Sweep::of(state))
}

fn is_due(state: &State) -> bool {
    state.project.may_start && !is_current(state) && state.is_settled()
}

/// Starts the thread's work, if there is any and it is not at it.
pub(crate) fn wake(session: &Session, state: &mut State) {
    if state.project.is_running || !is_due(state) || session.is_shut_down() {
        return;
    }
    let Some(own) = session.own.upgrade() else { return };
    let sweeper = move || {
        Sweeper { session: &own, progress: None, count: Arc::default(), bytes_checked: 0 }.run()
    };
    state.project.is_running = session.background.run(sweeper).is_ok();
}

struct Sweeper<'a> {
    session: &'a Session,
    progress: Option<Progress>,
    count: Arc<Count>,
    /// Since memory was last freed.
    bytes_checked: usize,
}

#[derive(Default)]
struct Count {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl<'a> Sweeper<'a> {
    fn run(&mut self) {
        loop {
            let revision = self.session.state().revision;
            thread::sleep(QUIET);
            let mut state = self.session.state();
            if !is_due(&state) || self.session.is_shut_down() {
                state.project.is_running = false;
                return;
            }
            let sweep = Sweep::of(&state);
            drop(state);
            if sweep.revision == revision && self.sweep(sweep).is_some() {
                self.progress = None;
            }
        }
    }

    /// `None` if something changed meanwhile.
    fn sweep(&mut self, sweep: Sweep) -> Option<()> {
        let began = Instant::now();
        let sources = self.sources(sweep)?;
        self.count.total.store(sources.len(), Ordering::Relaxed);
        for (index, source) in sources.iter().enumerate() {
            self.count.done.store(index, Ordering::Relaxed);
            let found = self.ask(sweep, |world| match world.snapshot.is_left_out(source) {
                Ok(true) => Ok(Arc::default()),
                Err(Interrupted::Cancelled) => Err(Interrupted::Cancelled),
                _ => of_closed_file(world, source),
            })?;
            let mut state = self.state(sweep)?;
            state.project.reports.update(&source.path, found, sweep.is_while_typing);
            self.free_memory(&mut state, source);
            self.session.release(state);
        }
        if !sweep.is_while_typing {
            tracing::info!(files = sources.len(), time = ?began.elapsed(), "checked the project");
            self.watch();
        }
        let mut state = self.state(sweep)?;
        state.project.last_sweep = Some(sweep);
        if !sweep.is_while_typing {
            state.project.clues = Clues::default();
        }
        self.session.news.send_replace(());
        Some(())
    }

    /// The closed files to check, in order. Reports on any that are no longer there are withdrawn.
    fn sources(&mut self, sweep: Sweep) -> Option<Vec<Source>> {
        let state = self.state(sweep)?;
        let Project { vouching, clues, .. } = &state.project;
        let (vouching, clues, is_on) =
            (vouching.clone(), clues.clone(), state.config.checks_project());
        if is_on && !sweep.is_while_typing && state.abilities.shows_progress {
            self.show_progress(sweep);
        }
        drop(state);

        let mut sources = Vec::new();
        if is_on {
            let languages = self.session.languages;
            sources = self.ask(sweep, |World { snapshot, .. }| {
                let mut sources = snapshot.project_sources(languages, &vouching)?;
                sources.retain(|it| snapshot.open_alias(&it.path).is_none());
                if sweep.is_while_typing {
                    return Ok(sources);
                }
                match snapshot.dependencies_first(&Vec::from_iter(&sources)) {
                    Err(Interrupted::Panicked(_)) => Ok(sources),
                    order => Ok(order?.into_iter().map(|it| sources[it].clone()).collect()),
                }
            })?;
        }
        let mut state = self.state(sweep)?;
        sources.retain(|it| !state.uris.contains_key(&it.path));
        let reports = &mut state.project.reports;
        let listed: FxHashSet<&Path> = sources.iter().map(|it| &*it.path).collect();
        reports.retain(|path| listed.contains(path));
        if sweep.is_while_typing {
            sources.retain(|it| reports.has(&it.path));
        }
        sources.sort_by_cached_key(|it| !reports.has(&it.path));
        self.session.release(state);
        self.ask(sweep, |it| it.snapshot.likeliest_first(sources.clone(), &clues))
    }

    /// It interrupts all work, so it is left for a moment when there is no other.
    fn free_memory(&mut self, state: &mut State, checked: &Source) {
        self.bytes_checked += state.host.snapshot().contents(&checked.path).map_or(0, str::len);
        if self.bytes_checked >= BATCH_BYTES && state.is_settled() && self.session.is_idle() {
            state.host.free_memory();
            self.bytes_checked = 0;
        }
    }

    /// Asks again if it is interrupted by anything but a change.
    fn ask<T: Default>(&self, sweep: Sweep, question: impl Fn(World) -> Answer<T>) -> Option<T> {
        loop {
            let world = self.state(sweep)?.world();
            match question(world) {
                Err(Interrupted::Cancelled) => {}
                answer => return Some(answer.unwrap_or_default()),
            }
        }
    }

    fn state(&self, sweep: Sweep) -> Option<MutexGuard<'a, State>> {
        let state = self.session.state();
        (Sweep::of(&state) == sweep && !self.session.is_shut_down()).then_some(state)
    }

    fn show_progress(&mut self, sweep: Sweep) {
        let count = self.count.clone();
        let report = move || {
            let [done, total] = [&count.done, &count.total].map(|it| it.load(Ordering::Relaxed));
            (format!("{done} of {total} files"), Some((done * 100 / total.max(1)).min(100) as u32))
        };
        let token = format!("hindsight/project/{}", sweep.revision);
        let start = || Progress::start(&self.session.editor, token, "Checking the project", report);
        self.progress.get_or_insert_with(start);
    }

    /// Without it, a switch of branches would show only at the next edit.
    fn watch(&self) {
        let mut state = self.session.state();
        if state.abilities.watches_files || !state.config.checks_project() {
            state.project.watcher = None;
            return;
        }
        let session = self.session.own.clone();
        let on_change = move |changed: io::Result<Vec<PathBuf>>| match (changed, session.upgrade())
        {
            (Ok(paths), Some(session)) => session.change(|state| state.reread(&paths)),
            (Ok(_), None) => {}
            (Err(error), _) => tracing::warn!(%error, "cannot watch the disk"),
        };
        let roots = state.host.roots();
        let start = || Watcher::start(self.session.disk.clone(), on_change);
        state.project.watcher.get_or_insert_with(start).catch_up(&roots);
    }
}
