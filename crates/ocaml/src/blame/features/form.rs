//! What kind of expression a suspect is.

use std::cmp::Ordering;

use hir::body::{CallForm, Constant, Expr, ExprId, Pat, Site};
use ocaml_ty::{
    inference::{Target, baseline::Sort},
    types::Declaration,
};

use super::{Case, Features};
use crate::blame::Role;

impl Case<'_, '_> {
    pub(super) fn describe_form(&self, index: usize, features: &mut Features) {
        let node = &self.tree[index];
        features.is("form", self.form(node.expr));
        features.is("operator", self.operator(index));
        features.is("arguments", self.arguments(index));
        features.counts("size", node.size as usize - 1, 4);
        features.counts("log-size", node.size.ilog2() as usize, 4);
        if let (Some(first), Some(last)) = (node.children.first(), node.children.last()) {
            features.is("first-part", self.form(self.tree[*first].expr));
            features.is("last-part", self.form(self.tree[*last].expr));
        }
        let within = &self.tree.all()[index..index + node.size as usize];
        let variables = within.iter().filter(|it| self.binder(it.expr).is_some());
        features.is("calls-variable", variables.clone().any(|it| it.role == Role::Callee));
        features.counts("variables", variables.count(), 3);
    }

    pub(super) fn form(&self, expr: ExprId) -> &'static str {
        match &self.nodes[expr] {
            Expr::Value(name) => match self.baseline.facts().target(name.last.site) {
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
            Expr::Tuple(_) | Expr::LabelledTuple(_) => "tuple",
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
        let kind = self.tree.all().iter().find_map(|node| match &self.nodes[node.expr] {
            Expr::Fun(parameter, _) if binds(parameter.pat) => Some("parameter"),
            Expr::Let { bindings, .. } if bindings.iter().any(|it| binds(it.pat)) => Some("local"),
            _ => None,
        });
        kind.unwrap_or("variable")
    }

    /// The kind of values that an infix operator works on.
    pub(super) fn operator(&self, node: usize) -> &'static str {
        let Expr::Apply { function, form: CallForm::Infix, .. } = self.nodes[self.tree[node].expr]
        else {
            return "none";
        };
        let Expr::Value(name) = &self.nodes[function] else { return "other" };
        match name.last.name.as_str() {
            "+" | "-" | "*" | "/" | "mod" => "integer",
            "+." | "-." | "*." | "/." | "**" => "float",
            "@" => "list",
            "^" => "string",
            "=" | "<>" | "<" | ">" | "<=" | ">=" | "==" | "!=" => "comparison",
            _ => "other",
        }
    }

    /// How the arguments of a call compare with the parameters of its function.
    pub(super) fn arguments(&self, call: usize) -> &'static str {
        let Some(sketch) = self.sketches.get(&call) else { return "none" };
        if sketch.parameters.is_empty() && sketch.result == Sort::Any {
            return "unknown";
        }
        match (self.tree[call].children.len() - 1).cmp(&sketch.positional().len()) {
            Ordering::Less => "few",
            Ordering::Equal => "exact",
            Ordering::Greater => "many",
        }
    }
}
