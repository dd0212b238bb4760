//! OCaml's answers to the questions that features ask of any language.

mod abbreviations;
mod assists;
mod blame;
mod call;
mod causes;
mod completion;
mod consequences;
mod cycles;
mod declaration_links;
mod definitions;
mod derived;
mod diagnostics;
mod diagnostics_index;
mod dump;
mod edited;
mod explanation;
mod files;
mod grammars;
mod hints;
mod holes;
mod hover;
mod item_view;
mod missing_cases;
mod modules_in_reach;
mod names;
mod odoc;
mod quick_fixes;
mod repairs;
mod respell;
mod symbols;
mod trees;
mod type_search;
mod unknown;
mod unused;
mod warm_up;
mod warning_fixes;
mod warnings;
mod wording;

use base::{
    Assist, Call, Completions, Db, DeclarationLink, Description, Diagnostic, File, Folder,
    Formatter, Hint, Inquiry, Language, Line, Location, Occurrence, Parse, Search, Setup,
    Signature, Symbol, TextEdit, TextRange, TextSize, TypeMatch,
    dump::{Row, Stage},
};
use hir::{ScopeId, file_items, item_tree, source_kind};
use ocaml_ty::{
    queries::{self, infer},
    types::{ModuleType, Origin, Reading},
};
use project::grammars::dialect;

pub use self::blame::ranked_suspects;
use self::grammars::{Grammar, module_of};

pub struct Ocaml;

