//! The application around a cursor, and the parameter that the argument there goes to.

use base::{Call, Db, File, TextRange, TextSize};
use ocaml_syntax::{Node, SyntaxKind as K};
use syntax::Kind;

use super::{
    ancestors,
    hover::{describe, site_at},
    item_view::ItemView,
};

pub fn call(db: &dyn Db, file: File, cursor: TextSize) -> Option<Call> {
    let text = file.text(db);
    let end = TextSize::of(text[..cursor.into()].trim_end());
    if text[TextRange::new(end, cursor)].matches('\n').count() > 1 {
        return None;
    }
    let last = end.checked_sub(1.into())?;
    let around = ancestors(db, file, last);
    let token = around[0].token_at(last)?;
    if token.kind().is_trivia() || token.kind() == K::Text && token.range().end() > end {
        return None;
    }
    for (node, parent) in around.iter().zip(&around[1..]) {
        let is_argument = matches!(parent.kind(), K::ApplyExpr | K::LabelledArgument);
        let found = match node.kind() {
            K::ApplyExpr => {
                let mut parts = node.children().filter(|it| it.kind() != K::Attribute);
                application(db, file, parts.next()?, parts.collect(), cursor)
            }
            K::ValueExpr | K::FieldExpr | K::SendExpr
                if !is_argument && node.range().end() == end =>
            {
                application(db, file, *node, Vec::new(), cursor)
            }
            // Whoever writes a body there has long since passed the argument.
            K::FunExpr | K::FunctionExpr | K::LetExpr | K::MatchExpr | K::SequenceExpr => {
                return None;
            }
            _ => None,
        };
        if found.is_some() {
            return found;
        }
    }
    None
}

fn application(
    db: &dyn Db,
    file: File,
    function: Node,
    arguments: Vec<Node>,
    cursor: TextSize,
) -> Option<Call> {
    if cursor <= function.range().end() {
        return None;
    }
    let place = match function.kind() {
        K::ParenExpr => function.children().next()?.range(),
        _ => TextRange::empty(function.range().end() - TextSize::new(1)),
    };
    let description = describe(db, file, place)?;
    let line = description.at_use.split_whitespace().collect::<Vec<_>>().join(" ");
    let is_named = function.kind() != K::ParenExpr;
    let (name, ty) = line.split_once(" : ").filter(|_| is_named).unwrap_or(("", &line));
    let unfolded = unfolded(db, file, place);
    let mut parameters = split_arrows(unfolded.as_deref().unwrap_or(ty));
    let result = parameters.pop()?;

    let mut call = Call { signature: name.to_owned(), docs: description.docs, ..Call::default() };
    for (index, parameter) in parameters.iter().enumerate() {
        let first = if name.is_empty() { "" } else { " : " };
        call.push_parameter(if index == 0 { first } else { " -> " }, parameter);
    }
    call.signature.extend([" -> ", result]);
    call.active = Some(active(file.text(db), &parameters, &arguments, cursor)?);
    Some(call)
}

/// The type of the function at `place`, if an abbreviation hides some of its parameters.
fn unfolded(db: &dyn Db, file: File, place: TextRange) -> Option<String> {
    let (order, placed, site) = site_at(db, file, place)?;
    let mut view = ItemView::new(db, placed, order)?;
    let ty = view.with_all_parameters(db, view.known_type(site)?)?;
    Some(view.layout(site, ty).one_line())
}

/// The parts of a printed type between its outermost arrows.
fn split_arrows(ty: &str) -> Vec<&str> {
    let (mut parts, mut start, mut offset) = (Vec::new(), 0, 0);
    let (mut brackets, mut objects) = (0, 0);
    for word in ty.split(' ') {
        match word {
            _ if brackets > 0 => {}
            "->" if objects == 0 => {
                parts.push(ty[start..offset].trim_end());
                start = (offset + "-> ".len()).min(ty.len());
            }
            ">" | ">;" => objects -= 1,
            _ if word == "<" || word.ends_with(":<") => objects += 1,
            _ => {}
        }
        brackets += word.matches(['(', '[', '{']).count() as i32;
        brackets -= word.matches([')', ']', '}']).count() as i32;
        offset += word.len() + 1;
    }
    parts.push(&ty[start..]);
    parts
}

fn active(text: &str, parameters: &[&str], arguments: &[Node], cursor: TextSize) -> Option<usize> {
    let mut free: Vec<usize> = (0..parameters.len()).collect();
    let choose = |free: &[usize], given: Option<&str>| {
        let first =
            |test: &dyn Fn(&str) -> bool| free.iter().copied().find(|it| test(parameters[*it]));
        match given {
            Some(given) => first(&|it| label(it) == Some(given))
                .or_else(|| first(&|it| label(it).is_some_and(|it| it.starts_with(given)))),
            None => first(&|it| label(it).is_none()).or_else(|| first(&|it| !it.starts_with('?'))),
        }
    };
    // Labelled arguments claim their parameters wherever they stand.
    let mut arguments: Vec<_> =
        arguments.iter().map(|it| (it.range(), given_label(text, *it))).collect();
    arguments.sort_by_key(|(_, label)| label.is_none());
    for (range, given) in
        arguments.into_iter().filter(|it| it.1.is_some() || it.0.start() <= cursor)
    {
        let parameter = choose(&free, given);
        if range.contains_inclusive(cursor) {
            return parameter;
        }
        free.retain(|it| Some(*it) != parameter);
    }
    choose(&free, None)
}

fn label(parameter: &str) -> Option<&str> {
    let (name, _) = parameter.trim_start_matches('?').split_once(':')?;
    name.chars().all(super::names::in_word).then_some(name)
}

fn given_label<'a>(text: &'a str, argument: Node) -> Option<&'a str> {
    let rest = text[argument.range()].trim_start_matches(['~', '?', '(', ' ']);
    rest.split(|it| !super::names::in_word(it))
        .next()
        .filter(|_| argument.kind() == K::LabelledArgument)
}
