//! The old nodes that a parser may step over.

use rowan::{GreenNode, NodeOrToken, TextRange, TextSize};

use super::Edit;
use crate::{Kind, Node};

/// A node longer than this may be refused for fear of the nesting limit, so its parts are offered
/// as well.
const LONG: TextSize = TextSize::new(8_000);

/// Nodes of the previous tree, for [`Parser::reuse`](crate::Parser::reuse).
#[derive(Clone, Default)]
pub struct Reusable {
    /// By their start in the new text.
    nodes: Vec<(TextSize, GreenNode)>,
    /// In the new text.
    damaged: Vec<TextRange>,
}

impl Edit<'_> {
    /// The old nodes of the wanted kinds that are clear of the edit and of errors.
    ///
    /// The rule for such a kind must read the same wherever it is called, look at most
    /// [`Reusable::LOOKAHEAD`] tokens past its node, and report any error within the node's range.
    /// A node that a fence cut short must have an error too, or be followed by an error node.
    pub fn reusable<K: Kind>(&self, is_wanted: impl Fn(K) -> bool) -> Reusable {
        // An error may rest on text far away, as that of an unclosed string does.
        let errors = self.old.errors.iter().map(|error| self.moved(error.range));
        let damaged = errors.chain([self.inserted]).collect();
        let mut reusable = Reusable { nodes: Vec::new(), damaged };
        if reusable.damaged.len() > Reusable::MAX_DAMAGE {
            return Reusable::default();
        }

        // Each node, with whether an error node comes next. They come off in order of position.
        let mut pending: Vec<(Node<K>, bool)> = vec![(self.old.root(), false)];
        while let Some((node, mut precedes_error)) = pending.pop() {
            let range = self.moved(node.range());
            let is_intact = !precedes_error && !reusable.is_damaged(range);
            if is_intact && is_wanted(node.kind()) {
                reusable.nodes.push((range.start(), node.to_green()));
            }
            if is_intact && range.len() <= LONG {
                continue;
            }
            let mut end = node.range().end();
            for child in node.green().children().rev() {
                end -= child.text_len();
                let kind = K::from_raw(child.kind().0);
                if let NodeOrToken::Node(green) = child {
                    pending.push((Node::new(green, end), precedes_error));
                }
                if !kind.is_trivia() {
                    precedes_error = kind == K::ERROR;
                }
            }
        }
        reusable
    }

    /// Where an old range is now. One that meets the edit covers it.
    fn moved(&self, range: TextRange) -> TextRange {
        let (start, end) = (self.deleted.start(), self.deleted.end());
        if range.end() < start {
            range
        } else if range.start() > end {
            TextRange::at(self.shift(range.start()), range.len())
        } else {
            TextRange::new(range.start().min(start), self.shift(range.end().max(end)))
        }
    }
}

impl Reusable {
    /// How many tokens after a node must be untouched.
    pub const LOOKAHEAD: usize = 3;
    /// With more errors than this, parsing afresh is quicker than steering round them.
    const MAX_DAMAGE: usize = 64;

    /// Rules out the nodes at `range` of the new text, which the lexer may have read in a new way.
    pub fn damage(&mut self, range: TextRange) {
        if self.damaged.len() > 2 * Self::MAX_DAMAGE {
            *self = Reusable::default();
        }
        self.damaged.push(range);
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub(crate) fn is_damaged(&self, range: TextRange) -> bool {
        self.damaged.iter().any(|it| it.intersect(range).is_some())
    }

    pub(crate) fn find<K: Kind>(&self, start: TextSize, kind: K) -> Option<(u32, TextRange)> {
        let first = self.nodes.partition_point(|(at, _)| *at < start);
        let mut here = self.nodes[first..].iter().take_while(|(at, _)| *at == start);
        let index = first + here.position(|(_, node)| node.kind().0 == kind.to_raw())?;
        Some((index as u32, TextRange::at(start, self.nodes[index].1.text_len())))
    }

    pub(crate) fn node(&self, index: u32) -> &GreenNode {
        &self.nodes[index as usize].1
    }
}
