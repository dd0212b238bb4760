//! What an item declares, and which declarations of its file it uses.

use std::{
    ops::Range,
    sync::{Arc, LazyLock},
};

use hir::{
    Name,
    body::{Expr, ItemKind, LongName, Namespace, Pat, Site},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    inference::{Checker, Source, Target},
    types::{Declaration, Entry, Member, Origin, Path, PathKind, TypeKind},
};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// Those that the compiler expects to be used.
    pub declared: Vec<Declared>,
    pub uses: Vec<Use>,
    /// The module of an item that is `open M`.
    pub opened: Option<Path>,
    /// The open modules, from outside the item, in which it finds a name.
    pub through: Vec<Path>,
    /// Whether it has an error or meets something unseen, and so may use any name in its text.
    pub is_in_doubt: bool,
    /// Whether it has code for a preprocessor, which may use even names that are not in its text.
    pub has_extension: bool,
}

impl Usage {
    /// Whether the two leave the same declarations and `open`s unused.
    pub fn uses_the_same(&self, other: &Usage) -> bool {
        let Usage { declared, uses, opened, through, is_in_doubt: _, has_extension } = self;
        (declared, uses, opened, through, has_extension)
            == (&other.declared, &other.uses, &other.opened, &other.through, &other.has_extension)
    }

