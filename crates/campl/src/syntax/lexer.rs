//! Text to tokens. A string or a comment that is still open ends with its line, so that it does
//! not swallow the rest of the file.

use ::syntax::{TextRange, TextSize};
use logos::Logos;

use super::{
    SyntaxKind::{self, *},
    Token,
};

pub fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let last_comment_end = text.rfind("-}");
    let mut start = 0;
    while start < text.len() {
        let rest = &text[start..];
        let (kind, length) = match first_token(rest) {
            (BlockComment, _) if last_comment_end < Some(start + 2) => {
                (UnclosedComment, line_length(rest))
            }
            (BlockComment, _) => (BlockComment, rest[2..].find("-}").map_or(2, |end| end + 4)),
            (StringLiteral, _) => string(rest),
            token => token,
        };
        let range = TextRange::at(TextSize::new(start as u32), TextSize::new(length as u32));
        tokens.push(Token { kind, range });
        start += length;
    }
    tokens
}

fn first_token(text: &str) -> (SyntaxKind, usize) {
    let mut lexer = SyntaxKind::lexer(text);
    match lexer.next() {
        Some(Ok(kind)) => (kind, lexer.span().end),
        _ if text.starts_with('|') => (Bar, 1),
        _ => (Unknown, text.chars().next().map_or(0, char::len_utf8)),
    }
}

fn line_length(text: &str) -> usize {
    text.find(['\r', '\n']).unwrap_or(text.len())
}

/// A string may span lines. It is taken to be open instead if it runs into the next definition, or
/// if the quote that would close it looks like the start of another string.
fn string(text: &str) -> (SyntaxKind, usize) {
    let (mut kind, mut spans_lines) = (StringLiteral, false);
    let mut bytes = text.bytes().enumerate().skip(1).peekable();
    while let Some((index, byte)) = bytes.next() {
        let rest = || &text[index + 1..];
        match byte {
            b'\\' if bytes.next_if(|(_, next)| br#""\tnrf"#.contains(next)).is_none() => {
                kind = BadString;
            }
            b'\n' if first_token(rest()).0.starts_statement() => break,
            b'\n' => spans_lines = true,
            b'"' if spans_lines && has_odd_quotes(&rest()[..line_length(rest())]) => break,
            b'"' => return (kind, index + 1),
            _ => {}
        }
    }
    (BadString, line_length(text))
}

fn has_odd_quotes(line: &str) -> bool {
    (line.matches('"').count() - line.matches("\\\"").count()) % 2 == 1
}
