//! Type expressions.

use super::*;

pub(super) fn starts(kind: SyntaxKind) -> bool {
    matches!(kind, Lower | Upper | Quote | Underscore | LParen | Less | Hash | LBracket)
        || matches!(kind, LBracketLess | LBracketGreater | OptionalColon | Question)
        || matches!(kind, LBracketPercent | QuotedExtension)
}

pub(super) fn ty(p: &mut Parser) -> Completed {
    let ty = unattributed(p);
    attributes::attach(p, ty, AttributedType)
}

/// Where attributes after the type belong to something else.
pub(super) fn unattributed(p: &mut Parser) -> Completed {
    let mut left = arrow(p);
    while p.at(AsKw) {
        let marker = link(p, left);
        p.bump();
        names::type_variable(p);
        left = marker.complete(p, AliasType);
    }
    left
}

/// `: t`, `: t :> u` or `:> u`. Says whether there was one.
pub(super) fn coercion(p: &mut Parser) -> bool {
    let start = p.position();
    for sign in [Colon, ColonGreater] {
        if p.eat(sign) {
            ty(p);
        }
    }
    p.position() > start
}

/// Whether `'a 'b.` starts `n` tokens ahead.
pub(super) fn at_quantifier(p: &Parser, n: usize) -> bool {
    let mut ahead = n;
    while p.nth(ahead) == Quote && matches!(p.nth(ahead + 1), Lower | Upper) {
        ahead += 2;
    }
    ahead > n && p.nth(ahead) == Dot
}

pub(super) fn quantifier(p: &mut Parser) {
    while p.at(Quote) {
        names::type_variable(p);
    }
    p.bump();
}

/// A `body`, perhaps after `'a 'b.`
pub(super) fn poly(p: &mut Parser, body: fn(&mut Parser) -> Completed) -> Completed {
    if !at_quantifier(p, 0) {
        return body(p);
    }
    node(p, PolyType, |p| {
        quantifier(p);
        body(p);
    })
}

/// `t`, `'a. t` or `type a. t`
pub(super) fn binding_type(p: &mut Parser) -> Completed {
    if !p.at(TypeKw) {
        return poly(p, ty);
    }
    node(p, AbstractPolyType, |p| {
        p.bump();
        expect(p, Lower);
        while p.eat(Lower) {}
        expect(p, Dot);
        ty(p);
    })
}

fn arrow(p: &mut Parser) -> Completed {
    nested(p, |p| {
        let marker = p.start();
        let is_named = p.at(Lower);
        let has_label = label(p);
        if !binder(p, has_label && !is_named) {
            let parameter = tuple(p);
            if !has_label && !p.at(Arrow) && !unfinished::at_half_arrow(p) {
                marker.abandon();
                return parameter;
            }
            if is_named && parameter.kind == TupleType && !p.at(Arrow) {
                return marker.complete(p, LabelledType);
            }
        }
        unfinished::arrow(p);
        arrow(p);
        marker.complete(p, ArrowType)
    })
}

/// `(module M : S)` or `('a. t)`, which only a parameter can be. Says whether there was one.
fn binder(p: &mut Parser, is_optional: bool) -> bool {
    if !p.at(LParen) {
        return false;
    }
    if at_quantifier(p, 1) {
        node(p, ParenType, |p| delimited(p, RParen, |p| _ = poly(p, ty)));
        return true;
    }
    if is_optional || (p.nth(1), p.nth(2), p.nth(3)) != (ModuleKw, Upper, Colon) {
        return false;
    }
    node(p, ModuleParameter, |p| {
        delimited(p, RParen, |p| {
            (0..3).for_each(|_| p.bump());
            package(p);
        });
    });
    true
}

/// `name:` or `?name:`. Says whether there was one.
pub(super) fn label(p: &mut Parser) -> bool {
    if p.eat(Question) || p.at(Lower) && p.nth(1) == Colon {
        expect(p, Lower);
        expect(p, Colon);
        return true;
    }
    p.eat(OptionalColon)
}

pub(super) fn tuple(p: &mut Parser) -> Completed {
    let first = atomic(p);
    if !p.at(Star) {
        return first;
    }
    let marker = first.precede(p);
    while p.eat(Star) {
        tuples::type_label(p);
        atomic(p);
    }
    marker.complete(p, TupleType)
}

