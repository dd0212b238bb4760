//! The rule for each expression, and the small ones in full: T-Con, T-Raise, T-Record, T-Match.
//!
//! What is expected is passed inwards where it can be, so that an error is as small as its cause.

use base::{items::Site, unknown::Origin};
use infer::Ty;
use rustc_hash::FxHashMap;

use super::{
    Problem, Rule,
    checker::{Checker, Expected},
    traits,
};
use crate::{Name, items::hir::*, types::Head};

/// Expressions that must all have one type: the branches of a `match`, or a list's elements.
pub struct Join {
    expected: Option<Expected>,
    rule: fn(Site) -> Rule,
    /// One that differs is reported. Which is the odd one out is then unknown, so no more are.
    has_differed: bool,
}

impl Join {
    pub fn new(expected: Option<Expected>, rule: fn(Site) -> Rule) -> Self {
        Join { expected, rule, has_differed: false }
    }

    pub fn ty(&self) -> Option<Ty> {
        self.expected.map(|it| it.ty)
    }
}

impl<'db> Checker<'db> {
    pub fn infer(&mut self, expr: ExprId) -> Ty {
        self.expression(expr, None)
    }

    pub fn check(&mut self, expr: ExprId, expected: Expected) {
        self.expression(expr, Some(expected));
    }

