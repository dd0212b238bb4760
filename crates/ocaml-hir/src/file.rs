//! A file's items, each with its lowered body and its place in the text.
//!
//! This runs on every keystroke. An untouched item keeps its lowering, so salsa finds its body equal
//! at once.
//!
//! Trees and bodies are half of a project's memory, and a closed file needs them only while it is
//! being checked. So salsa drops all but the latest of [`parse`], `lower_file` and [`file_items`],
//! and makes them again if they are wanted. Nothing else holds on to those of a closed file.
//!
//! None of these may create an [`Item`]. Running it again would write to items that another thread
//! is reading, as their users are still valid. `item_list` creates them, and is never dropped.

use std::{
    mem,
    sync::{Arc, Mutex, PoisonError},
};

use base::{Db, File, Parse};
use ocaml_syntax::SourceKind;
use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize};

use super::{
    Dialect, Header, ItemId, ScopeId, ScopeKind,
    body::{Body, FunctorParameter, ItemKind, ModuleExpr, ModuleId, NestedScope, Nodes, Site},
    cache::ScopeCache,
    dialect_of,
    lower::{self, ItemSyntax, Lowered, Part},
    tree::{ItemEntry, ItemList},
};

#[salsa::tracked(debug)]
pub struct Item<'db> {
    #[returns(copy)]
    pub id: ItemId,
    #[tracked]
    stored: Stored,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stored {
    /// An edit to another item then leaves this one's queries alone.
    Body(Arc<Body>),
    /// Its place in [`FileItems::placed`].
    Index(u32),
}

impl<'db> Item<'db> {
    pub fn body(self, db: &'db dyn Db) -> &'db Body {
        match self.stored(db) {
            Stored::Body(body) => body,
            Stored::Index(index) => {
                &file_items(db, self.id(db).source()).placed[*index as usize].lowered.body
            }
        }
    }
}

#[derive(salsa::SalsaValue)]
pub struct FileItems<'db> {
    /// In checking order.
    pub placed: Vec<Placed<'db>>,
}

#[derive(salsa::SalsaValue)]
pub struct Placed<'db> {
    pub item: Item<'db>,
    pub lowered: Arc<Lowered>,
    pub range: TextRange,
}

impl Placed<'_> {
    pub fn range_of(&self, site: Site) -> TextRange {
        self.lowered.map.range(site) + self.range.start()
    }
}

pub fn source_kind(db: &dyn Db, file: File) -> SourceKind {
    match file.path(db).extension() {
        Some(extension) if extension.eq_ignore_ascii_case("mli") => SourceKind::Interface,
        _ => SourceKind::Implementation,
    }
}

/// Whether keystrokes may change it. A derived file follows those in its source.
fn is_typed_in(db: &dyn Db, file: File) -> bool {
    file.is_open(db) || file.derived_from(db).is_some()
}

pub fn parse(db: &dyn Db, file: File) -> &Parse {
    kept_parse(db, file).as_ref().unwrap_or_else(|| passing_parse(db, file))
}

#[salsa::tracked(no_eq)]
fn kept_parse(db: &dyn Db, file: File) -> Option<Parse> {
    if !is_typed_in(db, file) {
        return None;
    }
    let fresh = || ocaml_syntax::parse(file.text(db), source_kind(db, file));
    Some(file.reparsed(db).clone().unwrap_or_else(fresh))
}

#[salsa::tracked(no_eq, lru = 4)]
fn passing_parse(db: &dyn Db, file: File) -> Parse {
    ocaml_syntax::parse(file.text(db), source_kind(db, file))
}

type Lowerings = FxHashMap<ScopeId, ScopeCache>;

/// What the last run of [`lower_file`] lowered. It depends on no text, and so outlives edits.
#[salsa::tracked(no_eq)]
fn lowerings(db: &dyn Db, file: File) -> (Dialect, Mutex<Lowerings>) {
    (dialect_of(db, file), Mutex::default())
}

/// A file's items, in checking order, before they are salsa's.
#[derive(Default)]
struct LoweredFile {
    items: Vec<LoweredItem>,
    scopes: Vec<(ScopeId, Option<ScopeId>)>,
}

struct LoweredItem {
    id: ItemId,
    header: Arc<Header>,
    part: Option<Part>,
    lowered: Arc<Lowered>,
    range: TextRange,
}

#[salsa::tracked(no_eq, lru = 4)]
fn lower_file(db: &dyn Db, file: File) -> LoweredFile {
    let &(dialect, ref cache) = lowerings(db, file);
    let top_level = lower::top_level(parse(db, file), dialect);
    let keeps_bodies = is_typed_in(db, file);
    let previous = mem::take(&mut *cache.lock().unwrap_or_else(PoisonError::into_inner));
    let mut collector = Collector {
        current: Lowerings::with_capacity_and_hasher(previous.len(), Default::default()),
        previous,
        dialect,
        keeps_bodies,
        file: LoweredFile::default(),
    };
    collector.scope(ScopeId::file(file), None, &top_level, TextSize::new(0));
    *cache.lock().unwrap_or_else(PoisonError::into_inner) = collector.current;
    collector.file
}

#[salsa::tracked]
pub(super) fn item_list<'db>(db: &'db dyn Db, file: File) -> ItemList<'db> {
    let (LoweredFile { items, scopes }, keeps_bodies) =
        (lower_file(db, file), is_typed_in(db, file));
    let entry = |(index, it): (usize, &LoweredItem)| {
        let stored = if keeps_bodies {
            Stored::Body(it.lowered.body.clone())
        } else {
            Stored::Index(index as u32)
        };
        ItemEntry {
            item: Item::new(db, it.id, stored),
            id: it.id,
            header: it.header.clone(),
            part: it.part,
        }
    };
    ItemList { items: items.iter().enumerate().map(entry).collect(), scopes: scopes.clone() }
}

/// There is room for the interfaces that a screen of hints links to.
#[salsa::tracked(no_eq, lru = 48)]
pub fn file_items<'db>(db: &'db dyn Db, file: File) -> FileItems<'db> {
    let both = item_list(db, file).items.iter().zip(&lower_file(db, file).items);
    let placed = both.map(|(entry, it)| Placed {
        item: entry.item,
        lowered: it.lowered.clone(),
        range: it.range,
    });
    FileItems { placed: placed.collect() }
}

struct Collector {
    dialect: Dialect,
    keeps_bodies: bool,
    previous: Lowerings,
    current: Lowerings,
    file: LoweredFile,
}

impl Collector {
    fn scope(
        &mut self,
        scope: ScopeId,
        parent: Option<ScopeId>,
        items: &[ItemSyntax],
        base: TextSize,
    ) {
        self.file.scopes.push((scope, parent));
        self.file.items.reserve(items.len());
        let mut cache = self.previous.remove(&scope).unwrap_or_default();
        for ((id, entry), syntax) in cache.update(scope, items, self.dialect).zip(items) {
            let (lowered, header) = (entry.lowered.clone(), entry.header.clone());
            let range = TextRange::at(base + syntax.offset, syntax.green.text_len());
            for (number, nested) in (0..).zip(&lowered.nested) {
                let around =
                    nested.within.map_or(scope, |it| ScopeId::nested(id, it, ScopeKind::Parameter));
                let inner = nested_scope(id, &lowered.body, NestedScope(number));
                self.scope(inner, Some(around), &nested.items, range.start());
            }
            self.file.items.push(LoweredItem { id, header, part: syntax.part, lowered, range });
        }
        if !self.keeps_bodies {
            cache.keep_only_identities();
        }
        self.current.insert(scope, cache);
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
