//! Which doc comment belongs to a declaration, by odoc's rules.

use syntax::{Kind, Parse, TextSize};

use super::{
    Leaf, Node,
    SyntaxKind::{self, *},
};

type Element<'a> = syntax::Element<'a, SyntaxKind>;

/// The doc comments of the declaration, constructor or field whose name starts at `offset`, without
/// their brackets. For offset 0, that of the file.
pub fn doc_comments(parse: &Parse, offset: TextSize) -> Vec<&str> {
    if offset == TextSize::new(0) {
        return Vec::from_iter(of_file(parse.root()));
    }
    of_declaration(&ancestors(parse.root(), offset)).unwrap_or_default()
}

/// From the root down to the node that has the token at `offset`.
fn ancestors(root: Node<'_>, offset: TextSize) -> Vec<Node<'_>> {
    std::iter::successors(Some(root), |node| node.children().find(|it| it.range().contains(offset)))
        .collect()
}

/// The text of `(** ... *)`, without the brackets.
fn doc_text(leaf: Leaf<'_>) -> Option<&str> {
    let text = leaf.text().strip_prefix("(**")?.strip_suffix("*)")?;
    (leaf.kind() == Comment && !text.starts_with('*') && text != "/*").then_some(text)
}

fn as_trivia<'a>(element: &Element<'a>) -> Option<Leaf<'a>> {
    element.into_token().filter(|it| it.kind().is_trivia())
}

fn is_blank_line(element: &Element) -> bool {
    let space = element.as_token().filter(|it| it.kind() == Whitespace);
    space.is_some_and(|it| it.text().matches('\n').nth(1).is_some())
}

/// The first doc comment of a file or a block, unless it belongs to the first item.
fn of_file(list: Node<'_>) -> Option<&str> {
    let is_preamble = |it: &Element| match it {
        Element::Node(item) => matches!(item.kind(), AttributeItem | OpenItem),
        Element::Token(leaf) => doc_text(*leaf).is_none(),
    };
    let mut elements = list.elements().skip_while(is_preamble);
    let text = doc_text(elements.next()?.into_token()?)?;
    let is_decisive =
        |it: &Element| is_blank_line(it) || as_trivia(it).is_none_or(|it| doc_text(it).is_some());
    let next = elements.find(is_decisive);
    next.is_none_or(|it| it.as_node().is_none() || is_preamble(&it)).then_some(text)
}

fn of_declaration<'a>(ancestors: &[Node<'a>]) -> Option<Vec<&'a str>> {
    let is_name =
        |kind: SyntaxKind| kind.is_pattern() || matches!(kind, SymbolicName | RecordField | Path);
    let depth = ancestors.iter().rposition(|it| !is_name(it.kind()))?;
    let (node, around) = (ancestors[depth], &ancestors[..depth]);
    let parent = *around.last()?;
    let start = match node.kind() {
        ConstructorDeclaration if parent.kind() == ExceptionItem => return of_declaration(around),
        ConstructorDeclaration | MethodType | TagType | FieldDeclaration => {
            return Some(vec![of_member(node, around)?]);
        }
        ItemBinding | LetBinding | ModuleBinding | ClassBinding => {
            let head = node.children().find(|it| it.kind() != Attribute).map(Node::range);
            let is_parameter = ancestors.get(depth + 1).is_some_and(|it| {
                it.kind().is_pattern() && (node.kind() == ClassBinding || Some(it.range()) != head)
            });
            if is_parameter {
                return None;
            }
            // The keyword is the parent's.
            let earlier = parent.leaves().take_while(|it| it.range().end() <= node.range().start());
            let and = earlier.last().filter(|it| it.kind() == AndKw);
            and.map_or(parent.range(), Leaf::range).start()
        }
        MethodField if depth + 1 < ancestors.len() => return None,
        TypeDeclaration | ValueItem | PrimitiveAliasItem | ExceptionItem | ModuleTypeItem
        | VariableField | MethodField => node.range().start(),
        _ => return None,
    };
    let mut comments = around_declaration(node, start, around);
    if comments.is_empty() {
        let block = node.children().find(|it| matches!(it.kind(), Structure | Signature));
        comments.extend(block.and_then(of_file));
    }
    Some(comments)
}

