//! The places where the code itself shows a type, so that a calm hint would only repeat it.
//!
//! ```text
//! let limit = 10                     a literal
//! let wide = (x :> shape)            an annotation
//! for i = 1 to n do ... done         always an `int`
//! let inc = fun x -> x + 1           `inc` has the type of `x` in its own
//! | Add (a, b) | Sub (a, b) -> ...   the first alternative has them
//! ```

use hir::{
    body::{Binding, Body, Expr, ExprId, ItemKind, Nodes, Pat, PatId, Site},
    each_binder,
    source_map::SourceMap,
};
use rustc_hash::FxHashSet;

/// How far into lists and tuples a literal is followed. A deeper one is not plain to a reader.
const MAX_DEPTH: usize = 2;

/// Of variables, and of the bodies of functions for their results.
pub fn sites(body: &Body, map: &SourceMap) -> FxHashSet<Site> {
    let hinted = map.hints.iter().map(|it| it.site).collect();
    let mut plain = Plain { nodes: &body.nodes, hinted, sites: FxHashSet::default() };
    if let ItemKind::Let { bindings, .. } = &body.item.kind {
        bindings.iter().for_each(|it| plain.binding(it));
    }
    for expr in &body.nodes.exprs {
        match expr {
            Expr::Let { bindings, .. } => bindings.iter().for_each(|it| plain.binding(it)),
            Expr::For { index, .. } => plain.variables(*index),
            Expr::Fun(parameter, result) => {
                if parameter.default.is_some_and(|it| plain.shows_type(it, 0)) {
                    plain.variables(parameter.pat);
                }
                if plain.shows_type(*result, 0) {
                    plain.sites.insert(result.site);
                }
            }
            _ => {}
        }
    }
    for pat in &body.nodes.pats {
        if let Pat::Or(alternatives) = pat {
            let mut seen = FxHashSet::default();
            for &alternative in alternatives {
                each_binder(&body.nodes, alternative, &mut |name| {
                    if !seen.insert(name.name) {
                        plain.sites.insert(name.site);
                    }
                });
            }
        }
    }
    plain.sites
}

struct Plain<'a> {
    nodes: &'a Nodes,
    hinted: FxHashSet<Site>,
    sites: FxHashSet<Site>,
}

impl Plain<'_> {
    fn binding(&mut self, binding: &Binding) {
        if self.shows_type(binding.value, 0) {
            return self.variables(binding.pat);
        }
        // `let f x = e` is lowered to a `fun` too, but there the name has no hint of its own.
        let is_hinted =
            matches!(self.nodes[binding.pat], Pat::Var(name) if self.hinted.contains(&name.site));
        if !is_hinted && binding.annotation.is_none() {
            return;
        }
        let mut value = binding.value;
        while let Expr::Fun(parameter, rest) = &self.nodes[value] {
            if matches!(self.nodes[parameter.pat], Pat::Var(_)) {
                self.variables(parameter.pat);
            }
            value = *rest;
        }
    }

    fn variables(&mut self, pat: PatId) {
        each_binder(self.nodes, pat, &mut |name| _ = self.sites.insert(name.site));
    }

    fn shows_type(&self, expr: ExprId, depth: usize) -> bool {
        let inner = |it: &ExprId| depth < MAX_DEPTH && self.shows_type(*it, depth + 1);
        match &self.nodes[expr] {
            Expr::Constant(_) | Expr::Constraint(..) | Expr::Coerce { .. } => true,
            Expr::Construct(name, None) => {
                matches!(name.last.name.as_str(), "()" | "true" | "false")
            }
            Expr::Tuple(parts) => parts.iter().all(inner),
            Expr::List(elements) | Expr::Array(elements) => elements.first().is_some_and(inner),
            _ => false,
        }
    }
}
