//! Long recursive groups, checked one binding at a time.
//!
//! Within a group a function has one type, which each binding in turn may refine. Weak variables do
//! just that between items. So each part is first [`declared`] with weak variables for all that its
//! shape does not tell; checking a part settles some; and when all are checked, those that are left
//! are generalised. The unifications are those of the whole group, in the same order, but an edit
//! checks a later part again only if a function that it calls is [`known_before`] it otherwise.

use std::ops::Range;

use base::Db;
use infer::{Level, Ty};
use rustc_hash::FxHashSet;

use super::{
    Checker, Expected, Exports, Inference, Problem, ProblemKind, Rule, Settlements,
    checker::Trust,
    declarations::canonical,
    expressions::Promise,
    patterns::Bound,
    scope::{VariableId, VariableKind},
    settlements,
};
use crate::{
    env::resolve::Membership,
    items::{
        Item, ItemId, ItemTree, Order,
        hir::{Binding, ItemKind, Site},
        item_tree,
    },
    solver::{Horizon, Solver, WeakNames},
    types::{Declaration, Entry, Member, MemberData, Origin, Owner, Scheme, WeakId, WeakSeries},
};

/// What is known of a part's function at some point.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Known {
    member: Member,
    /// Its type as an annotation has it, with any quantifier.
    annotation: Scheme,
    /// Whether an earlier part guessed, so that this must not be the cause of an error.
    is_guessed: bool,
}

/// What the head and the shape of a part say.
#[salsa::tracked(cycle_result = undeclared)]
pub(super) fn declared<'db>(db: &'db dyn Db, part: Item<'db>) -> Option<Known> {
    let mut checker = Checker::new(db, part, false, Trust::Nothing);
    let ItemKind::Let { bindings, .. } = &checker.body.item.kind else { return None };
    let (binding, first) = (bindings.first()?, checker.outer.membership()?.first);
    checker.solver.horizon(Horizon::Before(first));
    let (variable, expected) = checker.in_definition(|it| it.part_head(binding, first))?;

    let (variable, solver) = (&checker.scope[variable], &mut checker.solver);
    let (mut names, series) = (solver.weak_names(), WeakSeries::Before(checker.item));
    let [scheme, annotation] =
        [variable.ty, expected.ty].map(|ty| solver.freeze_weak(&[ty], &mut names, Some(series)));
    let (name, origin) = (variable.ident.name, Some(Origin { item: checker.item, ordinal: 0 }));
    let declaration = Declaration::Value { scheme, primitive: None };
    let member = MemberData { name, key: name, origin, declaration }.into();
    Some(Known { member, annotation, is_guessed: false })
}

fn undeclared<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> Option<Known> {
    None
}

/// What the parts before `part` have made of the type of `sibling`.
#[salsa::tracked(cycle_result = unknown)]
fn known_before<'db>(db: &'db dyn Db, part: Item<'db>, sibling: Item<'db>) -> Option<Known> {
    let group = Group::of(db, part.id(db))?;
    let earlier = Group { parts: group.parts.start..group.tree.order(part.id(db))?, ..group };
    let is_guessed = earlier.settlements(db).any(|it| it.are_guessed);
    let Known { member, annotation, .. } = declared(db, sibling).as_ref()?;
    let mut solver = earlier.solver(db);
    let mut refine = |scheme: &Scheme| refine(&mut solver, scheme, |_| true);
    let member = member.with(member.declaration.map_schemes(&mut refine));
    Some(Known { member, annotation: refine(annotation), is_guessed })
}

fn unknown<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>, _: Item<'db>) -> Option<Known> {
    None
}

/// The generalised type of a part's function.
pub(super) fn exports(db: &dyn Db, part: Item<'_>, declared: &Known) -> Option<Exports> {
    let group = Group::of(db, part.id(db))?;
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
pub fn is_generalized(db: &dyn Db, id: WeakId) -> bool {
    Group::of(db, id.owner()).is_some_and(|group| group.generalizes(db, id))
}

struct Group<'db> {
    tree: &'db ItemTree<'db>,
    parts: Range<Order>,
}

impl<'db> Group<'db> {
    fn of(db: &'db dyn Db, part: ItemId) -> Option<Self> {
        let tree = item_tree(db, part.source());
        Some(Group { tree, parts: tree.group(tree.order(part)?)? })
    }

