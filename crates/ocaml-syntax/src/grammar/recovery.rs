//! One mistake, one error.
//!
//! The unit of recovery is an item, or one binding of a `let` item. It is first read strictly, and
//! that reading stops at the first error. If it fails, it is read again leniently, up to where the
//! layout says that the next unit starts. Then only its first error is reported, and its last
//! child is an error node with whatever was left over.

use std::{cell::OnceCell, mem};

use syntax::{SyntaxError, TOO_DEEP, TextRange, reparse::Reusable};

use super::{Completed, Parser, items, layout::Layout, node, unfinished};
use crate::SyntaxKind::{self, *};

#[derive(Clone, Default)]
enum Mode {
    #[default]
    Strict,
    /// The strict reading has failed and is unwinding.
    Failed(Failure),
    Lenient {
        has_reported: bool,
    },
}

#[derive(Clone, Copy)]
struct Failure {
    position: usize,
    /// A `struct` or a `sig` had no `end`.
    is_unclosed_block: bool,
}

#[derive(Default)]
pub(super) struct Recovery {
    mode: Mode,
    layout: OnceCell<Layout>,
    unit_start: Option<usize>,
    /// Where the last broken unit ended. What is missing there is part of the same mistake.
    quiet_at: Option<usize>,
    /// A block may have taken the `end` of one around it.
    doubts_ends: bool,
    /// How many tokens have been read or searched in vain.
    wasted: usize,
}

/// What is around a unit.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    /// The token that ends the list of items.
    pub(super) closer: SyntaxKind,
    pub(super) is_binding: bool,
    /// The kind of node that the previous tree may have for it.
    pub(super) reusable: Option<SyntaxKind>,
}

impl Unit {
    /// Whether the unit that began at `start` may end here.
    fn may_end(self, p: &Parser, start: usize) -> bool {
        let next = p.current();
        next == self.closer
            || next == Eof
            || items::may_follow(next) && !at_inner_let(p, start)
            || self.is_binding && matches!(next, AndKw | InKw)
    }
}

/// Whether a `let ... in` starts the next line, indented below the token at `outer`. No item can
/// follow another so, and what came before it is unfinished.
fn at_inner_let(p: &Parser, outer: usize) -> bool {
    // Correct code seldom passes these tests, and so does not pay for a layout.
    let indent = |position: usize| {
        let before = &p.text()[..p.tokens()[position].range.start().into()];
        let line = &before[before.rfind('\n').map_or(0, |it| it + 1)..];
        line.len() - line.trim_start().len()
    };
    p.at(LetKw)
        && p.text()[TextRange::new(p.previous_range().end(), p.nth_range(0).start())].contains('\n')
        && indent(p.position()) > indent(outer)
        && layout(p).partner(p.position()).is_some()
}

/// Whether a broken unit should read on as if there were a `;` here.
pub(super) fn at_lacking_semicolon(p: &Parser) -> bool {
    is_lenient(p) && p.state.recovery.unit_start.is_some_and(|start| at_inner_let(p, start))
}

/// Runs `rule`, which reads a record's field and its `;`, and says whether more fields may follow.
/// In a broken unit, a mistake does not reach past the line on which the next one seems to start.
pub(super) fn field(p: &mut Parser, rule: impl FnOnce(&mut Parser) -> bool) -> bool {
    let next = is_lenient(p).then(|| layout(p).next_field(p.position()..p.fence())).flatten();
    let Some(next) = next else { return rule(p) };
    p.fenced(next, |p| {
        if !rule(p) {
            expected_token(p, Semi);
        }
        if !p.at(Eof) {
            error(p, unexpected);
            skip_to(p, next);
        }
    });
    true
}

/// Parses a unit by `rule`, which returns the kind of its node.
pub(super) fn unit(p: &mut Parser, unit: Unit, rule: impl Fn(&mut Parser) -> SyntaxKind) {
    let (checkpoint, start) = (p.checkpoint(), p.position());
    if unit.reusable.is_some_and(|kind| reuse(p, kind)) {
        if unit.may_end(p, start) {
            return;
        }
        p.rewind(checkpoint);
    }
    let quiet_at = p.state.recovery.quiet_at;
    let outer_mode = mem::replace(&mut p.state.recovery.mode, Mode::Strict);
    let outer_start = p.state.recovery.unit_start.replace(start);
    // Once a file has cost too much, no reading goes far past its unit; and at twice that, a unit
    // within another is not read again, but takes that one with it.
    let is_hopeless = |p: &Parser| outer_start.is_some() && is_spent(p, 2);
    let end = if is_spent(p, 1) && !is_hopeless(p) { unit_end(p, unit, start) } else { p.fence() };
    let failure = read_strictly(p, unit, end, &rule).err();
    let gives_up = failure.is_some() && is_hopeless(p);
    if let Some(failure) = failure.filter(|_| !gives_up) {
        p.state.recovery.wasted += p.position() - start;
        p.rewind(checkpoint);
        p.state.recovery.quiet_at = quiet_at;
        if !read_before_half_item(p, unit, failure, &rule) {
            read_leniently(p, unit, failure, rule);
        }
    }
    p.state.recovery.mode = outer_mode;
    p.state.recovery.unit_start = outer_start;
    if gives_up {
        error(p, |p| SyntaxError {
            range: p.previous_range(),
            message: "too many syntax errors here".to_owned(),
        });
        skip_to(p, p.fence());
    }
}

