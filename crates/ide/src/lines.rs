//! Where the lines of a text start. As in editors, `\n`, `\r\n` and `\r` each end one.

use std::{borrow::Cow, ops::Range};

use base::{Db, File};

use crate::Snapshot;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// Of every line but the first.
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        Lines { starts: starts(text, 0..text.len()).collect() }
    }

    /// Catches up with `text`, in which `inserted` bytes have taken the place of `deleted`. Only
    /// those are scanned, which keeps a keystroke cheap.
    pub fn update(&mut self, text: &str, deleted: Range<usize>, inserted: usize) {
        // One byte earlier, as the edit may join or split a `\r\n`.
        let from = deleted.start.saturating_sub(1);
        let first = self.starts.partition_point(|start| *start <= from);
        let last = self.starts.partition_point(|start| *start <= deleted.end);
        for start in &mut self.starts[last..] {
            *start = *start - deleted.len() + inserted;
        }
        self.starts.splice(first..last, starts(text, from..deleted.start + inserted));
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| *start <= offset)
    }

    /// A line without its ending. Past the last line, the end of the text.
    pub fn range(&self, text: &str, line: usize) -> Range<usize> {
        let start_after = |line: usize| self.starts.get(line).copied().unwrap_or(text.len());
        let start = line.checked_sub(1).map_or(0, start_after);
        start..start + text[start..start_after(line)].trim_end_matches(['\n', '\r']).len()
    }
}

impl Snapshot {
    pub fn lines(&self, file: File) -> Cow<'_, Lines> {
        let kept = self.guard(|| lines(&self.db, file));
        kept.map_or_else(|_| Cow::Owned(Lines::new(file.text(&self.db))), Cow::Borrowed)
    }
}

/// After each key, the hints link to the same few files.
#[salsa::tracked(no_eq, lru = 48)]
fn lines(db: &dyn Db, file: File) -> Lines {
    Lines::new(file.text(db))
}

/// The starts of the lines that follow the line endings within `range`.
fn starts(text: &str, range: Range<usize>) -> impl Iterator<Item = usize> {
    let (bytes, from) = (text.as_bytes(), range.start);
    let endings = memchr::memchr2_iter(b'\n', b'\r', &bytes[range]).map(move |at| from + at);
    endings.filter(|at| !bytes[*at..].starts_with(b"\r\n")).map(|at| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_all_three_endings() {
        let text = "a\r\nb\rc\n\nd";
        let lines = Lines::new(text);
        let all: Vec<_> = (0..6).map(|line| &text[lines.range(text, line)]).collect();
        assert_eq!(all, ["a", "b", "c", "", "d", ""]);
        assert_eq!([0, 2, 3, 9].map(|offset| lines.line_of(offset)), [0, 0, 1, 4]);
    }

    #[test]
    fn an_update_equals_a_fresh_index() {
        let before = "\na\r\nb\r\rc\n\n";
        for inserted in ["", "x", "\n", "\r", "\r\n", "\nx\r"] {
            for start in 0..=before.len() {
                for end in start..=before.len() {
                    let (mut text, mut lines) = (before.to_owned(), Lines::new(before));
                    text.replace_range(start..end, inserted);
                    lines.update(&text, start..end, inserted.len());
                    assert_eq!(lines, Lines::new(&text), "{text:?}");
                }
            }
        }
    }
}
