//! After an edit, parses only the sections that it touched. A section starts at a statement in the
//! first column, and only a block comment can reach from one into another.

use ::syntax::{Parse, SyntaxError, TextRange, TextSize, reparse::Edit};

use super::{Node, SyntaxKind, parse};

pub fn reparse(old: &Parse, old_text: &str, text: &str) -> Parse {
    let edit = Edit::new(old, old_text, text);
    let changed = edit.deleted();
    // The index of each section's first node among the root's children, and its keyword.
    let sections = old.root().elements().enumerate().filter_map(|(index, element)| {
        Some((index, section_keyword(element.into_node()?, old_text)?))
    });
    let mut first = (0, TextSize::new(0));
    let mut last = (old.green.children().len(), TextSize::of(old_text));
    for (index, keyword) in sections {
        if keyword.end() < changed.start() {
            first = (index, keyword.start());
        } else if keyword.start() > changed.end() {
            last = (index, keyword.start());
            break;
        }
    }
    let shift = |offset: TextSize| offset + TextSize::of(text) - TextSize::of(old_text);
    let window = &text[TextRange::new(first.1, shift(last.1))];
    if leaves_comment_open(&text[..first.1.into()]) || leaves_comment_open(window) {
        return edit.share(parse(text));
    }

    let part = parse(window);
    let children = part.green.children().map(|child| child.to_owned());
    let green = old.green.splice_children(first.0..last.0, children);
    let moved = |error: &SyntaxError, start| SyntaxError {
        range: TextRange::at(start, error.range.len()),
        message: error.message.clone(),
    };
    let is_at_end = last.0 == old.green.children().len();
    let before = old.errors.iter().filter(|it| it.range.start() < first.1).cloned();
    let within = part.errors.iter().map(|it| moved(it, it.range.start() + first.1));
    let after = old.errors.iter().filter(|it| !is_at_end && it.range.start() >= last.1);
    let errors = before.chain(within).chain(after.map(|it| moved(it, shift(it.range.start()))));
    edit.share(Parse::new(green, errors.collect()))
}

/// The keyword that starts a node, if it also starts a section.
fn section_keyword(mut node: Node, text: &str) -> Option<TextRange> {
    if node.kind() == SyntaxKind::Incomplete {
        node = node.children().next()?;
    }
    let keyword = node.leaves().next().filter(|leaf| leaf.kind().starts_statement())?.range();
    text[..keyword.start().into()].ends_with('\n').then_some(keyword)
}

fn leaves_comment_open(text: &str) -> bool {
    text.contains("{-") && text.rsplit_once("{-").is_some_and(|(_, rest)| !rest.contains("-}"))
}
