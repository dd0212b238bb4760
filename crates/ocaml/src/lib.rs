//! OCaml: text, to a rowan tree, to items, to inference. Internal to Hindsight: no stable API.

pub mod items;
pub mod project;
pub mod syntax;

/// An identifier, interned for the life of the process.
pub type Name = ustr::Ustr;
