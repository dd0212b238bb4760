//! OCaml. Internal to Hindsight: no stable API.
//!
//! Text becomes a tree in [`syntax`], and the tree becomes [`items`]. Each item gets its types in
//! `inference`, which finds names through `env` and relates `types` through `solver`. The
//! `answers` to an editor's questions are read from that, and put into words with `print`.
//! [`project`] says which other files a file can see.

mod answers;
mod env;
mod inference;
pub mod items;
mod print;
pub mod project;
mod solver;
pub mod syntax;
mod types;

pub use self::{
    answers::{Ocaml, ranked_suspects},
    inference::blame::ranking,
};

/// An identifier, interned for the life of the process.
pub type Name = ustr::Ustr;
