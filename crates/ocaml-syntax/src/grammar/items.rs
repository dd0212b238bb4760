//! The items of structures and signatures.

use super::{recovery::Unit, *};

/// What is around an item.
#[derive(Clone, Copy)]
struct Context {
    source: SourceKind,
    closer: SyntaxKind,
    /// At the start of a list or after `;;`, where an expression may stand.
    is_fresh: bool,
}

/// Items, up to `closer`.
pub(super) fn list(p: &mut Parser, source: SourceKind, closer: SyntaxKind) {
    let mut is_fresh = true;
    while !p.at(closer) && !p.at(Eof) {
        if p.eat(Semi2) {
            is_fresh = true;
            continue;
        }
        let context = Context { source, closer, is_fresh };
        let is_directive = p.at(Hash);
        let kind = if p.at(LetKw) { LetItem } else { ModuleItem };
        let reusable = (source == SourceKind::Implementation).then_some(kind);
        recovery::unit(p, Unit { closer, is_binding: false, reusable }, |p| item(p, context));
        is_fresh &= is_directive;
    }
}

/// Whether a token may come after an item.
pub(super) fn may_follow(kind: SyntaxKind) -> bool {
    matches!(kind, LetKw | TypeKw | ModuleKw | OpenKw | IncludeKw | ExceptionKw | ExternalKw)
        || matches!(kind, ValKw | ClassKw | Semi2 | Hash)
        || matches!(kind, LBracketAt3 | LBracketPercent2 | QuotedItemExtension)
}

/// Returns the kind of item.
fn item(p: &mut Parser, context: Context) -> SyntaxKind {
    let is_structure = context.source == SourceKind::Implementation;
    let kind = match p.current() {
        LetKw if is_structure && !expressions::at_let_item(p) => return let_item(p, context),
        TypeKw => return declarations::type_item(p, context.source),
        ModuleKw if p.nth(1) == TypeKw => module_type(p, context.source),
        ModuleKw => return module(p, context.source),
        ClassKw => return classes::item(p, context.source),
        ValKw | ExternalKw => value(p),
        ExceptionKw => exception(p, is_structure),
        OpenKw => open(p, context.source),
        IncludeKw => include(p, context.source),
        LBracketAt3 => {
            attributes::bracketed(p, Attribute);
            return AttributeItem;
        }
        LBracketPercent2 | QuotedItemExtension => {
            attributes::extension(p);
            ExtensionItem
        }
        Hash if context.closer == Eof => return directive(p),
        Lower
            if !(is_structure && context.is_fresh)
                && unfinished::is_half_item(p, p.position(), context.closer) =>
        {
            recovery::refuse(p, p.nth_range(0), &crate::half_typed::message(p.nth_text(0)));
            return BadItem;
        }
        kind if is_structure && expressions::starts(kind) => {
            if !context.is_fresh {
                recovery::refuse(p, p.nth_range(0), "expected `;;` before this expression");
            }
            expressions::sequence(p);
            ExprItem
        }
        _ => {
            error(p, recovery::unexpected);
            return BadItem;
        }
    };
    attributes::trailing(p);
    kind
}

fn let_item(p: &mut Parser, context: Context) -> SyntaxKind {
    let marker = p.start();
    bindings::of_item(p, context.closer);
    if !p.at(InKw) {
        marker.abandon();
        return LetItem;
    }
    if !context.is_fresh {
        let message = "unexpected `in`: this `let` follows a definition, without `;;` between them";
        recovery::refuse(p, p.nth_range(0), message);
    }
    p.bump();
    expressions::sequence(p);
    marker.complete(p, LetExpr);
    attributes::trailing(p);
    ExprItem
}

/// The item between `let` and `in`.
pub(super) fn local(p: &mut Parser) {
    let context = Context { source: SourceKind::Implementation, closer: InKw, is_fresh: false };
    nested(p, |p| {
        let marker = p.start();
        let kind = item(p, context);
        marker.complete(p, kind)
    });
}

fn value(p: &mut Parser) -> SyntaxKind {
    let is_external = p.at(ExternalKw);
    attributes::keyword(p);
    names::value(p);
    let is_typed = !(is_external && p.at(Equal) && p.nth(1) != Text);
    if is_typed {
        expect(p, Colon);
        types::poly(p, types::ty);
    }
    if !is_external {
        return ValueItem;
    }
    expect(p, Equal);
    if !is_typed || matches!(p.current(), Lower | Upper | LParen) {
        names::value_path(p);
        return PrimitiveAliasItem;
    }
    expect(p, Text);
    while p.eat(Text) {}
    ValueItem
}

fn exception(p: &mut Parser, may_rebind: bool) -> SyntaxKind {
    attributes::keyword(p);
    declarations::constructor(p, may_rebind);
    ExceptionItem
}

fn open(p: &mut Parser, source: SourceKind) -> SyntaxKind {
    p.bump();
    p.eat(Bang);
    attributes::after_keyword(p);
    match source {
        SourceKind::Implementation => modules::module_expr(p),
        SourceKind::Interface => names::applied_module_path(p),
    };
    OpenItem
}

fn include(p: &mut Parser, source: SourceKind) -> SyntaxKind {
    attributes::keyword(p);
    if source == SourceKind::Implementation {
        modules::module_expr(p);
        IncludeItem
    } else {
        modules::module_type(p);
        IncludeSignatureItem
    }
}

fn module(p: &mut Parser, source: SourceKind) -> SyntaxKind {
    attributes::keyword(p);
    let is_recursive = p.eat(RecKw);
    loop {
        node(p, ModuleBinding, |p| {
            attributes::all(p);
            match source {
                SourceKind::Implementation => module_binding(p),
                SourceKind::Interface => module_declaration(p, is_recursive),
            }
            attributes::trailing(p);
        });
        if !is_recursive || !p.eat(AndKw) {
            let is_structure = source == SourceKind::Implementation;
            return if is_structure { ModuleItem } else { ModuleDeclarationItem };
        }
    }
}

fn module_binding(p: &mut Parser) {
    names::module_binder(p);
    modules::parameters(p);
    if p.eat(Colon) {
        modules::module_type(p);
    }
    expect(p, Equal);
    modules::module_expr(p);
}

fn module_declaration(p: &mut Parser, is_recursive: bool) {
    let is_named = p.at(Upper);
    names::module_binder(p);
    if !is_recursive && p.eat(Equal) {
        names::module_path(p);
    } else if !is_recursive && is_named && p.eat(ColonEqual) {
        names::applied_module_path(p);
    } else {
        if !is_recursive {
            modules::parameters(p);
        }
        expect(p, Colon);
        modules::module_type(p);
    }
}

fn module_type(p: &mut Parser, source: SourceKind) -> SyntaxKind {
    p.bump();
    attributes::keyword(p);
    names::any(p);
    if p.eat(Equal) || source == SourceKind::Interface && p.eat(ColonEqual) {
        modules::module_type(p);
    }
    ModuleTypeItem
}

/// `#use "file.ml"`
fn directive(p: &mut Parser) -> SyntaxKind {
    p.bump();
    names::any(p);
    match p.current() {
        Text | Int | TrueKw | FalseKw => p.bump(),
        _ => {
            names::qualifier(p);
            match names::value_len(p, 0) {
                Some(len) => names::name(p, len),
                None => _ = p.eat(Upper),
            }
        }
    }
    DirectiveItem
}