impl Language for Ocaml {
    fn ids(&self) -> &'static [&'static str] {
        &["ocaml", "ocaml.interface", "ocaml.ocamllex", "ocaml.menhir"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["ml", "mli", "mll", "mly"]
    }

    fn unread_extensions(&self) -> &'static [&'static str] {
        &["re", "rei", "mlx", "mlg", "eliom", "eliomi"]
    }

    fn project_files(&self) -> &'static [&'static str] {
        project::PROJECT_FILES
    }

    fn is_left_out(&self, db: &dyn Db, file: File) -> bool {
        project::is_left_out(db, file)
    }

    fn setup(&self, db: &dyn Db, files: &[File]) -> Setup {
        project::setup(db, files)
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        match dialect(file.path(db)) {
            Some(_) => project::grammars::parse(db, file),
            None => hir::parse(db, file),
        }
    }

    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse {
        if let Some(dialect) = dialect(file.path(db)) {
            return grammar::parse(text, dialect);
        }
        ocaml_syntax::reparse(hir::parse(db, file), file.text(db), text, source_kind(db, file))
    }

    fn definition_start(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<TextSize> {
        if dialect(file.path(db)).is_some() {
            return None;
        }
        let item = ancestors(db, file, offset).into_iter().find(|it| it.kind().is_item())?;
        Some(item.range().start())
    }

    fn warm_up(&self, db: &dyn Db, file: File) {
        warm_up::warm_up(db, module_of(db, file))
    }

    fn likely_dependencies(&self, db: &dyn Db, file: File) -> Vec<File> {
        ocaml_ty::queries::cycles::mentioned(db, module_of(db, file)).to_vec()
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        derived::diagnostics(db, file, None)
    }

    fn diagnostics_to_fix(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Diagnostic> {
        let mut all = derived::diagnostics(db, file, Some(range));
        all.retain(|it| it.range.intersect(range).is_some());
        all
    }

    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.describe(range);
        }
        holes::describe(db, file, range).or_else(|| hover::describe(db, file, range))
    }

    fn abbreviations(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<String> {
        if dialect(file.path(db)).is_some() {
            return Vec::new();
        }
        abbreviations::abbreviations(db, file, range).unwrap_or_default()
    }

    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.hints(range);
        }
        hints::hints(db, file, range)
    }

    fn calm_hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<base::CalmHint> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.calm_hints(range);
        }
        hints::calm_hints(db, file, range)
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.signatures();
        }
        hints::signatures(db, file)
    }

    fn types(&self, db: &dyn Db, file: File) -> String {
        let scope = ScopeId::file(module_of(db, file));
        let items =
            queries::printer(db, scope, 0, Reading::Likely).signature(&ModuleType::of_scope(scope));
        items.into_iter().map(|item| item + "\n").collect()
    }

    fn dump(&self, db: &dyn Db, file: File, stage: Stage) -> Vec<Row> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.dump(stage);
        }
        dump::dump(db, file, stage)
    }

    fn occurrences(&self, db: &dyn Db, file: File, search: Search) -> Vec<Occurrence> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.occurrences(search);
        }
        names::occurrences(db, file, search)
    }

    fn definitions(&self, db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
        if dialect(file.path(db)).is_some() {
            return Vec::new();
        }
        Vec::from_iter(definitions::definition(db, file, offset))
    }

    fn implementers(
        &self,
        db: &dyn Db,
        file: File,
        name: &str,
        subject: &Occurrence,
    ) -> Vec<Location> {
        if dialect(file.path(db)).is_some() {
            return Vec::new();
        }
        definitions::implementers(db, file, name, subject)
    }

    fn type_definitions(&self, db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.type_definitions(offset).unwrap_or_default();
        }
        item_view::links::type_definitions(db, file, offset).unwrap_or_default()
    }

    fn symbols(&self, db: &dyn Db, file: File) -> Vec<Symbol> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.symbols();
        }
        symbols::symbols(db, file)
    }

    fn completions(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.completions(offset);
        }
        completion::completions(db, file, offset)
    }

    fn call(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<Call> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.call(offset);
        }
        call::call(db, file, offset)
    }

    fn explain(&self, db: &dyn Db, file: File, inquiry: &Inquiry) -> Vec<Line> {
        // An explanation would quote the translation of a grammar, which nobody wrote.
        if dialect(file.path(db)).is_some() {
            return Vec::new();
        }
        explanation::explain(db, file, inquiry).unwrap_or_default()
    }

    fn declaration_links(&self, db: &dyn Db, file: File, name: &str) -> Vec<DeclarationLink> {
        let links = declaration_links::declaration_links(db, module_of(db, file), name.into());
        links.into_iter().filter_map(|it| derived::link(db, it)).collect()
    }

    fn declarations_define(&self) -> bool {
        true
    }

    fn respell(
        &self,
        db: &dyn Db,
        file: File,
        occurrence: &Occurrence,
        name: &str,
    ) -> Result<Vec<TextEdit>, String> {
        if let Some(grammar) = Grammar::of(db, file) {
            return grammar.respell(occurrence, name);
        }
        respell::respell(db, file, occurrence, name)
    }

    fn project_root(&self, db: &dyn Db, file: File) -> Option<Folder> {
        project::root(db, file)
    }

    fn counterpart(&self, db: &dyn Db, file: File) -> Option<File> {
        files::counterpart(db, file)
    }

    fn assists<'db>(
        &self,
        db: &'db dyn Db,
        file: File,
        range: TextRange,
        is_asked: bool,
    ) -> Vec<Assist<'db>> {
        if dialect(file.path(db)).is_some() {
            return Vec::new();
        }
        assists::assists(db, file, range, is_asked)
    }

    fn search_by_type(
        &self,
        db: &dyn Db,
        file: File,
        offset: TextSize,
        query: &str,
        limit: usize,
    ) -> Result<Vec<TypeMatch>, String> {
        // Of a grammar, the place is the start of its translation.
        let module = module_of(db, file);
        let offset = if module == file { offset } else { TextSize::new(0) };
        type_search::search(db, module, offset, query, limit)
    }

    fn formatter(&self, db: &dyn Db, file: File) -> Option<Formatter> {
        dialect(file.path(db)).map_or_else(|| files::formatter(db, file), |_| None)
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

/// The nodes around the byte at `offset`, from the inside out.
fn ancestors(db: &dyn Db, file: File, offset: TextSize) -> Vec<ocaml_syntax::Node<'_>> {
    let mut all: Vec<_> = hir::parse(db, file).root().descent(offset).collect();
    all.reverse();
    all
}
