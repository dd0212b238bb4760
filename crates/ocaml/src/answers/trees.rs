//! Walks of a syntax tree.

use ocaml_syntax::{Leaf, Node};

/// `node` and all within it, in order of their starts.
pub fn descendants(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut pending = vec![node];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        let first = pending.len();
        pending.extend(next.children());
        pending[first..].reverse();
        Some(next)
    })
}

/// The tokens at any depth in `node`, without trivia and in no order.
pub fn tokens(node: Node<'_>) -> impl Iterator<Item = Leaf<'_>> {
    descendants(node).flat_map(Node::leaves)
}
