//! The state of one item's inference, and the one place where types are unified.

use base::{
    Db,
    items::{Item, Site},
    unknown::Origin,
};
use explain::Record;
use infer::{Level, Mismatch, Reason, Rewrite, Table, Ty, Tys};
use rustc_hash::FxHashMap;

use super::{
    Counted, Head, Inference, Limit, Problem, ProblemKind, Rule, completion::CompletionContext,
    members::MemberRef, scope::Scope,
};
use crate::{
    Word,
    items::{
        self,
        body::{Body, Ident, Root},
    },
};

/// How many type nodes an item may make, and how many more for each piece of its syntax.
const NODES_PER_ITEM: usize = 200_000;
const NODES_PER_SITE: usize = 32;

pub(super) struct Checker<'db> {
    pub db: &'db dyn Db,
    pub item: Item<'db>,
    pub body: &'db Body,
    pub table: Table<Head>,
    pub scope: Scope<'db>,
    pub result: Inference,
    /// What each constructor or destructor in a pattern stands for.
    pub pattern_members: FxHashMap<Site, MemberRef>,
    /// How many types of each name were declared so far.
    pub declared: FxHashMap<Word, u32>,
    /// How deep in an expression the checker is.
    pub depth: u32,
    /// How many errors were found, those that a syntax error explains included.
    pub errors: usize,
    /// How many times a command named a channel that it does not have.
    pub lost_channels: usize,
    /// Whether a syntax error nearby would explain any problem here.
    pub is_muted: bool,
    pub completion: Option<CompletionContext>,
    pub reasons: Option<Box<super::recording::Record>>,
    has_hit_limit: bool,
}

/// A type that something must have, and why.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub ty: Ty,
    pub rule: Rule,
}

impl Rule {
    pub(super) fn expects(self, ty: Ty) -> Expected {
        Expected { ty, rule: self }
    }
}

impl<'db> Checker<'db> {
    pub fn new(db: &'db dyn Db, item: Item<'db>, body: &'db Body, scope: Scope<'db>) -> Self {
        Checker {
            db,
            item,
            body,
            table: Table::default(),
            scope,
            result: Inference { types: vec![None; body.site_count], ..Inference::default() },
            pattern_members: FxHashMap::default(),
            declared: FxHashMap::default(),
            depth: 0,
            errors: 0,
            lost_channels: 0,
            is_muted: false,
            has_hit_limit: false,
            completion: None,
            reasons: None,
        }
    }

    pub fn run(db: &'db dyn Db, item: Item<'db>) -> Inference {
        let body = items::item_body(db, item);
        let scope = Scope::of(db, item);
        let mut checker = Checker::new(db, item, body, scope);
        if let Root::Group(group) = body.root {
            checker.group(group);
            checker.export(group);
        }
        // Answers only read the table, so its paths are compressed for them now.
        let recorded = checker.result.types.iter().flatten().copied();
        let rests = checker.result.steps.iter().map(|step| step.rest);
        checker.table.reachable(&Vec::from_iter(recorded.chain(rests)));
        Inference { table: checker.table, ..checker.result }
    }

    /// Makes `found` the expected type, or reports why it cannot be.
    pub fn unify(&mut self, expected: Ty, found: Ty, reason: Reason<Site, Rule>) -> bool {
        let record = self.reasons.as_deref_mut();
        let result = Record::equate(record, &mut self.table, reason, [found, expected], |table| {
            table.unify(expected, found)
        });
        let Err(mut cause) = result else { return true };
        let mut types = match cause {
            Mismatch::Clash { expected: left, found: right } => [expected, found, left, right],
            Mismatch::Cycle { var, ty } => [expected, found, var, ty],
            Mismatch::Escape(rigid) => [expected, found, rigid, rigid],
        };
        if !self.is_muted && self.has_room(reason.at) {
            self.table.rewrite(&mut types, |_, _| Rewrite::Copy);
        }
        let [expected, found, left, right] = types;
        cause = match cause {
            Mismatch::Clash { .. } => Mismatch::Clash { expected: left, found: right },
            Mismatch::Cycle { .. } => Mismatch::Cycle { var: left, ty: right },
            Mismatch::Escape(_) => Mismatch::Escape(left),
        };
        self.report(reason.at, ProblemKind::Mismatch { expected, found, cause, rule: reason.rule });
        false
    }

