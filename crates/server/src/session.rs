//! What the threads share, and the life of a request.

use std::{
    io, mem,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError, Weak,
        atomic::{AtomicBool, Ordering},
    },
};

use base::FileSystem;
use ide::{Interrupted, Languages};
use serde_json::Value;
use tokio::sync::{oneshot, watch};
use tower_lsp::{
    jsonrpc::{Error, ErrorCode, Result},
    lsp_types::{SymbolInformation, Url},
};

use crate::{
    checker,
    editor::{Editor, inert},
    features::{Feature, Reach, symbols},
    project,
    state::State,
    uri,
    view::Locator,
    workers::Workers,
};

pub(crate) struct Session {
    /// Itself, for the threads that it starts.
    pub(crate) own: Weak<Session>,
    pub(crate) languages: Languages,
    pub(crate) editor: Editor,
    pub(crate) disk: Arc<FileSystem>,
    /// The editor's capabilities, as it sent them.
    pub(crate) declared: OnceLock<Value>,
    state: Mutex<State>,
    pub(crate) needs_checker: Condvar,
    /// Told whenever some file's diagnostics may have changed.
    pub(crate) news: watch::Sender<()>,
    /// The one thread of [`project`].
    pub(crate) background: Arc<Workers>,
    /// Apart from `slow`, so that a hover never queues behind work on whole files.
    quick: Arc<Workers>,
    slow: Arc<Workers>,
    /// Whether a thread of `quick` may still be held by a request that was cancelled.
    has_abandoned_work: AtomicBool,
    is_shut_down: AtomicBool,
}

impl Session {
    pub(crate) fn new(languages: Languages, editor: Editor) -> Arc<Self> {
        let disk = Arc::new(FileSystem::default());
        Arc::new_cyclic(|own| Session {
            own: own.clone(),
            languages,
            editor,
            state: Mutex::new(State::new(disk.clone())),
            disk,
            declared: OnceLock::new(),
            needs_checker: Condvar::new(),
            news: watch::Sender::new(()),
            background: Workers::new(1),
            quick: Workers::new(6),
            slow: Workers::new(2),
            has_abandoned_work: AtomicBool::new(false),
            is_shut_down: AtomicBool::new(false),
        })
    }

    pub(crate) fn start(self: &Arc<Self>) -> io::Result<()> {
        let session = self.clone();
        ide::spawn("checker", move || checker::run(&session)).map(drop)
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, and wakes the threads to which that gave work.
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state();
        let result = change(&mut state);
        self.release(state);
        result
    }

    /// The end of [`Session::change`].
    pub(crate) fn release(&self, mut state: MutexGuard<'_, State>) {
        project::wake(self, &mut state);
        let needs_checker = state.needs_checker();
        drop(state);
        if needs_checker {
            self.needs_checker.notify_one();
        }
    }

    /// Finds changes on disk that no watcher reported.
    pub(crate) fn scan_disk(&self) {
        let changed = self.disk.changed();
        self.change(|state| state.reread(&changed));
    }

    /// The same on a worker: it looks at thousands of files, and no key is to wait for that.
    pub(crate) fn scan_disk_soon(self: &Arc<Self>) {
        let session = self.clone();
        _ = self.slow.run(move || session.scan_disk());
    }

    /// Whether no request is being worked on.
    pub(crate) fn is_idle(&self) -> bool {
        self.quick.is_idle() && self.slow.is_idle()
    }

    pub(crate) fn shut_down(&self) {
        self.is_shut_down.store(true, Ordering::Relaxed);
        self.news.send_replace(());
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }

    /// Answers for the text that the document has now, or not at all. One that is not open is read
    /// from the disk. `None` if it is not there, or in no language of ours.
    pub(crate) async fn answer<F: Feature>(
        self: &Arc<Self>,
        request: F,
    ) -> Result<Option<F::Reply>> {
        let key = uri::canonical(request.document());
        let asked_at = self.state().documents.get(&key).map(|it| it.changed_at);
        if asked_at.is_none() {
            // The editor may be about to report a change to it, or may not watch files at all.
            let path = uri::to_listed_path(&key);
            self.change(|state| state.reread(path.as_slice()));
        }
        // `$/cancelRequest` drops this future.
        let interest = Interest { session: self, reach: F::REACH, wanted: Arc::default() };
        let (session, wanted) = (self.clone(), interest.wanted.clone());
        self.run(F::REACH, move || session.work_on(&request, &key, asked_at, &wanted)).await
    }

