//! Which paths are one file.

use std::path::{Path, PathBuf};

use base::Db;

use crate::Snapshot;

impl Snapshot {
    /// The same for every path of one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.db.identity(path)
    }

    /// The path under which the editor has open the file at `path`, if it has.
    pub fn open_alias(&self, path: &Path) -> Option<PathBuf> {
        self.db.open_alias(path)
    }
}
