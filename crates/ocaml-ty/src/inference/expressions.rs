//! Expressions. Each form either has a type of its own, or takes apart the type expected of it.

mod application;
mod arrays;
mod atomics;
mod bindings;
mod coercions;
mod constructors;
mod control;
mod dependent;
mod formats;
mod functions;
mod parameters;
mod preprocessors;
mod records;
mod recursion;
mod tuples;
mod values;

use hir::{
    Name,
    body::{CallForm, Constant, Expr, ExprId, IntegerKind, Item, LongName, Namespace, Site},
};
use infer::{Ty, Tys};

use super::{
    Checker, Expected, ProblemKind, Rule, Target,
    declarations::SignatureBuilder,
    scope::{Meaning, VariableKind},
};
use crate::types::{Declaration, Head, PREDEFINED, Unknown};

pub(super) use self::{bindings::GeneralityCheck, records::Record};

impl<'db> Checker<'db> {
    pub(super) fn infer(&mut self, expr: ExprId) -> Ty {
        self.synthesize(expr).unwrap_or_else(|| {
            let expected = self.anything();
            self.check_shape(expr, expected);
            expected.ty
        })
    }

    pub(super) fn check(&mut self, expr: ExprId, expected: Expected) {
        match self.synthesize(expr) {
            Some(found) => _ = self.require(expr.site, found, expected),
            None => self.check_shape(expr, expected),
        }
    }

    /// The type of a form that does not depend on what is expected of it.
    fn synthesize(&mut self, expr: ExprId) -> Option<Ty> {
        if let Some(ty) = self.as_hole(expr) {
            return Some(ty);
        }
        let site = expr.site;
        self.record_expression(expr);
        let ty = match &self.nodes[expr] {
            Expr::Missing => {
                self.has_gap = true;
                self.solver.unknown(self.syntax_error())
            }
            Expr::Constant(Constant::String(_)) => return None,
            Expr::Constant(constant) => self.constant(site, constant),
            Expr::Value(name) => {
                let ty = self.value(name);
                match self.solver.table.head(ty) {
                    // Completion takes the field out of `r.field`, and asks for the type of `r`.
                    Some(Head::InlineRecord(_))
                        if !matches!(self.mode, super::Mode::Complete(_)) =>
                    {
                        self.fail(site, ProblemKind::InlineRecordEscapes)
                    }
                    _ => ty,
                }
            }
            Expr::Apply { function, arguments, form: CallForm::Index }
                if let Some(accessor) = self.unchecked_accessor(*function) =>
            {
                let callee = self.value(&accessor);
                self.note_type(function.site, callee);
                self.apply(site, function.site, callee, arguments)
            }
            Expr::Apply { function, arguments, form: CallForm::Juxtaposed }
                if let Some((last, before)) = arguments.split_last()
                    && self.skips_argument(last) =>
            {
                match before {
                    [] => self.infer(*function),
                    _ => self.application(site, *function, before),
                }
            }
            Expr::Apply { function, arguments, .. } => self.application(site, *function, arguments),
            Expr::Field(record, name) => self.field_access(*record, name),
            Expr::SetField(record, name, value) => self.field_assignment(*record, name, *value),
            Expr::Constraint(inner, ty) => self.constraint(*inner, *ty),
            Expr::Coerce { expr, from, to } => self.coercion(site, *expr, *from, *to),
            Expr::NewType(name, body) => self.new_type(*name, *body),
            Expr::For { index, from, to, body } => self.for_loop(*index, [*from, *to], *body),
            Expr::Assumed(ty) => {
                self.with_type_variables(self.solver.table.level(), |this| this.type_expr(*ty))
            }
            Expr::Assert(condition) => self.assertion(*condition),
            Expr::Object(body) => self.immediate_object(site, body),
            Expr::New(name) => self.new_object(name),
            Expr::Send(receiver, method) => self.send(*receiver, *method),
            Expr::SetVariable(name, value) => self.set_instance_variable(*name, *value),
            Expr::Override(fields) => self.override_object(site, fields),
            _ => return None,
        };
        Some(self.note_type(site, ty))
    }

