//! V's answers to the questions that every language is asked.

mod diagnostics;
mod hints;
mod hover;
mod printer;
mod signatures;
mod wording;

use base::{
    Db, Description, Diagnostic, File, Hint, Language, Parse, Signature, TextRange, items::Item,
};

use crate::{inference, items, syntax};

pub struct V;

impl Language for V {
    fn ids(&self) -> &'static [&'static str] {
        &["v-functional"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["v"]
    }

    /// Verilog, Rocq and another V use `.v` too.
    fn owns_extensions(&self) -> bool {
        false
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        syntax::parse(db, file)
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        syntax::reparse(syntax::parse(db, file), file.text(db), text)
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
        signatures::signatures(db, file)
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        signatures::types(db, file)
    }
}

/// The items that touch `range`, with their ranges, ready to be asked for their inference.
fn items_at(db: &dyn Db, file: File, range: TextRange) -> Vec<(Item<'_>, TextRange)> {
    let found: Vec<_> = items::items(db, file).touching(range).collect();
    if let Some((first, _)) = found.first() {
        inference::infer_up_to(db, file, items::definitions(db, file).position(*first));
    }
    found
}
