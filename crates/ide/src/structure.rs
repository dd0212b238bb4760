//! Folding and selection ranges, which need only the shape of a tree.

use std::collections::BTreeMap;

use base::{TextRange, TextSize};
use syntax::{Element, Kind, Node};

use crate::{Answer, Lines, Snapshot, Source};

/// Editors read a chain of selections recursively.
const MAX_SELECTIONS: usize = 100;

/// Lines count from 0. The first stays visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first_line: usize,
    pub last_line: usize,
}

impl Snapshot {
    /// For each line, the largest construct that starts on it and goes on below it, indented.
    pub fn folds(&self, source: &Source) -> Answer<Vec<Fold>> {
        self.ask(source, |language, db, file| {
            let layout = Layout::new(file.text(db));
            let mut folds = BTreeMap::new();
            let mut pending: Vec<_> =
                language.parse(db, file).root::<AnyKind>().elements().collect();
            while let Some(element) = pending.pop() {
                let (first, last) = layout.lines_of(range_of(&element));
                let end = match element {
                    _ if last <= first => continue,
                    Element::Node(node) => {
                        pending.extend(node.elements());
                        layout.block_end(first, last)
                    }
                    // A comment or a string.
                    Element::Token(_) => Some(last),
                };
                if let Some(end) = end.filter(|it| *it > first) {
                    folds.entry(first).and_modify(|it| *it = end.max(*it)).or_insert(end);
                }
            }
            folds
                .into_iter()
                .map(|(first_line, last_line)| Fold { first_line, last_line })
                .collect()
        })
    }

    /// The token at `offset` and each construct around it, from the inside out.
    pub fn selections(&self, source: &Source, offset: TextSize) -> Answer<Vec<TextRange>> {
        self.ask_at(source, offset, |language, db, file| {
            let (text, mut node) = (file.text(db), language.parse(db, file).root::<AnyKind>());
            let mut ranges = vec![node.range()];
            loop {
                let touching = node.elements().map(|it| (trimmed(text, range_of(&it)), it));
                let touching =
                    touching.filter(|(it, _)| !it.is_empty() && it.contains_inclusive(offset));
                let is_word = |it: TextRange| match it.end() == offset {
                    true => text[it].ends_with(char::is_alphanumeric),
                    false => text[it].starts_with(char::is_alphanumeric),
                };
                let Some((range, child)) = touching.max_by_key(|(it, _)| is_word(*it)) else {
                    break;
                };
                ranges.push(range);
                let Element::Node(child) = child else { break };
                node = child;
            }
            ranges.dedup();
            ranges.into_iter().rev().take(MAX_SELECTIONS).collect()
        })
    }
}

struct Layout<'a> {
    text: &'a str,
    lines: Lines,
    /// For each line, the first one after it that is not indented under it.
    dedents: Vec<usize>,
}

impl<'a> Layout<'a> {
    fn new(text: &'a str) -> Self {
        let lines = Lines::new(text);
        let count = lines.line_of(text.len()) + 1;
        let (mut dedents, mut open) = (vec![count; count], Vec::new());
        for number in 0..count {
            let line = &text[lines.range(text, number)];
            let code = line.trim_start();
            // Cases may stand in the column of the keyword that they follow.
            let indent = (line.len() - code.len(), code.starts_with('|'));
            if !code.is_empty() {
                while let Some((above, _)) = open.pop_if(|(_, it)| *it >= indent) {
                    dedents[above] = number;
                }
                open.push((number, indent));
            }
        }
        Layout { text, lines, dedents }
    }

    fn lines_of(&self, range: TextRange) -> (usize, usize) {
        let range = trimmed(self.text, range);
        (self.lines.line_of(range.start().into()), self.lines.line_of(range.end().into()))
    }

    /// The last line to hide of a construct. One that only closes it stays visible.
    fn block_end(&self, first: usize, last: usize) -> Option<usize> {
        let closer = self.text[self.lines.range(self.text, last)].split_whitespace().next();
        let closes = closer.is_some_and(|it| {
            it.starts_with([')', ']', '}', '|']) || it.starts_with("end") || it.starts_with("done")
        });
        match self.dedents[first] {
            dedent if dedent > last => Some(last),
            dedent => (dedent == last && closes).then_some(last - 1),
        }
    }
}

fn range_of(element: &Element<AnyKind>) -> TextRange {
    match element {
        Element::Node(node) => Node::range(*node),
        Element::Token(leaf) => leaf.range(),
    }
}

pub(crate) fn trimmed(text: &str, range: TextRange) -> TextRange {
    let rest = text[range].trim_start();
    TextRange::at(range.end() - TextSize::of(rest), TextSize::of(rest.trim_end()))
}

/// The kind of every node and token, for a reader that cannot tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct AnyKind;

impl Kind for AnyKind {
    const EOF: Self = AnyKind;
    const ERROR: Self = AnyKind;

    fn from_raw(_: u16) -> Self {
        AnyKind
    }

    fn to_raw(self) -> u16 {
        0
    }

    fn is_trivia(self) -> bool {
        false
    }
}
