//! Expressions, and the precedence of operators.

use base::TextRange;

use super::{Entry, Lower, after, entries, literal, part};
use crate::{
    items::body::*,
    syntax::{Leaf, Node, SyntaxKind as K},
};

/// An operator's first character sets how tightly it binds.
fn precedence(operator: &str) -> u8 {
    match operator.as_bytes() {
        [b':'] => 0,
        [b'|', ..] => 1,
        [b'&', ..] => 2,
        [b'<' | b'>' | b'!' | b'=', ..] | b"/=" => 3,
        [b'+' | b'-', ..] => 4,
        [b'*' | b'/' | b'%', ..] => 5,
        _ => 6,
    }
}

/// Whether `a left b right c` applies `left` first.
fn applies_first(left: &str, right: &str) -> bool {
    let leans_right = left.starts_with([':', '^']);
    precedence(left) >= precedence(right) + u8::from(leans_right)
}

impl Lower {
    pub(super) fn optional_expr(&mut self, node: Option<Node>, parent: Node) -> ExprId {
        node.map(|node| self.expr(node)).unwrap_or_else(|| {
            let site = self.gap(parent);
            self.body.exprs.alloc(Expr { site, kind: ExprKind::Missing })
        })
    }

    pub(super) fn first_expr(&mut self, parent: Node) -> ExprId {
        self.optional_expr(parent.children().next(), parent)
    }

    pub(super) fn arguments(&mut self, call: Node) -> Box<[ExprId]> {
        part(call, K::Values).map(|argument| self.expr(argument)).collect()
    }

    pub(super) fn function_clauses(&mut self, node: Node) -> Box<[Clause<ExprId>]> {
        entries(node).map(|entry| self.clause(entry, Self::optional_expr)).collect()
    }

    pub(super) fn guards<B>(
        &mut self,
        node: Node,
        body: fn(&mut Self, Option<Node>, Node) -> B,
    ) -> Box<[Guard<B>]> {
        let guard = |entry: Entry| (self.first_expr(entry.node), self.clause(entry, body));
        entries(node).map(guard).collect()
    }

    fn member_clauses<'a>(
        &mut self,
        entries: impl Iterator<Item = Entry<'a>>,
    ) -> Box<[NamedClause<ExprId>]> {
        let clauses = entries.map(|entry| {
            let name = self.reference(Namespace::Member, entry.node.leaf(K::Upper), entry.node);
            (name, self.clause(entry, Self::optional_expr))
        });
        clauses.collect()
    }

    fn expr(&mut self, node: Node) -> ExprId {
        let kind = match node.kind() {
            K::Operation => return self.operation(node),
            K::Literal => ExprKind::Literal(literal(node)),
            K::Call => ExprKind::Call(self.callee(node), self.arguments(node)),
            K::MemberCall => {
                let name = self.reference(Namespace::Member, node.leaf(K::Upper), node);
                ExprKind::MemberCall(name, self.arguments(node))
            }
            K::Tuple => match self.subexpressions(node) {
                only if only.len() == 1 => return only[0],
                parts => ExprKind::Tuple(parts),
            },
            K::List => ExprKind::List(self.subexpressions(node)),
            K::Record => ExprKind::Record(self.member_clauses(node.children().map(Entry::new))),
            K::If => ExprKind::If(
                self.first_expr(node),
                [K::ThenKw, K::ElseKw].map(|token| self.optional_expr(after(node, token), node)),
            ),
            K::Let => ExprKind::Let(
                entries(node).map(|entry| self.statement(entry)).collect(),
                self.optional_expr(after(node, K::InKw), node),
            ),
            K::Case => ExprKind::Case {
                keyword: self.first_token(node),
                subject: self.first_expr(node),
                arms: self.function_clauses(node),
            },
            K::Fold => ExprKind::Fold {
                keyword: self.first_token(node),
                subject: self.first_expr(node),
                arms: self.member_clauses(entries(node)),
            },
            K::Unfold => ExprKind::Unfold {
                keyword: self.first_token(node),
                subject: self.first_expr(node),
                seeds: entries(node).map(|entry| self.seed(entry)).collect(),
            },
            K::Switch => ExprKind::Switch(self.guards(node, Self::optional_expr)),
            K::Store => match node.child(K::Clause).map(Entry::new) {
                Some(entry) => ExprKind::StoreClause(self.clause(entry, Self::block).into()),
                None => ExprKind::StoreNamed(self.qualified_reference(Namespace::Process, node)),
            },
            _ => ExprKind::Missing,
        };
        let site = self.site(node);
        self.body.exprs.alloc(Expr { site, kind })
    }

    fn subexpressions(&mut self, node: Node) -> Box<[ExprId]> {
        node.children().map(|child| self.expr(child)).collect()
    }

    fn callee(&mut self, call: Node) -> Ident {
        let is_operator =
            |leaf: &Leaf| matches!(leaf.kind(), K::Primitive | K::Operator | K::Par | K::Tensor);
        let Some(operator) = call.leaves().find(is_operator) else {
            return self.qualified_reference(Namespace::Value, call);
        };
        let mut ident = self.ident(Namespace::Value, Some(operator), call);
        ident.name.text = operator.text().trim_matches(['(', ')']).into();
        self.mention(ident)
    }

    fn seed(&mut self, Entry { node, is_whole }: Entry) -> Seed {
        let pattern = self.optional_pattern(node.children().next(), node);
        Seed { pattern, destructors: self.member_clauses(entries(node)), is_whole }
    }

    /// The shunting yard, so that a long row of operators needs no recursion.
    fn operation(&mut self, node: Node) -> ExprId {
        let mut operands = node.children();
        let mut operand = |lower: &mut Self| {
            let child = operands.next();
            (lower.optional_expr(child, node), child.unwrap_or(node).range())
        };
        let mut pending: Vec<((ExprId, TextRange), Ident)> = Vec::new();
        let mut right = operand(self);
        for next in node.leaves().map(Some).chain([None]) {
            while let Some((left, operator)) = pending.pop_if(|(_, operator)| {
                next.is_none_or(|next| applies_first(&operator.text(), next.text()))
            }) {
                let range = left.1.cover(right.1);
                let kind = ExprKind::Call(operator, Box::new([left.0, right.0]));
                right = (self.body.exprs.alloc(Expr { site: self.map.add(range), kind }), range);
            }
            if next.is_some() {
                pending.push((right, self.reference(Namespace::Value, next, node)));
                right = operand(self);
            }
        }
        right.0
    }
}
