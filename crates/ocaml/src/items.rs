//! A file as a tree of items, each lowered on its own.

pub mod hir;
pub mod lower;
pub mod source_map;
