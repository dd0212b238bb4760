//! What is around a suspect, up to the `let` that holds it.

use hir::{body::Expr, each_binder};

use super::{Case, Features};
use crate::blame::Role;

impl Case<'_, '_> {
    pub(super) fn describe_surroundings(&self, index: usize, features: &mut Features) {
        let (tree, node) = (self.tree, &self.tree[index]);
        features.is("role", format_args!("{:?}", node.role));
        if let Some(parent) = node.parent {
            let siblings = &tree[parent].children;
            features.is("parent", self.form(tree[parent].expr));
            features.is("parent-role", format_args!("{:?}", tree[parent].role));
            features.is("parent-operator", self.operator(parent));
            features.is("parent-arguments", self.arguments(parent));
            features.counts("parent-log-size", tree[parent].size.ilog2() as usize, 5);
            features.counts("elder-siblings", siblings.iter().filter(|it| **it < index).count(), 3);
            features.counts(
                "younger-siblings",
                siblings.iter().filter(|it| **it > index).count(),
                3,
            );
        }
        if let Some(grandparent) = tree.ancestors(index).nth(2) {
            features.is("grandparent", self.form(grandparent.expr));
        }
        if let Some(callee) = self.callee(index) {
            features.is("callee", callee);
        }
        if let Some(whole) = tree.ancestors(index).find(|it| !it.role.is_result()) {
            features.is("result-of", format_args!("{:?}", whole.role));
        }
        let is_part =
            |role: Role| !role.is_result() && !matches!(role, Role::Bound | Role::FunctionBody);
        features.counts(
            "nesting",
            tree.ancestors(index).take_while(|it| is_part(it.role)).count(),
            4,
        );
        features.counts(
            "lets",
            tree.ancestors(index).filter(|it| it.role == Role::Bound).count(),
            4,
        );
        if let Some(holder) = self.holder(index) {
            features.is("holds-conflict", self.holder(self.owner) == Some(holder));
            self.describe_holder(holder, features);
        }
    }

    fn describe_holder(&self, holder: usize, features: &mut Features) {
        let (mut body, mut parameters, mut unused) = (holder, 0, 0);
        while let Expr::Fun(parameter, _) = &self.nodes[self.tree[body].expr] {
            each_binder(self.nodes, parameter.pat, &mut |it| {
                unused += usize::from(!self.uses.contains_key(&it.site))
            });
            (body, parameters) = (body + 1, parameters + 1);
        }
        let suspects = self.candidates.iter().filter(|it| self.tree.contains(holder, it.node));
        features.is("holder-body", self.form(self.tree[body].expr));
        features.counts("holder-log-size", self.tree[holder].size.ilog2() as usize, 6);
        features.counts("holder-parameters", parameters, 4);
        features.counts("holder-unused-parameters", unused, 2);
        features.counts("holder-suspects", suspects.count(), 6);
    }

    /// The value of the innermost `let` that a node is in.
    fn holder(&self, node: usize) -> Option<usize> {
        let mut around = std::iter::successors(Some(node), |it| self.tree[*it].parent);
        around.find(|it| self.tree[*it].role == Role::Bound)
    }

    /// Of the call that a node is, or is an argument of.
    fn callee(&self, node: usize) -> Option<&'static str> {
        self.tree.ancestors(node).take(2).find_map(|it| match &self.nodes[it.expr] {
            Expr::Apply { function, .. }
                if !matches!(self.tree[node].role, Role::Callee | Role::Operator) =>
            {
                Some(self.form(*function))
            }
            _ => None,
        })
    }
}
