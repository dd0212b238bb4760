//! The types at odds: where the conflict was noticed, and at a suspect.

use infer::Shape;
use ocaml_ty::{
    inference::{ProblemKind, Rule, baseline::Sort, problem::Mismatch},
    solver::{Cause, UnificationMode},
    types::{Head, PREDEFINED},
};

use super::{Case, Features};
use crate::blame::Candidate;

impl Case<'_, '_> {
    /// The same for all suspects, but it changes what their other features mean.
    pub(super) fn describe_conflict(&self, features: &mut Features) {
        let owner = &self.tree[self.owner];
        features.is("noticed-form", self.form(owner.expr));
        features.is("noticed-role", format_args!("{:?}", owner.role));
        features.counts("more-errors", self.baseline.errors().count() - 1, 3);
        let first = self.baseline.errors().next().map(|it| &it.kind);
        let Some(ProblemKind::Mismatch(mismatch)) = first else {
            return features.is("error", "application");
        };
        let error = match mismatch.rule {
            _ if mismatch.mode != UnificationMode::Expression => "pattern",
            Rule::Argument(_) => "argument",
            Rule::Branch(_) | Rule::Element(_) => "branch",
            Rule::NoElse(_) => "no-else",
            _ => "other",
        };
        features.is("error", error);
        describe_mismatch("noticed-", mismatch, features);
    }

    pub(super) fn describe_types(&self, candidate: &Candidate, features: &mut Features) {
        features.is("sound", candidate.detached.is_some());
        match candidate.mismatch() {
            Some(mismatch) => describe_mismatch("", mismatch, features),
            None => features.is("clash", "within"),
        }
        let node = &self.tree[candidate.node];
        let (first, last) = (node.children.first().copied(), node.children.last().copied());
        for (key, other) in
            [("parent-clash", node.parent), ("first-clash", first), ("last-clash", last)]
        {
            if let Some(other) = other.and_then(|it| self.candidate(it)) {
                features.is(key, other.mismatch().map_or("within", clash));
            }
        }
    }
}

fn describe_mismatch(prefix: &str, mismatch: &Mismatch, features: &mut Features) {
    for (root, key) in ["found", "wanted", "found-part", "wanted-part"].into_iter().enumerate() {
        features.is(&format!("{prefix}{key}"), kind(mismatch, root));
    }
    features.is(&format!("{prefix}clash"), clash(mismatch));
    features.counts(&format!("{prefix}log-type-size"), mismatch.types.size().ilog2() as usize, 4);
}

/// Of the type that was found and the one that was expected, as they are written.
pub fn sorts(mismatch: &Mismatch) -> [Sort; 2] {
    [0, 1].map(|root| sort(mismatch, root))
}

fn sort(mismatch: &Mismatch, root: usize) -> Sort {
    match mismatch.types.shape(mismatch.types.roots()[root]) {
        Shape::Var => Sort::Any,
        Shape::App(Head::Arrow(_), _) => Sort::Function,
        Shape::App(Head::Tuple, parts) => Sort::Tuple(parts.len()),
        Shape::App(Head::Named(path), _) if path == PREDEFINED.list => Sort::List,
        Shape::App(Head::Named(path), _) if path == PREDEFINED.int => Sort::Int,
        Shape::App(Head::Named(path), _) if path == PREDEFINED.float => Sort::Float,
        Shape::App(Head::Named(path), _) if path == PREDEFINED.string => Sort::String,
        Shape::App(Head::Named(path), _) if path == PREDEFINED.unit => Sort::Unit,
        Shape::App(..) => Sort::Other,
    }
}

fn kind(mismatch: &Mismatch, root: usize) -> &'static str {
    sort(mismatch, root).into()
}

fn clash(mismatch: &Mismatch) -> &'static str {
    let roots = mismatch.types.roots();
    match mismatch.cause {
        Cause::Cycle => "cycle",
        _ if roots[..2] == roots[2..] => "whole",
        _ => "part",
    }
}
