//! Which doc comment belongs to a declaration, by odoc's rules.

mod markup;

use syntax::{Element, Parse, TextSize};

use super::{Leaf, Node, SyntaxKind::*};

/// The documentation of the declaration, constructor or field whose name starts at `offset`, as
/// plain text. For offset 0, that of the file.
pub fn doc_comment(parse: &Parse, offset: TextSize) -> Option<String> {
    let comments = if offset == TextSize::new(0) {
        Vec::from_iter(of_file(parse.root()))
    } else {
        of_declaration(&ancestors(parse.root(), offset))?
    };
    let paragraphs: Vec<_> = comments.into_iter().map(markup::plain_text).collect();
    Some(paragraphs.join("\n\n").trim().to_owned()).filter(|it| !it.is_empty())
}

/// From the root down to the node that has the token at `offset`.
fn ancestors(root: Node<'_>, offset: TextSize) -> Vec<Node<'_>> {
    let child_at_offset =
        |node: &Node<'_>| node.children().position(|it| it.range().contains(offset));
    std::iter::successors(Some(root), |node| node.children().nth(child_at_offset(node)?)).collect()
}

/// The text of `(** ... *)`, without the brackets.
fn doc_text(leaf: Leaf<'_>) -> Option<&str> {
    let text = leaf.text().strip_prefix("(**")?.strip_suffix("*)")?;
    (leaf.kind() == Comment && !text.starts_with('*') && text != "/*").then_some(text)
}

fn is_blank_line(leaf: &Leaf) -> bool {
    leaf.kind() == Whitespace && leaf.text().matches('\n').nth(1).is_some()
}

/// The first doc comment in `trivia` that no blank line comes before.
fn nearest<'a>(trivia: impl Iterator<Item = Leaf<'a>>) -> Option<&'a str> {
    trivia.take_while(|it| !is_blank_line(it)).find_map(doc_text)
}

fn as_trivia(element: Element<'_, super::SyntaxKind>) -> Option<Leaf<'_>> {
    element.into_token().filter(|it| syntax::Kind::is_trivia(it.kind()))
}

/// The first doc comment of a file or a block, unless it belongs to the first item.
fn of_file(list: Node<'_>) -> Option<&str> {
    let is_opener =
        |it: &Element<_>| it.as_token().is_some_and(|it| matches!(it.kind(), StructKw | SigKw));
    let mut elements = list.elements().skip_while(is_opener);
    // Attributes and `open`s may come first.
    let text = loop {
        match elements.next()? {
            Element::Node(item) if matches!(item.kind(), AttributeItem | OpenItem) => {}
            other => {
                if let Some(text) = doc_text(as_trivia(other)?) {
                    break text;
                }
            }
        }
    };
    let next = elements
        .find(|it| as_trivia(*it).is_none_or(|it| is_blank_line(&it) || doc_text(it).is_some()));
    next.is_none_or(|it| it.as_node().is_none()).then_some(text)
}

fn of_declaration<'a>(ancestors: &[Node<'a>]) -> Option<Vec<&'a str>> {
    let is_name = |node: &Node| {
        node.kind().is_pattern() || matches!(node.kind(), SymbolicName | RecordField | Path)
    };
    let depth = ancestors.iter().rposition(|it| !is_name(it))?;
    let (node, around) = (ancestors[depth], &ancestors[..depth]);
    let parent = *around.last()?;
    let mut comments = Vec::new();
    match node.kind() {
        ConstructorDeclaration if parent.kind() == ExceptionItem => return of_declaration(around),
        ConstructorDeclaration | MethodType | TagType => comments.extend(after(node, around)),
        FieldDeclaration => {
            comments.extend(after(node, around).or_else(|| after_semicolon(node, parent)))
        }
        ItemBinding | LetBinding | ModuleBinding | ClassBinding => {
            // The keyword is the parent's.
            let keyword = parent.leaves().filter(|it| it.range().end() <= node.range().start());
            let and = keyword.last().filter(|it| it.kind() == AndKw);
            comments.extend(match and {
                Some(and) => before(and.range().start(), around),
                None => before(parent.range().start(), around),
            });
            comments.extend(after(node, around).filter(|_| parent.kind() != LetExpr));
        }
        TypeDeclaration | ValueItem | ExceptionItem | ModuleTypeItem | TypeExtensionItem
        | VariableField | MethodField => {
            comments.extend(before(node.range().start(), around));
            comments.extend(after(node, around).filter(|_| !ends_with_constructor(node)));
        }
        _ => return None,
    }
    if comments.is_empty() {
        let block = node.children().find(|it| matches!(it.kind(), Structure | Signature));
        comments.extend(block.and_then(of_file));
    }
    Some(comments)
}

/// Then the comment after the declaration is that constructor's.
fn ends_with_constructor(node: Node) -> bool {
    node.children().last().is_some_and(|it| it.kind() == Constructors)
}

fn before<'a>(start: TextSize, ancestors: &[Node<'a>]) -> Option<&'a str> {
    let holder = ancestors.iter().rfind(|it| it.range().start() < start)?;
    let earlier: Vec<_> = holder.elements().take_while(|it| start_of(*it) < start).collect();
    let trivia: Vec<Leaf> = earlier.iter().rev().map_while(|it| as_trivia(*it)).collect();
    let found =
        trivia.iter().take_while(|it| !is_blank_line(it)).position(|it| doc_text(*it).is_some())?;
    // One that touches both neighbours is the earlier one's, if it starts on that one's line or
    // that is where this file puts them: after a declaration in a signature.
    let follows_item = earlier[..earlier.len() - trivia.len()].last().and_then(|it| it.into_node());
    let gap = &trivia[found + 1..];
    let is_taken = follows_item.is_some_and(|item| {
        let is_touching = !gap.iter().any(|it| is_blank_line(it) || doc_text(*it).is_some());
        let is_same_line = !gap.iter().any(|it| it.text().contains('\n'));
        is_touching && (is_same_line || item.kind() == ValueItem)
    });
    doc_text(trivia[found]).filter(|_| !is_taken)
}

fn start_of(element: Element<'_, super::SyntaxKind>) -> TextSize {
    match element {
        Element::Node(node) => node.range().start(),
        Element::Token(leaf) => leaf.range().start(),
    }
}

fn after<'a>(node: Node<'a>, ancestors: &[Node<'a>]) -> Option<&'a str> {
    let end = node.range().end();
    let holder = ancestors.iter().rfind(|it| it.range().end() > end)?;
    let later = holder.elements().skip_while(|it| start_of(*it) < end);
    nearest(later.map_while(as_trivia))
}

fn after_semicolon<'a>(field: Node<'a>, fields: Node<'a>) -> Option<&'a str> {
    let later = fields.elements().skip_while(|it| start_of(*it) < field.range().end());
    let mut later = later.skip_while(|it| as_trivia(*it).is_some());
    later.next()?.into_token().filter(|it| it.kind() == Semi)?;
    let is_attribute = |it: &Element<_>| it.as_node().is_some_and(|it| it.kind() == Attribute);
    nearest(later.filter(|it| !is_attribute(it)).map_while(as_trivia))
}
