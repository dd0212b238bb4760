//! Types, sequential and concurrent: the checker tells them apart.

use super::{
    Parser,
    SyntaxKind::{self, *},
};

pub(super) fn list(p: &mut Parser, kind: SyntaxKind) {
    let starts_type = |kind| matches!(kind, Upper | LeftParen | LeftBracket | StoreTypeKw);
    p.node(kind, |p| p.list(starts_type, ty));
}

/// `values | inputs => outputs`
pub(super) fn process_type(p: &mut Parser) {
    list(p, Values);
    p.expect(Bar, "`|`");
    list(p, Inputs);
    p.expect(FatArrow, "`=>`");
    list(p, Outputs);
}

pub(super) fn ty(p: &mut Parser) {
    p.nested(|p| binary(p, Par, |p| binary(p, Tensor, atom)));
}

/// Neither `(+)` nor `(*)` associates.
fn binary(p: &mut Parser, operator: SyntaxKind, operand: fn(&mut Parser)) {
    let marker = p.start();
    operand(p);
    if !p.eat(operator) {
        return marker.abandon();
    }
    operand(p);
    marker.complete(p, BinaryType);
    if p.at(operator) {
        p.fail_here(&format!("`{}` does not associate: add parentheses", p.nth_text(0)));
    }
}

fn atom(p: &mut Parser) {
    match p.current() {
        Upper => p.keyword_node(NamedType, |p| {
            if p.eat(LeftParen) {
                list(p, Values);
                if p.eat(Bar) {
                    list(p, Inputs);
                }
                p.expect(RightParen, "`)`");
            }
        }),
        LeftParen => p.keyword_node(TupleType, |p| {
            if !p.at(RightParen) {
                p.full_list(ty);
            }
            p.expect(RightParen, "`)`");
        }),
        LeftBracket => p.keyword_node(ListType, |p| {
            ty(p);
            p.expect(RightBracket, "`]`");
        }),
        StoreTypeKw => p.keyword_node(StoreType, |p| {
            p.expect(LeftParen, "`(`");
            process_type(p);
            p.expect(RightParen, "`)`");
        }),
        _ => p.node(Error, |p| p.expected("a type")),
    }
}
