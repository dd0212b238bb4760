//! The owner of the database, and the snapshots that read it.
//!
//! A change cancels what runs on any snapshot and waits until all are dropped. So a thread that
//! holds a snapshot must never wait for the host.

use std::{
    any::Any,
    collections::{BTreeMap, HashSet},
    fmt,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::Arc,
};

use base::{Database, Db, Disk, File, Language, ReadError, TextSize};
use salsa::{Cancelled, Database as _};

use crate::Source;

pub struct Host {
    db: Database,
    roots: Arc<[PathBuf]>,
}

impl Host {
    pub fn new(disk: Arc<dyn Disk>) -> Self {
        Host { db: Database::new(disk), roots: Arc::default() }
    }

    /// Lets languages find their libraries by this process's environment variables.
    pub fn with_environment(mut self) -> Self {
        self.db.set_environment(base::environment::of_process());
        self
    }

    pub fn set_options(&mut self, options: BTreeMap<String, String>) {
        self.db.set_options(options);
    }

    /// Says which files the command line names, in order: to some languages they are one program.
    pub fn set_named(&mut self, paths: Vec<PathBuf>) {
        self.db.set_named(paths);
    }

    /// Says which files a command is about to report on.
    pub fn set_reported(&mut self, paths: Vec<PathBuf>) {
        self.db.set_reported(paths);
    }

    /// Whether the project around a source leaves it out of its build.
    pub fn is_left_out(&self, Source { language, path }: &Source) -> bool {
        language.is_left_out(&self.db, self.db.file(path))
    }

    /// The sources that `project` stands for, in order; none if it is a source itself.
    pub fn project_sources(&self, Source { language, path }: &Source) -> Vec<Source> {
        if !language.is_project(path) {
            return Vec::new();
        }
        let files = language.project_sources(&self.db, self.db.file(path)).into_iter();
        files.map(|it| Source { language: *language, path: it.path(&self.db).to_owned() }).collect()
    }

    /// Changes the folders that the editor has open, which searches cover.
    pub fn change_roots(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        let kept = self.roots.iter().filter(|it| !removed.contains(it) && !added.contains(it));
        self.roots = kept.chain(added).cloned().collect();
        self.db.change_trust(|it| it.workspace = self.roots.to_vec());
    }

    /// Says whose programs may run: those of the editor's folders, and those of `folders`.
    pub fn trust(&mut self, workspace: bool, folders: Vec<PathBuf>) {
        self.db.change_trust(|it| {
            (it.is_workspace_trusted, it.trusted_folders) = (workspace, folders)
        });
    }

    pub fn roots(&self) -> Arc<[PathBuf]> {
        self.roots.clone()
    }

    /// Opens a file, or changes it: `text` stands in for the disk's until [`Host::close`].
    pub fn edit(&mut self, source: &Source, text: &str) {
        let db = &self.db;
        let file = db.file(&source.path);
        let contents = base::admit(text).map(|()| Arc::from(text));
        // Should reparsing panic, the file is parsed afresh when it is next asked for.
        let reparse = AssertUnwindSafe(|| source.language.reparse(db, file, text));
        let reparsed = (file.is_open(db) && contents.is_ok()).then(|| panic::catch_unwind(reparse));
        self.db.set_buffer(file, contents, reparsed.and_then(Result::ok));
    }

    pub fn close(&mut self, path: &Path) {
        self.db.close(path);
    }

    /// Reads again what is at or below `paths`. Returns whether anything in use had changed.
    pub fn refresh(&mut self, paths: &[PathBuf]) -> bool {
        self.db.refresh_all(paths.iter().map(PathBuf::as_path))
    }

    /// As [`Host::refresh`], for exactly these files and listings.
    pub fn reread(&mut self, paths: &[PathBuf]) -> bool {
        let paths: HashSet<&Path> = paths.iter().map(PathBuf::as_path).collect();
        self.db.refresh_where(|path| paths.contains(path))
    }

    /// Cancels the work on every snapshot, as a change would. What was finished is kept.
    pub fn interrupt(&mut self) {
        self.db.trigger_cancellation();
    }

