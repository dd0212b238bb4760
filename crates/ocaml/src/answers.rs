//! OCaml's answers to the questions that features ask of any language.

mod cycles;
mod diagnostics;
mod file_checks;
mod hints;
mod hover;
mod item_view;
mod wording;

use base::{
    Db, Description, Diagnostic, File, Hint, Language, Location, Parse, Signature, TextRange,
};

use crate::{
    inference::infer,
    items::{self, ScopeId, file_items, item_tree, source_kind},
    print::Printer,
    project,
    types::{ModuleType, Origin},
};

pub struct Ocaml;

impl Language for Ocaml {
    fn ids(&self) -> &'static [&'static str] {
        &["ocaml", "ocaml.interface"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ml", "mli"]
    }

    fn project_files(&self) -> &'static [&'static str] {
        project::PROJECT_FILES
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        items::parse(db, file)
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        crate::syntax::reparse(items::parse(db, file), file.text(db), text, source_kind(db, file))
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        diagnostics::diagnostics(db, file)
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        hover::describe(db, file, range)
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        hints::hints(db, file, range)
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        hints::signatures(db, file)
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        let scope = ScopeId::file(file);
        let items = Printer::new(db, scope, 0).signature(&ModuleType::of_scope(scope));
        items.into_iter().map(|item| item + "\n").collect()
    }
}

/// The name in a declaration, and the whole item that it is in.
fn locate(db: &dyn Db, origin: Origin) -> Option<(Location, Location)> {
    let file = origin.item.source();
    let placed =
        file_items(db, file).placed.get(item_tree(db, file).order(origin.item)? as usize)?;
    let site = *infer(db, placed.item).declared.get(origin.ordinal as usize)?;
    Some((Location { file, range: placed.range_of(site) }, Location { file, range: placed.range }))
}
