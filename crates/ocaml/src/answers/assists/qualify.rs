//! Finds the modules that have an unbound name, and offers each with which the definition and its
//! nearby uses check.
//!
//! ```text
//! fold_left ( + ) 0 [ 1 ]   ⟶   List.fold_left ( + ) 0 [ 1 ]     or `open List` above
//! ```

use base::{Assist, AssistKind, TextEdit, TextSize};
use hir::{
    Name, Order,
    body::{ItemKind, Namespace},
    file_items,
};
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{
    env::Names,
    inference::{ProblemKind, Source},
    print::NameScope,
    queries::{self, Resolver, infer},
    types::{Path, PathKind, Reading},
};

use super::{Cursor, layout};
use crate::answers::modules_in_reach::{leads_back, modules_in_reach};

/// How many modules that have the name are tried, and how many are offered.
const MAX_TRIED: usize = 24;
const MAX_OFFERED: usize = 4;

pub(super) fn unbound_name<'db>(cursor: &Cursor<'db>) -> Option<Vec<Assist<'db>>> {
    let Cursor { db, file, placed, .. } = *cursor;
    let (unbound, range) = infer(db, placed.item).problems.iter().find_map(|problem| {
        let (ProblemKind::Unbound(unbound), range) = (&problem.kind, placed.range_of(problem.site))
        else {
            return None;
        };
        let is_here = unbound.module.is_none() && range.intersect(cursor.range).is_some();
        is_here.then_some((unbound, range))
    })?;
    let (name, mut env) = (unbound.name, queries::env(db, Reading::Likely));
    // Unasked, the name is most often half typed, and no reason to read every library.
    let depth = if cursor.is_asked { 3 } else { 1 };
    let is_worth_reading = |module: Path| match module.kind() {
        PathKind::Scope(scope) if !cursor.is_asked => scope.source().text(db).contains(&*name),
        _ => true,
    };
    let mut homes = Vec::new();
    for (spelling, module) in modules_in_reach(db, &cursor.resolver(), &mut env, depth) {
        if is_worth_reading(module) {
            let ty = env.module_type(module);
            let names = env.names_in(&ty);
            if names.names.contains(&(unbound.namespace, name)) && !leads_back(db, file, module) {
                let declared = env.member(module, unbound.namespace, name).first();
                let is_deprecated =
                    declared.and_then(|it| it.origin).is_some_and(|it| it.has_alert);
                let is_new = !cursor.text.contains(&format!("{spelling}."));
                homes.push(((is_deprecated, is_new), spelling, module, names));
            }
        }
    }
    // The modules that the file names already are the likeliest.
    homes.sort_by_key(|it| it.0);
    homes.truncate(MAX_TRIED);
    homes.first()?;
    let before = cursor.errors_with_users(&[], None);
    let mends = |edits: &[TextEdit], opened| match before {
        Some(before) => cursor.errors_with_users(edits, opened).is_some_and(|it| it < before),
        // A user is half typed.
        None => cursor.rehearse(edits, opened).is_some_and(|it| it.errors.len() < cursor.errors()),
    };
    // Any type fits a declaration. Only the whole file and its interface can tell which is meant.
    let is_declaration =
        !matches!(placed.lowered.body.item.kind, ItemKind::Let { .. } | ItemKind::Expression(_));
    let fix = |title: String, edits| {
        if !is_declaration {
            return cursor.assist(AssistKind::Fix, title, edits);
        }
        let change = cursor.change(edits);
        Assist::deferred(AssistKind::Fix, title, move || vec![change])
    };
    let (mut qualified, mut opened) = (Vec::new(), Vec::new());
    for (_, spelling, module, names) in homes {
        let edits = vec![TextEdit::insert(range.start(), format!("{spelling}."))];
        if qualified.len() < MAX_OFFERED && mends(&edits, None) {
            let title = format!("Qualify as `{spelling}.{}`", &cursor.text[range]);
            qualified.push(fix(title, edits));
        }
        if opened.len() < MAX_OFFERED
            && mends(&[], Some(module))
            && let Some(edit) = open(cursor, &spelling, &names)
        {
            opened.push(fix(format!("Open `{spelling}`"), vec![edit]));
        }
    }
    qualified.append(&mut opened);
    Some(qualified)
}

/// Beside the file's other `open`s if it can be, or else just before the definition.
fn open(cursor: &Cursor, module: &str, names: &Names) -> Option<TextEdit> {
    let is_list = |it: &Node| matches!(it.kind(), K::SourceFile | K::Structure | K::Signature);
    let mut items = cursor.around.iter().zip(&cursor.around[1..]).filter(|it| is_list(it.1));
    let own = *items.find(|it| it.0.range().contains_range(cursor.placed.range))?.0;
    let is_preamble = |it: &Node| {
        matches!(it.kind(), K::OpenItem | K::AttributeItem | K::DirectiveItem)
            && it.range().end() <= own.range().start()
    };
    let file = *cursor.around.last()?;
    let first = file.children().find(|it| !is_preamble(it))?;
    let next = [first, own]
        .into_iter()
        .find(|it| is_harmless(cursor, it.range().start(), module, names))?;

    let (text, start) = (cursor.text, next.range().start());
    // An expression cannot follow a definition without it.
    let end = if next.kind() == K::ExprItem { ";;" } else { "" };
    let last_open =
        file.children().take_while(is_preamble).last().filter(|it| it.kind() == K::OpenItem);
    if let Some(last) = last_open.filter(|_| next.range() == first.range()) {
        return Some(TextEdit::insert(last.range().end(), format!("\nopen {module}")));
    }
    if !layout::starts_line(text, start) {
        return Some(TextEdit::insert(start, format!("open {module}{end} ")));
    }
    let start = layout::start_with_comments(text, start);
    Some(TextEdit::insert(
        start,
        format!("open {module}{end}\n\n{}", layout::indentation(text, start)),
    ))
}

/// Whether `module` means the same at `offset`, and opened there would hide no name that is in use.
fn is_harmless(cursor: &Cursor, offset: TextSize, module: &str, names: &Names) -> bool {
    let (db, all) = (cursor.db, &file_items(cursor.db, cursor.file).placed);
    let from = all.partition_point(|it| it.range.end() <= offset);
    let Some(next) = all.iter().rfind(|it| it.range.start() == offset).or(all.get(from)) else {
        return false;
    };
    let first = Name::from(module.split('.').next().unwrap_or_default());
    let there = Resolver::at(db, next.item.id(db).scope(), from as Order, Reading::Likely);
    if there.lookup(Namespace::Module, first) != cursor.resolver().lookup(Namespace::Module, first)
    {
        return false;
    }
    let tree = hir::item_tree(db, cursor.file);
    all[from..].iter().all(|placed| {
        let mentions = placed.lowered.body.mentions.iter().filter(|it| names.names.contains(it));
        // `List` and `Option` have these only as the same again.
        let is_predefined = |name: &str| matches!(name, "[]" | "::" | "None" | "Some");
        mentions.filter(|it| !is_predefined(&it.1)).all(|&(namespace, name)| {
            let mut meanings = Vec::new();
            Resolver::of(db, placed.item, Reading::Likely).resolve(namespace, name, &mut meanings);
            meanings.first().is_none_or(|it| match it.source {
                Source::Item(item) | Source::Sibling(item) => {
                    tree.order(item.id(db)) >= Some(from as Order)
                }
                _ => false,
            })
        })
    })
}
