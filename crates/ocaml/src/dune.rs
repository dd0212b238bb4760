//! Dune's own files, as a language: they have the project's errors at their places, and no types.

use base::{
    Db, Description, Diagnostic, File, Folder, Hint, Language, Parse, Signature, TextRange,
};

pub struct Dune;

impl Language for Dune {
    fn ids(&self) -> &'static [&'static str] {
        &["dune", "dune-project", "dune-workspace"]
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn file_names(&self) -> &'static [&'static str] {
        &["dune", "dune-file", "dune.inc", "dune-project", "dune-workspace"]
    }

    fn owns_extensions(&self) -> bool {
        false
    }

    fn project_files(&self) -> &'static [&'static str] {
        project::PROJECT_FILES
    }

    fn project_root(&self, db: &dyn Db, file: File) -> Option<Folder> {
        project::root(db, file)
    }

    fn parse<'db>(&self, db: &'db dyn Db, file: File) -> &'db Parse {
        file.reparsed(db).as_ref().unwrap_or_else(|| parsed(db, file))
    }

    fn reparse(&self, _db: &dyn Db, _file: File, text: &str) -> Parse {
        project::dune_tree(text)
    }

    fn diagnostics(&self, db: &dyn Db, file: File) -> Vec<Diagnostic> {
        project::dune_file_problems(db, file)
    }

    fn describe(&self, _db: &dyn Db, _file: File, _range: TextRange) -> Option<Description> {
        None
    }

    fn hints(&self, _db: &dyn Db, _file: File, _range: TextRange) -> Vec<Hint> {
        Vec::new()
    }

    fn signatures(&self, _db: &dyn Db, _file: File) -> Vec<Signature> {
        Vec::new()
    }

    fn types(&self, _db: &dyn Db, _file: File) -> String {
        String::new()
    }
}

#[salsa::tracked]
fn parsed(db: &dyn Db, file: File) -> Parse {
    project::dune_tree(file.text(db))
}
