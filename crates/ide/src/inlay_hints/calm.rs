//! The calm style: of the hints that a language offers, those that say something new and that fit.
//!
//! ```text
//! let lookup env ‹(›key‹ : string)› ‹: int ›=      `env : Env.t` would say nothing
//! ```
//!
//! A line loses its hints in a fixed order, so as it grows under the cursor none comes back.

use std::cmp::Reverse;

use base::{CalmHint, Hint, HintKind, TextRange, TextSize};
use unicode_width::UnicodeWidthStr;

use super::{InlayHint, InlayHintsConfig, follows_a_name, present};

/// Hints never take a line past this column.
const MAX_COLUMNS: usize = 100;
/// The widest that editors make a tab.
const TAB_COLUMNS: usize = 8;
/// A hint is cut to this many characters, if that saves it or another.
const SHORT_LENGTH: usize = 24;
/// The least that counts as an abbreviation: `loc` for `Location.t`.
const MIN_ABBREVIATION: usize = 3;

/// What fits on a line depends on all its hints, also those outside the range that was asked for.
pub(super) fn whole_lines(text: &str, range: TextRange) -> TextRange {
    let bytes = text.as_bytes();
    let (start, end) = (usize::from(range.start()), usize::from(range.end()));
    let start = memchr::memrchr2(b'\n', b'\r', &bytes[..start]).map_or(0, |it| it + 1);
    let end = memchr::memchr2(b'\n', b'\r', &bytes[end..]).map_or(text.len(), |it| end + it);
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

pub(super) fn choose(
    mut candidates: Vec<CalmHint>,
    text: &str,
    range: TextRange,
    config: &InlayHintsConfig,
) -> Vec<InlayHint> {
    candidates.retain(|it| config.shows(it.hint.kind) && !name_says_type(&it.hint, text));
    let (mut hints, mut rest) = (Vec::new(), &candidates[..]);
    while let Some(first) = rest.first() {
        let line = whole_lines(text, TextRange::empty(first.hint.offset));
        let (on_line, later) =
            rest.split_at(rest.partition_point(|it| it.hint.offset <= line.end()));
        let room = MAX_COLUMNS.saturating_sub(columns(&text[line]));
        hints.extend(fit(on_line, text, room, config.max_length));
        rest = later;
    }
    hints.retain(|it| range.contains_inclusive(it.offset));
    hints.sort_by_key(|it| it.offset);
    hints
}

/// As many of a line's hints as fit in `room` columns when they are cut short, the most useful
/// first. What room is left then makes them whole again, in the same order.
fn fit(line: &[CalmHint], text: &str, mut room: usize, max_length: usize) -> Vec<InlayHint> {
    let short_length = if max_length == 0 { 0 } else { max_length.min(SHORT_LENGTH) };
    let mut by_use: Vec<_> = (0..line.len()).collect();
    by_use.sort_by_key(|&index| Reverse(usefulness(&line[index].hint)));
    let mut kept = Vec::new();
    for index in by_use {
        let short = spell(&line[index], text, short_length);
        let Some(left) = room.checked_sub(width(&short)) else { break };
        room = left;
        kept.push((index, short));
    }
    for (index, shown) in &mut kept {
        let whole = spell(&line[*index], text, max_length);
        if let Some(left) = (room + width(shown)).checked_sub(width(&whole)) {
            (room, *shown) = (left, whole);
        }
    }
    kept.sort_by_key(|(index, _)| *index);
    kept.into_iter().flat_map(|(_, hints)| hints).collect()
}

/// What a line defines comes first. A pattern's variables come last, since the declaration of its
/// constructor has their types.
fn usefulness(hint: &Hint) -> u8 {
    match hint.kind {
        HintKind::Let | HintKind::Result | HintKind::State => 2,
        HintKind::Parameter => 1,
        HintKind::Pattern => 0,
    }
}

/// The hint, after its opening parenthesis if it has one.
fn spell(candidate: &CalmHint, text: &str, max_length: usize) -> Vec<InlayHint> {
    let mut hint = present(&candidate.hint, text, max_length);
    hint.padded = candidate.is_spaced && !hint.padded_after;
    let Some(offset) = candidate.opening else { return vec![hint] };
    hint.label.push(')');
    let opening = InlayHint {
        offset,
        label: "(".to_owned(),
        links: Vec::new(),
        tooltip: None,
        padded: false,
        padded_after: false,
        edits: hint.edits.clone(),
    };
    vec![opening, hint]
}

fn width(hints: &[InlayHint]) -> usize {
    hints.iter().map(|it| columns(&it.padded_label())).sum()
}

fn columns(text: &str) -> usize {
    let of_piece = |piece: &str| piece.width().max(piece.chars().count());
    let mut pieces = text.split('\t');
    let first = pieces.next().map_or(0, of_piece);
    pieces.fold(first, |column, piece| (column + 1).next_multiple_of(TAB_COLUMNS) + of_piece(piece))
}

/// Whether a variable is named after its type.
fn name_says_type(hint: &Hint, text: &str) -> bool {
    let before = &text[..hint.offset.into()];
    let name = &before[before.trim_end_matches(is_in_name).len()..];
    follows_a_name(hint.kind) && is_named_after(name, hint.label.trim_start_matches([':', ' ']))
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

fn is_named_after(name: &str, ty: &str) -> bool {
    if ty.starts_with('\'') || !ty.chars().all(|it| is_in_name(it) || it == '.') {
        return false;
    }
    let ty = ty.strip_suffix(".t").unwrap_or(ty);
    let ty = ty.rsplit('.').next().unwrap_or(ty).to_lowercase();
    let name = name.trim_end_matches(|it: char| !it.is_alphabetic()).to_lowercase();
    let last_word = name.rsplit('_').next().unwrap_or_default();
    // A type of one letter is a variable, or a `t`, and says nothing of itself.
    ty.len() > 1
        && (name == ty
            || name.ends_with(&format!("_{ty}"))
            || last_word.len() >= MIN_ABBREVIATION && ty.starts_with(last_word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_say_their_type() {
        let plain = [
            ("env", "Env.t"),
            ("new_env'", "Typing.Env.t"),
            ("loc2", "Location.t"),
            ("expr", "Parsetree.expression"),
            ("console", "Console"),
            ("old_type_expr", "type_expr"),
        ];
        assert!(plain.iter().all(|(name, ty)| is_named_after(name, ty)));
        let telling = [
            ("env", "Env.t option"),
            ("e", "Env.t"),
            ("env", "Env.summary"),
            ("a", "a"),
            ("key", "'key"),
            ("hint", "int"),
        ];
        assert!(telling.iter().all(|(name, ty)| !is_named_after(name, ty)));
    }

    #[test]
    fn tabs_and_wide_characters_take_their_columns() {
        assert_eq!(["abc", "\ta", "ab\t\tc", "型é"].map(columns), [3, 9, 17, 3]);
    }
}
