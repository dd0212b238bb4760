//! What the ranking may know of a suspect: its form, its place, and the types at odds. Never a name
//! that the program chose.

mod conflict;
mod form;
mod rivals;
mod surroundings;

use std::fmt::Display;

use hir::body::{CallForm, Expr, ExprId, Nodes, Site};
use ocaml_ty::inference::{
    Target,
    baseline::{Baseline, Sketch},
};
use rustc_hash::FxHashMap;

pub use self::conflict::sorts;
use super::{Candidate, ExprTree};

/// Each as `key=value` or `key>=number`.
#[derive(Default)]
struct Features(Vec<String>);

impl Features {
    fn is(&mut self, key: &str, value: impl Display) {
        self.0.push(format!("{key}={value}"));
    }

    /// A number has a feature for each step up to it, so that one question splits small from large.
    fn counts(&mut self, key: &str, count: usize, max: usize) {
        self.0.extend((1..=count.min(max)).map(|it| format!("{key}>={it}")));
    }
}

pub(super) struct Case<'a, 'db> {
    nodes: &'a Nodes,
    tree: &'a ExprTree,
    baseline: Baseline<'db>,
    candidates: &'a [Candidate],
    noticed: Site,
    /// The node at or around `noticed`.
    owner: usize,
    /// The nodes that use each variable, by the site that binds it.
    uses: FxHashMap<Site, Vec<usize>>,
    /// Of the function of each call that is or holds a candidate, by the call's node.
    sketches: FxHashMap<usize, Sketch>,
}

impl<'a, 'db> Case<'a, 'db> {
    pub fn new(
        nodes: &'a Nodes,
        tree: &'a ExprTree,
        mut baseline: Baseline<'db>,
        candidates: &'a [Candidate],
        (noticed, owner): (Site, usize),
    ) -> Self {
        let mut sketches = FxHashMap::default();
        for call in candidates.iter().flat_map(|it| [Some(it.node), tree[it.node].parent]).flatten()
        {
            if let Expr::Apply { function, form: CallForm::Juxtaposed, .. } = nodes[tree[call].expr]
            {
                sketches.entry(call).or_insert_with(|| baseline.sketch(function));
            }
        }
        let uses = FxHashMap::default();
        let mut case = Case { nodes, tree, baseline, candidates, noticed, owner, uses, sketches };
        for (index, node) in tree.all().iter().enumerate() {
            if let Some(binder) = case.binder(node.expr) {
                case.uses.entry(binder).or_default().push(index);
            }
        }
        case
    }

    pub fn features(&self, candidate: &Candidate) -> Vec<String> {
        let mut features = Features::default();
        self.describe_form(candidate.node, &mut features);
        self.describe_surroundings(candidate.node, &mut features);
        self.describe_rivals(candidate, &mut features);
        self.describe_types(candidate, &mut features);
        self.describe_conflict(&mut features);
        features.0
    }

    /// For the place of the error where that is no suspect: a pattern, or a large expression.
    pub fn bystander(&self) -> Vec<String> {
        let mut features = Features::default();
        features.is("place", "bystander");
        self.describe_conflict(&mut features);
        features.0
    }

    fn binder(&self, expr: ExprId) -> Option<Site> {
        let Expr::Value(name) = &self.nodes[expr] else { return None };
        match self.baseline.facts().target(name.last.site) {
            Target::Variable(binder) => Some(*binder),
            _ => None,
        }
    }

    fn candidate(&self, node: usize) -> Option<&Candidate> {
        self.candidates.iter().find(|it| it.node == node)
    }
}
