//! Runs of the checker on an item that is not quite as written.

use base::Db;
use infer::{Level, Ty};

use super::traits::Scene;
use crate::{
    env::resolve::Resolver,
    inference::{
        Checker, Expected, Problem, Rule,
        checker::{How, Trust},
        declarations::Holder,
        facts::Facts,
        names::Outer,
        problem::Mismatch,
    },
    items::{
        Item,
        hir::{Body, ExprId, Site},
    },
    types::Path,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// The expression is not looked at.
    Skipped,
    /// It is checked, but its type is not compared with what its place wants.
    Detached,
}

/// An expression that has whatever one type its place wants.
pub(in crate::inference) struct Hole {
    pub site: Site,
    mode: Mode,
    /// Its own type, then the wanted one.
    types: Option<(Ty, Ty)>,
}

pub(super) struct Trial {
    /// In the order in which they were met.
    pub errors: Vec<Site>,
    pub mismatch: Option<Mismatch>,
}

/// The item as written, if its first error is a conflict.
pub(super) fn baseline<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<(Trial, Scene)> {
    let mut checker = Checker::new(db, item, false, Trust::Nothing);
    let trial = checker.trial();
    let first =
        checker.problems.into_iter().find(Problem::is_error).filter(|it| it.kind.is_conflict())?;
    Some((trial, Scene { problem: first.kind, facts: checker.facts }))
}

pub(super) fn run<'db>(db: &'db dyn Db, item: Item<'db>, site: Site, mode: Mode) -> Trial {
    let mut checker = Checker::new(db, item, false, Trust::Nothing);
    checker.hole = Some(Hole { site, mode, types: None });
    checker.trial()
}

/// How many errors `body` would have in the place of `item`.
pub fn errors_in(db: &dyn Db, item: Item<'_>, body: &Body) -> usize {
    let scope = Resolver::of(db, item).resolve_all(&body.mentions);
    let mut checker = Checker::new(db, item, false, Trust::Nothing);
    (checker.body, checker.nodes) = (body, &body.nodes);
    (checker.facts, checker.outer) = (Facts::new(body.sites), Outer::of(&scope));
    checker.trial().errors.len()
}

impl Checker<'_> {
    fn trial(&mut self) -> Trial {
        self.item(&self.body.item, &mut Holder::of_scope(Path::scope(self.item.scope())));
        let errors = self.problems.iter().filter(|it| it.is_error()).map(|it| it.site).collect();
        let mismatch = self.hole.take().and_then(|it| it.types).and_then(|(found, wanted)| {
            let conflict = self.solver.unify(found, wanted).err()?;
            let types =
                self.solver.table.freeze(&[found, wanted, conflict.found, conflict.expected]);
            Some(Mismatch { types, cause: conflict.cause, rule: Rule::Free, how: How::Expression })
        });
        Trial { errors, mismatch }
    }

    /// The type of `expr` if it is the hole.
    #[inline]
    pub(in crate::inference) fn as_hole(&mut self, expr: ExprId) -> Option<Ty> {
        let mut hole = self.hole.take_if(|it| it.site == expr.site)?;
        // No inner `let` may generalise it, or its uses would not tell what it should be.
        let wanted = self.solver.table.var_at(Level::OUTERMOST.deeper());
        if hole.mode == Mode::Detached {
            let own = Expected::new(self.solver.var(), Rule::Free);
            self.check(expr, own);
            hole.types = Some((own.ty, wanted));
        }
        self.hole = Some(hole);
        Some(wanted)
    }
}
