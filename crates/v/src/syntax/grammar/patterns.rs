//! Patterns and parameters.

use super::*;

pub fn starts_at(p: &Parser, n: usize) -> bool {
    use Kind::*;
    p.nth(n).is_literal()
        || matches!(p.nth(n), Name | Primitive | Underscore | OpenParen | OpenBracket | OpenBrace)
        || at_signed_number(p, n)
}

fn at_signed_number(p: &Parser, n: usize) -> bool {
    p.nth(n + 1) == Kind::Number && matches!(p.nth_text(n), "-" | "+") && is_joined(p, n + 1)
}

pub fn parameters(p: &mut Parser, required: bool) {
    node(p, Kind::Parameters, |p| {
        if required && !starts_at(p, 0) {
            error(p, "expected a parameter");
        }
        let errors = p.errors().len();
        while starts_at(p, 0) {
            simple(p);
            // The body below a half-typed parameter is no further parameter.
            if p.errors().len() > errors && layout::at_next_statement(p) {
                break;
            }
        }
    });
}

pub fn pattern(p: &mut Parser) {
    compound(p, types::ty);
}

/// The pattern of an arm, whose `->` is no part of an annotation.
pub fn before_arrow(p: &mut Parser) {
    compound(p, types::before_arrow);
}

/// `simple: Type` or `simple :: simple :: simple`. Returns whether it is annotated.
fn compound(p: &mut Parser, annotation: fn(&mut Parser)) -> bool {
    nested(p, |p| {
        let marker = p.start();
        let is_annotated = simple(p);
        match p.current() {
            Kind::Colon => {
                if is_annotated {
                    error_here(p, "this pattern has a type already");
                }
                p.bump();
                annotation(p);
                marker.complete(p, Kind::Annotated);
                true
            }
            Kind::Cons => {
                while p.eat(Kind::Cons) {
                    simple(p);
                }
                marker.complete(p, Kind::ConsPattern);
                false
            }
            _ => {
                marker.abandon();
                is_annotated
            }
        }
    })
}

/// A pattern that can be a parameter. Returns whether it is an annotated one in parentheses.
pub fn simple(p: &mut Parser) -> bool {
    match p.current() {
        Kind::Name | Kind::Primitive => node(p, Kind::Variable, |p| expect_name(p, "a variable")),
        Kind::Underscore => node(p, Kind::Wildcard, |p| p.bump()),
        Kind::OpenParen => {
            let (mut count, mut is_annotated) = (0, false);
            node(p, Kind::Parens, |p| {
                bracketed(p, Kind::CloseParen, |p| {
                    is_annotated = compound(p, types::ty);
                    count += 1;
                });
            });
            return count == 1 && is_annotated;
        }
        Kind::OpenBracket => node(p, Kind::List, |p| bracketed(p, Kind::CloseBracket, pattern)),
        Kind::OpenBrace => record(p, true, pattern),
        kind if kind.is_literal() => node(p, Kind::Literal, literal),
        _ if at_signed_number(p, 0) => node(p, Kind::Literal, |p| {
            p.bump();
            literal(p);
        }),
        _ => missing(p, "a pattern"),
    }
    false
}
