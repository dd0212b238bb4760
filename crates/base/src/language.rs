//! The one interface between a language and the features written over it.

use std::path::Path;

use syntax::{Parse, TextRange, TextSize};

use crate::{
    Assist, Call, Completions, Db, DeclarationLink, Description, Diagnostic, File, Folder,
    Formatter, Hint, Inquiry, Line, Location, NewFile, Occurrence, Search, Setup, Signature,
    Symbol, TextEdit, TypeMatch,
    dump::{Row, Stage},
};

/// Every method works on any text, however broken, and is deterministic.
pub trait Language: Send + Sync {
    /// The editor's ids for its files. The first also tags its code blocks.
    fn ids(&self) -> &'static [&'static str];

    /// The file extensions of its sources, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// The whole names of its files that have no extension of their own. Such a name outranks an
    /// editor's id, which is then only a guess from the text.
    fn file_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a file with one of its extensions is surely its own. If not, only a file that the
    /// user names, or opens under one of its ids, is.
    fn owns_extensions(&self) -> bool {
        true
    }

    /// The extensions of files that may use its names, but that it cannot read, as in other syntaxes.
    fn unread_extensions(&self) -> &'static [&'static str] {
        &[]
    }

    /// Globs for the names of other files that change its answers, such as build descriptions.
    fn project_files(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a file describes a project that can be checked by naming it. Such a file has
    /// [`Language::diagnostics`] too.
    fn is_project(&self, _path: &Path) -> bool {
        false
    }

    /// The sources of such a project, in order.
    fn project_sources(&self, _db: &dyn Db, _project: File) -> Vec<File> {
        Vec::new()
    }

    /// Whether the project around a file leaves it out of its build, as it may the inputs of tests.
    fn is_left_out(&self, _db: &dyn Db, _file: File) -> bool {
        false
    }

    /// What some files of one project are checked against and why, and what cannot be seen of
    /// them. They need not exist. It infers nothing.
    fn setup(&self, _db: &dyn Db, _files: &[File]) -> Setup {
        let mut setup = Setup::new(self.ids().first().copied().unwrap_or_default());
        setup.note("it needs nothing installed");
        setup
    }

    /// The tree of a file: [`File::reparsed`] if there is one, else a parse of its text.
    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse;

    /// The tree that `file` will have once its text is `text`. It equals a parse from scratch, and
    /// shares untouched nodes with the present tree.
    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse;

    /// Where the definition that holds the byte at `offset` starts. A local one does not count. It
    /// is asked on every keystroke, so it reads only the tree.
    fn definition_start(&self, db: &dyn Db, file: File, offset: TextSize) -> Option<TextSize> {
        let root = &self.parse(db, file).green;
        let (index, start) = syntax::child_at(root, offset)?;
        root.children().nth(index)?.as_node().map(|_| start)
    }

    /// Does, on a second core, work that the first [`Language::diagnostics`] of a file will come to
    /// need. It changes no answer.
    fn warm_up(&self, _db: &dyn Db, _file: File) {}

    /// Files that a check of this one is likely to read, found without checking it. It changes no
    /// answer.
    fn likely_dependencies(&self, _db: &dyn Db, _file: File) -> Vec<File> {
        Vec::new()
    }

    /// Everything wrong with a file, syntax errors included, in order of position.
    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic>;

    /// The diagnostics that touch `range`, also with the fixes that cost too much to look for on
    /// every keystroke.
    fn diagnostics_to_fix(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Diagnostic> {
        let mut all = self.diagnostics(db, file);
        all.retain(|it| it.range.intersect(range).is_some());
        all
    }

    /// The smallest thing with a type that covers `range`, which is empty for a cursor.
    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description>;

    /// Code: the definitions of the abbreviations in the type that [`Language::describe`] gives.
    fn abbreviations(&self, _db: &dyn Db, _file: File, _range: TextRange) -> Vec<String> {
        Vec::new()
    }

    /// How a type shows a part that is unknown, if that spelling means nothing else. A description
    /// that has it must say [why](Description::unknown).
    fn unknown_type(&self) -> Option<&'static str> {
        None
    }

    /// The hints of every kind that sit within `range`, in order of position.
    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint>;

    /// The same for the calm style, without those whose type the code makes plain.
    fn calm_hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<crate::CalmHint> {
        self.hints(db, file, range).into_iter().map(crate::CalmHint::spaced).collect()
    }

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature>;

    /// The file's top-level types in the language's own syntax, each line ended.
    fn types(&self, db: &dyn Db, file: File) -> String;

    /// What a file has become at some stage, for `hindsight dump`.
    fn dump(&self, _db: &dyn Db, _file: File, _stage: Stage) -> Vec<Row> {
        Vec::new()
    }

    /// The occurrences that `search` finds, in order of position. Definition, references, rename
    /// and semantic colours are all made from these.
    fn occurrences(&self, _db: &dyn Db, _file: File, _search: Search) -> Vec<Occurrence> {
        Vec::new()
    }

    /// The code behind the name at `offset`, where that depends on more than what the name means:
    /// on the module that a member is taken from, the receiver of a method, or the function of a label.
    fn definitions(&self, _db: &dyn Db, _file: File, _offset: TextSize) -> Vec<Location> {
        Vec::new()
    }

    /// The code in `file` that implements a name to which no [`DeclarationLink`] leads, such as a
    /// signature or a method.
    fn implementers(
        &self,
        _db: &dyn Db,
        _file: File,
        _name: &str,
        _: &Occurrence,
    ) -> Vec<Location> {
        Vec::new()
    }

    /// The definitions of the named types in the type at `offset`, the outermost first.
    fn type_definitions(&self, _db: &dyn Db, _file: File, _offset: TextSize) -> Vec<Location> {
        Vec::new()
    }

    /// The file's definitions but for local ones, in any order. It is asked of every file of a
    /// project, so it infers nothing.
    fn symbols(&self, _db: &dyn Db, _file: File) -> Vec<Symbol> {
        Vec::new()
    }

    /// The names that could stand at `offset`, and that [`Completions::matches`] what is typed.
    fn completions(&self, _db: &dyn Db, _file: File, _offset: TextSize) -> Option<Completions> {
        None
    }

    /// The innermost call that has, or could take, an argument at `offset`.
    fn call(&self, _db: &dyn Db, _file: File, _offset: TextSize) -> Option<Call> {
        None
    }

    /// Why the thing at some place has its type, or its error. Empty if nothing there has a type.
    fn explain(&self, _db: &dyn Db, _file: File, _inquiry: &Inquiry) -> Vec<Line> {
        Vec::new()
    }

    /// The links between definitions of `name` that the code of `file` makes, and those with its
    /// interface or its implementation.
    fn declaration_links(&self, _db: &dyn Db, _file: File, _name: &str) -> Vec<DeclarationLink> {
        Vec::new()
    }

    /// Whether a declaration that a use in its own file refers to counts as the definition, as in a
    /// signature that any number of modules may match.
    fn declarations_define(&self) -> bool {
        false
    }

    /// The edits that give one occurrence a new name, which for a pun is to write it out; or why
    /// that is no name for it. The caller checks that every name keeps its meaning.
    fn respell(
        &self,
        _db: &dyn Db,
        _file: File,
        occurrence: &Occurrence,
        name: &str,
    ) -> Result<Vec<TextEdit>, String> {
        Ok(vec![TextEdit::replace(occurrence.range, name)])
    }

    /// The folder that holds, at any depth, the files that may use this one. `None` for a file of
    /// an installed library.
    fn project_root(&self, db: &dyn Db, file: File) -> Option<Folder> {
        Some(db.folder(file.path(db).parent()?))
    }

    /// The interface of an implementation, or the reverse. It need not exist.
    fn counterpart(&self, _db: &dyn Db, _file: File) -> Option<File> {
        None
    }

    /// What can be done at `range`. Unless the user `is_asked` for them, only those that are worth
    /// a light bulb: fixes, and what a hole or a selection invites.
    fn assists<'db>(
        &self,
        _db: &'db dyn Db,
        _file: File,
        _range: TextRange,
        _is_asked: bool,
    ) -> Vec<Assist<'db>> {
        Vec::new()
    }

    /// At most `limit` values that can be named at `offset` and have the type `query`, or nearly,
    /// the best first; or a sentence on what is wrong with the query.
    fn search_by_type(
        &self,
        _db: &dyn Db,
        _file: File,
        _offset: TextSize,
        _query: &str,
        _limit: usize,
    ) -> Result<Vec<TypeMatch>, String> {
        Err("This language has no search by type.".to_owned())
    }

    /// A description of the project in a folder, as far as its sources and build files tell.
    fn new_project(&self, _db: &dyn Db, _folder: Folder) -> Option<NewFile> {
        None
    }

    /// Such a description, for a file that cannot be checked for want of one.
    fn missing_project(&self, _db: &dyn Db, _file: File) -> Option<NewFile> {
        None
    }

    /// The formatter that the file's project has chosen.
    fn formatter(&self, _db: &dyn Db, _file: File) -> Option<Formatter> {
        None
    }
}
