//! `let`, `type alias` and `import`.

use super::*;
use crate::syntax::MISSING_SEMICOLON;

const BUILT_IN: [&str; 13] =
    ["+", "-", "*", "/", "<=", "<", "=", "!=", ">=", ">", "::", "&&", "||"];

/// A declaration and its `;`. Returns whether that was there.
pub fn terminated(p: &mut Parser) -> bool {
    let marker = p.start();
    let kind = contents(p);
    if !p.at(Kind::Semicolon) {
        error(p, MISSING_SEMICOLON);
        skip_statement(p, false);
    }
    let is_terminated = p.eat(Kind::Semicolon);
    marker.complete(p, kind);
    is_terminated
}

/// A declaration in a `do` or an `update`, where `;` separates.
pub fn bare(p: &mut Parser) {
    let marker = p.start();
    let kind = contents(p);
    marker.complete(p, kind);
}

fn contents(p: &mut Parser) -> Kind {
    let keyword = p.current();
    p.bump();
    match keyword {
        Kind::ImportKw => {
            match p.current() {
                Kind::String | Kind::UnclosedString => literal(p),
                _ => error(p, "expected the path of a library, as a string"),
            }
            Kind::Import
        }
        Kind::TypeKw => {
            alias(p);
            Kind::Alias
        }
        _ if at_function(p) => {
            function(p);
            Kind::LetFunction
        }
        _ => {
            patterns::pattern(p);
            definition(p);
            Kind::LetPattern
        }
    }
}

fn alias(p: &mut Parser) {
    expect(p, Kind::AliasKw, "`alias`");
    if !types::at_name(p) {
        error(p, "expected a name that starts with a capital letter");
    } else {
        if matches!(p.nth_text(0), "Int" | "Bool" | "Char") {
            error_here(p, format!("the type `{}` cannot be redefined", p.nth_text(0)));
        }
        p.bump_as(Kind::TypeName);
    }
    expect(p, Kind::Equals, "`=`");
    types::ty(p);
}

fn at_function(p: &Parser) -> bool {
    match p.current() {
        Kind::RecKw | Kind::InfixKw => true,
        Kind::Name | Kind::Primitive | Kind::UpdateKw => patterns::starts_at(p, 1),
        _ => expressions::at_operator_value(p),
    }
}

/// `rec infixl 5 (<+>) x y: Int = body`
fn function(p: &mut Parser) {
    let is_recursive = p.eat(Kind::RecKw);
    let has_fixity = p.at(Kind::InfixKw);
    if has_fixity {
        node(p, Kind::Fixity, fixity);
    }
    node(p, Kind::Binder, |p| {
        if p.eat(Kind::OpenParen) {
            operator_name(p);
            expect_closing(p, Kind::CloseParen);
        } else {
            if has_fixity {
                error(p, "expected an operator in parentheses");
            }
            expect_name(p, "a name");
        }
    });
    patterns::parameters(p, is_recursive);
    if p.at(Kind::Colon) {
        node(p, Kind::ResultType, |p| {
            p.bump();
            types::ty(p);
        });
    }
    definition(p);
}

fn fixity(p: &mut Parser) {
    p.bump();
    if !matches!(p.nth_text(0).as_bytes(), [b'1'..=b'9']) {
        error(p, "expected a priority from 1 to 9");
    }
    p.eat(Kind::Number);
}

fn operator_name(p: &mut Parser) {
    let len = expressions::operator_len(p, 0);
    let is_punctuation =
        matches!(p.current(), Kind::Arrow | Kind::Bar | Kind::Colon | Kind::DotDot);
    match len {
        0 if !is_punctuation => return error(p, "expected an operator"),
        0 | 1 if is_punctuation || BUILT_IN.contains(&p.nth_text(0)) => {
            error_here(p, format!("`{}` is built in, and cannot be redefined", p.nth_text(0)));
            return p.bump();
        }
        _ => {}
    }
    expressions::operator(p, len);
}

/// `= expression`
fn definition(p: &mut Parser) {
    if expect(p, Kind::Equals, "`=`") {
        expressions::expression(p);
    } else {
        node(p, Kind::Missing, |_| {});
    }
}
