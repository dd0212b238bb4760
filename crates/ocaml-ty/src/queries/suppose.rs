//! What the rest of a file would say if one definition had other types. Nothing here is memoised.
//!
//! ```ocaml
//! let half x = x / 2.0      (* as written: int -> int; with `/.`: float -> float *)
//! let y = half 3.0          (* an error as written, and none under the supposition *)
//! ```
//!
//! The items that mention the definition are checked again, and then the users of those whose types
//! change in turn.

use std::sync::Arc;

use base::{Db, File};
use hir::{
    Item, ItemId, Name, Order, ScopeId,
    body::{Namespace, Site},
    item_tree,
};
use project::{Interface, Wrapper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cutoff, Queries, exports, file_checks, input};
use crate::{
    env::{Env, Found, Names, OtherItems, WeakState},
    inference::{
        Checker, Definitions, Exports, Input, KnownFunction, Mode, Problem, ProblemKind,
        Speculation,
    },
    solver::{Solver, inclusion::InclusionError},
    types::{
        Declaration, Entry, Head, Member, Members, ModuleType, Origin, Owner, Path, Reading,
        Scheme, UnknownCause, WeakId,
    },
};

/// How many sites the users may have in all: a few milliseconds of work.
const BUDGET: u32 = 30_000;

/// An error, as far as it can be told from others in another run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKey {
    At(Order, Site),
    /// A definition does not match its signature, or the file's interface.
    Unmatched(Origin),
}

impl ErrorKey {
    pub fn of_problem(order: Order, problem: &Problem) -> Vec<ErrorKey> {
        match &problem.kind {
            ProblemKind::InclusionErrors(errors) => {
                errors.iter().filter_map(ErrorKey::of_inclusion).collect()
            }
            _ if problem.is_error() => vec![ErrorKey::At(order, problem.site)],
            _ => Vec::new(),
        }
    }

    pub fn of_inclusion(error: &InclusionError) -> Option<ErrorKey> {
        Some(ErrorKey::Unmatched(error.provided.as_ref()?.origin?))
    }
}

#[derive(Default)]
pub struct Consequences {
    /// The items that were checked again.
    pub users: Vec<Order>,
    /// Whether the file was checked against its interface again.
    pub has_interface: bool,
    /// All those of `users` and of the interface.
    pub errors: FxHashSet<ErrorKey>,
}

/// Supposes that the item at `order` exports `supposed`; or with `None`, values of unknown types.
/// Only the users before `end` are checked; with `None`, all of them and the interface.
pub fn suppose(
    db: &dyn Db,
    file: File,
    order: Order,
    supposed: Option<&Exports>,
    end: Option<Order>,
) -> Consequences {
    let tree = item_tree(db, file);
    let mut supposition = Supposition::default();
    supposition.add(db, tree.at(order).item, supposed);
    let (mut consequences, mut budget) = (Consequences::default(), BUDGET);
    for order in tree.after(order)..end.unwrap_or(tree.end()) {
        let entry = tree.at(order);
        let is_owner = supposition.owners.contains(&entry.id);
        let body = entry.item.body(db);
        if !is_owner && !body.mentions.iter().any(|it| supposition.names.contains(it)) {
            continue;
        }
        let Some(left) = budget.checked_sub(body.sites) else { return consequences };
        budget = left;
        let queries = supposition.queries(db, Cutoff::Before(entry.item));
        let input = Input {
            env: Env::new(queries),
            definitions: Box::new(queries),
            ..input(db, entry.item, Reading::Certain)
        };
        let inference = Checker::run(input, Mode::Summary, Speculation::Forbidden).finish(None);
        consequences.users.push(order);
        let errors = inference.problems.iter().flat_map(|it| ErrorKey::of_problem(order, it));
        consequences.errors.extend(errors);
        if is_owner {
            supposition.note_names(entry.id, &inference.summary.exports);
        } else if !body.is_part && !exports_the_same(db, entry.item, &inference.summary.exports) {
            supposition.add(db, entry.item, Some(&inference.summary.exports));
        }
    }
    if end.is_none()
        && let Interface::File(interface) = project::context(db, file).interface
        && interface.contents(db).is_ok()
    {
        let env = Env::new(supposition.queries(db, Cutoff::End));
        let mut solver = Solver::new(env, Owner::Scope(ScopeId::file(file)));
        solver.version = Some(project::language_version(db, file));
        let errors = file_checks::inclusion_errors(db, &mut solver, file, interface);
        consequences.errors.extend(errors.iter().filter_map(ErrorKey::of_inclusion));
        consequences.has_interface = true;
    }
    consequences
}

/// Whether an item's values have the types that `other` gives them.
pub fn exports_the_same(db: &dyn Db, item: Item<'_>, other: &Exports) -> bool {
    let declarations =
        |exports: &Exports| Vec::from_iter(exports.members().map(|it| it.declaration.clone()));
    declarations(exports(db, item, Reading::Certain)) == declarations(other)
}

