//! The arithmetic of Sail's types, and proofs about it. Knows nothing of syntax or salsa.
//!
//! Terms are kept in a normal form, so most goals are settled as they are built. [`Prover`] tries
//! intervals on the rest, and hands what is left to a solver of linear constraints, or to z3.

mod bounds;
mod budget;
mod display;
mod interval;
mod lemmas;
mod linear;
mod num;
mod prop;
mod prover;
mod search;
mod smt;
#[cfg(test)]
mod tests;
mod z3;

use base::Name;

pub(crate) use self::{
    bounds::Bounds,
    num::{Atom, Num},
    prop::{Prop, Relation},
    prover::{Prover, Solvers, Undecided, Verdict, relevant},
    search::{Model, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var {
    pub(crate) origin: Origin,
    pub(crate) index: u32,
    /// With its tick, unless it is an abstract type.
    pub(crate) name: Name,
    pub(crate) kind: Kind,
}

/// What gives a variable its meaning. Origins never mix by accident, so substitution cannot capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// An abstract type, or a number that a top-level `let` fixed.
    Global,
    /// Made while checking one item. A later one has a higher index.
    Local,
    /// A declaration's parameter.
    Quantified,
    /// Bound by an existential, with a higher index than any binder inside it.
    Bound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    Int,
    Bool,
    Type,
    Order,
}

/// What to put in place of variables.
pub(crate) trait Substitution {
    fn num(&self, var: Var) -> Option<Num>;
    fn prop(&self, var: Var) -> Option<Prop>;
}

/// Replaces each variable by another, or leaves it.
pub(crate) struct Renaming<F>(pub(crate) F);

impl<F: Fn(Var) -> Option<Var>> Substitution for Renaming<F> {
    fn num(&self, var: Var) -> Option<Num> {
        self.0(var).map(Num::var)
    }

    fn prop(&self, var: Var) -> Option<Prop> {
        self.0(var).map(Prop::var)
    }
}
