//! What names mean: those bound inside the item, then those of other items, then the built-in ones.

use base::{Db, items::Item, unknown::Origin};
use infer::{Head as _, Scheme, Ty};
use rustc_hash::FxHashMap;

use super::{
    Head, Import, Limit, ProblemKind, Target, checker::Checker, declarations::TypeInfo, export,
    imported, imports, members::MemberRef,
};
use crate::{
    Word,
    items::{
        Referent,
        body::{GroupId, Ident, Name},
        item_body, references,
    },
};

/// The most nodes in the type of a top-level definition.
const MAX_EXPORTED_SIZE: usize = 20_000;

/// Past this many problems, an item's unknown names get no suggestions.
const MAX_SUGGESTIONS: usize = 100;

/// `T` is a type in the item's table, or a scheme outside any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Meaning<T> {
    Variable(T),
    /// A function or a process.
    Routine(T),
    Type(TypeInfo),
    Member(MemberRef),
    /// A reported problem hides it.
    Unknown,
}

impl<T> Meaning<T> {
    fn map<U>(&self, convert: impl FnOnce(&T) -> U) -> Meaning<U> {
        match self {
            Meaning::Variable(ty) => Meaning::Variable(convert(ty)),
            Meaning::Routine(ty) => Meaning::Routine(convert(ty)),
            Meaning::Type(info) => Meaning::Type(*info),
            Meaning::Member(member) => Meaning::Member(member.clone()),
            Meaning::Unknown => Meaning::Unknown,
        }
    }
}

pub(super) struct Scope<'db> {
    bindings: Vec<Binding>,
    /// The latest binding of each name.
    latest: FxHashMap<Name, usize>,
    outside: FxHashMap<Name, Referent<'db>>,
    /// For a run that salsa remembers: the way to each of those that another item defines.
    imports: FxHashMap<Name, Import<'db>>,
}

struct Binding {
    ident: Ident,
    meaning: Meaning<Ty>,
    shadowed: Option<usize>,
}

/// A state of the scope to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl<'db> Scope<'db> {
    pub fn new(mentions: &[Name], referents: &[Option<Referent<'db>>]) -> Self {
        let outside = mentions.iter().zip(referents).filter_map(|(name, it)| Some((*name, (*it)?)));
        let (bindings, latest, imports) = Default::default();
        Scope { bindings, latest, outside: outside.collect(), imports }
    }

    /// The scope around an item as it stands in its file.
    pub fn of(db: &'db dyn Db, item: Item<'db>) -> Self {
        let mentions = &item_body(db, item).mentions;
        let imports = mentions.iter().zip(imports(db, item));
        let imports = imports.filter_map(|(name, it)| Some((*name, (*it)?))).collect();
        Scope { imports, ..Scope::new(mentions, references(db, item)) }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bindings.len())
    }

    pub fn reset(&mut self, mark: Mark) {
        for binding in self.bindings.drain(mark.0..).rev() {
            match binding.shadowed {
                Some(index) => self.latest.insert(binding.ident.name, index),
                None => self.latest.remove(&binding.ident.name),
            };
        }
    }

    /// Drops the bindings between two marks, and keeps the later ones.
    pub fn hide(&mut self, from: Mark, to: Mark) {
        let kept = self.bindings[to.0..].iter().map(|it| (it.ident, it.meaning.clone()));
        let kept: Vec<_> = kept.collect();
        self.reset(from);
        kept.into_iter().for_each(|(ident, meaning)| self.push(ident, meaning));
    }

    pub fn push(&mut self, ident: Ident, meaning: Meaning<Ty>) {
        let shadowed = self.latest.insert(ident.name, self.bindings.len());
        self.bindings.push(Binding { ident, meaning, shadowed });
    }

    pub fn is_unavailable(&self, name: Name) -> bool {
        !self.latest.contains_key(&name) && self.outside.get(&name) == Some(&Referent::Unavailable)
    }

    /// The latest first.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.bindings.iter().rev().map(|it| it.ident.name)
    }

    fn get(&self, name: Name) -> Option<&Binding> {
        self.latest.get(&name).map(|&index| &self.bindings[index])
    }
}

