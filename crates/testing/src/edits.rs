//! Random edits that look like typing: most leave a program that is nearly right.

use std::ops::Range;

use fastrand::Rng;

/// What changes the meaning of the text far beyond itself, in one language or another.
const DISRUPTIVE: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "\"", "'", "(*", "*)", "/*", "*/", "{-", "-}", "--", "//", ";",
    ";;", ",", ".", "=", "|", "\\", "\n", "\r\n", "\n  ", "\t", " ", "é", "😀",
];

/// `text` after one edit, whose new material comes from `text` itself or from `donor`.
pub fn random_edit(rng: &mut Rng, text: &str, donor: &str) -> String {
    let source = if rng.u8(..4) == 0 { donor } else { text };
    let (range, new) = match rng.u8(..10) {
        0..=2 => (word(rng, text), &source[word(rng, source)]),
        3 => (word(rng, text), ""),
        4 => (line(rng, text), ""),
        5 => (start_of(line(rng, text)), &source[line(rng, source)]),
        6 => (span(rng, text), ""),
        7 => (start_of(span(rng, text)), &source[span(rng, source)]),
        8 => (start_of(span(rng, text)), DISRUPTIVE[rng.usize(..DISRUPTIVE.len())]),
        _ => {
            let moved = line(rng, text);
            let rest = splice(text, moved.clone(), "");
            return splice(&rest, start_of(line(rng, &rest)), &text[moved]);
        }
    };
    splice(text, range, new)
}

fn splice(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

fn start_of(range: Range<usize>) -> Range<usize> {
    range.start..range.start
}

/// Each line is as likely as any other, however long.
fn position(rng: &mut Rng, text: &str) -> usize {
    let after_newlines = text.match_indices('\n').map(|(at, _)| at + 1);
    let starts: Vec<usize> = std::iter::once(0).chain(after_newlines).collect();
    let line = rng.usize(..starts.len());
    let end = starts.get(line + 1).map_or(text.len(), |next| next - 1);
    text.floor_char_boundary(rng.usize(starts[line]..=end))
}

fn span(rng: &mut Rng, text: &str) -> Range<usize> {
    let start = position(rng, text);
    start..text.ceil_char_boundary(start + rng.usize(1..12))
}

fn line(rng: &mut Rng, text: &str) -> Range<usize> {
    let at = position(rng, text);
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    start..text[at..].find('\n').map_or(text.len(), |newline| at + newline + 1)
}

/// The word at or after a random position.
fn word(rng: &mut Rng, text: &str) -> Range<usize> {
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    let at = position(rng, text);
    let inside = text[at..].find(is_letter).map_or(text.len(), |skipped| at + skipped);
    let start = text[..inside].trim_end_matches(is_letter).len();
    start..text.len() - text[inside..].trim_start_matches(is_letter).len()
}
