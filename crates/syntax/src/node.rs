//! A borrowed view of a green tree.
//!
//! Rowan's own cursors allocate for every node that they visit. Lowering visits all of them on
//! each keystroke and only ever walks down, so it uses these, which allocate nothing.

use std::{fmt::Write, marker::PhantomData};

use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::Kind;

#[derive(Clone, Copy, Debug)]
pub struct Node<'a, K> {
    green: &'a GreenNodeData,
    start: TextSize,
    kind: PhantomData<K>,
}

/// A token in a tree.
#[derive(Clone, Copy, Debug)]
pub struct Leaf<'a, K> {
    green: &'a GreenTokenData,
    start: TextSize,
    kind: PhantomData<K>,
}

pub type Element<'a, K> = NodeOrToken<Node<'a, K>, Leaf<'a, K>>;

#[derive(Clone)]
pub struct Elements<'a, K> {
    children: rowan::Children<'a>,
    start: TextSize,
    kind: PhantomData<K>,
}

impl<'a, K: Kind> Iterator for Elements<'a, K> {
    type Item = Element<'a, K>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a, K>> {
        let (child, start) = (self.children.next()?, self.start);
        self.start += child.text_len();
        Some(match child {
            NodeOrToken::Node(green) => NodeOrToken::Node(Node::new(green, start)),
            NodeOrToken::Token(green) => {
                NodeOrToken::Token(Leaf { green, start, kind: PhantomData })
            }
        })
    }
}

impl<'a, K: Kind> Node<'a, K> {
    pub fn new(green: &'a GreenNodeData, start: TextSize) -> Self {
        Node { green, start, kind: PhantomData }
    }

    pub fn kind(self) -> K {
        K::from_raw(self.green.kind().0)
    }

    pub fn range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    pub fn green(self) -> &'a GreenNodeData {
        self.green
    }

    pub fn to_green(self) -> GreenNode {
        self.green.to_owned()
    }

    /// Every direct child, trivia included.
    pub fn elements(self) -> Elements<'a, K> {
        Elements { children: self.green.children(), start: self.start, kind: PhantomData }
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a, K>> + Clone {
        self.elements().filter_map(NodeOrToken::into_node)
    }

    /// The tokens directly in this node, without trivia.
    pub fn leaves(self) -> impl Iterator<Item = Leaf<'a, K>> + Clone {
        self.elements().filter_map(NodeOrToken::into_token).filter(|it| !it.kind().is_trivia())
    }

    pub fn child(self, kind: K) -> Option<Node<'a, K>> {
        self.children().find(|it| it.kind() == kind)
    }

    pub fn leaf(self, kind: K) -> Option<Leaf<'a, K>> {
        self.leaves().find(|it| it.kind() == kind)
    }

    /// This node, then each within it that holds the byte at `offset`.
    pub fn descent(self, offset: TextSize) -> impl Iterator<Item = Node<'a, K>> {
        std::iter::successors(Some(self), move |node| node.element_at(offset)?.into_node())
    }

    pub fn token_at(self, offset: TextSize) -> Option<Leaf<'a, K>> {
        self.descent(offset).last()?.element_at(offset)?.into_token()
    }

    fn element_at(self, offset: TextSize) -> Option<Element<'a, K>> {
        let (index, start) = child_at(self.green, offset.checked_sub(self.start)?)?;
        let mut children = self.green.children();
        if let Some(previous) = index.checked_sub(1) {
            children.nth(previous);
        }
        Elements { children, start: self.start + start, kind: PhantomData }.next()
    }

    /// The tree as an indented outline without trivia, for tests.
    pub fn outline(self) -> String {
        let mut text = String::new();
        let mut pending = vec![(0, NodeOrToken::Node(self))];
        while let Some((indent, element)) = pending.pop() {
            match element {
                NodeOrToken::Node(node) => {
                    _ = writeln!(text, "{:indent$}{:?}", "", node.kind());
                    let children: Vec<_> = node.elements().collect();
                    pending.extend(children.into_iter().rev().map(|it| (indent + 2, it)));
                }
                NodeOrToken::Token(leaf) if leaf.kind().is_trivia() => {}
                NodeOrToken::Token(leaf) => _ = writeln!(text, "{:indent$}{:?}", "", leaf.text()),
            }
        }
        text
    }
}

impl<'a, K: Kind> Leaf<'a, K> {
    pub fn kind(self) -> K {
        K::from_raw(self.green.kind().0)
    }

    pub fn range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    pub fn text(self) -> &'a str {
        self.green.text()
    }
}

/// The index and the start of the child that holds the byte at `offset`. Offsets count from the start
/// of `node`. Only rowan's cursors can search the children by halves.
pub fn child_at(node: &GreenNodeData, offset: TextSize) -> Option<(usize, TextSize)> {
    let byte = TextRange::at(offset, TextSize::new(1));
    let found =
        rowan::cursor::SyntaxNode::new_root(node.to_owned()).child_or_token_at_range(byte)?;
    Some((found.index(), found.text_range().start()))
}
