//! Which files make up a program, in which order, and what each item can see of the others.
//!
//! [`scope`] spans the whole program and changes only when some item's names do. Inference never
//! reads it directly: it asks [`look_up`] about one name from one item, so a new definition
//! disturbs only the items that use its name.

mod build;
mod builtin;
mod configuration;
mod description;
mod guess;
mod init;
mod installation;
mod manifest;
mod membership;
mod modules;
mod options;
mod visibility;

use std::path::{Path, PathBuf};

use base::{Code, Db, File, Folder, Location, ReadError, items::Item};

use self::modules::Modules;
pub(crate) use self::{
    builtin::is_built_in,
    configuration::{Configuration, configuration_of},
    guess::Doubt,
    init::{manifest_for_file, manifest_for_folder, relative},
    installation::{LIBRARY_OPTION, MissingLibrary, library},
    membership::{doubt, is_left_out, program_of},
    visibility::{
        Access, Dialect, DirectiveError, Found, Lookup, all_clauses, count, dialect, fixities,
        function_clauses, look_up, resolve, scope,
    },
};

pub(crate) const MANIFEST: &str = "hindsight.toml";
/// How many folders above a file are looked in for its build file or its neighbours.
const MAX_HEIGHT: usize = 5;

#[salsa::interned(debug)]
pub(crate) struct Program<'db> {
    /// Sources, project files or a manifest, in the order in which they are read.
    #[returns(deref)]
    pub(crate) roots: Vec<File>,
    /// What a build file passes to the compiler besides.
    #[returns(deref)]
    options: Vec<String>,
    #[returns(copy)]
    pub(crate) basis: Basis,
}

/// Where a program's list of files comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Basis {
    Given,
    /// This Makefile or CMakeLists.txt.
    Build(File),
    /// What the files define and use.
    Guess,
}

impl<'db> Program<'db> {
    fn given(db: &'db dyn Db, roots: Vec<File>) -> Self {
        Program::new(db, roots, Vec::new(), Basis::Given)
    }

    /// A file with what it includes.
    fn alone(db: &'db dyn Db, file: File) -> Self {
        Program::given(db, vec![file])
    }
}

/// An item as part of a program. A file of the library is part of many.
///
/// Only [`scope`] makes one, so salsa drops it, and all that was inferred for it, with its item. An
/// interned one that was first asked for outside a query would be kept for ever.
#[salsa::tracked(debug)]
pub(crate) struct Unit<'db> {
    #[returns(copy)]
    pub(crate) program: Program<'db>,
    #[returns(copy)]
    pub(crate) item: Item<'db>,
}

/// A mistake in a project file or a manifest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ProjectError {
    pub(crate) location: Location,
    pub(crate) code: Code,
    pub(crate) message: String,
}

impl ProjectError {
    fn new(location: Location, message: String) -> Self {
        ProjectError { location, code: Code::Project, message }
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Plan {
    pub(crate) modules: Modules,
    /// Each with its module, if it has one.
    pub(crate) sources: Vec<(File, Option<usize>)>,
    pub(crate) errors: Vec<ProjectError>,
    /// For the compiler, with absolute paths.
    options: Vec<String>,
    /// Whether a mistake hides which files are listed.
    is_garbled: bool,
}

pub(crate) fn is_project_file(path: &Path) -> bool {
    base::has_extension(path, "sail_project")
}

fn is_source(path: &Path) -> bool {
    is_project_file(path) || base::has_extension(path, "sail")
}

pub(crate) fn is_description(path: &Path) -> bool {
    is_project_file(path) || path.ends_with(MANIFEST)
}

#[salsa::tracked]
pub(crate) fn plan<'db>(db: &'db dyn Db, program: Program<'db>) -> Plan {
    let mut plan = Plan { options: program.options(db).to_vec(), ..Plan::default() };
    let mut roots = Vec::new();
    for &root in program.roots(db) {
        if root.path(db).ends_with(MANIFEST) {
            let manifest = manifest::read(db, root, &mut plan.errors);
            plan.is_garbled |= manifest.is_none();
            let (files, options) = manifest.unwrap_or_default();
            roots.extend(files);
            plan.options.extend(options);
        } else {
            roots.push(root);
        }
    }
    let (projects, sources): (Vec<_>, Vec<_>) =
        roots.into_iter().partition(|it| is_project_file(it.path(db)));
    let mut description = description::Description::default();
    for project in projects {
        description.read(project, project.text(db));
    }
    plan.is_garbled |= !description.errors.is_empty();
    plan.modules = Modules::new(&mut description);
    for &module in plan.modules.order() {
        for path in &description.modules[module].files {
            let source = listed(db, path.location, &path.text, &mut description.errors);
            plan.sources.extend(source.map(|it| (it, Some(module))));
        }
    }
    plan.sources.extend(sources.into_iter().map(|it| (it, None)));
    plan.errors.extend(description.errors);
    plan
}

/// The file that a project file or a manifest names at `location`.
fn listed(
    db: &dyn Db,
    location: Location,
    path: &str,
    errors: &mut Vec<ProjectError>,
) -> Option<File> {
    let file = db.file(&beside(location.file.path(db), path));
    let Some(error) = read_error(db, file) else { return Some(file) };
    let message = format!("cannot read `{path}`: {error}");
    errors.push(ProjectError { location, code: error.code(Code::Project), message });
    None
}

/// A query of its own, so that its callers do not depend on the file's text.
#[salsa::tracked]
pub(crate) fn read_error(db: &dyn Db, file: File) -> Option<ReadError> {
    file.contents(db).as_ref().err().cloned()
}

fn exists(db: &dyn Db, file: File) -> bool {
    read_error(db, file).is_none()
}

/// `relative` from the folder of `file`, with no `..` left in it.
fn beside(file: &Path, relative: &str) -> PathBuf {
    base::normalize(&file.parent().unwrap_or(file).join(relative))
}

pub(crate) fn is_in_library(db: &dyn Db, file: File) -> bool {
    library(db).as_ref().is_ok_and(|it| file.path(db).starts_with(it))
}

/// The deepest folder that holds the description and the sources of the program of `file`.
pub(crate) fn root_of(db: &dyn Db, file: File) -> Option<&Path> {
    let program = program_of(db, file);
    let all = program.roots(db).iter().chain(&scope(db, program).files);
    let own: Vec<_> = all.filter(|it| !is_in_library(db, **it)).map(|it| it.path(db)).collect();
    file.path(db).ancestors().skip(1).find(|folder| own.iter().all(|it| it.starts_with(folder)))
}

/// The folder of `file` and those above it, as far as its model may reach.
fn folders_above(db: &dyn Db, file: File) -> impl Iterator<Item = Folder> {
    let mut is_inside = true;
    let folders = file.path(db).ancestors().skip(1).take(MAX_HEIGHT).map(|it| db.folder(it));
    folders.take_while(move |it| std::mem::replace(&mut is_inside, !is_root(db, *it)))
}

/// Whether it is the top of a repository.
fn is_root(db: &dyn Db, folder: Folder) -> bool {
    folder.entries(db).iter().any(|it| it.name == ".git")
}