/// Odoc gives a comment that touches two declarations to both. Here it goes to one of them, where
/// the layout shows whether the author puts comments before or after.
fn around_declaration<'a>(node: Node<'a>, start: TextSize, around: &[Node<'a>]) -> Vec<&'a str> {
    let earlier = elements_before(start, around);
    let later: Vec<_> =
        elements_after(node.range().end(), around).take_while(|it| !is_blank_line(it)).collect();
    let first_in_paragraph =
        earlier.iter().rfind(|it| as_trivia(it).is_none_or(|it| it.kind() == Comment));
    let writes_before =
        first_in_paragraph.is_some_and(|it| as_trivia(it).and_then(doc_text).is_some());

    // A comment after the last constructor is that one's alone, if the others have theirs, or if
    // it is on a line that the constructor has to itself.
    let constructors = node.children().last().filter(|it| it.kind() == Constructors);
    let mut among_constructors = constructors.into_iter().flat_map(Node::elements);
    let is_constructors = among_constructors.any(|it| as_trivia(&it).and_then(doc_text).is_some());
    let last_has_own_line = constructors.is_some_and(|all| {
        let is_line_break = |it: Element| as_trivia(&it).is_some_and(|it| it.text().contains('\n'));
        all.elements().any(is_line_break)
    });
    let after = Neighbour::among(&later).filter(|it| {
        let is_next_ones = it.touches_other && !it.shares_line_with_self && writes_before;
        !(is_next_ones || is_constructors || last_has_own_line && it.shares_line_with_self)
    });
    let before = Neighbour::among(&earlier).filter(|it| {
        let is_previous_ones = it.shares_line_with_other || !writes_before && after.is_some();
        !(it.touches_other && is_previous_ones)
    });
    [before, after].into_iter().flatten().map(|it| it.text).collect()
}

/// The doc comment nearest to a declaration, on one side.
#[derive(Clone, Copy)]
struct Neighbour<'a> {
    text: &'a str,
    /// No blank line or doc comment parts it from another declaration.
    touches_other: bool,
    shares_line_with_self: bool,
    shares_line_with_other: bool,
}

impl<'a> Neighbour<'a> {
    /// `elements` lead away from the declaration, as far as a blank line.
    fn among(elements: &[Element<'a>]) -> Option<Self> {
        let trivia: Vec<Leaf> = elements.iter().map_while(as_trivia).collect();
        let (at, text) =
            trivia.iter().enumerate().find_map(|(at, it)| Some((at, doc_text(*it)?)))?;
        let is_on_one_line = |gap: &[Leaf]| !gap.iter().any(|it| it.text().contains('\n'));
        let beyond = &trivia[at + 1..];
        let is_declaration = |it: &Element| it.as_token().is_none_or(|it| it.kind() == AndKw);
        Some(Neighbour {
            text,
            touches_other: elements.get(trivia.len()).is_some_and(is_declaration)
                && !beyond.iter().any(|it| doc_text(*it).is_some()),
            shares_line_with_self: is_on_one_line(&trivia[..at]),
            shares_line_with_other: is_on_one_line(beyond),
        })
    }
}

/// A constructor, a field, a tag or a method has its comment after it, or after its semicolon.
fn of_member<'a>(node: Node<'a>, around: &[Node<'a>]) -> Option<&'a str> {
    let is_suffix = |it: &Element| match it {
        Element::Node(node) => node.kind() == Attribute,
        Element::Token(leaf) => leaf.kind() == Semi,
    };
    let later = elements_after(node.range().end(), around).take_while(|it| !is_blank_line(it));
    later.filter(|it| !is_suffix(it)).map_while(|it| as_trivia(&it)).find_map(doc_text)
}

/// From `start` back to a blank line.
fn elements_before<'a>(start: TextSize, ancestors: &[Node<'a>]) -> Vec<Element<'a>> {
    let holder = ancestors.iter().rfind(|it| it.range().start() < start);
    let elements = holder.into_iter().flat_map(|it| it.elements());
    let earlier: Vec<_> = elements.take_while(|it| start_of(it) < start).collect();
    earlier.into_iter().rev().take_while(|it| !is_blank_line(it)).collect()
}

fn elements_after<'a>(end: TextSize, ancestors: &[Node<'a>]) -> impl Iterator<Item = Element<'a>> {
    let holder = ancestors.iter().rfind(|it| it.range().end() > end);
    holder.into_iter().flat_map(|it| it.elements()).skip_while(move |it| start_of(it) < end)
}

fn start_of(element: &Element) -> TextSize {
    match element {
        Element::Node(node) => node.range().start(),
        Element::Token(leaf) => leaf.range().start(),
    }
}
