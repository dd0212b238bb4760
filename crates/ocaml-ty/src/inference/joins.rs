//! A branch whose type is unknown does not hide what the other branches know.
//!
//! ```text
//! let find id = if id = 0 then gest else guest        find : int -> user
//! ```
//!
//! An unknown type takes over each variable that it meets, so if it came first it would be the type
//! of the whole. Instead its equation waits until the other branches have been checked, which is as if
//! it had been the last branch. A later branch may be of a form that takes its meaning from the type
//! before it, as a record does. To check that without the unknown type is a guess.
//!
//! The patterns of a match are joined in the same way, on the type that they match.

use hir::body::{Constant, Expr, ExprId, Site};
use infer::Ty;

use super::{Checker, Expected};
use crate::types::{Reading, Unknown, UnknownCause};

/// A construct whose branches all have the type `result`.
pub struct Join {
    result: Ty,
    waiting: Vec<Waiting>,
}

#[derive(Clone, Copy)]
struct Waiting {
    site: Site,
    unknown: Unknown,
    expected: Expected,
}

impl Checker<'_> {
    /// Runs `branches`, which checks some expressions against `result`.
    pub(super) fn join(&mut self, result: Ty, branches: impl FnOnce(&mut Self)) {
        self.joins.push(Join { result, waiting: Vec::new() });
        branches(self);
        for waiting in self.joins.pop().into_iter().flat_map(|it| it.waiting) {
            // After the item's own mistake, the rest of what the other branches gave is still right.
            let is_told = !self.solver.table.is_var(waiting.expected.ty);
            if is_told && self.is_own_mistake(waiting.unknown) {
                continue;
            }
            if !self.put_off(waiting.site, waiting.unknown, waiting.expected) {
                self.settle(waiting);
            }
        }
    }

    /// Makes the equation of an unknown type wait, if it would hide a part of a join's result.
    pub(super) fn put_off(&mut self, site: Site, unknown: Unknown, expected: Expected) -> bool {
        let table = &mut self.solver.table;
        // What we cannot see could give the other branches any meaning, and no error may rest on one.
        let is_unseen = unknown.is_unseen() && self.reading == Reading::Certain;
        let Some(join) = self.joins.last_mut().filter(|_| !is_unseen) else { return false };
        let variable = table.root(expected.ty);
        if !table.is_var(variable) || !table.reachable(&[join.result]).contains(&variable) {
            return false;
        }
        if join.waiting.iter().all(|it| table.root(it.expected.ty) != variable) {
            join.waiting.push(Waiting { site, unknown, expected });
        }
        true
    }

    /// The same for a pattern. One that is unknown for any other reason may say how to read the rest.
    pub(super) fn put_off_pattern(
        &mut self,
        site: Site,
        unknown: Unknown,
        expected: Expected,
    ) -> bool {
        self.is_own_mistake(unknown) && self.put_off(site, unknown, expected)
    }

    fn is_own_mistake(&self, unknown: Unknown) -> bool {
        match unknown.cause() {
            UnknownCause::Error { item, .. } | UnknownCause::Syntax(item) => item == self.item,
            _ => false,
        }
    }

    /// For a name that only the type before it could choose: gives `ty` the unknown type that waits.
    pub(super) fn stop_waiting(&mut self, ty: Ty) -> Option<Unknown> {
        let waiting = self.waiting_for(ty)?;
        self.settle(waiting);
        Some(waiting.unknown)
    }

    /// Whether no branch so far has had anything but an unknown type for `ty`.
    pub(super) fn is_awaited(&self, ty: Ty) -> bool {
        self.waiting_for(ty).is_some()
    }

    /// Before `expr` is checked: if it would look at the type that waits, either guess or wait no more.
    pub(super) fn before_looking_at(&mut self, expr: ExprId, expected: Expected) {
        let Some(waiting) = self.waiting_for(expected.ty) else { return };
        let looks = match &self.nodes[expr] {
            Expr::Constant(Constant::String(text)) => text.contains(&b'%'),
            Expr::Record { .. } | Expr::Pack(_) | Expr::Fun(..) | Expr::Function(_) => true,
            _ => false,
        };
        if looks && !self.may_guess(waiting.unknown) {
            self.settle(waiting);
        }
    }

    fn waiting_for(&self, ty: Ty) -> Option<Waiting> {
        let table = &self.solver.table;
        if !table.is_var(ty) {
            return None;
        }
        let mut all = self.joins.iter().rev().flat_map(|it| &it.waiting);
        all.find(|it| table.root(it.expected.ty) == table.root(ty)).copied()
    }

    fn settle(&mut self, Waiting { site, unknown, expected }: Waiting) {
        let found = self.solver.unknown(unknown);
        self.fits(site, found, expected);
    }
}
