//! Copying a type within its table, or to a new one, with its sharing and its cycles.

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
        // The old place of each new node.
        let mut moved = Vec::new();
        let forward = |old: &mut Self, moved: &mut Vec<Ty>, ty: Ty| {
            let ty = old.root(ty);
            if old.first_visit(ty, visit) {
                old.scratch(ty).image = moved.len() as u32;
                moved.push(ty);
            }
            Ty(old.node(ty).image)
        };
        types.into_iter().for_each(|ty| *ty = forward(self, &mut moved, *ty));
        let mut next = 0;
        while let Some(&ty) = moved.get(next) {
            if let Term::App(_, args) = self.node(ty).term {
                for index in 0..args.len() {
                    let argument = self.args(args)[index];
                    new.arguments.push(forward(self, &mut moved, argument));
                }
            }
            next += 1;
        }
        let mut start = 0;
        let copy = |(index, old): (usize, &Ty)| {
            let Node { mut term, level, scope, .. } = *self.node(*old);
            if let Term::App(_, args) = &mut term {
                *args = Args { start, len: args.len };
                start += args.len;
            }
            Node { level, ..Node::new(Ty(index as u32), term, level, scope) }
        };
        new.nodes = moved.iter().enumerate().map(copy).collect();
        new.level = self.level;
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
