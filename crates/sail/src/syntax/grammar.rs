//! The grammar's entry point, its recovery, and the pieces that all of it shares.
//!
//! An item reports its first syntax error and no other. A broken item is parsed a second time, up
//! to the next line that starts a definition, so it never swallows its neighbours.

mod definitions;
mod expressions;
mod patterns;
mod types;

use syntax::{CompletedMarker, Parse, TOO_DEEP, Token};

use super::SyntaxKind::{self, *};

type Parser<'t> = syntax::Parser<'t, SyntaxKind>;
type Completed = CompletedMarker<SyntaxKind>;

pub(super) fn source_file(text: &str, tokens: Vec<Token<SyntaxKind>>) -> Parse {
    let mut p = Parser::new(text, tokens);
    let mut errors = Vec::new();
    while !p.at(Eof) {
        let (start, errors_before) = (p.checkpoint(), p.errors().len());
        definitions::item(&mut p, false);
        if p.errors().len() > errors_before {
            p.rewind(start);
            let fence = next_definition(&p);
            p.fenced(fence, |p| definitions::item(p, true));
            errors.extend(p.errors().get(errors_before).cloned());
        }
    }
    errors.sort_by_key(|it| it.range.start());
    Parse { errors, ..p.finish(SourceFile) }
}

/// The position of the first definition that surely is not part of the current one.
fn next_definition(p: &Parser) -> usize {
    let tokens = &p.tokens()[p.position()..];
    let modifiers = tokens.iter().take_while(|it| matches!(it.kind, Attribute | PrivateKw)).count();
    let starts_line = |token: &Token<SyntaxKind>| {
        let before = &p.text()[..token.range.start().into()];
        match token.kind {
            LetKw | StructKw | RegisterKw | ConstraintKw | Attribute | PrivateKw => {
                before.ends_with('\n')
            }
            kind => {
                starts_only_definitions(kind)
                    && before.trim_end_matches([' ', '\t']).ends_with('\n')
            }
        }
    };
    let found = tokens.iter().enumerate().skip(modifiers + 1).find(|(_, it)| starts_line(it));
    p.position() + found.map_or(tokens.len(), |(index, _)| index)
}

fn starts_only_definitions(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        DirectiveLine
            | BitfieldKw
            | DefaultKw
            | EndKw
            | EnumKw
            | FixityKw
            | FunctionKw
            | InstantiationKw
            | MappingKw
            | NewtypeKw
            | OutcomeKw
            | OverloadKw
            | ScatteredKw
            | TypeKw
            | UnionKw
            | ValKw
    )
}

/// Reports that `what` should come next: on the next token, or on the last if its line ends there.
fn expected(p: &mut Parser, what: &str) {
    let (previous, next) = (p.previous_range(), p.nth_range(0));
    let (range, message) = match p.current() {
        UnclosedString => (next, "this string is never closed".to_owned()),
        UnclosedComment => (next, "this comment is never closed".to_owned()),
        UnclosedAttribute => (next, "this attribute is never closed".to_owned()),
        Stray => (next, "this character has no meaning in Sail".to_owned()),
        kind if kind == Eof || gap(p).contains('\n') => {
            (previous, format!("expected {what} after this"))
        }
        _ => (next, format!("expected {what}, found `{}`", p.nth_text(0))),
    };
    p.error(range, message);
}

fn gap<'t>(p: &Parser<'t>) -> &'t str {
    &p.text()[p.previous_range().end().into()..p.nth_range(0).start().into()]
}

fn expect(p: &mut Parser, kind: SyntaxKind, what: &str) -> bool {
    let found = p.eat(kind);
    if !found {
        expected(p, what);
    }
    found
}

fn missing(p: &mut Parser, what: &str) -> Completed {
    expected(p, what);
    p.start().complete(p, Missing)
}

fn node(p: &mut Parser, kind: SyntaxKind, rule: impl FnOnce(&mut Parser)) -> Completed {
    let marker = p.start();
    rule(p);
    marker.complete(p, kind)
}

/// A node of just the current token.
fn token(p: &mut Parser, kind: SyntaxKind) -> Completed {
    node(p, kind, |p| p.bump())
}

/// Runs a recursive rule. Past the limit it gives up on the rest of the item.
fn nested(p: &mut Parser, rule: impl FnOnce(&mut Parser) -> Completed) -> Completed {
    p.nested(rule).unwrap_or_else(|| {
        p.error(p.previous_range(), TOO_DEEP);
        node(p, Missing, |p| {
            while !p.at(Eof) && !starts_only_definitions(p.current()) {
                p.bump();
            }
        })
    })
}

/// Elements between commas, up to and with `close`. Returns how many there were.
fn list(p: &mut Parser, close: SyntaxKind, mut element: impl FnMut(&mut Parser)) -> usize {
    let mut count = 0;
    while !p.at(close) && !p.at(Eof) {
        element(p);
        count += 1;
        if !p.eat(Comma) {
            break;
        }
    }
    expect_closing(p, close);
    count
}

fn expect_closing(p: &mut Parser, close: SyntaxKind) {
    let what = match close {
        RParen => "`)`",
        RBracket => "`]`",
        RList => "`|]`",
        RSet => "`|}`",
        _ => "`}`",
    };
    expect(p, close, what);
}

fn braced_list(p: &mut Parser, element: impl FnMut(&mut Parser)) {
    if expect(p, LBrace, "`{`") {
        list(p, RBrace, element);
    }
}

/// `()`, `(x)` or `(x, y)`.
fn parenthesised(p: &mut Parser, element: impl FnMut(&mut Parser)) -> Completed {
    let marker = p.start();
    p.bump();
    let kind = match list(p, RParen, element) {
        0 => Literal,
        1 => Paren,
        _ => Tuple,
    };
    marker.complete(p, kind)
}

fn at_name(p: &Parser) -> bool {
    matches!(p.current(), Ident | OperatorKw)
}

/// An identifier, or `operator +`.
fn name(p: &mut Parser) {
    if !at_name(p) {
        return expected(p, "a name");
    }
    node(p, Name, |p| {
        if !p.eat(Ident) {
            p.bump();
            expect(p, Operator, "an operator");
        }
    });
}

/// `f` or `f(x, y)`.
fn path_or_apply(p: &mut Parser, argument: impl FnMut(&mut Parser)) -> Completed {
    let marker = p.start();
    name(p);
    if !p.eat(LParen) {
        return marker.complete(p, Path);
    }
    list(p, RParen, argument);
    marker.complete(p, Apply)
}

fn at_literal(p: &Parser) -> bool {
    matches!(
        p.current(),
        Number
            | Real
            | BinaryLiteral
            | HexLiteral
            | StringLiteral
            | TrueKw
            | FalseKw
            | BitzeroKw
            | BitoneKw
            | UndefinedKw
    )
}

fn at_operator(p: &Parser, wanted: impl Fn(&str) -> bool) -> bool {
    p.at(Operator) && wanted(p.nth_text(0))
}

/// One operand, or a [`Chain`] of them.
fn chain(
    p: &mut Parser,
    operand: impl Fn(&mut Parser) -> Completed,
    at_infix: impl Fn(&Parser) -> bool,
) -> Completed {
    let first = operand(p);
    if !at_infix(p) {
        return first;
    }
    let marker = first.precede(p);
    while at_infix(p) {
        p.bump();
        operand(p);
    }
    marker.complete(p, Chain)
}
