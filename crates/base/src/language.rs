//! The one interface between a language and the features written over it.

use std::path::Path;

use syntax::{Parse, TextRange};

use crate::{Db, Description, Diagnostic, File, Hint, Signature};

/// Every method works on any text, however broken, and is deterministic.
pub trait Language: Send + Sync {
    /// The editor's ids for its files. The first also tags its code blocks.
    fn ids(&self) -> &'static [&'static str];

    /// The file extensions of its sources, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Whether a file with one of its extensions is surely its own. If not, only a file that the
    /// user names, or opens under one of its ids, is.
    fn owns_extensions(&self) -> bool {
        true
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

    /// The tree of a file: [`File::reparsed`] if there is one, else a parse of its text.
    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse;

    /// The tree that `file` will have once its text is `text`. It equals a parse from scratch, and
    /// shares untouched nodes with the present tree.
    fn reparse(&self, db: &dyn Db, file: File, text: &str) -> Parse;

    /// Everything wrong with a file, syntax errors included, in order of position.
    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic>;

    /// The smallest thing with a type that covers `range`, which is empty for a cursor.
    fn describe(&self, db: &dyn Db, file: File, range: TextRange) -> Option<Description>;

    /// The hints of every kind that sit within `range`, in order of position.
    fn hints(&self, db: &dyn Db, file: File, range: TextRange) -> Vec<Hint>;

    fn signatures(&self, db: &dyn Db, file: File) -> Vec<Signature>;

    /// The file's top-level types in the language's own syntax, each line ended.
    fn types(&self, db: &dyn Db, file: File) -> String;
}
