//! Which opam switch a project uses, and what findlib is configured with.

use std::path::PathBuf;

use base::{Db, Folder, opam};

use crate::{
    dune::{self, BuildContext},
    environment::{absolute, path_variable, split_paths},
    folders, meta, sexp,
};

/// The switch that the build context of a folder's workspace names, if it is there.
pub fn of_context(db: &dyn Db, folder: Folder) -> Option<Folder> {
    let context = BuildContext::at_root(db, dune::roots(db, folder).last()?);
    let name = context.switch()?;
    let switch = if name.starts_with('.') {
        folders::below(db, context.root, &format!("{name}/_opam"))
    } else {
        let root = context.opam_root().and_then(absolute).or_else(|| opam::root(db));
        opam::named_switch(db, root, name)?
    };
    folders::subfolder(db, switch, "lib").and(Some(switch))
}

/// The switch that a folder's project names or holds, in place of the user's.
pub fn own_switch(db: &dyn Db, folder: Folder) -> Option<Folder> {
    of_context(db, folder).or_else(|| opam::local_switch(db, folder))
}

/// The folders that a variable lists in the file of `OCAMLFIND_CONF`, or in those of its `.d`.
pub fn findlib_paths(db: &dyn Db, name: &str) -> Vec<PathBuf> {
    let Some(main) = path_variable(db, "OCAMLFIND_CONF") else { return Vec::new() };
    let more = db.folder(&main.with_added_extension("d"));
    let more_files = folders::file_names(db, more).filter(|it| it.ends_with(".conf"));
    let mut files = [main].into_iter().chain(more_files.map(|it| more.path(db).join(it)));
    let value = files.find_map(|path| meta::variable(db.file(&path).text(db), name));
    value.map(|it| split_paths(&sexp::unescape(it))).unwrap_or_default()
}
