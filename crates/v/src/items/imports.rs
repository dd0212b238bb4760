//! From the path in an `import` to a file.

use std::path::Path;

use base::{Db, File, ReadError, imports};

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
    if imports::reaches(library, importer, |file| imported(db, file).iter().copied()) {
        return Err(ImportError::Cycle);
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
    let path = imports::beside(db, importer, path);
    let open = |path: &Path| imports::open(db, path).map_err(ImportError::Unreadable);
    if path.extension().is_some() {
        return open(&path);
    }
    match open(&path.with_extension("v")) {
        Err(ImportError::Unreadable(ReadError::Missing)) => open(&path.with_extension("vl")),
        source => source,
    }
}
