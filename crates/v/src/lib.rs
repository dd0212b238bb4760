//! The functional language V: text, to a rowan tree, to items, to inference. Internal to
//! Hindsight: no stable API.
//!
//! V is Hindley-Milner with traits on variables, and has no value restriction. So each top-level
//! declaration has a closed scheme, and depends on others through their schemes alone.

mod answers;
mod inference;
mod items;
mod library;
mod syntax;
mod types;

pub use crate::answers::V;

/// An identifier or an operator, interned for the life of the process.
type Name = base::Name;
