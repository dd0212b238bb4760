//! Completion. The text at a cursor rarely parses, so a marked name is written there, and the one
//! item that has it is lowered and checked again, apart from the database.

use base::{Completion, Completions, Db, Docs, File, Fit, NameKind, TextEdit, TextRange, TextSize};
use hir::{
    body::{Alert, Body},
    source_kind,
};
use ocaml_syntax::SyntaxKind;
use ocaml_ty::{
    inference::completion::{Candidate, CompletionSite, MARK},
    print::value_name,
    queries::{Place, candidates},
    types::Origin,
};
use rustc_hash::FxHashSet;

use super::{derived, edited, locate, names::in_word, warnings::alerts_of};

pub fn completions(db: &dyn Db, file: File, cursor: TextSize) -> Option<Completions> {
    operators(db, file, cursor).or_else(|| names(db, file, cursor))
}

/// The operators that start with the symbols before the cursor, if there are any.
fn operators(db: &dyn Db, file: File, cursor: TextSize) -> Option<Completions> {
    let text = file.text(db);
    let range = Completions::word_before(text, cursor, |it| "!$%&*+-./:<=>?@^|~#".contains(it));
    let typed = &text[range];
    // After these, it is an operand or a label that comes next.
    let is_punctuation = matches!(typed, "" | "=" | "!" | "|" | ":" | "->" | "<-" | ":=")
        || typed.ends_with(['.', '~', '?', '#']);
    if is_punctuation {
        return None;
    }
    let operator = hir::parse(db, file).root::<SyntaxKind>().token_at(range.start())?.range();
    if operator.start() != range.start() {
        return None;
    }
    // A name stands in for it, between two operators unless it is in parentheses.
    let is_enclosed = text[..range.start().into()].trim_end().ends_with('(');
    let mark = if is_enclosed { format!("x{MARK}") } else { format!("+ x{MARK} +") };
    let (place, mut body) = marked_item(db, file, operator, &mark)?;
    let target = CompletionSite::take(&mut body.nodes, false)?;
    let mut found = candidates(db, place, &body, target, typed, Fit::Other)?;
    // What is expected of the name is not what is expected of the operator.
    found.iter_mut().for_each(|it| it.fit = Fit::Other);
    let items: Vec<_> = present(db, found, typed, |it| it.name.to_string()).collect();
    (!items.is_empty()).then_some(Completions { typed: range, items })
}

fn names(db: &dyn Db, file: File, cursor: TextSize) -> Option<Completions> {
    let range = Completions::word_before(file.text(db), cursor, in_word);
    let (typed, before) = (&file.text(db)[range], &file.text(db)[..range.start().into()]);
    if typed.starts_with('\'') {
        return None;
    }
    // With nothing typed, the grammar decides which case it wants.
    let initials: &[&str] = if typed.is_empty() { &["x", "X"] } else { &[""] };
    let found = initials.iter().find_map(|initial| {
        let (place, mut body) =
            marked_item(db, file, TextRange::empty(cursor), &format!("{initial}{MARK}"))?;
        let target =
            CompletionSite::take(&mut body.nodes, typed.is_empty() && !before.ends_with('.'))?;
        candidates(db, place, &body, target, typed, Fit::Other)
    })?;
    let takes_keywords = !typed.is_empty() && !before.ends_with(['.', '~', '?', '#', '`']);
    let found = present(db, found, typed, |it| match it.kind {
        NameKind::Label => it.name.to_string(),
        _ => value_name(it.name),
    });
    let keywords = SyntaxKind::keywords().filter(|it| takes_keywords && it.starts_with(typed));
    Some(Completions {
        typed: range,
        items: found.chain(keywords.map(Completion::keyword)).collect(),
    })
}

fn present(
    db: &dyn Db,
    mut found: Vec<Candidate>,
    typed: &str,
    spelling: impl Fn(&Candidate) -> String,
) -> impl Iterator<Item = Completion> {
    let mut seen = FxHashSet::default();
    found.retain(|it| seen.insert((it.name, it.kind)));
    // Finding a doc comment takes time. One more than are shown tells that there are more.
    found.sort_by_key(|it| Completions::rank(typed, &it.name, it.fit));
    found.into_iter().take(Completions::SHOWN + 1).map(move |it| Completion {
        name: spelling(&it),
        kind: it.kind,
        fit: it.fit,
        detail: it.detail,
        docs: it.origin.and_then(|it| docs(db, it, ()).clone()),
        is_deprecated: it
            .origin
            .is_some_and(|it| alerts_of(db, it).iter().any(|it| it.kind == Alert::DEPRECATED)),
    })
}

#[salsa::tracked]
fn docs(db: &dyn Db, origin: Origin, _: ()) -> Option<Docs> {
    derived::docs(db, locate(db, origin)?.0)
}

/// The innermost item once `mark` is written in the place of `range`, and its place among the real ones.
fn marked_item<'db>(
    db: &'db dyn Db,
    file: File,
    range: TextRange,
    mark: &str,
) -> Option<(Place<'db>, Body)> {
    let text = file.text(db);
    let marked = TextEdit::apply(&[TextEdit::replace(range, mark)], text);
    let parse = ocaml_syntax::reparse(hir::parse(db, file), text, &marked, source_kind(db, file));
    let name = range.start() + TextSize::of(&mark[..mark.find(MARK)?]);
    if !matches!(parse.root().token_at(name)?.kind(), SyntaxKind::Lower | SyntaxKind::Upper) {
        return None;
    }
    edited::item_at(db, file, &parse, range.start()).map(|it| (it.place, it.body))
}
