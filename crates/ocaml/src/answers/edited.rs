//! An item of a text that the database does not have, ready to be checked in its file's place.

use std::sync::Arc;

use base::{Db, File, Parse, TextRange, TextSize};
use hir::{
    ItemId, ScopeId,
    body::{Body, NestedScope},
    file_items,
    lower::{self, ItemSyntax},
    nested_scope,
    source_map::SourceMap,
};
use ocaml_ty::queries::Place;

pub struct EditedItem<'db> {
    pub place: Place<'db>,
    pub body: Body,
    pub map: SourceMap,
    pub start: TextSize,
}

/// The innermost item at `cursor` in `parse`, whose text is that of `file` up to there.
pub fn item_at<'db>(
    db: &'db dyn Db,
    file: File,
    parse: &Parse,
    cursor: TextSize,
) -> Option<EditedItem<'db>> {
    let (real, dialect) = (&file_items(db, file).placed, hir::dialect_of(db, file));
    let holding = |items: &[ItemSyntax], base: TextSize| {
        let holds = |it: &&ItemSyntax| {
            TextRange::at(base + it.offset, it.green.text_len()).contains(cursor)
        };
        items.iter().find(holds).map(|it| (base + it.offset, lower::lower(&it.green, dialect)))
    };
    let (mut scope, (mut start, mut lowered)) =
        (ScopeId::file(file), holding(&lower::top_level(parse, dialect), 0.into())?);
    loop {
        // What starts before the cursor starts at the same offset in both texts.
        let twin =
            real.iter().find(|it| it.range.start() == start && it.item.id(db).scope() == scope);
        let mut nested = (0..).map(NestedScope).zip(&lowered.nested);
        let inner = nested.find_map(|(number, it)| Some((number, holding(&it.items, start)?)));
        let Some((number, inner)) = inner else {
            let order = real.partition_point(|it| it.range.end() <= start);
            let place = Place {
                item: twin.or(real.get(order)).or(real.last())?.item,
                id: twin.map_or_else(|| ItemId::detached(scope), |it| it.item.id(db)),
                order: order as u32,
            };
            let body = Arc::into_inner(lowered.body)?;
            return Some(EditedItem { place, body, map: lowered.map, start });
        };
        if let Some(twin) = twin.filter(|it| it.lowered.nested.len() > number.0 as usize) {
            scope = nested_scope(twin.item.id(db), &twin.lowered.body, number);
        }
        (start, lowered) = inner;
    }
}
