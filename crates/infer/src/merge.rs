//! One graph for each type.
//!
//! Which equal parts of a type are one node depends on how inference came by them. Merging them
//! all before [`Table::freeze`] makes equal types freeze to equal schemes.

use rustc_hash::FxHashMap;

use crate::{Head, Table, Term, Ty, Tys};

impl<H: Head> Table<H> {
    /// Links the parts of `roots` that have the same head and arguments, but for heads that
    /// `is_variable`. It ignores levels, so inference must be done with these types.
    pub fn merge_equal(&mut self, roots: &[Ty], is_variable: impl Fn(H) -> bool) {
        let visit = self.new_visit();
        let mut known: FxHashMap<(H, Tys), Ty> = FxHashMap::default();
        // Each node comes off twice: before its arguments, and after them.
        let mut pending: Vec<_> = roots.iter().map(|root| (*root, false)).collect();
        while let Some((ty, is_ready)) = pending.pop() {
            let ty = self.find(ty);
            let Term::App(head, args) = self.term(ty) else { continue };
            if !is_ready && self.first_visit(ty, visit) {
                pending.push((ty, true));
                pending.extend(self.args(args).iter().map(|arg| (*arg, false)));
            } else if is_ready && !is_variable(head) {
                let args = self.args(args).iter().map(|arg| self.root(*arg)).collect();
                let first = *known.entry((head, args)).or_insert(ty);
                self.link(ty, first);
            }
        }
    }
}
