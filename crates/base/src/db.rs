//! The salsa database and its inputs.
//!
//! Files and folders become inputs when a query first asks for them, so a project is only ever read
//! as far as it is used. What is on disk has high durability and what is open in the editor has low:
//! a keystroke then revalidates nothing that depends on closed files alone.

mod buffers;
mod file;
mod fork;

use std::{
    collections::BTreeMap,
    ops::RangeInclusive,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Revision, Setter, plumbing::current_revision};
use syntax::Parse;

pub use self::file::{Contents, Derive, File};
use self::{buffers::Buffers, file::Content};
use crate::{Disk, Entry, Language, MemoryDisk, programs::Trust};

#[salsa::input(debug)]
pub struct Folder {
    #[returns(deref)]
    pub path: PathBuf,
    /// Sorted by name. Files that exist only in the editor are among them.
    #[returns(deref)]
    pub entries: Vec<Entry>,
}

/// What the user and the machine say about where things are.
#[salsa::input(singleton)]
pub struct Settings {
    /// The process's environment variables.
    pub environment: BTreeMap<String, String>,
    /// Language settings by their dotted name, as in `ocaml.stdlib`.
    pub options: BTreeMap<String, String>,
    /// The files that the command line names one by one, in order.
    #[default]
    pub named: Vec<PathBuf>,
    /// All that a command is about to report on, so that what spoils many need be said only once.
    #[default]
    pub reported: Vec<PathBuf>,
    #[default]
    pub trust: Trust,
}

#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at an absolute path, whether or not there is one.
    fn file(&self, path: &Path) -> File;
    /// The same for a file that is no text. It has [`File::bytes`].
    fn binary_file(&self, path: &Path) -> File;
    /// A source that is on no disk, and whose text `derive` makes from another file when it is
    /// first wanted. `path` says where it would be, and [`Db::file`] of that path is another file.
    fn derived_file(&self, path: &Path, from: File, derive: Derive) -> File;
    fn folder(&self, path: &Path) -> Folder;
    /// Serves texts that are part of the program, by their relative paths, as a folder at `root`
    /// that never changes. Only the first call for a root reads `files`.
    fn embed(&self, root: &Path, files: &[(&str, &str)]) -> Folder;
    /// The same for every path that leads to one file or folder. No query is run again when it
    /// changes.
    fn identity(&self, path: &Path) -> PathBuf;
    /// Whether no input but the text of `file` has changed since `revision`. Not for queries, whose
    /// results may not depend on history.
    fn only_edited_since(&self, file: File, revision: Revision) -> bool;
}

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    disk: Arc<dyn Disk>,
    known: Arc<Mutex<Known>>,
}

#[derive(Default)]
struct Known {
    files: FxHashMap<PathBuf, File>,
    binary_files: FxHashMap<PathBuf, File>,
    derived_files: FxHashMap<(PathBuf, File), File>,
    folders: FxHashMap<PathBuf, Folder>,
    buffers: Buffers,
    embedded: FxHashMap<PathBuf, Arc<dyn Disk>>,
    /// The latest run of edits to one file with no other change between them.
    typing: Option<(File, RangeInclusive<Revision>)>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        if let Some(file) = self.known().files.get(path) {
            return *file;
        }
        let content = self.read_text(path);
        *self.known().files.entry(path.to_owned()).or_insert_with(|| self.new_file(path, content))
    }

    fn binary_file(&self, path: &Path) -> File {
        if let Some(file) = self.known().binary_files.get(path) {
            return *file;
        }
        let (content, mut known) = (self.read_bytes(path), self.known());
        *known.binary_files.entry(path.to_owned()).or_insert_with(|| self.new_file(path, content))
    }

    fn derived_file(&self, path: &Path, from: File, derive: Derive) -> File {
        *self.known().derived_files.entry((path.to_owned(), from)).or_insert_with(|| {
            File::builder(path.to_owned(), Content::Derived(derive), false, None)
                .derived_from(Some(from))
                .durability(Durability::HIGH)
                .new(self)
        })
    }

    fn folder(&self, path: &Path) -> Folder {
        if let Some(folder) = self.known().folders.get(path) {
            return *folder;
        }
        let entries = self.list(path);
        *self.known().folders.entry(path.to_owned()).or_insert_with(|| {
            Folder::builder(path.to_owned(), entries).durability(Durability::HIGH).new(self)
        })
    }

    fn embed(&self, root: &Path, files: &[(&str, &str)]) -> Folder {
        let mut known = self.known();
        if !known.embedded.contains_key(root) {
            let disk = MemoryDisk::default();
            files.iter().for_each(|(name, text)| disk.write(root.join(name), *text));
            known.embedded.insert(root.to_owned(), Arc::new(disk));
            // Whatever was asked for earlier was found missing.
            known.files.retain(|path, _| !path.starts_with(root));
            known.folders.retain(|path, _| !path.starts_with(root));
        }
        drop(known);
        self.folder(root)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.disk_of(path).identity(path)
    }

    fn only_edited_since(&self, file: File, revision: Revision) -> bool {
        self.typing_start(file) <= revision
    }
}

