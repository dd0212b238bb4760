//! Lists a file's items in checking order, lowering those that are new.
//!
//! This runs on every keystroke, and in a long file each item that it reads is a cache miss. So what
//! it needs of an untouched item is in that item's [`ScopeCache`], and is compared by address.

use std::{mem, sync::Arc};

use base::{File, Parse, janitor::drop_elsewhere};
use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize};

use super::{
    Dialect, Header, ItemId, ScopeId, ScopeKind,
    body::{Body, FunctorParameter, ItemKind, ModuleExpr, ModuleId, NestedScope, Nodes},
    cache::ScopeCache,
    lower::{self, ItemSyntax, Lowered, Part},
};

/// All that an [`ItemTree`](crate::ItemTree) is made from. Typing in a body leaves it equal.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Outline {
    pub items: Vec<OutlineEntry>,
    /// Each scope, with the one around it.
    pub scopes: Vec<(ScopeId, Option<ScopeId>)>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct OutlineEntry {
    pub id: ItemId,
    pub header: Arc<Header>,
    pub part: Option<Part>,
}

pub(super) struct LoweredFile {
    pub outline: Arc<Outline>,
    /// One for each item of the outline.
    pub items: Vec<(Arc<Lowered>, TextRange)>,
    /// Whether [`Lowerings`] has the bodies too.
    is_kept: bool,
}

impl Drop for LoweredFile {
    fn drop(&mut self) {
        if !self.is_kept {
            drop_elsewhere(mem::take(&mut self.items));
        }
    }
}

/// What is kept of a file from one keystroke to the next.
#[derive(Default)]
pub(super) struct Lowerings {
    scopes: FxHashMap<ScopeId, ScopeCache>,
    outline: Arc<Outline>,
}

impl Lowerings {
    pub fn is_empty(&self) -> bool {
        self.scopes.is_empty()
    }

    /// `check` is called before each item is lowered, and may unwind.
    pub fn update(
        self,
        file: File,
        parse: &Parse,
        dialect: Dialect,
        keeps_bodies: bool,
        check: &dyn Fn(),
    ) -> (LoweredFile, Lowerings) {
        let mut collector = Collector {
            dialect,
            keeps_bodies,
            check,
            current: FxHashMap::with_capacity_and_hasher(self.scopes.len(), Default::default()),
            previous: self.scopes,
            before: &self.outline.items,
            changed: None,
            scopes: Vec::new(),
            items: Vec::with_capacity(self.outline.items.len()),
        };
        let top_level = lower::top_level(parse, dialect);
        collector.scope(ScopeId::file(file), None, &top_level, TextSize::new(0));
        let Collector { current, before, changed, scopes, items, .. } = collector;
        let outline = match changed {
            None if items.len() == before.len() && scopes == self.outline.scopes => self.outline,
            None => Arc::new(Outline { items: before[..items.len()].to_vec(), scopes }),
            Some(items) => Arc::new(Outline { items, scopes }),
        };
        let lowered = LoweredFile { outline: outline.clone(), items, is_kept: keeps_bodies };
        (lowered, Lowerings { scopes: current, outline })
    }
}

struct Collector<'a> {
    dialect: Dialect,
    keeps_bodies: bool,
    check: &'a dyn Fn(),
    previous: FxHashMap<ScopeId, ScopeCache>,
    current: FxHashMap<ScopeId, ScopeCache>,
    before: &'a [OutlineEntry],
    /// The entries so far, once they differ from those `before`.
    changed: Option<Vec<OutlineEntry>>,
    scopes: Vec<(ScopeId, Option<ScopeId>)>,
    items: Vec<(Arc<Lowered>, TextRange)>,
}

impl Collector<'_> {
    fn scope(
        &mut self,
        scope: ScopeId,
        parent: Option<ScopeId>,
        items: &[ItemSyntax],
        base: TextSize,
    ) {
        self.scopes.push((scope, parent));
        let mut cache = self.previous.remove(&scope).unwrap_or_default();
        for ((id, entry), syntax) in cache.update(scope, items, self.dialect, self.check).zip(items)
        {
            let range = TextRange::at(base + syntax.offset, entry.len);
            if entry.has_nested {
                self.nested(id, &entry.lowered, range.start());
            }
            self.add_to_outline(id, &entry.header, syntax.part);
            self.items.push((entry.lowered.clone(), range));
        }
        if !self.keeps_bodies {
            cache.keep_only_identities();
        }
        self.current.insert(scope, cache);
    }

    fn nested(&mut self, owner: ItemId, lowered: &Lowered, start: TextSize) {
        for (number, nested) in (0..).zip(&lowered.nested) {
            let around = nested
                .within
                .map_or(owner.scope(), |it| ScopeId::nested(owner, it, ScopeKind::Parameter));
            let inner = nested_scope(owner, &lowered.body, NestedScope(number));
            self.scope(inner, Some(around), &nested.items, start);
        }
    }

    fn add_to_outline(&mut self, id: ItemId, header: &Arc<Header>, part: Option<Part>) {
        let (before, order) = (self.before, self.items.len());
        let is_same = |it: &OutlineEntry| (it.id, &it.header, it.part) == (id, header, part);
        if self.changed.is_some() || !before.get(order).is_some_and(is_same) {
            let entries = self.changed.get_or_insert_with(|| before[..order].to_vec());
            entries.push(OutlineEntry { id, header: header.clone(), part });
        }
    }
}

/// The identity of a scope nested in the item `owner`.
pub fn nested_scope(owner: ItemId, body: &Body, number: NestedScope) -> ScopeId {
    let kind = match body.item.kind {
        ItemKind::Module(_, module) | ItemKind::Open(module) | ItemKind::Include(module) => {
            scope_kind(&body.nodes, module, number, owner.scope().is_applicative())
        }
        _ => None,
    };
    ScopeId::nested(owner, number, kind.unwrap_or(ScopeKind::Structure))
}

fn scope_kind(
    nodes: &Nodes,
    module: ModuleId,
    wanted: NestedScope,
    is_applicative: bool,
) -> Option<ScopeKind> {
    let within = |inner| scope_kind(nodes, inner, wanted, is_applicative);
    match &nodes[module] {
        ModuleExpr::Nested(number) if *number == wanted => {
            Some(if is_applicative { ScopeKind::Applicative } else { ScopeKind::Structure })
        }
        ModuleExpr::Functor(FunctorParameter::Nested(_, number), _) if *number == wanted => {
            Some(ScopeKind::Parameter)
        }
        ModuleExpr::Functor(parameter, body) => {
            scope_kind(nodes, *body, wanted, *parameter != FunctorParameter::Unit)
        }
        ModuleExpr::Apply(functor, argument) => within(*functor).or_else(|| within((*argument)?)),
        ModuleExpr::Constraint(inner, _) => within(*inner),
        _ => None,
    }
}
