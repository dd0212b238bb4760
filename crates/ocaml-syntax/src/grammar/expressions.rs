//! Expressions with keywords and operators. What they are made of is in [`operands`].

use super::*;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Assign,
    Tuple,
    Or,
    And,
    Compare,
    Concat,
    Attribute,
    Cons,
    Add,
    Multiply,
    Power,
    Negate,
}

/// An operator's level, and the loosest that its right operand may have.
pub(super) fn infix(kind: SyntaxKind) -> Option<(Level, Level)> {
    Some(match kind {
        ColonEqual => (Level::Assign, Level::Assign),
        OrKw | Bar2 => (Level::Or, Level::Or),
        Amp | Amp2 => (Level::And, Level::And),
        CompareOp | Equal | Less | Greater => (Level::Compare, Level::Concat),
        ConcatOp => (Level::Concat, Level::Concat),
        Colon2 => (Level::Cons, Level::Cons),
        AddOp | Plus | PlusDot | PlusEqual | Minus | MinusDot => (Level::Add, Level::Multiply),
        MultiplyOp | Star | Percent => (Level::Multiply, Level::Power),
        PowerOp => (Level::Power, Level::Power),
        _ => return None,
    })
}

pub(super) fn starts(kind: SyntaxKind) -> bool {
    operands::starts(kind)
        || matches!(kind, LetKw | LetOp | FunKw | FunctionKw | MatchKw | TryKw | IfKw | WhileKw)
        || matches!(kind, ForKw | AssertKw | LazyKw | Minus | MinusDot | Plus | PlusDot)
        || matches!(kind, LabelColon | Tilde)
}

/// `a; b; c`, perhaps with a semicolon after the last.
pub(super) fn sequence(p: &mut Parser) -> Completed {
    let first = expr(p);
    if !p.at(Semi) && !recovery::at_lacking_semicolon(p) {
        return first;
    }
    let marker = first.precede(p);
    while p.at(Semi) || recovery::at_lacking_semicolon(p) {
        expect(p, Semi);
        if p.at(Percent) {
            attributes::infix_extension(p);
            nested(p, sequence);
        } else if starts(p.current()) {
            expr(p);
        } else {
            break;
        }
    }
    marker.complete(p, SequenceExpr)
}

/// Anything but a sequence.
pub(super) fn expr(p: &mut Parser) -> Completed {
    at_level(p, Level::Assign)
}

fn at_level(p: &mut Parser, loosest: Level) -> Completed {
    nested(p, |p| {
        let mut left = if loosest <= Level::Tuple && tuples::at_label(p) {
            tuples::from_label(p, TupleExpr, labelled_argument, components)
        } else {
            operand(p)
        };
        loop {
            left = match p.current() {
                Comma if loosest <= Level::Tuple => {
                    let marker = link(p, left);
                    components(p);
                    marker.complete(p, TupleExpr)
                }
                LBracketAt if loosest <= Level::Attribute => {
                    attributes::attach(p, left, AttributedExpr)
                }
                kind => match infix(kind) {
                    Some((level, right)) if loosest <= level => {
                        let marker = link(p, left);
                        p.bump();
                        at_level(p, right);
                        marker.complete(p, InfixExpr)
                    }
                    _ => return left,
                },
            };
        }
    })
}

/// Each with the comma before it.
fn components(p: &mut Parser) {
    while p.eat(Comma) {
        if tuples::at_label(p) {
            labelled_argument(p)
        } else {
            at_level(p, Level::Or)
        };
    }
}

fn operand(p: &mut Parser) -> Completed {
    match p.current() {
        LetKw => let_expr(p),
        LetOp => node(p, LetOperatorExpr, |p| {
            recovery::until_in(p, bindings::with_operators);
            sequence(p);
        }),
        FunKw => node(p, FunExpr, fun),
        FunctionKw => node(p, FunctionExpr, |p| {
            attributes::keyword(p);
            cases(p);
        }),
        MatchKw => node(p, MatchExpr, scrutinee_and_cases),
        TryKw => node(p, TryExpr, scrutinee_and_cases),
        IfKw => node(p, IfExpr, conditional),
        WhileKw => node(p, WhileExpr, |p| {
            attributes::keyword(p);
            sequence(p);
            loop_body(p);
        }),
        ForKw => node(p, ForExpr, for_loop),
        AssertKw => node(p, AssertExpr, keyword_and_operand),
        LazyKw => node(p, LazyExpr, keyword_and_operand),
        Minus | MinusDot | Plus | PlusDot => node(p, PrefixExpr, |p| {
            p.bump();
            at_level(p, Level::Negate);
        }),
        _ => application(p),
    }
}

