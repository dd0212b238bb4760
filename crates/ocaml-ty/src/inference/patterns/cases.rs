//! Branches: the cases of a match, and the body of a function or of a `let` that matches.
//!
//! Patterns are typed two levels in and bodies one level in. So a pattern's variables can be
//! generalised, and its existential types and equations cannot leave the branch.

use hir::body::{Case, Expr, Namespace, Pat, PatId, Site};
use infer::Level;

use super::Bound;
use crate::{
    inference::{Checker, Expected, ProblemKind, Rule, scope::Meaning},
    solver::UnificationMode,
    types::{LocalKind, PREDEFINED},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inference) enum MatchKind {
    Function,
    Match,
    Try,
    /// The one pattern of a `let` or a `fun`.
    Binding,
}

impl<'db> Checker<'db> {
    pub(in crate::inference) fn cases(
        &mut self,
        site: Site,
        kind: MatchKind,
        cases: &'db [Case],
        scrutinee: Expected,
        result: Expected,
    ) {
        let outer = self.solver.table.enter();
        let branch = self.solver.table.enter();
        let whole = scrutinee.part(self.solver.table.instantiate(scrutinee.ty));
        let matched = whole.part(self.without_possible_tags(whole.ty, cases));
        let mut arms: Vec<Bound> = Vec::with_capacity(cases.len());
        let unsolved = self.unsolved_variables(matched.ty);
        self.join(matched.ty, |this| {
            for case in cases {
                arms.push(this.branch_patterns(branch, |this, bound| {
                    bound.unsolved = unsolved.clone();
                    this.case_pattern(case.pat, kind, matched, result, bound)
                }));
            }
        });
        let tags: Vec<PatId> = arms.iter().flat_map(|it| &it.tags).copied().collect();
        if !tags.is_empty() {
            self.close_tags(&cases.iter().map(|it| it.pat).collect::<Vec<_>>(), &tags);
        }
        if matched.ty != whole.ty {
            self.require_as(UnificationMode::Pattern, cases[0].pat.site, matched.ty, whole);
        }
        self.solver.table.leave(branch);
        arms.iter().for_each(|it| self.generalize_bound(it));

        let has_value_case = || cases.iter().any(|it| !self.is_handler(it.pat));
        if kind == MatchKind::Match && !cases.is_empty() && !has_value_case() {
            self.report(site, ProblemKind::OnlyHandlers);
        }
        let first = cases.iter().map(|it| it.body).find(|it| self.nodes[*it] != Expr::Unreachable);
        let mut later = result;
        self.join(result.ty, |this| {
            for (case, arm) in cases.iter().zip(arms) {
                let is_first = Some(case.body) == first || this.is_awaited(result.ty);
                if is_first {
                    later = this.sibling(result, Rule::Branch(case.body.site));
                }
                this.in_branch(arm, if is_first { result } else { later }, |this, result| {
                    case.guard.into_iter().for_each(|guard| this.condition(guard));
                    this.check_guard(case);
                    this.check(case.body, result);
                });
            }
        });
        self.solver.table.leave(outer);
        for case in cases.iter().filter(|it| self.nodes[it.body] == Expr::Unreachable) {
            if let Pat::Exception(inner) = self.nodes[case.pat]
                && matches!(self.nodes[inner], Pat::Any | Pat::Var(_))
            {
                self.report(case.pat.site, ProblemKind::NotRefuted("exception _".to_owned()));
            }
        }
        self.defer_match(site, kind, cases, matched.ty);
    }

    /// Checks `body` where some patterns have matched. `before` runs once they have their types, but
    /// outside their scope.
    pub(in crate::inference) fn with_patterns(
        &mut self,
        patterns: &[(PatId, Expected)],
        result: Expected,
        before: impl FnOnce(&mut Self),
        body: impl FnOnce(&mut Self, Expected),
    ) {
        let outer = self.solver.table.enter();
        let branch = self.solver.table.enter();
        let bound = self.branch_patterns(branch, |this, bound| {
            for &(pat, expected) in patterns {
                let ty = this.solver.table.instantiate(expected.ty);
                this.defer_irrefutable(pat, ty);
                this.pattern(pat, expected.part(ty), bound);
                this.close_tags(&[pat], &std::mem::take(&mut bound.tags));
            }
        });
        self.solver.table.leave(branch);
        before(self);
        self.generalize_bound(&bound);
        self.in_branch(bound, result, body);
        self.solver.table.leave(outer);
    }

