//! One item's tree to its [`Body`] and [`SourceMap`].
//!
//! This runs on every keystroke for the edited item, in one pass and in source order. A tree may
//! lack any token, but has a node wherever the grammar wants an expression, a pattern or a type.

pub(crate) mod attributes;
mod bindings;
mod classes;
mod constants;
mod cursor;
mod declarations;
mod expressions;
mod externals;
mod half_keywords;
mod modules;
mod names;
mod operators;
mod parts;
mod patterns;
mod ppx;
#[cfg(test)]
mod tests;
mod tuples;
mod types;

use std::sync::Arc;

use base::HintKind;
use indexmap::IndexSet;
use ocaml_syntax::{Leaf, Node, SyntaxKind as K};
use rustc_hash::{FxBuildHasher, FxHashMap};
use syntax::{GreenNode, GreenNodeData, Kind, Parse, TextRange, TextSize};

use self::{bindings::starts_parameter, cursor::Cursor};
use super::{
    body::*,
    source_map::{Annotation, HintPlace, SourceMap},
};
use crate::{Dialect, Name};

pub use self::parts::{Part, Splitting};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemSyntax {
    pub green: GreenNode,
    pub offset: TextSize,
    pub part: Option<Part>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Lowered {
    pub body: Arc<Body>,
    pub map: SourceMap,
    /// By [`NestedScope`], in source order.
    pub nested: Vec<Nested>,
}

/// A structure or a functor's parameter, whose items are lowered on their own.
#[derive(Debug, PartialEq, Eq)]
pub struct Nested {
    /// Their offsets count from the start of the enclosing item.
    pub items: Vec<ItemSyntax>,
    pub range: TextRange,
    /// The innermost parameter around it.
    pub within: Option<NestedScope>,
    pub is_parameter: bool,
}

/// The items of a file. The kinds of their nodes tell a signature's from a structure's.
pub fn top_level(parse: &Parse, dialect: Dialect) -> Vec<ItemSyntax> {
    scope_items(parse.root(), dialect)
}

/// Lowers the node of an [`ItemSyntax`].
pub fn lower(node: &GreenNodeData, dialect: Dialect) -> Lowered {
    let size = usize::from(node.text_len());
    let mut lowering = Lowering { dialect, ..Lowering::default() };
    let node = Node::new(node, TextSize::new(0));
    if matches!(node.kind(), K::LetItem | K::ItemBinding | K::ExprItem) {
        lowering.reserve(size);
    }
    let item = lowering.item(node, true);
    let half_keyword = lowering.half_keyword(node);
    let Lowering { nodes, map, mentions, nested, broken, novelties, alerts, expansions, .. } =
        lowering;
    let sites = map.ranges.len() as u32;
    let (mentions, is_part) = (mentions.into_iter().collect(), node.kind() == K::ItemBinding);
    let (novelties, alerts) = (novelties.into(), alerts.into());
    let body = Body {
        item,
        nodes,
        sites,
        mentions,
        novelties,
        alerts,
        expansions: expansions.into(),
        broken,
        is_part,
        half_keyword,
    };
    Lowered { body: Arc::new(body), map, nested }
}

impl ItemSyntax {
    fn new(node: Node) -> Self {
        ItemSyntax { green: node.to_green(), offset: node.range().start(), part: None }
    }
}

/// Of a file, or of a structure whose items are lowered on their own.
fn scope_items(list: Node<'_>, dialect: Dialect) -> Vec<ItemSyntax> {
    let mut items = Vec::new();
    for item in ppx::active_items(list, dialect) {
        match parts::of(item, dialect.splitting) {
            Some(parts) => items.extend(parts),
            None => items.push(ItemSyntax::new(item)),
        }
    }
    items
}

/// An item or a binding that did not parse ends with an error node.
fn is_broken(unit: Node<'_>) -> bool {
    unit.green().children().next_back().is_some_and(|it| it.kind().0 == K::Error.to_raw())
}

/// Of a file, a structure, a signature or a payload.
fn items_of(list: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    list.children().filter(|it| !matches!(it.kind(), K::Error | K::Attribute))
}

#[derive(Default)]
struct Lowering<'a> {
    nodes: Nodes,
    map: SourceMap,
    /// The bits are the namespaces in which the name is known to be mentioned.
    names: FxHashMap<names::Spelling<'a>, (Name, u8)>,
    mentions: IndexSet<(Namespace, Name), FxBuildHasher>,
    alerts: Vec<Alert>,
    expansions: Vec<Expansion>,
    /// While a template is lowered: what its placeholders stand for.
    splices: ppx::Splices,
    nested: Vec<Nested>,
    within: Option<NestedScope>,
    novelties: Vec<(Novelty, Site)>,
    broken: bool,
    dialect: Dialect,
}

impl Lowering<'_> {
    /// Makes room for what `size` bytes of ordinary code lower to.
    fn reserve(&mut self, size: usize) {
        self.map.ranges.reserve(size / 4);
        self.nodes.exprs.reserve(size / 12);
        self.nodes.pats.reserve(size / 40);
        self.names.reserve((size / 16).min(1024));
        self.mentions.reserve((size / 24).min(512));
    }

    #[inline]
    fn site(&mut self, range: TextRange) -> Site {
        self.map.ranges.push(range);
        Site(self.map.ranges.len() as u32 - 1)
    }

    #[inline]
    fn add<T: Arena>(&mut self, node: T, range: TextRange) -> Id<T> {
        let site = self.site(range);
        self.nodes.add(node, site)
    }

    fn note_novelty(&mut self, novelty: Novelty, range: TextRange) {
        if self.novelties.iter().all(|it| it.0 != novelty) {
            let site = self.site(range);
            self.novelties.push((novelty, site));
        }
    }

    fn range<T>(&self, id: Id<T>) -> TextRange {
        self.map.range(id.site)
    }

    fn hint_variable(&mut self, name: Ident, kind: Option<HintKind>, annotation: Annotation) {
        if let Some(kind) = kind.filter(|_| !name.is_missing()) {
            let offset = self.map.range(name.site).end();
            self.map.hints.push(HintPlace { kind, offset, site: name.site, annotation });
        }
    }

    /// Lowers each remaining node under `cursor`.
    #[inline]
    fn each<'n, T>(
        &mut self,
        cursor: &mut Cursor<'n>,
        mut lower: impl FnMut(&mut Self, Node<'n>) -> T,
    ) -> Box<[T]> {
        let mut all = Vec::with_capacity(cursor.nodes_left());
        while let Some(node) = cursor.node() {
            all.push(lower(self, node));
        }
        all.into()
    }
}
