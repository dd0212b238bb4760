//! Writes the members that a signature requires and a structure lacks.
//!
//! ```text
//! module M : sig type t  val zero : t end = struct ‹type t  let zero : t = _› end
//! ```

use base::{Assist, AssistKind, Db, File, TextEdit, TextRange, TextSize};
use hir::{Name, Order, ScopeId, body::Namespace, file_items, item_tree};
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{
    inference::ProblemKind,
    queries::{self, file_problems, infer},
    solver::inclusion::{Difference, InclusionError},
    types::{Member, Path, PathKind, Reading, Substitution},
};
use project::Interface;

use super::{Cursor, layout, listed, scopes};
use crate::answers::trees::descendants;

/// What the file's interface requires. Unasked, it is offered where the error is: on the first line.
pub(super) fn of_file(
    db: &dyn Db,
    file: File,
    range: TextRange,
    is_asked: bool,
) -> Option<Assist<'_>> {
    let is_there = is_asked || layout::line_start(file.text(db), range.start()) == 0.into();
    let parse = hir::parse(db, file);
    let has_interface = matches!(project::context(db, file).interface, Interface::File(_));
    if !is_there || !has_interface || !parse.errors.is_empty() {
        return None;
    }
    let place = (ScopeId::file(file), item_tree(db, file).end());
    fix(db, place, parse.root(), &file_problems(db, file).errors)
}

pub(super) fn of_structure<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    let Cursor { db, file, text, range, .. } = *cursor;
    let items = (0..).zip(&file_items(db, file).placed);
    let mut around = items.filter(|(_, it)| it.range.contains_range(range));
    around.find_map(|(order, placed)| {
        if placed.lowered.body.nodes.modules.is_empty() {
            return None;
        }
        infer(db, placed.item).problems.iter().find_map(|problem| {
            let ProblemKind::InclusionErrors(errors) = &problem.kind else { return None };
            let module = placed.range_of(problem.site);
            let line = |offset| layout::line_start(text, offset);
            let is_there = line(module.start()) == line(range.start())
                || cursor.is_asked && module.contains_range(range);
            let mut nodes = hir::parse(db, file).root().descent(module.start());
            let structure = nodes.find(|it| it.kind() == K::Structure && it.range() == module)?;
            fix(db, (placed.item.id(db).scope(), order), structure, errors).filter(|_| is_there)
        })
    })
}

fn fix<'db>(
    db: &'db dyn Db,
    (scope, order): (ScopeId, Order),
    structure: Node,
    errors: &[InclusionError],
) -> Option<Assist<'db>> {
    let (file, mut edits, mut names) = (scope.source(), Vec::new(), Vec::<Name>::new());
    let missing: Vec<_> = errors.iter().filter(|it| it.difference == Difference::Missing).collect();
    let mut modules: Vec<&InclusionError> = Vec::new();
    for error in &missing {
        modules.extend(modules.iter().all(|it| it.within != error.within).then_some(*error));
    }
    for module in modules {
        let Some(structure) = module.within.iter().try_fold(structure, inner_structure) else {
            continue;
        };
        let (root, inside) = seen_from_inside(module.module?, module.within.len());
        let required = missing.iter().filter(|it| it.within == module.within);
        let members: Vec<Member> =
            required.filter_map(|it| Some(inside.member(it.required.as_ref()?))).collect();
        // No hole can stand for a class.
        if members.iter().any(|it| it.namespace() == Namespace::Class) {
            return None;
        }
        names.extend(members.iter().map(|it| it.name));
        let write =
            |members| queries::printer(db, scope, order, Reading::Likely).stubs(root, members);
        // Types go before the first definition that needs one.
        let (types, values): (Vec<_>, Vec<_>) =
            members.iter().cloned().partition(|it| it.namespace() != Namespace::Value);
        let declared: scopes::Names =
            types.iter().flat_map(|it| it.names()).map(|it| it.1).collect();
        match structure.children().find(|it| scopes::words(*it).any(|it| declared.contains(&it))) {
            Some(user) => {
                edits.push(before(file.text(db), user, &write(types)));
                edits.extend(at_end(file.text(db), structure, &write(values)));
            }
            None => edits.extend(at_end(file.text(db), structure, &write(members))),
        }
    }
    let title = format!("Add {} to the module", listed(&names, "missing members"));
    (!edits.is_empty()).then(|| Assist::edit(AssistKind::Fix, title, file, edits))
}

/// Within `A.B`, the members of `A.B`, of `A` and of what holds `A` all go by their bare names. So
/// each of those modules is replaced by one root, which is the first result.
pub(super) fn seen_from_inside(module: Path, depth: usize) -> (Path, Substitution) {
    let parent = |it: &Path| match it.kind() {
        PathKind::Dot(parent, _) => Some(parent),
        _ => None,
    };
    let around: Vec<Path> = std::iter::successors(Some(module), parent).take(depth + 1).collect();
    let root = around.last().copied().unwrap_or(module);
    (root, Substitution::new(around.into_iter().map(|it| (it, root))))
}

/// The body of `module Name = struct ... end`, or of such a functor, within `outer`.
fn inner_structure<'a>(outer: Node<'a>, name: &Name) -> Option<Node<'a>> {
    let bindings =
        outer.children().filter(|it| it.kind() == K::ModuleItem).flat_map(Node::children);
    let named =
        bindings.filter(|it| it.leaf(K::Upper).is_some_and(|it| it.text() == name.as_str()));
    // With a signature of its own, it is that which lacks the member.
    let body = named.last().filter(|it| it.leaf(K::Colon).is_none())?.children().last()?;
    descendants(body).next().filter(|it| it.kind() == K::Structure)
}

fn before(text: &str, item: Node, stubs: &[String]) -> TextEdit {
    if !layout::starts_line(text, item.range().start()) {
        return TextEdit::insert(item.range().start(), stubs.join(" ") + " ");
    }
    let start = layout::start_with_comments(text, item.range().start());
    let indentation = layout::indentation(text, start);
    let lines = layout::reindented(&stubs.join("\n"), "", indentation);
    TextEdit::insert(start, format!("{lines}\n\n{indentation}"))
}

fn at_end(text: &str, structure: Node, stubs: &[String]) -> Option<TextEdit> {
    let (all, last) = (stubs.join("\n"), structure.children().last());
    if stubs.is_empty() {
        return None;
    }
    if structure.kind() == K::SourceFile {
        let gap = if text.trim().is_empty() { "" } else { "\n\n" };
        let space = layout::space_before(text, TextSize::of(text));
        return Some(TextEdit::replace(space, format!("{gap}{all}\n")));
    }
    let space = layout::space_before(text, structure.leaf(K::EndKw)?.range().start());
    if last.is_some() && !text[structure.range()].contains('\n') && !all.contains('\n') {
        return Some(TextEdit::replace(space, format!(" {all} ")));
    }
    let outer = layout::indentation(text, structure.range().start());
    let inner = match last.map(|it| it.range().start()) {
        Some(start) if layout::starts_line(text, start) => {
            layout::indentation(text, start).to_owned()
        }
        _ => format!("{outer}  "),
    };
    let closer =
        if text[space].contains('\n') { layout::indentation(text, space.end()) } else { outer };
    Some(TextEdit::replace(
        space,
        format!("\n{inner}{}\n{closer}", layout::reindented(&all, "", &inner)),
    ))
}
