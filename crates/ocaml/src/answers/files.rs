//! What goes with a file as a whole: its other half, and its formatter.

use base::{Db, File, Formatter};
use hir::source_kind;
use ocaml_syntax::SourceKind;
use project::Interface;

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
