//! What the ranking may know of a suspect: its form, its place, and the types at odds. Never a name.

use infer::Shape;

use super::{Lead, Outline, Role};
use crate::{
    inference::{
        ProblemKind, Rule, Target,
        facts::Facts,
        problem::{How, Mismatch},
    },
    items::hir::{CallForm, Constant, Expr, ExprId, Nodes, Pat, Site},
    solver::Cause,
    types::{Declaration, Head, PREDEFINED},
};

/// The item's first error, and what the run that met it learnt.
pub(super) struct Scene {
    pub problem: ProblemKind,
    pub facts: Facts,
}

pub(super) struct Case<'a> {
    pub nodes: &'a Nodes,
    pub outline: &'a Outline,
    pub scene: &'a Scene,
    pub leads: &'a [Lead],
    /// The node at or around `noticed`.
    pub owner: usize,
    pub noticed: Site,
}

impl Case<'_> {
    pub fn traits(&self, lead: &Lead) -> Vec<String> {
        let node = &self.outline[lead.node];
        let parent = node.parent.map(|it| &self.outline[it]);
        let mismatch = lead.detached.as_ref().and_then(|it| it.mismatch.as_ref());
        let suspects = |nodes: &[usize]| {
            self.leads.iter().filter(|it| it.node != lead.node && nodes.contains(&it.node)).count()
        };
        let fewest = self.leads.iter().map(|it| it.remaining.len()).min();
        let mends = match lead.remaining.len() {
            0 => "all",
            left if Some(left) == fewest => "most",
            _ => "some",
        };
        let mut traits = vec![
            format!("form={}", self.form(node.expr)),
            format!("role={:?}", node.role),
            format!("parent={}", parent.map_or("none", |it| self.form(it.expr))),
            format!("place={}", self.place(lead.node)),
            format!("error={}", self.error()),
            format!("mends={mends}"),
            format!("size={}", node.size.ilog2()),
            format!("found={}", mismatch.map_or("none", |it| kind(it, 0))),
            format!("wanted={}", mismatch.map_or("none", |it| kind(it, 1))),
            format!("clash={}", mismatch.map_or("within", clash)),
            format!("suspect-parts={}", suspects(&node.children).min(2)),
            format!("suspect-siblings={}", parent.map_or(0, |it| suspects(&it.children)).min(2)),
        ];
        traits.extend(self.callee(lead.node).map(|it| format!("callee={it}")));
        traits.extend(parent.map(|it| format!("parent-role={:?}", it.role)));
        // Each use of a variable that mends nothing agrees with the rest.
        if let Some(binder) = self.binder(node.expr) {
            let uses =
                self.outline.all().iter().filter(|it| self.binder(it.expr) == Some(binder)).count();
            let blamed = self
                .leads
                .iter()
                .filter(|it| self.binder(self.outline[it.node].expr) == Some(binder))
                .count();
            traits.push(format!("innocent-uses={}", (uses - blamed).min(2)));
        }
        traits
    }

    /// For the place of the error where that is no suspect: a pattern, or a large expression.
    pub fn bystander(&self) -> Vec<String> {
        vec!["place=bystander".to_owned(), format!("error={}", self.error())]
    }

    fn binder(&self, expr: ExprId) -> Option<Site> {
        let Expr::Value(name) = &self.nodes[expr] else { return None };
        match self.scene.facts.target(name.last.site) {
            Target::Variable(binder) => Some(*binder),
            _ => None,
        }
    }

    fn form(&self, expr: ExprId) -> &'static str {
        match &self.nodes[expr] {
            Expr::Value(name) => match self.scene.facts.target(name.last.site) {
                Target::Variable(binder) => self.variable(*binder),
                Target::Value(member) => match &member.declaration {
                    Declaration::Value { scheme, .. } if scheme.heads().count() < scheme.size() => {
                        "polymorphic"
                    }
                    _ => "monomorphic",
                },
                _ => "other",
            },
            Expr::Constant(Constant::Integer(..)) => "integer",
            Expr::Constant(_) => "literal",
            Expr::Apply { form: CallForm::Juxtaposed, .. } => "call",
            Expr::Apply { .. } => "operation",
            Expr::Construct(name, _) if name.last.name == "::" => "cons",
            Expr::Construct(name, None) if name.last.name == "[]" => "nil",
            Expr::Construct(_, None) => "constant",
            Expr::Construct(..) => "constructor",
            Expr::List(_) => "list",
            Expr::Tuple(_) => "tuple",
            Expr::If { otherwise: None, .. } => "if-then",
            Expr::If { .. } => "if",
            Expr::Match(..) | Expr::Try(..) => "match",
            Expr::Fun(..) | Expr::Function(_) => "function",
            Expr::Let { .. } => "let",
            Expr::Sequence(_) => "sequence",
            _ => "other",
        }
    }

    fn variable(&self, binder: Site) -> &'static str {
        let binds = |pat| matches!(self.nodes[pat], Pat::Var(name) if name.site == binder);
        let kind = self.outline.all().iter().find_map(|node| match &self.nodes[node.expr] {
            Expr::Fun(parameter, _) if binds(parameter.pat) => Some("parameter"),
            Expr::Let { bindings, .. } if bindings.iter().any(|it| binds(it.pat)) => Some("local"),
            _ => None,
        });
        kind.unwrap_or("variable")
    }

    /// Of the call that a node is, or is an argument of.
    fn callee(&self, node: usize) -> Option<&'static str> {
        self.outline.ancestors(node).take(2).find_map(|it| match &self.nodes[it.expr] {
            Expr::Apply { function, .. }
                if !matches!(self.outline[node].role, Role::Callee | Role::Operator) =>
            {
                Some(self.form(*function))
            }
            _ => None,
        })
    }

    fn place(&self, node: usize) -> &'static str {
        let (own, owner) = (&self.outline[node], &self.outline[self.owner]);
        match node {
            _ if own.expr.site == self.noticed => "noticed",
            _ if node == self.owner || owner.parent == Some(node) => "parent",
            _ if self.outline.contains(node, self.owner) => "around",
            _ if self.outline.contains(self.owner, node) => "inside",
            _ if own.parent == owner.parent => "sibling",
            _ if node < self.owner => "before",
            _ => "after",
        }
    }

    fn error(&self) -> &'static str {
        let ProblemKind::Mismatch(mismatch) = &self.scene.problem else { return "application" };
        match mismatch.rule {
            _ if mismatch.how != How::Expression => "pattern",
            _ if mismatch.cause == Cause::Cycle => "cycle",
            Rule::Argument(_) => "argument",
            Rule::Branch(_) | Rule::Element(_) => "branch",
            Rule::NoElse(_) => "no-else",
            _ => "other",
        }
    }
}

fn kind(mismatch: &Mismatch, root: usize) -> &'static str {
    match mismatch.types.shape(mismatch.types.roots()[root]) {
        Shape::Var => "variable",
        Shape::App(Head::Arrow(_), _) => "function",
        Shape::App(Head::Tuple, _) => "tuple",
        Shape::App(Head::Named(path), _) if path == PREDEFINED.list => "list",
        Shape::App(Head::Named(path), _) if path == PREDEFINED.int => "int",
        Shape::App(Head::Named(path), _) if path == PREDEFINED.float => "float",
        Shape::App(Head::Named(path), _) if path == PREDEFINED.unit => "unit",
        Shape::App(..) => "other",
    }
}

fn clash(mismatch: &Mismatch) -> &'static str {
    let roots = mismatch.types.roots();
    match mismatch.cause {
        Cause::Cycle => "cycle",
        _ if roots[..2] == roots[2..] => "whole",
        _ => "part",
    }
}
