//! Hints on variables and results whose types are not written.

use base::{CalmHint, Db, File, Hint, HintKind, TextEdit, TextRange, TextSize, items::Site};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{items_at, printer::Printer};
use crate::{
    inference::inference,
    items::{
        Annotation, HintPlace, Lowered, definitions,
        hir::{Body, Declaration, Expr, ExprId, Key, Literal, Nodes, Pat, Statement},
        lowered,
    },
    syntax::parse,
};

pub fn hints(db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
    let mut hints = Vec::new();
    let (definitions, string) = (definitions(db, file), Key::Type("String".into()));
    for (item, extent) in items_at(db, file, range) {
        let lowered = lowered(db, item);
        let mut printer = Printer::for_item(&lowered.body, inference(db, item));
        let hides_string = lowered.body.aliases.contains(&string)
            || definitions.lookup(&string, definitions.position(item)).is_some();
        for place in &lowered.hints {
            let offset = place.offset + extent.start();
            if !range.contains_inclusive(offset) || printer.is_error(place.site.index()) {
                continue;
            }
            let label = format!(": {}", printer.root(place.site.index()).one_line());
            let annotation =
                match printer.is_writable() && !(hides_string && label.contains("String")) {
                    true => annotation(lowered, place, extent.start(), &label),
                    false => Vec::new(),
                };
            hints.push(Hint { kind: place.kind, offset, label, annotation, links: Vec::new() });
        }
    }
    hints
}

/// A variable's traits are stated where it first occurs in a definition:
///
/// ```text
/// let rec insert (x: a (Orderable)) (xs: [a]): [a] =
/// ```
pub fn calm_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<CalmHint> {
    let mut annotations: FxHashMap<_, _> = hints(db, file, range)
        .into_iter()
        .map(|it| ((it.offset, it.kind), it.annotation))
        .collect();
    let mut hints = Vec::new();
    for (item, extent) in items_at(db, file, range) {
        let (lowered, inference) = (lowered(db, item), inference(db, item));
        let mut printer = Printer::for_item(&lowered.body, inference).stating_traits_once();
        let plain = plain_sites(&lowered.body);
        let has_mistake = !inference.problems.is_empty()
            || parse(db, file).errors.iter().any(|it| extent.intersect(it.range).is_some());
        for place in lowered.hints.iter().filter(|it| !plain.contains(&it.site)) {
            let (kind, offset) = (place.kind, place.offset + extent.start());
            // Those before the range are printed too, for the traits that they state.
            let label = format!(": {}", printer.root(place.site.index()).one_line());
            // A `?` holds the place of a hint while the definition is half typed, so that the line
            // does not jump. An error elsewhere is no reason for one.
            let is_hidden = printer.is_error(place.site.index()) && !has_mistake;
            if !range.contains_inclusive(offset) || is_hidden {
                continue;
            }
            let annotation = annotations.remove(&(offset, kind)).unwrap_or_default();
            let hint = Hint { kind, offset, label, annotation, links: Vec::new() };
            let name = lowered.map.range(place.site).start() + extent.start();
            // `{age: years: Int}` is valid, but hard to read.
            let is_field = kind != HintKind::Result
                && name < offset
                && file.text(db)[..name.into()].trim_end().ends_with(':');
            let opening =
                (place.annotation == Annotation::Parenthesized || is_field).then_some(name);
            hints.push(CalmHint { hint, opening, is_spaced: false });
        }
    }
    hints
}

/// The variables and the functions' bodies whose types the code shows: `let limit = 10`, and the
/// `x` of `let inc = \x -> x + 1`, since `inc` has its type.
fn plain_sites(body: &Body) -> FxHashSet<Site> {
    let Nodes { exprs, pats, .. } = &body.nodes;
    let mut declarations: Vec<_> = declaration(&body.root).into_iter().collect();
    for (_, expr) in exprs.iter() {
        match &expr.it {
            Expr::Block(local, _) => declarations.extend(local),
            Expr::Do(steps) | Expr::Update(steps) => {
                declarations.extend(steps.iter().filter_map(declaration));
            }
            _ => {}
        }
    }
    let mut sites = FxHashSet::default();
    for declaration in declarations {
        match declaration {
            Declaration::Let { pattern, value } if is_literal(&body.nodes, *value) => {
                sites.insert(pats[*pattern].site);
            }
            Declaration::Let { value, .. } => {
                let Expr::Lambda(None, function) = &exprs[*value].it else { continue };
                let parameters = function.parameters.iter().map(|it| &pats[*it]);
                let variables = parameters.filter(|it| matches!(it.it, Pat::Variable(_)));
                sites.extend(variables.map(|it| it.site));
            }
            Declaration::Function { function, .. } if is_literal(&body.nodes, function.body) => {
                sites.insert(exprs[function.body].site);
            }
            _ => {}
        }
    }
    sites
}

fn declaration(statement: &Statement) -> Option<&Declaration> {
    match statement {
        Statement::Declaration(declaration) => Some(declaration),
        _ => None,
    }
}

/// A literal, or a list, a tuple or a record of them. A record's type is as long as the record.
fn is_literal(nodes: &Nodes, expr: ExprId) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match &nodes.exprs[expr].it {
            Expr::Literal(Literal::Nil) => return false,
            Expr::Literal(_) => {}
            Expr::Tuple(parts) => pending.extend(parts),
            Expr::List(elements) if !elements.is_empty() => pending.push(elements[0]),
            Expr::Range { first, .. } => pending.push(*first),
            Expr::Record(fields) => pending.extend(fields.iter().map(|(_, value)| value)),
            _ => return false,
        }
    }
    true
}

fn annotation(lowered: &Lowered, place: &HintPlace, start: TextSize, label: &str) -> Vec<TextEdit> {
    let offset = place.offset + start;
    match place.annotation {
        Annotation::Bare => vec![TextEdit::insert(offset, label)],
        Annotation::Parenthesized => vec![
            TextEdit::insert(lowered.map.range(place.site).start() + start, "("),
            TextEdit::insert(offset, format!("{label})")),
        ],
        Annotation::Impossible => Vec::new(),
    }
}