#[derive(Default)]
struct Supposition {
    exports: FxHashMap<ItemId, Exports>,
    /// Those by which an item can reach a supposed value.
    names: FxHashSet<(Namespace, Name)>,
    /// The items whose structures hold one.
    owners: FxHashSet<ItemId>,
}

impl Supposition {
    fn add(&mut self, db: &dyn Db, item: Item<'_>, supposed: Option<&Exports>) {
        let id = item.id(db);
        let unknown = unknown(id);
        let mut exports = exports(db, item, Reading::Certain).clone();
        for entry in &mut exports.entries {
            let Entry::Member(member) = entry else { continue };
            let Declaration::Value { primitive, .. } = member.declaration else { continue };
            let other = supposed.and_then(|it| it.members().find(|it| it.key == member.key));
            let scheme = match other.map(|it| &it.declaration) {
                // What later items make of a weak variable is known only of the real ones.
                Some(Declaration::Value { scheme, .. }) => {
                    scheme.map_heads(|it| if matches!(it, Head::Weak(_)) { unknown } else { it })
                }
                _ => Scheme::error().with_errors(unknown),
            };
            *member = member.with(Declaration::Value { scheme, primitive });
        }
        self.note_names(id, &exports);
        self.exports.insert(id, exports);
    }

    fn note_names(&mut self, id: ItemId, exports: &Exports) {
        self.names.extend(exports.members().map(|it| (it.namespace(), it.name)));
        self.owners.extend(id.scope().owner());
    }

    fn queries<'a>(&'a self, db: &'a dyn Db, cutoff: Cutoff<'a>) -> SupposingQueries<'a> {
        SupposingQueries { real: Queries::new(db, cutoff, Reading::Certain), supposition: self }
    }

    /// `member`, as it is found in `module`.
    fn member(&self, db: &dyn Db, module: Path, member: &Member) -> Member {
        let Some((origin, supposed)) =
            member.origin.and_then(|it| Some((it, self.exports.get(&it.item)?)))
        else {
            return member.clone();
        };
        let declaration = |exports: &Exports| {
            exports.members().find(|it| it.origin == member.origin).map(|it| it.declaration.clone())
        };
        let tree = item_tree(db, origin.item.source());
        let real = tree
            .order(origin.item)
            .and_then(|it| declaration(exports(db, tree.at(it).item, Reading::Certain)));
        // A functor or an `include` on the way may have renamed the types in it.
        let is_as_declared = module == Path::scope(origin.item.scope())
            || real.as_ref() == Some(&member.declaration);
        member.with(declaration(supposed).filter(|_| is_as_declared).unwrap_or_else(|| {
            Declaration::Value {
                scheme: Scheme::error().with_errors(unknown(origin.item)),
                primitive: None,
            }
        }))
    }
}

fn unknown(item: ItemId) -> Head {
    Head::Unknown(UnknownCause::Error { item, ordinal: 0 }.into())
}

#[derive(Clone, Copy)]
struct SupposingQueries<'a> {
    real: Queries<'a>,
    supposition: &'a Supposition,
}

impl OtherItems for SupposingQueries<'_> {
    fn reading(&self) -> Reading {
        Reading::Certain
    }

    fn member(&self, module: Path, namespace: Namespace, name: Name) -> Found {
        let found = self.real.member(module, namespace, name);
        if namespace != Namespace::Value {
            return found;
        }
        found.map(|it| self.supposition.member(self.real.db, module, it))
    }

    fn members(&self, scope: ScopeId) -> Arc<Members> {
        let real = self.real.members(scope);
        if self.supposition.exports.keys().all(|it| it.source() != scope.source()) {
            return real;
        }
        let supposed = |it: &Member| match it.namespace() {
            Namespace::Value => self.supposition.member(self.real.db, Path::scope(scope), it),
            _ => it.clone(),
        };
        Arc::new(Members::new(real.list.iter().map(supposed).collect(), real.completeness))
    }

    fn names(&self, scope: ScopeId) -> Arc<Names> {
        self.real.names(scope)
    }

    fn wrapper_type(&self, wrapper: Wrapper) -> ModuleType {
        self.real.wrapper_type(wrapper)
    }

    fn weak_state(&self, id: WeakId) -> WeakState {
        self.real.weak_state(id)
    }

    fn as_solved_within(&self, functor: ItemId, member: &Member) -> Member {
        self.real.as_solved_within(functor, member)
    }
}

impl<'a> Definitions<'a> for SupposingQueries<'a> {
    fn exports(&self, item: Item<'a>) -> &'a Exports {
        let supposed = self.supposition.exports.get(&item.id(self.real.db));
        supposed.unwrap_or_else(|| self.real.exports(item))
    }

    fn known_before(&self, part: Item<'a>, sibling: Item<'a>) -> Option<&'a KnownFunction> {
        self.real.known_before(part, sibling)
    }

    fn is_guessed_before(&self, part: Item<'a>) -> bool {
        self.real.is_guessed_before(part)
    }

    fn open_modules(&self, item: ItemId) -> Vec<Path> {
        self.real.open_modules(item)
    }
}
