//! Answers that would lead into a derived file lead to what that was made from, or nowhere.

use base::{Db, DeclarationLink, Diagnostic, Docs, File, Location, Related, TextRange};
use project::{Derivation, written};

use super::{grammars::Grammar, names::bare, odoc};

/// The doc comment of the name that starts at a location, or of a file at its start.
pub fn docs(db: &dyn Db, name: Location) -> Option<Docs> {
    let name = match Derivation::of(db, name.file) {
        // A translation has the comments of the grammar's OCaml.
        None | Some(Derivation::Grammar(_)) => name,
        Some(_) => written(db, Location { range: bare(name.file.text(db), name.range), ..name })?,
    };
    odoc::docs(db, name.file, name.range.start())
}

/// Those of a source or of a grammar.
pub fn diagnostics(db: &dyn Db, file: File, to_fix: Option<TextRange>) -> Vec<Diagnostic> {
    let all = match Grammar::of(db, file) {
        Some(grammar) => grammar.diagnostics(to_fix),
        None => super::diagnostics::diagnostics(db, file, to_fix),
    };
    all.into_iter().map(|it| diagnostic(db, it)).collect()
}

fn diagnostic(db: &dyn Db, mut diagnostic: Diagnostic) -> Diagnostic {
    let related = |it: Related| Some(Related { location: written(db, it.location)?, ..it });
    diagnostic.related = diagnostic.related.into_iter().filter_map(related).collect();
    diagnostic
}

pub fn link(db: &dyn Db, link: DeclarationLink) -> Option<DeclarationLink> {
    let declaration = written(db, link.declaration)?;
    Some(DeclarationLink { declaration, implementation: written(db, link.implementation)? })
}
