//! The second reading of an item that has a syntax error, in which indentation counts.
//!
//! A half-typed line would take the lines below it for its rest:
//!
//! ```text
//! let greeting name =
//!     let title = if name = "" then
//!     "Hello, " @ title @ name
//! ;
//! ```
//!
//! So here a declaration, a statement or an arm that starts a line ends before the next line that is
//! indented no further. The error is then on the half-typed line, and the other lines keep their types.

use super::*;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Reading {
    #[default]
    Strict,
    ByLayout,
}

/// Reads an item that has an error, and that ends before the token at `end`.
pub fn read_item(p: &mut Parser, end: usize) {
    let (start, errors) = (p.checkpoint(), p.errors().len());
    p.state = Reading::ByLayout;
    p.fenced(end, item);
    p.state = Reading::Strict;
    // The layout hid the error, so it tells nothing.
    if p.errors().len() == errors {
        p.rewind(start);
        p.fenced(end, item);
    }
}

/// Where the line of the next item starts, at the latest at `fence`.
pub fn next_item(p: &Parser, fence: usize) -> usize {
    let own = indent_at(p, p.position()).unwrap_or(0);
    let starts_item = |position: &usize| {
        expressions::starts_term(p.tokens()[*position].kind)
            && indent_at(p, *position).is_some_and(|it| it <= own)
    };
    (p.position() + 1..fence).find(starts_item).unwrap_or(fence)
}

/// An item ended at `end`. If the lines that are indented below it go on to a later `;`, its error
/// made it end too soon, and they are its own.
pub fn with_leftovers(p: &Parser, end: usize, fence: usize) -> usize {
    if indent_at(p, p.position()).is_none() {
        return end;
    }
    let next = next_item(p, fence);
    if next > end && p.tokens()[next - 1].kind == Kind::Semicolon { next } else { end }
}

/// The keyword of a declaration, if its first letters are all that is on the line that starts here.
pub fn half_keyword(p: &Parser) -> Option<&'static str> {
    let is_alone = p.nth(1) == Kind::Eof || indent_at(p, p.position() + 1).is_some();
    if p.state != Reading::ByLayout || !p.at(Kind::Name) || !is_alone {
        return None;
    }
    ["let", "type", "import"].into_iter().find(|it| it.starts_with(p.nth_text(0)))
}

pub fn skip_leftovers(p: &mut Parser) {
    if p.state == Reading::ByLayout && !p.at(Kind::Eof) {
        skip_rest(p, Kind::Error);
    }
}

/// Runs `rule`, which reads a declaration or a statement.
pub fn statement<T>(p: &mut Parser, rule: impl FnOnce(&mut Parser) -> T) -> T {
    use Kind::*;
    let continues = |kind| {
        matches!(kind, Semicolon | Bar | ThenKw | ElseKw | CloseParen | CloseBracket | CloseBrace)
    };
    match end_of_construct(p, continues) {
        Some(end) => p.fenced(end, rule),
        None => rule(p),
    }
}

/// Runs `rule`, which reads an arm. What it leaves of its lines is skipped if another arm follows.
pub fn arm(p: &mut Parser, rule: impl FnOnce(&mut Parser)) {
    let end = end_of_construct(p, |kind| kind != Kind::Bar);
    let Some(end) = end.filter(|it| p.tokens()[*it].kind == Kind::Bar) else { return rule(p) };
    let errors = p.errors().len();
    p.fenced(end, |p| {
        rule(p);
        if p.errors().len() > errors && !p.at(Kind::Bar) {
            skip_leftovers(p);
        }
    });
}

/// At the end of a statement's lines, whether the `}` of its block or its own `;` comes next.
pub fn is_last_statement(p: &Parser) -> bool {
    let next = p.tokens().get(p.position()).map(|it| it.kind);
    p.state == Reading::ByLayout && matches!(next, Some(Kind::CloseBrace | Kind::Semicolon))
}

/// Whether what is unfinished is followed by the next statement, on a line of its own.
pub fn at_next_statement(p: &Parser) -> bool {
    p.state == Reading::ByLayout
        && expressions::starts_term(p.current())
        && indent_at(p, p.position()).is_some()
}

/// The next line that is indented less than the one that starts here, or as far and with a token that
/// `continues` nothing.
fn end_of_construct(p: &Parser, continues: impl Fn(Kind) -> bool) -> Option<usize> {
    if p.state != Reading::ByLayout || p.at(Kind::Eof) {
        return None;
    }
    let own = indent_at(p, p.position())?;
    (p.position() + 1..p.fence()).find(|&position| {
        let kind = p.tokens()[position].kind;
        indent_at(p, position).is_some_and(|it| it < own || it == own && !continues(kind))
    })
}

/// The column of the token at `position`, if it is the first on its line.
fn indent_at(p: &Parser, position: usize) -> Option<usize> {
    crate::syntax::indentation(p.text(), p.tokens().get(position)?.range.start())
}
