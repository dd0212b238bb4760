//! What can be done for a file as a whole: writing its interface, and formatting it.

use base::{Db, File, Formatter, Language, NewFile, Severity};

use super::Ocaml;
use crate::{
    items::source_kind,
    project::{self, Interface},
    syntax::SourceKind,
};

/// Only for a file whose every type is known.
pub fn missing_interface(db: &dyn Db, file: File) -> Option<NewFile> {
    let (path, context) = (file.path(db).with_extension("mli"), project::context(db, file));
    let is_wanted = source_kind(db, file) == SourceKind::Implementation
        && path.is_absolute()
        && !context.is_script
        && !matches!(context.interface, Interface::File(_))
        && db.file(&path).contents(db) == &Err(base::ReadError::Missing)
        && Ocaml.diagnostics(db, file).iter().all(|it| it.severity == Severity::Warning);
    is_wanted.then(|| NewFile { path, text: Ocaml.types(db, file) })
}

pub fn formatter(db: &dyn Db, file: File) -> Option<Formatter> {
    let path = file.path(db);
    let has_settings =
        |folder| db.folder(folder).entries(db).iter().any(|it| it.name == ".ocamlformat");
    let arguments = vec![format!("--name={}", path.to_str()?), "-".to_owned()];
    path.ancestors()
        .skip(1)
        .any(has_settings)
        .then_some(Formatter { program: "ocamlformat", arguments })
}
