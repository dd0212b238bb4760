//! From an item's tree to its [`Body`].

mod commands;
mod definitions;
mod expressions;
mod free_channels;
mod patterns;

use ::syntax::Kind;
use base::{
    TextRange,
    items::{Site, SourceMap},
};
use rustc_hash::FxHashSet;

pub(super) use self::definitions::sort;
use super::body::{Body, Channels, Clause, Ident, Literal, Name, Namespace, Root};
use crate::{
    Word,
    syntax::{Leaf, Node, SyntaxKind as K},
};

pub fn item(node: Node) -> (Body, SourceMap) {
    let mut lower = Lower::default();
    let entry = Entry::new(node);
    lower.body.root = match entry.node.kind() {
        K::Include => Root::Include(lower.include(entry)),
        K::Error => Root::Missing,
        _ => Root::Group(lower.statement(entry)),
    };
    if !entry.is_whole {
        salvage(node, &mut None, &mut lower.body.salvaged);
    }
    lower.body.site_count = lower.map.sites().len();
    (lower.body, lower.map)
}

/// Finds each `Name ::`, so that a slip in a type's first line does not unbind all its members.
fn salvage<'a>(node: Node<'a>, previous: &mut Option<Leaf<'a>>, names: &mut Vec<Name>) {
    for element in node.elements() {
        if let Some(&child) = element.as_node() {
            salvage(child, previous, names);
        }
        let Some(leaf) = element.into_token().filter(|leaf| !leaf.kind().is_trivia()) else {
            continue;
        };
        if let Some(name) = previous.replace(leaf)
            && (name.kind(), leaf.kind()) == (K::Upper, K::DoubleColon)
        {
            let text = name.text().into();
            let namespaces = [Namespace::Member, Namespace::Handle];
            names.extend(namespaces.map(|namespace| Name { namespace, module: None, text }));
        }
    }
}

#[derive(Default)]
struct Lower {
    body: Body,
    map: SourceMap,
    mentioned: FxHashSet<Name>,
}

/// An entry of a block, out of its `Incomplete` wrapper.
#[derive(Clone, Copy)]
struct Entry<'a> {
    node: Node<'a>,
    is_whole: bool,
}

impl<'a> Entry<'a> {
    fn new(node: Node<'a>) -> Self {
        match node.kind() {
            K::Incomplete => {
                Entry { node: node.children().next().unwrap_or(node), is_whole: false }
            }
            _ => Entry { node, is_whole: true },
        }
    }
}

/// The entries of a block.
fn entries_of(block: Node<'_>) -> impl Iterator<Item = Entry<'_>> {
    block.children().map(Entry::new)
}

/// The entries of a node's first block.
fn entries(node: Node<'_>) -> impl Iterator<Item = Entry<'_>> {
    node.child(K::Block).into_iter().flat_map(entries_of)
}

/// The nodes in one part of a node, such as its `Values`.
fn part(node: Node<'_>, kind: K) -> impl Iterator<Item = Node<'_>> {
    node.child(kind).into_iter().flat_map(Node::children)
}

/// The first node after a token.
fn after(node: Node<'_>, token: K) -> Option<Node<'_>> {
    let rest = node.elements().skip_while(|it| it.as_token().is_none_or(|it| it.kind() != token));
    rest.filter_map(|element| element.into_node()).next()
}

impl Lower {
    fn site(&mut self, node: Node) -> Site {
        self.map.add(node.range())
    }

    /// A site for what is missing from `parent`.
    fn gap(&mut self, parent: Node) -> Site {
        self.map.add(TextRange::empty(parent.range().end()))
    }

    fn first_token(&mut self, node: Node) -> Site {
        let first = node.elements().next();
        let token = first.and_then(|element| element.into_token());
        self.map.add(token.map_or(node.range(), Leaf::range))
    }

    /// A name that is being defined, or a channel.
    fn ident(&mut self, namespace: Namespace, leaf: Option<Leaf>, parent: Node) -> Ident {
        let site = match leaf {
            Some(leaf) => self.map.add(leaf.range()),
            None => self.gap(parent),
        };
        let text = Word::from(leaf.map_or("", Leaf::text));
        Ident { name: Name { namespace, module: None, text }, site }
    }

    /// A name that is being used.
    fn reference(&mut self, namespace: Namespace, leaf: Option<Leaf>, parent: Node) -> Ident {
        let ident = self.ident(namespace, leaf, parent);
        self.mention(ident)
    }

    /// `f` or `M.f`, among the tokens of `node`.
    fn qualified_reference(&mut self, namespace: Namespace, node: Node) -> Ident {
        let mut ident = self.ident(namespace, node.leaf(K::Lower), node);
        ident.name.module = node.leaf(K::Upper).map(|module| module.text().into());
        self.mention(ident)
    }

    fn mention(&mut self, ident: Ident) -> Ident {
        if self.mentioned.insert(ident.name) {
            self.body.mentions.push(ident.name);
        }
        ident
    }

    fn names(&mut self, namespace: Namespace, node: Node, part: K) -> Box<[Ident]> {
        let leaves = node.child(part).into_iter().flat_map(Node::leaves);
        let names = leaves.filter(|leaf| leaf.kind() == K::Lower);
        names.map(|leaf| self.ident(namespace, Some(leaf), node)).collect()
    }

    fn channels(&mut self, node: Node) -> Channels {
        Channels {
            inputs: self.names(Namespace::Channel, node, K::Inputs),
            outputs: self.names(Namespace::Channel, node, K::Outputs),
        }
    }

    /// `body` lowers what follows the arrow, given its parent.
    fn clause<B>(
        &mut self,
        Entry { node, is_whole }: Entry,
        body: impl FnOnce(&mut Self, Option<Node>, Node) -> B,
    ) -> Clause<B> {
        let is_clause = matches!(node.kind(), K::Clause | K::NamedClause | K::Guard);
        let arrow = node.leaf(K::Arrow).filter(|_| is_clause);
        let head_end = arrow.map_or(node.range().end(), |arrow| arrow.range().end());
        let patterns = part(node, K::Values).filter(|_| is_clause);
        Clause {
            site: self.map.add(TextRange::new(node.range().start(), head_end)),
            patterns: patterns.map(|pattern| self.pattern(pattern)).collect(),
            channels: self.channels(node),
            body: body(self, arrow.and_then(|_| after(node, K::Arrow)), node),
            has_arrow: arrow.is_some(),
            is_whole,
        }
    }
}

fn integer(text: &str) -> Literal {
    if let Ok(value) = text.parse() {
        return Literal::Int(value);
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    Literal::HugeInt([sign, text.trim_start_matches(['-', '0'])].concat().into())
}

fn literal(node: Node) -> Literal {
    let Some(leaf) = node.leaves().next() else { return Literal::Double };
    match leaf.kind() {
        K::IntLiteral => integer(leaf.text()),
        K::CharLiteral => Literal::Char(unquote(leaf.text()).next().unwrap_or_default()),
        K::StringLiteral => Literal::String(unquote(leaf.text()).collect()),
        _ => Literal::Double,
    }
}

/// The characters of a well-formed string or character literal.
fn unquote(literal: &str) -> impl Iterator<Item = char> {
    let mut characters = literal[1..literal.len() - 1].chars();
    std::iter::from_fn(move || match characters.next()? {
        '\\' => characters.next().map(|escaped| match escaped {
            't' => '\t',
            'n' => '\n',
            'r' => '\r',
            'f' => '\x0C',
            other => other,
        }),
        plain => Some(plain),
    })
}
