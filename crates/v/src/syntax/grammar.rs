//! A file as a sequence of items, and the helpers that every rule uses.
//!
//! To V a file is one expression, in which each `let` scopes over the rest. So a half-typed
//! declaration would swallow all that follows. We end it at the next declaration that starts in
//! the first column instead, unless reading on gives a declaration without errors. An item that
//! has an error is read once more, by its [`layout`].

mod accessors;
mod declarations;
mod expressions;
mod layout;
mod patterns;
mod types;

use syntax::{TOO_DEEP, TextRange};

use super::{Kind, literals};

type Parser<'t> = syntax::Parser<'t, Kind, layout::Reading>;

/// A `let` in the first column most often starts the next declaration, but it may be part of this
/// one. Reading on to find out costs up to the rest of the file, so tries that fail have a budget:
/// so many times the file's tokens, and so many tokens more.
const SPARE_PASSES: usize = 16;
const SPARE_TOKENS: usize = 1_000_000;

/// The error past that budget. Its diagnostic has the code `limit`.
pub const TOO_MANY_UNFINISHED: &str =
    "the rest of the file is not checked: too many declarations before it are unfinished";

pub fn file(p: &mut Parser) {
    let mut budget = SPARE_PASSES * p.tokens().len() + SPARE_TOKENS;
    let mut fence = 0;
    while !p.at(Kind::Eof) {
        if budget == 0 {
            error_here(p, TOO_MANY_UNFINISHED);
            return node(p, Kind::Main, |p| skip_rest(p, Kind::Error));
        }
        if p.reuse(Kind::TopLevel) {
            continue;
        }
        if fence <= p.position() {
            fence = next_in_first_column(p, Kind::starts_declaration);
        }
        let (start, errors) = (p.checkpoint(), p.errors().len());
        let is_ended = p.fenced(fence, item) || p.position() < fence;
        let end = p.position();
        if is_ended && p.errors().len() == errors {
            continue;
        }
        if !is_ended && !p.at(Kind::Eof) {
            p.rewind(start);
            if item(p) && p.errors().len() == errors {
                continue;
            }
            budget = budget.saturating_sub(p.position().saturating_sub(fence));
        }
        p.rewind(start);
        let cut = match (is_ended, p.current().starts_declaration()) {
            (true, _) => layout::with_leftovers(p, end, fence),
            // What follows an unfinished declaration may be the program's final expression.
            (false, true) => layout::next_item(p, fence),
            (false, false) => fence,
        };
        layout::read_item(p, cut);
    }
}

/// Returns whether the item came to its proper end.
fn item(p: &mut Parser) -> bool {
    if p.current().starts_declaration() {
        let marker = p.start();
        let is_terminated = declarations::terminated(p);
        layout::skip_leftovers(p);
        marker.complete(p, Kind::TopLevel);
        return is_terminated;
    }
    let main = p.start();
    if let Some(keyword) = layout::half_keyword(p) {
        let word = p.nth_text(0);
        let message = format!(
            "unexpected `{word}`: a declaration starts with a keyword, such as `{keyword}`"
        );
        error_here(p, message);
        layout::skip_leftovers(p);
        main.complete(p, Kind::Main);
        return false;
    }
    let is_expression = expressions::starts(p.current());
    if is_expression {
        expressions::expression(p);
    }
    let is_last = p.position() == p.tokens().len();
    if !is_last {
        match p.current() {
            _ if !is_expression => error_here(p, "expected a declaration or an expression"),
            Kind::Eof | Kind::Semicolon => {
                error(p, "an expression can only end a file, and takes no `;`");
            }
            _ => error_here(p, "expected an operator or the end of the file"),
        }
        skip_statement(p, false);
        p.eat(Kind::Semicolon);
    }
    layout::skip_leftovers(p);
    main.complete(p, Kind::Main);
    is_last
}

/// The position of the first later token that is `wanted` and starts its line, or else the end.
fn next_in_first_column(p: &Parser, wanted: fn(Kind) -> bool) -> usize {
    let mut later = p.tokens().iter().enumerate().skip(p.position() + 1);
    let found = later.find(|(_, token)| wanted(token.kind) && starts_line(p, token.range));
    found.map_or(p.tokens().len(), |(position, _)| position)
}

fn starts_line(p: &Parser, range: TextRange) -> bool {
    p.text()[..range.start().into()].ends_with(['\n', '\r'])
}

/// Whether the parser is at what looks like the next top-level declaration.
fn at_next_item(p: &Parser) -> bool {
    p.current().starts_declaration() && starts_line(p, p.nth_range(0))
}

/// Whether nothing stands between the `n`th token and the one before it.
fn is_joined(p: &Parser, n: usize) -> bool {
    let before = n.checked_sub(1).map_or_else(|| p.previous_range(), |n| p.nth_range(n));
    p.nth(n) != Kind::Eof && before.end() == p.nth_range(n).start()
}

