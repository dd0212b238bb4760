//! A file as a tree of items, each lowered on its own.

mod cache;
mod file;
mod header;
pub mod hir;
mod identity;
pub mod lower;
pub mod source_map;
mod tree;

pub(crate) use self::{
    file::{Item, Placed, file_items, nested_scope, parse, source_kind},
    header::{ANONYMOUS, Header, UNNAMED, derived_values, each_binder, is_inline_test},
    identity::{Anchor, ItemId, ScopeId, ScopeKind},
    tree::{ItemTree, Order, Scope, TEMPORARY, hidden_key, item_tree},
};
