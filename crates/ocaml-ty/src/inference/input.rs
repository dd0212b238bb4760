//! What one run of the checker is given.

use base::Db;
use hir::{
    Item, ItemId, Name,
    body::{Body, Namespace},
};

use super::{Exports, KnownFunction, Warnings};
use crate::{
    env::Env,
    types::{Path, Reading, Unknown},
};

pub struct Input<'db> {
    /// For the file's flags, and to notice a cancellation.
    pub db: &'db dyn Db,
    pub id: ItemId,
    /// The item's own, or one to try in its place.
    pub body: &'db Body,
    /// For the names that `body` mentions.
    pub scope: &'db ItemScope<'db>,
    pub reading: Reading,
    /// Those that are on anywhere in the file.
    pub warnings: &'db Warnings,
    pub env: Env<'db>,
    pub definitions: Box<dyn Definitions<'db> + 'db>,
}

/// The types of what an [`ItemScope`] refers to.
pub trait Definitions<'db> {
    fn exports(&self, item: Item<'db>) -> &'db Exports;
    /// What the parts of a long group before `part` have made of the function of `sibling`.
    fn known_before(&self, part: Item<'db>, sibling: Item<'db>) -> Option<&'db KnownFunction>;
    /// Whether any of those parts has guessed.
    fn is_guessed_before(&self, part: Item<'db>) -> bool;
    /// The modules that are open before an item, the latest first.
    fn open_modules(&self, item: ItemId) -> Vec<Path>;
}

#[derive(Clone, Copy, PartialEq, Eq, salsa::SalsaValue)]
pub enum Source<'db> {
    /// An earlier item of the same file.
    Item(Item<'db>),
    /// A part of the recursive group that is being defined.
    Sibling(Item<'db>),
    /// An open module.
    Module(Path),
    Unit(Path),
    /// It may come from something that we cannot see.
    Unseen(Unknown),
}

#[derive(Clone, Copy, PartialEq, Eq, salsa::SalsaValue)]
pub struct Resolution<'db> {
    pub namespace: Namespace,
    pub name: Name,
    pub source: Source<'db>,
    /// An open module that we cannot see, and that might shadow it.
    pub doubt: Option<Unknown>,
}

#[derive(Default, PartialEq, Eq, salsa::SalsaValue)]
pub struct ItemScope<'db> {
    /// Those of one name are together, the latest first. An unbound name has none.
    pub resolutions: Vec<Resolution<'db>>,
    /// The keys of the item's own declarations that cannot go by their names.
    pub keys: Vec<(Namespace, Name, Name)>,
    pub membership: Option<Membership<'db>>,
}

/// That an item is a part of a recursive group.
#[derive(Clone, Copy, PartialEq, Eq, salsa::SalsaValue)]
pub struct Membership<'db> {
    pub part: Item<'db>,
    pub first: Item<'db>,
}
