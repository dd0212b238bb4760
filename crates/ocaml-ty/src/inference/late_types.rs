//! A weak variable cannot come to stand for a type that is declared after it:
//!
//! ```ocaml
//! let cache = ref []
//! type t = A
//! let () = cache := [A]   (* the signature would have to name `t` before its declaration *)
//! ```

use hir::{ItemId, body::Namespace, item_tree};
use infer::Ty;
use rustc_hash::FxHashSet;

use super::{Checker, ProblemKind};
use crate::types::{Head, Path, PathKind, WeakSeries};

impl Checker<'_> {
    pub(super) fn reject_late_types(&mut self) {
        for (id, solution) in self.solver.weak_solutions() {
            if let WeakSeries::After(owner) = id.series()
                && let Some(late) = self.late_type(solution, owner)
                && !self.has_guessed()
            {
                return self.report(self.body.item.site, ProblemKind::LateType(late));
            }
        }
    }

    /// A type in `ty` that is younger than `owner`, and is no abbreviation of older ones.
    fn late_type(&mut self, ty: Ty, owner: ItemId) -> Option<Path> {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop().map(|it| self.solver.table.root(it)) {
            match self.solver.table.head(ty) {
                _ if !seen.insert(ty) || self.solver.is_exhausted() => {}
                Some(Head::Named(path)) if self.is_younger(path, owner) => {
                    let Some(expansion) = self.solver.expand_once(ty) else { return Some(path) };
                    pending.push(expansion);
                }
                _ => pending.extend(self.solver.table.children(ty)),
            }
        }
        None
    }

    fn is_younger(&mut self, ty: Path, owner: ItemId) -> bool {
        let (mut path, mut namespace) = (ty, Namespace::Type);
        while let PathKind::Dot(parent, _) = path.kind()
            && !matches!(parent.kind(), PathKind::Scope(_))
        {
            (path, namespace) = (parent, Namespace::Module);
        }
        let member = self.solver.env.declaration(namespace, path).ok();
        let Some(item) = member.and_then(|it| it.origin).map(|it| it.item) else { return false };
        let mut around = std::iter::successors(Some(owner), |it| it.scope().owner());
        if item.source() != owner.source() || around.any(|it| it == item) {
            return false;
        }
        let tree = item_tree(self.db, owner.source());
        tree.order(item) > tree.order(owner)
    }
}
