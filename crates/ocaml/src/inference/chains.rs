//! [`base::chains`] for items in checking order.

use base::{
    Db, File,
    chains::{self, Link},
};

use super::infer;
use crate::items::{Item, item_tree};

/// Call it before anything else that the inference of `item` asks for.
pub(super) fn enter<'db>(db: &'db dyn Db, item: Item<'db>) -> Link {
    let link = Link::enter();
    if is_long(db, item.id(db).source()) || link.is_deep() {
        infer_before(db, item);
    }
    link
}

#[salsa::tracked(returns(copy))]
fn is_long(db: &dyn Db, file: File) -> bool {
    chains::is_too_long_to_verify(item_tree(db, file).items.len())
}

/// A query, so that an item that moves is not inferred again.
#[salsa::tracked(returns(copy), cycle_result = nothing_before)]
fn infer_before<'db>(db: &'db dyn Db, item: Item<'db>) {
    let id = item.id(db);
    let order = item_tree(db, id.source()).order(id).unwrap_or_default();
    chains::visit_before(db, id.source(), order as usize, |db, file, order| {
        _ = item_tree(db, file).items.get(order).map(|it| infer(db, it.item));
    });
}

fn nothing_before<'db>(_: &'db dyn Db, _: salsa::Id, _: Item<'db>) {}
