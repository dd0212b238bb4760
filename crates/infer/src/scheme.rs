//! Types outside any table: what one item's inference tells another's.
//!
//! Nodes are numbered in the order of a traversal, so the same graph always freezes to the same
//! scheme and salsa can cut off early.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::{Args, Head, Level, Table, Term, Ty, Tys, table::Node};

/// One or more types whose variables, all quantified, are shared between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme<H>(Arc<Graph<H>>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Graph<H> {
    /// A head with the place of its arguments in `edges`, or `None` for a variable.
    nodes: Box<[(Option<H>, u32, u32)]>,
    /// The roots, then the arguments of each node.
    edges: Box<[Frozen]>,
    roots: u32,
    /// Whether any head has a [scope](Head::scope). Few do, and to ask each is most of a thaw.
    is_scoped: bool,
}

impl<H: Head> Graph<H> {
    fn new(nodes: Box<[(Option<H>, u32, u32)]>, edges: Box<[Frozen]>, roots: u32) -> Self {
        let is_scoped = nodes.iter().filter_map(|it| it.0).any(|it| it.scope() != Level::OUTERMOST);
        Graph { nodes, edges, roots, is_scoped }
    }
}

/// A node of a [`Scheme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Frozen(u32);

#[derive(Clone, Copy, Debug)]
pub enum Shape<'a, H> {
    Var,
    App(H, &'a [Frozen]),
}

impl<H: Head> Scheme<H> {
    pub fn error() -> Self {
        let mut table = Table::default();
        let error = table.error();
        table.freeze(&[error])
    }

    pub fn roots(&self) -> &[Frozen] {
        &self.0.edges[..self.0.roots as usize]
    }

    pub fn shape(&self, node: Frozen) -> Shape<'_, H> {
        match self.0.nodes[node.0 as usize] {
            (None, ..) => Shape::Var,
            (Some(head), start, len) => {
                Shape::App(head, &self.0.edges[start as usize..][..len as usize])
            }
        }
    }

    pub fn size(&self) -> usize {
        self.0.nodes.len()
    }

    pub fn heads(&self) -> impl Iterator<Item = H> {
        self.0.nodes.iter().filter_map(|(head, ..)| *head)
    }

    /// The same graph with `error` for each of its error types.
    pub fn with_errors(&self, error: H) -> Self {
        if !self.heads().any(H::is_error) {
            return self.clone();
        }
        self.map_heads(|head| if head.is_error() { error } else { head })
    }

    /// The same graph with other heads.
    pub fn map_heads(&self, mut map: impl FnMut(H) -> H) -> Self {
        let nodes = self.0.nodes.iter().map(|&(head, start, len)| (head.map(&mut map), start, len));
        let nodes: Box<[_]> = nodes.collect();
        if nodes == self.0.nodes {
            return self.clone();
        }
        Scheme(Arc::new(Graph::new(nodes, self.0.edges.clone(), self.0.roots)))
    }
}

impl<H: Head> Table<H> {
    /// Takes types out of the table, quantifying every variable.
    pub fn freeze(&mut self, roots: &[Ty]) -> Scheme<H> {
        self.freeze_with(roots, |_, _| None)
    }

    /// As [`Table::freeze`], but a node for which `stand_in` has a head becomes that head alone.
    pub fn freeze_with(
        &mut self,
        roots: &[Ty],
        mut stand_in: impl FnMut(&Self, Ty) -> Option<H>,
    ) -> Scheme<H> {
        let visit = self.new_visit();
        let mut pending: SmallVec<[Ty; 32]> = SmallVec::from_slice(roots);
        let (mut nodes, mut edges) = (SmallVec::<[_; 32]>::new(), SmallVec::<[_; 32]>::new());
        while let Some(&ty) = pending.get(edges.len()) {
            let ty = self.find(ty);
            if self.first_visit(ty, visit) {
                self.scratch(ty).image = nodes.len() as u32;
                nodes.push(match (stand_in(self, ty), self.node(ty).term) {
                    (None, Term::App(head, args)) => {
                        let start = pending.len() as u32;
                        pending.extend_from_slice(self.args(args));
                        (Some(head), start, args.len)
                    }
                    (head, _) => (head, 0, 0),
                });
            }
            edges.push(Frozen(self.node(ty).image));
        }
        Scheme(Arc::new(Graph::new(nodes[..].into(), edges[..].into(), roots.len() as u32)))
    }

    /// A fresh instance of each root of `scheme`, at the current level.
    pub fn thaw(&mut self, scheme: &Scheme<H>) -> Tys {
        self.thaw_at(scheme, self.level, |_, _| {})
    }

    /// As [`Table::thaw`], at a given level. `seen` is told of each node that has a head.
    pub fn thaw_at(
        &mut self,
        scheme: &Scheme<H>,
        level: Level,
        mut seen: impl FnMut(H, Ty),
    ) -> Tys {
        let (first_node, first_edge) = (self.size() as u32, self.arguments.len() as u32);
        let thawed = |node: &Frozen| Ty(first_node + node.0);
        self.arguments.extend(scheme.0.edges.iter().map(thawed));
        let nodes = scheme.0.nodes.iter().enumerate().map(|(index, &(head, start, len))| {
            let ty = Ty(first_node + index as u32);
            let Some(head) = head else { return Node::new(ty, Term::Var, level, Level::OUTERMOST) };
            seen(head, ty);
            let scope = if scheme.0.is_scoped { head.scope() } else { Level::OUTERMOST };
            Node::new(ty, Term::App(head, Args { start: first_edge + start, len }), level, scope)
        });
        self.nodes.extend(nodes);
        Tys::from_slice(&self.arguments[first_edge as usize..][..scheme.roots().len()])
    }
}
