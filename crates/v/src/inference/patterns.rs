//! The spec's `match`: a pattern's type, and the types of its variables.
//!
//! Its `match_U` is the same walk, after which `let` generalises each variable.

use base::{items::Site, unknown::Origin};
use infer::Ty;
use rustc_hash::FxHashMap;

use super::{
    Problem, Rule,
    checker::{Checker, Expected},
};
use crate::{
    items::hir::*,
    types::{Head, Traits},
};

pub type Variables = Vec<(Ident, Ty)>;

impl Checker<'_> {
    /// Brings the variables of a pattern into scope, without generalising them.
    pub fn bind_pattern(&mut self, pattern: PatId, expected: Expected) {
        let mut variables = Vec::new();
        self.pattern(pattern, Some(expected), &mut variables);
        self.bind_variables(&variables);
    }

    /// Binds the variables of one pattern, or of one list of parameters. They must differ.
    pub fn bind_variables(&mut self, variables: &Variables) {
        let mut seen = FxHashMap::default();
        for &(name, ty) in variables {
            let first = *seen.entry(name.it).or_insert(name.site);
            if first != name.site {
                self.report(name.site, Problem::RepeatedVariable { name: name.it, first });
            }
            let ty = if first == name.site { ty } else { self.after_error() };
            self.define(Key::Value(name.it), name, ty, Fixity::default());
        }
    }

    /// Returns the pattern's type, or the expected one if they differ.
    pub fn pattern(
        &mut self,
        id: PatId,
        expected: Option<Expected>,
        variables: &mut Variables,
    ) -> Ty {
        let &Sited { site, ref it } = &self.nodes.pats[id];
        let (found, parts) = self.pattern_shape(site, it, expected);
        self.record(site, found);
        self.note_pattern(id, found, expected);
        if let Pat::Variable(name) = *it {
            variables.push((Sited { site, it: name }, found));
        }
        let fits = expected.is_none_or(|expected| self.fit(site, found, expected));
        // The parts of what is unknown, or of another shape, are unknown.
        let unknown = match expected {
            _ if !fits => Some(self.after_error()),
            Some(whole) if self.table.is_error(whole.ty) => Some(whole.ty),
            _ => None,
        };
        for (part, ty) in parts {
            let part_expected = match (it, expected) {
                (Pat::Annotated(_, annotation), _) => {
                    Expected { ty, rule: Rule::Annotation(self.nodes.types[*annotation].site) }
                }
                (_, Some(whole)) => whole.part(unknown.unwrap_or(ty)),
                (_, None) => Expected { ty, rule: Rule::Pattern(site) },
            };
            self.pattern(part, Some(part_expected), variables);
        }
        expected.filter(|_| !fits).map_or(found, |it| it.ty)
    }

    /// The type that a pattern's outermost form asks for, and the type that leaves to each part.
    fn pattern_shape(
        &mut self,
        site: Site,
        pattern: &Pat,
        expected: Option<Expected>,
    ) -> (Ty, Vec<(PatId, Ty)>) {
        match pattern {
            Pat::Missing => (self.unknown(Origin::Syntax(site)), Vec::new()),
            Pat::Unfinished(parts) => {
                let unknown = self.unknown(Origin::Syntax(site));
                (unknown, parts.iter().map(|it| (*it, unknown)).collect())
            }
            Pat::Wildcard | Pat::Variable(_) => {
                (expected.map_or_else(|| self.table.var(), |it| it.ty), Vec::new())
            }
            Pat::Literal(literal) => (self.literal(literal), Vec::new()),
            Pat::Annotated(pattern, annotation) => {
                let ty = self.annotation(*annotation);
                (ty, vec![(*pattern, ty)])
            }
            Pat::Tuple(parts) => {
                let types: Vec<_> = parts.iter().map(|_| self.table.var()).collect();
                (self.table.app(Head::Tuple, &types), parts.iter().copied().zip(types).collect())
            }
            Pat::List { elements, rest } => {
                let element = self.table.var();
                let list = self.list(element);
                (
                    list,
                    elements
                        .iter()
                        .map(|it| (*it, element))
                        .chain(rest.map(|it| (it, list)))
                        .collect(),
                )
            }
            Pat::Record { fields, is_partial } => {
                let types: Vec<_> =
                    fields.iter().map(|(label, _)| (*label, self.table.var())).collect();
                let parts =
                    fields.iter().zip(&types).map(|((_, part), (_, ty))| (*part, *ty)).collect();
                let head =
                    if *is_partial { Head::Bounded(Traits::default()) } else { Head::Record };
                (
                    if fields.is_empty() {
                        self.unknown(Origin::Syntax(site))
                    } else {
                        self.with_fields(head, types)
                    },
                    parts,
                )
            }
        }
    }
}
