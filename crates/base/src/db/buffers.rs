//! The editor's texts. Each stands in for its file under every path that leads there.
//!
//! Those paths stay separate [`File`](super::File)s, because a path decides more than a text: a link
//! `lib/a.ml -> ../common/b.ml` is the module `A` of `lib`. They are *aliases*, and share the text.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Setter};

use super::{Contents, Database, Db};

#[derive(Clone, Default)]
pub(super) struct Buffers {
    /// The one that was edited last comes last.
    open: Vec<(PathBuf, Contents)>,
    /// Learnt only while something is open, so the command line pays nothing for them.
    identities: FxHashMap<PathBuf, PathBuf>,
    /// The other way round.
    paths: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl Buffers {
    pub(super) fn set(&mut self, path: &Path, contents: Contents) {
        self.remove(path);
        self.open.push((path.to_owned(), contents));
    }

    pub(super) fn remove(&mut self, path: &Path) {
        self.open.retain(|(open, _)| open != path);
    }

    /// The paths that are known to lead at or below one of these identities.
    pub(super) fn paths_below(&self, identities: &FxHashSet<PathBuf>) -> Vec<PathBuf> {
        let is_below = |it: &Path| it.ancestors().any(|it| identities.contains(it));
        self.paths.iter().filter(|it| is_below(it.0)).flat_map(|it| it.1.clone()).collect()
    }

    /// Forgets where paths lead, since a link may have changed.
    pub(super) fn forget(&mut self, is_stale: impl Fn(&Path) -> bool) {
        for (path, identity) in self.identities.extract_if(|path, _| is_stale(path)) {
            self.paths.entry(identity).or_default().retain(|it| *it != path);
        }
    }
}

impl Database {
    /// The path under which the editor has open the file at `path`, if it has.
    pub fn open_alias(&self, path: &Path) -> Option<PathBuf> {
        self.buffer(path).map(|(open, _)| open)
    }

    /// Of several buffers of one file, the one that was edited last.
    pub(super) fn buffer(&self, path: &Path) -> Option<(PathBuf, Contents)> {
        if self.known().buffers.open.is_empty() {
            return None;
        }
        let aliases = self.aliases(path);
        self.known().buffers.open.iter().rfind(|(open, _)| aliases.contains(open)).cloned()
    }

    /// The names of the open files in a folder, some of which the disk may not have.
    pub(super) fn open_names(&self, folder: &Path) -> Vec<String> {
        if self.known().buffers.open.is_empty() {
            return Vec::new();
        }
        let (aliases, known) = (self.aliases(folder), self.known());
        let open = known.buffers.open.iter().map(|(path, _)| path);
        let inside = open.filter(|path| aliases.iter().any(|it| path.parent() == Some(it)));
        inside.filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned())).collect()
    }

    /// Gives the closed aliases of `path` the text that now stands for their file.
    pub(super) fn update_aliases(&mut self, path: &Path, durability: Durability) {
        for alias in self.aliases(path).into_iter().filter(|it| it != path) {
            let file = self.known().files.get(&alias).copied();
            if let Some(file) = file.filter(|it| !it.is_open(self)) {
                let content = self.read_text(&alias);
                _ = file.set_content(self).with_durability(durability).to(content);
            }
        }
    }

    /// Learns the identity of all that is in use, so that each is found among its aliases.
    pub(super) fn identify_all(&self) {
        let known = self.known();
        let Buffers { open, identities, .. } = &known.buffers;
        if open.is_empty() {
            return;
        }
        let open = open.iter().flat_map(|(path, _)| path.ancestors().take(2));
        let used = known.files.keys().chain(known.folders.keys()).map(PathBuf::as_path).chain(open);
        let new: Vec<_> =
            used.filter(|it| !identities.contains_key(*it)).map(Path::to_owned).collect();
        drop(known);
        new.iter().for_each(|path| self.identify(path));
    }

    /// The known paths of the file or folder at `path`, with `path` among them.
    pub(super) fn aliases(&self, path: &Path) -> Vec<PathBuf> {
        loop {
            self.identify(path);
            let buffers = &self.known().buffers;
            // A refresh on another thread may have just forgotten it.
            if let Some(identity) = buffers.identities.get(path) {
                return buffers.paths[identity].clone();
            }
        }
    }

    fn identify(&self, path: &Path) {
        if self.known().buffers.identities.contains_key(path) {
            return;
        }
        let identity = self.identity(path);
        let buffers = &mut self.known().buffers;
        if buffers.identities.insert(path.to_owned(), identity.clone()).is_none() {
            buffers.paths.entry(identity).or_default().push(path.to_owned());
        }
    }
}
