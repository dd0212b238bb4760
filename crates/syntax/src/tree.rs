//! Builds a green tree from a parser's events, putting the trivia back.
//!
//! Trivia go outside nodes, so that a node's range is tight and an edit between two nodes
//! leaves both untouched.

use std::mem;

use rowan::{GreenNode, GreenToken, NodeOrToken, SyntaxKind};
use rustc_hash::FxHashMap;

use crate::{Kind, Token, parser::Event, reparse::Reusable};

pub(crate) fn build<K: Kind>(
    root: K,
    text: &str,
    tokens: &[Token<K>],
    mut events: Vec<Event<K>>,
    reusable: &Reusable,
) -> GreenNode {
    let mut builder = Builder { text, tokens, shared: FxHashMap::default(), children: Vec::new() };
    // Each open node, with the index of its first child.
    let mut open: Vec<(K, usize)> = Vec::new();
    // How many of the innermost open nodes have no token yet.
    let mut unstarted = 0;
    for index in 0..events.len() {
        match events[index] {
            Event::Start { .. } => {
                let before = open.len();
                let mut at = index;
                let done = Event::Start { kind: None, parent: 0 };
                while let Event::Start { kind, parent } = mem::replace(&mut events[at], done) {
                    open.extend(kind.map(|kind| (kind, builder.children.len())));
                    if parent == 0 {
                        break;
                    }
                    at += parent as usize;
                }
                open[before..].reverse();
                unstarted += open.len() - before;
            }
            event @ (Event::Token(_) | Event::Reuse(_)) => {
                let before_trivia = builder.children.len();
                builder.trivia();
                for (_, first) in open.iter_mut().rev().take(mem::take(&mut unstarted)) {
                    if *first == before_trivia {
                        *first = builder.children.len();
                    }
                }
                match event {
                    Event::Token(kind) => builder.token(kind),
                    Event::Reuse(index) => builder.reuse(reusable.node(index)),
                    Event::Start { .. } | Event::Finish => {}
                }
            }
            Event::Finish => {
                let Some((kind, first)) = open.pop() else { continue };
                unstarted = unstarted.saturating_sub(1);
                let node = builder.node(kind, first);
                builder.children.push(node.into());
            }
        }
    }
    while let Some(token) = builder.tokens.first() {
        builder.token(token.kind);
    }
    builder.node(root, 0)
}

struct Builder<'a, K> {
    text: &'a str,
    tokens: &'a [Token<K>],
    shared: FxHashMap<(u16, &'a str), GreenToken>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
}

impl<K: Kind> Builder<'_, K> {
    fn trivia(&mut self) {
        while let Some(token) = self.tokens.first().filter(|it| it.kind.is_trivia()) {
            self.token(token.kind);
        }
    }

    fn token(&mut self, kind: K) {
        let Some(token) = self.tokens.split_off_first() else { return };
        let (raw, text) = (kind.to_raw(), &self.text[token.range]);
        let green = self
            .shared
            .entry((raw, text))
            .or_insert_with(|| GreenToken::new(SyntaxKind(raw), text));
        self.children.push(green.clone().into());
    }

    fn reuse(&mut self, node: &GreenNode) {
        let Some(first) = self.tokens.first() else { return };
        let end = first.range.start() + node.text_len();
        self.tokens = &self.tokens[self.tokens.partition_point(|it| it.range.start() < end)..];
        self.children.push(node.clone().into());
    }

    fn node(&mut self, kind: K, first_child: usize) -> GreenNode {
        GreenNode::new(SyntaxKind(kind.to_raw()), self.children.drain(first_child..))
    }
}
