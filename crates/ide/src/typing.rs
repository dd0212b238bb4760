//! Where the user is typing, and whether they have gone on to another definition.

use std::ops::Range;

use base::{TextRange, TextSize};

use crate::{Snapshot, Source};

/// What an edit does to offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Splice {
    deleted: TextRange,
    inserted: TextSize,
}

impl Splice {
    /// The part that differs when `new` replaces `old`, which starts at `start`. Some editors send
    /// the whole text for each key.
    pub fn between(start: TextSize, old: &str, new: &str) -> Splice {
        let is_same = |(old, new): &(u8, u8)| old == new;
        let head =
            old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(is_same).count());
        let (old, new) = (&old[head..], &new[head..]);
        let tail = old.bytes().rev().zip(new.bytes().rev()).take_while(is_same).count();
        let tail = old.len() - old.ceil_char_boundary(old.len() - tail);
        let length = |text: &str| TextSize::of(&text[..text.len() - tail]);
        let deleted = TextRange::at(start + TextSize::new(head as u32), length(old));
        Splice { deleted, inserted: length(new) }
    }

    pub fn is_empty(self) -> bool {
        self.deleted.is_empty() && self.inserted == TextSize::new(0)
    }

    /// Whether the edit is within `range`, or right beside it.
    pub fn touches(self, range: TextRange) -> bool {
        self.deleted.intersect(range).is_some()
    }

    /// Where `range` is after the edit. It takes in what is typed at either end.
    pub fn shift(self, range: TextRange) -> TextRange {
        let moved = |offset: TextSize| offset - self.deleted.len() + self.inserted;
        if self.touches(range) {
            let both = range.cover(self.deleted);
            return TextRange::new(both.start(), moved(both.end()));
        }
        if range.end() < self.deleted.start() {
            return range;
        }
        TextRange::new(moved(range.start()), moved(range.end()))
    }

    /// The `text` before the edit, from the start of its first line to the end of its last.
    pub fn lines(self, text: &str) -> &str {
        let (before, after) =
            (&text[..self.deleted.start().into()], &text[self.deleted.end().into()..]);
        let start = before.rfind('\n').map_or(0, |it| it + 1);
        &text[start..text.len() - after.len() + after.find('\n').unwrap_or(after.len())]
    }

    fn typed(self) -> TextRange {
        TextRange::at(self.deleted.start(), self.inserted)
    }
}

/// The edits to one definition.
#[derive(Clone, Copy, Debug)]
pub struct Trail {
    /// What was typed in one run, from where the typing began.
    run: TextRange,
    latest: TextRange,
}

impl Trail {
    pub fn new(splice: Splice) -> Trail {
        Trail { run: splice.typed(), latest: splice.typed() }
    }

    pub fn followed_by(self, splice: Splice) -> Trail {
        Trail { run: splice.shift(self.run), latest: splice.typed() }
    }
}

impl Snapshot {
    /// Whether the latest edit is in another definition than those before it. If so, or if the
    /// cursor has jumped, the trail starts again from there.
    pub fn has_moved_on(&self, source: &Source, trail: &mut Trail) -> bool {
        let Trail { run, latest } = *trail;
        let answer = self.ask(source, |language, db, file| {
            let text = file.text(db);
            let is_blank = |range: TextRange| {
                text.get(Range::<usize>::from(range)).is_some_and(|it| it.trim().is_empty())
            };
            // A new line is as much the end of one definition as the start of the next.
            if !latest.is_empty() && is_blank(latest) {
                return (false, run);
            }
            let has_jumped = gap(run, latest).is_some_and(|it| !is_blank(it));
            let start = |edit| language.definition_start(db, file, landmark(text, edit)?);
            // In `let f x =⏎  let y = 1`, the parser may take `y` for a definition until `in` comes.
            let is_local = |old, new| !has_jumped && column(text, new) > column(text, old);
            let starts = start(run).zip(start(latest));
            let has_moved_on = starts.is_some_and(|(old, new)| old != new && !is_local(old, new));
            (has_moved_on, if has_moved_on || has_jumped { latest } else { run.cover(latest) })
        });
        let Ok((has_moved_on, run)) = answer else { return false };
        trail.run = run;
        has_moved_on
    }
}

/// What lies between two ranges that do not touch.
fn gap(one: TextRange, other: TextRange) -> Option<TextRange> {
    let (start, end) = (one.end().min(other.end()), one.start().max(other.start()));
    (start < end).then(|| TextRange::new(start, end))
}

/// A character of the definition that an edit is in. Blanks belong to none, so it is the next other
/// one in the edit or on its line, or else the last before it.
fn landmark(text: &str, edit: TextRange) -> Option<TextSize> {
    let (start, end) = (usize::from(edit.start()), usize::from(edit.end()));
    let line_end = end + text.get(end..)?.find('\n').unwrap_or(text.len() - end);
    let is_ink = |it: char| !it.is_whitespace();
    let after = text.get(start..line_end)?.find(is_ink).map(|it| start + it);
    after.or_else(|| text[..start].rfind(is_ink)).map(|it| TextSize::new(it as u32))
}

fn column(text: &str, offset: TextSize) -> usize {
    text.as_bytes()[..offset.into()].iter().rev().take_while(|it| **it != b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(start: u32, end: u32) -> TextRange {
        TextRange::new(start.into(), end.into())
    }

    #[test]
    fn a_splice_is_only_what_differs_and_splits_no_character() {
        let splice = Splice::between(10.into(), "a = éz", "a = èéz");
        assert_eq!(splice, Splice { deleted: range(14, 14), inserted: 2.into() });
        let splice = Splice::between(0.into(), "é", "ũ");
        assert_eq!(splice, Splice { deleted: range(0, 2), inserted: 2.into() });
        assert!(Splice::between(3.into(), "same", "same").is_empty());
    }

    #[test]
    fn a_range_follows_an_edit() {
        let splice = Splice::between(4.into(), "abc", "x");
        assert_eq!(splice.shift(range(0, 3)), range(0, 3));
        assert_eq!(splice.shift(range(2, 4)), range(2, 5));
        assert_eq!(splice.shift(range(5, 6)), range(4, 5));
        assert_eq!(splice.shift(range(8, 9)), range(6, 7));
    }
}