impl Checker<'_> {
    /// Binds a name that must differ from all those bound since `siblings`.
    pub fn define(&mut self, ident: Ident, meaning: Meaning<Ty>, siblings: Mark) {
        if ident.text().is_empty() {
            return;
        }
        if let Some(&index) = self.scope.latest.get(&ident.name).filter(|&&it| it >= siblings.0) {
            let first = self.scope.bindings[index].ident.site;
            self.report(ident.site, ProblemKind::Duplicate { name: ident.text(), first });
        }
        self.resolved(ident, Target::Local(ident.site));
        self.scope.push(ident, meaning);
    }

    pub fn resolved(&mut self, ident: Ident, target: Target) {
        self.note_name(ident, target);
        self.result.names.insert(ident.site, (ident.name, target));
    }

    /// What a name means, with a fresh instance of its type.
    pub fn try_lookup(&mut self, ident: Ident) -> Option<Meaning<Ty>> {
        self.complete_name(ident);
        let (target, meaning) = if let Some(binding) = self.scope.get(ident.name) {
            let (site, meaning) = (binding.ident.site, binding.meaning.clone());
            let meaning = match meaning {
                Meaning::Routine(_) if !self.has_room(ident.site) => Meaning::Unknown,
                Meaning::Routine(ty) => Meaning::Routine(self.table.instantiate(ty)),
                other => other,
            };
            (Target::Local(site), meaning)
        } else {
            match self.scope.outside.get(&ident.name).copied() {
                Some(Referent::Item(item)) if self.has_room(ident.site) => {
                    let exported = match self.scope.imports.get(&ident.name) {
                        Some(import) => imported(self.db, *import).clone(),
                        None => export(self.db, item, ident.name),
                    };
                    let unknown = Head::Error(Origin::Name(ident.site));
                    (
                        Target::Global,
                        exported.map(|it| self.table.thaw(&it.with_errors(unknown))[0]),
                    )
                }
                Some(Referent::Item(_)) => (Target::Global, Meaning::Unknown),
                unavailable => match self.operator(ident.name) {
                    Some(ty) => (Target::Builtin, Meaning::Routine(ty)),
                    None if unavailable.is_none() => return None,
                    None => {
                        self.result.unavailable.insert(ident.site, ident.name);
                        return Some(Meaning::Unknown);
                    }
                },
            }
        };
        self.resolved(ident, target);
        Some(meaning)
    }

    pub fn lookup(&mut self, ident: Ident) -> Meaning<Ty> {
        self.try_lookup(ident).unwrap_or_else(|| {
            let names = self.scope.latest.keys();
            let rivals = names.filter(|name| name.namespace == ident.name.namespace);
            let nearest_local = self.suggest(ident, rivals.map(|name| name.text));
            self.report(ident.site, ProblemKind::Unbound { name: ident.name, nearest_local });
            Meaning::Unknown
        })
    }

    pub fn suggest(&self, ident: Ident, rivals: impl Iterator<Item = Word>) -> Option<Word> {
        if self.is_muted
            || ident.name.module.is_some()
            || self.result.problems.len() >= MAX_SUGGESTIONS
        {
            return None;
        }
        base::nearest(&ident.text(), rivals.map(|rival| rival.as_str())).map(Word::from)
    }

    /// Takes what a top-level group defines out of the table.
    pub fn export(&mut self, group: GroupId) {
        for ident in self.body.groups[group].names() {
            let Some(binding) = self.scope.get(ident.name) else { continue };
            let meaning: Meaning<Scheme<Head>> =
                binding.meaning.map(|&ty| self.table.freeze(&[ty]).with_errors(Head::ERROR));
            match meaning {
                Meaning::Routine(scheme) if scheme.size() > MAX_EXPORTED_SIZE => {
                    self.hit_limit(ident.site, Limit::TypeSize);
                }
                _ => _ = self.result.exports.insert(ident.name, meaning),
            }
        }
    }
}
