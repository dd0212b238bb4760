//! The salsa database and its inputs.
//!
//! Files and folders become inputs when a query first asks for them, so a project is only ever read
//! as far as it is used. What is on disk has high durability and what is open in the editor has low:
//! a keystroke then revalidates nothing that depends on closed files alone.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use syntax::Parse;

use crate::{Disk, Entry, Language, ReadError};

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    pub contents: Result<Arc<str>, ReadError>,
    /// Whether the user is looking at it, so that details of its inference are worth keeping.
    #[returns(copy)]
    pub is_open: bool,
    /// The tree of `contents`, where it was made from the previous tree by [`Language::reparse`].
    pub reparsed: Option<Parse>,
}

impl File {
    /// Empty if the file cannot be read.
    pub fn text(self, db: &dyn Db) -> &str {
        self.contents(db).as_deref().unwrap_or_default()
    }
}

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
}

#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at an absolute path, whether or not there is one.
    fn file(&self, path: &Path) -> File;
    fn folder(&self, path: &Path) -> Folder;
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
    folders: FxHashMap<PathBuf, Folder>,
    open: Vec<PathBuf>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        if let Some(file) = self.known().files.get(path) {
            return *file;
        }
        let contents = self.disk.read(path).map(Arc::from);
        *self.known().files.entry(path.to_owned()).or_insert_with(|| {
            File::builder(path.to_owned(), contents, false, None)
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

    pub fn set_options(&mut self, options: BTreeMap<String, String>) {
        let settings = Settings::get(self);
        if *settings.options(self) != options {
            settings.set_options(self).to(options);
        }
    }

    /// Sets the editor's text of a file, which stands in for the disk's until [`Database::close`].
    pub fn edit(&mut self, language: &dyn Language, path: &Path, text: &str) -> File {
        let file = self.file(path);
        let reparsed = if file.is_open(self) {
            Some(language.reparse(self, file, text))
        } else {
            file.set_is_open(self).to(true);
            self.known().open.push(path.to_owned());
            self.refresh_parents(path);
            None
        };
        file.set_reparsed(self).with_durability(Durability::LOW).to(reparsed);
        _ = file.set_contents(self).with_durability(Durability::LOW).to(Ok(text.into()));
        file
    }

    pub fn close(&mut self, path: &Path) {
        let file = self.file(path);
        let contents = self.disk.read(path).map(Arc::from);
        file.set_is_open(self).to(false);
        file.set_reparsed(self).with_durability(Durability::HIGH).to(None);
        _ = file.set_contents(self).with_durability(Durability::HIGH).to(contents);
        self.known().open.retain(|open| open != path);
        self.refresh_parents(path);
    }

    /// Reads again whatever is known at or below a path that was created, changed or deleted.
    pub fn refresh(&mut self, path: &Path) {
        let (files, folders) = {
            let known = self.known();
            (below(&known.files, path), below(&known.folders, path))
        };
        for file in files {
            let contents = self.disk.read(file.path(self)).map(Arc::from);
            if !file.is_open(self) && *file.contents(self) != contents {
                _ = file.set_contents(self).to(contents);
            }
        }
        for folder in folders {
            self.refresh_folder(folder);
        }
        self.refresh_parents(path);
    }

    fn refresh_parents(&mut self, path: &Path) {
        for parent in path.ancestors().skip(1) {
            let known = self.known().folders.get(parent).copied();
            if let Some(folder) = known {
                self.refresh_folder(folder);
            }
        }
    }

    fn refresh_folder(&mut self, folder: Folder) {
        let entries = self.list(folder.path(self));
        if folder.entries(self) != entries {
            folder.set_entries(self).to(entries);
        }
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let mut entries = self.disk.list(folder);
        let known = self.known();
        let open = known.open.iter().filter(|path| path.parent() == Some(folder));
        let names = open.filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        entries.extend(names.map(|name| Entry { name, is_folder: false }));
        entries.sort();
        entries.dedup();
        entries
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn below<T: Copy>(known: &FxHashMap<PathBuf, T>, root: &Path) -> Vec<T> {
    known.iter().filter(|(path, _)| path.starts_with(root)).map(|(_, it)| *it).collect()
}
