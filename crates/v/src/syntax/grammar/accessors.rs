//! What follows `#` or a dot: `a`, `a.b`, `(a, b)` and `'variable`.

use super::*;

/// An accessor that must touch the token before it.
pub fn attached(p: &mut Parser) {
    if is_joined(p, 0) {
        accessor(p);
    } else {
        p.error(
            p.previous_range(),
            format!("expected a label right after `{}`", &p.text()[p.previous_range()]),
        );
        node(p, Kind::Missing, |_| {});
    }
}

pub fn accessor(p: &mut Parser) {
    nested(p, |p| {
        let stacked = p.start();
        step(p);
        if !at_further_step(p) {
            return stacked.abandon();
        }
        while at_further_step(p) {
            p.bump();
            step(p);
        }
        stacked.complete(p, Kind::Stacked);
    });
}

/// A dot with a space on either side composes functions.
fn at_further_step(p: &Parser) -> bool {
    let starts_step =
        matches!(p.nth(1), Kind::Name | Kind::QuotedName | Kind::Char | Kind::OpenParen);
    p.at(Kind::Dot) && is_joined(p, 0) && is_joined(p, 1) && starts_step
}

fn step(p: &mut Parser) {
    match p.current() {
        Kind::Name | Kind::Primitive => node(p, Kind::Label, |p| expect_name(p, "a label")),
        // The variable `f'` looks like a character when it is quoted.
        Kind::QuotedName | Kind::Char
            if p.nth_text(0)[1..].starts_with(|it: char| it == '_' || it.is_lowercase()) =>
        {
            node(p, Kind::Variable, |p| p.bump_as(Kind::QuotedName));
        }
        Kind::OpenParen => node(p, Kind::Joined, |p| {
            if p.nth(1) == Kind::CloseParen {
                p.error(p.nth_range(1), "expected a label");
            }
            bracketed(p, Kind::CloseParen, accessor);
        }),
        _ => missing(p, "a label"),
    }
}
