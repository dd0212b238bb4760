//! V's answers to the questions that every language is asked.

mod call;
mod completion;
mod diagnostics;
mod dump;
mod explanation;
mod hints;
mod hover;
mod names;
mod printer;
mod run_on;
mod signatures;
mod unknown;
mod wording;

use base::{
    Call, Completions, Db, Description, Diagnostic, File, Hint, Inquiry, Language, Line, Location,
    Occurrence, Parse, Search, Signature, Symbol, TextRange, TextSize,
    dump::{Row, Stage},
    items::Item,
};

use crate::{items, syntax};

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

    fn unknown_type(&self) -> Option<&'static str> {
        Some("?")
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        hints::hints(db, file, range)
    }

    fn calm_hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<base::CalmHint> {
        hints::calm_hints(db, file, range)
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        signatures::signatures(db, file)
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        signatures::types(db, file)
    }

    fn dump(&self, db: &dyn Db, file: File, stage: Stage) -> Vec<Row> {
        dump::dump(db, file, stage)
    }

    fn occurrences(&self, db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
        names::occurrences(db, file, search)
    }

    fn type_definitions(&self, db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
        names::type_definitions(db, file, offset)
    }

    fn symbols(&self, db: &dyn Db, file: File) -> Vec<Symbol> {
        names::symbols(db, file)
    }

    fn completions(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
        completion::completions(db, file, offset)
    }

    fn explain(&self, db: &dyn Db, file: File, inquiry: &Inquiry) -> Vec<Line> {
        explanation::explain(db, file, inquiry).unwrap_or_default()
    }

    fn call(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Call> {
        call::call(db, file, offset)
    }
}

/// The items that touch `range`, with their ranges.
fn items_at(db: &dyn Db, file: File, range: TextRange) -> Vec<(Item<'_>, TextRange)> {
    items::items(db, file).touching(range).collect()
}
