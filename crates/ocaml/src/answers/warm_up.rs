//! What a second core can do while the first checks a file that was just opened.

use std::ops::Range;

use base::{Db, File};
use hir::item_tree;
use ocaml_syntax::capitalised_words;
use ocaml_ty::{
    queries::{cycles, exports, infer},
    types::Reading,
};
use project::{Interface, Unit};
use rustc_hash::FxHashSet;

/// What it needs of other files comes first, in the order in which the check will come to it.
pub fn warm_up(db: &dyn Db, file: File) {
    let read = |unit| {
        if let Some(Unit::Source(source)) = unit {
            item_tree(db, source);
        }
    };
    read(project::standard_unit(db, file, "Stdlib".into()));
    for module in likely_modules(file.text(db)) {
        read(project::resolve(db, file, module.into()));
    }
    cycles::read_ahead(db, file);
    if let Interface::File(interface) = project::context(db, file).interface {
        item_tree(db, interface)
            .items
            .iter()
            .for_each(|it| _ = exports(db, it.item, Reading::Certain));
    }
    // The check starts at the top, and the two meet somewhere.
    item_tree(db, file).items.iter().rev().for_each(|it| _ = infer(db, it.item));
}

/// The `M` of each `M.x` and `open M`, once.
fn likely_modules(text: &str) -> Vec<&str> {
    let is_module = |word: &Range<usize>| {
        text[word.end..].starts_with('.') || text[..word.start].trim_end().ends_with("open")
    };
    let named = capitalised_words(text).filter(is_module).map(|it| &text[it]);
    let mut seen = FxHashSet::default();
    named.filter(|it| seen.insert(*it)).collect()
}
