//! A missing case, as a pattern. It is stored flat, so that a deep one is safe to drop.

/// A constructor with its arity, or a wildcard.
pub(super) type Choice<C> = Option<(C, usize)>;

/// A pattern of values that no row matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness<C> {
    /// In preorder.
    nodes: Vec<Node<C>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node<C> {
    constructor: Option<C>,
    arity: usize,
    /// The number of nodes in this subtree.
    size: usize,
}

impl<C: Clone> Witness<C> {
    /// Completes the start of a preorder with wildcards.
    pub(super) fn new(path: &[Choice<C>]) -> Self {
        let mut nodes = Vec::with_capacity(path.len());
        let mut path = path.iter().cloned();
        let mut holes = 1;
        while holes > 0 {
            let (constructor, arity) = path.next().flatten().unzip();
            let arity = arity.unwrap_or(0);
            holes = holes - 1 + arity;
            nodes.push(Node { constructor, arity, size: 1 });
        }
        for index in (0..nodes.len()).rev() {
            for _ in 0..nodes[index].arity {
                nodes[index].size += nodes[index + nodes[index].size].size;
            }
        }
        Witness { nodes }
    }
}

impl<C> Witness<C> {
    /// The whole pattern, to read from the top down.
    pub fn root(&self) -> Part<'_, C> {
        Part(&self.nodes)
    }

    /// Builds a value from the leaves up, without recursion. `None` is a wildcard.
    pub fn fold<T>(&self, mut build: impl FnMut(Option<&C>, Vec<T>) -> T) -> T {
        let mut built = Vec::new();
        for node in self.nodes.iter().rev() {
            let arguments = built.drain(built.len() - node.arity..).rev().collect();
            built.push(build(node.constructor.as_ref(), arguments));
        }
        built.pop().expect("a witness has a root")
    }
}

/// A subpattern of a [`Witness`].
pub struct Part<'a, C>(&'a [Node<C>]);

impl<C> Clone for Part<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Part<'_, C> {}

impl<'a, C> Part<'a, C> {
    /// `None` for a wildcard.
    pub fn constructor(self) -> Option<&'a C> {
        self.0[0].constructor.as_ref()
    }

    pub fn arguments(self) -> impl ExactSizeIterator<Item = Part<'a, C>> {
        let mut rest = &self.0[1..];
        (0..self.0[0].arity).map(move |_| {
            let (argument, others) = rest.split_at(rest[0].size);
            rest = others;
            Part(argument)
        })
    }
}
