//! Further runs of the checker on one item, for what a single request needs. None is memoised.

use base::{Db, Fit};
use hir::{
    Item, ItemId, Order,
    body::{Body, Site},
};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Resolver, input, input_with, paths, shown_reading};
use crate::{
    inference::{
        Checker, Exports, Inference, Input, Mode, Recording, Speculation,
        baseline::Baseline,
        completion::{Candidate, CompletionContext, CompletionSite},
        trial::{HoleKind, Trial},
    },
    types::Reading,
};

/// Each equation of the item, with its reason.
pub fn record(db: &dyn Db, item: Item<'_>) -> Option<Recording> {
    let reading = shown_reading(db, item);
    Checker::run_speculatively(|| input(db, item, reading), Mode::explain).into_recording()
}

pub fn baseline<'db>(db: &'db dyn Db, item: Item<'db>) -> Baseline<'db> {
    Baseline(Checker::run(input(db, item, Reading::Certain), Mode::Details, Speculation::Forbidden))
}

/// The item with a hole in the place of the expression at `site`.
pub fn trial(db: &dyn Db, item: Item<'_>, site: Site, kind: HoleKind) -> Trial {
    Checker::run(input(db, item, Reading::Certain), Mode::hole(site, kind), Speculation::Forbidden)
        .into_trial()
}

/// What the item would export with a hole in the place of the expression at `site`.
pub fn exports_with_hole(db: &dyn Db, item: Item<'_>, site: Site) -> Exports {
    let mode = Mode::hole(site, HoleKind::Skipped);
    let checker = Checker::run(input(db, item, Reading::Certain), mode, Speculation::Forbidden);
    checker.finish(None).summary.exports.clone()
}

/// The inference of `body` in the place of `item`.
pub fn infer_instead(db: &dyn Db, item: Item<'_>, body: &Body) -> Inference {
    let scope = &Resolver::of(db, item, Reading::Certain).resolve_all(&body.mentions);
    let input = input_with(db, item, body, scope, Reading::Certain);
    Checker::run(input, Mode::Summary, Speculation::Forbidden).finish(None)
}

/// Where a body stands in its file. It need not be the body of any item there.
#[derive(Clone, Copy)]
pub struct Place<'db> {
    /// The nearest real item.
    pub item: Item<'db>,
    pub id: ItemId,
    pub order: Order,
}

/// The names that could stand at `target`, match `typed` and fit at least as well as `worst`, the
/// nearest first. `None` if the checker never came by.
pub fn candidates(
    db: &dyn Db,
    place: Place<'_>,
    body: &Body,
    target: CompletionSite,
    typed: &str,
    worst: Fit,
) -> Option<Vec<Candidate>> {
    let resolver = Resolver::at(db, place.id.scope(), place.order, Reading::Likely);
    let resolver = if body.is_part { resolver.in_group() } else { resolver };
    let context = CompletionContext::new(target, typed, |it| resolver.visible(it));
    let names: IndexSet<_, FxBuildHasher> =
        body.mentions.iter().chain(&context.outer).copied().collect();
    let scope = &resolver.resolve_all(&Vec::from_iter(names));
    let input = Input { id: place.id, ..input_with(db, place.item, body, scope, Reading::Likely) };
    let checker = Checker::run(input, Mode::Complete(Box::new(context)), Speculation::Allowed);
    checker.into_candidates(paths(db, place.id.scope(), place.order + 1, Reading::Likely), worst)
}
