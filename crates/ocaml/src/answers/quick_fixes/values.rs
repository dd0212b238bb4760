//! A value that is nearly of the type that is wanted, and an `if` that lacks one.

use base::TextEdit;
use hir::body::{Constant, Expr, ExprId, IntegerKind};
use ocaml_ty::inference::{Problem, ProblemKind, Rule, baseline::Sort, problem::Mismatch};

use super::guess::{Guess, Guesser, PLACEHOLDER, Slip};
use crate::blame::{Role, sorts};

impl Guesser<'_, '_> {
    pub(super) fn value(&mut self, node: usize) {
        let expr = self.tree[node].expr;
        let Some(mismatch) = self.mismatch(expr) else { return };
        let range = self.range(expr.site);
        if sorts(mismatch) == [Sort::Int, Sort::Float]
            && let Some(edit) = self.as_float(expr)
        {
            let advice = format!("a float is written with a dot, as `{}.`", &self.text[range]);
            return self.add(Guess::new(
                Slip::Literal,
                "Make it a float",
                &advice,
                range,
                vec![edit],
            ));
        }
        if self.baseline.sort(expr.site) == Sort::Ref && self.has_error(expr) {
            let advice =
                format!("{} is a reference, which is read with `!`", self.quote(range, "this"));
            let edit = match self.nodes[expr] {
                Expr::Value(_) => TextEdit::insert(range.start(), "!"),
                _ => TextEdit::replace(self.whole(expr), format!("!({})", &self.text[range])),
            };
            self.add(Guess::new(Slip::Dereference, "Add `!`", &advice, range, vec![edit]));
        }
        self.conversion(node);
    }

    /// The edit that makes `2` a float.
    pub(super) fn as_float(&self, expr: ExprId) -> Option<TextEdit> {
        let Expr::Constant(Constant::Integer(IntegerKind::Int, _)) = self.nodes[expr] else {
            return None;
        };
        let range = self.range(expr.site);
        let is_decimal = !self.text[range].contains(char::is_alphabetic);
        is_decimal.then(|| TextEdit::insert(range.end(), "."))
    }

    /// Whoever writes `x ^ n` with no text in sight may well mean a power, and nobody converts a
    /// literal but to join it to a text.
    fn is_meant_as_number(&self, node: usize) -> bool {
        if self.tree[node].role == Role::Argument {
            return matches!(self.nodes[self.tree[node].expr], Expr::Constant(_));
        }
        let is_operand =
            |it: &usize| matches!(self.tree[*it].role, Role::LeftOperand | Role::RightOperand);
        let around = |it: &usize| self.tree[*it].parent.filter(|_| is_operand(it));
        let formula = std::iter::successors(Some(node), around).last().unwrap_or(node);
        !self.text[self.range(self.tree[formula].expr.site)].contains('"')
    }

    fn conversion(&mut self, node: usize) {
        let (expr, role) = (self.tree[node].expr, self.tree[node].role);
        let is_passed = matches!(role, Role::Argument | Role::LeftOperand | Role::RightOperand);
        let Some(mismatch) = self.reported_mismatch(expr).filter(|_| is_passed) else { return };
        let (function, from, to) = match sorts(mismatch) {
            [_, Sort::String] if self.is_meant_as_number(node) => return,
            [Sort::Int, Sort::String] => ("string_of_int", "an `int`", "`string`"),
            [Sort::Float, Sort::String] => ("string_of_float", "a `float`", "`string`"),
            [Sort::Int, Sort::Float] => ("float_of_int", "an `int`", "`float`"),
            _ => return,
        };
        let call = format!("{function} {}", self.as_argument(expr));
        let text = if role == Role::Argument { format!("({call})") } else { call };
        let advice = format!("`{function}` turns {from} into a {to}");
        let (focus, edits) =
            (self.range(expr.site), vec![TextEdit::replace(self.whole(expr), text)]);
        self.add(Guess::new(
            Slip::Conversion,
            &format!("Convert with `{function}`"),
            &advice,
            focus,
            edits,
        ));
    }

    /// One branch of type `unit` gives all that type, so every `if` among them gets its `else`.
    pub(super) fn missing_else(&mut self, problem: &Problem) {
        let site = match problem.kind {
            ProblemKind::Mismatch(Mismatch { rule: Rule::NoElse(site), .. }) => site,
            _ => problem.site,
        };
        let (tree, nodes) = (self.tree, self.nodes);
        let lone_branch = |node: usize| match nodes[tree[node].expr] {
            Expr::If { then, otherwise: None, .. } => Some(then),
            _ => None,
        };
        let Some(node) = tree.owner(nodes, site).filter(|it| lone_branch(*it).is_some()) else {
            return;
        };
        let is_result = |it: &usize| tree[*it].role.is_result();
        let around = |it: &usize| tree[*it].parent.filter(|_| is_result(it));
        let mut pending = Vec::from_iter(std::iter::successors(Some(node), around).last());
        let mut edits = Vec::new();
        while let Some(node) = pending.pop() {
            if let Some(then) = lone_branch(node) {
                edits
                    .push(TextEdit::insert(self.whole(then).end(), format!(" else {PLACEHOLDER}")));
            }
            pending.extend(tree[node].children.iter().copied().filter(is_result));
        }
        let advice = "an `else` is missing: an `if` without one has the type `unit`";
        self.add(Guess::new(Slip::MissingElse, "Add `else`", advice, self.range(site), edits));
    }
}