    pub fn demand(&mut self, at: Site, expected: Expected, found: Ty) -> bool {
        self.unify(expected.ty, found, Reason { at, rule: expected.rule })
    }

    /// The arguments of `ty`, if it is already known to have this shape. It saves a unification,
    /// and lets a mismatch be found in the part that is wrong.
    pub fn arguments_if(&self, ty: Ty, head: Head, count: usize) -> Option<Tys> {
        let arguments = (self.table.head(ty) == Some(head)).then(|| self.table.children(ty));
        arguments.filter(|arguments| arguments.len() == count)
    }

    pub fn vars(&mut self, count: usize) -> Tys {
        (0..count).map(|_| self.table.var()).collect()
    }

    /// The type of what is hidden by the problem at a site.
    pub fn error(&mut self, at: Site) -> Ty {
        self.unknown(if self.is_muted { Origin::Syntax(at) } else { Origin::Error(at) })
    }

    pub fn errors(&mut self, at: Site, count: usize) -> Tys {
        Tys::from_elem(self.error(at), count)
    }

    /// The type of a name that has no known meaning, or the wrong one.
    pub fn unknown_name(&mut self, name: Ident) -> Ty {
        self.unknown(Origin::Name(name.site))
    }

    pub fn unknown(&mut self, origin: Origin) -> Ty {
        self.table.app_at(Level::OUTERMOST, Head::Error(origin), &[])
    }

    pub fn atom(&mut self, head: Head) -> Ty {
        self.table.app(head, &[])
    }

    /// The expectation for what a reported problem hides. Unlike the error type, it takes on the
    /// type that is found.
    pub fn anything(&mut self) -> Expected {
        Rule::Anything.expects(self.table.var())
    }

    /// Settles a type that is still open as `unknown`.
    pub fn give_up(&mut self, at: Site, ty: Ty, unknown: Ty) {
        self.demand(at, Rule::Anything.expects(unknown), ty);
    }

    pub fn record(&mut self, site: Site, ty: Ty) {
        self.result.types[site.index()] = Some(ty);
    }

    pub fn report(&mut self, site: Site, kind: ProblemKind) {
        self.errors += usize::from(!kind.is_warning());
        if !self.is_muted {
            self.result.problems.push(Problem { site, kind });
        }
    }

    /// Whether there are as many as there should be. `origin` is what says how many.
    pub fn check_count(
        &mut self,
        site: Site,
        counted: Counted,
        [expected, found]: [usize; 2],
        origin: Option<Site>,
    ) -> bool {
        if expected != found {
            self.report(site, ProblemKind::Arity { counted, expected, found, origin });
        }
        expected == found
    }

    /// Reports the first limit that the item passes.
    pub fn hit_limit(&mut self, site: Site, limit: Limit) {
        self.errors += 1;
        if !std::mem::replace(&mut self.has_hit_limit, true) {
            self.result.problems.push(Problem { site, kind: ProblemKind::Limit(limit) });
        }
    }

    /// Whether another type may be copied.
    pub fn has_room(&mut self, site: Site) -> bool {
        let has_room = self.table.size() < NODES_PER_ITEM + NODES_PER_SITE * self.body.site_count;
        if !has_room {
            self.hit_limit(site, Limit::TypeSize);
        }
        has_room
    }

    /// Runs `check`, and keeps its problems only if the syntax that it looks at `is_whole`.
    pub fn muted_unless<T>(&mut self, is_whole: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        let was_muted = self.is_muted;
        self.is_muted |= !is_whole;
        let result = check(self);
        self.is_muted = was_muted;
        result
    }
}
