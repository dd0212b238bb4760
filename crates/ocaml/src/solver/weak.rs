//! Weak variables, which tie items together.
//!
//! `let cache = ref []` exports a [`Head::Weak`]. A later item that meets it asks whether an item
//! in between has *settled* it. If not, it gets a variable that it cannot generalise, and exports
//! whatever that variable becomes as the settlement.

use std::collections::hash_map;

use base::{Db, File};
use indexmap::IndexMap;
use infer::{Level, Term, Ty};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Solver;
use crate::{
    inference::{groups::is_generalized, settlements},
    items::{Item, ItemId, Order, ScopeId, item_tree},
    project::{Interface, context},
    types::{
        Contents, Declaration, Entry, Head, Member, Members, ModuleType, Owner, Parameter, Path,
        Scheme, Signature, Table, WeakId, WeakSeries,
    },
};

/// Whose settlements a solver sees. Those of other files are all seen.
#[derive(Clone, Copy)]
pub enum Horizon<'db> {
    Before(Item<'db>),
    Until(File, Order),
    End,
    /// Also what a file's interface says of the variables that no item settles. Those that a
    /// recursive group generalised are weak no longer.
    Sealed,
}

pub(super) struct Imports<'db> {
    horizon: Horizon<'db>,
    imported: IndexMap<WeakId, Import, FxBuildHasher>,
    /// Whether any scheme has a [`Head::Live`].
    pub(super) has_live: bool,
}

#[derive(Clone, Copy)]
struct Import {
    ty: Ty,
    /// The variable itself, or the rest of the row; `None` once it is settled or generalised.
    variable: Option<Ty>,
}

impl<'db> Imports<'db> {
    pub(super) fn new(horizon: Horizon<'db>) -> Self {
        Imports { horizon, imported: IndexMap::default(), has_live: false }
    }
}

#[salsa::tracked(cycle_result = unsettled)]
fn settled_before<'db>(db: &'db dyn Db, item: Item<'db>, weak: WeakId) -> Option<Scheme> {
    let id = item.id(db);
    settled_until(db, weak, id.source(), item_tree(db, id.source()).order(id)?)
}

fn unsettled<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>, _: WeakId) -> Option<Scheme> {
    None
}

#[salsa::tracked]
fn settled_by_interface(db: &dyn Db, file: File) -> Vec<(WeakId, Scheme)> {
    let (Interface::File(interface), Some(last)) =
        (context(db, file).interface, item_tree(db, file).items.last())
    else {
        return Vec::new();
    };
    let mut solver = Solver::new(db, Owner::Scope(ScopeId::file(file)), Horizon::End);
    solver.shortfalls_at(
        Path::scope(ScopeId::file(file)),
        &ModuleType::of_scope(ScopeId::file(interface)),
    );
    solver.finish(last.id, &mut []).0
}

fn settled_until(db: &dyn Db, weak: WeakId, file: File, end: Order) -> Option<Scheme> {
    let tree = item_tree(db, weak.owner().source());
    let end = if weak.owner().source() == file { end } else { tree.end() };
    let owner = tree.order(weak.owner())?;
    (tree.group(owner).map_or(owner + 1, |it| it.start)..end).find_map(|order| {
        let settled = &settlements(db, tree.at(order).item).solved;
        settled.iter().find(|(id, _)| *id == weak).map(|(_, scheme)| scheme.clone())
    })
}

/// `member` with the settlements of the items of `file` before `end` filled in.
pub fn settle_member(db: &dyn Db, member: &Member, file: File, end: Order) -> Member {
    let scheme = match &member.declaration {
        Declaration::Value { scheme, .. } => scheme,
        Declaration::Class(class) => &class.scheme,
        _ => return member.clone(),
    };
    if !scheme.heads().any(|head| matches!(head, Head::Weak(_))) {
        return member.clone();
    }
    let mut solver = Solver::new(db, Owner::Scratch, Horizon::Until(file, end));
    member.with(member.declaration.map_schemes(&mut |scheme| {
        let roots = solver.instance_at(scheme, Level::GENERIC);
        let mut names = solver.weak_names();
        solver.freeze_weak(&roots, &mut names, None)
    }))
}

pub type WeakNames = FxHashMap<Ty, WeakId>;

impl<'db> Solver<'db> {
    /// For a solver that has imported nothing yet.
    pub fn horizon(&mut self, horizon: Horizon<'db>) {
        self.weak.horizon = horizon;
    }

    /// Ties a node just thawed to this solver's one copy of it, if it is weak.
    pub(super) fn import_weak(&mut self, node: Ty) {
        let marker = match self.table.term(node) {
            Term::App(head, args) if head.is_row() => self.table.args(args)[0],
            _ => node,
        };
        let Some(Head::Weak(id)) = self.table.head(marker) else { return };
        // An import is no guess: a unification that fails must not undo it.
        let trail = self.table.pause();
        if let Some(import) = self.weak.imported.get(&id) {
            self.table.link(node, import.ty);
        } else if matches!(self.weak.horizon, Horizon::Sealed) && is_generalized(self.env.db, id) {
            let variable = self.table.var_at(Level::OUTERMOST);
            self.table.link(marker, variable);
            self.weak.imported.insert(id, Import { ty: node, variable: None });
        } else if let Some(settlement) = self.settlement(id) {
            let ty = self.table.var_at(Level::OUTERMOST);
            self.weak.imported.insert(id, Import { ty, variable: None });
            let settled = self.instance_at(&settlement, Level::OUTERMOST)[0];
            self.table.link(ty, settled);
            self.table.link(node, settled);
        } else {
            let variable = self.table.var_at(Level::OUTERMOST);
            self.table.link(marker, variable);
            _ = self.table.lower(node, Level::OUTERMOST);
            self.weak.imported.insert(id, Import { ty: node, variable: Some(variable) });
        }
        if self.table.head(marker) == Some(Head::Weak(id)) {
            let dead = self.table.app(Head::Closed, &[]);
            self.table.link(marker, dead);
        }
        self.table.resume(trail);
    }

