//! What `include` brings in.
//!
//! An include that lies on a cycle brings in nothing, so no query about items can go round one.

use base::{Db, File, ReadError, imports, items::Item};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use salsa::SalsaValue;

use super::{
    body::{Body, Include, Root},
    item_body, items,
};
use crate::syntax::SyntaxKind;

/// One `include` of a file.
#[derive(Clone, Debug, PartialEq, Eq, SalsaValue)]
pub struct Module<'db> {
    pub item: Item<'db>,
    pub include: Include,
    pub file: Result<File, ModuleError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModuleError {
    /// The `include` has a syntax error.
    Incomplete,
    Read(ReadError),
    Cycle,
}

#[salsa::tracked(returns(deref))]
fn written_modules(db: &dyn Db, file: File) -> Vec<Module<'_>> {
    let module = |&item| {
        let Root::Include(include) = &include_body(db, item)?.root else { return None };
        let file = match include.is_whole {
            true => imports::open(db, &imports::beside(db, file, &include.path))
                .map_err(ModuleError::Read),
            false => Err(ModuleError::Incomplete),
        };
        Some(Module { item, include: include.clone(), file })
    };
    items(db, file).all().iter().filter_map(module).collect()
}

/// Lowers an item only if it may be an `include`.
fn include_body<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<&'db Body> {
    let kind = item.syntax::<SyntaxKind>(db).kind();
    matches!(kind, SyntaxKind::Include | SyntaxKind::Incomplete).then(|| item_body(db, item))
}

#[salsa::tracked(returns(deref))]
pub fn modules(db: &dyn Db, file: File) -> Vec<Module<'_>> {
    let mut modules = written_modules(db, file).to_vec();
    let included = |file| written_modules(db, file).iter().filter_map(|it| it.file.clone().ok());
    for module in &mut modules {
        if module.file.as_ref().is_ok_and(|&target| imports::reaches(target, file, included)) {
            module.file = Err(ModuleError::Cycle);
        }
    }
    modules
}

/// Every file that `file` includes, directly or not, each after those that it includes.
#[salsa::tracked(returns(deref))]
pub fn included_files(db: &dyn Db, file: File) -> Vec<File> {
    let mut files = IndexSet::<File, FxBuildHasher>::default();
    for &included in modules(db, file).iter().flat_map(|module| module.file.as_ref().ok()) {
        files.extend(included_files(db, included));
        files.insert(included);
    }
    files.into_iter().collect()
}
