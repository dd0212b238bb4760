//! Patterns.

use super::*;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Alias,
    Or,
    Tuple,
    Attribute,
    Cons,
    Argument,
}

pub(super) fn starts_simple(kind: SyntaxKind) -> bool {
    matches!(kind, Lower | Upper | Underscore | LParen | LBracket | LBracketBar | LBrace | Hash)
        || matches!(kind, TrueKw | FalseKw | Backquote | Minus | Plus)
        || matches!(kind, LBracketPercent | QuotedExtension)
        || kind.is_literal()
}

pub(super) fn starts(kind: SyntaxKind) -> bool {
    starts_simple(kind) || matches!(kind, LazyKw | ExceptionKw)
}

pub(super) fn pattern(p: &mut Parser) -> Completed {
    at_level(p, Level::Alias)
}

/// Parses the pattern of a `let`, and says whether it is a simple one.
pub(super) fn of_binding(p: &mut Parser) -> bool {
    let kind = pattern(p).kind;
    !matches!(kind, AliasPat | OrPat | TuplePat | AttributedPat | ConsPat | ConstructPat | LazyPat)
}

fn at_level(p: &mut Parser, loosest: Level) -> Completed {
    nested(p, |p| {
        let mut left = if loosest <= Level::Tuple && tuples::at_label(p) {
            tuples::from_label(p, TuplePat, bindings::labelled_parameter, components)
        } else {
            application(p)
        };
        loop {
            let (kind, operand) = match p.current() {
                AsKw if loosest <= Level::Alias => (AliasPat, None),
                Bar if loosest <= Level::Or => (OrPat, Some(Level::Tuple)),
                Comma if loosest <= Level::Tuple => {
                    let marker = link(p, left);
                    components(p);
                    left = marker.complete(p, TuplePat);
                    continue;
                }
                Colon2 if loosest <= Level::Cons => (ConsPat, Some(Level::Cons)),
                LBracketAt if loosest <= Level::Attribute => {
                    left = attributes::attach(p, left, AttributedPat);
                    continue;
                }
                _ => return left,
            };
            let (marker, operator) = (link(p, left), p.current());
            while p.eat(operator) {
                let Some(level) = operand else {
                    names::value(p);
                    break;
                };
                at_level(p, level);
            }
            left = marker.complete(p, kind);
        }
    })
}

/// Each with the comma before it. The last may be `..`, for those that are left out.
fn components(p: &mut Parser) {
    while p.eat(Comma) && !p.eat(Dot2) {
        if tuples::at_label(p) {
            bindings::labelled_parameter(p)
        } else {
            at_level(p, Level::Attribute)
        };
    }
}

fn application(p: &mut Parser) -> Completed {
    match p.current() {
        ExceptionKw => node(p, ExceptionPat, |p| {
            attributes::keyword(p);
            at_level(p, Level::Argument);
        }),
        LazyKw => node(p, LazyPat, |p| {
            attributes::keyword(p);
            simple(p);
        }),
        // No variable is followed by a pattern, so `effect` need not be a keyword.
        Lower if starts(p.nth(1)) && p.nth_text(0) == "effect" => node(p, EffectPat, |p| {
            p.bump();
            at_level(p, Level::Argument);
            expect(p, Comma);
            simple(p);
        }),
        _ => {
            let head = simple(p);
            let has_argument = starts(p.current()) && !unfinished::at_half_arrow(p);
            if !matches!(head.kind, ConstructorPat | TagPat) || !has_argument {
                return head;
            }
            let marker = head.precede(p);
            if head.kind == ConstructorPat && p.at(LParen) && p.nth(1) == TypeKw {
                bindings::type_binder(p);
                simple(p);
            } else {
                at_level(p, Level::Argument);
            }
            marker.complete(p, ConstructPat)
        }
    }
}

pub(super) fn simple(p: &mut Parser) -> Completed {
    match p.current() {
        Lower => single(p, VariablePat),
        Underscore => single(p, AnyPat),
        Upper => qualified(p),
        TrueKw | FalseKw => single(p, ConstructorPat),
        Backquote => node(p, TagPat, names::tag),
        Hash => node(p, VariantsOfPat, |p| {
            p.bump();
            names::type_path(p);
        }),
        LParen | LBracket | LBracketBar | LBrace => bracketed(p),
        LBracketPercent | QuotedExtension => {
            node(p, ExtensionPat, |p| _ = attributes::extension(p))
        }
        kind if kind.is_literal() || matches!(kind, Minus | Plus) => {
            let low = constant(p);
            if !p.at(Dot2) {
                return low;
            }
            let marker = low.precede(p);
            p.bump();
            constant(p);
            marker.complete(p, RangePat)
        }
        _ => missing(p, "a pattern"),
    }
}

fn constant(p: &mut Parser) -> Completed {
    node(p, LiteralPat, |p| {
        let is_signed = p.eat(Minus) || p.eat(Plus);
        match p.current() {
            Int | Float => p.bump(),
            _ if is_signed => expected(p, "a number"),
            kind if kind.is_literal() => literal(p),
            _ => expected(p, "a constant"),
        }
    })
}

/// `M.C` or `M.(p)`
fn qualified(p: &mut Parser) -> Completed {
    let marker = p.start();
    names::upper_run(p);
    if p.at(Dot) {
        let is_cons = names::constructor_len(p, 1) == Some(3);
        if !is_cons && matches!(p.nth(1), LParen | LBracket | LBracketBar | LBrace) {
            let marker = marker.complete(p, Path).precede(p);
            p.bump();
            bracketed(p);
            return marker.complete(p, OpenPat);
        }
        p.bump();
        if is_cons { names::constructor(p) } else { expected(p, "a constructor") }
    }
    marker.complete(p, ConstructorPat)
}

fn bracketed(p: &mut Parser) -> Completed {
    if let Some(len) = names::value_len(p, 0) {
        return node(p, VariablePat, |p| names::name(p, len));
    }
    if let Some(len) = names::constructor_len(p, 0) {
        return node(p, ConstructorPat, |p| names::name(p, len));
    }
    match p.current() {
        LBracket => node(p, ListPat, |p| elements(p, RBracket, pattern)),
        LBracketBar => node(p, ArrayPat, |p| elements(p, BarRBracket, pattern)),
        LBrace => node(p, RecordPat, |p| delimited(p, RBrace, record)),
        _ if p.nth(1) == ModuleKw => node(p, UnpackPat, |p| {
            delimited(p, RParen, |p| {
                attributes::keyword(p);
                names::module_binder(p);
                if p.eat(Colon) {
                    types::package(p);
                }
            });
        }),
        _ => parenthesized(p),
    }
}

/// `(p)` or `(p : t)`
pub(super) fn parenthesized(p: &mut Parser) -> Completed {
    node(p, ParenPat, |p| {
        delimited(p, RParen, |p| {
            pattern(p);
            if p.eat(Colon) {
                types::poly(p, types::ty);
            }
        });
    })
}

fn record(p: &mut Parser) {
    loop {
        node(p, RecordField, |p| {
            names::lower_path(p);
            if p.eat(Colon) {
                types::ty(p);
            }
            if p.eat(Equal) {
                pattern(p);
            }
        });
        if !p.eat(Semi) || matches!(p.current(), RBrace | Eof) {
            return;
        }
        if p.eat(Underscore) {
            p.eat(Semi);
            return;
        }
    }
}
