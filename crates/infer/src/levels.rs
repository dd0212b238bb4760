//! Levels: binding a variable, and generalisation without a look at the environment.
//!
//! A node's level is the depth of the outermost `let` from which it can be reached. No node is
//! above its parent's level, so a traversal stops at the first node that is old enough.

use crate::{Head, Table, Term, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    pub const OUTERMOST: Level = Level(0);
    /// The level of what is quantified, and so is copied at each use.
    pub const GENERIC: Level = Level(u32::MAX);

    pub const fn deeper(self) -> Level {
        Level(self.0.saturating_add(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindError {
    /// The variable occurs in the type.
    Cycle,
    /// This node would be visible outside its scope.
    Escape(Ty),
}

impl<H: Head> Table<H> {
    pub fn level(&self) -> Level {
        self.level
    }

    /// Goes one level deeper, and returns the level to [`Table::leave`] to.
    pub fn enter(&mut self) -> Level {
        let outer = self.level;
        self.level = outer.deeper();
        outer
    }

    pub fn leave(&mut self, outer: Level) {
        self.level = outer;
    }

    pub fn level_of(&self, ty: Ty) -> Level {
        self.node(self.root(ty)).level
    }

    pub fn scope_of(&self, ty: Ty) -> Level {
        self.node(self.root(ty)).scope
    }

    /// Forbids `ty` to be seen from outside `scope`.
    pub fn confine(&mut self, ty: Ty, scope: Level) {
        let ty = self.find(ty);
        if self.node(ty).scope < scope {
            self.change(ty).scope = scope;
        }
    }

    /// Solves a variable. After an error, some levels may have fallen but nothing is linked.
    pub fn bind(&mut self, var: Ty, ty: Ty) -> Result<(), BindError> {
        if self.occurs(var, ty) {
            return Err(BindError::Cycle);
        }
        self.lower(ty, self.level_of(var)).map_err(BindError::Escape)?;
        self.link(var, ty);
        Ok(())
    }

    /// Whether `needle` is in `ty`, other than below a head that allows cycles.
    pub fn occurs(&mut self, needle: Ty, ty: Ty) -> bool {
        let (needle, visit) = (self.find(needle), self.new_visit());
        self.search(needle, ty, visit)
    }

    fn search(&mut self, needle: Ty, ty: Ty, visit: u32) -> bool {
        let ty = self.find(ty);
        let node = *self.node(ty);
        match node.term {
            _ if ty == needle => true,
            Term::App(head, args)
                if node.level >= self.node(needle).level
                    && !head.allows_cycles()
                    && self.first_visit(ty, visit) =>
            {
                (0..args.len()).any(|index| self.search(needle, self.args(args)[index], visit))
            }
            _ => false,
        }
    }

    /// Makes all of `ty` as old as `level`, or returns the node whose scope forbids it.
    pub fn lower(&mut self, ty: Ty, level: Level) -> Result<(), Ty> {
        let ty = self.find(ty);
        let node = *self.node(ty);
        if node.level <= level {
            return Ok(());
        }
        if node.scope > level {
            return Err(ty);
        }
        self.change(ty).level = level;
        let Term::App(_, args) = node.term else { return Ok(()) };
        let lowered = (0..args.len()).try_for_each(|it| self.lower(self.args(args)[it], level));
        if lowered.is_err() {
            self.change(ty).level = node.level;
        }
        lowered
    }

    /// Quantifies what in `ty` is deeper than the current level.
    pub fn generalize(&mut self, ty: Ty) {
        let ty = self.find(ty);
        let node = *self.node(ty);
        if node.level <= self.level || node.level == Level::GENERIC {
            return;
        }
        self.change(ty).level = Level::GENERIC;
        if let Term::App(_, args) = node.term {
            (0..args.len()).for_each(|index| self.generalize(self.args(args)[index]));
        }
    }

    pub fn is_generic(&self, ty: Ty) -> bool {
        self.level_of(ty) == Level::GENERIC
    }
}
