//! The arena of type nodes: union-find with path compression, and a trail to undo it.

use std::{fmt::Debug, hash::Hash};

use smallvec::SmallVec;

use crate::Level;

/// A language's type constructors: arrow, tuple, a named type, and so on.
pub trait Head: Copy + Eq + Hash + Debug {
    /// The type of what is broken. It unifies with anything.
    const ERROR: Self;

    /// A language may have many error types, which tell where each came from.
    fn is_error(self) -> bool {
        self == Self::ERROR
    }

    /// The outermost level at which this constructor may appear.
    fn scope(self) -> Level {
        Level::OUTERMOST
    }

    /// Whether a type may contain itself below this constructor.
    fn allows_cycles(self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(pub(crate) u32);

pub type Tys = SmallVec<[Ty; 4]>;

/// The arguments of a node, which [`Table::args`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Args {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Args {
    pub fn len(self) -> usize {
        self.len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<H> {
    Var,
    App(H, Args),
}

#[derive(Clone, Copy)]
pub(crate) struct Node<H> {
    /// Meaningful in a root only.
    pub(crate) term: Term<H>,
    /// A root is its own parent.
    pub(crate) parent: Ty,
    /// No lower than the level of any node below it.
    pub(crate) level: Level,
    /// `level` may not fall below this.
    pub(crate) scope: Level,
    /// The last traversal to come here, and what it made of this node.
    pub(crate) visit: u32,
    pub(crate) image: u32,
}

impl<H> Node<H> {
    /// A root, at the index `own`.
    #[inline]
    pub(crate) fn new(own: Ty, term: Term<H>, level: Level, scope: Level) -> Self {
        Node { term, parent: own, level: level.max(scope), scope, visit: 0, image: 0 }
    }
}

#[derive(Clone)]
pub struct Table<H> {
    pub(crate) nodes: Vec<Node<H>>,
    pub(crate) arguments: Vec<Ty>,
    pub(crate) level: Level,
    trail: Vec<(Ty, Node<H>)>,
    open_snapshots: u32,
    visits: u32,
    /// The links made since they were last taken, in a run that is recorded.
    pub(crate) journal: Option<Vec<(Ty, Ty)>>,
}

/// A state to [`Table::roll_back`] to, or to [`Table::commit`].
#[must_use]
pub struct Snapshot(usize);

#[must_use]
pub struct Pause(u32);

impl<H: Head> Default for Table<H> {
    fn default() -> Self {
        Table {
            nodes: Vec::new(),
            arguments: Vec::new(),
            level: Level::OUTERMOST,
            trail: Vec::new(),
            open_snapshots: 0,
            visits: 0,
            journal: None,
        }
    }
}

impl<H> AsMut<Table<H>> for Table<H> {
    fn as_mut(&mut self) -> &mut Table<H> {
        self
    }
}

impl<H: Head> Table<H> {
    /// How many nodes were ever made: the measure for a limit on the size of types.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The room comes in few sizes, so that one table gets the memory of the last. The allocator
    /// keeps each size apart.
    pub fn reserve(&mut self, nodes: usize) {
        let nodes = nodes.next_power_of_two();
        self.nodes.reserve(nodes);
        self.arguments.reserve(nodes);
    }

    /// A copy that can take a few more nodes without moving.
    pub fn copy_with_room(&self) -> Self {
        let mut copy = Table { level: self.level, visits: self.visits, ..Table::default() };
        copy.reserve(self.nodes.len().max(self.arguments.len()) + 256);
        copy.nodes.extend_from_slice(&self.nodes);
        copy.arguments.extend_from_slice(&self.arguments);
        copy
    }

    /// Gives up the room to grow, for a table that is kept. It copies: the allocator shrinks a
    /// block only if that frees half of it.
    pub fn compact(&mut self) {
        (self.nodes, self.arguments) = (self.nodes.clone(), self.arguments.clone());
        self.trail.shrink_to_fit();
    }

    pub fn var(&mut self) -> Ty {
        self.var_at(self.level)
    }

    pub fn var_at(&mut self, level: Level) -> Ty {
        self.push(Term::Var, level)
    }

    pub fn app(&mut self, head: H, args: &[Ty]) -> Ty {
        self.app_at(self.level, head, args)
    }

    #[inline]
    pub fn app_at(&mut self, level: Level, head: H, args: &[Ty]) -> Ty {
        let stored = Args { start: self.arguments.len() as u32, len: args.len() as u32 };
        self.arguments.extend_from_slice(args);
        self.push(Term::App(head, stored), level)
    }

    pub fn error(&mut self) -> Ty {
        self.app_at(Level::OUTERMOST, H::ERROR, &[])
    }

    #[inline]
    pub(crate) fn push(&mut self, term: Term<H>, level: Level) -> Ty {
        let ty = Ty(self.nodes.len() as u32);
        let scope = match term {
            Term::Var => Level::OUTERMOST,
            Term::App(head, _) => head.scope(),
        };
        self.nodes.push(Node::new(ty, term, level, scope));
        ty
    }

    /// The representative of `ty`. Compresses the path to it.
    #[inline]
    pub fn find(&mut self, ty: Ty) -> Ty {
        let parent = self.node(ty).parent;
        if self.node(parent).parent == parent { parent } else { self.compress(ty) }
    }

    #[cold]
    #[inline(never)]
    fn compress(&mut self, mut ty: Ty) -> Ty {
        let root = self.root(ty);
        while self.node(ty).parent != root {
            ty = std::mem::replace(&mut self.change(ty).parent, root);
        }
        root
    }

    /// As [`Table::find`], for a table that is only being read.
    #[inline]
    pub fn root(&self, mut ty: Ty) -> Ty {
        while self.node(ty).parent != ty {
            ty = self.node(ty).parent;
        }
        ty
    }

    #[inline]
    pub fn term(&self, ty: Ty) -> Term<H> {
        self.node(self.root(ty)).term
    }

    /// `None` for a variable.
    #[inline]
    pub fn head(&self, ty: Ty) -> Option<H> {
        match self.term(ty) {
            Term::Var => None,
            Term::App(head, _) => Some(head),
        }
    }

    pub fn is_var(&self, ty: Ty) -> bool {
        matches!(self.term(ty), Term::Var)
    }

    /// Whether this very node began as a variable, whatever it is linked to now.
    pub fn was_var(&self, ty: Ty) -> bool {
        matches!(self.node(ty).term, Term::Var)
    }

    pub fn is_error(&self, ty: Ty) -> bool {
        self.head(ty).is_some_and(H::is_error)
    }

    #[inline]
    pub fn args(&self, args: Args) -> &[Ty] {
        &self.arguments[args.start as usize..][..args.len()]
    }

    /// The arguments of `ty`; a variable has none.
    #[inline]
    pub fn children(&self, ty: Ty) -> Tys {
        match self.term(ty) {
            Term::Var => Tys::new(),
            Term::App(_, args) => Tys::from_slice(self.args(args)),
        }
    }

    /// Makes `to` the representative of `from`, with no check and no change of levels.
    pub fn link(&mut self, from: Ty, to: Ty) {
        let (from, to) = (self.find(from), self.find(to));
        if from != to {
            self.change(from).parent = to;
            if let Some(journal) = &mut self.journal {
                journal.push((from, to));
            }
        }
    }

    /// Every distinct node of `roots`, parents first and from left to right.
    pub fn reachable(&mut self, roots: &[Ty]) -> Vec<Ty> {
        let visit = self.new_visit();
        let mut found = Vec::with_capacity(16);
        let mut pending: SmallVec<[Ty; 16]> = roots.iter().rev().copied().collect();
        while let Some(ty) = pending.pop() {
            let ty = self.find(ty);
            if self.first_visit(ty, visit) {
                found.push(ty);
                if let Term::App(_, args) = self.node(ty).term {
                    pending.extend(self.args(args).iter().rev().copied());
                }
            }
        }
        found
    }

    pub fn snapshot(&mut self) -> Snapshot {
        self.open_snapshots += 1;
        Snapshot(self.trail.len())
    }

    pub fn commit(&mut self, _: Snapshot) {
        self.open_snapshots -= 1;
        if self.open_snapshots == 0 {
            self.trail.clear();
        }
    }

    /// Until [`Table::resume`], no roll-back undoes what is changed. For new nodes only.
    pub fn pause(&mut self) -> Pause {
        Pause(std::mem::take(&mut self.open_snapshots))
    }

    pub fn resume(&mut self, pause: Pause) {
        self.open_snapshots = pause.0;
    }

    /// Undoes links and changes of level. Nodes made since stay valid.
    pub fn roll_back(&mut self, snapshot: Snapshot) {
        self.open_snapshots -= 1;
        for (ty, node) in self.trail.drain(snapshot.0..).rev() {
            self.nodes[ty.0 as usize] = node;
        }
    }

    #[inline]
    pub(crate) fn node(&self, ty: Ty) -> &Node<H> {
        &self.nodes[ty.0 as usize]
    }

    /// A node, for a change that a roll-back undoes.
    #[inline]
    pub(crate) fn change(&mut self, ty: Ty) -> &mut Node<H> {
        if self.open_snapshots > 0 {
            self.trail.push((ty, *self.node(ty)));
        }
        self.scratch(ty)
    }

    /// A node, for a change that need not be undone.
    #[inline]
    pub(crate) fn scratch(&mut self, ty: Ty) -> &mut Node<H> {
        &mut self.nodes[ty.0 as usize]
    }

    pub(crate) fn new_visit(&mut self) -> u32 {
        self.visits += 1;
        self.visits
    }

    pub(crate) fn first_visit(&mut self, ty: Ty, visit: u32) -> bool {
        std::mem::replace(&mut self.scratch(ty).visit, visit) != visit
    }

    /// Room for `len` arguments that the caller fills in, so that a node can come before them.
    pub(crate) fn reserve_args(&mut self, len: u32) -> Args {
        let start = self.arguments.len() as u32;
        self.arguments.resize((start + len) as usize, Ty(0));
        Args { start, len }
    }
}