    /// One that sees what the parts have settled.
    fn solver(&self, db: &'db dyn Db) -> Solver<'db> {
        let file = self.tree.at(self.parts.start).id.source();
        Solver::new(db, Owner::Scratch, Horizon::Until(file, self.parts.end))
    }

    fn owns(&self, id: WeakId) -> bool {
        self.tree.order(id.owner()).is_some_and(|it| self.parts.contains(&it))
    }

    fn settlements(&self, db: &'db dyn Db) -> impl Iterator<Item = &'db Settlements> {
        self.parts.clone().map(move |it| settlements(db, self.tree.at(it).item))
    }

    fn generalizes(&self, db: &'db dyn Db, id: WeakId) -> bool {
        self.owns(id) && !ungeneralized(db, self.tree.at(self.parts.start).item).contains(&id)
    }
}

/// The variables of a group that it settles, or that end up in the weak types of earlier items.
#[salsa::tracked(cycle_result = all_generalized)]
fn ungeneralized<'db>(db: &'db dyn Db, first: Item<'db>) -> FxHashSet<WeakId> {
    let Some(group) = Group::of(db, first.id(db)) else { return FxHashSet::default() };
    let (mut solver, solved) =
        (group.solver(db), || group.settlements(db).flat_map(|it| &it.solved));
    for (_, scheme) in solved().filter(|(id, _)| !group.owns(*id)) {
        solver.instance(scheme);
    }
    solved().map(|(id, _)| *id).chain(solver.weak_names().into_values()).collect()
}

fn all_generalized<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> FxHashSet<WeakId> {
    FxHashSet::default()
}

impl<'db> Checker<'db> {
    pub(super) fn group_part(
        &mut self,
        binding: &'db Binding,
        Membership { part, first }: Membership<'db>,
    ) {
        let Some((variable, expected)) = self.part_head(binding, first) else { return };
        // The first, as `declared` has it.
        self.origin(self.scope[variable].ident.site);
        self.scope[variable].kind = VariableKind::Exported;
        self.scope.bind_variable(variable);

        let outer = self.solver.table.enter();
        let known = known_before(self.db, part, part).as_ref();
        let is_trusted = known.is_some_and(|it| self.trusts(it));
        let join = |this: &mut Self| {
            let Some(known) = known.map(|it| this.solver.instance(&it.annotation)[0]) else {
                return;
            };
            if !this.fits(binding.pat.site, expected.ty, Expected::new(known, Rule::Free)) {
                this.solver.poison(known);
            }
        };
        if is_trusted {
            join(self)
        }
        let promise = self.binding_value(binding, expected);
        if !is_trusted {
            join(self)
        }
        self.solver.table.leave(outer);
        self.promise = promise.filter(|it| !self.solver.are_still_general(&it.variables));
    }

    /// Another function of the group.
    pub(super) fn sibling_member(&mut self, sibling: Item<'db>) -> Option<Member> {
        let known = known_before(self.db, self.outer.membership()?.part, sibling).as_ref()?;
        self.trusts(known).then(|| known.member.clone())
    }

    fn trusts(&mut self, known: &Known) -> bool {
        !known.is_guessed || self.may_guess()
    }

    /// The function that a part defines, and what is expected of its value.
    fn part_head(
        &mut self,
        binding: &'db Binding,
        first: Item<'db>,
    ) -> Option<(VariableId, Expected)> {
        self.type_variables.group = Some(first.id(self.db));
        let (outer, mut bound) = (self.solver.table.enter(), Bound::default());
        let expected = self.binding_pattern(binding, true, &mut bound);
        self.solver.table.leave(outer);
        Some((*bound.variables.first()?, expected))
    }
}

/// A [`Promise`] whose variables have met the types of other parts, which may yet solve them.
pub(super) struct Pledge {
    value: Site,
    rule: Rule,
    /// The instance, the polymorphic type, and then the variables.
    types: Scheme,
}

impl Pledge {
    pub(super) fn new(
        solver: &mut Solver,
        part: ItemId,
        promise: Promise,
        names: &mut WeakNames,
    ) -> Box<Pledge> {
        let variables = promise.variables.iter().map(|it| it.1);
        let roots: Vec<Ty> =
            [promise.instance, promise.poly].into_iter().chain(variables).collect();
        let types = solver.freeze_weak(&roots, names, Some(WeakSeries::After(part)));
        Box::new(Pledge { value: promise.value.site, rule: promise.rule, types })
    }
}

impl Inference {
    /// That a part is less general than its annotation, which only the end of its group can tell.
    pub fn broken_promise(&self, db: &dyn Db, part: Item<'_>) -> Option<Problem> {
        let Pledge { value, rule, types } = &**self.pledge.as_ref()?;
        let group = Group::of(db, part.id(db))?;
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
            Problem { site: *value, kind, is_forced: false }
        })
    }
}
