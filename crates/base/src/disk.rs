//! The world outside the database. The edge of the program implements it; queries never call it.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

pub trait Disk: Send + Sync {
    /// A file's text, decoded and without a byte-order mark.
    fn read(&self, path: &Path) -> Result<String, ReadError>;
    /// A folder's entries in any order; none if it is not a folder that can be read.
    fn list(&self, path: &Path) -> Vec<Entry>;
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    Missing,
    /// Why, in words for the user.
    Unreadable(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("no such file"),
            ReadError::Unreadable(reason) => f.write_str(reason),
        }
    }
}

/// Files that live in memory, for tests.
#[derive(Default)]
pub struct MemoryDisk(Mutex<BTreeMap<PathBuf, String>>);

impl MemoryDisk {
    pub fn write(&self, path: impl Into<PathBuf>, text: impl Into<String>) {
        self.files().insert(path.into(), text.into());
    }

    pub fn remove(&self, path: &Path) {
        self.files().remove(path);
    }

    fn files(&self) -> std::sync::MutexGuard<'_, BTreeMap<PathBuf, String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Disk for MemoryDisk {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        self.files().get(path).cloned().ok_or(ReadError::Missing)
    }

    fn list(&self, path: &Path) -> Vec<Entry> {
        let entry = |file: &PathBuf| {
            let mut parts = file.strip_prefix(path).ok()?.iter();
            let name = parts.next()?.to_string_lossy().into_owned();
            Some(Entry { name, is_folder: parts.next().is_some() })
        };
        self.files().keys().filter_map(entry).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
