//! An OCaml file as a tree of items, each lowered on its own.
//!
//! Internal to Hindsight: no stable API.

pub mod body;
mod cache;
mod dialect;
mod file;
mod header;
mod identity;
pub mod lower;
mod outline;
pub mod source_map;
mod switches;
mod tree;

use self::identity::Anchor;
pub use self::{
    dialect::{Dialect, dialect_of},
    file::{Item, Placed, file_items, parse, source_kind},
    header::{ANONYMOUS, Extends, Header, UNNAMED, derived_values, each_binder, is_inline_test},
    identity::{ItemId, ScopeId, ScopeKind},
    outline::nested_scope,
    switches::{Switch, file_alerts, file_switches},
    tree::{ItemTree, Order, Scope, TEMPORARY, hidden_key, item_tree},
};

pub use base::Name;
