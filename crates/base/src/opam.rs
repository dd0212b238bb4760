//! Where opam keeps its switches, found without running it. It installs both OCaml and Sail.

use std::path::PathBuf;

use crate::{
    Db, Folder,
    environment::{absolute, home, path_variable, variable},
};

/// The switch that a folder is in, or that is local to a project that it is in.
#[salsa::tracked(returns(copy))]
pub fn local_switch(db: &dyn Db, folder: Folder) -> Option<Folder> {
    let has = |name| folder.entries(db).iter().any(|it| it.is_folder && it.name == name);
    let path = folder.path(db);
    if has(".opam-switch") {
        return Some(folder);
    }
    if has("_opam") {
        return Some(db.folder(&path.join("_opam")));
    }
    local_switch(db, db.folder(path.parent().filter(|it| !it.as_os_str().is_empty())?))
}

/// The switch of the user's shell, or else their default.
#[salsa::tracked(returns(copy))]
pub fn current_switch(db: &dyn Db) -> Option<Folder> {
    if let Some(prefix) = path_variable(db, "OPAM_SWITCH_PREFIX") {
        return Some(db.folder(&prefix));
    }
    let root = root(db)?;
    let configured = || {
        let mut lines = db.file(&root.join("config")).text(db).lines();
        let quoted = lines.find_map(|line| line.strip_prefix("switch:"))?;
        Some(quoted.trim().trim_matches('"').replace(r"\\", r"\"))
    };
    let name = variable(db, "OPAMSWITCH").map(str::to_owned).or_else(configured)?;
    named_switch(db, Some(root), &name)
}

/// A local switch is named by the absolute path of its project.
pub fn named_switch(db: &dyn Db, root: Option<PathBuf>, name: &str) -> Option<Folder> {
    let path = absolute(name).map(|it| it.join("_opam")).or_else(|| Some(root?.join(name)))?;
    Some(db.folder(&path))
}

/// The folder that holds the user's switches.
pub fn root(db: &dyn Db) -> Option<PathBuf> {
    let root = path_variable(db, "OPAMROOT").or_else(|| default_root(db))?;
    // On Windows, opam moves out of a path that has a space in it, and leaves its address behind.
    let redirection = db.file(&root.join("redirected-opamroot"));
    absolute(redirection.text(db).trim()).or(Some(root))
}

/// Windows keeps it with the data of applications, unless there is one in the home folder.
fn default_root(db: &dyn Db) -> Option<PathBuf> {
    let in_home = home(db).map(|it| it.join(".opam"));
    let Some(data) = path_variable(db, "LOCALAPPDATA") else { return in_home };
    in_home.filter(|it| !db.folder(it).entries(db).is_empty()).or_else(|| Some(data.join("opam")))
}
