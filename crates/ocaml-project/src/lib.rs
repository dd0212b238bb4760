//! What is around an OCaml file: the modules that it can name, and the flags that it is compiled
//! with. Internal to Hindsight: no stable API.
//!
//! Every file belongs to one library: a dune stanza, an installed package, the standard library, or
//! else its folder. A library's modules come from folder listings and build descriptions, never
//! from the text of a source, so typing re-runs nothing here but the scans for
//! directives. A source is read only once a name has resolved to it.
//!
//! A grammar, a compiled interface or cppo's output is served as a `derived` source, which is OCaml
//! like any other.

mod advice;
mod bounds;
mod builtin;
mod compilation;
mod compiled;
mod cppo;
mod derived;
mod dune;
mod flags;
mod folders;
pub mod grammars;
mod installed;
mod library;
mod meta;
mod modules;
mod newer;
mod opaque;
mod plain;
mod ppx;
mod root;
mod scope;
mod script;
mod setup;
mod sexp;
mod standard;
mod switch;
mod text;
mod toolchain;
mod version;

#[cfg(test)]
mod tests;

use base::{Db, Diagnostic, File, Folder, environment};
use rustc_hash::FxHashSet;

pub use self::{
    advice::{Advice, advice, caveat},
    compilation::{Context, Interface, Preprocessor, context, preprocessor, rewriters},
    derived::{Derivation, written},
    dune::{dune_file_problems, dune_tree},
    flags::Flags,
    newer::{Additions, additions, may_be_newer},
    opaque::{Cause, Generator, Opaque},
    ppx::is_modelled,
    root::{is_left_out, root},
    script::used_file,
    setup::setup,
    switch::own_switch,
    version::{Version, installed_version, language_version},
};
use self::{
    library::{Library, membership},
    modules::{Group, is_module_name, module_name},
    scope::{Scope, Surroundings},
    toolchain::installation,
};

pub use base::Name;

/// Globs for the files, other than sources, whose text or presence changes what a name means.
pub const PROJECT_FILES: &[&str] = &[
    "dune",
    "dune-file",
    "dune-project",
    "dune-workspace",
    "dune-package",
    "dune.*",
    "META",
    "*.pkg",
    "lock.dune",
    "opam",
    ".merlin",
    "_tags",
    "Makefile*",
    "makefile",
    "GNUmakefile",
    "OMakefile",
    "*.mk",
    "*.inc",
    "*.sexp",
    "*.opam",
    "*.ml.*",
    "*.mli.*",
];

/// A module that a file, or the build system, provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// The file that others see: the interface if there is one, else the implementation.
    Source(File),
    Wrapper(Wrapper),
    /// It exists, or may exist, but we cannot see inside.
    Opaque(Opaque),
}

/// A module of aliases that dune generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wrapper {
    library: Library,
    aliases: Aliases,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Aliases {
    /// The modules of a wrapped library, or of one of its folders.
    Group(Group),
    /// The `root_module` of this name: the modules of the libraries that it uses.
    Libraries(Name),
}

/// What a module name means in `from`: a sibling (never `from` itself), else a module of one of its
/// libraries, else a unit of the standard library. See [`fallback`] before reporting `None`.
#[salsa::tracked(returns(copy))]
pub fn resolve(db: &dyn Db, from: File, name: Name) -> Option<Unit> {
    let special = Derivation::of(db, from).and_then(|it| derived::resolve(db, from, it, name));
    special.or_else(|| Surroundings::of(db, from).resolve(name))
}

/// Why a module that [`resolve`] does not find may exist all the same.
#[salsa::tracked(returns(copy))]
pub fn fallback(db: &dyn Db, from: File) -> Option<Opaque> {
    if let Some(Derivation::Compiled(_) | Derivation::Doubt(_)) = Derivation::of(db, from) {
        return None;
    }
    let member = membership(db, from);
    let installed = (member.library.kind == library::Kind::Installed)
        .then_some(Opaque { name: member.name, cause: Cause::Installed });
    Surroundings::of(db, from).unseen().next().or(installed)
}

/// The names that [`resolve`] knows, sorted, without mangled ones such as `Stdlib__List`.
pub fn visible(db: &dyn Db, from: File) -> Vec<Name> {
    sorted(Surroundings::of(db, from).names())
}

/// A quick test that passes every word by which `file` can name a file of its folder or library.
pub fn may_name_neighbour(db: &dyn Db, file: File) -> impl Fn(&str) -> bool {
    let names = neighbour_names(db, folders::folder_of(db, file), membership(db, file).library);
    move |word| names.contains(word) || word.as_bytes().windows(2).any(|it| it == b"__")
}

#[salsa::tracked]
fn neighbour_names(db: &dyn Db, folder: Folder, library: Library) -> FxHashSet<String> {
    let (beside, own) = (folders::file_names(db, folder), library.modules(db));
    let names = beside.map(module_name).chain(own.all_names()).chain(own.wrapper);
    names.map(|it| it.to_string()).collect()
}

pub fn wrapper_member(db: &dyn Db, wrapper: Wrapper, name: Name) -> Option<Unit> {
    let Wrapper { library, aliases } = wrapper;
    match aliases {
        Aliases::Group(group) if library.modules(db).main_name(group) == Some(name) => None,
        Aliases::Group(group) => library.member(db, group, name),
        Aliases::Libraries(_) => {
            let scope = Scope::of(db, library);
            let standard = || standard::unit(db, installation(db, library.folder).stdlib, name);
            scope.resolve(db, name).or_else(standard).or_else(|| scope.missing(name))
        }
    }
}

/// Sorted.
pub fn wrapper_members(db: &dyn Db, wrapper: Wrapper) -> Vec<Name> {
    let Wrapper { library, aliases } = wrapper;
    match aliases {
        Aliases::Group(group) => {
            let modules = library.modules(db);
            sorted(modules.names(group).filter(|name| modules.main_name(group) != Some(*name)))
        }
        Aliases::Libraries(_) => sorted(Scope::of(db, library).names()),
    }
}

/// How a module of another library writes `unit`, as `Mylib.Foo`. Never empty.
pub fn public_path(db: &dyn Db, unit: Unit) -> Vec<Name> {
    match unit {
        Unit::Source(file) => {
            let member = membership(db, file);
            member.library.public_path(db, member.group, Some(member.name))
        }
        Unit::Wrapper(Wrapper { library, aliases: Aliases::Group(group) }) => {
            library.public_path(db, group, None)
        }
        Unit::Wrapper(Wrapper { aliases: Aliases::Libraries(name), .. }) => vec![name],
        Unit::Opaque(opaque) => vec![opaque.name],
    }
}

/// A unit of the standard library that `from` uses, whatever shadows it.
#[salsa::tracked(returns(copy))]
pub fn standard_unit(db: &dyn Db, from: File, name: Name) -> Option<Unit> {
    standard::unit(db, installation(db, membership(db, from).library.folder).stdlib, name)
}

/// What is wrong with the project around a source file, to be shown at its start.
pub fn problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut problems = dune::problems(db, file);
    problems.extend(toolchain::problem(db, membership(db, file).library.folder));
    problems
}

fn sorted(names: impl IntoIterator<Item = Name>) -> Vec<Name> {
    let mut names: Vec<Name> = names.into_iter().filter(|name| is_module_name(name)).collect();
    names.sort_unstable();
    names.dedup();
    names
}
