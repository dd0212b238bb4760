//! Types, as annotations and aliases write them.

use super::*;

pub fn at_name(p: &Parser) -> bool {
    p.at(Kind::TypeName) || p.at(Kind::Name) && p.nth_text(0).starts_with('_')
}

pub fn ty(p: &mut Parser) {
    let half_typed = p.start();
    arrows(p, |p| {
        p.bump();
        simple(p);
        true
    });
    if !p.at(Kind::Minus) {
        return half_typed.abandon();
    }
    error(p, "expected `->`");
    p.bump();
    half_typed.complete(p, Kind::Missing);
}

/// A type before the `->` of an arm or a lambda. It takes an arrow only if a type follows, and
/// then another arrow or a guard.
pub fn before_arrow(p: &mut Parser) {
    arrows(p, |p| {
        let (start, errors) = (p.checkpoint(), p.errors().len());
        p.bump();
        simple(p);
        let is_type =
            p.errors().len() == errors && matches!(p.current(), Kind::Arrow | Kind::WhenKw);
        if !is_type {
            p.rewind(start);
        }
        is_type
    });
}

/// `a -> b -> c`, for as long as `step` takes an arrow and a type.
fn arrows(p: &mut Parser, step: fn(&mut Parser) -> bool) {
    let marker = p.start();
    simple(p);
    let mut is_function = false;
    while p.at(Kind::Arrow) && step(p) {
        is_function = true;
    }
    if is_function { _ = marker.complete(p, Kind::FunctionType) } else { marker.abandon() }
}

fn simple(p: &mut Parser) {
    nested(p, |p| match p.current() {
        _ if at_name(p) => {
            let takes_argument =
                matches!(p.nth(1), Kind::TypeName | Kind::OpenParen | Kind::OpenBracket);
            if p.nth_text(0) == "IO" && takes_argument {
                error_here(p, "V has no way to write an `IO` type in an annotation");
            }
            node(p, Kind::NamedType, |p| p.bump_as(Kind::TypeName));
        }
        Kind::Name => {
            error_here(p, "expected a type: an annotation cannot have a type variable");
            node(p, Kind::Missing, |p| p.bump());
        }
        Kind::OpenParen => node(p, Kind::Parens, |p| bracketed(p, Kind::CloseParen, ty)),
        Kind::OpenBrace => record(p, false, ty),
        Kind::OpenBracket => node(p, Kind::List, |p| {
            p.bump();
            ty(p);
            expect_closing(p, Kind::CloseBracket);
        }),
        Kind::Hash => node(p, Kind::AccessorType, |p| {
            p.bump();
            expect(p, Kind::OpenParen, "`(`");
            simple(p);
            expect(p, Kind::Arrow, "`->`");
            simple(p);
            expect_closing(p, Kind::CloseParen);
        }),
        _ => missing(p, "a type"),
    });
}
