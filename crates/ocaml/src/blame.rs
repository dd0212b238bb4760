//! Which expression is the likeliest mistake behind a conflict.
//!
//! Inference reports where it first noticed a conflict. An expression is a *suspect* if the item
//! has fewer errors with a hole in its place; [`ranking`] orders the suspects. A hole in a part
//! mends nothing that a hole in the whole does not, so the search only descends from suspects.

mod expr_tree;
mod features;
pub mod ranking;

use base::Db;
use hir::{Item, body::Site};
use ocaml_ty::{
    inference::{
        problem::Mismatch,
        trial::{HoleKind, Trial},
    },
    queries,
};

pub use self::{
    expr_tree::{ExprTree, Role},
    features::sorts,
};

/// How many sites the runs of one search may visit in all: a few milliseconds of work.
const BUDGET: u32 = 50_000;
/// What a run costs before it visits any.
const OVERHEAD: u32 = 30;
/// A squiggle over more expressions than this points at nothing.
const MAX_SIZE: u32 = 24;

pub struct Verdict {
    /// Where inference first noticed the conflict.
    pub noticed: Site,
    /// One of them is at `noticed`.
    pub suspects: Vec<Suspect>,
}

pub struct Suspect {
    pub site: Site,
    /// The errors that a hole here does not mend.
    pub remaining: Vec<Site>,
    /// Its own type against the one that the rest of the item wants there, if that is all that is wrong.
    pub mismatch: Option<Mismatch>,
    /// Whether a hole was tried here. The place of the error is a suspect even if it is a pattern.
    pub is_expression: bool,
    /// Whether it has no error of its own, which the hole would merely hide.
    pub is_sound_within: bool,
    /// What the ranking knows of it, each as `key=value`.
    pub features: Vec<String>,
}

/// A suspect while the search goes on.
struct Candidate {
    node: usize,
    remaining: Vec<Site>,
    /// The run in which it is checked, but not against its place.
    detached: Option<Trial>,
}

impl Candidate {
    fn mismatch(&self) -> Option<&Mismatch> {
        self.detached.as_ref()?.mismatch.as_ref()
    }
}

/// For the item's first error, if that is a conflict and the budget allows a search.
#[salsa::tracked(no_eq)]
pub fn blame<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<Verdict> {
    let body = item.body(db);
    let mut runs = (BUDGET / (body.sites + OVERHEAD)).checked_sub(8)?;
    let baseline = queries::baseline(db, item);
    let noticed = baseline.errors().next().filter(|it| it.kind.is_conflict())?.site;
    let errors: Vec<Site> = baseline.errors().map(|it| it.site).collect();
    let tree = ExprTree::of(body);
    let owner = tree.owner(&body.nodes, noticed)?;
    let mut candidates = Vec::new();
    let mut pending = tree.roots.clone();
    while runs >= 2 {
        // The way to the conflict comes first, and then what is nearest to it.
        let distance = |it: &usize| match tree.contains(*it, owner) {
            true => 0,
            false => tree[*it].expr.site.0.abs_diff(noticed.0),
        };
        let Some(next) = (0..pending.len()).min_by_key(|it| distance(&pending[*it])) else { break };
        let node = pending.swap_remove(next);
        let (site, is_small) = (tree[node].expr.site, tree[node].size <= MAX_SIZE);
        if is_small || !tree.contains(node, owner) {
            runs -= 1;
            let remaining = queries::trial(db, item, site, HoleKind::Skipped).errors;
            if remaining.len() >= errors.len() || remaining.contains(&noticed) {
                continue;
            }
            if is_small
                && tree[node].is_written
                && body.expansion_at(tree[node].expr.site).is_none()
            {
                runs -= 1;
                let detached = Some(queries::trial(db, item, site, HoleKind::Detached));
                let detached = detached.filter(|it| it.errors.len() <= remaining.len());
                candidates.push(Candidate { node, remaining, detached });
            }
        }
        pending.extend(&tree[node].children);
    }

    let case = features::Case::new(&body.nodes, &tree, baseline, &candidates, (noticed, owner));
    let described: Vec<_> = candidates.iter().map(|candidate| case.features(candidate)).collect();
    let mut suspects = Vec::new();
    if candidates.iter().all(|it| tree[it.node].expr.site != noticed) {
        suspects.push(Suspect {
            site: noticed,
            remaining: errors[1..].to_vec(),
            mismatch: None,
            is_expression: false,
            is_sound_within: false,
            features: case.bystander(),
        });
    }
    suspects.extend(candidates.into_iter().zip(described).map(|(candidate, features)| Suspect {
        site: tree[candidate.node].expr.site,
        remaining: candidate.remaining,
        is_expression: true,
        is_sound_within: candidate.detached.is_some(),
        mismatch: candidate.detached.and_then(|it| it.mismatch),
        features,
    }));
    Some(Verdict { noticed, suspects })
}