    fn check_shape(&mut self, expr: ExprId, expected: Expected) {
        let site = expr.site;
        self.before_looking_at(expr, expected);
        self.note_type(site, expected.ty);
        self.record_inheritance(expected);
        match &self.nodes[expr] {
            Expr::Hole => self.report(site, ProblemKind::Hole),
            Expr::Constant(Constant::String(text)) => self.string(site, text, expected),
            Expr::Let { recursive, bindings, body } => {
                self.let_in(*recursive, bindings, *body, expected)
            }
            Expr::LetOperator { steps, body } => self.let_operator(site, steps, *body, expected),
            Expr::LetItem(item, body) => self.let_item(item, *body, expected),
            Expr::Fun(parameter, body) => {
                let problems = self.problems.len();
                self.fun(site, parameter, *body, expected);
                if self.problems[problems..].iter().all(|it| !it.is_error()) {
                    self.check_arity(site, parameter.arity, expected.ty);
                }
            }
            Expr::Function(cases) => self.function(site, cases, expected),
            Expr::Match(scrutinee, cases) => self.match_with(site, *scrutinee, cases, expected),
            Expr::Try(body, cases) => self.try_with(site, *body, cases, expected),
            Expr::If { condition, then, otherwise } => {
                self.if_then(site, *condition, *then, *otherwise, expected)
            }
            Expr::Sequence(steps) => self.sequence(steps, expected),
            Expr::While { condition, body } => self.while_loop(site, *condition, *body, expected),
            Expr::Tuple(parts) => self.tuple(site, parts, expected),
            Expr::LabelledTuple(components) => self.labelled_tuple(site, components, expected),
            Expr::List(elements) => self.list(site, elements, expected),
            Expr::Array(elements) => self.array(site, elements, expected),
            Expr::Lazy(inner) => self.collection(site, PREDEFINED.lazy_t, &[*inner], expected),
            Expr::Construct(name, argument) => {
                let argument = argument.filter(|it| !self.skips(*it));
                self.construct(site, name, argument, expected)
            }
            Expr::Variant(tag, argument) => {
                let argument = argument.filter(|it| !self.skips(*it));
                self.tagged(site, *tag, argument, expected)
            }
            Expr::Record { base, fields } => self.record(site, *base, fields, expected),
            Expr::Pack(module) => self.pack(site, *module, expected),
            Expr::Extension(extension, payload) => self.extension(extension, *payload, expected),
            Expr::Wrapped(inner) => self.check(*inner, expected),
            // A refutation is checked with its match, and the other forms are synthesised.
            _ => {}
        }
    }

    /// Types a form whose type is `ty`, as far as is known before `parts` checks what is in it.
    /// If that does not fit, the error comes last, so that it shows the form's whole type.
    pub(super) fn shaped(
        &mut self,
        site: Site,
        ty: Ty,
        expected: Expected,
        parts: impl FnOnce(&mut Self, bool),
    ) {
        let fits = self.fits(site, ty, expected);
        parts(self, fits);
        self.note_type(site, ty);
        if !fits {
            self.require(site, ty, expected);
        }
    }

    pub(super) fn constant(&mut self, site: Site, constant: &Constant) -> Ty {
        let p = &*PREDEFINED;
        let path = match constant {
            Constant::Integer(kind, _) | Constant::Overflow(kind) => match kind {
                IntegerKind::Int => p.int,
                IntegerKind::Int32 => p.int32,
                IntegerKind::Int64 => p.int64,
                IntegerKind::Native => p.nativeint,
            },
            Constant::Float(_) => p.float,
            Constant::Char(_) => p.char,
            Constant::String(_) => p.string,
            Constant::Custom => return self.custom_literal(site),
        };
        if let Constant::Overflow(_) = constant {
            self.report(site, ProblemKind::Overflow(path));
        }
        self.solver.named(path, &[])
    }