impl Database {
    pub fn new(disk: Arc<dyn Disk>) -> Self {
        Self::with_storage(disk, salsa::Storage::new(None))
    }

    /// A database that reports salsa's events, for tests of incrementality.
    pub fn observed(
        disk: Arc<dyn Disk>,
        observer: impl Fn(salsa::Event) + Send + Sync + 'static,
    ) -> Self {
        Self::with_storage(disk, salsa::Storage::new(Some(Box::new(observer))))
    }

    fn with_storage(disk: Arc<dyn Disk>, storage: salsa::Storage<Self>) -> Self {
        let db = Database { storage, disk, known: Arc::default() };
        _ = Settings::builder(BTreeMap::new(), BTreeMap::new())
            .durability(Durability::HIGH)
            .new(&db);
        db
    }

    pub fn set_environment(&mut self, environment: BTreeMap<String, String>) {
        Settings::get(self).set_environment(self).to(environment);
    }

    pub fn set_named(&mut self, paths: Vec<PathBuf>) {
        Settings::get(self).set_named(self).to(paths);
    }

    pub fn set_reported(&mut self, paths: Vec<PathBuf>) {
        Settings::get(self).set_reported(self).to(paths);
    }

    pub fn change_trust(&mut self, change: impl FnOnce(&mut Trust)) {
        let settings = Settings::get(self);
        let mut trust = settings.trust(self).clone();
        change(&mut trust);
        if *settings.trust(self) != trust {
            settings.set_trust(self).to(trust);
        }
    }

    pub fn set_options(&mut self, options: BTreeMap<String, String>) {
        let settings = Settings::get(self);
        if *settings.options(self) != options {
            settings.set_options(self).to(options);
        }
    }

    /// The folder that [`Db::embed`] serves `path` from, if it does.
    pub fn embedded_root(&self, path: &Path) -> Option<PathBuf> {
        self.known().embedded.keys().find(|root| path.starts_with(root)).cloned()
    }

    /// Sets the editor's text of a file, which stands in for the disk's until [`Database::close`].
    pub fn edit(&mut self, language: &dyn Language, path: &Path, text: &str) -> File {
        let file = self.file(path);
        let reparsed = file.is_open(self).then(|| language.reparse(self, file, text));
        self.set_buffer(file, Ok(text.into()), reparsed);
        file
    }

    /// The writing half of [`Database::edit`].
    pub fn set_buffer(&mut self, file: File, contents: Contents, reparsed: Option<Parse>) {
        let path = file.path(self).to_owned();
        self.known().buffers.set(&path, contents.clone());
        if !file.is_open(self) {
            file.set_is_open(self).to(true);
            self.identify_all();
            self.refresh_parents(&path);
        }
        self.update_aliases(&path, Durability::LOW);
        let start = self.typing_start(file);
        file.set_reparsed(self).with_durability(Durability::LOW).to(reparsed);
        _ = file.set_content(self).with_durability(Durability::LOW).to(Content::Text(contents));
        self.known().typing = Some((file, start..=current_revision(self)));
    }

    /// The earliest revision since which only the text of `file` has changed.
    fn typing_start(&self, file: File) -> Revision {
        let now = current_revision(self);
        let typing = self.known().typing.clone().filter(|it| it.0 == file && *it.1.end() == now);
        typing.map_or(now, |it| *it.1.start())
    }

