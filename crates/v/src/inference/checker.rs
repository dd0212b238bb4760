//! The state of one item's inference, and the one place where types are unified.

use base::{Db, File, items::Site, unknown::Origin};
use explain::Record;
use infer::{Head as _, Level, Mismatch, Reason, Ty};

use super::{
    Cause, Inference, Limit, Problem, Rule, Span, Use,
    completion::CompletionContext,
    names::Scope,
    traits::{TraitError, TraitTheory},
};
use crate::{
    Name,
    items::{Resolved, hir::*},
    library::Entry,
    types::{Head, Scheme, Table},
};

/// The most distinct nodes that the type of a top-level name may have.
const MAX_TYPE_SIZE: usize = 50_000;
/// The most problems that one item reports.
pub const MAX_PROBLEMS: usize = 100;
/// An item may make this many nodes, and `NODES_PER_SITE` more for each of its sites.
const BASE_NODES: usize = 1_000_000;
const NODES_PER_SITE: usize = 32;

/// A type that is asked for, and the rule that asks.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Ty,
    pub rule: Rule,
}

impl Expected {
    /// A part of this type, which is asked for by the same rule.
    pub fn part(self, ty: Ty) -> Self {
        Expected { ty, ..self }
    }
}

pub struct Checker<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub item: &'db Resolved<'db>,
    pub nodes: &'db Nodes,
    pub table: Table,
    pub scope: Scope<'db>,
    /// The named functions without `rec` whose bodies we are in.
    pub defining: Vec<Name>,
    /// By site.
    pub types: Vec<Option<Ty>>,
    pub binders: Vec<Site>,
    pub uses: Vec<Use<'db>>,
    pub problems: Vec<(Span, Problem)>,
    /// Coverage waits for the end, when the fields of records are known.
    pub matches: Vec<(Site, &'db [Arm])>,
    pub int: Ty,
    pub bool: Ty,
    pub char: Ty,
    pub unit: Ty,
    /// What is expected of the branch that is being checked. An unknown type leaves it to the others.
    pub joined: Option<Ty>,
    /// Whether a marked name is looked for, and what was known there.
    pub is_completing: bool,
    pub completion: Option<CompletionContext<'db>>,
    pub reasons: Option<Box<super::recording::Record>>,
    is_exhausted: bool,
}

impl<'db> Checker<'db> {
    pub fn new(db: &'db dyn Db, file: File, item: &'db Resolved<'db>) -> Self {
        let mut table = Table::default();
        let [int, bool, char, unit] =
            [Head::Int, Head::Bool, Head::Char, Head::Unit].map(|it| table.app(it, &[]));
        Checker {
            db,
            file,
            item,
            nodes: &item.body.nodes,
            table,
            scope: Scope::default(),
            defining: Vec::new(),
            types: vec![None; item.body.sites],
            binders: Vec::new(),
            uses: Vec::new(),
            problems: Vec::new(),
            matches: Vec::new(),
            int,
            bool,
            char,
            unit,
            joined: None,
            is_completing: false,
            completion: None,
            reasons: None,
            is_exhausted: false,
        }
    }

    /// Checks the item's declaration or expression.
    pub fn root(&mut self) {
        match &self.item.body.root {
            Statement::Declaration(declaration) => self.declaration(declaration),
            Statement::Expr(main) => _ = self.infer(*main),
            Statement::Bind(..) | Statement::Set(..) | Statement::Modify(..) => {}
        }
    }

