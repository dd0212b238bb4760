//! The modules that ocamllex, ocamlyacc and Menhir would make, from their grammars as they are now.

use std::path::{Path, PathBuf};

use base::{Contents, Db, Diagnostic, File, Folder, Location, Parse, TextRange};
use grammar::{Dialect, Input, Mention, Options, SourceMap, Span, Translation};

use crate::{
    Cause, Opaque, Preprocessor,
    compilation::preprocessor,
    dune, folders,
    library::{Kind, Library, membership},
    plain,
};

/// How a module is made from grammars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Recipe {
    /// The implementation that the tool would write.
    pub target: PathBuf,
    /// There is at least one.
    pub inputs: Vec<PathBuf>,
    /// `None` for a lexer.
    pub parser: Option<Options>,
    /// Whether flags that we cannot see may change its types.
    pub is_in_doubt: bool,
}

impl Recipe {
    /// For a grammar of which nothing is known.
    pub(crate) fn guess(input: &Path) -> Recipe {
        let options = Options { is_partial: true, ..Options::default() };
        let parser = (dialect(input) == Some(Dialect::Parser)).then_some(options);
        let (target, inputs) = (input.with_extension("ml"), vec![input.to_owned()]);
        Recipe { target, inputs, parser, is_in_doubt: false }
    }

    /// The input that is named as the module is, or else the last.
    fn main_input(&self) -> &Path {
        let is_namesake = |it: &&PathBuf| it.file_stem() == self.target.file_stem();
        self.inputs.iter().find(is_namesake).unwrap_or(&self.inputs[self.inputs.len() - 1])
    }

    fn module(&self, db: &dyn Db) -> File {
        db.derived_file(&self.target, db.file(self.main_input()), |db, it| &translated(db, it).text)
    }
}

/// A module's grammars as OCaml. See [`Translation`].
#[derive(PartialEq, Eq)]
pub struct Translated {
    text: Contents,
    pub inputs: Vec<File>,
    pub map: SourceMap,
    pub mentions: Vec<Mention>,
    pub problems: Vec<(usize, Diagnostic)>,
    pub unreachable: TextRange,
}

impl Translated {
    pub fn location(&self, span: Span) -> Location {
        Location { file: self.inputs[span.input], range: span.range }
    }
}

pub fn dialect(path: &Path) -> Option<Dialect> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "mll" => Some(Dialect::Lexer),
        "mly" => Some(Dialect::Parser),
        _ => None,
    }
}

#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, grammar: File) -> Parse {
    let dialect = dialect(grammar.path(db)).unwrap_or(Dialect::Parser);
    grammar.reparsed(db).clone().unwrap_or_else(|| grammar::parse(grammar.text(db), dialect))
}

/// The derived file in which a grammar is checked.
pub fn module_of(db: &dyn Db, grammar: File) -> File {
    match recipe_of(db, grammar) {
        Some(recipe) => recipe.module(db),
        None => Recipe::guess(grammar.path(db)).module(db),
    }
}

/// False for a grammar that no stanza takes, or whose module none compiles, and for an installed one.
pub fn is_built(db: &dyn Db, grammar: File) -> bool {
    let is_left_out = |module| membership(db, module).doubt == Some(Cause::NotBuilt);
    recipe_of(db, grammar).is_some_and(|it| !is_left_out(it.module(db)))
}

/// The program that reads a grammar before its tool does, or its module before the compiler does.
/// The file need then be no grammar at all.
pub fn rewriter(db: &dyn Db, grammar: File) -> Option<Opaque> {
    match preprocessor(db, recipe_of(db, grammar).map_or(grammar, |it| it.module(db))) {
        Preprocessor::Text(opaque) => Some(opaque),
        _ => None,
    }
}

/// `module` is one that [`module_of`] gives.
#[salsa::tracked]
pub fn translated(db: &dyn Db, module: File) -> Translated {
    let main = module.derived_from(db).unwrap_or(module).path(db);
    let recipe = recipe_for(db, module.path(db)).filter(|it| it.main_input() == main).cloned();
    let recipe = recipe.unwrap_or_else(|| Recipe::guess(main));
    let inputs: Vec<File> = recipe.inputs.iter().map(|it| db.file(it)).collect();
    let parsed = |it: &File| Input { text: it.text(db), parse: parse(db, *it) };
    let Translation { text, map, mentions, problems, unreachable } = match &recipe.parser {
        Some(options) => {
            grammar::translate_parser(&Vec::from_iter(inputs.iter().map(parsed)), options)
        }
        None => grammar::translate_lexer(parsed(&inputs[0])),
    };
    Translated { text: Ok(text.into()), inputs, map, mentions, problems, unreachable }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn recipes(db: &dyn Db, folder: Folder) -> Vec<Recipe> {
    if !folders::file_names(db, folder).any(|it| dialect(Path::new(it)).is_some()) {
        return Vec::new();
    }
    match dune::place(db, folder) {
        Some(_) => dune::recipes(db, folder),
        None if Library::of_folder(db, folder).kind == Kind::Plain => plain::recipes(db, folder),
        None => Vec::new(),
    }
}

/// A grammar may be part of several modules, as a file of tokens is. Its own comes first.
pub(crate) fn recipe_of(db: &dyn Db, grammar: File) -> Option<&Recipe> {
    let (path, all) = (grammar.path(db), recipes(db, folders::folder_of(db, grammar)));
    let users = all.iter().filter(|it| it.inputs.iter().any(|it| it == path));
    users.min_by_key(|it| it.main_input() != path)
}

pub(crate) fn module(db: &dyn Db, target: &Path) -> Option<File> {
    recipe_for(db, target).map(|it| it.module(db))
}

pub(crate) fn is_in_doubt(db: &dyn Db, target: &Path) -> bool {
    recipe_for(db, target).is_some_and(|it| it.is_in_doubt)
}

fn recipe_for<'db>(db: &'db dyn Db, target: &Path) -> Option<&'db Recipe> {
    recipes(db, db.folder(target.parent()?)).iter().find(|it| it.target == target)
}
