//! What the built-in table has and an older installation lacks.
//!
//! The table's own files cannot supply it: their `Seq.t` is not the installed `Seq.t`. So the
//! missing parts are served from a folder whose names resolve in the installation. A module that is
//! missing is there whole. For one that is installed, the folder has functors that take the
//! installed module, or any instance of one of its signatures, and give its values:
//!
//! ```ocaml
//! module S (M : Map.S) : sig open M val to_list : 'a t -> (key * 'a) list … end
//! ```

use std::{
    hash::BuildHasher,
    path::{Path, PathBuf},
};

use base::{Db, File, Folder};
use rustc_hash::FxBuildHasher;

use crate::{
    Advice, Name, Unit, builtin, folders,
    library::membership,
    modules::module_name,
    standard,
    toolchain::{self, installation},
    version::Version,
};

/// No such folder is on the disk.
const PATH: &str = "/hindsight-builtin/newer";
/// The file there that has the path of the installation.
const LINK: &str = "stdlib.path";
/// Ends the name of a file of functors.
const SUFFIX: &str = "_newer";
/// The functor for the values at the top of a file.
const TOP: &str = "Top";

/// Where the later values of a standard signature are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Additions {
    pub unit: Unit,
    /// The functor in `unit`.
    pub functor: Name,
    /// The table's own file, which has the types and modules too.
    pub table: Unit,
    installed: Version,
    module: Name,
    inner: Option<Name>,
    /// The installation, if these are the additions to `Stdlib` itself.
    whole: Option<Folder>,
}

impl Additions {
    /// A module of `Stdlib` that came later.
    pub fn module(self, db: &dyn Db, name: Name) -> Option<Unit> {
        unit(db, self.whole?, name)
    }

    pub fn advice(self, name: Name) -> Advice {
        Advice::Newer {
            name,
            installed: self.installed,
            since: since(self.module, self.inner, name),
        }
    }
}

/// Those for a file of the installation that `from` uses, or for its module or module type `inner`.
pub fn additions(db: &dyn Db, from: File, file: File, inner: Option<Name>) -> Option<Additions> {
    let stdlib = installation(db, membership(db, from).library.folder).stdlib;
    let installed = outdated(db, stdlib)?;
    if !standard::is_compilers(db, stdlib, folders::folder_of(db, file)) {
        return None;
    }
    let name = module_name(folders::file_name(file.path(db)));
    let functors = folders::file_in(db, folder(db, stdlib), &format!("{name}{SUFFIX}.mli"))?;
    let functor = inner.unwrap_or(Name::from(TOP));
    let whole = (name == "Stdlib" && inner.is_none()).then_some(stdlib);
    let table = standard::unit(db, builtin::folder(db), name).unwrap_or(Unit::Source(functors));
    Some(Additions {
        unit: Unit::Source(functors),
        functor,
        table,
        installed,
        module: name,
        inner,
        whole,
    })
}

/// A quick test that every name passes which `from` may get from the table.
pub fn may_be_newer(db: &dyn Db, from: File, name: Name) -> bool {
    let stdlib = installation(db, membership(db, from).library.folder).stdlib;
    outdated(db, stdlib).is_some() && builtin::mentions(name) && !is_dropped_module(name)
}

/// A module of the standard library that came after the installation.
pub fn unit(db: &dyn Db, stdlib: Folder, name: Name) -> Option<Unit> {
    outdated(db, stdlib)?;
    if !builtin::interfaces().any(|it| module_name(it.0) == name) {
        return None;
    }
    let file = folders::file_in(db, folder(db, stdlib), &format!("{name}.mli"))?;
    // OCaml 4 has `Mutex` and its kin in `threads`, and other libraries use those.
    let in_threads = standard::package(db, stdlib, "threads").and_then(|it| it.export(db, name));
    Some(in_threads.unwrap_or(Unit::Source(file)))
}

/// The installed version, if `file` stands in for a module that it lacks.
pub fn version_that_lacks(db: &dyn Db, file: File) -> Option<Version> {
    if !file.path(db).starts_with(PATH) {
        return None;
    }
    outdated(db, extended_stdlib(db, folders::folder_of(db, file))?)
}

/// The installation that a folder adds to, if it is one of these.
pub fn extended_stdlib(db: &dyn Db, folder: Folder) -> Option<Folder> {
    if folder.path(db).parent() != Some(Path::new(PATH)) {
        return None;
    }
    Some(db.folder(Path::new(folders::file_in(db, folder, LINK)?.text(db))))
}

/// The release in which a name came to a module of the table, or to its signature `inner`.
pub fn since(module: Name, inner: Option<Name>, name: Name) -> Option<Version> {
    builtin::history(builtin::declaration(module, inner, name)?, "since")
}

/// The table has what OCaml 5 dropped, and that is no addition.
fn is_dropped(line: &str) -> bool {
    builtin::history(line, "removed").is_some()
}

fn is_dropped_module(name: Name) -> bool {
    builtin::declaration(Name::from("Stdlib"), None, name)
        .is_some_and(|it| it.starts_with("module") && is_dropped(it))
}

fn outdated(db: &dyn Db, stdlib: Folder) -> Option<Version> {
    toolchain::version(db, stdlib).filter(|it| *it < builtin::VERSION)
}

#[salsa::tracked(returns(copy))]
fn folder(db: &dyn Db, stdlib: Folder) -> Folder {
    let home = stdlib.path(db).to_string_lossy().into_owned();
    // An embedded folder never changes, so another version needs another path.
    let key = FxBuildHasher.hash_one((&home, toolchain::version(db, stdlib)));
    let mut files = vec![(LINK.to_owned(), home)];
    for (path, text) in builtin::interfaces() {
        let name = module_name(folders::file_name(Path::new(path)));
        if is_dropped_module(name) {
            continue;
        }
        files.push((format!("{name}{SUFFIX}.mli"), functors(name, text)));
        if !path.contains('/') && standard::unit(db, stdlib, name).is_none() {
            files.push((format!("{name}.mli"), text.to_owned()));
        }
    }
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    db.embed(&PathBuf::from(PATH).join(format!("{key:x}")), &files)
}

/// The table has one declaration a line, and indents a signature by two spaces.
fn functors(module: Name, interface: &str) -> String {
    let mut top = format!("module {TOP} (M : module type of {module}) : sig\n  open M\n");
    let mut inner = String::new();
    let mut is_inside = false;
    for line in interface.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["val" | "external", ..] if !is_dropped(line) => {
                top.extend(["  ", line, "\n"]);
            }
            ["", "", "val" | "external", ..] if is_inside && !is_dropped(line) => {
                inner.extend([line, "\n"]);
            }
            ["module", "type", name, "=", "sig"] => {
                inner += &format!("module {name} (M : {module}.{name}) : sig\n  open M\n");
                is_inside = true;
            }
            ["module", name, ":", "sig"] => {
                inner += &format!(
                    "module {name} (M : module type of {module}.{name}) : sig\n  open M\n"
                );
                is_inside = true;
            }
            ["end", ..] if is_inside => {
                inner += "end\n";
                is_inside = false;
            }
            _ => {}
        }
    }
    // The types of the file are in scope in its signatures.
    format!("{top}end\nopen {module}\n{inner}")
}
