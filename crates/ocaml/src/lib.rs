//! OCaml. Internal to Hindsight: no stable API.
//!
//! Text becomes a tree in `ocaml-syntax`, and the tree becomes items in `ocaml-hir`. Each item gets
//! its types in `ocaml-ty`, and `ocaml-project` says which other files it can see. This crate reads
//! the `answers` to an editor's questions from that, and looks for the place to `blame` for an error.

mod answers;
mod blame;
mod dune;

pub use self::{
    answers::{Ocaml, ranked_suspects},
    blame::ranking,
    dune::Dune,
};
