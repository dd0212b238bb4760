//! A file's syntax errors and the problems of its items, at their places in the text.

use base::{Db, Diagnostic, File, Location, Severity, TextRange, items::Item};

use super::{run_on::missing_semicolon, wording};
use crate::{
    Name,
    inference::{Problem, Span, inference},
    items::{definitions, hir::Key, items, lowered},
    library::LIBRARY,
    syntax,
};

/// Each suggestion costs a look at every name in scope.
const MAX_SUGGESTIONS: usize = 20;

pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut errors = syntax::parse(db, file).errors.iter().peekable();
    let (mut diagnostics, mut suggestions) = (Vec::new(), 0);
    for (item, extent) in items(db, file).iter() {
        let problems = &inference(db, item).problems;
        // The type errors of half-typed code say nothing about what it will be.
        if let Some(error) = errors.next_if(|error| error.range.start() < extent.end()) {
            diagnostics.push(syntax::diagnostic(error));
            continue;
        }
        let range = |Span(first, last)| -> TextRange {
            let map = &lowered(db, item).map;
            map.range(first).cover(map.range(last)) + extent.start()
        };
        let first = problems.iter().find(|(_, it)| it.is_error());
        if let Some(error) = first.and_then(|(span, _)| missing_semicolon(db, file, range(*span))) {
            diagnostics.push(error);
            continue;
        }
        for (span, problem) in problems {
            let severity = if problem.is_error() { Severity::Error } else { Severity::Warning };
            let (code, mut message) = wording::describe(problem);
            if let Problem::Unbound { key, nearest_local } = problem
                && suggestions < MAX_SUGGESTIONS
            {
                suggestions += 1;
                message.extend(
                    suggestion(db, item, *key, *nearest_local)
                        .map(|it| format!("; did you mean `{it}`?")),
                );
            }
            let mut diagnostic = Diagnostic::new(severity, code, range(*span), message);
            if let Some((site, message)) = wording::related(problem) {
                diagnostic =
                    diagnostic.with_related(Location { file, range: range(site.into()) }, message);
            }
            diagnostics.push(diagnostic);
        }
    }
    diagnostics.sort_by_key(|it| it.range.start());
    diagnostics
}

fn suggestion<'db>(
    db: &'db dyn Db,
    item: Item<'db>,
    key: Key,
    local: Option<Name>,
) -> Option<Name> {
    // Other languages and V's own older manual spell these so.
    let habits = [
        ("==", "="),
        ("/=", "!="),
        ("<>", "!="),
        ("++", "@"),
        ("true", "True"),
        ("false", "False"),
        ("nil", "Nil"),
    ];
    if let Some((_, ours)) = habits.iter().find(|(theirs, _)| key == Key::Value(Name::from(theirs)))
    {
        return Some(Name::from(ours));
    }
    let definitions = definitions(db, item.file(db));
    let globals = definitions.visible(definitions.position(item)).map(|(key, _)| key);
    let local = local.map(if matches!(key, Key::Type(_)) { Key::Type } else { Key::Value });
    key.nearest(globals.chain(LIBRARY.keys()).copied().chain(local))
}
