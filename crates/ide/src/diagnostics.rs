//! What is wrong with a file.

use base::{Code, Db, Diagnostic, File, Severity, TextRange};

use crate::{Answer, Interrupted, Snapshot, Source, languages::ById};

/// Nobody reads further, and editors slow down.
const MAX_DIAGNOSTICS: usize = 1000;

impl Snapshot {
    /// A file that cannot be checked says so in a diagnostic, lest it look correct.
    pub fn diagnostics(&self, source: &Source) -> Answer<Vec<Diagnostic>> {
        let whole_file =
            |code, message| vec![Diagnostic::error(code, TextRange::default(), message)];
        let answer = self.ask(source, |language, db, file| match file.contents(db) {
            Ok(_) if file.is_open(db) => capped(language.diagnostics(db, file)),
            Ok(_) => of_closed_file(db, file, ById(source.language)).clone(),
            Err(error) => whole_file(Code::Limit, format!("not checked: {error}")),
        });
        match answer {
            Err(bug @ Interrupted::Panicked(_)) => Ok(whole_file(Code::Internal, bug.to_string())),
            answer => answer,
        }
    }

    /// Helps another thread that is after the same file's first diagnostics.
    pub fn warm_up(&self, source: &Source) {
        _ = self.ask(source, |language, db, file| language.warm_up(db, file));
    }
}

/// A query, so that to check a project again is only to verify this for most files, which needs
/// none of their trees.
#[salsa::tracked]
fn of_closed_file(db: &dyn Db, file: File, language: ById) -> Vec<Diagnostic> {
    capped(language.0.diagnostics(db, file))
}

/// Keeps errors before warnings, and the first of each.
fn capped(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if diagnostics.len() > MAX_DIAGNOSTICS {
        diagnostics.sort_by_key(|it| it.severity);
        let rest = diagnostics.split_off(MAX_DIAGNOSTICS);
        diagnostics.sort_by_key(|it| it.range.start());
        let message = format!("{} more problems in this file are not shown", rest.len());
        diagnostics.push(Diagnostic::new(
            Severity::Information,
            Code::Limit,
            rest[0].range,
            message,
        ));
    }
    diagnostics
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_warnings_hides_no_error() {
        let at = |severity, offset: usize| {
            Diagnostic::new(severity, Code::Syntax, TextRange::empty((offset as u32).into()), "")
        };
        let mut all: Vec<_> =
            (0..MAX_DIAGNOSTICS + 4).map(|it| at(Severity::Warning, it)).collect();
        all.push(at(Severity::Error, 5000));
        let shown = capped(all);
        assert_eq!(shown[MAX_DIAGNOSTICS - 1], at(Severity::Error, 5000));
        assert_eq!(shown[MAX_DIAGNOSTICS].message, "5 more problems in this file are not shown");
    }
}