    pub fn close(&mut self, path: &Path) {
        let file = self.file(path);
        self.known().buffers.remove(path);
        let content = self.read_text(path);
        file.set_is_open(self).to(false);
        file.set_reparsed(self).with_durability(Durability::HIGH).to(None);
        _ = file.set_content(self).with_durability(Durability::HIGH).to(content);
        self.update_aliases(path, Durability::HIGH);
        self.refresh_parents(path);
    }

    /// Reads again whatever is known at or below a path that was created, changed or deleted.
    pub fn refresh(&mut self, path: &Path) {
        self.refresh_all([path]);
    }

    /// [`Database::refresh`] for many paths, reading nothing twice. Returns whether any input changed.
    pub fn refresh_all<'a>(&mut self, paths: impl IntoIterator<Item = &'a Path>) -> bool {
        let mut roots: FxHashSet<&Path> = paths.into_iter().collect();
        // A watcher reports a change under one path only.
        let identities = roots.iter().map(|it| self.identity(it)).collect();
        let aliases = self.known().buffers.paths_below(&identities);
        roots.extend(aliases.iter().map(PathBuf::as_path));
        let parents: FxHashSet<&Path> = roots.iter().flat_map(|it| it.ancestors()).collect();
        let is_below = |path: &Path| path.ancestors().any(|it| roots.contains(it));
        self.refresh_where(|path| parents.contains(path) || is_below(path))
    }

    /// Reads again the known files and folders that are `wanted`. Returns whether any changed.
    pub fn refresh_where(&mut self, wanted: impl Fn(&Path) -> bool) -> bool {
        self.known().buffers.forget(&wanted);
        self.identify_all();
        let mut files = select(&self.known().files, &wanted);
        files.extend(select(&self.known().binary_files, &wanted));
        let folders = select(&self.known().folders, &wanted);
        let mut changed = false;
        for file in files {
            changed |= self.refresh_file(file);
        }
        for folder in folders {
            changed |= self.refresh_folder(folder);
        }
        changed
    }

    fn refresh_file(&mut self, file: File) -> bool {
        let path = file.path(self);
        let content = match file.content(self) {
            Content::Bytes(_) => self.read_bytes(path),
            _ => self.read_text(path),
        };
        let changed = !file.is_open(self) && !file.content(self).is_same(&content);
        if changed {
            _ = file.set_content(self).to(content);
        }
        changed
    }

    fn read_text(&self, path: &Path) -> Content {
        let buffer = self.buffer(path).map(|(_, contents)| contents);
        Content::Text(buffer.unwrap_or_else(|| self.disk_of(path).read(path).map(Arc::from)))
    }

    fn read_bytes(&self, path: &Path) -> Content {
        Content::Bytes(self.disk_of(path).read_bytes(path).map(Arc::from))
    }

    fn new_file(&self, path: &Path, content: Content) -> File {
        File::builder(path.to_owned(), content, false, None).durability(Durability::HIGH).new(self)
    }

    fn refresh_parents(&mut self, path: &Path) {
        let Some(parent) = path.parent() else { return };
        let aliases = self.aliases(parent);
        for parent in aliases.iter().map(PathBuf::as_path).chain(parent.ancestors().skip(1)) {
            let known = self.known().folders.get(parent).copied();
            if let Some(folder) = known {
                self.refresh_folder(folder);
            }
        }
    }

    fn refresh_folder(&mut self, folder: Folder) -> bool {
        let entries = self.list(folder.path(self));
        let changed = folder.entries(self) != entries;
        if changed {
            folder.set_entries(self).to(entries);
        }
        changed
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let mut entries = self.disk_of(folder).list(folder);
        let names = self.open_names(folder).into_iter();
        entries.extend(names.map(|name| Entry { name, is_folder: false }));
        entries.sort();
        entries.dedup();
        entries
    }

    fn disk_of(&self, path: &Path) -> Arc<dyn Disk> {
        let known = self.known();
        let embedded = known.embedded.iter().find(|(root, _)| path.starts_with(root));
        embedded.map_or(&self.disk, |(_, disk)| disk).clone()
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn select<T: Copy>(known: &FxHashMap<PathBuf, T>, wanted: impl Fn(&Path) -> bool) -> Vec<T> {
    known.iter().filter(|(path, _)| wanted(path)).map(|(_, it)| *it).collect()
}
