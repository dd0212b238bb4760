//! Whether code can be moved without a change in what it does, or in how often.

use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::inference::Target;

use super::{
    Cursor, is_expression,
    scopes::{head, is_parameter},
};
use crate::answers::trees::descendants;

/// Whether an expression gives the same whenever it is evaluated, and does nothing else.
pub(super) fn is_pure(cursor: &Cursor, expr: Node) -> bool {
    let parts = || expr.children().filter(|it| is_expression(*it)).all(|it| is_pure(cursor, it));
    let is_standard = |operator: ocaml_syntax::Leaf| {
        let mut sites = cursor.sites().filter(|it| it.1 == operator.range());
        let is_own = sites.any(|(site, _)| match cursor.details.facts.target(site) {
            Target::Variable(_) => true,
            Target::Value(member) => {
                member.origin.is_some_and(|it| project::root(cursor.db, it.item.source()).is_some())
            }
            _ => false,
        });
        !is_own && PURE_OPERATORS.split(' ').any(|it| it == operator.text())
    };
    match expr.kind() {
        K::LiteralExpr
        | K::ValueExpr
        | K::ConstructorExpr
        | K::TagExpr
        | K::FunExpr
        | K::FunctionExpr => true,
        K::ParenExpr | K::TupleExpr | K::ListExpr | K::ConstructExpr | K::IfExpr => parts(),
        K::InfixExpr | K::PrefixExpr => expr.leaves().all(is_standard) && parts(),
        K::FieldExpr => {
            let mut sites = cursor.sites().filter(|it| it.1.end() == expr.range().end());
            parts()
                && sites.any(|(site, _)| match cursor.details.facts.target(site) {
                    Target::Field(owner, index) => {
                        owner.fields().get(*index as usize).is_some_and(|it| !it.header.mutable)
                    }
                    Target::InlineField(header) => !header.mutable,
                    _ => false,
                })
        }
        _ => false,
    }
}

/// Not division, which may raise, nor comparison, which may read what is mutable.
const PURE_OPERATORS: &str = "+ - * +. -. *. /. ** ^ @ :: && || land lor lxor lsl lsr asr";

/// Whether evaluating `parent` always evaluates `child` once, in the same scope, and with no
/// statement before it.
pub fn is_evaluated_at_once(parent: Node, child: Node) -> bool {
    let is_first = head(parent).is_some_and(|it| it.range() == child.range());
    match parent.kind() {
        K::ParenExpr | K::ApplyExpr | K::LabelledArgument | K::ConstructExpr | K::PrefixExpr => {
            true
        }
        K::TupleExpr | K::ListExpr | K::ArrayExpr | K::RecordExpr | K::RecordField => true,
        K::FieldExpr | K::IndexExpr | K::AssignExpr | K::SendExpr => true,
        K::InfixExpr => {
            let is_lazy = |it: K| matches!(it, K::Amp2 | K::Bar2 | K::Amp | K::OrKw);
            is_first || !parent.leaves().any(|it| is_lazy(it.kind()))
        }
        K::MatchExpr => {
            let handles = |case: Node| {
                let mut patterns = head(case).into_iter().flat_map(descendants);
                patterns.any(|it| matches!(it.kind(), K::ExceptionPat | K::EffectPat))
            };
            is_first && !parent.children().filter(|it| it.kind() == K::MatchCase).any(handles)
        }
        K::IfExpr | K::SequenceExpr => is_first,
        K::LetBinding => !parent.children().skip(1).any(is_parameter),
        K::LetExpr => is_first && parent.leaf(K::RecKw).is_none(),
        _ => false,
    }
}