    /// Returns the expression's type, or the expected one if they differ.
    pub fn expression(&mut self, id: ExprId, expected: Option<Expected>) -> Ty {
        self.db.unwind_if_revision_cancelled();
        let &Sited { site, ref it } = &self.nodes.exprs[id];
        let found = match it {
            Expr::Missing => self.unknown(Origin::Syntax(site)),
            Expr::Unfinished(parts) => {
                self.infer(*parts);
                self.unknown(Origin::Syntax(site))
            }
            Expr::Literal(literal) => self.literal(literal),
            Expr::Variable(name) => self.type_of(Key::Value(*name), site),
            Expr::Raise => self.table.var(),
            Expr::Tuple(parts) => self.tuple(parts, expected),
            Expr::Record(fields) => self.record_value(fields, expected),
            Expr::List(elements) => self.list_value(elements, expected),
            Expr::Range { first, second, last } => self.range(site, *first, *second, *last),
            Expr::Comprehension { element, pattern, source } => {
                self.comprehension(site, *element, *pattern, *source)
            }
            Expr::Apply(function, arguments) => self.application(*function, arguments),
            Expr::Chain(operands, operators) => self.chain(site, operands, operators),
            Expr::Lambda(name, function) => {
                self.function(name.map(|name| (name, Fixity::default())), function, expected)
            }
            Expr::If { condition, then, otherwise } => {
                self.conditional(site, *condition, [*then, *otherwise], expected)
            }
            Expr::Match { subject, arms, keyword } => {
                self.matches.push((*keyword, arms));
                self.match_arms(site, *subject, arms, expected)
            }
            Expr::Block(declarations, body) => self.scoped(|this| {
                declarations.iter().for_each(|it| this.declaration(it));
                this.expression(*body, expected)
            }),
            Expr::Do(statements) => self.scoped(|this| this.do_block(site, statements)),
            Expr::Update(steps) => self.scoped(|this| this.update(steps)),
            Expr::Label(_) | Expr::Joined(_) | Expr::Stacked(_) => self.accessor_value(id),
            Expr::Get(record, accessor) => self.dot_access(*record, *accessor),
        };
        self.record(site, found);
        self.note_expression(id, found);
        match expected {
            Some(expected) if self.table.is_error(found) && self.joined == Some(expected.ty) => {
                found
            }
            Some(expected) if !self.fit(site, found, expected) => expected.ty,
            _ => found,
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> Ty {
        match literal {
            Literal::Int(_) => self.int,
            Literal::Bool(_) => self.bool,
            Literal::Char(_) => self.char,
            Literal::Unit => self.unit,
            // A string is a list of characters, so `""` is `[]`, a list of anything.
            Literal::String(text) if !text.is_empty() => self.ground(Head::List, &[self.char]),
            Literal::String(_) | Literal::Nil => {
                let element = self.table.var();
                self.list(element)
            }
        }
    }

    fn tuple(&mut self, parts: &[ExprId], expected: Option<Expected>) -> Ty {
        let wanted = expected.filter(|it| self.table.head(it.ty) == Some(Head::Tuple));
        let wanted = wanted
            .map(|it| (it, self.table.children(it.ty)))
            .filter(|(_, it)| it.len() == parts.len());
        let part = |(index, part): (usize, &ExprId)| {
            self.expression(*part, wanted.as_ref().map(|(whole, parts)| whole.part(parts[index])))
        };
        let parts: Vec<_> = parts.iter().enumerate().map(part).collect();
        self.table.app(Head::Tuple, &parts)
    }

    fn record_value(&mut self, fields: &[(Ident, ExprId)], expected: Option<Expected>) -> Ty {
        let mut wanted: FxHashMap<_, _> =
            expected.iter().flat_map(|it| traits::fields(&self.table, it.ty)).collect();
        let mut types = Vec::with_capacity(fields.len());
        for &(label, value) in fields {
            let field = expected.zip(wanted.remove(&label.it));
            let wanted = field.map(|(whole, field)| whole.part(self.table.children(field)[0]));
            types.push((label, self.expression(value, wanted)));
        }
        self.with_fields(Head::Record, types)
    }

    /// A record, or a variable with label traits.
    pub fn with_fields(&mut self, head: Head, fields: Vec<(Ident, Ty)>) -> Ty {
        let fields = self.distinct_fields(fields).into_iter();
        let fields: Vec<_> =
            fields.map(|(label, ty)| self.table.app(Head::Field(label), &[ty])).collect();
        self.table.app(head, &fields)
    }

    /// Notes each label's type, and reports and drops a label that is there twice.
    pub fn distinct_fields(&mut self, fields: Vec<(Ident, Ty)>) -> Vec<(Name, Ty)> {
        let mut seen = FxHashMap::default();
        let distinct = fields.into_iter().filter_map(|(label, ty)| {
            self.record(label.site, ty);
            let first = *seen.entry(label.it).or_insert(label.site);
            if first != label.site {
                self.report(label.site, Problem::RepeatedField { name: label.it, first });
            }
            (first == label.site).then_some((label.it, ty))
        });
        distinct.collect()
    }

    pub fn join(&mut self, join: &mut Join, expr: ExprId) {
        // One of unknown type must not hide what the others know.
        let known = join.expected.filter(|it| !self.table.is_error(it.ty));
        let expected = known.filter(|_| !join.has_differed);
        let is_settled = known.is_some_and(|it| !self.table.is_var(it.ty));
        let reported = self.problems.len();
        let outer = std::mem::replace(&mut self.joined, expected.map(|it| it.ty));
        let ty = self.expression(expr, expected);
        self.joined = outer;
        join.has_differed |= self.problems[reported..].iter().any(|(_, problem)| {
            matches!(problem, Problem::Mismatch { rule, .. } if Some(*rule) == expected.map(|it| it.rule))
        });
        if !is_settled {
            join.expected = Some(Expected { ty, rule: (join.rule)(self.site(expr)) });
        }
    }

    fn conditional(
        &mut self,
        site: Site,
        condition: ExprId,
        branches: [ExprId; 2],
        expected: Option<Expected>,
    ) -> Ty {
        self.check(condition, Expected { ty: self.bool, rule: Rule::Condition });
        let mut join = Join::new(expected, Rule::Branch);
        branches.into_iter().for_each(|branch| self.join(&mut join, branch));
        join.ty().unwrap_or_else(|| self.unknown(Origin::Syntax(site)))
    }

    /// The variables of an arm are not generalised.
    fn match_arms(
        &mut self,
        site: Site,
        subject: ExprId,
        arms: &[Arm],
        expected: Option<Expected>,
    ) -> Ty {
        let mut subject =
            Expected { ty: self.infer(subject), rule: Rule::Subject(self.site(subject)) };
        let mut join = Join::new(expected, Rule::Branch);
        for arm in arms {
            self.scoped(|this| {
                let reported = this.problems.len();
                // An empty arm must not hide what the others know of the subject.
                if arms.len() == 1 || this.nodes.pats[arm.pattern].it != Pat::Missing {
                    this.bind_pattern(arm.pattern, subject);
                }
                // The subject may be what is wrong, and then every arm would say so.
                if this.problems[reported..]
                    .iter()
                    .any(|(_, it)| matches!(it, Problem::Mismatch { .. }))
                {
                    subject.ty = this.after_error();
                }
                if let Some(guard) = arm.guard {
                    this.check(guard, Expected { ty: this.bool, rule: Rule::Guard });
                }
                this.join(&mut join, arm.body);
            });
        }
        join.ty().unwrap_or_else(|| self.unknown(Origin::Syntax(site)))
    }
}