    /// One is kept for each item of a project. A copy has no room to spare, and most items of
    /// interfaces can share the empty one.
    pub(in crate::inference) fn shared(&self) -> Arc<Usage> {
        static EMPTY: LazyLock<Arc<Usage>> = LazyLock::new(Arc::default);
        if *self == **EMPTY { EMPTY.clone() } else { Arc::new(self.clone()) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declared {
    pub origin: Origin,
    pub name: Name,
    pub kind: DeclaredKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclaredKind {
    Value,
    Type,
    Module,
    Constructor {
        is_private: bool,
    },
    /// Of an extensible type, as an exception is.
    Extension {
        is_private: bool,
    },
    Field {
        is_mutable: bool,
        is_private: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub origin: Origin,
    pub access: Access,
    /// Within a recursive group: the member that has this use, which counts only if that is used.
    pub by: Option<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// Any use of a value, a type or a module; a pattern; or the reading of a field.
    Read,
    Build,
    Assign,
    /// By a signature that lets others read it, but not build or assign it.
    ExportPrivately,
    Export,
}

/// What the checker notes on its way.
#[derive(Default)]
pub(in crate::inference) struct UsageLog {
    /// A recursive declaration is read several times, and keeps its first ordinal.
    ordinals: FxHashMap<Site, u32>,
    /// The declarations that nothing need use, as those of a module type.
    exempt: FxHashSet<Site>,
    pub is_in_module_type: bool,
    /// The local opens in which no name has been found so far.
    pub idle_opens: Vec<(Site, Path)>,
    through: Vec<Path>,
    /// The members of recursive groups, each with the sites of its definition and of its group.
    recursive: Vec<(Site, Range<Site>, Range<Site>)>,
    /// Each type that `type t = u = ...` copies, and the copy.
    pub reexports: Vec<Member>,
    /// The `E` of each `exception E = F`, whose values may be built as `F`.
    pub rebound: Vec<Site>,
}

impl UsageLog {
    pub fn declares(&self, site: Site) -> bool {
        self.ordinals.contains_key(&site)
    }

    pub fn find_in_local(&mut self, module: Path) {
        self.idle_opens.retain(|it| it.1 != module);
    }

    pub fn find_in_outer(&mut self, module: Path) {
        if !self.through.contains(&module) {
            self.through.push(module);
        }
    }

    /// `members` are the names of a recursive group, each with the last site of its definition.
    pub fn note_group(&mut self, members: impl Iterator<Item = (Site, Site)> + Clone) {
        let (Some(first), Some(last)) = (members.clone().next(), members.clone().last()) else {
            return;
        };
        let after = |site: Site| Site(site.0 + 1);
        self.recursive
            .extend(members.map(|(name, end)| (name, name..after(end), first.0..after(last.1))));
    }
}

impl Use {
    /// What matching `provided` with the member `required` of a signature uses.
    pub fn of_match(provided: &Member, required: &Member) -> impl Iterator<Item = Use> {
        let (shows_parts, is_private) = match &required.declaration {
            Declaration::Type(it) => (it.kind != TypeKind::Abstract, it.private),
            Declaration::Extension { private, .. } => (true, *private),
            _ => (false, false),
        };
        let access = if is_private { Access::ExportPrivately } else { Access::Export };
        let own = provided.origin.filter(|_| provided.namespace() != Namespace::Constructor);
        let parts = provided.parts().filter(move |_| shows_parts).filter_map(|it| it.1);
        let all =
            own.map(|it| (it, Access::Export)).into_iter().chain(parts.map(move |it| (it, access)));
        all.map(|(origin, access)| Use { origin, access, by: None })
    }
}

impl Checker<'_> {
    pub(in crate::inference) fn origin(&mut self, site: Site) -> Option<Origin> {
        let ordinal = *self.usage.ordinals.entry(site).or_insert_with(|| {
            self.declared.push(site);
            self.declared.len() as u32 - 1
        });
        if self.usage.is_in_module_type {
            self.usage.exempt.insert(site);
        }
        Some(self.origin_at(site, ordinal))
    }

    /// Only the values of a signature need be used.
    pub(in crate::inference) fn exempt_all_but_values(&mut self, first: usize) {
        for site in &self.declared[first..] {
            if !matches!(self.facts.target(*site), Target::Value(_)) {
                self.usage.exempt.insert(*site);
            }
        }
    }

    /// The declaration that the name at `site` refers to, unless that is a local variable.
    pub(super) fn declaration_at(&self, site: Site) -> Option<(Name, Origin)> {
        let (name, origin) = match self.facts.target(site) {
            Target::Variable(binder) => {
                let origin = self.origin_at(*binder, *self.usage.ordinals.get(binder)?);
                let variable = self.scope.variables.iter().rfind(|it| it.ident.site == *binder);
                (variable?.ident.name, Some(origin))
            }
            target => target.declaration()?,
        };
        Some((name, origin?))
    }

    pub(in crate::inference) fn usage(&mut self) -> Usage {
        let is_in_doubt = self.is_broken() || self.solver.env.encountered.unseen;
        for resolution in self.outer.resolutions() {
            if let Source::Module(module) = resolution.source
                && (is_in_doubt || resolution.namespace.is_overloaded())
            {
                self.usage.find_in_outer(module);
            }
        }
        let opened = match (&self.body.item.kind, &self.entries[..]) {
            (ItemKind::Open(_), [Entry::Open(module)]) if !is_in_doubt => Some(*module),
            _ => None,
        };
        Usage {
            declared: self.declared.iter().filter_map(|it| self.expected_use(*it)).collect(),
            uses: self.uses(),
            opened,
            through: std::mem::take(&mut self.usage.through),
            is_in_doubt,
            has_extension: self.has_extension,
        }
    }

    fn expected_use(&self, site: Site) -> Option<Declared> {
        let (name, origin) = self.declaration_at(site)?;
        let is_private = |owner: &Member| owner.as_type().is_some_and(|it| it.private);
        let kind = match self.facts.target(site) {
            _ if name.starts_with('_')
                || self.is_made_up(site)
                || self.usage.exempt.contains(&site) =>
            {
                return None;
            }
            Target::Constructor(owner, _) | Target::Field(owner, _)
                if owner.name.starts_with('_') =>
            {
                return None;
            }
            // A part that its type tells is taken from the original, and so would not count.
            Target::Declared(copy, _) if self.usage.reexports.contains(copy) => return None,
            Target::Variable(_) | Target::Value(_) => DeclaredKind::Value,
            Target::Declared(member, _) if member.namespace() == Namespace::Type => {
                DeclaredKind::Type
            }
            Target::Declared(member, _) if member.namespace() == Namespace::Module => {
                DeclaredKind::Module
            }
            Target::Constructor(owner, _) => match owner.declaration {
                Declaration::Extension { private, .. } => DeclaredKind::Extension {
                    is_private: private || self.usage.rebound.contains(&site),
                },
                _ => DeclaredKind::Constructor { is_private: is_private(owner) },
            },
            Target::Field(owner, _) => DeclaredKind::Field {
                is_mutable: self.is_mutable(site),
                is_private: is_private(owner),
            },
            Target::InlineField(header) => {
                DeclaredKind::Field { is_mutable: header.mutable, is_private: false }
            }
            _ => return None,
        };
        self.is_own(origin).then_some(Declared { origin, name, kind })
    }

    fn uses(&mut self) -> Vec<Use> {
        let (accesses, file) = (self.accesses(), self.item.source());
        let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
        let mut add = |it: Use| {
            if it.origin.item.source() == file && seen.insert(it) {
                uses.push(it);
            }
        };
        for (site, target) in self.facts.targets() {
            let origin = match target {
                Target::Variable(binder) => {
                    self.usage.ordinals.get(binder).map(|it| self.origin_at(*binder, *it))
                }
                // The parameter of a functor, from the functor's own item.
                Target::Module(path) if matches!(path.kind(), PathKind::Dot(..)) => {
                    let member = self.solver.env.declaration(Namespace::Module, *path);
                    member.ok().and_then(|it| it.origin)
                }
                target => target.declaration().and_then(|it| it.1),
            };
            let Some(origin) = origin.filter(|_| !self.usage.declares(site)) else { continue };
            if origin.item.source() == file {
                // What is neither an expression nor a pattern is `exception E = F`, which passes it on.
                let access = accesses[site.index()].unwrap_or(match target {
                    Target::Constructor(..) => Access::Export,
                    _ => Access::Read,
                });
                add(Use { origin, access, by: self.user_within_group(site, origin) });
            }
            if let Target::Constructor(owner, _) | Target::Field(owner, _) = target
                && let (Some(origin), Some(_)) = (owner.origin, owner.as_type())
            {
                add(Use { origin, access: Access::Read, by: None });
            }
        }
        let copied = self.usage.reexports.iter().map(|it| (it, it));
        let matched = self.solver.env.own.matched.iter().map(|(own, required)| (own, required));
        matched.flat_map(|(own, required)| Use::of_match(own, required)).for_each(&mut add);
        copied
            .flat_map(|(own, same)| {
                Use::of_match(own, same).filter(|it| Some(it.origin) != own.origin)
            })
            .for_each(add);
        uses
    }

    /// By site: what expressions and patterns do with the constructors and fields that they name.
    fn accesses(&self) -> Vec<Option<Access>> {
        let mut accesses = vec![None; self.body.sites as usize];
        let mut note = |name: &LongName, access| accesses[name.last.site.index()] = Some(access);
        for pat in &self.nodes.pats {
            if let Pat::Construct { name, .. } = pat {
                note(name, Access::Read);
            }
        }
        for expr in &self.nodes.exprs {
            match expr {
                Expr::Construct(name, _) => note(name, Access::Build),
                Expr::SetField(_, name, _) => note(name, Access::Assign),
                Expr::Record { fields, .. } => {
                    fields.iter().for_each(|it| note(&it.0, Access::Build))
                }
                _ => {}
            }
        }
        accesses
    }

    fn user_within_group(&self, site: Site, used: Origin) -> Option<Origin> {
        if self.body.is_part {
            let is_sibling = |it: &crate::inference::Resolution<'_>| matches!(it.source, Source::Sibling(item) if item.id(self.db) == used.item);
            let is_of_group = used.ordinal == 0
                && (self.is_own(used) || self.outer.resolutions().iter().any(is_sibling));
            return self.declared.first().filter(|_| is_of_group).map(|it| self.origin_at(*it, 0));
        }
        let declared = *self.declared.get(used.ordinal as usize).filter(|_| self.is_own(used))?;
        let group = &self.usage.recursive.iter().find(|it| it.0 == declared)?.2;
        let (user, ..) =
            self.usage.recursive.iter().find(|it| it.2 == *group && it.1.contains(&site))?;
        Some(self.origin_at(*user, *self.usage.ordinals.get(user)?))
    }
}
