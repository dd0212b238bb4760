//! Every salsa query that crosses items.
//!
//! [`infer`] is the unit of work: it reruns when its item's body changes, or something that it
//! looked up does. Other items read only [`exports`], which is canonical, so an edit that leaves an
//! item's types alone stops there.
//!
//! Each query is asked in a [`Reading`]. The likely one is computed only to be shown, and only for
//! items that meet something unseen, so a project that has all its libraries never pays for it.

mod bridge;
pub mod cycles;
mod file_checks;
mod groups;
mod members;
mod rehearsals;
mod reruns;
mod resolve;
pub mod suppose;
pub mod unused;
mod weak;

use base::{
    Db, File,
    chains::{self, Chain},
};
use hir::{Item, item_tree};

use self::{
    bridge::{Queries, input, input_with},
    resolve::item_scope,
};
use crate::{
    inference::{Checker, Details, Exports, Inference, ItemSummary, Mode, Warnings, WeakSolutions},
    types::{Entry, Reading, UnknownCause},
};

pub use self::{
    bridge::{env, paths, printer, solver},
    file_checks::{FileProblems, file_problems},
    rehearsals::{Rehearsal, rehearse, value_in_place},
    reruns::{Place, baseline, candidates, exports_with_hole, infer_instead, record, trial},
    resolve::Resolver,
    weak::Cutoff,
};

/// In the certain reading, whose problems are the item's diagnostics.
#[salsa::tracked(no_eq, cycle_result = infer_in_cycle)]
pub fn infer<'db>(db: &'db dyn Db, item: Item<'db>) -> Inference {
    let _depth = chains::enter::<CheckingOrder<false>>(db, item);
    run(db, item, Reading::Certain, item.id(db).source().is_open(db))
}

#[salsa::tracked(no_eq, cycle_result = infer_in_cycle)]
fn infer_likely<'db>(db: &'db dyn Db, item: Item<'db>) -> Inference {
    let _depth = chains::enter::<CheckingOrder<true>>(db, item);
    run(db, item, Reading::Likely, item.id(db).source().is_open(db))
}

fn infer_in_cycle<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> Inference {
    Inference::default()
}

/// The best that is known of an item in a reading, and the reading that gave it. A likely reading
/// that has errors of its own was not so likely.
fn inference<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> (&'db Inference, Reading) {
    let errors = |it: &Inference| it.problems.iter().filter(|it| it.is_error()).count();
    let certain = infer(db, item);
    if reading == Reading::Likely && certain.has_unseen {
        let likely = infer_likely(db, item);
        if errors(likely) <= errors(certain) {
            return (likely, Reading::Likely);
        }
    }
    (certain, Reading::Certain)
}

/// The warnings that the flags of a file, or any of its attributes, switch on.
#[salsa::tracked]
pub fn enabled_warnings(db: &dyn Db, file: File) -> Warnings {
    let switches = hir::file_switches(db, file).iter().map(|it| it.1);
    Warnings::anywhere(&project::context(db, file).flags, switches)
}

/// The reading in which an item's types are shown.
pub fn shown_reading(db: &dyn Db, item: Item<'_>) -> Reading {
    inference(db, item, Reading::Likely).1
}

// A query of the item and the reading would intern that pair for every item of a project.
pub fn exports<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> &'db Exports {
    match reading {
        Reading::Certain => certain_exports(db, item),
        Reading::Likely => likely_exports(db, item),
    }
}

#[salsa::tracked(cycle_result = exports_in_cycle)]
fn certain_exports<'db>(db: &'db dyn Db, item: Item<'db>) -> Exports {
    read_exports(db, item, Reading::Certain)
}

#[salsa::tracked(cycle_result = exports_in_cycle)]
fn likely_exports<'db>(db: &'db dyn Db, item: Item<'db>) -> Exports {
    read_exports(db, item, Reading::Likely)
}

fn read_exports<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> Exports {
    let ItemSummary { exports, declared, .. } = &*inference(db, item, reading).0.summary;
    let of_part = declared.as_ref().and_then(|it| groups::exports(db, item, it, reading));
    of_part.unwrap_or_else(|| exports.clone())
}

fn exports_in_cycle<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> Exports {
    Exports { entries: vec![Entry::Extension(UnknownCause::Cycle.into())], has_weak: false }
}

fn weak_solutions<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> &'db WeakSolutions {
    match reading {
        Reading::Certain => certain_solutions(db, item),
        Reading::Likely => likely_solutions(db, item),
    }
}

#[salsa::tracked(cycle_result = no_solutions)]
fn certain_solutions<'db>(db: &'db dyn Db, item: Item<'db>) -> WeakSolutions {
    infer(db, item).summary.weak_solutions.clone()
}

#[salsa::tracked(cycle_result = no_solutions)]
fn likely_solutions<'db>(db: &'db dyn Db, item: Item<'db>) -> WeakSolutions {
    inference(db, item, Reading::Likely).0.summary.weak_solutions.clone()
}

fn no_solutions<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) -> WeakSolutions {
    WeakSolutions::default()
}

/// The type and the meaning of each place in an item, as they are shown.
pub fn details<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<&'db Details> {
    let (inference, reading) = inference(db, item, Reading::Likely);
    inference.details.as_deref().or_else(|| infer_again(db, item, reading).details.as_deref())
}

#[salsa::tracked(no_eq)]
fn infer_again<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading) -> Inference {
    run(db, item, reading, true)
}

fn run<'db>(db: &'db dyn Db, item: Item<'db>, reading: Reading, keeps_details: bool) -> Inference {
    let mode = || if keeps_details { Mode::Details } else { Mode::Summary };
    let checker = Checker::run_speculatively(|| input(db, item, reading), mode);
    let membership = item_scope(db, item, reading).membership;
    checker.finish(membership.and_then(|it| groups::declared(db, it.part, reading).clone()))
}

struct CheckingOrder<const IS_LIKELY: bool>;

impl<const IS_LIKELY: bool> Chain for CheckingOrder<IS_LIKELY> {
    type Item<'db> = Item<'db>;

    fn file(db: &dyn Db, item: Item<'_>) -> Option<File> {
        Some(item.id(db).source())
    }

    fn len(db: &dyn Db, file: File) -> usize {
        item_tree(db, file).items.len()
    }

    fn position<'db>(db: &'db dyn Db, file: File, item: Item<'db>) -> usize {
        item_tree(db, file).order(item.id(db)).unwrap_or_default() as usize
    }

    fn visit(db: &dyn Db, file: File, position: usize) {
        if let Some(entry) = item_tree(db, file).items.get(position) {
            inference(db, entry.item, if IS_LIKELY { Reading::Likely } else { Reading::Certain });
        }
    }
}
