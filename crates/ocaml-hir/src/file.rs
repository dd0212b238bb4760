//! A file's items, each with its lowered body and its place in the text.
//!
//! Typing in a body leaves the [`outline`] as it is, so the [`Item`]s are not made again. An
//! untouched item keeps its lowering, so salsa finds its body equal at once.
//!
//! Trees and bodies are half of a project's memory, and a closed file needs them only while it is
//! being checked. So salsa drops all but the latest of [`parse`], `lower_file` and [`file_items`],
//! and makes them again if they are wanted. Nothing else holds on to those of a closed file.
//!
//! None of these may create an [`Item`]. Running it again would write to items that another thread
//! is reading, as their users are still valid. [`item_tree`] creates them, and is never dropped.

use std::{
    mem,
    sync::{Arc, Mutex, PoisonError},
};

use base::{
    Db, File, Parse,
    janitor::{DroppedElsewhere, drop_elsewhere},
};
use ocaml_syntax::SourceKind;
use syntax::TextRange;

use super::{
    Dialect, ItemId, Order,
    body::{Body, Site},
    dialect_of, item_tree,
    lower::Lowered,
    outline::{LoweredFile, Lowerings, Outline},
};

#[salsa::tracked(debug)]
pub struct Item<'db> {
    #[returns(copy)]
    pub id: ItemId,
    #[tracked]
    #[returns(copy)]
    order: Order,
    #[tracked]
    #[returns(copy)]
    is_typed_in: bool,
}

impl<'db> Item<'db> {
    pub fn body(self, db: &'db dyn Db) -> &'db Body {
        if self.is_typed_in(db) { kept_body(db, self) } else { self.body_in_file(db) }
    }

    fn body_in_file(self, db: &'db dyn Db) -> &'db Arc<Body> {
        &file_items(db, self.id(db).source()).placed[self.order(db) as usize].lowered.body
    }
}

/// With it, an edit to another item leaves this one's queries alone.
#[salsa::tracked]
fn kept_body<'db>(db: &'db dyn Db, item: Item<'db>) -> Arc<Body> {
    item.body_in_file(db).clone()
}

#[derive(salsa::SalsaValue)]
pub struct FileItems<'db> {
    /// In checking order.
    pub placed: Vec<Placed<'db>>,
    is_typed_in: bool,
}

impl Drop for FileItems<'_> {
    fn drop(&mut self) {
        if !self.is_typed_in {
            drop_elsewhere(Vec::from_iter(self.placed.drain(..).map(|it| it.lowered)));
        }
    }
}

#[derive(salsa::SalsaValue)]
pub struct Placed<'db> {
    pub item: Item<'db>,
    pub lowered: Arc<Lowered>,
    pub range: TextRange,
}

impl Placed<'_> {
    pub fn range_of(&self, site: Site) -> TextRange {
        self.lowered.map.range(site) + self.range.start()
    }
}

pub fn source_kind(db: &dyn Db, file: File) -> SourceKind {
    match file.path(db).extension() {
        Some(extension) if extension.eq_ignore_ascii_case("mli") => SourceKind::Interface,
        _ => SourceKind::Implementation,
    }
}

/// Whether keystrokes may change it. A derived file follows those in its source.
pub(super) fn is_typed_in(db: &dyn Db, file: File) -> bool {
    file.is_open(db) || file.derived_from(db).is_some()
}

pub fn parse(db: &dyn Db, file: File) -> &Parse {
    kept_parse(db, file).as_ref().unwrap_or_else(|| passing_parse(db, file))
}

#[salsa::tracked(no_eq)]
fn kept_parse(db: &dyn Db, file: File) -> Option<Parse> {
    if !is_typed_in(db, file) {
        return None;
    }
    let fresh = || ocaml_syntax::parse(file.text(db), source_kind(db, file));
    Some(file.reparsed(db).clone().unwrap_or_else(fresh))
}

#[salsa::tracked(no_eq, lru = 4)]
fn passing_parse(db: &dyn Db, file: File) -> DroppedElsewhere<Parse> {
    DroppedElsewhere::new(ocaml_syntax::parse(file.text(db), source_kind(db, file)))
}

/// What the last run of [`lower_file`] lowered. It depends on no text, and so outlives edits.
#[salsa::tracked(no_eq)]
fn lowerings(db: &dyn Db, file: File) -> (Dialect, Mutex<Lowerings>) {
    (dialect_of(db, file), Mutex::default())
}

#[salsa::tracked(no_eq, lru = 4)]
fn lower_file(db: &dyn Db, file: File) -> LoweredFile {
    let &(dialect, ref cache) = lowerings(db, file);
    let (parse, keeps_bodies) = (parse(db, file), is_typed_in(db, file));
    db.unwind_if_revision_cancelled();
    let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
    let previous = mem::take(&mut *lock());
    // A key must not wait for a closed file. But to stop now would lose what was kept of this one.
    let may_stop = previous.is_empty();
    let check = || {
        if may_stop {
            db.unwind_if_revision_cancelled();
        }
    };
    let (lowered, kept) = previous.update(file, parse, dialect, keeps_bodies, &check);
    *lock() = kept;
    lowered
}

#[salsa::tracked]
pub(super) fn outline(db: &dyn Db, file: File) -> Arc<Outline> {
    lower_file(db, file).outline.clone()
}

/// There is room for the interfaces that a screen of hints links to.
#[salsa::tracked(no_eq, lru = 48)]
pub fn file_items<'db>(db: &'db dyn Db, file: File) -> FileItems<'db> {
    let both = item_tree(db, file).items.iter().zip(&lower_file(db, file).items);
    let placed = both.map(|(entry, (lowered, range))| Placed {
        item: entry.item,
        lowered: lowered.clone(),
        range: *range,
    });
    FileItems { placed: placed.collect(), is_typed_in: is_typed_in(db, file) }
}
