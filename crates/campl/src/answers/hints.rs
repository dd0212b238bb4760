//! Inlay hints, shown here in angle brackets:
//!
//! ```text
//! proc relay<:: | Put(A | TopBot) => Put(A | TopBot)> =
//!     | a<: Put(A | TopBot)> => b<: Put(A | TopBot)> -> do
//!         get x<: A> on a <▸ TopBot>
//! ```

use base::{CalmHint, Hint, HintKind, TextEdit, TextRange, TextSize, items::Site};
use infer::Ty;
use salsa::plumbing::AsId;

use super::{
    View,
    names::links,
    print::{BRIEF, FULL, Printer, Printers, nodes},
};
use crate::{
    Word,
    inference::{Head, TypeId},
    items::{
        self, Referent,
        body::{Clauses, Name, Namespace, Root, Routine},
    },
};

/// In characters. A longer signature is cut, or is hard to match with the parameters.
const SHORT_SIGNATURE: usize = 37;

pub(super) fn hints(view: View, window: TextRange) -> Vec<Hint> {
    let inference = view.inference;
    let mut printers = Printers::new(view);
    let mut hints = Vec::new();
    let visible_end =
        |site| Some(view.range(site).end()).filter(|&it| window.contains_inclusive(it));
    let known_type = |site| inference.type_at(site).filter(|&ty| !inference.table.is_error(ty));
    let hint = |kind, offset, label, ty| Hint {
        kind,
        offset,
        label,
        annotation: Vec::new(),
        links: links(view, ty),
    };

    for &(site, kind) in &inference.binders {
        let is_named = !view.range(site).is_empty();
        if let (true, Some(offset), Some(ty)) = (is_named, visible_end(site), known_type(site)) {
            hints.push(hint(kind, offset, format!(": {}", printers.at(site).line(ty, BRIEF)), ty));
        }
    }
    for step in inference.steps.iter().filter(|step| !inference.table.is_error(step.rest)) {
        if let Some(offset) = visible_end(step.site) {
            let rest = printers.at(step.site).line(step.rest, BRIEF);
            hints.push(hint(HintKind::State, offset, format!("▸ {rest}"), step.rest));
        }
    }
    let routines = view.body.groups.values().flat_map(|group| &group.routines);
    for routine in routines.filter(|routine| routine.annotation.is_none()) {
        let site = routine.name.site;
        let (Some(ty), offset) = (known_type(site), end_of_name(view, routine)) else { continue };
        if window.contains_inclusive(offset) {
            let printer = printers.at(site);
            let edit =
                annotation(view, routine, ty, printer).map(|it| TextEdit::insert(offset, it));
            let label = format!(":: {}", printer.line(ty, BRIEF));
            hints.push(Hint {
                kind: HintKind::Result,
                offset,
                label,
                annotation: Vec::from_iter(edit),
                links: links(view, ty),
            });
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// A type follows `::`, since `x : xs` is a list. A short signature stands for the parameters' hints.
pub(super) fn calm_hints(view: View, window: TextRange) -> Vec<CalmHint> {
    let mut printers = Printers::new(view);
    let mut repeated = Vec::new();
    for routine in view.body.groups.values().flat_map(|group| &group.routines) {
        let Some(ty) = view.inference.type_at(routine.name.site) else { continue };
        if printers.at(routine.name.site).line(ty, BRIEF).chars().count() <= SHORT_SIGNATURE {
            repeated.extend(clause_heads(routine).into_iter().map(|it| view.range(it)));
        }
    }
    let mut hints = hints(view, window);
    hints.retain(|hint| {
        hint.kind != HintKind::Parameter
            || !repeated.iter().any(|head| head.contains_inclusive(hint.offset))
    });
    for hint in &mut hints {
        if hint.label.starts_with(": ") {
            hint.label.insert(0, ':');
        }
    }
    hints.into_iter().map(CalmHint::spaced).collect()
}

fn clause_heads(routine: &Routine) -> Vec<Site> {
    match &routine.clauses {
        Clauses::Function(clauses) => clauses.iter().map(|clause| clause.site).collect(),
        Clauses::Process(clauses) => clauses.iter().map(|clause| clause.site).collect(),
    }
}

/// An operator's name is in parentheses.
fn end_of_name(view: View, routine: &Routine) -> TextSize {
    let end = view.range(routine.name.site).end();
    if !routine.name.name.is_operator() {
        return end;
    }
    let rest = &view.file_text()[TextRange::new(end, view.range(routine.site).end())];
    end + TextSize::new(rest.find(')').map_or(0, |index| index as u32 + 1))
}

/// The text of a signature that means this type here, if there is one.
fn annotation(view: View, routine: &Routine, ty: Ty, printer: &mut Printer) -> Option<String> {
    if view.inference.entangled.contains(&routine.name.site) {
        return None;
    }
    let table = &view.inference.table;
    let is_top_level = view.routines().any(|other| std::ptr::eq(other, routine));
    let can_be_written = nodes(table, [ty]).into_iter().all(|node| match table.head(node) {
        None => !names_a_type(view, printer.variable(node)),
        Some(Head::Error(_) | Head::Rigid { .. }) => false,
        Some(Head::Named(id)) => is_in_scope(view, id, is_top_level),
        Some(_) => true,
    });
    let text = printer.line(ty, FULL);
    (can_be_written && !text.contains('…') && keeps_layout(view, routine))
        .then(|| format!(" :: {text}"))
}

fn type_named(text: Word) -> Name {
    Name { namespace: Namespace::Type, module: None, text }
}

fn declares(view: View, name: Name) -> bool {
    let definitions = view.body.groups.values().flat_map(|group| &group.types);
    definitions.flat_map(|it| &it.clauses).any(|clause| clause.name.name == name)
}

fn names_a_type(view: View, text: &str) -> bool {
    let name = type_named(text.into());
    declares(view, name) || items::resolve(view.db, view.item, name).is_some()
}

/// Whether a type's name surely stands for it. One that the item itself declares may be local to
/// any part of it, so only those of its outermost group count.
fn is_in_scope(view: View, id: TypeId, is_top_level: bool) -> bool {
    let name = type_named(id.name);
    if id.item == view.item.as_id() {
        let Root::Group(group) = view.body.root else { return false };
        let is_outermost = view.body.groups[group].names().any(|ident| ident.name == name);
        return is_top_level && is_outermost && id.shadows == 0;
    }
    let referent = items::resolve(view.db, view.item, name);
    matches!(referent, Some(Referent::Item(item)) if item.as_id() == id.item)
        && !declares(view, name)
}

/// Text put before the `=` moves the rest of its line, and so the column of any block opened there.
fn keeps_layout(view: View, routine: &Routine) -> bool {
    let first_clause = clause_heads(routine).first().copied();
    let whole = view.range(routine.site);
    let spans_lines = |end| view.file_text()[TextRange::new(whole.start(), end)].contains('\n');
    !spans_lines(whole.end()) || first_clause.is_some_and(|it| spans_lines(view.range(it).start()))
}
