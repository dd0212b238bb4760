//! Long recursive groups, checked one function at a time so that a keystroke stays cheap.
//!
//! ```ocaml
//! let rec even n = n = 0 || odd (n - 1) (* declared as 'w1 -> 'w2 *)
//! and odd n = n <> 0 && even (n - 1)    (* declared as 'w3 -> 'w4 *)
//! ```
//!
//! Within a group a function has one type, which each binding in turn may refine. Weak variables do
//! just that between items. So each binding, or *part*, is first [`declared`] with weak variables for
//! all that its shape does not tell. Checking `even` solves all four above, and `odd` is checked
//! against that. When all parts are checked, the variables that are left are generalised.
//!
//! The unifications are those of the whole group, in the same order. But an edit checks a later part
//! again only if a function that it calls is [`known_before`] it otherwise.

use std::ops::Range;

use base::Db;
use hir::{Item, ItemId, ItemTree, Order, item_tree};
use infer::{Level, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cutoff, Queries, input, item_scope, solver, weak_solutions};
use crate::{
    env::Env,
    inference::{
        Checker, DeferredGeneralityCheck, Exports, Inference, Input, KnownFunction, Mode, Problem,
        ProblemKind, Speculation, WeakSolutions, canonical,
    },
    solver::Solver,
    types::{Entry, Owner, Reading, Scheme, WeakId},
};

/// What the head and the shape of a part say.
#[salsa::tracked(cycle_result = undeclared)]
pub(super) fn declared<'db>(
    db: &'db dyn Db,
    part: Item<'db>,
    reading: Reading,
) -> Option<KnownFunction> {
    let first = item_scope(db, part, reading).membership?.first;
    let input = Input {
        env: Env::new(Queries::new(db, Cutoff::Before(first), reading)),
        ..input(db, part, reading)
    };
    Checker::run(input, Mode::GroupHead, Speculation::Forbidden).into_group_head()
}

fn undeclared<'db>(
    _: &'db dyn Db,
    _: salsa::Id,
    _: Item<'db>,
    _: Reading,
) -> Option<KnownFunction> {
    None
}

/// What the parts before `part` have made of the type of `sibling`.
#[salsa::tracked(cycle_result = unknown)]
pub(super) fn known_before<'db>(
    db: &'db dyn Db,
    part: Item<'db>,
    sibling: Item<'db>,
    reading: Reading,
) -> Option<KnownFunction> {
    let earlier = Group::before(db, part, reading)?;
    let KnownFunction { member, annotation } = declared(db, sibling, reading).as_ref()?;
    let mut solver = earlier.solver(db);
    let mut refine = |scheme: &Scheme| refine(&mut solver, scheme, |_| true);
    let member = member.with(member.declaration.map_schemes(&mut refine));
    Some(KnownFunction { member, annotation: refine(annotation) })
}

fn unknown<'db>(
    _: &'db dyn Db,
    _: salsa::Id,
    _: Item<'db>,
    _: Item<'db>,
    _: Reading,
) -> Option<KnownFunction> {
    None
}

#[salsa::tracked(returns(copy), cycle_result = not_guessed)]
pub(super) fn is_guessed_before<'db>(db: &'db dyn Db, part: Item<'db>, reading: Reading) -> bool {
    Group::before(db, part, reading)
        .is_some_and(|it| it.weak_solutions(db).any(|it| it.are_guessed))
}

fn not_guessed<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>, _: Reading) -> bool {
    false
}

/// For each weak variable, the index in its group of the first part that solves it.
type Solvers = FxHashMap<WeakId, u32>;

/// Of the parts up to `last`. A part asks about hundreds of variables. Were each answer to depend on
/// every earlier part, verifying them would cost more than checking the part.
#[salsa::tracked(cycle_result = no_solvers)]
pub(super) fn solvers_through<'db>(db: &'db dyn Db, last: Item<'db>, reading: Reading) -> Solvers {
    let mut solvers = Solvers::default();
    let Some(mut group) = Group::before(db, last, reading) else { return solvers };
    group.parts.end += 1;
    for (index, solutions) in (0..).zip(group.weak_solutions(db)) {
        solutions.solved.iter().for_each(|it| _ = solvers.entry(it.0).or_insert(index));
    }
    solvers
}

fn no_solvers<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>, _: Reading) -> Solvers {
    Solvers::default()
}