/// A type with the constructors that are applied to it, as `int list option`.
pub(super) fn atomic(p: &mut Parser) -> Completed {
    let mut left = atom(p);
    while matches!(p.current(), Lower | Upper | Hash) {
        let marker = link(p, left);
        left = constructor(p, marker);
    }
    left
}

/// `t` or `#c`, after its arguments.
fn constructor(p: &mut Parser, marker: Marker) -> Completed {
    let kind = if p.eat(Hash) { HashType } else { NamedType };
    names::type_path(p);
    marker.complete(p, kind)
}

fn atom(p: &mut Parser) -> Completed {
    match p.current() {
        Quote => node(p, VariableType, names::type_variable),
        Underscore => single(p, AnyType),
        Lower | Hash => {
            let marker = p.start();
            constructor(p, marker)
        }
        Upper => qualified(p),
        LParen | Less | LBracket | LBracketLess | LBracketGreater => bracketed(p),
        LBracketPercent | QuotedExtension => attributes::extension(p),
        _ => missing(p, "a type"),
    }
}

/// `M.t` or `M.(t)`
fn qualified(p: &mut Parser) -> Completed {
    let (marker, path) = (p.start(), p.start());
    names::applied_run(p);
    if p.at(Dot) && matches!(p.nth(1), LParen | LBracket | LBracketLess | LBracketGreater) {
        path.complete(p, Path);
        p.bump();
        bracketed(p);
        return marker.complete(p, OpenType);
    }
    expect(p, Dot);
    expect(p, Lower);
    path.complete(p, Path);
    marker.complete(p, NamedType)
}

fn bracketed(p: &mut Parser) -> Completed {
    match p.current() {
        Less => node(p, ObjectType, |p| delimited(p, Greater, object_fields)),
        LParen if p.nth(1) == ModuleKw => node(p, ParenType, |p| {
            delimited(p, RParen, |p| {
                attributes::keyword(p);
                package(p);
            });
        }),
        LParen => {
            let (marker, mut count) = (p.start(), 0);
            delimited(p, RParen, |p| {
                separated(p, Comma, |p| {
                    ty(p);
                    count += 1;
                });
            });
            if count == 1 { marker.complete(p, ParenType) } else { constructor(p, marker) }
        }
        _ => node(p, VariantType, variant),
    }
}

/// `S with type t = u`
pub(super) fn package(p: &mut Parser) -> Completed {
    let package = nested(p, |p| {
        if p.at(LParen) {
            return node(p, ParenType, |p| delimited(p, RParen, |p| _ = package(p)));
        }
        node(p, PackageType, |p| {
            names::module_type_path(p);
            while p.eat(WithKw) {
                separated(p, AndKw, |p| {
                    expect(p, TypeKw);
                    names::lower_path(p);
                    expect(p, Equal);
                    unattributed(p);
                });
            }
        })
    });
    attributes::attach(p, package, AttributedType)
}

fn object_fields(p: &mut Parser) {
    while !p.at(Greater) && !p.eat(Dot2) {
        let is_method = p.at(Lower) && p.nth(1) == Colon;
        if is_method {
            node(p, MethodType, |p| {
                p.bump();
                p.bump();
                poly(p, unattributed);
                attributes::all(p);
            });
        } else {
            nested(p, atomic);
        }
        if !p.eat(Semi) {
            return;
        }
        if is_method {
            attributes::all(p);
        }
    }
}

fn variant(p: &mut Parser) {
    let opener = p.current();
    delimited(p, RBracket, |p| {
        if opener == LBracketGreater && p.at(RBracket) {
            return;
        }
        // `[ t ]` would be the parameters of a class.
        let may_be_alone = p.eat(Bar) || opener != LBracket || p.at(Backquote);
        row_field(p);
        if !may_be_alone && !p.at(Bar) {
            expect(p, Bar);
        }
        while p.eat(Bar) {
            row_field(p);
        }
        if opener == LBracketLess && p.eat(Greater) {
            names::tag(p);
            while p.at(Backquote) {
                names::tag(p);
            }
        }
    });
}

fn row_field(p: &mut Parser) -> Completed {
    if !p.at(Backquote) {
        return ty(p);
    }
    node(p, TagType, |p| {
        names::tag(p);
        if p.eat(OfKw) {
            p.eat(Amp);
            separated(p, Amp, unattributed);
        }
        attributes::all(p);
    })
}
