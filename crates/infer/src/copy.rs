//! Copying a type within its table, or to a new one, with its sharing and its cycles.

use std::mem;

use crate::{Args, Head, Level, Table, Term, Ty, table::Node};

/// What a copy does with one node.
pub enum Rewrite {
    /// Uses this in its place, and looks no further. That may be the node itself.
    Use(Ty),
    /// Makes a new node like it, at the current level.
    Copy,
}

impl<H: Head> Table<H> {
    /// A fresh instance of a generalised type.
    pub fn instantiate(&mut self, ty: Ty) -> Ty {
        let mut types = [ty];
        self.instantiate_all(&mut types);
        types[0]
    }

    /// Instantiates types that share variables.
    pub fn instantiate_all(&mut self, types: &mut [Ty]) {
        self.rewrite(types, |table, ty| match table.node(ty).level {
            Level::GENERIC => Rewrite::Copy,
            _ => Rewrite::Use(ty),
        });
    }

    /// Replaces each of `types` with a copy. `decide` sees each representative once.
    pub fn rewrite(&mut self, types: &mut [Ty], mut decide: impl FnMut(&Self, Ty) -> Rewrite) {
        let visit = self.new_visit();
        for ty in types {
            *ty = self.rewrite_node(*ty, visit, &mut decide);
        }
    }

    /// A table of only these types, each of which is changed to its place there. Most nodes of an
    /// inference are linked away by its end, or were only needed on the way.
    pub fn extract<'a>(&mut self, types: impl IntoIterator<Item = &'a mut Ty>) -> Table<H> {
        let (visit, mut new) = (self.new_visit(), Table::default());
        new.level = self.level;
        new.nodes.reserve(self.size() / 2);
        // The copy of a node still has its old arguments, until `next` comes to it.
        let forward = |old: &mut Self, nodes: &mut Vec<Node<H>>, ty: Ty| {
            let node = old.scratch(old.root(ty));
            if node.visit != visit {
                (node.visit, node.image) = (visit, nodes.len() as u32);
                nodes.push(Node { parent: Ty(node.image), visit: 0, ..*node });
            }
            Ty(node.image)
        };
        let mut next = 0;
        for ty in types {
            *ty = forward(self, &mut new.nodes, *ty);
            while let Some(node) = new.nodes.get_mut(next) {
                next += 1;
                let Term::App(_, args) = &mut node.term else { continue };
                let old = mem::replace(args, Args { start: new.arguments.len() as u32, ..*args });
                for index in 0..old.len() {
                    let argument = self.args(old)[index];
                    new.arguments.push(forward(self, &mut new.nodes, argument));
                }
            }
        }
        new.compact();
        new
    }

    fn rewrite_node(
        &mut self,
        ty: Ty,
        visit: u32,
        decide: &mut impl FnMut(&Self, Ty) -> Rewrite,
    ) -> Ty {
        let ty = self.find(ty);
        if !self.first_visit(ty, visit) {
            return Ty(self.node(ty).image);
        }
        let image = match (decide(self, ty), self.node(ty).term) {
            (Rewrite::Use(other), _) => other,
            (Rewrite::Copy, Term::Var) => self.var(),
            (Rewrite::Copy, Term::App(head, args)) => {
                let copied = self.reserve_args(args.len);
                let image = self.push(Term::App(head, copied), self.level);
                self.scratch(ty).image = image.0;
                for index in 0..args.len() {
                    let argument = self.rewrite_node(self.args(args)[index], visit, decide);
                    self.arguments[copied.start as usize + index] = argument;
                }
                image
            }
        };
        self.scratch(ty).image = image.0;
        image
    }
}