    /// Lets salsa drop the trees and bodies that were not used lately, as any change does too. It
    /// interrupts all work.
    pub fn free_memory(&mut self) {
        self.db.trigger_lru_eviction();
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { db: self.db.clone(), roots: self.roots.clone() }
    }
}

/// The state of the world at one moment.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) db: Database,
    pub(crate) roots: Arc<[PathBuf]>,
}

impl Snapshot {
    /// Of a database that no [`Host`] owns.
    pub fn new(db: &Database, roots: &[PathBuf]) -> Self {
        Snapshot { db: db.clone(), roots: roots.into() }
    }

    pub fn path(&self, file: File) -> &Path {
        file.path(&self.db)
    }

    pub fn contents(&self, path: &Path) -> Result<&str, &ReadError> {
        self.db.file(path).contents(&self.db).as_deref()
    }

    /// The folder that `path` is served from, if it is part of the program and not on the disk.
    pub fn embedded_root(&self, path: &Path) -> Option<PathBuf> {
        self.db.embedded_root(path)
    }

    /// Every file in a folder and below it, by its path from there, with its text.
    pub fn files_below(&self, root: &Path) -> Vec<(&Path, &str)> {
        let (db, mut folders, mut files) = (&self.db, vec![root.to_owned()], Vec::new());
        while let Some(folder) = folders.pop() {
            for entry in db.folder(&folder).entries(db) {
                match folder.join(&entry.name) {
                    path if entry.is_folder => folders.push(path),
                    path => files.push(db.file(&path)),
                }
            }
        }
        let named = |it: File| Some((it.path(db).strip_prefix(root).ok()?, it.text(db)));
        files.into_iter().filter_map(named).collect()
    }

    /// A file's top-level types, in its language's own syntax.
    pub fn types(&self, source: &Source) -> Answer<String> {
        self.ask(source, |language, db, file| language.types(db, file))
    }

    /// A function that cancels, from any thread, the work on this snapshot alone.
    pub fn canceller(&self) -> impl Fn() + Send + use<> {
        let token = self.db.cancellation_token();
        move || token.cancel()
    }

    pub(crate) fn ask<T>(
        &self,
        source: &Source,
        feature: impl Fn(&dyn Language, &dyn Db, File) -> T,
    ) -> Answer<T> {
        self.guard(|| feature(source.language, &self.db, self.db.file(&source.path)))
    }

    /// The editor's text is longer than the file's where it was refused. There is no answer there.
    pub(crate) fn ask_at<T: Default>(
        &self,
        source: &Source,
        offset: TextSize,
        feature: impl Fn(&dyn Language, &dyn Db, File) -> T,
    ) -> Answer<T> {
        self.ask(source, |language, db, file| match file.text(db).is_char_boundary(offset.into()) {
            true => feature(language, db, file),
            false => T::default(),
        })
    }

    /// The way in for every feature, which stops cancellation and panics from unwinding further.
    pub(crate) fn guard<T>(&self, attempt: impl Fn() -> T) -> Answer<T> {
        // If a thread that we waited for unwound, asking again finds out why. But salsa says the
        // same for the rest of the revision once a query that allows cycles has panicked.
        for _ in 0..3 {
            match panic::catch_unwind(AssertUnwindSafe(&attempt)) {
                Err(it) if matches!(it.downcast_ref(), Some(Cancelled::PropagatedPanic)) => {}
                outcome => return outcome.map_err(Interrupted::from),
            }
        }
        Err(Interrupted::Panicked("something that this needs has panicked".to_owned()))
    }
}

pub type Answer<T> = Result<T, Interrupted>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interrupted {
    /// The world changed, or the answer is no longer wanted.
    Cancelled,
    /// A bug of ours, with the panic's message.
    Panicked(String),
}

impl From<Box<dyn Any + Send>> for Interrupted {
    fn from(payload: Box<dyn Any + Send>) -> Self {
        if payload.is::<Cancelled>() {
            return Interrupted::Cancelled;
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let message = text.or_else(|| payload.downcast_ref::<&str>().copied());
        Interrupted::Panicked(message.unwrap_or("no message").to_owned())
    }
}

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Interrupted::Cancelled => f.write_str("cancelled"),
            Interrupted::Panicked(message) => {
                write!(f, "Hindsight ran into a bug of its own: {message}")
            }
        }
    }
}