    pub(super) fn value(&mut self, name: &LongName) -> Ty {
        let site = name.last.site;
        let ty = match self.lookup(Namespace::Value, name) {
            Ok(Meaning::Variable(id)) => {
                self.scope[id].is_used = true;
                let (binder, ty, kind) =
                    (self.scope[id].ident, self.scope[id].ty, self.scope[id].kind);
                self.note_target(site, Target::Variable(binder.site));
                match kind {
                    VariableKind::Unborn => {
                        self.fail(site, ProblemKind::UnbornVariable(binder.name))
                    }
                    _ => self.use_of(ty),
                }
            }
            Ok(Meaning::Member(ref member))
                if let Declaration::Value { scheme, .. } = &member.declaration =>
            {
                let ty = self.solver.instance(scheme)[0];
                self.note_target(site, Target::Value(member.clone()));
                // All uses share what a weak variable stands for.
                let is_shared = || scheme.heads().any(|it| matches!(it, Head::Weak(_)));
                if !self.solver.equations.is_empty() && is_shared() { self.use_of(ty) } else { ty }
            }
            other => self.solver.unknown(other.err().unwrap_or(Unknown::UNDECLARED)),
        };
        self.note_type(site, ty)
    }

    /// The type of one use of a variable. Under a GADT equation each use has its own copy, since
    /// one may be equated with another type while the next is not.
    pub(super) fn use_of(&mut self, ty: Ty) -> Ty {
        let ty = if self.solver.table.is_generic(ty) && !self.solver.is_exhausted() {
            self.solver.table.instantiate(ty)
        } else {
            ty
        };
        if self.solver.is_exhausted() {
            return self.solver.past_limit();
        }
        if self.solver.equations.is_empty() { ty } else { self.solver.copy_structure(ty) }
    }

    /// The primitive that an expression names, as `%raise`.
    pub(super) fn primitive(&self, expr: ExprId) -> Option<Name> {
        let Expr::Value(name) = &self.nodes[expr] else { return None };
        match self.facts.target(name.last.site) {
            Target::Value(member)
                if let Declaration::Value { primitive, .. } = member.declaration =>
            {
                primitive.map(|it| it.name)
            }
            _ => None,
        }
    }

    fn tuple(&mut self, site: Site, parts: &[ExprId], expected: Expected) {
        let types: Tys = parts.iter().map(|_| self.solver.var()).collect();
        let ty = self.solver.tuple(&types);
        self.shaped(site, ty, expected, |this, _| {
            parts.iter().zip(types).for_each(|(part, ty)| this.check(*part, expected.part(ty)));
        });
    }

    /// A list or a lazy value.
    pub(super) fn collection(
        &mut self,
        site: Site,
        path: crate::types::Path,
        elements: &[ExprId],
        expected: Expected,
    ) {
        let element = self.solver.var();
        let ty = self.solver.named(path, &[element]);
        // An element of a list is an argument of `::`.
        let check = if path == PREDEFINED.list { Self::check_argument } else { Self::check };
        self.elements(site, (ty, element), elements, expected, check);
    }

    fn elements(
        &mut self,
        site: Site,
        (ty, element): (Ty, Ty),
        elements: &[ExprId],
        expected: Expected,
        check: fn(&mut Self, ExprId, Expected),
    ) {
        self.shaped(site, ty, expected, |this, _| {
            let (first, mut later) = (expected.part(element), expected.part(element));
            this.join(element, |this| {
                for (index, expr) in elements.iter().enumerate() {
                    let is_first = index == 0 || this.is_awaited(element);
                    if is_first {
                        later = this.sibling(first, Rule::Element(expr.site));
                    }
                    check(this, *expr, if is_first { first } else { later });
                }
            });
        });
    }

    /// What is expected of a later branch or element. If nothing is yet, the first one decides.
    pub(super) fn sibling(&self, expected: Expected, rule: Rule) -> Expected {
        if self.solver.table.is_var(expected.ty) {
            Expected::new(expected.ty, rule)
        } else {
            expected
        }
    }

    /// `let module`, `let type` and the like. What the item declares may not outlive `body`.
    fn let_item(&mut self, item: &'db Item, body: ExprId, expected: Expected) {
        let (outer, mark) = (self.solver.table.enter(), self.scope.mark());
        let mut builder = SignatureBuilder::inline(self.new_inside());
        let is_applicative = std::mem::take(&mut self.is_applicative);
        self.item(item, &mut builder);
        self.is_applicative = is_applicative;
        self.check(body, expected);
        self.scope.release(mark);
        self.solver.table.leave(outer);
    }
}
