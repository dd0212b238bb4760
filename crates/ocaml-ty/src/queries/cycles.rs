//! Modules that depend on each other.
//!
//! To know what a file depends on takes resolving its names. So a cycle is first looked for among
//! the capitalised words of the files, which is cheap, and only what that finds is resolved.

use std::collections::VecDeque;

use base::{Db, File};
use hir::item_tree;
use ocaml_syntax::capitalised_words;
use project::Unit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::item_scope;
use crate::{
    inference::Source,
    types::{PathKind, Reading},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// A module needs the interfaces of others. Such a cycle cannot be compiled.
    Compiling,
    /// It needs their implementations, unless it only uses their types.
    Linking,
}

impl Stage {
    fn needs(self, db: &dyn Db, used: &[File]) -> impl Iterator<Item = File> {
        used.iter().map(move |&file| match self {
            Stage::Compiling => file,
            Stage::Linking => project::context(db, file).implementation.unwrap_or(file),
        })
    }
}

/// The files on a shortest way from `file` back to it, which is the last.
pub fn find(db: &dyn Db, file: File) -> Option<(Stage, &[File])> {
    [Stage::Compiling, Stage::Linking]
        .into_iter()
        .find_map(|it| Some((it, cycle(db, file, it).as_deref()?)))
}

/// Whether `file` could be in a cycle once it names `used`.
pub fn may_lead_back(db: &dyn Db, file: File, used: File) -> bool {
    [Stage::Compiling, Stage::Linking]
        .into_iter()
        .any(|it| users(db, file, &[used], it).contains_key(&file))
}

/// Does the part of the search that needs nothing of the file but its words.
pub fn read_ahead(db: &dyn Db, file: File) {
    for stage in [Stage::Compiling, Stage::Linking] {
        users(db, file, mentioned(db, file), stage);
    }
}

/// Each file that `file` may lead to, starting from those that it `uses`, with who may use it.
fn users(db: &dyn Db, file: File, uses: &[File], stage: Stage) -> FxHashMap<File, Vec<File>> {
    let mut users: FxHashMap<File, Vec<File>> = FxHashMap::default();
    let mut pending = vec![file];
    while let Some(user) = pending.pop() {
        for used in stage.needs(db, if user == file { uses } else { mentioned(db, user) }) {
            let known = users.entry(used).or_default();
            pending.extend((known.is_empty() && used != file).then_some(used));
            known.push(user);
        }
    }
    users
}

#[salsa::tracked]
fn cycle(db: &dyn Db, file: File, stage: Stage) -> Option<Vec<File>> {
    let users = users(db, file, dependencies(db, file), stage);
    let (mut suspects, mut pending) = (FxHashSet::from_iter([file]), vec![file]);
    while let Some(used) = pending.pop() {
        pending.extend(users.get(&used).into_iter().flatten().filter(|it| suspects.insert(**it)));
    }

    let (mut reached_from, mut pending) = (FxHashMap::default(), VecDeque::from([file]));
    while let Some(user) = pending.pop_front().filter(|_| !reached_from.contains_key(&file)) {
        for used in stage.needs(db, dependencies(db, user)).filter(|it| suspects.contains(it)) {
            reached_from.entry(used).or_insert_with(|| {
                pending.push_back(used);
                user
            });
        }
    }
    reached_from.get(&file)?;
    let mut way: Vec<File> = std::iter::successors(Some(file), |it| {
        reached_from.get(it).copied().filter(|it| *it != file)
    })
    .collect();
    way.reverse();
    Some(way)
}

/// The files of its own library that a file's names resolve to. An alias needs nothing of its target.
#[salsa::tracked(returns(deref))]
fn dependencies(db: &dyn Db, file: File) -> Vec<File> {
    let units = item_tree(db, file).items.iter().filter(|it| !it.header.is_alias).flat_map(|it| {
        let resolutions = item_scope(db, it.item, Reading::Certain).resolutions.iter();
        resolutions.filter(|used| {
            matches!(used.source, Source::Unit(_))
                && used.doubt.is_none()
                && !it.header.local_modules.contains(&used.name)
        })
    });
    let source = |source| match source {
        Source::Unit(path) if let PathKind::Scope(scope) = path.kind() => Some(scope.source()),
        _ => None,
    };
    neighbours(db, file, units.filter_map(|it| source(it.source)))
}

/// At least the files of its own library that a file depends on.
#[salsa::tracked(returns(deref))]
pub fn mentioned(db: &dyn Db, file: File) -> Vec<File> {
    let (text, may_be_near) = (file.text(db), project::may_name_neighbour(db, file));
    let words: indexmap::IndexSet<&str, rustc_hash::FxBuildHasher> =
        capitalised_words(text).map(|it| &text[it]).filter(|it| may_be_near(it)).collect();
    let source = |word: &str| match project::resolve(db, file, word.into())? {
        Unit::Source(source) => Some(source),
        _ => None,
    };
    neighbours(db, file, words.into_iter().filter_map(source))
}

/// A cycle through another library is one between libraries, which the project reports.
fn neighbours(db: &dyn Db, file: File, used: impl Iterator<Item = File>) -> Vec<File> {
    let library = |file: File| {
        Some(project::public_path(db, Unit::Source(file))).filter(|it| it.len() > 1).map(|it| it[0])
    };
    let (own, mut seen) = (library(file), FxHashSet::default());
    let is_near = |it: &File| {
        it.path(db).parent() == file.path(db).parent() || own.is_some() && library(*it) == own
    };
    used.filter(|it| seen.insert(*it)).filter(is_near).collect()
}