/// Reports that something is lacking: at the current token, or where the line stopped short.
fn error(p: &mut Parser, message: impl Into<String>) {
    let (previous, current) = (p.previous_range(), p.nth_range(0));
    let stopped = p.at(Kind::Eof)
        || p.text()[previous.end().into()..current.start().into()].contains(['\n', '\r']);
    p.error(if stopped { previous } else { current }, message);
}

fn error_here(p: &mut Parser, message: impl Into<String>) {
    p.error(p.nth_range(0), message);
}

fn expect(p: &mut Parser, kind: Kind, what: &str) -> bool {
    let found = p.eat(kind);
    if !found {
        error(p, format!("expected {what}"));
    }
    found
}

fn expect_name(p: &mut Parser, what: &str) {
    if p.at(Kind::Primitive) || p.at(Kind::UpdateKw) {
        error_here(p, format!("`{}` is reserved, so it cannot be {what}", p.nth_text(0)));
        p.bump();
    } else {
        expect(p, Kind::Name, what);
    }
}

fn node(p: &mut Parser, kind: Kind, rule: impl FnOnce(&mut Parser)) {
    let marker = p.start();
    rule(p);
    marker.complete(p, kind);
}

fn missing(p: &mut Parser, what: &str) {
    error(p, format!("expected {what}"));
    node(p, Kind::Missing, |_| {});
}

/// Runs a rule that can recurse. Past the limit, the rest of the item is given up.
fn nested<T: Default>(p: &mut Parser, rule: impl FnOnce(&mut Parser) -> T) -> T {
    p.nested(rule).unwrap_or_else(|| {
        error(p, TOO_DEEP);
        skip_rest(p, Kind::Missing);
        T::default()
    })
}

fn skip_rest(p: &mut Parser, kind: Kind) {
    node(p, kind, |p| {
        while !p.at(Kind::Eof) {
            p.bump();
        }
    });
}

/// Skips to the `;` that ends the current declaration, or to the `}` of the block that it is in.
fn skip_statement(p: &mut Parser, in_braces: bool) {
    let (mut declarations, mut braces) = (0, 0);
    let (skipped, start) = (p.start(), p.position());
    loop {
        match p.current() {
            Kind::Eof => break,
            Kind::OpenBrace => braces += 1,
            Kind::CloseBrace if braces > 0 => braces -= 1,
            Kind::CloseBrace if in_braces => break,
            _ if braces > 0 => {}
            Kind::Semicolon if declarations == 0 => break,
            Kind::Semicolon => declarations -= 1,
            kind if kind.starts_declaration() => declarations += 1,
            _ => {}
        }
        p.bump();
    }
    if p.position() == start { skipped.abandon() } else { _ = skipped.complete(p, Kind::Error) }
}

/// `element, element`, any number of them, between the current bracket and `close`.
fn bracketed(p: &mut Parser, close: Kind, mut element: impl FnMut(&mut Parser)) {
    p.bump();
    if !p.at(close) {
        element(p);
        while p.eat(Kind::Comma) {
            element(p);
        }
    }
    expect_closing(p, close);
}

fn expect_closing(p: &mut Parser, close: Kind) {
    let what = match close {
        Kind::CloseParen => "`)`",
        Kind::CloseBracket => "`]`",
        _ => "`}`",
    };
    expect(p, close, what);
}

/// `{label: value, ...}`. Only a pattern, which is `open`, may end in `...`.
fn record(p: &mut Parser, open: bool, value: fn(&mut Parser)) {
    node(p, Kind::Record, |p| {
        if p.nth(1) == Kind::CloseBrace {
            p.error(p.nth_range(0).cover(p.nth_range(1)), "a record needs at least one field");
        }
        let mut is_first = true;
        bracketed(p, Kind::CloseBrace, |p| {
            if open && !is_first && p.at(Kind::Ellipsis) && p.nth(1) != Kind::Comma {
                return p.bump();
            }
            is_first = false;
            node(p, Kind::Field, |p| {
                expect_name(p, "a label");
                expect(p, Kind::Colon, "`:`");
                value(p);
            });
        });
    });
}

/// Consumes a literal token.
fn literal(p: &mut Parser) {
    let text = p.nth_text(0);
    match p.current() {
        Kind::UnclosedString => error_here(p, "this string is not closed"),
        Kind::Number if literals::number(text).is_none() => {
            error_here(p, "expected a number of at most 32 bits");
        }
        Kind::Char | Kind::String if text.contains('\\') && literals::unquote(text).is_none() => {
            error_here(p, r#"unknown escape: V has `\b`, `\n`, `\r`, `\t`, `\\`, `\'` and `\"`"#);
        }
        _ => {}
    }
    p.bump();
}
