//! Completion. The text at a cursor rarely parses, so a marked name is written there, and the one
//! item that has it is lowered and checked again, apart from the database.

use std::sync::Arc;

use base::{Completion, Completions, Db, Docs, File, Fit, NameKind, TextRange, TextSize};
use hir::{
    ItemId, ScopeId,
    body::{Alert, Body, NestedScope},
    file_items,
    lower::{self, ItemSyntax},
    nested_scope, source_kind,
};
use ocaml_syntax::SyntaxKind;
use ocaml_ty::{
    inference::completion::{CompletionSite, MARK},
    print::value_name,
    queries::{Place, candidates},
    types::Origin,
};
use rustc_hash::FxHashSet;

use super::{derived, locate, names::in_word, warnings::alerts_of};

pub fn completions(db: &dyn Db, file: File, cursor: TextSize) -> Option<Completions> {
    let range = Completions::word_before(file.text(db), cursor, in_word);
    let (typed, before) = (&file.text(db)[range], &file.text(db)[..range.start().into()]);
    if typed.starts_with('\'') {
        return None;
    }
    // With nothing typed, the grammar decides which case it wants.
    let initials: &[&str] = if typed.is_empty() { &["x", "X"] } else { &[""] };
    let mut found = initials.iter().find_map(|initial| {
        let (place, mut body) = marked_item(db, file, cursor, &format!("{initial}{MARK}"))?;
        let target =
            CompletionSite::take(&mut body.nodes, typed.is_empty() && !before.ends_with('.'))?;
        candidates(db, place, &body, target, typed, Fit::Other)
    })?;
    let takes_keywords = !typed.is_empty() && !before.ends_with(['.', '~', '?', '#', '`']);
    let mut seen = FxHashSet::default();
    found.retain(|it| seen.insert((it.name, it.kind)));
    // Finding a doc comment takes time. One more than are shown tells that there are more.
    found.sort_by_key(|it| Completions::rank(typed, &it.name, it.fit));
    let found = found.into_iter().take(Completions::SHOWN + 1).map(|it| Completion {
        name: if it.kind == NameKind::Label { it.name.to_string() } else { value_name(it.name) },
        kind: it.kind,
        fit: it.fit,
        detail: it.detail,
        docs: it.origin.and_then(|it| docs(db, it, ()).clone()),
        is_deprecated: it
            .origin
            .is_some_and(|it| alerts_of(db, it).iter().any(|it| it.kind == Alert::DEPRECATED)),
    });
    let keywords = SyntaxKind::keywords().filter(|it| takes_keywords && it.starts_with(typed));
    Some(Completions {
        typed: range,
        items: found.chain(keywords.map(Completion::keyword)).collect(),
    })
}

#[salsa::tracked]
fn docs(db: &dyn Db, origin: Origin, _: ()) -> Option<Docs> {
    derived::docs(db, locate(db, origin)?.0)
}

/// The innermost item at `cursor` once `mark` is written there, and its place among the real ones.
fn marked_item<'db>(
    db: &'db dyn Db,
    file: File,
    cursor: TextSize,
    mark: &str,
) -> Option<(Place<'db>, Body)> {
    let (text, kind, real) = (file.text(db), source_kind(db, file), &file_items(db, file).placed);
    let marked = [&text[..cursor.into()], mark, &text[cursor.into()..]].concat();
    let parse = ocaml_syntax::reparse(hir::parse(db, file), text, &marked, kind);
    if !matches!(parse.root().token_at(cursor)?.kind(), SyntaxKind::Lower | SyntaxKind::Upper) {
        return None;
    }
    let dialect = hir::dialect_of(db, file);
    let holding = |items: &[ItemSyntax], base: TextSize| {
        let holds = |it: &&ItemSyntax| {
            TextRange::at(base + it.offset, it.green.text_len()).contains(cursor)
        };
        items.iter().find(holds).map(|it| (base + it.offset, lower::lower(&it.green, dialect)))
    };
    let (mut scope, (mut start, mut lowered)) =
        (ScopeId::file(file), holding(&lower::top_level(&parse, dialect), 0.into())?);
    loop {
        // What starts before the cursor starts at the same offset in both texts.
        let twin =
            real.iter().find(|it| it.range.start() == start && it.item.id(db).scope() == scope);
        let mut nested = (0..).map(NestedScope).zip(&lowered.nested);
        let inner = nested.find_map(|(number, it)| Some((number, holding(&it.items, start)?)));
        let Some((number, inner)) = inner else {
            let order = real.partition_point(|it| it.range.end() <= start);
            let place = Place {
                item: twin.or(real.get(order)).or(real.last())?.item,
                id: twin.map_or_else(|| ItemId::detached(scope), |it| it.item.id(db)),
                order: order as u32,
            };
            return Some((place, Arc::into_inner(lowered.body)?));
        };
        if let Some(twin) = twin.filter(|it| it.lowered.nested.len() > number.0 as usize) {
            scope = nested_scope(twin.item.id(db), &twin.lowered.body, number);
        }
        (start, lowered) = inner;
    }
}
