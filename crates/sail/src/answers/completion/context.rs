//! What sort of name belongs at a cursor, and which variables are in scope there.

use base::{TextRange, items::Site};

use crate::{
    answers::{call::Application, cursor::Cursor},
    inference::{hir, ty::Ty},
    items::hir::Expr,
    syntax::{Node, SyntaxKind as K},
};

pub(super) enum Context {
    /// With the type that is expected, if one is.
    Expression(Option<Ty>),
    Pattern(Option<Ty>),
    Type,
    TypeVariable,
    /// As in an `overload`, or after `function`.
    Function,
    /// After a `.`, or before the `=` in a struct.
    Field(Ty),
    /// In the brackets after a bitfield.
    Bits(Ty),
    /// The start of a top-level definition.
    Definition,
}

impl Context {
    /// `is_bitfield` tells `x[Field]` from `v[index]`.
    pub(super) fn at(
        cursor: &Cursor,
        typed: TextRange,
        is_bitfield: impl Fn(&Ty) -> bool,
    ) -> Option<Context> {
        // The node that the name is, or would be, directly in.
        let is_name = |it: &&Node| !typed.is_empty() && matches!(it.kind(), K::Name | K::Path);
        let mut outwards = cursor.around.iter().skip_while(is_name).copied();
        let (mut node, parent) = (outwards.next()?, outwards.next()?);
        if matches!(node.kind(), K::FieldValue | K::Update) && !cursor.is_after(node, K::Equals) {
            node = parent;
        }
        let operand = node.children().next();
        let operand_type = operand.filter(|it| it.range().end() < typed.start());
        let operand_type = operand_type.and_then(|it| cursor.type_of(it)).cloned();
        let is_operand = cursor.around[1].kind() == K::Path && !typed.is_empty();
        match (cursor.token.kind(), node.kind()) {
            (_, K::Index | K::VectorUpdate) if operand_type.as_ref().is_some_and(&is_bitfield) => {
                return operand_type.map(Context::Bits);
            }
            _ if is_operand => {}
            (K::TypeVariable, _) if !typed.is_empty() => return Some(Context::TypeVariable),
            (K::Stray, _) if cursor.token.text() == "'" => return Some(Context::TypeVariable),
            (K::Dot, K::Quantifier) if cursor.token.range().end() == cursor.offset => return None,
            (K::DotDot, _) if cursor.token.range().end() == cursor.offset => return None,
            (K::RParen, K::Foreach) => {}
            (K::RParen | K::RBracket | K::RBrace, _) | (_, K::Config) => return None,
            (_, K::FieldAccess | K::StructUpdate) => return operand_type.map(Context::Field),
            (K::Dot | K::Ident, K::MethodCall) if !cursor.is_after(node, K::LParen) => {
                return operand_type.map(Context::Field);
            }
            (_, K::StructLiteral) => return cursor.type_of(node).cloned().map(Context::Field),
            (_, K::Error)
                if parent.kind() == K::Item && parent.range().start() == typed.start() =>
            {
                return Some(Context::Definition);
            }
            (K::Ident | K::ClauseKw, K::Union | K::Enum) if cursor.is_after(node, K::ClauseKw) => {
                return Some(Context::Type);
            }
            (_, K::Overload) if cursor.is_after(node, K::Equals) => return Some(Context::Function),
            (K::Ident, K::FunctionClause | K::Mapping)
            | (K::FunctionKw | K::ClauseKw, K::Function) => {
                return Some(Context::Function);
            }
            _ => {}
        }
        Context::from_lowering(cursor, typed)
    }

    /// Types, patterns and expressions share their nodes' kinds, so only lowering tells them apart.
    fn from_lowering(cursor: &Cursor, typed: TextRange) -> Option<Context> {
        let (view, token) = (cursor.view, cursor.token.range());
        let (nodes, inference) = (&hir(view.db, view.unit).nodes, view.inference());
        let rest = &view.file().text(view.db)[cursor.offset.into()..];
        let blanks = base::TextSize::of(&rest[..rest.len() - rest.trim_start().len()]);
        let gap = TextRange::new(token.end().min(cursor.offset), cursor.offset + blanks);
        // A missing node comes before the smallest one around the token.
        let rank = |site: Site| {
            let range = view.range(site);
            let is_missing = typed.is_empty() && range.is_empty() && gap.contains_range(range);
            (is_missing || range.contains_range(token)).then_some((range.len(), site))
        };
        let expr = nodes.exprs.values().filter_map(|it| Some((rank(it.site)?, &it.it)));
        let expr = expr.min_by_key(|it| it.0);
        let pattern = nodes.pats.values().filter_map(|it| rank(it.site)).min();
        let ty = nodes.types.values().filter_map(|it| rank(it.site)).min();
        let best = [expr.map(|it| it.0), pattern, ty].into_iter().flatten().min()?;
        Some(match expr {
            Some((rank @ (_, site), expr)) if rank == best => {
                let is_hole = matches!(expr, Expr::Missing | Expr::Name(_));
                let own = inference.expectations.get(&site).filter(|_| is_hole);
                let parameter = || Application::around(cursor)?.parameter().cloned();
                Context::Expression(own.map(|it| it.0.clone()).or_else(parameter)).or_arm(cursor)
            }
            _ if pattern == Some(best) => {
                Context::Pattern(inference.types.get(&best.1).map(|it| it.ty.clone()))
            }
            _ => Context::Type,
        })
    }

    /// After the `{` or a `,` of a `match`, an arm has yet to start.
    fn or_arm(self, cursor: &Cursor) -> Context {
        let node = cursor.around[0];
        if node.kind() == K::Match && matches!(cursor.token.kind(), K::LBrace | K::Comma) {
            return Context::Pattern(
                node.children().next().and_then(|it| cursor.type_of(it)).cloned(),
            );
        }
        self
    }
}

/// The patterns and targets whose variables are in scope, the innermost first.
pub(super) fn binding_ranges(cursor: &Cursor) -> Vec<TextRange> {
    let is_past = |node: &Node| node.range().end() <= cursor.token.range().start();
    let mut bindings = Vec::new();
    for &node in &cursor.around {
        let earlier = node.children().filter(is_past);
        match node.kind() {
            K::Block => {
                let declares = |it: &Node| {
                    matches!(it.kind(), K::Let | K::Var | K::Assign) && it.leaf(K::InKw).is_none()
                };
                let targets: Vec<_> =
                    earlier.filter(declares).filter_map(|it| it.children().next()).collect();
                bindings.extend(targets.into_iter().rev());
            }
            K::Let | K::Var if cursor.is_after(node, K::InKw) => bindings.extend(earlier.take(1)),
            K::Foreach if cursor.is_after(node, K::RParen) => bindings.extend(earlier.take(1)),
            K::Arm => bindings.extend(earlier.take(1)),
            K::FunctionClause | K::MappingClause | K::Termination => bindings.extend(earlier),
            _ => {}
        }
    }
    bindings.into_iter().map(Node::range).collect()
}
