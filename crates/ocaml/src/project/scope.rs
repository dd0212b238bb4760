//! The modules that a file can name, in the order in which they shadow each other.

use std::collections::VecDeque;

use base::{Db, File, Folder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Opaque, Unit,
    library::{Kind, Library, Membership, Requirement, membership},
    modules::Group,
    script::{self, Loaded},
    standard,
    toolchain::installation,
};
use crate::Name;

/// What some libraries, and all that they require, give to their user.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Scope {
    providers: FxHashMap<Name, Library>,
    unseen: Vec<Opaque>,
}

impl Scope {
    /// Nearer libraries shadow further ones.
    pub fn new(db: &dyn Db, direct: &[Requirement], is_transitive: bool) -> Scope {
        let mut scope = Scope::default();
        let mut seen = FxHashSet::default();
        let mut pending: VecDeque<&Requirement> = direct.iter().collect();
        while let Some(requirement) = pending.pop_front() {
            match requirement.library {
                _ if !seen.insert(requirement.library) => {}
                Err(opaque) => scope.unseen.push(opaque),
                Ok(library) => {
                    for name in library.exports(db) {
                        scope.providers.entry(name).or_insert(library);
                    }
                    let further = library.requirements(db).into_iter().flat_map(|it| &it.libraries);
                    pending.extend(further.filter(|it| is_transitive || it.is_exported));
                }
            }
        }
        scope
    }

    pub fn of(db: &dyn Db, library: Library) -> &Scope {
        library_scope(db, library.folder, library.kind)
    }

    pub fn resolve(&self, db: &dyn Db, name: Name) -> Option<Unit> {
        if let Some(library) = self.providers.get(&name) {
            return library.export(db, name);
        }
        name.match_indices("__").find_map(|(at, _)| {
            self.providers.get(&Name::from(&name[..at]))?.mangled(db, &name[at + 2..])
        })
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.providers.keys().copied()
    }
}

#[salsa::tracked]
fn library_scope(db: &dyn Db, folder: Folder, kind: Kind) -> Scope {
    let library = Library { folder, kind };
    library.requirements(db).map(|it| Scope::new(db, &it.libraries, true)).unwrap_or_default()
}

pub struct Surroundings<'db> {
    db: &'db dyn Db,
    member: Membership,
    loaded: Option<&'db Loaded>,
}

impl<'db> Surroundings<'db> {
    pub fn of(db: &'db dyn Db, file: File) -> Self {
        Surroundings { db, member: membership(db, file), loaded: script::loaded(db, file) }
    }

    pub fn resolve(&self, name: Name) -> Option<Unit> {
        let (db, library) = (self.db, self.member.library);
        let is_itself = self.member.name == name;
        let itself = is_itself.then(|| library.member(db, self.member.group, name)).flatten();
        let other = |unit: Option<Unit>| unit.filter(|unit| Some(*unit) != itself);
        let mut groups = self.member.group.ancestors();
        (self.loaded.and_then(|it| it.modules.get(&name).copied()))
            .or_else(|| groups.find_map(|group| other(library.member(db, group, name))))
            .or_else(|| other(self.own_wrapper(name)))
            .or_else(|| self.scopes().find_map(|scope| other(scope.resolve(db, name))))
            .or_else(|| other(standard::unit(db, self.stdlib(), name)))
            .or_else(|| self.on_request().find_map(|library| other(library.export(db, name))))
            .or_else(|| self.missing().find(|it| it.name == name).map(Unit::Opaque))
    }

    pub fn names(&self) -> Vec<Name> {
        let db = self.db;
        let own = self.member.library.modules(db);
        let siblings = self.member.group.ancestors().flat_map(|group| own.names(group));
        let bundled = standard::always_visible(db, self.stdlib()).chain(self.on_request());
        (siblings.filter(|name| *name != self.member.name))
            .chain(self.loaded.into_iter().flat_map(|it| it.modules.keys().copied()))
            .chain(self.scopes().flat_map(Scope::names))
            .chain(bundled.flat_map(|library| library.modules(db).names(Group::default())))
            .collect()
    }

    /// Each reason to think that there are more modules than we know.
    pub fn unseen(&self) -> impl Iterator<Item = Opaque> {
        let doubt = self.member.doubt.map(|cause| Opaque { name: self.member.name, cause });
        doubt.into_iter().chain(self.missing())
    }

    fn missing(&self) -> impl Iterator<Item = Opaque> {
        self.scopes().flat_map(|scope| scope.unseen.iter().copied())
    }

    /// `Lib`, `Lib__` or `Lib__Module`, from within that library.
    fn own_wrapper(&self, name: Name) -> Option<Unit> {
        let library = self.member.library;
        match name.strip_prefix(library.modules(self.db).wrapper?.as_str())? {
            "" => library.export(self.db, name),
            rest => library.mangled(self.db, rest.strip_prefix("__")?),
        }
    }

    fn scopes(&self) -> impl Iterator<Item = &'db Scope> {
        self.loaded.map(|it| &it.scope).into_iter().chain([Scope::of(self.db, self.member.library)])
    }

    fn stdlib(&self) -> Folder {
        installation(self.db, self.member.library.folder).stdlib
    }

    /// The compiler's other libraries, where nothing says which of them a file is linked with.
    fn on_request(&self) -> impl Iterator<Item = Library> {
        let is_undescribed = self.member.library.kind == Kind::Plain;
        standard::on_request(self.db, self.stdlib()).filter(move |_| is_undescribed)
    }
}
