//! The world outside the database. The edge of the program chooses one; queries never call it.

mod decode;
mod file_system;
mod spelling;

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

pub use self::{
    decode::{MAX_FILE_SIZE, admit},
    file_system::FileSystem,
    spelling::{Spellings, as_listed, locate},
};
use crate::Code;

pub trait Disk: Send + Sync {
    /// A file's text, decoded and without a byte-order mark.
    fn read(&self, path: &Path) -> Result<String, ReadError>;
    /// A file as it is.
    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.read(path).map(String::into_bytes)
    }
    /// A folder's entries in any order; none if it is not a folder that can be read.
    fn list(&self, path: &Path) -> Vec<Entry>;
    /// The same for every path that leads to one file or folder.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    Missing,
    /// Larger than [`MAX_FILE_SIZE`].
    TooLarge,
    Binary,
    /// Why, in words for the user.
    Unreadable(String),
}

impl ReadError {
    /// The code of a diagnostic that reports it: `usual`, unless the fault is a limit of ours.
    pub fn code(&self, usual: Code) -> Code {
        if *self == ReadError::TooLarge { Code::Limit } else { usual }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReadError::Missing => f.write_str("no such file"),
            ReadError::TooLarge => {
                write!(f, "the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20)
            }
            ReadError::Binary => f.write_str("the file is binary, not text"),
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
        match self.files().get(path) {
            Some(text) if text.len() > MAX_FILE_SIZE => Err(ReadError::TooLarge),
            Some(text) => Ok(text.clone()),
            None => Err(ReadError::Missing),
        }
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
