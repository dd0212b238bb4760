//! News of changes on disk, from the operating system. It uses no CPU while there is none.

use std::{
    collections::BTreeSet,
    io,
    path::PathBuf,
    sync::{Arc, mpsc},
    thread,
    time::{Duration, Instant},
};

use base::FileSystem;
use notify::{
    Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _, event::ModifyKind,
};

/// Saving a file or switching a branch is many changes, which are told as one.
const LULL: Duration = Duration::from_millis(30);
const LONGEST_WAIT: Duration = Duration::from_millis(500);

/// Watches the folders that were read from, each by itself, so that `.git` costs nothing. It stops
/// when dropped.
pub struct Watcher {
    messages: mpsc::Sender<Message>,
}

enum Message {
    /// With no paths if the system has lost track.
    Changed(Vec<PathBuf>),
    CatchUp(Vec<PathBuf>),
    Stop,
}

impl Watcher {
    /// Calls `on_change` on a thread of its own, with the files and listings to read again, or with
    /// the reason why changes will be missed.
    pub fn start(
        disk: Arc<FileSystem>,
        on_change: impl Fn(io::Result<Vec<PathBuf>>) + Clone + Send + 'static,
    ) -> Watcher {
        let (messages, inbox) = mpsc::channel();
        let (sender, on_failure) = (messages.clone(), on_change.clone());
        let watch = move || match Folders::new(disk, sender) {
            Ok(folders) => folders.run(&inbox, on_change),
            Err(error) => on_change(Err(io::Error::other(error))),
        };
        if let Err(error) = thread::Builder::new().name("watcher".to_owned()).spawn(watch) {
            on_failure(Err(error));
        }
        Watcher { messages }
    }

    /// Watches also what has been read since the last call: each folder below `roots`, and any other
    /// that a file was read from. A change between that reading and now is reported too.
    pub fn catch_up(&self, roots: &[PathBuf]) {
        _ = self.messages.send(Message::CatchUp(roots.to_vec()));
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

struct Folders {
    system: RecommendedWatcher,
    disk: Arc<FileSystem>,
    watched: BTreeSet<PathBuf>,
    roots: Vec<PathBuf>,
}

impl Folders {
    fn new(disk: Arc<FileSystem>, sender: mpsc::Sender<Message>) -> notify::Result<Folders> {
        let read = disk.clone();
        let system = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let event = event.unwrap_or_default();
            let matters = match event.kind {
                EventKind::Access(_) => false,
                EventKind::Modify(ModifyKind::Name(_)) => true,
                // A log may be written without end.
                EventKind::Modify(_) => event.paths.iter().any(|it| read.has_looked_at(it)),
                _ => true,
            };
            if matters {
                _ = sender.send(Message::Changed(event.paths));
            }
        })?;
        Ok(Folders { system, disk, watched: BTreeSet::new(), roots: Vec::new() })
    }

    fn run(
        mut self,
        inbox: &mpsc::Receiver<Message>,
        on_change: impl Fn(io::Result<Vec<PathBuf>>),
    ) {
        while let Ok(first) = inbox.recv() {
            let (mut paths, mut has_changed, began) = (BTreeSet::new(), false, Instant::now());
            let next = || inbox.recv_timeout(LULL).ok();
            for message in [first].into_iter().chain(std::iter::from_fn(next)) {
                match message {
                    Message::Changed(changed) => {
                        has_changed = true;
                        paths.extend(changed);
                    }
                    Message::CatchUp(roots) => self.roots = roots,
                    Message::Stop => return,
                }
                if began.elapsed() > LONGEST_WAIT {
                    break;
                }
            }
            let new = self.new_folders(&paths);
            if let Err(error) = self.watch(&new) {
                on_change(Err(error));
            }
            // The system names a folder that was moved, but not the files in it.
            if has_changed || !new.is_empty() {
                paths.extend(self.disk.changed().into_iter().chain(new));
            }
            if !paths.is_empty() {
                on_change(Ok(paths.into_iter().collect()));
            }
        }
    }

    /// Those that need a watch. One that has `changed` may be another of the same name.
    fn new_folders(&mut self, changed: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
        let is_replaced = |folder: &PathBuf| folder.ancestors().any(|it| changed.contains(it));
        let mut new: Vec<_> = self.watched.extract_if(.., is_replaced).collect();
        new.iter().for_each(|it| _ = self.system.unwatch(it));
        new.extend(self.disk.folders_in_use(&self.roots));
        new.retain(|it| {
            !self.watched.contains(it) && it.is_dir() && self.watched.insert(it.clone())
        });
        new
    }

    fn watch(&mut self, new: &[PathBuf]) -> io::Result<()> {
        if new.is_empty() {
            return Ok(());
        }
        let mut system = self.system.paths_mut();
        let failures =
            new.iter().filter_map(|it| system.add(it, RecursiveMode::NonRecursive).err());
        // Any other failure is of one folder, which is gone or cannot be read.
        let over_limit = failures.filter(|it| matches!(it.kind, notify::ErrorKind::MaxFilesWatch));
        let over_limit = over_limit.count();
        system.commit().map_err(io::Error::other)?;
        if over_limit > 0 {
            let reason = format!("{over_limit} folders are over the system's limit on watches");
            return Err(io::Error::other(reason));
        }
        Ok(())
    }
}
