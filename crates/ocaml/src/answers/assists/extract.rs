//! Gives the selected expression a name.
//!
//! ```text
//! let f x = g ‹(x + 1)›   ⟶   let f x = let value = x + 1 in g value
//!                         ⟶   let extracted x = x + 1
//!                             let f x = g (extracted x)
//! ```
//!
//! An expression may need to be told its type, as a format string or an ambiguous field does. So
//! each action has a second way, with annotations, for when the plain one does not check.

use base::{Assist, AssistKind, TextEdit, TextRange};
use hir::{body::Site, item_tree};
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{inference::Target, types::Head};

use super::{
    Cursor,
    effects::is_evaluated_at_once,
    is_expression, layout,
    precedence::{Tightness, takes_sequence, without_parentheses},
    scopes::{self, Names},
};

/// The selected expression and the nodes around it. Its parentheses belong to it.
fn selected<'a, 'db>(cursor: &'a Cursor<'db>) -> Option<&'a [Node<'db>]> {
    let index =
        cursor.around.iter().position(|it| it.range() == cursor.range && is_expression(*it))?;
    let inner = without_parentheses(cursor.around[index]);
    let is_same =
        |it: &&Node| without_parentheses(**it).range() == inner.range() && is_expression(**it);
    let outermost = index + cursor.around[index..].iter().take_while(is_same).count() - 1;
    // The `begin` and `end` of a branch are better kept.
    let is_block = cursor.around[outermost].leaf(K::BeginKw).is_some();
    let around = &cursor.around[if is_block { index } else { outermost }..];
    let (node, parent) = (around[0], around.get(1)?);
    let is_first = parent.range().start() == node.range().start();
    let is_no_value = match parent.kind() {
        K::AssignExpr | K::ConstructExpr => is_first,
        _ => {
            matches!(inner.kind(), K::HoleExpr | K::UnreachableExpr) || parent.kind() == K::OpenExpr
        }
    };
    let is_readable = cursor.typed(node).is_some() && !cursor.placed.lowered.body.broken;
    (is_readable && !is_no_value && !is_constructor_argument(cursor, inner, *parent))
        .then_some(around)
}

/// The `(a, b)` of a constructor with two arguments is no tuple, and its `{ a }` may be no record.
fn is_constructor_argument(cursor: &Cursor, node: Node, parent: Node) -> bool {
    let Some(name) = parent.child(K::ConstructorExpr).filter(|_| parent.kind() == K::ConstructExpr)
    else {
        return false;
    };
    let mut sites = cursor.sites().filter(|it| name.range().contains_range(it.1));
    let arity = sites.find_map(|(site, _)| match cursor.details.facts.target(site) {
        Target::Constructor(owner, index) => {
            Some(owner.constructors().get(*index as usize)?.arity())
        }
        _ => None,
    });
    let head = cursor.typed(node).and_then(|it| cursor.details.table.head(it.1));
    arity > Some(1) || matches!(head, Some(Head::InlineRecord(_)))
}

pub(super) fn variable<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    let around = selected(cursor)?.to_vec();
    let cursor = cursor.clone();
    Some(Assist::deferred(AssistKind::Extract, "Extract into a variable", move || {
        let annotated = cursor.typed(around[0]).and_then(|it| annotation(&cursor, it.0));
        let ways = std::iter::once(String::new()).chain(annotated);
        ways.filter_map(|it| Some(cursor.change(bind(&cursor, &around, &it)?))).collect()
    }))
}

/// The `let` goes as far out as it can while the expression is still evaluated just as often.
fn bind(cursor: &Cursor, around: &[Node], annotation: &str) -> Option<Vec<TextEdit>> {
    let (text, node) = (cursor.text, around[0]);
    let steps = around.iter().zip(&around[1..]);
    let reach = steps.take_while(|it| is_evaluated_at_once(*it.1, *it.0)).count();
    let depth = (0..=reach).rfind(|it| {
        is_expression(around[*it]) && around[*it].kind() != K::SequenceExpr || *it == 0
    })?;
    // Within the parentheses of a branch, it needs none of its own.
    let depth = if depth > 1 && around[depth].kind() == K::ParenExpr { depth - 1 } else { depth };
    let (anchor, name) = (around[depth], scopes::fresh_name("value", *around.last()?));
    let (start, has_room) = (anchor.range().start(), takes_sequence(&around[depth..]));

    let indentation = layout::indentation(text, start);
    let is_own_line = layout::starts_line(text, start);
    let value = moved(cursor, without_parentheses(node).range(), &format!("{indentation}  "));
    let binding = match value.contains('\n') {
        true => format!("let {name}{annotation} =\n{indentation}  {value}\n{indentation}in"),
        false => format!("let {name}{annotation} = {value} in"),
    };
    let gap = if is_own_line { format!("\n{indentation}") } else { " ".to_owned() };
    let (open, close) = if has_room { ("", "") } else { ("(", ")") };
    let between = |start, end| &text[TextRange::new(start, end)];
    let before = format!("{open}{binding}{gap}{}", between(start, node.range().start()));
    let replaced = TextRange::new(start, node.range().end());
    let mut edits = vec![TextEdit::replace(replaced, before + &spaced(text, node.range(), &name))];
    edits.extend((!has_room).then(|| TextEdit::insert(anchor.range().end(), close)));
    Some(edits)
}

