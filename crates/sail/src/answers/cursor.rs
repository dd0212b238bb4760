//! What is around a cursor, in code that may be half typed.

use std::iter;

use base::{Db, File, TextRange, TextSize, items::Site};
use syntax::Kind;

use super::{View, views};
use crate::{
    inference::{source_map, ty::Ty},
    syntax::{Leaf, Node, SyntaxKind as K, parse},
};

pub(super) struct Cursor<'db> {
    pub(super) view: View<'db>,
    pub(super) offset: TextSize,
    /// The last token of code that starts before the cursor. Unfinished nodes end with it, so it
    /// tells where the cursor is better than the blanks after it can.
    pub(super) token: Leaf<'db>,
    /// The nodes around that token, from the inside out.
    pub(super) around: Vec<Node<'db>>,
}

/// The nodes around the character at `offset`, from the inside out.
pub(super) fn ancestors(db: &dyn Db, file: File, offset: TextSize) -> Vec<Node<'_>> {
    let descent = iter::successors(Some(parse(db, file).root()), |node: &Node| {
        node.children().find(|it| it.range().contains(offset))
    });
    let mut all: Vec<_> = descent.collect();
    all.reverse();
    all
}

impl<'db> Cursor<'db> {
    /// Nothing in a comment, or in an item that an `$ifdef` leaves out.
    pub(super) fn new(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Self> {
        let mut end = offset;
        loop {
            let last = end.checked_sub(1.into())?;
            let around = ancestors(db, file, last);
            let mut tokens = around[0].elements().filter_map(|it| it.into_token());
            let token = tokens.find(|it| it.range().contains(last))?;
            if !token.kind().is_trivia() {
                let view = views(db, file, TextRange::empty(last)).last()?;
                return Some(Cursor { view, offset, token, around });
            }
            if end == offset && token.kind() != K::Whitespace {
                return None;
            }
            end = token.range().start();
        }
    }

    pub(super) fn is_after(&self, node: Node, kind: K) -> bool {
        node.leaf(kind).is_some_and(|it| it.range().end() <= self.offset)
    }

    /// The sites that were lowered from just this node.
    pub(super) fn sites(&self, mut node: Node) -> impl Iterator<Item = Site> + use<'db> {
        while let Some(inner) = node.children().next().filter(|_| node.kind() == K::Paren) {
            node = inner;
        }
        let (view, range) = (self.view, node.range());
        source_map(view.db, view.unit).sites().filter(move |it| view.range(*it) == range)
    }

    /// The type of an expression or a pattern; if it is wrong, the one that it should have.
    pub(super) fn type_of(&self, node: Node) -> Option<&'db Ty> {
        let inference = self.view.inference();
        self.sites(node).find_map(|site| {
            let found = inference.types.get(&site).map(|it| &it.ty).filter(|it| **it != Ty::Error);
            found.or(inference.expectations.get(&site).map(|it| &it.0))
        })
    }
}
