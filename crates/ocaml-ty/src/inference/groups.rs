//! The rules for one part of a long recursive group. `queries::groups` has the idea.

use hir::{
    Item, ItemId,
    body::{Binding, Site},
};
use infer::Ty;

use super::{
    Checker, Expected, Membership, Mode, Rule, Speculation,
    expressions::GeneralityCheck,
    patterns::Bound,
    scope::{VariableId, VariableKind},
};
use crate::{
    solver::{Solver, WeakNames},
    types::{Declaration, Member, MemberData, Scheme, WeakSeries},
};

/// What is known of a part's function at some point.
#[derive(Clone, PartialEq, Eq)]
pub struct KnownFunction {
    pub(crate) member: Member,
    /// Its type as an annotation has it, with any quantifier.
    pub(crate) annotation: Scheme,
}

impl<'db> Checker<'db> {
    pub(super) fn group_part(
        &mut self,
        binding: &'db Binding,
        Membership { part, first }: Membership<'db>,
    ) {
        let Some((variable, expected)) = self.part_head(binding, first) else { return };
        if let Mode::GroupHead = self.mode {
            self.group_head = Some((variable, expected.ty));
            return;
        }
        // The first, as `into_group_head` has it.
        self.origin(self.scope[variable].ident.site);
        self.scope[variable].kind = VariableKind::Exported;
        self.scope.bind_variable(variable);

        let outer = self.solver.table.enter();
        let known = self.outer.definitions.known_before(part, part);
        let is_reliable = known.is_some() && self.may_rely_on_group();
        let join = |this: &mut Self| {
            let Some(known) = known.map(|it| this.solver.instance(&it.annotation)[0]) else {
                return;
            };
            if !this.fits(binding.pat.site, expected.ty, Expected::new(known, Rule::Free)) {
                // An earlier part has guessed, or has an error.
                this.solver.poison(known, this.next_error());
            }
        };
        if is_reliable {
            join(self)
        }
        let generality_check = self.binding_value(binding, expected);
        if !is_reliable {
            join(self)
        }
        self.solver.table.leave(outer);
        self.generality_check =
            generality_check.filter(|it| !self.solver.are_still_general(&it.variables));
    }

    /// What the head and the shape of a part say, with a weak variable for all else.
    pub(crate) fn into_group_head(mut self) -> Option<KnownFunction> {
        let (variable, annotation) = self.group_head?;
        let origin = self.origin_at(self.scope[variable].ident.site, 0);
        let (variable, solver) = (&self.scope[variable], &mut self.solver);
        let (mut names, series) = (solver.weak_names(), WeakSeries::Before(self.item));
        let [scheme, annotation] =
            [variable.ty, annotation].map(|ty| solver.freeze_weak(&[ty], &mut names, Some(series)));
        let (name, origin) = (variable.ident.name, Some(origin));
        let declaration = Declaration::Value { scheme, primitive: None };
        let member = MemberData { name, key: name, origin, declaration }.into();
        Some(KnownFunction { member, annotation })
    }

    /// Another function of the group.
    pub(super) fn sibling_member(&mut self, sibling: Item<'db>) -> Option<Member> {
        let known = self.outer.definitions.known_before(self.outer.membership()?.part, sibling)?;
        self.may_rely_on_group().then(|| known.member.clone())
    }

    fn may_rely_on_group(&self) -> bool {
        self.speculation != Speculation::Forbidden || !self.follows_a_guess()
    }

    /// Whether an earlier part has guessed, so that what it tells must not be the cause of an error.
    ///
    /// Any mistake in that part may make it guess. So this is asked only where it matters, and a part
    /// without errors is not checked again for it.
    pub(super) fn follows_a_guess(&self) -> bool {
        self.outer.membership().is_some_and(|it| self.outer.definitions.is_guessed_before(it.part))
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

/// A [`GeneralityCheck`] whose variables have met the types of other parts, which may yet solve them.
pub struct DeferredGeneralityCheck {
    pub value: Site,
    pub rule: Rule,
    /// The instance, the polymorphic type, and then the variables.
    pub types: Scheme,
}

impl DeferredGeneralityCheck {
    pub(super) fn new(
        solver: &mut Solver,
        part: ItemId,
        generality_check: GeneralityCheck,
        names: &mut WeakNames,
    ) -> Box<DeferredGeneralityCheck> {
        let variables = generality_check.variables.iter().map(|it| it.1);
        let roots: Vec<Ty> = [generality_check.instance, generality_check.poly]
            .into_iter()
            .chain(variables)
            .collect();
        let types = solver.freeze_weak(&roots, names, Some(WeakSeries::After(part)));
        Box::new(DeferredGeneralityCheck {
            value: generality_check.value.site,
            rule: generality_check.rule,
            types,
        })
    }
}
