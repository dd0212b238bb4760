//! A change, carried out in a fork of the database to see that it causes no error.

use base::{Change, Code, Database, Db, Diagnostic, File, Language, Severity, TextEdit};
use salsa::Database as _;

use crate::Refusal;

/// The first of `changes` that adds no error to `file`, nor to the file that it changes.
pub(super) fn first_sound(
    language: &dyn Language,
    db: &Database,
    file: File,
    changes: Vec<Change>,
) -> Result<Change, Refusal> {
    let (mut fork, mut refusal) = (db.fork(&Default::default()), None);
    for change in changes {
        db.unwind_if_revision_cancelled();
        let (changed, text) = match &change {
            Change::Edit(file, edits) => (*file, TextEdit::apply(edits, file.text(db))),
            Change::Create(new) => (db.file(&new.path), new.text.clone()),
        };
        fork.edit(language, changed.path(db), &text);
        let new = [changed, file].into_iter().find_map(|it| new_error(language, db, &fork, it));
        let Some(error) = new else { return Ok(change) };
        let message = error.message.lines().next().unwrap_or_default();
        refusal.get_or_insert_with(|| format!("That would cause an error: {message}."));
    }
    Err(refusal.unwrap_or_else(|| "That cannot be written down here.".to_owned()))
}

fn new_error(
    language: &dyn Language,
    before: &Database,
    after: &Database,
    file: File,
) -> Option<Diagnostic> {
    let errors = |db: &dyn Db, file| {
        let mut all = language.diagnostics(db, file);
        // Holes are left on purpose.
        all.retain(|it| it.severity == Severity::Error && it.code != Code::Hole);
        all
    };
    let mut fresh = errors(after, after.file(file.path(before)));
    if !fresh.is_empty() && file.contents(before).is_ok() {
        for known in errors(before, file) {
            if let Some(index) = fresh.iter().position(|it| it.code == known.code) {
                fresh.remove(index);
            }
        }
    }
    fresh.into_iter().next()
}
