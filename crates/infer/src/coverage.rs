//! Match coverage: which rows of a match can never be chosen, and which values no row matches.
//!
//! This is the usefulness algorithm (Maranget, "Warnings for pattern matching"), run on all rows
//! at once: split the rows by the constructor in their first column, and go on in each branch.
//! The search keeps its own stack, so a pattern may be as deep as it likes. The problem is
//! NP-hard, so the search has a budget of steps.
//!
//! A language lowers its patterns into [`Patterns`], says through [`Constructors`] what a column
//! lacks, and asks a [`Match`] for its [`unreachable`](Match::unreachable) rows and its
//! [`missing`](Match::missing) cases.

mod matrix;
mod missing;
mod patterns;
mod reachable;
#[cfg(test)]
mod tests;
mod witness;

use std::hash::Hash;

pub use self::{
    patterns::{PatternId, Patterns},
    reachable::Unreachable,
    witness::{Part, Witness},
};

/// A budget that ordinary matches stay far below, and that is spent within milliseconds.
pub const DEFAULT_STEPS: usize = 1_000_000;

/// What a language knows about the constructors of its types.
pub trait Constructors {
    /// A variant, a literal, or the only shape of a tuple or a record.
    type Constructor: Clone + Eq + Hash;

    /// The constructors of a column's type that are not among `seen`, which is never empty and
    /// has no repeats. In ill-typed code they may be of several types: answer [`Missing::None`].
    fn missing(&mut self, seen: &[Self::Constructor]) -> Missing<Self::Constructor>;

    /// Whether nothing is missing. Override it if counting is cheaper than listing.
    fn is_complete(&mut self, seen: &[Self::Constructor]) -> bool {
        match self.missing(seen) {
            Missing::None => true,
            Missing::These(constructors) => constructors.is_empty(),
            Missing::Endless { .. } => false,
        }
    }
}

/// The constructors that a column lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Missing<C> {
    None,
    /// Each with its number of arguments.
    These(Vec<(C, usize)>),
    /// Too many to list, as with integers. The example takes no arguments.
    Endless {
        example: C,
    },
}

/// One arm of a match.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub pattern: PatternId,
    /// A guard may fail, so a guarded row covers nothing.
    pub guarded: bool,
}

/// The search used up its budget, so its answer is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfSteps;

/// A match on one value. To match on several, wrap each row in a tuple constructor.
pub struct Match<'a, C> {
    patterns: &'a Patterns<C>,
    rows: &'a [Row],
    steps: usize,
}

impl<'a, C> Match<'a, C> {
    pub fn new(patterns: &'a Patterns<C>, rows: &'a [Row]) -> Self {
        let steps = DEFAULT_STEPS;
        Match { patterns, rows, steps }
    }

    /// Sets the budget that each question gets.
    pub fn with_steps(self, steps: usize) -> Self {
        Match { steps, ..self }
    }
}
