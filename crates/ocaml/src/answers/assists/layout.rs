//! Lines and indentation, for code that is written or moved.

use base::{TextRange, TextSize};
use ocaml_syntax::{SyntaxKind as K, lex};

pub fn line_start(text: &str, offset: TextSize) -> TextSize {
    TextSize::of(&text[..text[..offset.into()].rfind('\n').map_or(0, |it| it + 1)])
}

fn before_in_line(text: &str, offset: TextSize) -> &str {
    &text[TextRange::new(line_start(text, offset), offset)]
}

pub fn starts_line(text: &str, offset: TextSize) -> bool {
    before_in_line(text, offset).trim().is_empty()
}

/// The white space at the start of the line of `offset`.
pub fn indentation(text: &str, offset: TextSize) -> &str {
    let before = before_in_line(text, offset);
    &before[..before.len() - before.trim_start().len()]
}

/// The white space that ends at `offset`.
pub fn space_before(text: &str, offset: TextSize) -> TextRange {
    TextRange::new(TextSize::of(text[..offset.into()].trim_end()), offset)
}

/// The start of the comments that stand directly above the code at `offset`, or else that.
pub fn start_with_comments(text: &str, mut offset: TextSize) -> TextSize {
    let tokens = lex(&text[..offset.into()]);
    for token in tokens.iter().rev().filter(|it| !it.range.is_empty()) {
        match token.kind {
            K::Whitespace if text[token.range].matches('\n').count() < 2 => {}
            K::Comment if starts_line(text, token.range.start()) => offset = token.range.start(),
            _ => break,
        }
    }
    offset
}

/// `code`, whose lines after the first had the indentation `from`, with `to` in its place. The
/// lines of a string stay as they are.
pub fn reindented(code: &str, from: &str, to: &str) -> String {
    let mut out = String::new();
    for token in lex(code) {
        let written = &code[token.range];
        match written.rsplit_once('\n') {
            Some((lines, last)) if token.kind == K::Whitespace => {
                out.extend([lines, "\n", to, last.strip_prefix(from).unwrap_or_default()]);
            }
            _ => out.push_str(written),
        }
    }
    out
}
