//! A file's items: its top-level declarations and its final expression.
//!
//! On a keystroke [`items`] and [`definitions`] run again, and so does [`lowered`] for the item
//! that was edited. [`resolved`] is the wall between those and inference: it changes only if the
//! item's own code does, or if a name in it comes to mean another item.

pub mod hir;
pub mod imports;
mod lower;

use std::sync::Arc;

use base::{
    Db, File,
    items::{Item, Items},
};
use rustc_hash::FxHashMap;

use self::hir::{Body, Declaration, Key, Statement};
pub use self::lower::{Annotation, HintPlace, Lowered, Role, lower};
use crate::syntax::{self, Kind, Node};

pub type Definitions<'db> = base::items::Definitions<'db, Key, Item<'db>>;

#[salsa::tracked]
pub fn items(db: &dyn Db, file: File) -> Items<'_> {
    let mut items = Items::default();
    for node in syntax::parse(db, file).root::<Kind>().children() {
        let name = if node.kind() == Kind::Main { None } else { first_name(node) };
        items.push(db, file, name, node);
    }
    items
}

/// The first name that a declaration defines, which is its identity.
fn first_name<'a>(node: Node<'a>) -> Option<&'a str> {
    let is_name = |kind: Kind| {
        matches!(kind, Kind::Name | Kind::TypeName | Kind::String)
            || kind.is_operator() && node.kind() == Kind::Operator
    };
    let own = node.leaves().find(|leaf| is_name(leaf.kind())).map(|leaf| leaf.text());
    own.or_else(|| first_name(node.children().find(|child| child.kind() != Kind::Fixity)?))
}

#[salsa::tracked]
pub fn lowered<'db>(db: &'db dyn Db, item: Item<'db>) -> Lowered {
    lower(item.syntax(db))
}

/// Which item defines each name. An import defines all that its library has in scope at its end.
#[salsa::tracked]
pub fn definitions(db: &dyn Db, file: File) -> Definitions<'_> {
    let mut definitions = Definitions::default();
    for &item in items(db, file).all() {
        let body = &lowered(db, item).body;
        match &body.root {
            Statement::Declaration(Declaration::Import(path)) => {
                match path.and_then(|path| imports::library(db, file, path.it).as_ref().ok()) {
                    Some(&library) => definitions.push(item, exported(db, library)),
                    None => definitions.push(item, [(Key::Anything, item)]),
                }
            }
            _ => definitions.push(item, body.declared.iter().map(|(key, _)| (*key, item))),
        }
    }
    definitions
}

pub fn exported(db: &dyn Db, library: File) -> impl Iterator<Item = (Key, Item<'_>)> {
    let definitions = definitions(db, library);
    definitions.visible(definitions.end()).map(|(key, item)| (*key, *item))
}

/// All that inference reads of an item and its surroundings.
#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub struct Resolved<'db> {
    pub body: Arc<Body>,
    #[salsa_value(unsafe(prove(Item<'db>: salsa::SalsaValue)))]
    pub globals: FxHashMap<Key, Item<'db>>,
}

#[salsa::tracked]
pub fn resolved<'db>(db: &'db dyn Db, item: Item<'db>) -> Resolved<'db> {
    let body = lowered(db, item).body.clone();
    let definitions = definitions(db, item.file(db));
    let position = definitions.position(item);
    let keys = body.mentions.iter().chain([&Key::Anything]);
    let globals =
        keys.filter_map(|key| Some((*key, *definitions.lookup(key, position)?))).collect();
    Resolved { body, globals }
}
