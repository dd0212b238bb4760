//! Conditionals, matches, handlers, sequences and loops.

use hir::body::{Case, Expr, ExprId, Pat, PatId, Site};
use infer::Ty;

use crate::{
    inference::{Checker, Expected, ProblemKind, Rule, patterns::MatchKind, scope::VariableKind},
    types::{Change, PREDEFINED},
};

impl<'db> Checker<'db> {
    pub(super) fn if_then(
        &mut self,
        site: Site,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        expected: Expected,
    ) {
        self.condition(condition);
        if let Some(otherwise) = otherwise {
            let later = self.sibling(expected, Rule::Branch(then.site));
            return self.join(expected.ty, |this| {
                this.check(then, expected);
                this.check(otherwise, later);
            });
        }
        // It is being typed, and may get an `else` yet.
        if self.nodes[then] == Expr::Missing {
            return self.check(then, expected);
        }
        let (unit, problems) =
            (self.predefined(PREDEFINED.unit, Rule::NoElse(site)), self.problems.len());
        self.check(then, unit);
        // A forgotten `else` is one mistake, although both the branch and the whole are wrong.
        if self.problems[problems..].iter().all(|it| !it.is_error()) {
            self.require(site, unit.ty, expected);
        }
    }

    pub(in crate::inference) fn condition(&mut self, condition: ExprId) {
        let expected = self.predefined(PREDEFINED.bool, Rule::Condition);
        self.check(condition, expected);
    }

    pub(super) fn match_with(
        &mut self,
        site: Site,
        scrutinee: ExprId,
        cases: &'db [Case],
        expected: Expected,
    ) {
        let ty = self.scrutinee(scrutinee, None);
        self.cases(
            site,
            MatchKind::Match,
            cases,
            Expected::new(ty, Rule::Scrutinee(scrutinee.site)),
            expected,
        );
    }

    /// The variables of a pattern are as polymorphic as those of a `let` would be.
    pub(super) fn scrutinee(&mut self, expr: ExprId, annotation: Option<hir::body::TypeId>) -> Ty {
        let outer = self.solver.table.enter();
        let ty = match annotation {
            Some(annotation) => self.constraint(expr, annotation),
            None => self.infer(expr),
        };
        self.solver.table.leave(outer);
        self.generalize(expr, ty);
        ty
    }

    pub(super) fn try_with(
        &mut self,
        site: Site,
        body: ExprId,
        cases: &'db [Case],
        expected: Expected,
    ) {
        let later = self.sibling(expected, Rule::Branch(body.site));
        self.join(expected.ty, |this| {
            this.check(body, expected);
            let exception = this.predefined(PREDEFINED.exn, Rule::Handler);
            this.cases(site, MatchKind::Try, cases, exception, later);
        });
    }

    pub(super) fn sequence(&mut self, steps: &[ExprId], expected: Expected) {
        if let Some((last, statements)) = steps.split_last() {
            statements.iter().for_each(|it| self.statement(*it));
            self.check(*last, expected);
        }
    }

    fn statement(&mut self, expr: ExprId) {
        let unit = self.predefined(PREDEFINED.unit, Rule::Statement);
        if self.flags.strict_sequence {
            self.check(expr, unit);
        } else {
            let ty = self.infer(expr);
            self.discard(expr, ty, true);
        }
        self.check_returns(expr);
    }

    pub(super) fn while_loop(
        &mut self,
        site: Site,
        condition: ExprId,
        body: ExprId,
        expected: Expected,
    ) {
        self.condition(condition);
        self.statement(body);
        let unit = self.solver.unit();
        if !(self.is_literally(condition, "true")
            && self.solver.follows(Change::EndlessLoopsHaveAnyType))
        {
            self.require(site, unit, expected);
        }
    }

    pub(super) fn for_loop(&mut self, index: PatId, bounds: [ExprId; 2], body: ExprId) -> Ty {
        let int = self.predefined(PREDEFINED.int, Rule::LoopBound);
        bounds.into_iter().for_each(|bound| self.check(bound, int));
        if !matches!(self.nodes[index], Pat::Var(_) | Pat::Any | Pat::Missing) {
            self.report(index.site, ProblemKind::LoopIndex);
        }
        let (unit, first) =
            (self.predefined(PREDEFINED.unit, Rule::Statement), self.scope.variables.len());
        self.with_patterns(
            &[(index, int)],
            unit,
            |_| {},
            |this, _| {
                this.scope.variables[first..]
                    .iter_mut()
                    .for_each(|it| it.kind = VariableKind::Index);
                this.statement(body);
            },
        );
        unit.ty
    }

    pub(super) fn assertion(&mut self, condition: ExprId) -> Ty {
        self.condition(condition);
        if self.is_literally(condition, "false") { self.solver.var() } else { self.solver.unit() }
    }

    pub(in crate::inference) fn is_literally(&self, expr: ExprId, constructor: &str) -> bool {
        matches!(&self.nodes[expr], Expr::Construct(name, None) if name.last.name == constructor)
    }
}