/// The generalised type of a part's function.
pub(super) fn exports(
    db: &dyn Db,
    part: Item<'_>,
    declared: &KnownFunction,
    reading: Reading,
) -> Option<Exports> {
    let group = Group::of(db, part.id(db), reading)?;
    let (mut solver, mut has_weak) = (group.solver(db), false);
    let member = &declared.member;
    let declaration = member.declaration.map_schemes(&mut |scheme| {
        refine(&mut solver, scheme, |id| {
            let stays_weak = !group.generalizes(db, id);
            has_weak |= stays_weak;
            stays_weak
        })
    });
    Some(Exports { entries: vec![Entry::Member(member.with(declaration))], has_weak })
}

/// `scheme` with what `solver` sees filled in. An unsolved variable is quantified unless it `stays_weak`.
fn refine(
    solver: &mut Solver,
    scheme: &Scheme,
    mut stays_weak: impl FnMut(WeakId) -> bool,
) -> Scheme {
    let roots = solver.instance_at(scheme, Level::GENERIC);
    let mut names = solver.weak_names();
    names.retain(|_, id| stays_weak(*id));
    canonical(&solver.freeze_weak(&roots, &mut names, None))
}

/// Whether a weak variable is a group's, and was quantified at its end.
pub fn is_generalized(db: &dyn Db, id: WeakId, reading: Reading) -> bool {
    Group::of(db, id.owner(), reading).is_some_and(|group| group.generalizes(db, id))
}

struct Group<'db> {
    tree: &'db ItemTree<'db>,
    parts: Range<Order>,
    reading: Reading,
}

impl<'db> Group<'db> {
    fn of(db: &'db dyn Db, part: ItemId, reading: Reading) -> Option<Self> {
        let tree = item_tree(db, part.source());
        Some(Group { tree, parts: tree.group(tree.order(part)?)?, reading })
    }

    /// The parts before `part`.
    fn before(db: &'db dyn Db, part: Item<'db>, reading: Reading) -> Option<Self> {
        let group = Group::of(db, part.id(db), reading)?;
        Some(Group { parts: group.parts.start..group.tree.order(part.id(db))?, ..group })
    }

    /// One that sees what the parts have solved.
    fn solver(&self, db: &'db dyn Db) -> Solver<'db> {
        let file = self.tree.at(self.parts.start).id.source();
        solver(db, Owner::Scratch, Cutoff::Until(file, self.parts.end), self.reading)
    }

    fn owns(&self, id: WeakId) -> bool {
        self.tree.order(id.owner()).is_some_and(|it| self.parts.contains(&it))
    }

    fn weak_solutions(&self, db: &'db dyn Db) -> impl Iterator<Item = &'db WeakSolutions> {
        self.parts.clone().map(move |it| weak_solutions(db, self.tree.at(it).item, self.reading))
    }

    fn generalizes(&self, db: &'db dyn Db, id: WeakId) -> bool {
        self.owns(id)
            && !ungeneralized(db, self.tree.at(self.parts.start).item, self.reading).contains(&id)
    }
}

/// The variables of a group that it solves, or that end up in the weak types of earlier items.
#[salsa::tracked(cycle_result = all_generalized)]
fn ungeneralized<'db>(db: &'db dyn Db, first: Item<'db>, reading: Reading) -> FxHashSet<WeakId> {
    let Some(group) = Group::of(db, first.id(db), reading) else { return FxHashSet::default() };
    let (mut solver, solved) =
        (group.solver(db), || group.weak_solutions(db).flat_map(|it| &it.solved));
    for (_, scheme) in solved().filter(|(id, _)| !group.owns(*id)) {
        solver.instance(scheme);
    }
    solved().map(|(id, _)| *id).chain(solver.weak_names().into_values()).collect()
}

fn all_generalized<'db>(
    _: &'db dyn Db,
    _: salsa::Id,
    _: Item<'db>,
    _: Reading,
) -> FxHashSet<WeakId> {
    FxHashSet::default()
}

impl Inference {
    /// That a part is less general than its annotation, which only the end of its group can tell.
    pub fn deferred_problem(&self, db: &dyn Db, part: Item<'_>) -> Option<Problem> {
        let DeferredGeneralityCheck { value, rule, types } = &**self.deferred_check.as_ref()?;
        let group = Group::of(db, part.id(db), Reading::Certain)?;
        let mut solver = group.solver(db);
        let (roots, mut seen) = (solver.instance(types), FxHashSet::default());
        let names = solver.weak_names();
        let is_general = |variable: &Ty| match names.get(&solver.table.root(*variable)) {
            Some(id) => group.generalizes(db, *id) && seen.insert(*id),
            None => solver.table.is_error(*variable),
        };
        (!roots[2..].iter().all(is_general)).then(|| {
            let kind =
                ProblemKind::LessGeneral { types: solver.table.freeze(&roots[..2]), rule: *rule };
            Problem { site: *value, kind, ordinal: self.problems.len() as u32 }
        })
    }
}
