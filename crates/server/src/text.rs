//! An editor's text, and the way between its positions and byte offsets. Positions that are out of
//! range or inside a character go to the nearest place before them.

use std::borrow::Cow;

use base::{TextRange, TextSize};
use ide::{Lines, Splice};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub(crate) fn width(self, text: &str) -> u32 {
        match self {
            // Many times faster than `encode_utf16`, which matters on a very long line.
            Encoding::Utf16 if !text.is_ascii() => {
                let pairs: u32 = text.bytes().map(|it| u32::from(it >= 0xf0)).sum();
                text.chars().count() as u32 + pairs
            }
            _ => text.len() as u32,
        }
    }
}

#[derive(Clone)]
pub(crate) struct TextOf<'a> {
    buffer: Cow<'a, str>,
    lines: Cow<'a, Lines>,
    encoding: Encoding,
}

pub(crate) type Text = TextOf<'static>;

impl<'a> TextOf<'a> {
    pub(crate) fn new(buffer: String, encoding: Encoding) -> Self {
        TextOf { lines: Cow::Owned(Lines::new(&buffer)), buffer: buffer.into(), encoding }
    }

    pub(crate) fn indexed(buffer: &'a str, lines: Cow<'a, Lines>, encoding: Encoding) -> Self {
        TextOf { buffer: buffer.into(), lines, encoding }
    }

    pub(crate) fn borrowed(&self) -> TextOf<'_> {
        TextOf::indexed(&self.buffer, Cow::Borrowed(&self.lines), self.encoding)
    }

    /// What languages see, and offsets count in: all but a byte-order mark.
    pub(crate) fn source(&self) -> &str {
        self.buffer.strip_prefix('\u{feff}').unwrap_or(&self.buffer)
    }

    /// What `change` is about to do to the source.
    pub(crate) fn splice(&self, change: &TextDocumentContentChangeEvent) -> Splice {
        let Some(range) = change.range.map(|it| self.offsets(it)) else {
            let new = change.text.strip_prefix('\u{feff}').unwrap_or(&change.text);
            return Splice::between(TextSize::new(0), self.source(), new);
        };
        Splice::between(range.start(), &self.source()[range], &change.text)
    }

    pub(crate) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            return *self = TextOf::new(change.text, self.encoding);
        };
        let (start, end) = (self.index(range.start), self.index(range.end));
        let deleted = start.min(end)..start.max(end);
        self.buffer.to_mut().replace_range(deleted.clone(), &change.text);
        self.lines.to_mut().update(&self.buffer, deleted, change.text.len());
    }

    /// `text`, with its lines ended as the first line here is. Not every editor sees to that.
    pub(crate) fn with_own_line_ends(&self, text: &str) -> String {
        let text = text.replace("\r\n", "\n");
        let first_end = self.lines.range(&self.buffer, 0).end;
        if self.buffer[first_end..].starts_with("\r\n") { text.replace('\n', "\r\n") } else { text }
    }

    pub(crate) fn offset(&self, position: Position) -> TextSize {
        TextSize::new(self.index(position).saturating_sub(self.mark_length()) as u32)
    }

    pub(crate) fn offsets(&self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let index = self.buffer.floor_char_boundary(usize::from(offset) + self.mark_length());
        let line = self.lines.line_of(index);
        let range = self.lines.range(&self.buffer, line);
        let before = &self.buffer[range.start..index.min(range.end)];
        Position::new(line as u32, self.encoding.width(before))
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    fn index(&self, position: Position) -> usize {
        let range = self.lines.range(&self.buffer, position.line as usize);
        let (line, column) = (&self.buffer[range.clone()], position.character as usize);
        if self.encoding == Encoding::Utf8 || line.is_ascii() {
            return range.start + line.floor_char_boundary(column);
        }
        let mut units = 0;
        let past = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        past.map_or(range.end, |(index, _)| range.start + index)
    }

    fn mark_length(&self) -> usize {
        self.buffer.len() - self.source().len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_units_of_the_encoding() {
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3)] {
            let text = Text::new("a\r\né😀x".into(), encoding);
            assert_eq!(text.position(9.into()), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), 9.into());
            assert_eq!(text.offset(Position::new(1, column - 1)), 5.into());
        }
    }

    #[test]
    fn what_is_out_of_range_is_clamped() {
        let text = Text::new("ab\r\ncd".into(), Encoding::Utf16);
        assert_eq!(text.offset(Position::new(0, u32::MAX)), 2.into());
        assert_eq!(text.offset(Position::new(u32::MAX, 1)), 6.into());
        assert_eq!(text.position(99.into()), Position::new(1, 2));
    }

    #[test]
    fn a_byte_order_mark_is_a_column_but_not_source() {
        let text = Text::new("\u{feff}ab".into(), Encoding::Utf16);
        assert_eq!(text.source(), "ab");
        assert_eq!(text.position(1.into()), Position::new(0, 2));
        assert_eq!(text.offset(Position::new(0, 2)), 1.into());
    }
}