    pub fn run(mut self) -> Inference<'db> {
        self.root();
        let body = &self.item.body;
        let (mut result, mut fixity) = (None, Fixity::default());
        match body.root {
            Statement::Declaration(Declaration::Function { fixity: declared, .. }) => {
                fixity = declared;
            }
            Statement::Expr(main) => result = Some(self.scheme(self.site(main))),
            _ => {}
        }
        let exports = body.declared.iter();
        let exports = exports
            .map(|&(key, site)| (key, Entry { scheme: self.scheme(site), fixity }))
            .collect();
        // Last, so that every problem after this is a warning.
        if self.problems.is_empty() {
            self.check_coverage();
        }
        let untyped = self.table.error();
        let roots: Vec<_> = self.types.iter().map(|ty| ty.unwrap_or(untyped)).collect();
        self.uses.sort_by_key(|it| it.site);
        Inference {
            types: self.table.freeze(&roots),
            typed: self.types.iter().map(Option::is_some).collect(),
            binders: self.binders,
            uses: self.uses,
            problems: self.problems,
            exports,
            result,
        }
    }

    /// The finished type at a site, in the one form that all equal types have.
    fn scheme(&mut self, site: Site) -> Scheme {
        let Some(ty) = self.types[site.index()] else { return Scheme::error() };
        let mut scheme = canonical(&mut self.table, ty);
        if scheme.heads().any(Head::is_error) {
            // Parts that differed only in their origins are now equal.
            let mut table = Table::default();
            let erased = table.thaw(&scheme.with_errors(Head::ERROR))[0];
            scheme = canonical(&mut table, erased);
        }
        if scheme.size() <= MAX_TYPE_SIZE {
            return scheme;
        }
        self.exhaust(site);
        Scheme::error()
    }

    /// Whether the item may still make copies of types.
    pub fn has_room(&mut self, site: Site) -> bool {
        if self.table.size() > BASE_NODES + NODES_PER_SITE * self.types.len() {
            self.exhaust(site);
        }
        !self.is_exhausted
    }

    fn exhaust(&mut self, site: Site) {
        if !std::mem::replace(&mut self.is_exhausted, true) {
            self.report(site, Problem::Limit(Limit::TypeSize));
        }
    }

    pub fn report(&mut self, at: impl Into<Span>, problem: Problem) {
        match self.problems.len() {
            ..MAX_PROBLEMS => self.problems.push((at.into(), problem)),
            MAX_PROBLEMS => {
                let limit = if problem.is_error() { Limit::Problems } else { Limit::Warnings };
                self.problems.push((at.into(), Problem::Limit(limit)));
            }
            _ => {}
        }
    }

    pub fn is_reporting(&self) -> bool {
        self.problems.len() <= MAX_PROBLEMS
    }

    /// Makes what was `found` at a place fit what is `expected` there, or reports why it cannot.
    pub fn fit(&mut self, at: impl Into<Span>, found: Ty, expected: Expected) -> bool {
        self.unify(expected.ty, found, Reason { at: at.into(), rule: expected.rule })
    }

    fn unify(&mut self, expected: Ty, found: Ty, reason: Reason<Span, Rule>) -> bool {
        let record = self.reasons.as_deref_mut();
        let result = Record::equate(record, &mut self.table, reason, [found, expected], |table| {
            table.unify_in(&mut TraitTheory, expected, found)
        });
        let Err(mismatch) = result else { return true };
        let (cause, first, second) = match mismatch {
            Mismatch::Clash { expected, found } => (Cause::Clash, expected, found),
            // No type of V's has a scope to escape from.
            Mismatch::Escape(_) => (Cause::Clash, expected, found),
            Mismatch::Cycle { var, ty } => (Cause::Cycle, var, ty),
            Mismatch::Theory(TraitError::Lacks { wanted, part, whole }) => {
                (Cause::Lacks(wanted), part, whole)
            }
            Mismatch::Theory(TraitError::NoField { label, ty }) => (Cause::NoField(label), ty, ty),
        };
        if self.is_reporting() {
            let types = self.table.freeze(&[expected, found, first, second]);
            self.report(reason.at, Problem::Mismatch { rule: reason.rule, cause, types });
        }
        false
    }

    pub fn unknown(&mut self, origin: Origin) -> Ty {
        self.ground(Head::Error(origin), &[])
    }

    /// The type of what is hidden by the error that was reported last.
    pub fn after_error(&mut self) -> Ty {
        let last = self.problems.last().map(|(span, _)| Origin::Error(span.0));
        self.unknown(last.unwrap_or(Origin::Erased))
    }

    /// `part`, unless the type that it was taken from is unknown, or did not fit.
    pub fn part_of(&mut self, whole: Ty, fits: bool, part: Ty) -> Ty {
        if !fits {
            self.after_error()
        } else if self.table.is_error(whole) {
            whole
        } else {
            part
        }
    }

    /// Notes the type at a site, and returns it.
    pub fn record(&mut self, site: Site, ty: Ty) -> Ty {
        self.types[site.index()] = Some(ty);
        ty
    }

    pub fn site(&self, expr: ExprId) -> Site {
        self.nodes.exprs[expr].site
    }

    pub fn list(&mut self, element: Ty) -> Ty {
        self.table.app(Head::List, &[element])
    }

    pub fn curried(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        parameters.iter().rfold(result, |result, &it| self.table.app(Head::Function, &[it, result]))
    }

    /// A type without variables, which no `let` needs to copy.
    pub fn ground(&mut self, head: Head, args: &[Ty]) -> Ty {
        self.table.app_at(Level::OUTERMOST, head, args)
    }

    /// The arguments of what is expected, if it is known to have this head and `N` of them.
    pub fn expected_parts<const N: usize>(
        &self,
        expected: Option<Expected>,
        head: Head,
    ) -> Option<[Expected; N]> {
        let expected = expected.filter(|it| self.table.head(it.ty) == Some(head))?;
        let parts: [Ty; N] = self.table.children(expected.ty)[..].try_into().ok()?;
        Some(parts.map(|part| expected.part(part)))
    }
}

fn canonical(table: &mut Table, ty: Ty) -> Scheme {
    table.merge_equal(&[ty], |head| matches!(head, Head::Bounded(_)));
    table.freeze(&[ty])
}
