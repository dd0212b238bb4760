//! Patterns as coverage sees them, in an arena.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A pattern in [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PatternId(u32);

impl PatternId {
    /// Matches anything, as `_` or a variable does.
    pub const WILDCARD: PatternId = PatternId(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constructor and its arity, numbered so that the search neither hashes nor compares them.
pub(super) type ConstructorId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Wildcard,
    Constructor(ConstructorId),
    Or,
    /// The one child is an alternative. The wrapper gives even a wildcard an identity.
    Alternative,
}

struct Node {
    kind: Kind,
    children: std::ops::Range<u32>,
    contains_or: bool,
}

/// The patterns of a match, built from the leaves up.
pub struct Patterns<C> {
    nodes: Vec<Node>,
    children: Vec<PatternId>,
    constructors: Vec<(C, usize)>,
    numbers: FxHashMap<(C, usize), ConstructorId>,
}

impl<C> Default for Patterns<C> {
    fn default() -> Self {
        let wildcard = Node { kind: Kind::Wildcard, children: 0..0, contains_or: false };
        Patterns {
            nodes: vec![wildcard],
            children: Vec::new(),
            constructors: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl<C: Clone + Eq + Hash> Patterns<C> {
    /// Give a constructor all its arguments each time: with another number it counts as another
    /// constructor.
    pub fn constructor(&mut self, constructor: C, arguments: &[PatternId]) -> PatternId {
        let number =
            *self.numbers.entry((constructor, arguments.len())).or_insert_with_key(|key| {
                self.constructors.push(key.clone());
                self.constructors.len() - 1
            });
        self.push(Kind::Constructor(number), arguments)
    }
}

impl<C> Patterns<C> {
    /// An or-pattern. Use it in one place only, since its alternatives are reported by its id.
    pub fn or(&mut self, alternatives: &[PatternId]) -> PatternId {
        let first = self.nodes.len() as u32;
        for &alternative in alternatives {
            self.push(Kind::Alternative, &[alternative]);
        }
        let wrapped: smallvec::SmallVec<[_; 8]> =
            (first..self.nodes.len() as u32).map(PatternId).collect();
        self.push(Kind::Or, &wrapped)
    }

    fn push(&mut self, kind: Kind, children: &[PatternId]) -> PatternId {
        let start = self.children.len() as u32;
        self.children.extend_from_slice(children);
        let contains_or = matches!(kind, Kind::Or | Kind::Alternative)
            || children.iter().any(|&child| self.contains_or(child));
        self.nodes.push(Node { kind, children: start..self.children.len() as u32, contains_or });
        PatternId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn kind(&self, pattern: PatternId) -> Kind {
        self.nodes[pattern.index()].kind
    }

    pub(super) fn children(&self, pattern: PatternId) -> &[PatternId] {
        let range = &self.nodes[pattern.index()].children;
        &self.children[range.start as usize..range.end as usize]
    }

    pub(super) fn contains_or(&self, pattern: PatternId) -> bool {
        self.nodes[pattern.index()].contains_or
    }

    /// Each distinct constructor with its arity, by [`ConstructorId`].
    pub(super) fn constructors(&self) -> &[(C, usize)] {
        &self.constructors
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }
}
