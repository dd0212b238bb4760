//! The typing rules, for one item at a time.
//!
//! The rules are bidirectional, and visit a program in the compiler's order: which of two records
//! a field belongs to depends on what is known by then. [`Checker::run`] is the one way in, and
//! [`Checker::equate`] the one way to unify.

pub mod baseline;
mod checker;
mod classes;
pub mod completion;
mod declarations;
mod expressions;
mod facts;
mod groups;
mod half_keywords;
mod input;
mod installation;
mod joins;
mod late_types;
mod modules;
mod names;
mod patterns;
pub mod problem;
mod recording;
mod results;
mod scope;
pub mod trial;
mod type_expressions;
pub mod warnings;

pub(crate) use self::{
    checker::{Checker, Mode, Speculation},
    declarations::canonical,
    groups::DeferredGeneralityCheck,
    input::{Definitions, Input},
};
pub use self::{
    checker::{Expected, MAX_TYPE_SIZE, Rule},
    facts::{Details, Facts, Target},
    groups::KnownFunction,
    input::{ItemScope, Membership, Resolution, Source},
    problem::{Problem, ProblemKind},
    recording::Recording,
    results::{Exports, Inference, ItemSummary, WeakSolutions},
    warnings::{Number, Usage, Warning, Warnings},
};
