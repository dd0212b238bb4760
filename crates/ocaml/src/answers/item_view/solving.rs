//! Questions about an item's types that take a solver, such as what an abbreviation stands for.

use std::borrow::Cow;

use base::Db;
use infer::Ty;
use ocaml_ty::{
    queries::{self, Cutoff},
    solver::Solver,
    types::{Head, Owner},
};

use super::ItemView;

/// An abbreviation may be recursive, under `-rectypes`.
const MAX_PARAMETERS: usize = 64;

impl<'db> ItemView<'db> {
    /// One that has a copy of the item's types.
    pub fn solver(&self, db: &'db dyn Db) -> Solver<'db> {
        let mut solver = queries::solver(db, Owner::Scratch, Cutoff::Sealed, self.details.reading);
        solver.env.own = self.details.own.clone();
        solver.adopt(self.table.clone().into_owned());
        solver
    }

    /// `ty` with all its parameters in sight, if an abbreviation hides some: with
    /// `type handler = int -> unit`, `string -> handler` is `string -> int -> unit`.
    pub fn with_all_parameters(&mut self, db: &'db dyn Db, mut ty: Ty) -> Option<Ty> {
        let (mut solver, mut parameters, mut is_hiding) = (self.solver(db), Vec::new(), false);
        while parameters.len() < MAX_PARAMETERS {
            let expanded = solver.expand(ty);
            let Some(Head::Arrow(label)) = solver.table.head(expanded) else { break };
            // Nobody thinks of a sequence as a function, until it is applied.
            let is_thunk = solver.table.head(solver.table.children(expanded)[0])
                == Some(Head::Named(ocaml_ty::types::PREDEFINED.unit));
            if expanded != solver.table.root(ty) {
                if is_thunk && !parameters.is_empty() {
                    break;
                }
                is_hiding = true;
            }
            let parts = solver.table.children(expanded);
            parameters.push((label, parts[0]));
            ty = parts[1];
        }
        let whole = parameters.into_iter().rfold(ty, |result, it| solver.arrow(it.0, it.1, result));
        self.table = Cow::Owned(solver.table);
        is_hiding.then_some(whole)
    }
}
