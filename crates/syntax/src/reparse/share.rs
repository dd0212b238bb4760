//! Puts old nodes back into a new tree.

use std::ptr;

use rowan::{GreenNode, GreenNodeData, NodeOrToken, TextSize};

use super::Edit;
use crate::Parse;

/// A node with its start.
type Placed<'a> = (TextSize, &'a GreenNodeData);

impl Edit<'_> {
    /// `new`, with each subtree outside the edit replaced by the old one if they are equal, even
    /// where its parent has changed.
    pub fn share(&self, new: Parse) -> Parse {
        let root = (TextSize::new(0), &*self.old.green);
        let mut sharing = Sharing { edit: self, old: vec![root] };
        Parse { green: sharing.children((root.0, &new.green)), ..new }
    }
}

struct Sharing<'a> {
    edit: &'a Edit<'a>,
    /// The old nodes that the walk has not passed yet, the first on top.
    old: Vec<Placed<'a>>,
}

impl Sharing<'_> {
    fn node(&mut self, (start, new): Placed) -> GreenNode {
        let twin = self.old_start(start, new.text_len()).and_then(|at| self.twin((at, new)));
        twin.unwrap_or_else(|| self.children((start, new)))
    }

    fn children(&mut self, (mut start, new): Placed) -> GreenNode {
        let children = new.children().map(|child| {
            let at = start;
            start += child.text_len();
            match child {
                NodeOrToken::Node(node) => NodeOrToken::Node(self.node((at, node))),
                NodeOrToken::Token(token) => NodeOrToken::Token(token.to_owned()),
            }
        });
        GreenNode::new(new.kind(), children)
    }

    /// Where this text was before the edit.
    fn old_start(&self, start: TextSize, len: TextSize) -> Option<TextSize> {
        let Edit { deleted, inserted, old_text, new_text, .. } = *self.edit;
        if start + len <= inserted.start() {
            return Some(start);
        }
        // The common prefix can run into a node that has only moved, as when `let a` is put
        // before `let b`. So the text decides, not the edit's end.
        let old_start = (start + deleted.end()).checked_sub(inserted.end())?;
        let head = usize::from(inserted.end().checked_sub(start).unwrap_or_default().min(len));
        let old_head = old_text.as_bytes().get(old_start.into()..)?.get(..head)?;
        new_text.as_bytes()[start.into()..].starts_with(old_head).then_some(old_start)
    }

    /// The old node at `start` that equals `new`.
    fn twin(&mut self, (start, new): Placed) -> Option<GreenNode> {
        while let Some(&(old_start, old)) = self.old.last().filter(|(at, _)| *at <= start) {
            let is_here = old_start == start;
            if is_here && old.text_len() < new.text_len() && old.text_len() > 0.into() {
                break;
            }
            self.old.pop();
            if is_here && is_equal(old, new) {
                return Some(old.to_owned());
            }
            let mut end = old_start + old.text_len();
            if end > start {
                for child in old.children().rev() {
                    end -= child.text_len();
                    self.old.extend(child.into_node().map(|node| (end, node)));
                }
            }
        }
        None
    }
}

/// For two nodes with the same text. Rowan's own equality does not stop at shared nodes.
fn is_equal(a: &GreenNodeData, b: &GreenNodeData) -> bool {
    let shape = |node: &GreenNodeData| (node.kind(), node.text_len(), node.children().len());
    ptr::eq(a, b)
        || shape(a) == shape(b)
            && a.children().zip(b.children()).all(|pair| match pair {
                (NodeOrToken::Node(a), NodeOrToken::Node(b)) => is_equal(a, b),
                (a, b) => {
                    a.as_node().is_none() == b.as_node().is_none()
                        && (a.kind(), a.text_len()) == (b.kind(), b.text_len())
                }
            })
}
