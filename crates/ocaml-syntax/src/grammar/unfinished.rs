//! What is left when a key has just been typed: half a keyword, half an arrow, an empty branch.
//!
//! Each is known for what it is, so the code around it is read as it will be once it is finished.

use super::{recovery::Unit, *};
use crate::half_typed;

/// Whether the token at `position` is half of an item's keyword, with a line to itself, and so
/// placed that an item could be there.
pub(super) fn is_half_item(p: &Parser, position: usize, closer: SyntaxKind) -> bool {
    let Some(token) = p.tokens().get(position).filter(|it| it.kind == Lower) else { return false };
    let next = p.tokens()[..p.fence()].get(position + 1).map_or(Eof, |it| it.kind);
    let layout = recovery::layout(p);
    half_typed::item_keyword(&p.text()[token.range]).is_some()
        && (next == Eof || next == closer || items::may_follow(next))
        && layout.starts_line(position)
        && layout.starts_line(position + 1)
}

/// Where a unit that went wrong at `failure` would end well, were it not for half a keyword below it:
///
/// ```text
/// type t = A | B
/// le
/// ```
pub(super) fn half_item_after(
    p: &Parser,
    unit: Unit,
    start: usize,
    failure: usize,
) -> Option<usize> {
    let layout = recovery::layout(p);
    (failure.saturating_sub(1).max(start + 1)..=failure).find(|&position| {
        position < p.fence()
            && layout.indent(position) <= layout.indent(start)
            && is_half_item(p, position, unit.closer)
    })
}

/// At a `-` that is no sign.
pub(super) fn at_half_arrow(p: &Parser) -> bool {
    p.at(Minus) && !matches!(p.nth(1), Int | Float)
}

/// Half an arrow is not the start of a negation.
pub(super) fn arrow(p: &mut Parser) {
    let is_half = at_half_arrow(p);
    expect(p, Arrow);
    if is_half && p.at(Minus) {
        p.bump();
    }
}

/// Stands for `what` in a branch that the next branch follows at once, as in `| A -> | B -> 1`.
/// Nothing else can have been misread, so the item is not broken and its other errors are true.
pub(super) fn gap(p: &mut Parser, what: &str) {
    node(p, Missing, |p| recovery::expected_in_gap(p, what));
}

/// What follows the pattern and the guard of a case, if it is no more than a part of `->` before
/// the next case. Says whether it was.
pub(super) fn empty_case(p: &mut Parser) -> bool {
    if !matches!(p.current(), Arrow | Minus) || p.nth(1) != Bar {
        return false;
    }
    if p.eat(Arrow) {
        gap(p, "an expression");
    } else {
        gap(p, "`->`");
        p.bump();
    }
    true
}
