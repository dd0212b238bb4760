//! What is kept of a scope's items from one keystroke to the next.
//!
//! An untouched item keeps its green node, so its lowering is found by address. An edit touches one
//! stretch of items, and the others need not even be looked up.

use std::{ptr, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{GreenNode, GreenNodeData, TextSize};

use super::{
    Anchor, Dialect, Header, ItemId, ScopeId,
    lower::{self, ItemSyntax, Lowered},
};

/// An anchor, and how many earlier items of the scope have the same.
type Key = (Anchor, u32);

#[derive(Default)]
pub(super) struct ScopeCache {
    entries: Vec<Entry>,
    ids: Vec<ItemId>,
    slots: FxHashMap<Key, u32>,
}

pub(super) struct Entry {
    /// Keeps its address from being used again.
    green: GreenNode,
    anchor: Anchor,
    pub lowered: Arc<Lowered>,
    pub header: Arc<Header>,
    pub len: TextSize,
    pub has_nested: bool,
}

impl ScopeCache {
    /// The identity and the lowering of each of `items`.
    pub fn update(
        &mut self,
        scope: ScopeId,
        items: &[ItemSyntax],
        dialect: Dialect,
        check: &dyn Fn(),
    ) -> impl Iterator<Item = (ItemId, &Entry)> + use<'_> {
        let is_same =
            |(old, new): &(&Entry, &ItemSyntax)| address(&old.green) == address(&new.green);
        let start = self.entries.iter().zip(items).take_while(is_same).count();
        let (old, new) = (&self.entries[start..], &items[start..]);
        let same_at_end = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
        let (end, new) = (self.entries.len() - same_at_end, &new[..new.len() - same_at_end]);

        let anchors: Vec<Anchor> = self.entries[start..end].iter().map(|it| it.anchor).collect();
        let mut old: FxHashMap<usize, Entry> =
            self.entries.drain(start..end).map(|it| (address(&it.green), it)).collect();
        let entry = |it: &ItemSyntax| {
            check();
            old.remove(&address(&it.green)).unwrap_or_else(|| Entry::new(&it.green, dialect))
        };
        self.entries.splice(start..start, new.iter().map(entry));
        if !self.entries[start..][..new.len()].iter().map(|it| it.anchor).eq(anchors) {
            self.identify(scope);
        }
        self.ids.iter().copied().zip(&self.entries)
    }

    /// The same items get the same identities again.
    pub fn keep_only_identities(&mut self) {
        (self.entries, self.ids) = Default::default();
    }

    /// An item keeps the slot of its key. A new key takes a free one, so an item whose name
    /// is being typed keeps its identity too.
    fn identify(&mut self, scope: ScopeId) {
        let mut repeats: FxHashMap<Anchor, u32> = FxHashMap::default();
        repeats.reserve(self.entries.len());
        let key = |it: &Entry| {
            (it.anchor, *repeats.entry(it.anchor).and_modify(|it| *it += 1).or_default())
        };
        let keys: Vec<Key> = self.entries.iter().map(key).collect();
        let kept = || keys.iter().map(|it| self.slots.get(it).copied());
        let taken: FxHashSet<u32> = kept().flatten().collect();
        // The slots that have just come free go first.
        let mut freed: Vec<u32> =
            self.slots.values().copied().filter(|it| !taken.contains(it)).collect();
        freed.sort_unstable();
        let unused = (0..).filter(|it| !taken.contains(it) && freed.binary_search(it).is_err());
        let mut free = freed.iter().copied().chain(unused);
        let slots: Vec<u32> = kept().filter_map(|it| it.or_else(|| free.next())).collect();
        self.ids = slots.iter().map(|it| ItemId::new(scope, *it)).collect();
        self.slots = keys.into_iter().zip(slots).collect();
    }
}

impl Entry {
    fn new(green: &GreenNode, dialect: Dialect) -> Entry {
        let lowered = lower::lower(green, dialect);
        let header = Header::of(&lowered.body);
        let anchor = header.anchor(&lowered.body);
        let (len, has_nested) = (green.text_len(), !lowered.nested.is_empty());
        let (lowered, header) = (Arc::new(lowered), Arc::new(header));
        Entry { green: green.clone(), anchor, lowered, header, len, has_nested }
    }
}

fn address(green: &GreenNode) -> usize {
    ptr::from_ref::<GreenNodeData>(green).addr()
}
