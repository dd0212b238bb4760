//! Edits of one declaration in a signature, which keep what its author wrote around it.

use base::{Db, File, TextEdit, TextRange, TextSize};
use ocaml_syntax::{Node, SourceKind, SyntaxKind as K, doc_comments};
use syntax::Element;

use super::layout;
use crate::answers::trees::descendants;

/// Takes a declaration out, with its doc comment and its line.
pub fn removal(db: &dyn Db, file: File, name: TextSize, around: &[Node]) -> Option<TextEdit> {
    let (text, parse) = (file.text(db), hir::parse(db, file));
    let (node, parent) = match around {
        [only, item, parent, ..]
            if only.kind() == K::TypeDeclaration && item.children().count() == 1 =>
        {
            (item, parent)
        }
        // The others of its group need its keyword.
        [first, ..] if first.kind() == K::TypeDeclaration && first.leaf(K::TypeKw).is_some() => {
            return None;
        }
        [node, parent, ..] => (node, parent),
        _ => return None,
    };
    let (docs, mut range) = (doc_comments(parse, name), node.range());
    let comments =
        parent.elements().filter_map(Element::into_token).filter(|it| it.kind() == K::Comment);
    for comment in comments
        .filter(|it| docs.iter().any(|docs| it.text().get(3..it.text().len() - 2) == Some(docs)))
    {
        let whole = node.range().cover(comment.range());
        let gap = whole.len() - node.range().len() - comment.range().len();
        let start = node.range().end().min(comment.range().end());
        if text[TextRange::at(start, gap)].trim().is_empty() {
            range = range.cover(whole);
        }
    }
    Some(TextEdit::replace(layout::space_before(text, range.start()).cover(range), ""))
}

/// Puts `new` for the declaration `old`, whose keyword, attributes and inner comments stay.
pub fn replacement(text: &str, old: Node, new: &str) -> TextEdit {
    let is_attribute = |it: &Node| it.kind() == K::Attribute && text[it.range()].starts_with("[@@");
    let end = old
        .children()
        .find(is_attribute)
        .map_or(old.range().end(), |it| layout::space_before(text, it.range().start()).start());
    let mut new = with_comments(text, old, new).unwrap_or_else(|| new.to_owned());
    if old.leaves().next().is_some_and(|it| it.kind() == K::AndKw) {
        new = new.replacen("type", "and", 1);
    }
    let indentation = layout::indentation(text, old.range().start());
    TextEdit::replace(
        TextRange::new(old.range().start(), end),
        layout::reindented(&new, "", indentation),
    )
}

/// If the old type has a line for each constructor or field: the new one likewise, each with the
/// comments that followed its namesake.
fn with_comments(text: &str, old: Node, new: &str) -> Option<String> {
    let is_list = |it: &Node| matches!(it.kind(), K::Constructors | K::Fields);
    let old_list = old.children().find(is_list).filter(|it| text[it.range()].contains('\n'))?;
    let parse = ocaml_syntax::parse(new, SourceKind::Interface);
    let new_list = descendants(parse.root()).find(is_list)?;
    let name = |part: Node<'_>| {
        part.leaves()
            .find(|it| matches!(it.kind(), K::Upper | K::Lower))
            .map(|it| it.text().to_owned())
    };
    let comments = |part: Node| {
        let namesake = old_list.children().find(|it| name(*it) == name(part));
        let is_between = |it: &Element<K>| {
            it.as_token()
                .is_some_and(|it| matches!(it.kind(), K::Whitespace | K::Semi | K::Comment))
        };
        let mut later = old_list.elements().skip_while(|it| {
            it.as_node().map(|it| it.range()) != namesake.map(Node::range) || namesake.is_none()
        });
        later.next();
        let comments = later
            .take_while(is_between)
            .filter_map(Element::into_token)
            .filter(|it| it.kind() == K::Comment);
        comments.map(|it| format!(" {}", it.text())).collect::<String>()
    };
    let (open, bullet, separator, close) = match new_list.kind() {
        K::Fields => (" {", "", ";", "\n}"),
        _ => ("", "| ", "", ""),
    };
    let line = |part: Node| {
        let words: Vec<&str> = new[part.range()].split_whitespace().collect();
        format!("\n  {bullet}{}{separator}{}", words.join(" "), comments(part))
    };
    let lines: String = new_list.children().map(line).collect();
    let (before, after) =
        (&new[..new_list.range().start().into()], &new[new_list.range().end().into()..]);
    Some(format!("{}{open}{lines}{close}{after}", before.trim_end()))
}
