//! Finding the standard library and the folders of installed packages, without running anything.
//!
//! Types are the same only if they come from the same file, so a project and its libraries must
//! agree on the standard library. It is therefore a function of the folder alone, and a package
//! folder that would get another one is left out of the search.

use std::path::{Path, PathBuf};

use base::{Code, Db, Diagnostic, Folder, Settings, Severity, TextRange, opam, programs};

use super::{
    bounds, builtin, dune,
    environment::{absolute, path_variable, search_path},
    folders, newer,
    standard::is_stdlib,
    switch,
    version::Version,
};

pub const OPTION: &str = "ocaml.stdlib";
const BUILTIN: &str = "builtin";
const SYSTEM_FOLDERS: [&str; 5] = [
    "/usr/lib/ocaml",
    "/usr/lib64/ocaml",
    "/usr/local/lib/ocaml",
    "/opt/homebrew/lib/ocaml",
    "/opt/local/lib/ocaml",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Installation {
    pub stdlib: Folder,
    /// The folders that hold findlib packages, in order of precedence.
    pub roots: Vec<Folder>,
}

/// Why a folder has the standard library that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Setting,
    Context,
    Lock,
    LocalSwitch,
    /// The folder is part of that installation.
    Inside,
    Variable(&'static str),
    CurrentSwitch,
    System,
    /// The project rules out the one that is installed here.
    TooOld(Folder),
    NoneInstalled,
}

#[salsa::tracked]
pub fn installation(db: &dyn Db, folder: Folder) -> Installation {
    let (stdlib, _) = choice(db, folder);
    let mut roots = package_folders(db, folder, stdlib);
    roots.retain(|root| choice(db, *root).0 == stdlib);
    Installation { stdlib, roots }
}

fn package_folders(db: &dyn Db, folder: Folder, stdlib: Folder) -> Vec<Folder> {
    let home = stdlib.path(db);
    let mut paths: Vec<PathBuf> = locked(db, folder).map(|it| it.path(db).join("lib")).collect();
    paths.extend(search_path(db, "OCAMLPATH"));
    paths.extend(switch::findlib_paths(db, "path"));
    let switch = switch::own_switch(db, folder).or_else(|| opam::current_switch(db));
    paths.extend(switch.map(|switch| switch.path(db).join("lib")));
    paths.extend(
        version(db, stdlib).map(|it| format!("/usr/local/lib/ocaml/{}", it.of_ocaml()).into()),
    );
    paths.extend([home.to_owned(), home.join("site-lib")]);
    paths.extend(home.parent().filter(|it| it.ends_with("lib")).map(Path::to_owned));

    let mut roots = Vec::new();
    for root in paths.iter().map(|path| db.folder(path)) {
        if !root.entries(db).is_empty() && !roots.contains(&root) {
            roots.push(root);
        }
    }
    roots
}

fn locked(db: &dyn Db, folder: Folder) -> impl Iterator<Item = Folder> {
    dune::packages(db, folder).into_iter().flat_map(|it| it.prefixes.iter().copied())
}

/// The standard library of a folder.
#[salsa::tracked(returns(copy))]
pub fn choice(db: &dyn Db, folder: Folder) -> (Folder, Reason) {
    if is_stdlib(db, folder) {
        return (folder, Reason::Inside);
    }
    if let Some(stdlib) = newer::extended_stdlib(db, folder) {
        return (stdlib, Reason::Inside);
    }
    if let Some(found) = chosen(db).map(|it| (it, Reason::Setting)).or_else(|| own(db, folder)) {
        return found;
    }
    let Some((stdlib, reason)) = default(db) else {
        return (builtin::folder(db), Reason::NoneInstalled);
    };
    // The table suits a newer project better, but no installed library could be used with it.
    let is_too_old = version(db, stdlib).is_some_and(|it| bounds::of_ocaml(db, folder) > Some(it));
    if is_too_old && !dune::roots(db, folder).last().is_some_and(|it| needs(db, it, stdlib)) {
        return (builtin::folder(db), Reason::TooOld(stdlib));
    }
    (stdlib, reason)
}

/// Whether a workspace uses a library that is installed with `stdlib`.
#[salsa::tracked(returns(copy))]
fn needs(db: &dyn Db, root: Folder, stdlib: Folder) -> bool {
    dune::uses_any(db, root, &package_folders(db, root, stdlib))
}

/// The installation that is the project's own, or that the folder is in.
fn own(db: &dyn Db, folder: Folder) -> Option<(Folder, Reason)> {
    let in_switch = |switch: Option<Folder>, reason| Some((in_prefix(db, switch?)?, reason));
    in_switch(switch::of_context(db, folder), Reason::Context)
        .or_else(|| locked(db, folder).find_map(|it| in_switch(Some(it), Reason::Lock)))
        .or_else(|| in_switch(opam::local_switch(db, folder), Reason::LocalSwitch))
        .or_else(|| {
            let around = folders::ancestors(db, folder).find(|it| is_stdlib(db, *it))?;
            Some((around, Reason::Inside))
        })
}

fn option(db: &dyn Db) -> Option<&str> {
    Settings::get(db).options(db).get(OPTION).map(String::as_str).filter(|it| !it.is_empty())
}

fn chosen(db: &dyn Db) -> Option<Folder> {
    match option(db)? {
        BUILTIN => Some(builtin::folder(db)),
        path => {
            let folder = db.folder(&absolute(path)?);
            is_stdlib(db, folder).then_some(folder).or_else(|| in_prefix(db, folder))
        }
    }
}

/// A setting that names no standard library.
pub fn problem(db: &dyn Db, folder: Folder) -> Option<Diagnostic> {
    let path = option(db).filter(|_| chosen(db).is_none())?;
    let message = format!(
        "`{OPTION}` is `{path}`, which is not the absolute path of a folder with `stdlib.mli`; \
         using `{}`",
        choice(db, folder).0.path(db).display()
    );
    Some(Diagnostic::new(Severity::Warning, Code::Project, TextRange::default(), message))
}

#[salsa::tracked(returns(copy))]
fn default(db: &dyn Db) -> Option<(Folder, Reason)> {
    let at = |path: &Path| Some(db.folder(path)).filter(|it| is_stdlib(db, *it));
    let beside_compiler = |bin: &PathBuf| {
        let prefix = db.folder(bin.parent()?);
        let stdlib = in_prefix(db, prefix)?;
        programs::in_folder(db, bin, "ocamlc").and(Some(stdlib))
    };
    let named = |name| Some((at(&path_variable(db, name)?)?, Reason::Variable(name)));
    let configured = || {
        let stdlib = at(switch::findlib_paths(db, "stdlib").first()?)?;
        Some((stdlib, Reason::Variable("OCAMLFIND_CONF")))
    };
    let on_path = || {
        let stdlib = search_path(db, "PATH").iter().find_map(beside_compiler)?;
        Some((stdlib, Reason::Variable("PATH")))
    };
    let in_system = || {
        let stdlib = SYSTEM_FOLDERS.iter().find_map(|path| at(Path::new(path)));
        Some((stdlib.or_else(|| multiarch_stdlib(db))?, Reason::System))
    };
    named("OCAMLLIB")
        .or_else(configured)
        .or_else(|| Some((in_prefix(db, opam::current_switch(db)?)?, Reason::CurrentSwitch)))
        .or_else(on_path)
        .or_else(in_system)
}

/// Recent Debian installs in `/usr/lib/ARCHITECTURE/ocaml/VERSION`.
fn multiarch_stdlib(db: &dyn Db) -> Option<Folder> {
    let lib = db.folder(Path::new("/usr/lib"));
    let architectures = folders::subfolder_names(db, lib).filter(|name| name.contains("-linux-"));
    architectures.map(|name| folders::below(db, lib, &format!("{name}/ocaml"))).find_map(|ocaml| {
        let versions = folders::subfolder_names(db, ocaml).map(|it| folders::below(db, ocaml, it));
        versions.filter(|it| is_stdlib(db, *it)).last()
    })
}

fn in_prefix(db: &dyn Db, prefix: Folder) -> Option<Folder> {
    // OCaml's own build for Windows installs straight into `lib`.
    let mut candidates =
        ["lib/ocaml", "lib64/ocaml", "lib"].iter().map(|it| folders::below(db, prefix, it));
    candidates.find(|it| is_stdlib(db, *it))
}

/// The version of the compiler that a standard library came with.
#[salsa::tracked(returns(copy))]
pub fn version(db: &dyn Db, stdlib: Folder) -> Option<Version> {
    if stdlib.path(db) == Path::new(builtin::PATH) {
        return Some(builtin::VERSION);
    }
    let header = db.file(&stdlib.path(db).join("caml/version.h")).text(db);
    let part = |name: &str| {
        let (_, rest) = header.split_once(&format!("#define OCAML_VERSION_{name}"))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    Some(Version(part("MAJOR")?, part("MINOR")?, part("PATCHLEVEL")?))
}
