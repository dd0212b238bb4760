//! Lexing again only the lines around an edit.

use syntax::{TextRange, TextSize, Token, reparse::difference};

use super::{Lexer, lex};
use crate::SyntaxKind::{self, *};

/// A text with its tokens.
pub(crate) struct LexedText {
    text: Box<str>,
    pub(crate) tokens: Vec<Token<SyntaxKind>>,
}

impl LexedText {
    /// `earlier` may be any text, and the nearer it is the less is lexed.
    pub(crate) fn new(text: &str, earlier: Option<&LexedText>) -> LexedText {
        let tokens = earlier.and_then(|it| it.tokens_of(text)).unwrap_or_else(|| lex(text));
        LexedText { text: text.into(), tokens }
    }

    fn tokens_of(&self, text: &str) -> Option<Vec<Token<SyntaxKind>>> {
        // The search for a closer that is not there has read all the rest.
        if self.tokens.iter().any(|it| matches!(it.kind, BadComment | UnclosedText)) {
            return None;
        }
        let [deleted, inserted] = difference(&self.text, text);
        let mut lexer = Lexer { text, unclosed: &[], failed_searches: 0 };
        // Any other token looks no further than into the next line, and back to the start of its own.
        let line = lexer.line_start(inserted.start().into());
        let from = text[..line.saturating_sub(1)].rfind('\n').unwrap_or(0);
        let after = usize::from(inserted.end());
        let settled = text[after..].find('\n').map_or(usize::MAX, |it| after + it + 1);

        let kept = self.tokens.partition_point(|it| usize::from(it.range.end()) <= from);
        let mut tokens = Vec::with_capacity(self.tokens.len() + usize::from(inserted.len()));
        tokens.extend_from_slice(&self.tokens[..kept]);
        let mut start = tokens.last().map_or(0, |it| it.range.end().into());
        while let Some(&first) = text.as_bytes().get(start) {
            let at = TextSize::new(start as u32);
            if start >= settled
                && let Some(rest) = self.tokens_from(at - inserted.end() + deleted.end())
            {
                let shift = |range: TextRange| range - deleted.end() + inserted.end();
                tokens.extend(rest.iter().map(|it| Token { range: shift(it.range), ..*it }));
                break;
            }
            let (kind, end) = lexer.token(start, first);
            tokens.push(Token { kind, range: TextRange::new(at, TextSize::new(end as u32)) });
            start = end;
        }
        Some(tokens)
    }

    /// `None` unless a token starts at `offset`.
    fn tokens_from(&self, offset: TextSize) -> Option<&[Token<SyntaxKind>]> {
        let index = self.tokens.binary_search_by_key(&offset, |it| it.range.start()).ok()?;
        Some(&self.tokens[index..])
    }
}
