//! Toplevel scripts: the modules and flags that their directives bring in.
//!
//! [`directives`] runs on each keystroke, so it is a plain scan,
//! and its result has no offsets, so it seldom changes.

use std::path::PathBuf;

use base::{Db, File};
use rustc_hash::FxHashMap;

use super::{
    Unit, folders, installed,
    library::{Kind, Library, Requirement, Requirements, membership},
    modules::{Group, Side, module_name},
    scope::Scope,
    sexp,
    text::{Code, split_word},
    toolchain::installation,
};
use crate::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directive {
    pub name: &'static str,
    /// A string without its quotes, or a word; empty if there is none.
    pub argument: String,
}

/// A line that starts with any other `#name` may well be a method call.
const DIRECTIVES: &[&str] = &[
    "cd",
    "directory",
    "install_printer",
    "labels",
    "list",
    "load",
    "load_rec",
    "mod_use",
    "ppx",
    "principal",
    "print_depth",
    "print_length",
    "quit",
    "rectypes",
    "require",
    "show",
    "show_module",
    "show_type",
    "show_val",
    "thread",
    "trace",
    "untrace",
    "use",
    "use_output",
    "warn_error",
    "warnings",
];

/// `None` unless the file is a script.
#[salsa::tracked(returns(as_deref))]
pub fn directives(db: &dyn Db, file: File) -> Option<Vec<Directive>> {
    let may_be_script = Side::of(file.path(db)) == Side::Implementation
        && !matches!(membership(db, file).library.kind, Kind::Dune(_));
    may_be_script.then(|| scan(file.text(db)))?
}

fn scan(text: &str) -> Option<Vec<Directive>> {
    let mut found = Vec::new();
    let mut code = Code::new(text);
    for at in memchr::memchr_iter(b'#', text.as_bytes()) {
        found.extend(directive_at(text, at).filter(|_| code.contains(at)));
    }
    (!found.is_empty() || text.starts_with("#!")).then_some(found)
}

fn directive_at(text: &str, at: usize) -> Option<Directive> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    if !(before.is_empty() || ["\n", ";;", "*)"].iter().any(|it| before.ends_with(it))) {
        return None;
    }
    let (word, rest) = split_word(text[at + 1..].trim_start_matches(' '));
    let name = DIRECTIVES.iter().find(|it| **it == word)?;
    let rest = rest.trim_start();
    if rest.starts_with('"') {
        let argument = sexp::unescape(&rest[1..sexp::string_length(rest)? - 1]);
        return Some(Directive { name, argument });
    }
    let (argument, rest) = split_word(rest);
    rest.trim_start().starts_with(";;").then(|| Directive { name, argument: argument.to_owned() })
}

/// The file that `#use "argument"` reads. There is none for findlib's own `topfind`.
pub fn used_file(db: &dyn Db, from: File, argument: &str) -> Option<File> {
    let listed = directives(db, from).unwrap_or_default().iter();
    let added = listed.filter(|it| matches!(it.name, "directory" | "cd"));
    let here = folders::folder_of(db, from).path(db).to_owned();
    let search = std::iter::once(here).chain(added.map(|it| directory(db, from, &it.argument)));
    let mut candidates = search.map(|folder| folders::join(&folder, argument));
    candidates.find(|path| folders::exists(db, path)).map(|path| db.file(&path))
}

fn directory(db: &dyn Db, from: File, argument: &str) -> PathBuf {
    let here = folders::folder_of(db, from);
    match argument.strip_prefix('+') {
        Some(inner) => folders::join(installation(db, here).stdlib.path(db), inner),
        None => folders::join(here.path(db), argument),
    }
}

/// What a script's directives add, with those of the files that it `#use`s.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Loaded {
    pub modules: FxHashMap<Name, Unit>,
    pub requirements: Requirements,
    pub scope: Scope,
    pub has_ppx: bool,
}

#[salsa::tracked(returns(as_ref))]
pub fn loaded(db: &dyn Db, script: File) -> Option<Loaded> {
    directives(db, script)?;
    let mut loaded = Loaded::default();
    let mut libraries = Vec::new();
    let mut files = vec![script];
    let mut next = 0;
    while let Some(&file) = files.get(next) {
        next += 1;
        let here = folders::folder_of(db, file);
        let package = |name: &str| Requirement::named(name, installed::find(db, here, name));
        for Directive { name, argument } in directives(db, file).unwrap_or_default() {
            let path = folders::join(here.path(db), argument);
            let module = module_name(folders::file_name(&path));
            match *name {
                "require" => {
                    let names = argument.split([' ', ',']).filter(|it| !it.is_empty());
                    libraries.extend(names.map(package));
                    loaded.has_ppx |= argument.contains("ppx");
                }
                "ppx" => loaded.has_ppx = true,
                "thread" => libraries.push(package("threads")),
                "directory" | "cd" => {
                    let folder = db.folder(&directory(db, file, argument));
                    let library = Library::of_folder(db, folder);
                    let found = (!folder.entries(db).is_empty()).then_some(library);
                    libraries.push(Requirement::named(argument, found));
                }
                "load" | "load_rec" => {
                    let beside = Library::of_folder(db, db.folder(path.parent().unwrap_or(&path)));
                    match beside.member(db, Group::default(), module) {
                        Some(unit) => _ = loaded.modules.insert(module, unit),
                        None => libraries.push(package(archive_package(folders::file_name(&path)))),
                    }
                }
                "mod_use" => match used_file(db, file, argument) {
                    Some(used) if used == script => {}
                    Some(used) => _ = loaded.modules.insert(module, Unit::Source(used)),
                    None => {}
                },
                "use" => {
                    let used = used_file(db, file, argument);
                    files.extend(used.filter(|used| !files.contains(used)));
                }
                "use_output" => libraries.push(Requirement::named(argument, None)),
                _ => {}
            }
        }
    }
    // A rewriter's package requires its runtime only under a predicate.
    let rewriters = if loaded.has_ppx { libraries.clone() } else { Vec::new() };
    loaded.requirements = Requirements { libraries, rewriters, runtime: Vec::new() };
    loaded.scope = Scope::new(db, &loaded.requirements, true, None);
    Some(loaded)
}

/// The package that an archive is most likely from.
pub fn archive_package(archive: &str) -> &str {
    match archive.split('.').next().unwrap_or(archive) {
        "ocamlcommon" | "ocamlbytecomp" | "ocamltoplevel" => "compiler-libs",
        "nums" => "num",
        stem => stem,
    }
}
