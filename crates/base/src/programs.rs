//! Finding the user's programs, and deciding which of them may run.
//!
//! Anyone can put a program into a repository. So one that lies in the workspace, or in a switch
//! that a project chose, runs only from a folder that the user trusts.

use std::path::{Path, PathBuf};

use crate::{Db, Folder, Settings, environment, opam};

/// What an editor says of its folders. On the command line there are none, and `PATH` is trusted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trust {
    /// The folders that the editor has open.
    pub workspace: Vec<PathBuf>,
    pub is_workspace_trusted: bool,
    pub trusted_folders: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub path: PathBuf,
    pub may_run: bool,
}

/// Each program called `name` on the `PATH`, in order. A relative entry is passed over, since it
/// would lead into whichever project is the working folder.
pub fn on_path<'a>(db: &'a dyn Db, name: &'a str) -> impl Iterator<Item = Program> + 'a {
    let folders = environment::search_path(db, "PATH").into_iter();
    let paths = folders.filter_map(move |it| in_folder(db, &it, name));
    paths.map(move |path| Program { may_run: may_run(db, &path, None), path })
}

/// Each program called `name` that could serve a project, the best first: that of the project's own
/// opam switch, those on the `PATH`, then that of the user's switch.
pub fn for_project(db: &dyn Db, name: &str, root: &Path, switch: Option<Folder>) -> Vec<Program> {
    let in_switch = |switch: Option<Folder>| in_folder(db, &switch?.path(db).join("bin"), name);
    // A file that lies loose in the home folder does not make all of that folder a project.
    let is_loose = root.parent().is_none() || environment::home(db).is_some_and(|it| it == root);
    let root = if is_loose { None } else { Some(root) };
    let is_users = switch.is_some_and(|it| it.path(db).parent() == opam::root(db).as_deref());

    let own = in_switch(switch).map(|path| {
        let may_run = if is_users { may_run(db, &path, root) } else { is_trusted(db, &path) };
        Program { path, may_run }
    });
    let others = on_path(db, name).map(|it| it.path).chain(in_switch(opam::current_switch(db)));
    let others = others.map(|path| Program { may_run: may_run(db, &path, root), path });
    own.into_iter().chain(others).collect()
}

/// Windows finds `sail` as `sail.exe` or `SAIL.CMD`, and never as `sail`.
pub fn in_folder(db: &dyn Db, folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = db.folder(folder).entries(db);
    let files = || entries.iter().filter(|it| !it.is_folder).map(|it| &it.name);
    let found = if cfg!(windows) {
        let names = ["exe", "cmd", "bat"].map(|extension| format!("{name}.{extension}"));
        names.iter().find_map(|name| files().find(|it| it.eq_ignore_ascii_case(name)))
    } else {
        files().find(|it| *it == name)
    };
    Some(folder.join(found?))
}

/// The project counts as a workspace, because an editor need not name any.
fn may_run(db: &dyn Db, program: &Path, project: Option<&Path>) -> bool {
    let workspace = Settings::get(db).trust(db).workspace.iter().map(PathBuf::as_path);
    let is_foreign = workspace.chain(project).any(|folder| is_inside(db, program, folder));
    !is_foreign || is_trusted(db, program)
}

fn is_trusted(db: &dyn Db, program: &Path) -> bool {
    let trust = Settings::get(db).trust(db);
    let workspace = if trust.is_workspace_trusted { &*trust.workspace } else { &[] };
    trust.trusted_folders.iter().chain(workspace).any(|folder| is_inside(db, program, folder))
}

/// Also if the path only passes through `folder`, whose owner decides where a link in it leads.
fn is_inside(db: &dyn Db, path: &Path, folder: &Path) -> bool {
    let folder = db.identity(folder);
    folder.has_root() && path.ancestors().any(|it| db.identity(it).starts_with(&folder))
}
