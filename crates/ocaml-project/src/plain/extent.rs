//! How far a project without dune reaches, and which modules it has.

use base::{Db, Folder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::makefile;
use crate::{Name, dune, environment::home, folders, modules::Group, standard::is_stdlib};

/// Files, other than Makefiles, that show that a program builds the folders around them.
const BUILD_FILES: [&str; 5] = ["_tags", "myocamlbuild.ml", "_oasis", "B0.ml", "_CoqProject"];
const REPOSITORY_MARKS: [&str; 3] = [".git", ".hg", ".svn"];
/// More than any project has. A stray Makefile may lie above a whole disk.
const MAX_FOLDERS: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Project {
    pub root: Folder,
    /// Whether a program builds it. If not, it has only a `.merlin`, which says all.
    pub is_programmed: bool,
}

/// The root is the outermost folder with a build file in the same repository. Outside a repository
/// it is the nearest such folder, or the outermost of a run of them.
#[salsa::tracked(returns(copy))]
pub fn project(db: &dyn Db, folder: Folder) -> Option<Project> {
    let home = home(db);
    let mut around = Vec::new();
    let mut is_in_repository = false;
    for it in folders::ancestors(db, folder) {
        // What is installed or built inside a project is no part of it.
        if matches!(folders::file_name(it.path(db)), "_opam" | "_build") || is_stdlib(db, it) {
            return None;
        }
        let is_too_wide = it.path(db).parent().is_none() || Some(it.path(db)) == home.as_deref();
        // The Makefile of a dune project only calls dune.
        if is_too_wide || dune::place(db, it).is_some_and(|place| place.project == it) {
            break;
        }
        around.push(it);
        if it.entries(db).iter().any(|entry| REPOSITORY_MARKS.contains(&entry.name.as_str())) {
            is_in_repository = true;
            break;
        }
    }
    let has_merlin = |it: &Folder| folders::has_file(db, *it, ".merlin");
    let is_marked = |it: &Folder| has_merlin(it) || has_program(db, *it);
    let from_nearest = around.iter().copied().skip_while(|it| !is_marked(it));
    let marked: Vec<Folder> =
        from_nearest.take_while(|it| is_in_repository || is_marked(it)).filter(is_marked).collect();
    let is_programmed = marked.iter().any(|it| has_program(db, *it));
    Some(Project { root: *marked.last()?, is_programmed })
}

fn has_program(db: &dyn Db, folder: Folder) -> bool {
    folders::file_names(db, folder).any(|it| BUILD_FILES.contains(&it) || makefile::is_makefile(it))
}

/// `folder` and those below it, but for hidden ones and the products of builds.
pub fn tree(db: &dyn Db, folder: Folder) -> Vec<Folder> {
    let mut all = vec![folder];
    let mut next = 0;
    while let Some(&outer) = all.get(next).filter(|_| next < MAX_FOLDERS) {
        db.unwind_if_revision_cancelled();
        let names = folders::subfolder_names(db, outer);
        let names = names.filter(|it| !it.starts_with(['.', '_']) && *it != "node_modules");
        all.extend(names.map(|it| folders::below(db, outer, it)));
        next += 1;
    }
    all.truncate(MAX_FOLDERS);
    all
}

/// The folders that have each module.
#[salsa::tracked]
pub fn modules(db: &dyn Db, root: Folder) -> FxHashMap<Name, Vec<Folder>> {
    let mut homes = FxHashMap::<Name, Vec<Folder>>::default();
    for folder in tree(db, root) {
        for name in super::library(folder).modules(db).names(Group::default()) {
            homes.entry(name).or_default().push(folder);
        }
    }
    homes
}

/// Whether the project is the source of a package.
pub fn provides(db: &dyn Db, root: Folder, package: &str) -> bool {
    library_names(db, root).contains(package)
}

/// Those that its opam files and its lists of modules are named after.
#[salsa::tracked]
fn library_names(db: &dyn Db, root: Folder) -> FxHashSet<String> {
    let files = tree(db, root).into_iter().flat_map(|it| folders::file_names(db, it));
    let names = files.filter_map(|it| it.strip_suffix(".opam").or(it.strip_suffix(".mllib")));
    names.map(String::from).collect()
}
