//! How a suspect stands to the place of the error, and to the other suspects.

use super::{Case, Features};
use crate::blame::Candidate;

impl Case<'_, '_> {
    pub(super) fn describe_rivals(&self, candidate: &Candidate, features: &mut Features) {
        let (tree, index, node) = (self.tree, candidate.node, &self.tree[candidate.node]);
        let others = || self.candidates.iter().map(|it| it.node).filter(|it| *it != index);
        let fewest = self.candidates.iter().map(|it| it.remaining.len()).min();
        let mends = match candidate.remaining.len() {
            0 => "all",
            left if Some(left) == fewest => "most",
            _ => "some",
        };
        features.is("place", self.place(index));
        features.is("mends", mends);
        features.counts(
            "suspect-parts",
            others().filter(|it| tree[*it].parent == Some(index)).count(),
            3,
        );
        features.counts(
            "suspect-siblings",
            others().filter(|it| tree[*it].parent == node.parent).count(),
            3,
        );
        features.counts(
            "suspects-around",
            others().filter(|it| tree.contains(*it, index)).count(),
            4,
        );
        let is_innermost =
            |outer: &usize| !self.candidates.iter().any(|it| tree[it.node].parent == Some(*outer));
        let apart = || {
            others()
                .filter(|it| !tree.contains(index, *it) && !tree.contains(*it, index))
                .filter(is_innermost)
        };
        features.counts("suspects-before", apart().filter(|it| *it < index).count(), 4);
        features.counts("suspects-after", apart().filter(|it| *it > index).count(), 4);
        if let Some(uses) = self.binder(node.expr).and_then(|it| self.uses.get(&it)) {
            features.is("first-use", uses[0] == index);
            features.counts("other-uses", uses.len() - 1, 3);
            // Each use of a variable that mends nothing agrees with the rest.
            features.counts(
                "innocent-uses",
                uses.iter().filter(|it| self.candidate(**it).is_none()).count(),
                2,
            );
        }
    }

    fn place(&self, node: usize) -> &'static str {
        let (own, owner) = (&self.tree[node], &self.tree[self.owner]);
        match node {
            _ if own.expr.site == self.noticed => "noticed",
            _ if node == self.owner || owner.parent == Some(node) => "parent",
            _ if self.tree.contains(node, self.owner) => "around",
            _ if self.tree.contains(self.owner, node) => "inside",
            _ if own.parent == owner.parent => "sibling",
            _ if node < self.owner => "before",
            _ => "after",
        }
    }
}
