//! Builds a value from its type, with holes for its parts.
//!
//! ```text
//! let p : point = _           ⟶   { x = _; y = _ }
//! let p : point = { x = 1 }   ⟶   { x = 1; y = _ }
//! ```

use ::infer::Ty;
use base::{Assist, AssistKind, TextEdit};
use hir::body::Label;
use ocaml_syntax::{SyntaxKind as K, lex};
use ocaml_ty::{
    inference::ProblemKind,
    queries::infer,
    solver::Solver,
    types::{Head, PREDEFINED, PathKind},
};

use super::{Cursor, forms::Purpose, layout, listed, precedence::Tightness, scopes};

/// More would not be read. Completion has them all.
const MAX_FORMS: usize = 20;
const MAX_PARAMETERS: usize = 16;
const MAX_TITLE: usize = 60;

pub(super) fn fill_hole<'db>(cursor: &Cursor<'db>) -> Option<Vec<Assist<'db>>> {
    let hole = *cursor.around.first().filter(|it| it.kind() == K::HoleExpr)?;
    let (_, ty) = cursor.typed(hole)?;
    let mut solver = cursor.view()?.solver(cursor.db);
    let forms = cursor.forms(&mut solver, ty, Purpose::Building);
    let forms = forms.iter().map(|it| it.written(Purpose::Building, |it| format!("{it} = _")));
    let values = match simple_value(cursor, &mut solver, ty) {
        Some(value) => vec![value],
        None => forms.take(MAX_FORMS).collect(),
    };
    let assist = |(value, tightness): (String, Tightness)| {
        let shown = match value.char_indices().nth(MAX_TITLE) {
            Some((end, _)) => format!("{}…", &value[..end]),
            None => value.clone(),
        };
        let edit = TextEdit::replace(hole.range(), tightness.fitted(&value, &cursor.around));
        cursor.assist(AssistKind::Fix, format!("Fill the hole with `{shown}`"), vec![edit])
    };
    Some(values.into_iter().map(assist).collect())
}

/// For a type that has no constructors, or whose own are not how it is built.
fn simple_value(cursor: &Cursor, solver: &mut Solver, ty: Ty) -> Option<(String, Tightness)> {
    let (ty, p) = (solver.expand(ty), &*PREDEFINED);
    let path = match solver.table.head(ty)? {
        Head::Arrow(_) => return Some((function(cursor, solver, ty), Tightness::Open)),
        Head::Object(_) => {
            let methods = ocaml_ty::solver::Object::of(&solver.table, ty)?.methods;
            let methods: String =
                methods.iter().map(|it| format!("method {} = _ ", it.0)).collect();
            return Some((format!("object {methods}end"), Tightness::Application));
        }
        Head::Named(path) => path,
        _ => return None,
    };
    let standard = project::standard_unit(cursor.db, cursor.file, "Stdlib".into());
    if standard.is_some_and(|it| ocaml_ty::types::Path::unit(it).dot("ref".into()) == path) {
        return Some(("ref _".to_owned(), Tightness::Application));
    }
    let literals = [
        (p.int, "0"),
        (p.float, "0."),
        (p.char, "' '"),
        (p.string, "\"\""),
        (p.int32, "0l"),
        (p.int64, "0L"),
        (p.nativeint, "0n"),
        (p.array, "[| _ |]"),
    ];
    literals.iter().find(|it| it.0 == path).map(|it| (it.1.to_owned(), Tightness::Atom))
}

/// `fun ~label int -> _`: a parameter is named after its type.
fn function(cursor: &Cursor, solver: &mut Solver, mut ty: Ty) -> String {
    let item = cursor.around.iter().rfind(|it| cursor.placed.range.contains_range(it.range()));
    let mut parameters: Vec<String> = Vec::new();
    while let Some(Head::Arrow(label)) = solver.table.head(ty)
        && parameters.len() < MAX_PARAMETERS
    {
        let parts = solver.table.children(ty);
        let wanted = match solver.table.head(parts[0]).and_then(Head::path).map(|it| it.kind()) {
            Some(PathKind::Dot(_, name)) if name.chars().all(crate::answers::names::in_word) => {
                name.to_lowercase()
            }
            _ if solver.table.head(parts[0]).is_some_and(Head::is_function) => "f".to_owned(),
            _ => "x".to_owned(),
        };
        let is_name = lex(&wanted).first().is_some_and(|it| it.kind == K::Lower);
        let wanted = if is_name { wanted } else { "x".to_owned() };
        parameters.push(match label {
            Label::Named(name) => format!("~{name}"),
            Label::Optional(name) => format!("?{name}"),
            Label::None if solver.table.head(parts[0]) == Some(Head::Named(PREDEFINED.unit)) => {
                "()".to_owned()
            }
            Label::None => {
                // It must not hide a variable that the body may want.
                let mut taken: Vec<String> =
                    parameters.iter().map(|it| it.replace(['~', '?'], "")).collect();
                taken.extend(
                    item.into_iter()
                        .flat_map(|it| scopes::variables_of(*it))
                        .map(|it| it.to_string()),
                );
                let numbered = (2..).map(|number| format!("{wanted}{number}"));
                std::iter::once(wanted.clone())
                    .chain(numbered)
                    .find(|it| !taken.contains(it))
                    .unwrap_or_default()
            }
        });
        ty = solver.table.root(parts[1]);
    }
    format!("fun {} -> _", parameters.join(" "))
}

pub(super) fn missing_fields<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    let problems = &infer(cursor.db, cursor.placed.item).problems;
    let mut records = cursor.around.iter().filter(|it| it.kind() == K::RecordExpr);
    let (record, names) = records.find_map(|record| {
        let mut here =
            problems.iter().filter(|it| cursor.placed.range_of(it.site) == record.range());
        here.find_map(|it| match &it.kind {
            ProblemKind::MissingFields(names) => Some((*record, names)),
            _ => None,
        })
    })?;
    let (first, last) = (record.child(K::RecordField)?, record.children().last()?);
    let start = last.range().start();
    let separator = if layout::starts_line(cursor.text, start) {
        format!(";\n{}", layout::indentation(cursor.text, start))
    } else if layout::starts_line(cursor.text, record.range().start())
        && cursor.written(record).contains('\n')
    {
        let column = first.range().start() - layout::line_start(cursor.text, first.range().start());
        format!(";\n{}", " ".repeat(column.into()))
    } else {
        "; ".to_owned()
    };
    let added: String = names.iter().map(|it| format!("{separator}{it} = _")).collect();
    // A function at the end of the last field would take the new ones in as statements.
    let value = last.children().last().filter(|it| super::is_expression(*it));
    let mut edits = Vec::new();
    if let Some(value) = value.filter(|it| Tightness::of(*it) == Tightness::Open) {
        edits.push(TextEdit::insert(value.range().start(), "("));
        edits.push(TextEdit::insert(value.range().end(), ")"));
    }
    edits.push(TextEdit::insert(last.range().end(), added));
    let title = format!("Add {} to the record", listed(names, "missing fields"));
    Some(cursor.assist(AssistKind::Fix, title, edits))
}