    fn branch_patterns(
        &mut self,
        branch: Level,
        check: impl FnOnce(&mut Self, &mut Bound),
    ) -> Bound {
        let (mark, equations) = (self.scope.mark(), self.solver.equations.len());
        let mut bound = Bound { branch: Some(branch), ..Bound::default() };
        check(self, &mut bound);
        self.reject_repeated_variables(&bound.variables);
        self.scope.release(mark);
        bound.equations = self.solver.equations.split_off(equations);
        if !bound.equations.is_empty() {
            self.solver.forget_expansions();
        }
        bound
    }

    fn generalize_bound(&mut self, bound: &Bound) {
        bound.variables.iter().for_each(|it| self.solver.generalize(self.scope[*it].ty));
    }

    fn in_branch(
        &mut self,
        bound: Bound,
        result: Expected,
        body: impl FnOnce(&mut Self, Expected),
    ) {
        let (mark, equations) = (self.scope.mark(), self.solver.equations.len());
        let refines = !bound.equations.is_empty();
        self.solver.equations.extend(bound.equations);
        let result =
            if refines { result.part(self.solver.copy_structure(result.ty)) } else { result };
        if refines {
            self.solver.forget_expansions();
        }
        bound.types.into_iter().for_each(|(name, path)| {
            self.scope.bind(Namespace::Type, name, Meaning::Path(path, None))
        });
        bound.variables.iter().for_each(|it| self.scope.bind_variable(*it));
        self.bind_unpacked(&bound.modules);
        body(self, result);
        self.scope.release(mark);
        if refines {
            self.solver.equations.truncate(equations);
            self.solver.forget_expansions();
        }
    }

    /// The top of a case, where `exception` and `effect` patterns may stand.
    fn case_pattern(
        &mut self,
        pat: PatId,
        kind: MatchKind,
        matched: Expected,
        result: Expected,
        bound: &mut Bound,
    ) {
        match &self.nodes[pat] {
            Pat::Exception(inner) if kind == MatchKind::Match => {
                let exception = self.predefined(PREDEFINED.exn, Rule::Handler);
                self.pattern(*inner, exception, bound);
            }
            Pat::Effect(effect, continuation)
                if matches!(kind, MatchKind::Match | MatchKind::Try) =>
            {
                let level = bound.branch.unwrap_or(self.solver.table.level());
                let answer = self.solver.local_at(level, LocalKind::Type, "$effect".into());
                let answer = self.solver.named(answer, &[]);
                let performed = self.solver.named(PREDEFINED.eff, &[answer]);
                let resumed = self.solver.named(PREDEFINED.continuation, &[answer, result.ty]);
                self.pattern(*effect, Expected::new(performed, Rule::Handler), bound);
                self.pattern(*continuation, Expected::new(resumed, Rule::Handler), bound);
            }
            Pat::Or(alternatives) => {
                self.note_type(pat.site, matched.ty);
                self.or_pattern(alternatives, bound, |this, it, bound| {
                    this.case_pattern(it, kind, matched, result, bound)
                });
            }
            Pat::Open(module, inner) => self
                .with_open(module, |this| this.case_pattern(*inner, kind, matched, result, bound)),
            Pat::Constraint(inner, _) | Pat::Wrapped(inner) if self.is_handler(*inner) => {
                self.case_pattern(*inner, kind, matched, result, bound)
            }
            _ => self.pattern(pat, matched, bound),
        }
    }

    /// Whether a pattern matches no value, but only exceptions or effects.
    pub(super) fn is_handler(&self, pat: PatId) -> bool {
        match &self.nodes[pat] {
            Pat::Exception(_) | Pat::Effect(..) => true,
            Pat::Or(alternatives) => alternatives.iter().all(|it| self.is_handler(*it)),
            Pat::Open(_, inner) | Pat::Constraint(inner, _) | Pat::Wrapped(inner) => {
                self.is_handler(*inner)
            }
            _ => false,
        }
    }
}
