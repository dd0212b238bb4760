//! Which items a file has, and which names each scope declares where.
//!
//! Items are in *checking order*: source order, except that an item follows the scopes nested in
//! it. So an item sees exactly the earlier items of the scopes around it.

use std::{ops::Range, sync::Arc};

use base::{Db, File};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    Header, Item, ItemId, ScopeId,
    body::Namespace,
    file::{is_typed_in, outline},
    lower::Part,
    outline::OutlineEntry,
};
use crate::Name;

#[derive(Clone, PartialEq, Eq, salsa::SalsaValue)]
pub struct ItemEntry<'db> {
    pub item: Item<'db>,
    pub id: ItemId,
    pub header: Arc<Header>,
    pub part: Option<Part>,
}

/// A place in checking order.
pub type Order = u32;

#[derive(PartialEq, Eq, salsa::SalsaValue)]
pub struct ItemTree<'db> {
    pub items: Vec<ItemEntry<'db>>,
    orders: FxHashMap<ItemId, Order>,
    scopes: FxHashMap<ScopeId, Scope>,
    /// By its address, tells this tree from one that is made later.
    pub edition: Arc<()>,
}

#[derive(Default, PartialEq, Eq)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub items: Vec<Order>,
    /// The items that open or include.
    pub openers: Vec<Order>,
    /// Each `module M = N`.
    pub aliases: Vec<Order>,
    /// Each `[@@@attribute]`.
    pub attributes: Vec<Order>,
    pub first_extension: Option<Order>,
    /// Whether any member is shadowed or hidden, or a constructor is declared twice.
    pub needs_tidying: bool,
    /// By name, and also by key where that differs. In order.
    definitions: FxHashMap<(Namespace, Name), SmallVec<[Definition; 1]>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Definition {
    pub order: Order,
    pub key: Name,
}

#[salsa::tracked]
pub fn item_tree<'db>(db: &'db dyn Db, file: File) -> ItemTree<'db> {
    let (outline, is_typed_in) = (outline(db, file), is_typed_in(db, file));
    let entry = |(order, it): (Order, &OutlineEntry)| ItemEntry {
        item: Item::new(db, it.id, order, is_typed_in),
        id: it.id,
        header: it.header.clone(),
        part: it.part,
    };
    let mut items = Vec::with_capacity(outline.items.len());
    items.extend((0..).zip(&outline.items).map(entry));
    let empty = |&(id, parent)| (id, Scope { parent, ..Scope::default() });
    let mut scopes: FxHashMap<ScopeId, Scope> = outline.scopes.iter().map(empty).collect();
    for (order, item) in (0..).zip(&items) {
        scopes.entry(item.id.scope()).or_default().add(order, &item.header);
    }
    scopes.values_mut().for_each(|scope| scope.assign_keys(&items));
    let orders = items.iter().map(|it| it.id).zip(0..).collect();
    ItemTree { items, orders, scopes, edition: Arc::default() }
}

impl<'db> ItemTree<'db> {
    pub fn order(&self, id: ItemId) -> Option<Order> {
        self.orders.get(&id).copied()
    }

    pub fn at(&self, order: Order) -> &ItemEntry<'db> {
        &self.items[order as usize]
    }

    /// The parts of the recursive group that the item at `order` is a part of.
    pub fn group(&self, order: Order) -> Option<Range<Order>> {
        let Part { index, count } = self.items.get(order as usize)?.part?;
        Some(order - index..order - index + count)
    }

    /// The first place that sees all that the item at `order` does, and the item too.
    pub fn after(&self, order: Order) -> Order {
        self.group(order).map_or(order + 1, |it| it.end)
    }

    pub fn end(&self) -> Order {
        self.items.len() as Order
    }

    pub fn scope(&self, id: ScopeId) -> Option<&Scope> {
        self.scopes.get(&id)
    }

    pub fn scopes(&self) -> impl Iterator<Item = (ScopeId, &Scope)> {
        self.scopes.iter().map(|(id, scope)| (*id, scope))
    }

    /// A scope and those around it, from the inside out.
    pub fn around(&self, id: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(self.scope(id), |scope| self.scope(scope.parent?))
    }
}

impl Scope {
    pub fn definitions(&self, namespace: Namespace, name: Name) -> &[Definition] {
        self.definitions.get(&(namespace, name)).map_or(&[], |it| it)
    }

    /// The names that can be reached from outside, apart from what is included.
    pub fn exported_names(&self) -> impl Iterator<Item = (Namespace, Name)> {
        let all = self.definitions.iter();
        all.filter(|((_, name), it)| it.iter().any(|it| it.key == *name)).map(|(name, _)| *name)
    }

    fn add(&mut self, order: Order, header: &Header) {
        self.items.push(order);
        if header.opens {
            self.openers.push(order);
        }
        if header.is_alias {
            self.aliases.push(order);
        }
        if header.is_attribute {
            self.attributes.push(order);
        }
        if header.extends.is_some() {
            self.first_extension.get_or_insert(order);
        }
        for &(namespace, name) in &header.declares {
            let definitions = self.definitions.entry((namespace, name)).or_default();
            self.needs_tidying |= namespace == Namespace::Constructor && !definitions.is_empty();
            if definitions.last().is_none_or(|it| it.order != order) {
                definitions.push(Definition { order, key: name });
            }
        }
    }

    /// Gives a key of its own to each type or module that cannot go by its name.
    fn assign_keys(&mut self, items: &[ItemEntry<'_>]) {
        let is_visible = |it: &Definition| !items[it.order as usize].header.hides;
        let mut keyed = Vec::new();
        for (&(namespace, name), definitions) in &mut self.definitions {
            if !namespace.has_paths() {
                continue;
            }
            let visible = definitions.iter().rposition(is_visible);
            for (index, definition) in definitions.iter_mut().enumerate() {
                if Some(index) != visible {
                    definition.key = hidden_key(name, index + 1, !is_visible(definition));
                    keyed.push(((namespace, definition.key), smallvec::smallvec![*definition]));
                }
            }
        }
        self.needs_tidying |= !keyed.is_empty();
        self.definitions.extend(keyed);
    }
}

/// Ends the key of a member that only the following items are meant to see.
pub const TEMPORARY: char = '!';

pub fn hidden_key(name: Name, number: usize, is_temporary: bool) -> Name {
    let mut key = format!("{name}/{number}");
    key.extend(is_temporary.then_some(TEMPORARY));
    Name::from(&key)
}
