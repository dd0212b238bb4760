//! Where in a file there is anything to report.
//!
//! Salsa infers only what an edit changed, but to be sure of that it visits every item, and in a
//! long file that is most of a keystroke. So the last index of an open file is kept. If only
//! bodies have changed since, and their [`ItemSummary`]s have not, the other items need no visit.

use std::sync::{Arc, Mutex, PoisonError};

use base::{Db, File, Settings};
use hir::{Order, Placed, file_items, item_tree, lower::Lowered};
use ocaml_ty::{
    inference::{ItemSummary, Usage, Warnings, warnings::Use},
    queries::{
        cycles, enabled_warnings, file_problems, infer,
        unused::{Unused, exported, unused},
    },
};
use project::Context;
use salsa::{Revision, plumbing::current_revision};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiagnosticsIndex {
    /// The items that may have problems, in order.
    pub troubled: Vec<Order>,
    /// Whether the checks of the file as a whole find any.
    pub has_file_problems: bool,
    pub has_cycle: bool,
    /// Of each item, in order.
    pub usages: Vec<Arc<Usage>>,
    pub unused: Vec<Unused>,
}

pub fn diagnostics_index(db: &dyn Db, file: File) -> Arc<DiagnosticsIndex> {
    if !file.is_open(db) {
        return IndexCache::new(db, file).index;
    }
    let mut kept = index_cache(db, file).lock().unwrap_or_else(PoisonError::into_inner);
    if kept.as_mut().and_then(|it| it.catch_up(db, file)).is_none() {
        *kept = None;
    }
    let index = kept.get_or_insert_with(|| IndexCache::new(db, file)).index.clone();
    drop(kept);
    if cfg!(debug_assertions) && !is_trusted(db) {
        assert_eq!(index, IndexCache::new(db, file).index, "the kept index is stale");
    }
    index
}

/// The comparison with a fresh index visits every item, so a test that counts visits switches it off.
fn is_trusted(db: &dyn Db) -> bool {
    Settings::get(db).environment(db).contains_key("HINDSIGHT_TRUST_INDEX")
}

/// It depends on no input, and so outlives edits.
#[salsa::tracked(no_eq)]
fn index_cache(_db: &dyn Db, _file: File) -> Mutex<Option<IndexCache>> {
    Mutex::default()
}

/// An index, with all that it rests on.
struct IndexCache {
    index: Arc<DiagnosticsIndex>,
    revision: Revision,
    tree: Arc<()>,
    context: Context,
    warnings: Warnings,
    exported: Arc<[Use]>,
    /// Whether a usage has changed since `unused` was found.
    is_unused_stale: bool,
    /// In checking order.
    items: Vec<(Arc<Lowered>, Arc<ItemSummary>)>,
}

impl IndexCache {
    fn new(db: &dyn Db, file: File) -> IndexCache {
        let (mut items, mut troubled, mut usages) = (Vec::new(), Vec::new(), Vec::new());
        for (order, placed) in (0..).zip(&file_items(db, file).placed) {
            let inference = infer(db, placed.item);
            troubled.extend(inference.may_have_problems().then_some(order));
            items.push((placed.lowered.clone(), inference.summary.clone()));
            usages.push(inference.usage.clone());
        }
        let has_file_problems = !file_problems(db, file).is_empty();
        let has_cycle = cycles::find(db, file).is_some();
        let exported = exported(db, file);
        let unused = unused_in(db, file, &usages, &exported);
        IndexCache {
            index: Arc::new(DiagnosticsIndex {
                troubled,
                has_file_problems,
                has_cycle,
                usages,
                unused,
            }),
            warnings: enabled_warnings(db, file).clone(),
            exported,
            is_unused_stale: false,
            revision: current_revision(db),
            tree: item_tree(db, file).edition.clone(),
            context: project::context(db, file).clone(),
            items,
        }
    }

    /// `None` if what has changed may bear on other items. A cancellation leaves it sound.
    fn catch_up(&mut self, db: &dyn Db, file: File) -> Option<()> {
        // The directives of a script decide what its names mean. In a cycle of files, what an item
        // sees depends on where the check began.
        let is_contained = db.only_edited_since(file, self.revision)
            && !(self.context.is_script || self.index.has_cycle)
            && *project::context(db, file) == self.context
            && *enabled_warnings(db, file) == self.warnings
            && Arc::ptr_eq(&item_tree(db, file).edition, &self.tree);
        if !is_contained {
            return None;
        }
        let placed = &file_items(db, file).placed;
        (0..).zip(placed).try_for_each(|(order, placed)| self.revisit(db, order, placed))?;
        if self.is_unused_stale {
            let unused = unused_in(db, file, &self.index.usages, &self.exported);
            Arc::make_mut(&mut self.index).unused = unused;
            self.is_unused_stale = false;
        }
        Some(())
    }

    fn revisit(&mut self, db: &dyn Db, order: Order, placed: &Placed<'_>) -> Option<()> {
        let (lowered, summary) = &mut self.items[order as usize];
        if Arc::ptr_eq(lowered, &placed.lowered) {
            return Some(());
        }
        let inference = Some(infer(db, placed.item)).filter(|it| it.summary == *summary)?;
        *lowered = placed.lowered.clone();
        let DiagnosticsIndex { troubled, usages, .. } = Arc::make_mut(&mut self.index);
        let usage = std::mem::replace(&mut usages[order as usize], inference.usage.clone());
        // Whether the `rec` of a long group is needed also depends on whether a part is in doubt.
        self.is_unused_stale |= !usage.uses_the_same(&inference.usage)
            || placed.lowered.body.is_part && usage != inference.usage;
        match (troubled.binary_search(&order), inference.may_have_problems()) {
            (Ok(index), false) => _ = troubled.remove(index),
            (Err(index), true) => troubled.insert(index, order),
            _ => {}
        }
        Some(())
    }
}

fn unused_in(db: &dyn Db, file: File, usages: &[Arc<Usage>], exported: &[Use]) -> Vec<Unused> {
    unused(db, file, &Vec::from_iter(usages.iter().map(|it| &**it)), exported)
}
