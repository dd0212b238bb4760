//! The modules of one library, and the files that each is made of.

use std::path::{Path, PathBuf};

use base::{Db, Folder};
use rustc_hash::FxHashMap;

use super::{Cause, Generator, folders, grammars};
use crate::Name;

/// The top of a library, or a folder under `(include_subdirs qualified)`: a module path with dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Group(Name);

impl Group {
    pub fn is_top(self) -> bool {
        self.0.is_empty()
    }

    pub fn child(self, name: Name) -> Group {
        Group(if self.is_top() { name } else { Name::from(&format!("{}.{name}", self.0)) })
    }

    /// The group that this one is in, and its name there.
    pub fn split(self) -> Option<(Group, Name)> {
        let (parent, name) = self.0.as_str().rsplit_once('.').unwrap_or(("", self.0.as_str()));
        (!self.is_top()).then(|| (Group(Name::from(parent)), Name::from(name)))
    }

    /// This group, then each that it is in.
    pub fn ancestors(self) -> impl Iterator<Item = Group> {
        std::iter::successors(Some(self), |group| Some(group.split()?.0))
    }

    pub fn path(self) -> impl Iterator<Item = Name> {
        self.0.as_str().split_terminator('.').map(Name::from)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Interface,
    Implementation,
}

impl Side {
    pub fn of(path: &Path) -> Side {
        if base::has_extension(path, "mli") { Side::Interface } else { Side::Implementation }
    }
}

/// Paths rather than files, because making a file reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    File(PathBuf),
    /// A file that the build copies into the library, maybe under another name.
    Copy(PathBuf),
    /// The translation of a grammar. Its tool would write a file at this path.
    Grammar(PathBuf),
    /// What a rule that runs cppo would write at this path.
    Expanded(PathBuf),
    /// What an earlier build made from the `inputs`.
    Built {
        path: PathBuf,
        inputs: Vec<PathBuf>,
    },
    Hidden(Cause),
}

impl Source {
    /// Of the file that has its text, if one has.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Source::File(path) | Source::Copy(path) | Source::Built { path, .. } => Some(path),
            Source::Grammar(_) | Source::Expanded(_) | Source::Hidden(_) => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Module {
    pub interface: Option<Source>,
    pub implementation: Option<Source>,
    /// The `.cmi` file that is the truth about it, if it can be read.
    pub compiled: Option<PathBuf>,
}

impl Module {
    pub fn side(&self, side: Side) -> Option<&Source> {
        match side {
            Side::Interface => self.interface.as_ref(),
            Side::Implementation => self.implementation.as_ref(),
        }
    }

    /// What other modules see.
    pub fn outside(&self) -> Option<&Source> {
        self.interface.as_ref().or(self.implementation.as_ref())
    }

