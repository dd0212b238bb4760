//! The real disk. It only reads, and remembers what it read so that changes can be found without
//! a watcher.

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind, Read},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Disk, Entry, MAX_FILE_SIZE, ReadError, decode::decode, spelling};

/// Relative paths lead nowhere, so a buffer that has one is cut off from every real folder.
#[derive(Default)]
pub struct FileSystem {
    /// `None` for what was looked for and not found.
    seen: Mutex<FxHashMap<PathBuf, Option<Stamp>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
    is_folder: bool,
}

impl Stamp {
    fn of(metadata: &io::Result<Metadata>) -> Option<Stamp> {
        let it = metadata.as_ref().ok()?;
        Some(Stamp { modified: it.modified().ok(), size: it.len(), is_folder: it.is_dir() })
    }
}

impl FileSystem {
    /// The paths that were read or listed and have changed since, each reported once.
    pub fn changed(&self) -> Vec<PathBuf> {
        let seen = self.seen().clone();
        let differs = |(path, stamp): (PathBuf, _)| {
            (Stamp::of(&fs::metadata(&path)) != stamp).then_some(path)
        };
        let changed: Vec<_> = seen.into_iter().filter_map(differs).collect();
        for path in &changed {
            tracing::debug!(?path, "changed");
            _ = self.look_at(path);
        }
        changed
    }

    pub fn has_looked_at(&self, path: &Path) -> bool {
        self.seen().contains_key(path)
    }

    /// The folders that a file was read from, and those at or below `roots` that were listed.
    pub fn folders_in_use(&self, roots: &[PathBuf]) -> Vec<PathBuf> {
        let (seen, mut folders) = (self.seen(), FxHashSet::default());
        for (path, stamp) in seen.iter().filter_map(|(path, it)| Some((path, (*it)?))) {
            if !stamp.is_folder {
                folders.extend(path.parent());
            } else if roots.iter().any(|it| path.starts_with(it)) {
                folders.insert(path.as_path());
            }
        }
        folders.into_iter().map(Path::to_owned).collect()
    }

    /// How many files and folders have been found so far.
    pub fn found(&self) -> usize {
        self.seen().values().flatten().count()
    }

    fn read_file(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        let metadata = self.look_at(path)?;
        // Opening a pipe would block, and a device may never end.
        if !metadata.is_file() {
            let kind = if metadata.is_dir() { "a folder" } else { "a pipe, socket or device" };
            return Err(ReadError::Unreadable(format!("it is {kind}, not a file")));
        }
        if metadata.len() > MAX_FILE_SIZE as u64 {
            return Err(ReadError::TooLarge);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        File::open(path)?.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn look_at(&self, path: &Path) -> io::Result<Metadata> {
        if path.is_relative() {
            return Err(ErrorKind::NotFound.into());
        }
        let metadata = fs::metadata(path);
        self.seen().insert(path.to_owned(), Stamp::of(&metadata));
        metadata
    }

    fn seen(&self) -> MutexGuard<'_, FxHashMap<PathBuf, Option<Stamp>>> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Disk for FileSystem {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        self.read_bytes(path).and_then(decode)
    }

    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        let bytes = self.read_file(path);
        match &bytes {
            Ok(bytes) => tracing::debug!(?path, bytes = bytes.len(), "read"),
            Err(error) => tracing::debug!(?path, %error, "not read"),
        }
        bytes
    }

    fn list(&self, path: &Path) -> Vec<Entry> {
        let entry = |entry: fs::DirEntry| {
            let kind = entry.file_type().ok()?;
            let is_folder = kind.is_dir() || kind.is_symlink() && leads_away(&entry.path(), path)?;
            Some(Entry { name: entry.file_name().into_string().ok()?, is_folder })
        };
        let entries = self.look_at(path).and_then(|_| fs::read_dir(path));
        let entries: Vec<_> = entries.into_iter().flatten().flatten().filter_map(entry).collect();
        tracing::debug!(?path, entries = entries.len(), "listed");
        entries
    }

    fn identity(&self, path: &Path) -> PathBuf {
        spelling::identity(path)
    }
}

/// Whether a link in `folder` leads to a folder. `None` if it is broken or leads back to where the
/// path came through, so that no walk over listings can loop.
fn leads_away(link: &Path, folder: &Path) -> Option<bool> {
    if !fs::metadata(link).ok()?.is_dir() {
        return Some(false);
    }
    let target = link.canonicalize().ok()?;
    let is_within = |step: &Path| step.canonicalize().is_ok_and(|it| it.starts_with(&target));
    (!folder.ancestors().any(is_within)).then_some(true)
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) {
            return ReadError::Missing;
        }
        // Windows has a word of its own for a name such as `*.ml`, which no file can have.
        if cfg!(windows) && error.kind() == ErrorKind::InvalidFilename {
            return ReadError::Missing;
        }
        let words = error.to_string().to_lowercase();
        ReadError::Unreadable(words.split(" (os error").next().unwrap_or_default().to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn says_why_a_file_cannot_be_read() {
        let (folder, disk) = (tempfile::tempdir().unwrap(), FileSystem::default());
        let large = folder.path().join("large");
        File::create(&large).unwrap().set_len(MAX_FILE_SIZE as u64 + 1).unwrap();
        assert_eq!(disk.read(&large), Err(ReadError::TooLarge));
        assert_eq!(disk.read(&folder.path().join("absent")), Err(ReadError::Missing));
        assert_eq!(disk.read(folder.path()).unwrap_err().to_string(), "it is a folder, not a file");
    }

    #[test]
    fn relative_paths_lead_nowhere() {
        assert!(Path::new("Cargo.toml").exists());
        assert_eq!(FileSystem::default().read(Path::new("Cargo.toml")), Err(ReadError::Missing));
        assert_eq!(FileSystem::default().list(Path::new(".")), []);
    }

    #[test]
    fn finds_each_change_once() {
        let (folder, disk) = (tempfile::tempdir().unwrap(), FileSystem::default());
        let path = folder.path().join("a");
        assert_eq!(disk.read(&path), Err(ReadError::Missing));
        for text in ["created", "and then changed"] {
            fs::write(&path, text).unwrap();
            assert_eq!(disk.changed(), std::slice::from_ref(&path));
            assert!(disk.changed().is_empty());
        }
    }

    #[cfg(unix)]
    #[test]
    fn listings_hold_no_loops() {
        use std::os::unix::fs::symlink;

        let (folder, disk) = (tempfile::tempdir().unwrap(), FileSystem::default());
        let at = |path| folder.path().join(path);
        fs::create_dir(at("a")).unwrap();
        fs::create_dir(at("b")).unwrap();
        for (target, link) in [("../b", "a/b"), ("../a", "b/a"), ("..", "a/up"), ("me", "a/me")] {
            symlink(target, at(link)).unwrap();
        }
        assert_eq!(disk.list(&at("a")), [Entry { name: "b".into(), is_folder: true }]);
        assert_eq!(disk.list(&at("a/b")), []);
    }
}
