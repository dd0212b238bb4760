//! What can be done for a file as a whole: writing its interface, and formatting it.

use base::{Assist, AssistKind, Change, Db, File, Formatter, Language, NewFile, Severity};
use hir::{ScopeId, source_kind};
use ocaml_syntax::SourceKind;
use ocaml_ty::{
    print::Printer,
    queries,
    types::{ModuleType, Reading},
};
use project::Interface;

use super::Ocaml;

pub fn counterpart(db: &dyn Db, file: File) -> Option<File> {
    let (path, context) = (file.path(db), project::context(db, file));
    let known = match context.interface {
        Interface::File(interface) => Some(interface),
        _ => context.implementation,
    };
    let start = |file| base::Location { file, range: Default::default() };
    if let Some(written) = known.and_then(|it| project::written(db, start(it)))
        && written.file != file
    {
        return Some(written.file);
    }
    let extension = match source_kind(db, file) {
        SourceKind::Implementation => "mli",
        SourceKind::Interface => "ml",
    };
    path.is_absolute().then(|| db.file(&path.with_extension(extension)))
}

/// Only for a file whose every type is known.
pub fn write_interface(db: &dyn Db, file: File) -> Option<Assist<'_>> {
    let (path, context) = (file.path(db).with_extension("mli"), project::context(db, file));
    let is_wanted = source_kind(db, file) == SourceKind::Implementation
        && path.is_absolute()
        && !context.is_script
        && !matches!(context.interface, Interface::File(_))
        && db.file(&path).contents(db) == &Err(base::ReadError::Missing)
        && Ocaml.diagnostics(db, file).iter().all(|it| it.severity == Severity::Warning);
    let title = format!("Write `{}`", path.file_name()?.display());
    let write =
        move || vec![Change::Create(NewFile { path, text: interface(db, ScopeId::file(file)) })];
    is_wanted.then(|| Assist::deferred(AssistKind::WriteCounterpart, title, write))
}

fn interface(db: &dyn Db, scope: ScopeId) -> String {
    // An `external` would have to repeat every attribute of its definition.
    let mut printer =
        Printer { hides_primitives: true, ..queries::printer(db, scope, 0, Reading::Certain) };
    printer.signature(&ModuleType::of_scope(scope)).into_iter().map(|item| item + "\n").collect()
}

pub fn formatter(db: &dyn Db, file: File) -> Option<Formatter> {
    let path = file.path(db);
    let has_settings =
        |folder| db.folder(folder).entries(db).iter().any(|it| it.name == ".ocamlformat");
    if !path.ancestors().skip(1).any(has_settings) {
        return None;
    }
    Some(Formatter {
        program: "ocamlformat",
        arguments: vec![format!("--name={}", path.to_str()?), "-".to_owned()],
        rewrites_file: false,
        is_required: true,
        switch: project::own_switch(db, db.folder(path.parent()?)),
    })
}
