//! From the path in an `import` to a file.
//!
//! Cycles are found on the graph of paths alone and their imports refused, so the queries that
//! follow imports never meet one.

use std::path::{Component, Path, PathBuf};

use base::{Db, File, ReadError};
use rustc_hash::FxHashSet;

use super::{items, lowered};
use crate::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImportError {
    Unreadable(ReadError),
    Cycle,
}

#[salsa::tracked]
pub fn library(db: &dyn Db, importer: File, path: Name) -> Result<File, ImportError> {
    let library = locate(db, importer, &path)?;
    let (mut pending, mut seen) = (vec![library], FxHashSet::default());
    while let Some(file) = pending.pop() {
        if file == importer {
            return Err(ImportError::Cycle);
        }
        pending.extend(imported(db, file).iter().filter(|next| seen.insert(**next)));
    }
    Ok(library)
}

#[salsa::tracked]
fn imported(db: &dyn Db, file: File) -> Vec<File> {
    let paths = items(db, file).all().iter().flat_map(|item| &lowered(db, *item).body.imports);
    paths.filter_map(|path| locate(db, file, path).ok()).collect()
}

/// A path without an extension stands for a `.v` file, or failing that a `.vl` one.
fn locate(db: &dyn Db, importer: File, path: &str) -> Result<File, ImportError> {
    let path = normalized(&importer.path(db).with_file_name("").join(path));
    let open = |path: &Path| {
        let file = db.file(path);
        match file.contents(db) {
            Ok(_) => Ok(file),
            Err(error) => Err(ImportError::Unreadable(error.clone())),
        }
    };
    if path.extension().is_some() {
        return open(&path);
    }
    match open(&path.with_extension("v")) {
        Err(ImportError::Unreadable(ReadError::Missing)) => open(&path.with_extension("vl")),
        source => source,
    }
}

/// Without `.` and `..`, so that one file has one path.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}
