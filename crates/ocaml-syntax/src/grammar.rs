//! The grammar, by recursive descent: one family of constructs to a file.
//!
//! A rule that finds something missing says so and goes on without consuming anything; what that
//! leads to is up to [`recovery`].

mod attributes;
mod bindings;
mod classes;
mod declarations;
mod expressions;
mod items;
mod layout;
mod modules;
mod names;
mod operands;
mod patterns;
mod recovery;
mod tuples;
mod types;
mod unfinished;

use syntax::{CompletedMarker, Marker, Parse, SyntaxError, TextRange, Token, reparse::Reusable};

use self::recovery::{close, error, expect, expected, missing};
use super::{
    SourceKind,
    SyntaxKind::{self, *},
};

type Parser<'t> = syntax::Parser<'t, SyntaxKind, State>;
type Completed = CompletedMarker<SyntaxKind>;

/// How tall chains such as `a + b + c` may make a tree. They grow without the parser recursing.
const MAX_HEIGHT: u32 = 20_000;

#[derive(Default)]
struct State {
    recovery: recovery::Recovery,
    /// At least the height of what the innermost [`nested`] rule has parsed.
    height: u32,
    /// The height of the tallest chain.
    tallest: u32,
}

pub(super) fn source_file(
    text: &str,
    tokens: Vec<Token<SyntaxKind>>,
    kind: SourceKind,
    reusable: &Reusable,
) -> Parse {
    let mut reusable = reusable.clone();
    let mut bad_comments = Vec::new();
    for token in tokens.iter().filter(|it| matches!(it.kind, BadComment | UnclosedText)) {
        reusable.damage(token.range);
        bad_comments.extend((token.kind == BadComment).then_some(token.range));
    }
    let could_reuse = !reusable.is_empty();
    let mut p = Parser::with_state(text, tokens, State::default()).reusing(reusable);
    items::list(&mut p, kind, Eof);
    // The heights of reused nodes were not counted, and near the limit they could matter.
    if could_reuse && p.state.tallest > MAX_HEIGHT - syntax::MAX_NESTING {
        return source_file(text, p.into_tokens(), kind, &Reusable::default());
    }
    let mut parse = p.finish(SourceFile);
    report_comments(&mut parse, text, &bad_comments);
    parse
}

fn report_comments(parse: &mut Parse, text: &str, comments: &[TextRange]) {
    // What is missing just before such a comment is inside it.
    let precedes_comment = |range: TextRange| {
        let next = text.len() - text[range.end().into()..].trim_start().len();
        comments.iter().any(|it| usize::from(it.start()) == next)
    };
    parse.errors.retain(|error| !precedes_comment(error.range));
    parse.errors.extend(comments.iter().map(|&comment| {
        let (range, message) = if text[comment].ends_with("*)") && text[comment].contains('"') {
            (comment, "unclosed string in this comment")
        } else {
            (TextRange::at(comment.start(), 2.into()), "unclosed comment")
        };
        SyntaxError { range, message: message.to_owned() }
    }));
    parse.errors.sort_by_key(|error| error.range.start());
}

/// Every cycle of rules passes through this.
#[inline]
fn nested(p: &mut Parser, rule: impl FnOnce(&mut Parser) -> Completed) -> Completed {
    let outer = std::mem::take(&mut p.state.height);
    let node = p.nested(rule).unwrap_or_else(|| recovery::too_deep(p));
    p.state.height = outer.max(p.state.height + 1);
    node
}

/// Starts the next link of a chain that nests to the left.
fn link(p: &mut Parser, left: Completed) -> Marker {
    let marker = left.precede(p);
    p.state.height += 1;
    p.state.tallest = p.state.tallest.max(p.state.height);
    if p.state.height > MAX_HEIGHT {
        recovery::too_deep(p);
    }
    marker
}

fn node(p: &mut Parser, kind: SyntaxKind, rule: impl FnOnce(&mut Parser)) -> Completed {
    let marker = p.start();
    rule(p);
    marker.complete(p, kind)
}

/// A node of one token.
fn single(p: &mut Parser, kind: SyntaxKind) -> Completed {
    node(p, kind, |p| p.bump())
}

/// The current token, `rule`, and `closer`.
fn delimited(p: &mut Parser, closer: SyntaxKind, rule: impl FnOnce(&mut Parser)) {
    let opener = p.position();
    p.bump();
    rule(p);
    close(p, opener, closer);
}

/// One or more.
fn separated<T>(p: &mut Parser, separator: SyntaxKind, mut rule: impl FnMut(&mut Parser) -> T) {
    rule(p);
    while p.eat(separator) {
        rule(p);
    }
}

/// One or more, with semicolons between them and perhaps after the last.
fn semicolon_list<T>(p: &mut Parser, closer: SyntaxKind, mut rule: impl FnMut(&mut Parser) -> T) {
    rule(p);
    while p.eat(Semi) && !p.at(closer) && !p.at(Eof) {
        rule(p);
    }
}

/// The brackets of a list or an array, with any number of elements.
fn elements<T>(p: &mut Parser, closer: SyntaxKind, rule: impl FnMut(&mut Parser) -> T) {
    delimited(p, closer, |p| {
        if !p.at(closer) && !p.at(Eof) {
            semicolon_list(p, closer, rule);
        }
    });
}

/// A literal, or a token that the lexer refused.
fn literal(p: &mut Parser) {
    if p.current().problem().is_some() {
        expected(p, "a literal");
    }
    p.bump();
}
