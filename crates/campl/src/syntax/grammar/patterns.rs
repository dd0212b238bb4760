//! Patterns.

use super::{
    Parser,
    SyntaxKind::{self, *},
};

/// Patterns between commas, maybe none.
pub(super) fn list(p: &mut Parser) {
    if starts_pattern(p.current()) {
        p.node(Values, |p| p.list(starts_pattern, pattern));
    }
}

fn starts_pattern(kind: SyntaxKind) -> bool {
    matches!(kind, Lower | Upper | Underscore | LeftParen | LeftBracket)
        || matches!(kind, IntLiteral | DoubleLiteral | CharLiteral | StringLiteral)
}

pub(super) fn pattern(p: &mut Parser) {
    p.nested(|p| {
        let marker = p.start();
        atom(p);
        if !p.eat(Colon) {
            return marker.abandon();
        }
        pattern(p);
        marker.complete(p, ConsPattern);
    });
}

fn atom(p: &mut Parser) {
    match p.current() {
        Lower => p.keyword_node(VariablePattern, |_| {}),
        Underscore => p.keyword_node(WildcardPattern, |_| {}),
        IntLiteral | CharLiteral | StringLiteral => p.keyword_node(LiteralPattern, |_| {}),
        DoubleLiteral => {
            p.fail_here("a `Double` cannot be a pattern");
            p.keyword_node(Error, |_| {});
        }
        Upper => p.keyword_node(ConstructorPattern, |p| {
            if p.eat(LeftParen) {
                p.list(starts_pattern, pattern);
                p.expect(RightParen, "`)`");
            }
        }),
        LeftBracket => p.keyword_node(ListPattern, |p| {
            p.list(starts_pattern, pattern);
            p.expect(RightBracket, "`]`");
        }),
        LeftParen if p.nth(1) == Upper && p.nth(2) == ColonEquals => {
            p.keyword_node(RecordPattern, |p| {
                p.full_list(field);
                p.expect(RightParen, "`)`");
            });
        }
        LeftParen => p.keyword_node(TuplePattern, |p| {
            if !p.at(RightParen) {
                p.full_list(pattern);
            }
            p.expect(RightParen, "`)`");
        }),
        _ => p.node(Error, |p| p.expected("a pattern")),
    }
}

fn field(p: &mut Parser) {
    p.node(FieldPattern, |p| {
        p.expect(Upper, "a destructor");
        p.expect(ColonEquals, "`:=`");
        pattern(p);
    });
}
