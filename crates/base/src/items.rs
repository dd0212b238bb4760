//! The top-level items of a file, for any language whose file is a sequence of definitions.
//!
//! An [`Item`] keeps its identity across edits and holds only its own subtree, so a query keyed by
//! it is that item's cache: lowering runs again only for the item that was reparsed. Offsets live
//! apart, in [`Items`] and [`SourceMap`]. [`Definitions`] changes only when the defined names do.

use std::{
    hash::{BuildHasher, Hash},
    ptr,
};

use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::SalsaValue;
use syntax::{GreenNode, Kind, Node, TextRange, TextSize};

use crate::{Db, File};

#[salsa::tracked(debug)]
pub struct Item<'db> {
    #[returns(copy)]
    pub file: File,
    /// A hash of what it defines. Items with the same one are told apart by their order.
    #[returns(copy)]
    key: u64,
    #[tracked]
    subtree: Subtree,
}

impl<'db> Item<'db> {
    /// Its tree, with offsets that count from its own start.
    pub fn syntax<K: Kind>(self, db: &'db dyn Db) -> Node<'db, K> {
        Node::new(&self.subtree(db).0, TextSize::new(0))
    }
}

/// Compared by address: reparsing shares what it did not touch, and rowan's equality walks it all.
#[derive(Clone, Debug)]
pub struct Subtree(GreenNode);

impl PartialEq for Subtree {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(&*self.0, &*other.0)
    }
}

/// A file's items in order, with their ranges. It changes on every keystroke, so no query about one
/// item should read it.
#[derive(Debug, Default, PartialEq, Eq, SalsaValue)]
pub struct Items<'db> {
    items: Vec<Item<'db>>,
    ranges: Vec<TextRange>,
}

impl<'db> Items<'db> {
    /// Makes the next item. Call it from the one query that lists the file's items. `name` is
    /// whatever tells it from its neighbours and survives edits to its body.
    pub fn push<K: Kind>(&mut self, db: &'db dyn Db, file: File, name: impl Hash, node: Node<K>) {
        let key = FxBuildHasher.hash_one(name);
        self.items.push(Item::new(db, file, key, Subtree(node.to_green())));
        self.ranges.push(node.range());
    }

    pub fn all(&self) -> &[Item<'db>] {
        &self.items
    }

    pub fn iter(&self) -> impl Iterator<Item = (Item<'db>, TextRange)> {
        self.items.iter().copied().zip(self.ranges.iter().copied())
    }

    /// The range of the item at an index, such as [`Definitions::position`] gives.
    pub fn range(&self, position: usize) -> TextRange {
        self.ranges[position]
    }

    /// The items that overlap or touch `range`.
    pub fn touching(&self, range: TextRange) -> impl Iterator<Item = (Item<'db>, TextRange)> {
        let first = self.ranges.partition_point(|it| it.end() < range.start());
        let last = self.ranges.partition_point(|it| it.start() <= range.end());
        (first..last).map(|index| (self.items[index], self.ranges[index]))
    }
}

/// Which item defines each name, where a later definition shadows an earlier one.
#[derive(Debug, PartialEq, Eq, SalsaValue)]
pub struct Definitions<'db, Name: Eq + Hash + 'static, Meaning> {
    positions: FxHashMap<Item<'db>, u32>,
    /// In order of position.
    #[salsa_value(unsafe(prove(Meaning: SalsaValue)))]
    by_name: FxHashMap<Name, Vec<(u32, Meaning)>>,
}

impl<Name: Eq + Hash, Meaning> Default for Definitions<'_, Name, Meaning> {
    fn default() -> Self {
        Definitions { positions: Default::default(), by_name: Default::default() }
    }
}

impl<'db, Name: Eq + Hash, Meaning> Definitions<'db, Name, Meaning> {
    /// Adds the file's next item, with what it defines. Every item must be added.
    pub fn push(&mut self, item: Item<'db>, defined: impl IntoIterator<Item = (Name, Meaning)>) {
        let position = self.positions.len() as u32;
        self.positions.insert(item, position);
        for (name, meaning) in defined {
            self.by_name.entry(name).or_default().push((position, meaning));
        }
    }

    /// The index of `item` in its file; for an item of another file, the end.
    pub fn position(&self, item: Item<'db>) -> usize {
        self.positions.get(&item).map_or(self.end(), |position| *position as usize)
    }

    /// The position after the last item.
    pub fn end(&self) -> usize {
        self.positions.len()
    }

    /// What `name` means just before the item at `position`.
    pub fn lookup(&self, name: &Name, position: usize) -> Option<&Meaning> {
        last_before(self.by_name.get(name)?, position)
    }

    /// All that is in scope just before the item at `position`, in no particular order.
    pub fn visible(&self, position: usize) -> impl Iterator<Item = (&Name, &Meaning)> {
        self.by_name.iter().filter_map(move |(name, all)| Some((name, last_before(all, position)?)))
    }
}

fn last_before<T>(definitions: &[(u32, T)], position: usize) -> Option<&T> {
    let before = definitions.partition_point(|(at, _)| (*at as usize) < position);
    definitions[..before].last().map(|(_, meaning)| meaning)
}

/// Anything in a lowered item that has a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(u32);

impl Site {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The way back from a lowered item to its text. Offsets count from the start of the item.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    ranges: Vec<TextRange>,
}

impl SourceMap {
    pub fn add(&mut self, range: TextRange) -> Site {
        self.ranges.push(range);
        Site(self.ranges.len() as u32 - 1)
    }

    pub fn range(&self, site: Site) -> TextRange {
        self.ranges[site.index()]
    }

    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site> + use<> {
        (0..self.ranges.len() as u32).map(Site)
    }

    /// The smallest `wanted` site that covers `range`. A cursor between two belongs to the second.
    pub fn covering(&self, range: TextRange, wanted: impl Fn(Site) -> bool) -> Option<Site> {
        let covers = |site: &Site| self.range(*site).contains_range(range) && wanted(*site);
        self.sites().filter(covers).min_by_key(|site| {
            let found = self.range(*site);
            (found.start() != range.start(), found.len())
        })
    }
}
