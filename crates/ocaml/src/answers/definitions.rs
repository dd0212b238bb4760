//! Definitions that a name alone does not tell.
//!
//! `Fifo.push` and `Lifo.push` may be one `val` of a shared signature, and a method or a label is
//! only part of a type. So these follow the module, the receiver or the function to its code.

mod members;
mod values;

use base::{Db, File, Location, NameKind, Occurrence, Search, TextRange, TextSize};
use ocaml_syntax::{Node, SyntaxKind as K};

pub use self::values::labels;
use super::{
    ancestors, declaration_links::declaration_links, files::counterpart, names, trees::descendants,
};

pub fn definition(db: &dyn Db, file: File, offset: TextSize) -> Option<Location> {
    values::method_or_label(db, file, offset).or_else(|| members::definition(db, file, offset))
}

/// The methods of this name, or the modules and classes that are declared to have this type.
pub fn implementers(db: &dyn Db, file: File, name: &str, subject: &Occurrence) -> Vec<Location> {
    match (subject.kind, subject.definition) {
        (NameKind::Method, _) => {
            let methods = descendants(hir::parse(db, file).root())
                .filter(|it| it.kind() == K::MethodField && it.leaf(K::Equal).is_some());
            let names = methods.filter_map(|it| it.leaf(K::Lower)).filter(|it| it.text() == name);
            names.map(|it| Location { file, range: it.range() }).collect()
        }
        (NameKind::Interface, Some(declared)) => {
            // An interface and its implementation each define it.
            let twins = declaration_links(db, declared.file, name.into());
            let is_same = |other: Location| {
                let mut ends = twins.iter().map(|it| [it.declaration, it.implementation]);
                other == declared || ends.any(|it| it.contains(&declared) && it.contains(&other))
            };
            let mut uses = names::occurrences(db, file, Search::Named(name));
            uses.retain(|it| it.definition.is_some_and(is_same));
            uses.iter().filter_map(|it| constrained(db, file, it.range)).collect()
        }
        _ => Vec::new(),
    }
}

/// The module or the class whose type is the name at `range`.
fn constrained(db: &dyn Db, file: File, range: TextRange) -> Option<Location> {
    let around = ancestors(db, file, range.start());
    let is_part = |it: &Node| {
        matches!(
            it.kind(),
            K::Path | K::PathClass | K::WithModuleType | K::ParenModule | K::AttributedModule
        )
    };
    let depth = around.iter().position(|it| !is_part(it)).filter(|it| *it > 0)?;
    match (around[depth].kind(), around.get(depth + 1)?.kind()) {
        (K::ModuleBinding, K::ModuleItem) => {
            Some(Location { file, range: around[depth].leaf(K::Upper)?.range() })
        }
        (K::ClassBinding, K::ClassItem) => {
            Some(Location { file, range: around[depth].leaf(K::Lower)?.range() })
        }
        (K::ModuleBinding, K::ModuleDeclarationItem) => {
            let name = around[depth].leaf(K::Upper)?;
            let (declared, links) = (
                Location { file, range: name.range() },
                declaration_links(db, file, name.text().into()),
            );
            // Unless that is constrained itself, and so is found there.
            let own = links.into_iter().find(|it| it.declaration == declared)?.implementation;
            ancestors(db, own.file, own.range.start())[0].leaf(K::Colon).is_none().then_some(own)
        }
        (K::IncludeSignatureItem, K::SourceFile) => {
            let implementation = counterpart(db, file).filter(|it| it.contents(db).is_ok())?;
            Some(Location { file: implementation, range: TextRange::default() })
        }
        _ => None,
    }
}