    pub fn side_mut(&mut self, side: Side) -> &mut Option<Source> {
        match side {
            Side::Interface => &mut self.interface,
            Side::Implementation => &mut self.implementation,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Modules {
    /// The module that outsiders reach the others through.
    pub wrapper: Option<Name>,
    /// A group is also a member of its parent, as a module without sources.
    groups: FxHashMap<Group, FxHashMap<Name, Module>>,
}

impl Modules {
    /// The modules of a folder that no build system describes.
    pub fn of_folder(db: &dyn Db, folder: Folder) -> Modules {
        let mut modules = Modules::default();
        modules.add_folder(db, folder, Group::default());
        modules.add_grammars(db, folder, Group::default());
        for stem in compiled_units(db, folder) {
            // Beside a source, it is what the last build made of that.
            if modules.entry(Group::default(), capitalise(stem)).outside().is_none() {
                modules.add_cmi(Group::default(), capitalise(stem), folder.path(db), stem);
            }
        }
        modules
    }

    /// Adds the modules of a folder's grammars, in place of what their tools have written there.
    pub fn add_grammars(&mut self, db: &dyn Db, folder: Folder, group: Group) {
        for recipe in grammars::recipes(db, folder) {
            let module = self.entry(group, module_name(folders::file_name(&recipe.target)));
            module.implementation = Some(Source::Grammar(recipe.target.clone()));
            if recipe.parser.is_some() {
                module.interface = None;
            }
        }
    }

    /// Adds a module whose compiled interface is to be read.
    pub fn add_cmi(&mut self, group: Group, name: Name, folder: &Path, stem: &str) {
        self.add_compiled(group, name);
        self.entry(group, name).compiled = Some(folder.join(format!("{stem}.cmi")));
    }

    /// Adds the sources in a folder, and the modules that its other files would be made into.
    pub fn add_folder(&mut self, db: &dyn Db, folder: Folder, group: Group) {
        for file in folders::file_names(db, folder) {
            self.add_file(folder.path(db), file, group, |_| true);
        }
    }

    /// Adds a source, or the module that another file would be made into if that `counts`.
    pub fn add_file(
        &mut self,
        folder: &Path,
        file: &str,
        group: Group,
        counts: impl Fn(Cause) -> bool,
    ) {
        if let Some((name, side)) = source_name(file) {
            *self.entry(group, name).side_mut(side) = Some(Source::File(folder.join(file)));
        } else if let Some((side, cause)) = precursor(file).filter(|it| counts(it.1)) {
            let module = self.entry(group, module_name(file));
            module.side_mut(side).get_or_insert(Source::Hidden(cause));
        }
    }

    /// Adds a module that has a compiled interface, unless more is known of it.
    pub fn add_compiled(&mut self, group: Group, name: Name) {
        let module = self.entry(group, name);
        if module.outside().is_none() {
            module.interface = Some(Source::Hidden(Cause::NoSources));
        }
    }

    pub fn entry(&mut self, group: Group, name: Name) -> &mut Module {
        if !self.has_group(group)
            && let Some((parent, name)) = group.split()
        {
            self.entry(parent, name);
        }
        self.groups.entry(group).or_default().entry(name).or_default()
    }

    /// Takes a member of `other`, with all that is in it.
    pub fn adopt(&mut self, other: &Modules, group: Group, name: Name) {
        *self.entry(group, name) = other.get(group, name).cloned().unwrap_or_default();
        for inner in other.names(group.child(name)) {
            self.adopt(other, group.child(name), inner);
        }
    }

    pub fn remove(&mut self, group: Group, name: Name) {
        self.groups.get_mut(&group).map(|members| members.remove(&name));
    }

    pub fn get(&self, group: Group, name: Name) -> Option<&Module> {
        self.groups.get(&group)?.get(&name)
    }

    pub fn has_group(&self, group: Group) -> bool {
        self.groups.contains_key(&group)
    }

    pub fn names(&self, group: Group) -> impl Iterator<Item = Name> {
        self.groups.get(&group).into_iter().flat_map(|members| members.keys().copied())
    }

    /// The members of every group.
    pub fn all(&self) -> impl Iterator<Item = (Name, &Module)> {
        self.groups.values().flatten().map(|(name, module)| (*name, module))
    }

    /// Those of every group.
    pub fn all_names(&self) -> impl Iterator<Item = Name> {
        self.groups.values().flat_map(|members| members.keys().copied())
    }

    /// The name of the member that, if there is one, stands for the whole group.
    pub fn main_name(&self, group: Group) -> Option<Name> {
        group.split().map_or(self.wrapper, |(_, name)| Some(name))
    }
}

/// The stem of each `.cmi` file.
pub fn compiled_units(db: &dyn Db, folder: Folder) -> impl Iterator<Item = &str> {
    folders::file_names(db, folder).filter_map(|file| file.strip_suffix(".cmi"))
}

/// The module that a file is a source of, if it is named as the compiler wants.
pub fn source_name(file: &str) -> Option<(Name, Side)> {
    let side = match file.split_once('.')? {
        ("", _) => return None,
        (_, "ml") => Side::Implementation,
        (_, "mli") => Side::Interface,
        _ => return None,
    };
    Some((module_name(file), side))
}

/// What is by custom made of a file that the compiler does not read itself.
pub fn precursor(file: &str) -> Option<(Side, Cause)> {
    let extensions: Vec<&str> = file.split('.').skip(1).collect();
    let has = |extension| extensions.contains(&extension);
    let cause = match *extensions.last()? {
        "mll" => Cause::Generated(Generator::Ocamllex),
        "mly" => Cause::Generated(Generator::Grammar),
        "re" | "rei" | "mlx" | "eliom" | "eliomi" => Cause::OtherSyntax,
        "ml" | "mli" | "cppo" if has("cppo") => Cause::Generated(Generator::Cppo),
        "ml" | "mli" | "mlp" | "ml4" | "mlg" | "mlpack" => Cause::Generated(Generator::Other),
        "in" | "ab" | "tpl" | "template" if has("ml") || has("mli") => {
            Cause::Generated(Generator::Other)
        }
        _ => return None,
    };
    let is_interface = has("mli") || has("rei") || has("eliomi");
    Some((if is_interface { Side::Interface } else { Side::Implementation }, cause))
}

pub fn module_name(file: &str) -> Name {
    capitalise(file.split('.').next().unwrap_or(file))
}

pub fn capitalise(name: &str) -> Name {
    let mut letters = name.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    Name::from(&first.chain(letters).collect::<String>())
}

pub fn is_module_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
        && name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '\''))
}
