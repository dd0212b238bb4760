//! The bindings of `let`, and the parameters of functions.

use super::{recovery::Unit, *};

/// `let rec a = 1 and b = 2`, before an `in`.
pub(super) fn local(p: &mut Parser) {
    let may_pun = p.nth(1) == Percent;
    attributes::keyword(p);
    p.eat(RecKw);
    separated(p, AndKw, |p| node(p, LetBinding, |p| binding(p, may_pun)));
}

/// The same as an item, in a list that `closer` ends.
pub(super) fn of_item(p: &mut Parser, closer: SyntaxKind) {
    if p.nth(1) == Percent {
        return local(p);
    }
    attributes::keyword(p);
    p.eat(RecKw);
    let unit = Unit { closer, is_binding: true, reusable: Some(ItemBinding) };
    separated(p, AndKw, |p| {
        // In a broken item, each binding recovers on its own.
        if !recovery::is_lenient(p) {
            if !recovery::reuse(p, ItemBinding) {
                node(p, ItemBinding, |p| binding(p, false));
            }
        } else if p.at(Eof) {
            expected(p, "a name or a pattern");
        } else {
            recovery::unit(p, unit, |p| {
                binding(p, false);
                ItemBinding
            });
        }
    });
}

/// `let* a = x and* b = y`, before an `in`.
pub(super) fn with_operators(p: &mut Parser) {
    p.bump();
    separated(p, AndOp, |p| node(p, LetBinding, |p| definition(p, true)));
}

fn binding(p: &mut Parser, may_pun: bool) {
    attributes::all(p);
    definition(p, may_pun);
    attributes::trailing(p);
}

fn definition(p: &mut Parser, may_pun: bool) {
    let continues_pattern = |kind| matches!(kind, Comma | Bar | Colon2 | AsKw | LBracketAt);
    if let Some(len) = names::value_len(p, 0).filter(|len| !continues_pattern(p.nth(*len))) {
        node(p, VariablePat, |p| names::name(p, len));
        let next = p.current();
        if may_pun && !matches!(next, Equal | Colon | ColonGreater) && !starts_parameter(next) {
            return;
        }
        return after_name(p);
    }
    if p.at(ExceptionKw) {
        expected(p, "a name or a pattern");
    }
    let is_simple = patterns::of_binding(p);
    if is_simple && p.eat(Colon) {
        types::ty(p);
    }
    expect(p, Equal);
    expressions::sequence(p);
}

/// What follows the name of a function, a variable or a method.
pub(super) fn after_name(p: &mut Parser) {
    if parameters(p) == 0 && p.at(Colon) && (p.nth(1) == TypeKw || types::at_quantifier(p, 1)) {
        p.bump();
        types::binding_type(p);
    } else {
        types::coercion(p);
    }
    expect(p, Equal);
    expressions::sequence(p);
}

fn starts_parameter(kind: SyntaxKind) -> bool {
    patterns::starts_simple(kind) || matches!(kind, LabelColon | OptionalColon | Tilde | Question)
}

/// Says how many there are.
pub(super) fn parameters(p: &mut Parser) -> usize {
    let mut count = 0;
    while starts_parameter(p.current()) && !unfinished::at_half_arrow(p) {
        // Lowering nests each parameter within the one before.
        if count == syntax::MAX_NESTING as usize {
            recovery::too_deep(p);
        }
        match p.current() {
            LParen if p.nth(1) == TypeKw => type_binder(p),
            LabelColon | OptionalColon | Tilde | Question => labelled_parameter(p),
            _ => patterns::simple(p),
        };
        count += 1;
    }
    count
}

/// `(type a b)`
pub(super) fn type_binder(p: &mut Parser) -> Completed {
    node(p, TypeBinder, |p| {
        delimited(p, RParen, |p| {
            p.bump();
            expect(p, Lower);
            while p.eat(Lower) {}
        });
    })
}

pub(super) fn labelled_parameter(p: &mut Parser) -> Completed {
    node(p, LabelledParameter, labelled)
}

fn labelled(p: &mut Parser) {
    let sigil = p.current();
    p.bump();
    if sigil == LabelColon || sigil == OptionalColon && matches!(p.current(), Lower | Underscore) {
        patterns::simple(p);
    } else if p.at(LParen) {
        delimited(p, RParen, |p| {
            if sigil == OptionalColon {
                patterns::pattern(p);
            } else {
                variable(p);
            }
            if p.eat(Colon) {
                types::poly(p, types::ty);
            }
            if sigil != Tilde && p.eat(Equal) {
                expressions::sequence(p);
            }
        });
    } else {
        variable(p);
    }
}

fn variable(p: &mut Parser) -> Completed {
    if p.at(Lower) { single(p, VariablePat) } else { missing(p, "a name") }
}
