//! Inlay hints:
//!
//! ```text
//! function low(x«: bits(32)») «-> range(0, 31)» = { let n«: range(0, 31)» = unsigned(x[4 .. 0]); n }
//! ```

use base::{CalmHint, Hint, HintKind, TextEdit};
use rustc_hash::FxHashSet;

use super::{View, present::Presenter};
use crate::{
    inference::{hir, ty::Ty},
    items::hir::{Definition, Expr, Literal, Statement},
    syntax::SyntaxKind,
};

pub(super) fn hints(view: View) -> Vec<Hint> {
    let inference = view.inference();
    let variables = inference.binders.iter().filter_map(|(site, binder)| {
        let (kind, typed) =
            (binder.hint?, inference.types.get(site).filter(|it| !it.ty.has_error())?);
        let (ty, offset) = (shown(view, &typed.ty, typed.known), view.range(*site).end());
        let is_exact = binder.annotation.as_ref().is_some_and(|it| it.to_string() == ty);
        let annotation = is_exact.then(|| TextEdit::insert(offset, format!(" : {ty}")));
        Some(Hint {
            kind,
            offset,
            label: format!(": {ty}"),
            annotation: annotation.into_iter().collect(),
            links: view.type_links(&typed.ty),
        })
    });
    let mut hints: Vec<_> = variables.chain(result(view)).collect();
    hints.sort_by_key(|it| it.offset);
    hints
}

pub(super) fn calm_hints(view: View) -> Vec<CalmHint> {
    let plain = plain_variables(view);
    let telling = hints(view).into_iter().filter(|it| !plain.contains(&it.offset));
    telling.map(CalmHint::spaced).collect()
}

/// The ends of the variables whose values show their types. A bit vector's width takes counting, so
/// its literal does not.
fn plain_variables(view: View) -> FxHashSet<base::TextSize> {
    let hir = hir(view.db, view.unit);
    let (exprs, pats) = (&hir.nodes.exprs, &hir.nodes.pats);
    let mut bound = Vec::new();
    if let Definition::Let(pattern, value) = hir.definition {
        bound.push((pats[pattern].site, value));
    }
    for (_, expr) in exprs.iter() {
        let Expr::Block(statements) = &expr.it else { continue };
        bound.extend(statements.iter().filter_map(|statement| match *statement {
            Statement::Let(pattern, value) => Some((pats[pattern].site, value)),
            Statement::Var(target, value) => Some((exprs[target].site, value)),
            Statement::Expr(_) => None,
        }));
    }
    bound.retain(|(_, value)| match &exprs[*value].it {
        Expr::Literal(Literal::Bits { .. } | Literal::Undefined) => false,
        Expr::Literal(_) | Expr::Ascription(..) | Expr::Struct(Some(_), _) => true,
        _ => false,
    });
    bound.into_iter().map(|(site, _)| view.range(site).end()).collect()
}

fn shown(view: View, ty: &Ty, known: crate::inference::record::Known) -> String {
    // Gathering the facts takes time, and a type without variables has no use for them.
    let known = if ty.mentions(|_| true) { known } else { Default::default() };
    Presenter::new(view.inference(), known).simple(ty).to_string()
}

/// The result type that a `val` gives to a function of one clause.
fn result(view: View) -> Option<Hint> {
    let Definition::Function { clauses, is_clause: false } = &hir(view.db, view.unit).definition
    else {
        return None;
    };
    let [clause] = &clauses[..] else { return None };
    let body = hir(view.db, view.unit).nodes.exprs[clause.arm.body].site;
    let (ty, _) = view
        .inference()
        .expectations
        .get(&body)
        .filter(|it| clause.result.is_none() && !it.0.has_error())?;
    let node = view
        .unit
        .item(view.db)
        .syntax::<SyntaxKind>(view.db)
        .children()
        .next()?
        .child(SyntaxKind::FunctionClause)?;
    let equals = usize::from(node.leaf(SyntaxKind::Equals)?.range().start() + view.start);
    let offset = base::TextSize::of(view.file().text(view.db)[..equals].trim_end());
    Some(Hint {
        kind: HintKind::Result,
        offset,
        label: format!("-> {ty}"),
        annotation: Vec::new(),
        links: view.type_links(ty),
    })
}
