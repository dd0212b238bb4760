//! Checks the item at the cursor as some edits would leave it. That costs one item, so it can be
//! done while actions are listed.

use base::{TextEdit, TextRange};
use hir::{file_items, lower};
use ocaml_syntax::SourceKind;
use ocaml_ty::{
    queries::{self, Place},
    types::Path,
};

use super::Cursor;
use crate::answers::edited::{self, EditedItem};

/// How many bytes from the start of a definition its uses are followed.
const MAX_EXTENT: u32 = 8_000;

/// Ranges of the edited text.
pub(super) struct Outcome {
    /// Holes are none.
    pub errors: Vec<TextRange>,
    /// The patterns that nothing can reach. They are only known if there is no error.
    pub unreachable: Vec<TextRange>,
}

impl Cursor<'_> {
    /// With the module `opened` open before the item. `None` if the edits break its syntax.
    pub(super) fn rehearse(&self, edits: &[TextEdit], opened: Option<Path>) -> Option<Outcome> {
        let (db, file) = (self.db, self.file);
        let (old, text) = (hir::parse(db, file), TextEdit::apply(edits, self.text));
        let new = ocaml_syntax::reparse(old, self.text, &text, hir::source_kind(db, file));
        if new.errors.len() > old.errors.len() {
            return None;
        }
        let EditedItem { place, body, map, start } =
            edited::item_at(db, file, &new, self.placed.range.start())?;
        let found = queries::rehearse(db, place, &body, opened);
        let ranges = |sites: Vec<_>| sites.into_iter().map(|it| map.range(it) + start).collect();
        Some(Outcome { errors: ranges(found.errors), unreachable: ranges(found.unreachable) })
    }

    /// How many errors the edits leave in the item and in the nearby ones that use it, which may
    /// tell what its type must be. They are checked together, as one local module.
    pub(super) fn errors_with_users(
        &self,
        edits: &[TextEdit],
        opened: Option<Path>,
    ) -> Option<usize> {
        let (db, id, own) = (self.db, self.placed.item.id(self.db), self.placed.range);
        let tree = hir::item_tree(db, self.file);
        let declared = &tree.at(self.order).header.declares;
        let later = file_items(db, self.file).placed[self.order as usize + 1..].iter();
        let near =
            later.take_while(|it| it.range.end() < own.start() + base::TextSize::new(MAX_EXTENT));
        let is_user = |it: &&hir::Placed| {
            it.item.id(db).scope() == id.scope()
                && it.lowered.body.mentions.iter().any(|it| declared.contains(it))
        };
        let Some(last) = near.filter(is_user).last().filter(|_| !self.placed.lowered.body.is_part)
        else {
            return Some(self.rehearse(edits, opened)?.errors.len());
        };
        let moved = |it: &TextEdit| TextEdit::replace(it.range - own.start(), it.text.clone());
        let edits: Vec<_> = edits.iter().map(moved).collect();
        let items = TextEdit::apply(&edits, &self.text[own.cover(last.range)]);
        let text = format!("let _ = let module _ = struct\n{items}\nend in ()");
        let (parse, dialect) = (
            ocaml_syntax::parse(&text, SourceKind::Implementation),
            hir::dialect_of(db, self.file),
        );
        let ([whole], []) = (&lower::top_level(&parse, dialect)[..], &parse.errors[..]) else {
            return None;
        };
        let place = Place { item: self.placed.item, id, order: self.order };
        Some(
            queries::rehearse(db, place, &lower::lower(&whole.green, dialect).body, opened)
                .errors
                .len(),
        )
    }

    /// How many errors the item has as it is.
    pub(super) fn errors(&self) -> usize {
        self.rehearse(&[], None).map_or(0, |it| it.errors.len())
    }
}