    /// This solver's copy of a weak variable that is not the rest of a row, or of what settled it.
    pub fn weak_variable(&mut self, id: WeakId) -> Ty {
        let marker = self.table.app(Head::Weak(id), &[]);
        self.import_weak(marker);
        marker
    }

    fn settlement(&self, id: WeakId) -> Option<Scheme> {
        let (db, own) = (self.env.db, id.owner().source());
        let at_end = || settled_until(db, id, own, item_tree(db, own).end());
        match self.weak.horizon {
            Horizon::Before(item) => settled_before(db, item, id).clone(),
            Horizon::Until(file, end) => settled_until(db, id, file, end),
            Horizon::End => at_end(),
            Horizon::Sealed => at_end().or_else(|| {
                let settled = settled_by_interface(db, id.owner().source());
                settled.iter().find(|it| it.0 == id).map(|it| it.1.clone())
            }),
        }
    }

    /// Whether any scheme that it froze is still tied to its table.
    pub fn has_live(&self) -> bool {
        self.weak.has_live
    }

    /// Goes on with the table of another solver, to which some schemes are tied.
    pub fn adopt(&mut self, table: Table) {
        (self.table, self.weak.has_live) = (table, true);
    }

    /// The imported variables that are still unsolved.
    pub fn weak_names(&self) -> WeakNames {
        let mut names = WeakNames::default();
        for (id, import) in &self.weak.imported {
            if let Some(variable) = import.variable.filter(|it| self.table.is_var(*it)) {
                names.entry(self.table.root(variable)).or_insert(*id);
            }
        }
        names
    }

    /// Makes an item's results independent of this table. Returns what the item settled, and the
    /// weak variable that each unsolved node stands for.
    pub fn finish(
        &mut self,
        item: ItemId,
        entries: &mut [Entry],
    ) -> (Vec<(WeakId, Scheme)>, WeakNames) {
        let mut names = self.weak_names();
        let is_settled = |(id, import): (&WeakId, &Import)| {
            let same = names.get(&self.table.root(import.variable?)) == Some(id);
            (!same).then_some((*id, import.ty))
        };
        let settled: Vec<_> = self.weak.imported.iter().filter_map(is_settled).collect();
        let series = Some(WeakSeries::After(item));
        self.map_live(entries, |solver, roots| solver.freeze_weak(roots, &mut names, series));
        let freeze = |(id, ty)| (id, self.freeze_weak(&[ty], &mut names, series));
        (settled.into_iter().map(freeze).collect(), names)
    }

    /// Fills in the variables that were solved since the entries were frozen.
    pub fn refreeze(&mut self, entries: &mut [Entry]) {
        self.map_live(entries, Self::freeze);
    }

    fn map_live(
        &mut self,
        entries: &mut [Entry],
        mut freeze: impl FnMut(&mut Self, &[Ty]) -> Scheme,
    ) {
        if !self.weak.has_live {
            return;
        }
        for entry in entries {
            let Entry::Member(member) = entry else { continue };
            *member = map_deeply(member, &mut |scheme| {
                if !scheme.heads().any(|head| matches!(head, Head::Live(_))) {
                    return scheme.clone();
                }
                let roots = self.instance_at(scheme, Level::GENERIC);
                freeze(self, &roots)
            });
        }
    }

    /// Freezes types whose variables are weak if they have a name. Those that are not generalised
    /// get one from `series`.
    pub fn freeze_weak(
        &mut self,
        roots: &[Ty],
        names: &mut WeakNames,
        series: Option<WeakSeries>,
    ) -> Scheme {
        let mut made = names.values().filter(|id| Some(id.series()) == series).count() as u32;
        self.table.freeze_with(roots, |table, ty| {
            if !table.is_var(ty) || table.is_generic(ty) {
                return None;
            }
            if let hash_map::Entry::Vacant(entry) = names.entry(ty) {
                made += 1;
                entry.insert(WeakId::new(series?, made));
            }
            Some(Head::Weak(names[&ty]))
        })
    }
}

fn map_deeply(member: &Member, map: &mut impl FnMut(&Scheme) -> Scheme) -> Member {
    member.with(match &member.declaration {
        Declaration::Module(ty) => Declaration::Module(map_module_type(ty, map)),
        Declaration::ModuleType(Some(ty)) => {
            Declaration::ModuleType(Some(map_module_type(ty, map)))
        }
        other => other.map_schemes(map),
    })
}

fn map_module_type(ty: &ModuleType, map: &mut impl FnMut(&Scheme) -> Scheme) -> ModuleType {
    match ty {
        ModuleType::Signature(
            signature @ Signature { contents: Contents::Members(members), .. },
        ) => {
            let list = members.list.iter().map(|member| map_deeply(member, map)).collect();
            let contents = Contents::Members(Members::new(list, members.completeness).into());
            ModuleType::Signature(Signature { contents, ..signature.clone() })
        }
        ModuleType::Functor(functor) => ModuleType::functor(
            functor
                .parameter
                .as_ref()
                .map(|it| Parameter { ty: map_module_type(&it.ty, map), ..*it }),
            map_module_type(&functor.result, map),
        ),
        ModuleType::Strengthened { inner, path, aliases } => {
            map_module_type(inner, map).strengthened(*path, *aliases)
        }
        _ => ty.clone(),
    }
}