/// `code` for the place `range`, kept from running into a word beside it, as in `f(x)`.
pub(super) fn spaced(text: &str, range: TextRange, code: &str) -> String {
    let in_word = crate::answers::names::in_word;
    let before = text[..range.start().into()].ends_with(in_word) && code.starts_with(in_word);
    let after = text[range.end().into()..].starts_with(in_word) && code.ends_with(in_word);
    format!("{}{code}{}", if before { " " } else { "" }, if after { " " } else { "" })
}

/// The text at `range`, for a place where its first line has this `indentation`.
fn moved(cursor: &Cursor, range: TextRange, indentation: &str) -> String {
    let own = layout::indentation(cursor.text, range.start());
    layout::reindented(&cursor.text[range], own, indentation)
}

/// ` : t`, if the type at a site can be written.
fn annotation(cursor: &Cursor, site: Site) -> Option<String> {
    let mut view = cursor.view()?;
    Some(format!(" : {}", view.annotation(site, view.known_type(site)?)?))
}

/// Some statements of a sequence, if just those are selected: the nodes around the first, and all.
fn statements<'db>(cursor: &Cursor<'db>) -> Option<(Vec<Node<'db>>, Vec<Node<'db>>)> {
    let sequence = cursor.around.first().filter(|it| it.kind() == K::SequenceExpr)?;
    let nodes: Vec<Node> =
        sequence.children().filter(|it| cursor.range.contains_range(it.range())).collect();
    let extent = nodes.first()?.range().cover(nodes.last()?.range());
    // Whoever selects whole lines takes the last semicolon along.
    let rest = cursor.text[TextRange::new(extent.end(), cursor.range.end())].trim();
    let is_whole = extent.start() == cursor.range.start() && matches!(rest, "" | ";");
    (is_whole && !cursor.placed.lowered.body.broken).then(|| (cursor.outwards(nodes[0]), nodes))
}

/// What is to become a function.
struct Function<'db> {
    /// One expression without its parentheses, or some statements.
    nodes: Vec<Node<'db>>,
    /// From the first of them, with its parentheses, outwards.
    around: Vec<Node<'db>>,
    /// Where the item is in `around`.
    depth: usize,
    parameters: Vec<(&'db str, Site)>,
    opens: Vec<String>,
}

pub(super) fn function<'db>(cursor: &Cursor<'db>) -> Option<Assist<'db>> {
    let (around, nodes) = match selected(cursor) {
        Some(around) => (around.to_vec(), vec![without_parentheses(around[0])]),
        None => statements(cursor)?,
    };
    let is_own = |it: &Node| {
        it.range().contains_range(cursor.placed.range)
            && matches!(it.kind(), K::LetItem | K::ExprItem)
    };
    let depth = around.iter().position(is_own)?;
    let parameters = parameters(cursor, cursor.range);
    let head = |site| cursor.details.table.head(cursor.details.facts.ty(site)?);
    if parameters.iter().any(|it| matches!(head(it.1), Some(Head::InlineRecord(_)))) {
        return None;
    }
    let opens = opens(cursor, &nodes, &around[..=depth], &parameters)?;
    let function = Function { around, nodes, depth, parameters, opens };
    let cursor = cursor.clone();
    Some(Assist::deferred(AssistKind::Extract, "Extract into a function", move || {
        let ways = [false, true].map(|it| function.define(&cursor, it));
        ways.into_iter().flatten().map(|it| cursor.change(it)).collect()
    }))
}

