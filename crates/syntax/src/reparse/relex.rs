//! An edit within one token.

use rowan::{GreenNodeData, GreenToken, NodeOrToken, SyntaxKind, TextRange, TextSize};

use super::Edit;
use crate::{Kind, Parse, Token, child_at};

/// The way from the root down to a token.
struct Descent<'a> {
    /// Each node, with the index of the child taken.
    steps: Vec<(&'a GreenNodeData, usize)>,
    kind: SyntaxKind,
    range: TextRange,
}

impl Edit<'_> {
    /// The new parse, if the old one has no errors and the edit changes only the text of one token.
    ///
    /// `is_inert` says whether a token's text and length mean nothing to the grammar. Where layout
    /// matters, whitespace is not inert. `lex` is given whole lines, from the start of a token, so
    /// it must carry no state from one token to the next.
    pub fn relex<K: Kind>(
        &self,
        lex: impl Fn(&str) -> Vec<Token<K>>,
        is_inert: impl Fn(K, &str) -> bool,
    ) -> Option<Parse> {
        if self.deleted.is_empty() && self.inserted.is_empty() {
            return Some(self.old.clone());
        }
        if !self.old.errors.is_empty() {
            return None;
        }
        let start = self.deleted.start();
        // Text typed between two tokens may belong to either.
        let before = start.checked_sub(1.into()).filter(|_| self.deleted.is_empty());
        before.into_iter().chain([start]).find_map(|offset| {
            let token = self.descend(offset).filter(|it| it.range.contains_range(self.deleted))?;
            let kind = K::from_raw(token.kind.0);
            let text = &self.new_text[self.stretch(token.range)];
            let is_safe = is_inert(kind, &self.old_text[token.range])
                && is_inert(kind, text)
                && self.lexes_alike(Token { kind, range: token.range }, &lex)?;
            is_safe
                .then(|| token.replace(text))?
                .map(|it| Parse { notes: self.old.notes.clone(), ..it })
        })
    }

    /// Whether the lines around `edited` have the same tokens as before.
    fn lexes_alike<K: Kind>(
        &self,
        edited: Token<K>,
        lex: impl Fn(&str) -> Vec<Token<K>>,
    ) -> Option<bool> {
        let token_at = |offset: usize| self.descend(TextSize::new(offset as u32));
        let (start, end) = (usize::from(edited.range.start()), usize::from(edited.range.end()));
        let first = token_at(self.old_text[..start].rfind('\n').unwrap_or(0))?;
        let last_byte = self.old_text.len() - 1;
        let last = token_at(self.old_text[end..].find('\n').map_or(last_byte, |it| end + it))?;
        let window = first.range.cover(last.range);
        let edited = Token { kind: edited.kind, range: edited.range - window.start() };

        let before = lex(&self.old_text[window]);
        let after = lex(&self.new_text[self.stretch(window)]);
        let is_alike = |(old, new): (&Token<K>, &Token<K>)| {
            old.kind == new.kind && (*old == edited || old.range.len() == new.range.len())
        };
        Some(
            before.contains(&edited)
                && before.len() == after.len()
                && before.iter().zip(&after).all(is_alike),
        )
    }

    /// What has become of a range around the edit.
    fn stretch(&self, range: TextRange) -> TextRange {
        TextRange::new(range.start(), self.shift(range.end()))
    }

    fn descend(&self, offset: TextSize) -> Option<Descent<'_>> {
        let mut steps = Vec::new();
        let mut node = &*self.old.green;
        let mut start = TextSize::new(0);
        loop {
            let (index, within) = child_at(node, offset - start)?;
            let child = node.children().nth(index)?;
            start += within;
            steps.push((node, index));
            match child {
                NodeOrToken::Node(child) => node = child,
                NodeOrToken::Token(token) => {
                    let range = TextRange::at(start, token.text_len());
                    return Some(Descent { steps, kind: token.kind(), range });
                }
            }
        }
    }
}

impl Descent<'_> {
    fn replace(&self, text: &str) -> Option<Parse> {
        let token = NodeOrToken::Token(GreenToken::new(self.kind, text));
        let steps = self.steps.iter().rev();
        let root = steps.fold(token, |child, (node, at)| node.replace_child(*at, child).into());
        Some(Parse::new(root.into_node()?, Vec::new()))
    }
}