fn read_strictly(
    p: &mut Parser,
    unit: Unit,
    end: usize,
    rule: impl Fn(&mut Parser) -> SyntaxKind,
) -> Result<(), Failure> {
    let (start, marker) = (p.position(), p.start());
    let kind = p.fenced(end + Reusable::LOOKAHEAD, rule);
    marker.complete(p, kind);
    match p.state.recovery.mode {
        Mode::Failed(failure) => Err(failure),
        _ if p.position() <= end && unit.may_end(p, start) => Ok(()),
        _ => Err(Failure { position: p.position(), is_unclosed_block: false }),
    }
}

/// Reads a unit that is whole but for half a keyword below it, which is then the next unit.
fn read_before_half_item(
    p: &mut Parser,
    unit: Unit,
    failure: Failure,
    rule: impl Fn(&mut Parser) -> SyntaxKind,
) -> bool {
    let (checkpoint, start) = (p.checkpoint(), p.position());
    let end = unfinished::half_item_after(p, unit, start, failure.position);
    let Some(end) = end.filter(|_| !unit.is_binding) else { return false };
    let quiet_at = p.state.recovery.quiet_at;
    p.state.recovery.mode = Mode::Strict;
    if p.fenced(end, |p| read_strictly(p, unit, end, rule).is_ok() && p.position() == end) {
        return true;
    }
    p.state.recovery.wasted += p.position() - start;
    p.rewind(checkpoint);
    p.state.recovery.quiet_at = quiet_at;
    false
}

fn read_leniently(
    p: &mut Parser,
    unit: Unit,
    failure: Failure,
    rule: impl Fn(&mut Parser) -> SyntaxKind,
) {
    let reported = p.errors().len();
    let end = unit_end(p, unit, failure.position);
    let doubted = p.state.recovery.doubts_ends;
    p.state.recovery.doubts_ends |= failure.is_unclosed_block;
    p.state.recovery.mode = Mode::Lenient { has_reported: false };
    let marker = p.start();
    let kind = p.fenced(end, |p| {
        let kind = rule(p);
        if p.errors().len() == reported && !p.at(Eof) {
            let SyntaxError { range, message } = unexpected(p);
            p.error(range, message);
        }
        skip_to(p, end);
        kind
    });
    if p.errors().len() == reported {
        // It reads well alone, as `let x = f ();` does, but not before what follows.
        let last = p.previous_range();
        p.error(last, format!("expected an expression after {}", quote(&p.text()[last])));
    }
    marker.complete(p, kind);
    p.state.recovery.doubts_ends = doubted;
    p.state.recovery.quiet_at = Some(p.position());
}

/// Whether recovery has used up its allowance `times` over. Retries nest, and so could multiply.
fn is_spent(p: &Parser, times: usize) -> bool {
    p.state.recovery.wasted > times * (8 * p.tokens().len() + 100_000)
}

pub(super) fn layout<'p>(p: &'p Parser) -> &'p Layout {
    p.state.recovery.layout.get_or_init(|| Layout::new(p.text(), p.tokens()))
}

fn unit_end(p: &mut Parser, unit: Unit, failure: usize) -> usize {
    let end = layout(p).item_end(p.position()..p.fence(), failure, unit.closer, unit.is_binding);
    p.state.recovery.wasted += end - p.position();
    end
}

pub(super) fn is_lenient(p: &Parser) -> bool {
    matches!(p.state.recovery.mode, Mode::Lenient { .. })
}

pub(super) fn reuse(p: &mut Parser, kind: SyntaxKind) -> bool {
    !p.state.recovery.doubts_ends && !is_spent(p, 1) && p.reuse(kind)
}

/// Runs `rule`, which reads from a `struct` or a `sig` to its `end`.
pub(super) fn block(p: &mut Parser, rule: impl FnOnce(&mut Parser)) {
    let opener = p.position();
    let item = p.state.recovery.unit_start.unwrap_or(opener);
    if p.state.recovery.doubts_ends && layout(p).own_end(opener, item).is_none() {
        let end = layout(p).block_end((item, opener), p.fence(), |kind| kind == EndKw);
        p.state.recovery.wasted += end - opener;
        return p.fenced(end, rule);
    }
    rule(p);
}

/// Runs `rule`, which reads from a local `let` to its `in`. Without an `in`, indentation decides.
pub(super) fn until_in(p: &mut Parser, rule: impl FnOnce(&mut Parser)) {
    let opener = p.position();
    if is_lenient(p) && !is_spent(p, 1) && layout(p).partner(opener).is_none() {
        let continues = |kind| matches!(kind, AndKw | AndOp | Bar);
        let end = layout(p).block_end((opener, opener), p.fence(), continues);
        p.state.recovery.wasted += end - opener;
        return p.fenced(end, |p| {
            rule(p);
            expect(p, InKw);
        });
    }
    rule(p);
    close(p, opener, InKw);
}