    pub(crate) async fn workspace_symbols(
        self: &Arc<Self>,
        query: String,
    ) -> Result<Vec<SymbolInformation>> {
        let session = self.clone();
        let search = move || loop {
            let mut state = session.state();
            state.commit();
            let open = state.documents.values().filter_map(|it| it.source.as_deref().cloned());
            let (open, snapshot): (Vec<_>, _) = (open.collect(), state.host.snapshot());
            let (uris, encoding) = (state.uris.clone(), state.abilities.encoding);
            drop(state);
            match snapshot.workspace_symbols(session.languages, &open, &query) {
                Ok(found) => {
                    return Ok(symbols::flat(found, Locator::new(&snapshot, &uris, encoding)));
                }
                Err(Interrupted::Cancelled) => {}
                Err(bug) => return Err(internal_error(&bug)),
            }
        };
        self.run(Reach::File, search).await
    }

    /// Puts a worker to helping the checker with a document.
    pub(crate) fn warm_up(self: &Arc<Self>, key: Url) {
        let session = self.clone();
        _ = self.slow.run(move || {
            let view = session.state().view(&key);
            view.into_iter().for_each(|it| it.snapshot.warm_up(&it.source));
        });
    }

    /// Does `work` on a worker.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        reach: Reach,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, replied) = oneshot::channel();
        let workers = if reach == Reach::Place { &self.quick } else { &self.slow };
        // If no thread can be had, the job is dropped and with it the sender.
        _ = workers.run(move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(work));
            _ = reply.send(outcome.unwrap_or_else(|panic| Err(internal_error(&panic.into()))));
        });
        self.reclaim_threads();
        replied.await.unwrap_or_else(|_| Err(Error::internal_error()))
    }

    /// Frees the threads of cancelled requests, if a quick request lacks one.
    ///
    /// A thread that waits for another's query does not see its own cancellation until that query
    /// ends. Only interrupting all work wakes it. What is still wanted then starts over and loses the
    /// queries that it had begun, so this is left until a thread is needed.
    fn reclaim_threads(&self) {
        if self.quick.has_backlog() && self.has_abandoned_work.swap(false, Ordering::SeqCst) {
            tracing::info!("interrupting all work, to free the threads of cancelled requests");
            self.state().host.interrupt();
        }
    }

    /// Starts over whenever something other than the document itself changes.
    fn work_on<F: Feature>(
        &self,
        request: &F,
        key: &Url,
        asked_at: Option<u64>,
        wanted: &Mutex<Wanted>,
    ) -> Result<Option<F::Reply>> {
        loop {
            let mut state = self.state();
            if state.documents.get(key).map(|it| it.changed_at) != asked_at {
                return Err(F::outdated());
            }
            let view = match asked_at {
                Some(_) => state.view(key),
                None => state.closed_view(key, self.languages),
            };
            let Some(view) = view else { return Ok(None) };
            let revision = state.revision;
            drop(state);

            Wanted::update(wanted, Wanted::Running(Box::new(view.snapshot.canceller())))?;
            let answer = request.answer(&view);
            drop(view);
            Wanted::update(wanted, Wanted::Idle)?;

            let mut state = self.state();
            let is_current = state.revision == revision;
            match (answer, state.documents.get_mut(key)) {
                (Ok((reply, kept)), Some(document)) if is_current => {
                    return Ok(Some(F::deliver(reply, kept, document)));
                }
                (Ok((reply, _)), None) if is_current => return Ok(Some(reply)),
                (Err(bug @ Interrupted::Panicked(_)), _) => return Err(internal_error(&bug)),
                _ => {}
            }
        }
    }
}

pub(crate) fn internal_error(bug: &Interrupted) -> Error {
    Error { code: ErrorCode::InternalError, message: bug.to_string().into(), data: None }
}

/// An answer of no, which editors show to the user.
pub(crate) fn refusal(reason: ide::Refusal) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: inert(&reason).into(),
        data: None,
    }
}

/// Stops the work on a request when dropped.
struct Interest<'a> {
    session: &'a Session,
    reach: Reach,
    wanted: Arc<Mutex<Wanted>>,
}

#[derive(Default)]
enum Wanted {
    #[default]
    Idle,
    /// With the way to cancel it.
    Running(Box<dyn Fn() + Send>),
    No,
}

impl Wanted {
    /// Fails if the request has been cancelled.
    fn update(wanted: &Mutex<Wanted>, next: Wanted) -> Result<()> {
        match &mut *wanted.lock().unwrap_or_else(PoisonError::into_inner) {
            Wanted::No => return Err(Error::request_cancelled()),
            wanted => *wanted = next,
        }
        Ok(())
    }
}

impl Drop for Interest<'_> {
    fn drop(&mut self) {
        let mut wanted = self.wanted.lock().unwrap_or_else(PoisonError::into_inner);
        let Wanted::Running(cancel) = mem::replace(&mut *wanted, Wanted::No) else { return };
        // The worker may need this lock before it can let go of its snapshot.
        drop(wanted);
        cancel();
        if self.reach == Reach::Place {
            self.session.has_abandoned_work.store(true, Ordering::SeqCst);
            self.session.reclaim_threads();
        }
    }
}
