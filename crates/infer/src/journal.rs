//! The links that a run makes, in order, so that it can be played back. A link changes no node's
//! own head or arguments, so a table without its links holds every type as it was first made.

use rustc_hash::FxHashSet;

use crate::{Head, Table, Ty};

impl<H: Head> Table<H> {
    pub fn keep_journal(&mut self) {
        self.journal = Some(Vec::new());
    }

    /// The links made since the last call, but for those that were rolled back.
    pub fn take_links(&mut self) -> Vec<(Ty, Ty)> {
        let made = self.journal.as_mut().map(std::mem::take).unwrap_or_default();
        let mut seen = FxHashSet::default();
        let stands = |(from, _): &(Ty, Ty)| self.node(*from).parent != *from && seen.insert(*from);
        let mut links: Vec<_> = made.into_iter().rev().filter(stands).collect();
        links.reverse();
        links
    }

    /// The same nodes before any was linked.
    pub fn unlinked(&self) -> Self {
        let mut table = self.clone();
        table.journal = None;
        (0..self.size() as u32).map(Ty).for_each(|ty| table.scratch(ty).parent = ty);
        table
    }
}
