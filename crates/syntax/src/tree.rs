//! Builds a green tree from a parser's events, putting the trivia back.
//!
//! Trivia go outside nodes, so that a node's range is tight and an edit between two nodes
//! leaves both untouched.

mod cache;

use std::mem;

use rowan::{GreenNode, GreenToken, NodeOrToken, SyntaxKind};

use self::cache::Cache;
use crate::{Kind, Token, parser::Event, reparse::Reusable};

/// An event that has been dealt with out of turn.
const fn done<K>() -> Event<K> {
    Event::Start { kind: None, parent: 0 }
}

pub(crate) fn build<K: Kind>(
    root: K,
    text: &str,
    tokens: &[Token<K>],
    mut events: Vec<Event<K>>,
    reusable: &Reusable,
) -> GreenNode {
    let cache = Cache::new(text, events.len());
    let mut builder =
        Builder { tokens, cache, children: Vec::new(), open: Vec::new(), unstarted: 0 };
    let mut next = 0;
    loop {
        next += match events[next..] {
            [] => break,
            [Event::Start { kind, parent: 0 }, ..] => {
                kind.into_iter().for_each(|kind| builder.start(kind));
                1
            }
            [Event::Start { .. }, ..] => {
                let innermost = builder.open.len();
                let mut at = next;
                while let Event::Start { kind, parent } = mem::replace(&mut events[at], done()) {
                    kind.into_iter().for_each(|kind| builder.start(kind));
                    if parent == 0 {
                        break;
                    }
                    at += parent as usize;
                }
                builder.open[innermost..].reverse();
                1
            }
            [Event::Token(kind), Event::Finish, ..]
                if builder.unstarted > 0 && builder.is_empty() =>
            {
                builder.trivia();
                builder.open.pop().into_iter().for_each(|(node, _)| builder.single(node, kind));
                2
            }
            [Event::Token(kind), ..] => {
                builder.trivia();
                builder.token(kind);
                1
            }
            [Event::Reuse(index), ..] => {
                builder.trivia();
                builder.reuse(reusable.node(index));
                1
            }
            [Event::Finish, ..] => {
                builder.finish();
                1
            }
        };
    }
    while let Some(token) = builder.tokens.first() {
        builder.token(token.kind);
    }
    GreenNode::new(raw(root), builder.children)
}

fn raw(kind: impl Kind) -> SyntaxKind {
    SyntaxKind(kind.to_raw())
}

struct Builder<'a, K> {
    /// Those that are not in the tree yet.
    tokens: &'a [Token<K>],
    cache: Cache<'a>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// Each open node, with the index of its first child.
    open: Vec<(K, usize)>,
    /// How many of the innermost open nodes have no token yet.
    unstarted: usize,
}

impl<K: Kind> Builder<'_, K> {
    fn start(&mut self, kind: K) {
        self.open.push((kind, self.children.len()));
        self.unstarted += 1;
    }

    /// Whether the innermost open node has no child yet.
    fn is_empty(&self) -> bool {
        self.open.last().is_some_and(|(_, first)| *first == self.children.len())
    }

    fn finish(&mut self) {
        let Some((kind, first)) = self.open.pop() else { return };
        self.unstarted = self.unstarted.saturating_sub(1);
        let node = GreenNode::new(raw(kind), self.children.drain(first..));
        self.children.push(node.into());
    }

    /// Adds the trivia before a token, outside the nodes that start with that token.
    #[inline]
    fn trivia(&mut self) {
        let before = self.children.len();
        while let Some(token) = self.tokens.first().filter(|it| it.kind.is_trivia()) {
            self.token(token.kind);
        }
        for (_, first) in self.open.iter_mut().rev().take(mem::take(&mut self.unstarted)) {
            if *first == before {
                *first = self.children.len();
            }
        }
    }

    #[inline]
    fn token(&mut self, kind: K) {
        let Some(token) = self.tokens.split_off_first() else { return };
        self.children.push(self.cache.token(raw(kind), token.range).into());
    }

    /// Adds a node of one token.
    fn single(&mut self, node: K, kind: K) {
        let Some(token) = self.tokens.split_off_first() else { return };
        self.children.push(self.cache.node(raw(node), raw(kind), token.range).into());
    }

    fn reuse(&mut self, node: &GreenNode) {
        let Some(first) = self.tokens.first() else { return };
        let end = first.range.start() + node.text_len();
        self.tokens = &self.tokens[self.tokens.partition_point(|it| it.range.start() < end)..];
        self.children.push(node.clone().into());
    }
}