/// The variables that the code at `extent` takes from its item, each with a site of its use, in order of binding.
fn parameters<'db>(cursor: &Cursor<'db>, extent: TextRange) -> Vec<(&'db str, Site)> {
    let tree = item_tree(cursor.db, cursor.file);
    let group = tree.group(cursor.order).unwrap_or_default();
    let mut found = Vec::new();
    for (site, range) in cursor.sites().filter(|it| extent.contains_range(it.1)) {
        let binder = match cursor.details.facts.target(site) {
            Target::Variable(binder) => cursor.placed.range_of(*binder),
            // The functions of a long recursive group are items of their own.
            Target::Value(member)
                if member
                    .origin
                    .and_then(|it| tree.order(it.item))
                    .is_some_and(|it| group.contains(&it)) =>
            {
                TextRange::default()
            }
            _ => continue,
        };
        let name = &cursor.text[crate::answers::names::bare(cursor.text, range)];
        if !extent.contains_range(binder) || binder.is_empty() {
            found.push((binder.start(), name, site));
        }
    }
    found.sort_by_key(|it| (it.0, it.1));
    found.dedup_by_key(|it| it.1);
    found.into_iter().map(|it| (it.1, it.2)).collect()
}

/// The local `open`s that `nodes` need, as text. `None` if they need what cannot be
/// passed to a function, such as a local module.
fn opens(
    cursor: &Cursor,
    nodes: &[Node],
    around: &[Node],
    parameters: &[(&str, Site)],
) -> Option<Vec<String>> {
    let passed: Names = parameters.iter().map(|it| it.0.into()).collect();
    // A field after its dot may be one that an `open` brings.
    let used =
        nodes.iter().flat_map(|it| cursor.free_names(*it).into_iter().chain(scopes::words(*it)));
    let mut needed: Names = used.filter(|it| !passed.contains(it)).collect();
    let mut opens = Vec::new();
    for (child, parent) in around.iter().zip(&around[1..]) {
        if let Some(module) = scopes::opened_for(*parent, *child) {
            let members = cursor.members_of(module)?;
            if !members.is_disjoint(&needed) {
                if !members.is_disjoint(&passed) {
                    return None;
                }
                needed.extend(scopes::words(module));
                opens.insert(0, format!("let open {} in", cursor.written(module)));
            }
        } else if matches!(parent.kind(), K::Object | K::Structure) {
            return None;
        } else {
            let is_needed =
                |it: &hir::Name| it.starts_with(char::is_uppercase) && needed.contains(it);
            if scopes::bound_for(*parent, *child).iter().any(is_needed) {
                return None;
            }
        }
    }
    Some(opens)
}

impl Function<'_> {
    /// Writes it before its item, and a call in its place.
    fn define(&self, cursor: &Cursor, is_annotated: bool) -> Option<Vec<TextEdit>> {
        let Function { nodes, around, depth, parameters, opens } = self;
        let (text, node, item) = (cursor.text, *nodes.last()?, around[*depth]);
        let (code, replaced) =
            (nodes[0].range().cover(node.range()), around[0].range().cover(node.range()));
        let name = scopes::fresh_name("extracted", *around.last()?);
        let annotation = |site| annotation(cursor, site).filter(|_| is_annotated);
        let (mut head, mut call) = (name.clone(), name);
        for &(parameter, site) in parameters {
            let parameter = ocaml_ty::print::value_name(parameter.into());
            call += &format!(" {parameter}");
            head += &annotation(site)
                .map_or(format!(" {parameter}"), |ty| format!(" ({parameter}{ty})"));
        }
        // Without a parameter it would be evaluated once, and too early.
        let is_value = nodes.len() == 1
            && matches!(node.kind(), K::LiteralExpr | K::FunExpr | K::FunctionExpr);
        if parameters.is_empty() && !is_value {
            head += " ()";
            call += " ()";
        }
        let whole = if nodes.len() == 1 { around[0] } else { node };
        head += &cursor.typed(whole).and_then(|it| annotation(it.0)).unwrap_or_default();

        let start = match layout::starts_line(text, item.range().start()) {
            true => layout::start_with_comments(text, item.range().start()),
            false => item.range().start(),
        };
        let outer = layout::indentation(text, start);
        let inner = format!("{outer}  ");
        let body = opens
            .iter()
            .cloned()
            .chain([moved(cursor, code, &inner)])
            .collect::<Vec<_>>()
            .join(&format!("\n{inner}"));
        let is_short = !body.contains('\n') && outer.len() + head.len() + body.len() < 72;
        let gap = if is_short { " ".to_owned() } else { format!("\n{inner}") };
        let end = if item.kind() == K::ExprItem { ";;" } else { "" };
        let tightness = if call.contains(' ') { Tightness::Application } else { Tightness::Atom };
        Some(vec![
            TextEdit::insert(start, format!("let {head} ={gap}{body}{end}\n\n{outer}")),
            TextEdit::replace(replaced, spaced(text, replaced, &tightness.fitted(&call, around))),
        ])
    }
}
