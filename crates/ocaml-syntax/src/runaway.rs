//! A string without its closing quote runs on to the next string's opening one, and turns the rest
//! of the file inside out. This finds such a string, and ends it with its line.

use syntax::{Parse, Token};

use super::{SyntaxKind, lexer::lex_with_unclosed};

/// Each suspect costs a parse.
const MAX_SUSPECTS: usize = 3;

/// `tokens` are those of `text`.
pub(super) fn close_strings(
    text: &str,
    mut tokens: Vec<Token<SyntaxKind>>,
    parse: impl Fn(Vec<Token<SyntaxKind>>) -> Parse,
) -> Parse {
    let mut unclosed = Vec::new();
    let mut suspects = find_suspects(text, &tokens, 0);
    let mut best = parse(tokens);
    for _ in 0..MAX_SUSPECTS {
        let Some(&suspect) = suspects.first().filter(|_| !best.errors.is_empty()) else { break };
        unclosed.push(suspect);
        tokens = lex_with_unclosed(text, &unclosed);
        let later_suspects = find_suspects(text, &tokens, suspect);
        let attempt = parse(tokens);
        if attempt.errors.len() <= best.errors.len() {
            (best, suspects) = (attempt, later_suspects);
        } else {
            unclosed.pop();
            suspects.remove(0);
        }
    }
    best
}

/// The starts of the first strings from offset `from` on that seem to have swallowed code.
fn find_suspects(text: &str, tokens: &[Token<SyntaxKind>], from: usize) -> Vec<usize> {
    let strings =
        tokens.iter().filter(|it| matches!(it.kind, SyntaxKind::Text | SyntaxKind::BadEscape));
    strings
        .filter(|it| is_suspect(&text[it.range], &text[it.range.end().into()..]))
        .map(|it| usize::from(it.range.start()))
        .filter(|start| *start >= from)
        .take(MAX_SUSPECTS)
        .collect()
}

fn is_suspect(string: &str, after: &str) -> bool {
    let Some((first, rest)) = string.split_once('\n').filter(|_| string.starts_with('"')) else {
        return false;
    };
    if first.trim_end().ends_with('\\') {
        return false;
    }
    let starts_like_code = |line: &str| {
        let word = line.split_whitespace().next().unwrap_or_default();
        matches!(word, "let" | "and" | "type" | "module" | "val" | "external" | "|" | "else")
    };
    let last_line = rest.rsplit('\n').next().unwrap_or_default().trim_start();
    let closer_seems_to_open = last_line.ends_with(" \"")
        || last_line.ends_with("(\"")
        || after.starts_with(|it: char| it.is_alphanumeric() || matches!(it, '%' | '\\' | '"'));
    closer_seems_to_open || rest.lines().any(starts_like_code)
}
