//! Inlay hints, and the signatures above top-level definitions.

mod plain;

use base::{CalmHint, Db, File, Hint, HintKind, Signature, TextEdit, TextRange, TextSize};
use hir::{
    Placed,
    body::ItemKind,
    each_binder, file_items,
    source_map::{Annotation, HintPlace},
};
use ocaml_ty::types::UnknownCause;

use super::item_view::ItemView;

pub fn hints(db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
    let (mut hints, text) = (Vec::new(), file.text(db));
    for (placed, mut view, places) in items_with_hints(db, file, range) {
        hints.extend(places.iter().filter_map(|it| hint(db, text, placed, &mut view, it)));
    }
    hints.sort_by_key(|it| it.offset);
    hints
}

pub fn calm_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<CalmHint> {
    let (mut hints, text) = (Vec::new(), file.text(db));
    for (placed, mut view, places) in items_with_hints(db, file, range) {
        let plain = plain::sites(&placed.lowered.body, &placed.lowered.map);
        for place in places.into_iter().filter(|it| !plain.contains(&it.site)) {
            let hint = hint(db, text, placed, &mut view, place)
                .or_else(|| placeholder(db, text, placed, &view, place));
            let opening = opening(text, placed, place);
            hints.extend(hint.map(|hint| CalmHint { hint, opening, is_spaced: true }));
        }
    }
    hints.sort_by_key(|it| it.hint.offset);
    hints
}

/// Each item that has places for hints within `range`, with those.
fn items_with_hints(
    db: &dyn Db,
    file: File,
    range: TextRange,
) -> impl Iterator<Item = (&Placed<'_>, ItemView<'_>, Vec<&HintPlace>)> {
    let items = (0..).zip(&file_items(db, file).placed);
    let touched = items.filter(move |(_, it)| it.range.intersect(range).is_some());
    touched.filter_map(move |(order, placed)| {
        let at = |place| position(file.text(db), placed.range.start(), place);
        let all = placed.lowered.map.hints.iter();
        let places: Vec<_> = all.filter(|it| range.contains_inclusive(at(it))).collect();
        if places.is_empty() {
            return None;
        }
        Some((placed, ItemView::new(db, placed, order)?, places))
    })
}

fn hint<'db>(
    db: &'db dyn Db,
    text: &str,
    placed: &Placed,
    view: &mut ItemView<'db>,
    place: &HintPlace,
) -> Option<Hint> {
    let (start, ty) = (placed.range.start(), view.known_type(place.site)?);
    let offset = start + place.offset;
    let label = format!(": {}", view.layout(place.site, ty).one_line());
    let annotation = match (place.annotation, view.annotation(place.site, ty)) {
        (Annotation::Impossible, _) | (_, None) => Vec::new(),
        (Annotation::Bare, Some(ty)) => {
            vec![TextEdit::insert(offset, format!(" : {ty}{}", space_before(text, offset)))]
        }
        (Annotation::Parenthesized(open), Some(ty)) => {
            vec![TextEdit::insert(start + open, "("), TextEdit::insert(offset, format!(" : {ty})"))]
        }
    };
    let (offset, links) = (position(text, start, place), view.links(db, ty));
    Some(Hint { kind: place.kind, offset, label, annotation, links })
}

/// Holds the place of a hint while the definition's own mistake hides its type. Else the hint would
/// come and go with each half-typed name, and the line would jump.
fn placeholder(
    db: &dyn Db,
    text: &str,
    placed: &Placed,
    view: &ItemView,
    place: &HintPlace,
) -> Option<Hint> {
    let (UnknownCause::Syntax(item) | UnknownCause::Error { item, .. }) =
        view.unknown_cause(place.site)?
    else {
        return None;
    };
    (item == placed.item.id(db)).then(|| Hint {
        kind: place.kind,
        offset: position(text, placed.range.start(), place),
        label: ": _".to_owned(),
        annotation: Vec::new(),
        links: Vec::new(),
    })
}

/// Where the parenthesis of a calm hint opens, if it has one.
fn opening(text: &str, placed: &Placed, place: &HintPlace) -> Option<TextSize> {
    let name = placed.range_of(place.site);
    match place.annotation {
        Annotation::Parenthesized(open) => Some(placed.range.start() + open),
        // No annotation may stand in `p as x -> e`, but without a pair the type would run on.
        Annotation::Impossible if place.kind != HintKind::Let => {
            let is_enclosed = text[..name.start().into()].trim_end().ends_with('(');
            (!is_enclosed).then_some(name.start())
        }
        Annotation::Impossible | Annotation::Bare => None,
    }
}

/// A result's hint is at the `=`, apart from that of the last parameter.
fn position(text: &str, start: TextSize, place: &HintPlace) -> TextSize {
    let offset = start + place.offset;
    match place.kind {
        HintKind::Result => TextSize::of(text) - TextSize::of(text[offset.into()..].trim_start()),
        _ => offset,
    }
}

/// Keeps the `>` of an object type from joining an `=` that follows it.
fn space_before(text: &str, offset: TextSize) -> &'static str {
    if text[offset.into()..].starts_with('=') { " " } else { "" }
}

pub fn signatures(db: &dyn Db, file: File) -> Vec<Signature> {
    let mut signatures = Vec::new();
    for (order, placed) in (0..).zip(&file_items(db, file).placed) {
        let body = &placed.lowered.body;
        let ItemKind::Let { bindings, .. } = &body.item.kind else { continue };
        let mut names = Vec::new();
        bindings
            .iter()
            .for_each(|it| each_binder(&body.nodes, it.pat, &mut |name| names.push(name)));
        let Some(mut view) = names.first().and_then(|_| ItemView::new(db, placed, order)) else {
            continue;
        };
        for name in &names {
            let Some(ty) = view.known_type(name.site) else { continue };
            let ty = view.layout(name.site, ty).one_line();
            let text = format!("{} : {ty}", ocaml_ty::print::value_name(name.name));
            signatures.push(Signature { range: placed.range_of(name.site), text });
        }
    }
    signatures.sort_by_key(|it| it.range.start());
    signatures
}
