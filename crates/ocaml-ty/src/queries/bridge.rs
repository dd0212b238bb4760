//! Gives the lower layers the queries, behind the traits by which they know them.

use std::sync::Arc;

use base::Db;
use hir::{
    Item, ItemId, Name, Order, ScopeId,
    body::{Body, Namespace},
    item_tree,
};
use project::Wrapper;

use super::{Cutoff, Resolver, exports, groups, item_scope, members, weak};
use crate::{
    env::{Env, Found, Names, OtherItems, WeakState},
    inference::{Definitions, Exports, Input, ItemScope, KnownFunction},
    print::{Paths, Printer},
    solver::Solver,
    types::{Member, Members, ModuleType, Owner, Path, Reading, WeakId},
};

pub fn env(db: &dyn Db, reading: Reading) -> Env<'_> {
    Env::new(Queries::new(db, Cutoff::End, reading))
}

pub fn solver<'db>(
    db: &'db dyn Db,
    owner: Owner,
    cutoff: Cutoff<'db>,
    reading: Reading,
) -> Solver<'db> {
    let mut solver = Solver::new(Env::new(Queries::new(db, cutoff, reading)), owner);
    let file = match owner {
        Owner::Item(item) => Some(item.source()),
        Owner::Scope(scope) => Some(scope.source()),
        Owner::Scratch => None,
    };
    solver.version = file.map(|it| project::language_version(db, it));
    solver
}

/// For the place in `scope` before the item at `order`.
pub fn paths(db: &dyn Db, scope: ScopeId, order: Order, reading: Reading) -> Paths<'_> {
    Paths::new(env(db, reading), Resolver::at(db, scope, order, reading))
}

/// For the place in `scope` before the item at `order`.
pub fn printer(db: &dyn Db, scope: ScopeId, order: Order, reading: Reading) -> Printer<'_> {
    Printer::new(
        solver(db, Owner::Scratch, Cutoff::Sealed, reading),
        paths(db, scope, order, reading),
    )
}

pub(super) fn input<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> Input<'db> {
    input_with(db, item, item.body(db), item_scope(db, item, reading), reading)
}

/// For another body in the place of `item`.
pub(super) fn input_with<'db>(
    db: &'db dyn Db,
    item: Item<'db>,
    body: &'db Body,
    scope: &'db ItemScope<'db>,
    reading: Reading,
) -> Input<'db> {
    let queries = Queries::new(db, Cutoff::Before(item), reading);
    Input {
        db,
        id: item.id(db),
        body,
        scope,
        reading,
        warnings: super::enabled_warnings(db, item.id(db).source()),
        env: Env::new(queries),
        definitions: Box::new(queries),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Queries<'db> {
    pub(super) db: &'db dyn Db,
    cutoff: Cutoff<'db>,
    reading: Reading,
}

impl<'db> Queries<'db> {
    pub(super) fn new(db: &'db dyn Db, cutoff: Cutoff<'db>, reading: Reading) -> Self {
        Queries { db, cutoff, reading }
    }
}

impl OtherItems for Queries<'_> {
    fn reading(&self) -> Reading {
        self.reading
    }

    fn member(&self, module: Path, namespace: Namespace, name: Name) -> Found {
        members::member(self.db, module, namespace, name, self.reading).clone()
    }

    fn members(&self, scope: ScopeId) -> Arc<Members> {
        members::scope_members(self.db, scope, self.reading).members.clone()
    }

    fn names(&self, scope: ScopeId) -> Arc<Names> {
        members::module_names(self.db, Path::scope(scope), self.reading).clone()
    }

    fn wrapper_type(&self, wrapper: Wrapper) -> ModuleType {
        members::wrapper_type(self.db, wrapper, ()).clone()
    }

    fn weak_state(&self, id: WeakId) -> WeakState {
        weak::state(self.db, id, self.cutoff, self.reading)
    }

    fn as_solved_within(&self, functor: ItemId, member: &Member) -> Member {
        let file = functor.source();
        let end = item_tree(self.db, file).order(functor).unwrap_or(0);
        weak::with_weak_solutions(self.db, member, file, end, self.reading)
    }
}

impl<'db> Definitions<'db> for Queries<'db> {
    fn exports(&self, item: Item<'db>) -> &'db Exports {
        exports(self.db, item, self.reading)
    }

    fn known_before(&self, part: Item<'db>, sibling: Item<'db>) -> Option<&'db KnownFunction> {
        groups::known_before(self.db, part, sibling, self.reading).as_ref()
    }

    fn is_guessed_before(&self, part: Item<'db>) -> bool {
        groups::is_guessed_before(self.db, part, self.reading)
    }

    fn open_modules(&self, item: ItemId) -> Vec<Path> {
        let order = item_tree(self.db, item.source()).order(item).unwrap_or(0);
        Resolver::at(self.db, item.scope(), order, self.reading).open_modules()
    }
}
