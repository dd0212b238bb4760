//! Which expression is the likeliest mistake behind a conflict.
//!
//! Inference reports where it first noticed a conflict. An expression is a *suspect* if the item
//! has fewer errors with a hole in its place; [`ranking`] orders the suspects. A hole in a part
//! mends nothing that a hole in the whole does not, so the search only descends from suspects.

mod outline;
pub mod ranking;
mod traits;
mod trial;

use base::Db;

pub(super) use self::trial::Hole;
use self::trial::{Mode, Trial};
pub use self::{
    outline::{Outline, Role},
    trial::errors_in,
};
use super::{ProblemKind, problem::Mismatch};
use crate::items::{Item, hir::Site};

/// How many sites the runs of one search may visit in all: a few milliseconds of work.
const BUDGET: u32 = 50_000;
/// What a run costs before it visits any.
const OVERHEAD: u32 = 30;
/// A squiggle over more expressions than this points at nothing.
const MAX_SIZE: u32 = 24;

pub struct Verdict {
    /// Where inference first noticed the conflict.
    pub noticed: Site,
    /// The likeliest first. One of them is at `noticed`.
    pub suspects: Vec<Suspect>,
}

pub struct Suspect {
    pub site: Site,
    /// The errors that a hole here does not mend.
    pub remaining: Vec<Site>,
    /// Its own type against the one that the rest of the item wants there, if that is all that is wrong.
    pub mismatch: Option<Mismatch>,
    /// What the ranking knows of it, each as `key=value`.
    pub traits: Vec<String>,
    pub score: f64,
}

/// A suspect while the search goes on.
struct Lead {
    node: usize,
    remaining: Vec<Site>,
    /// The run in which it is checked, but not against its place.
    detached: Option<Trial>,
}

impl ProblemKind {
    /// Whether it comes of two places that disagree, either of which may be wrong.
    pub fn is_conflict(&self) -> bool {
        matches!(
            self,
            ProblemKind::Mismatch(_)
                | ProblemKind::NotFunction(_)
                | ProblemKind::TooManyArguments { .. }
        )
    }
}

/// For the item's first error, if that is a conflict and the budget allows a search.
#[salsa::tracked(no_eq)]
pub fn blame<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<Verdict> {
    let body = item.body(db);
    let mut runs = (BUDGET / (body.sites + OVERHEAD)).checked_sub(8)?;
    let (baseline, scene) = trial::baseline(db, item)?;
    let outline = Outline::of(body);
    let noticed = baseline.errors[0];
    let owner = outline.owner(&body.nodes, noticed)?;
    let mut leads = Vec::new();
    let mut pending = outline.roots.clone();
    while runs >= 2 {
        // The way to the conflict comes first, and then what is nearest to it.
        let distance = |it: &usize| match outline.contains(*it, owner) {
            true => 0,
            false => outline[*it].expr.site.0.abs_diff(noticed.0),
        };
        let Some(next) = (0..pending.len()).min_by_key(|it| distance(&pending[*it])) else { break };
        let node = pending.swap_remove(next);
        let (site, is_small) = (outline[node].expr.site, outline[node].size <= MAX_SIZE);
        if is_small || !outline.contains(node, owner) {
            runs -= 1;
            let remaining = trial::run(db, item, site, Mode::Skipped).errors;
            if remaining.len() >= baseline.errors.len() || remaining.contains(&noticed) {
                continue;
            }
            if is_small && outline[node].is_written {
                runs -= 1;
                let detached = Some(trial::run(db, item, site, Mode::Detached));
                let detached = detached.filter(|it| it.errors.len() <= remaining.len());
                leads.push(Lead { node, remaining, detached });
            }
        }
        pending.extend(&outline[node].children);
    }

    let case = traits::Case {
        nodes: &body.nodes,
        outline: &outline,
        scene: &scene,
        leads: &leads,
        owner,
        noticed,
    };
    let described: Vec<_> = leads.iter().map(|lead| case.traits(lead)).collect();
    let mut suspects = Vec::new();
    if leads.iter().all(|it| outline[it.node].expr.site != noticed) {
        let remaining = baseline.errors[1..].to_vec();
        suspects.push(Suspect {
            site: noticed,
            remaining,
            mismatch: None,
            score: 0.0,
            traits: case.bystander(),
        });
    }
    suspects.extend(leads.into_iter().zip(described).map(|(lead, traits)| Suspect {
        site: outline[lead.node].expr.site,
        remaining: lead.remaining,
        mismatch: lead.detached.and_then(|it| it.mismatch),
        traits,
        score: 0.0,
    }));
    suspects.iter_mut().for_each(|it| it.score = ranking::score(&it.traits));
    suspects
        .sort_by(|one, other| other.score.total_cmp(&one.score).then(one.site.cmp(&other.site)));
    Some(Verdict { noticed, suspects })
}