fn let_expr(p: &mut Parser) -> Completed {
    let kind = if at_let_item(p) { LetItemExpr } else { LetExpr };
    node(p, kind, |p| {
        recovery::until_in(p, |p| {
            if kind == LetExpr {
                return bindings::local(p);
            }
            attributes::keyword(p);
            items::local(p);
        });
        sequence(p);
    })
}

/// At a `let` before an item, as in `let module` or `let%name type`.
pub(super) fn at_let_item(p: &Parser) -> bool {
    let kind = p.nth(attributes::after_keyword_len(p) + 1);
    matches!(kind, ModuleKw | OpenKw | ExceptionKw | TypeKw | ExternalKw | ClassKw)
        || matches!(kind, LBracketAt3 | LBracketPercent2 | QuotedItemExtension)
}

fn fun(p: &mut Parser) {
    attributes::keyword(p);
    if bindings::parameters(p) == 0 {
        expected(p, "a parameter");
    }
    if p.eat(Colon) {
        types::atomic(p);
    }
    unfinished::arrow(p);
    sequence(p);
}

fn scrutinee_and_cases(p: &mut Parser) {
    attributes::keyword(p);
    sequence(p);
    expect(p, WithKw);
    cases(p);
}

fn cases(p: &mut Parser) {
    if !p.eat(Bar) && !patterns::starts(p.current()) && !tuples::at_label(p) {
        return expected(p, "a case");
    }
    separated(p, Bar, |p| {
        node(p, MatchCase, |p| {
            if p.at(Bar) {
                return unfinished::gap(p, "a pattern");
            }
            patterns::pattern(p);
            let has_guard = p.eat(WhenKw);
            if has_guard {
                sequence(p);
            }
            if unfinished::empty_case(p) {
                return;
            }
            unfinished::arrow(p);
            if p.at(Dot) && !has_guard {
                single(p, UnreachableExpr);
            } else {
                sequence(p);
            }
        })
    });
}

fn conditional(p: &mut Parser) {
    attributes::keyword(p);
    sequence(p);
    expect(p, ThenKw);
    if p.at(ElseKw) {
        unfinished::gap(p, "an expression");
    } else {
        expr(p);
    }
    if p.eat(ElseKw) {
        expr(p);
    }
}

fn for_loop(p: &mut Parser) {
    attributes::keyword(p);
    patterns::pattern(p);
    expect(p, Equal);
    sequence(p);
    if !p.eat(DowntoKw) {
        expect(p, ToKw);
    }
    sequence(p);
    loop_body(p);
}

fn loop_body(p: &mut Parser) {
    let opener = p.position();
    expect(p, DoKw);
    sequence(p);
    close(p, opener, DoneKw);
}

fn keyword_and_operand(p: &mut Parser) {
    attributes::keyword(p);
    operands::simple(p);
}

pub(super) fn application(p: &mut Parser) -> Completed {
    let start = p.position();
    let head = operands::simple(p);
    let is_variable = head.kind == ValueExpr && p.position() == start + 1;
    if p.at(LeftArrow) && (is_variable || matches!(head.kind, FieldExpr | IndexExpr)) {
        let marker = head.precede(p);
        p.bump();
        expr(p);
        return marker.complete(p, AssignExpr);
    }
    if !starts_argument(p.current()) {
        return head;
    }
    let marker = head.precede(p);
    if matches!(head.kind, ConstructorExpr | TagExpr) && operands::starts(p.current()) {
        operands::simple(p);
        if operands::starts(p.current()) && !recovery::at_line_start(p) {
            let message = "a constructor takes one argument: write `C (x, y)` or `C (f x)`";
            recovery::refuse(p, p.nth_range(0), message);
        }
        return marker.complete(p, ConstructExpr);
    }
    arguments(p);
    marker.complete(p, ApplyExpr)
}

pub(super) fn starts_argument(kind: SyntaxKind) -> bool {
    operands::starts(kind) || matches!(kind, LabelColon | OptionalColon | Tilde | Question)
}

pub(super) fn arguments(p: &mut Parser) {
    while starts_argument(p.current()) {
        if operands::starts(p.current()) {
            operands::simple(p)
        } else {
            labelled_argument(p)
        };
    }
}

fn labelled_argument(p: &mut Parser) -> Completed {
    node(p, LabelledArgument, |p| {
        let sigil = p.current();
        p.bump();
        match sigil {
            LabelColon | OptionalColon => _ = operands::simple(p),
            Tilde if p.at(LParen) => delimited(p, RParen, |p| {
                expect(p, Lower);
                if !types::coercion(p) {
                    expect(p, Colon);
                }
            }),
            _ => expect(p, Lower),
        }
    })
}