#[inline]
pub(super) fn expect(p: &mut Parser, kind: SyntaxKind) {
    if !p.eat(kind) {
        expected_token(p, kind);
    }
}

#[cold]
fn expected_token(p: &mut Parser, kind: SyntaxKind) {
    match kind {
        Lower => expected(p, "a lower-case name"),
        Upper => expected(p, "a capitalised name"),
        Text => expected(p, "a string"),
        _ => expected(p, &quote(kind.text().unwrap_or_default())),
    }
}

/// Expects the `closer` of the token at position `opener`.
#[inline]
pub(super) fn close(p: &mut Parser, opener: usize, closer: SyntaxKind) {
    if !p.eat(closer) {
        unclosed(p, opener, closer);
    }
}

#[cold]
fn unclosed(p: &mut Parser, opener: usize, closer: SyntaxKind) {
    let Some(&token) = p.tokens().get(opener) else { return };
    if !is_lenient(p) {
        return fail(p, matches!(token.kind, StructKw | SigKw));
    }
    let partner = layout(p).partner(opener).filter(|it| (p.position()..p.fence()).contains(it));
    if let Some(partner) = partner.filter(|it| p.tokens()[*it].kind == closer) {
        expected_token(p, closer);
        skip_to(p, partner);
        p.bump();
    } else if closer == InKw || p.current().problem().is_some() {
        expected_token(p, closer);
    } else {
        error(p, |p| {
            let (opener, closer) =
                (quote(&p.text()[token.range]), closer.text().unwrap_or_default());
            SyntaxError {
                range: token.range,
                message: format!("unclosed {opener}: expected `{closer}`"),
            }
        });
    }
}

/// Says that `what` should have come next.
#[cold]
pub(super) fn expected(p: &mut Parser, what: &str) {
    error(p, |p| expectation(p, what));
}

/// The same, but a strict reading goes on.
#[cold]
pub(super) fn expected_in_gap(p: &mut Parser, what: &str) {
    if !matches!(p.state.recovery.mode, Mode::Strict) {
        return expected(p, what);
    }
    let SyntaxError { range, message } = expectation(p, what);
    p.error(range, message);
}

fn expectation(p: &Parser, what: &str) -> SyntaxError {
    let previous = p.previous_range();
    if p.current().problem().is_some() {
        unexpected(p)
    } else if p.position() > 0 && (p.at(Eof) || layout(p).starts_line(p.position())) {
        let message = format!("expected {what} after {}", quote(&p.text()[previous]));
        SyntaxError { range: previous, message }
    } else {
        let message = format!("expected {what}, found {}", quote(p.nth_text(0)));
        SyntaxError { range: p.nth_range(0), message }
    }
}

/// As [`expected`], with a node to stand for it.
#[cold]
pub(super) fn missing(p: &mut Parser, what: &str) -> Completed {
    node(p, Missing, |p| expected(p, what))
}

pub(super) fn unexpected(p: &Parser) -> SyntaxError {
    let found = || format!("unexpected {}", quote(p.nth_text(0)));
    let message = p.current().problem().map_or_else(found, str::to_owned);
    SyntaxError { range: p.nth_range(0), message }
}

/// Refuses something that parses, but may not stand at `range`.
pub(super) fn refuse(p: &mut Parser, range: TextRange, message: &str) {
    error(p, |_| SyntaxError { range, message: message.to_owned() });
}

#[cold]
pub(super) fn error(p: &mut Parser, describe: impl FnOnce(&Parser) -> SyntaxError) {
    let Mode::Lenient { has_reported } = p.state.recovery.mode else { return fail(p, false) };
    if !has_reported && p.state.recovery.quiet_at != Some(p.position()) {
        let SyntaxError { range, message } = describe(p);
        p.error(range, message);
    }
    p.state.recovery.mode = Mode::Lenient { has_reported: true };
    skip_to(p, p.position());
}

fn fail(p: &mut Parser, is_unclosed_block: bool) {
    if let Mode::Strict = p.state.recovery.mode {
        p.state.recovery.mode = Mode::Failed(Failure { position: p.position(), is_unclosed_block });
        p.halt();
    }
}

/// Gives up on the rest of the unit.
#[cold]
pub(super) fn too_deep(p: &mut Parser) -> Completed {
    node(p, Missing, |p| {
        error(p, |p| SyntaxError { range: p.nth_range(0), message: TOO_DEEP.to_owned() });
        skip_to(p, p.fence());
    })
}

fn skip_to(p: &mut Parser, end: usize) {
    let marker = p.start();
    while p.position() < end.min(p.fence()) {
        p.bump();
    }
    marker.complete(p, Error);
}

/// A token's text, cut short, for a message.
fn quote(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(24)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// For the wording of an error only: a strict reading does not look at the layout.
pub(super) fn at_line_start(p: &Parser) -> bool {
    is_lenient(p) && layout(p).starts_line(p.position())
}
