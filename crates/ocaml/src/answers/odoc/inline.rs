//! The markup within a paragraph: code, emphasis and references.

use base::{Span, Style};

use super::{MAX_DEPTH, Reader, first_word};

/// Spans with single spaces between their words.
#[derive(Default)]
pub(super) struct Line {
    spans: Vec<Span>,
}

impl Line {
    pub(super) fn push(&mut self, text: &str, style: Style) {
        let is_spare = text == " " && self.spans.last().is_none_or(|it| it.text.ends_with(' '));
        if is_spare || text.is_empty() {
            return;
        }
        match self.spans.last_mut() {
            Some(last) if last.style == style => last.text.push_str(text),
            _ => self.spans.push(Span { text: text.to_owned(), style }),
        }
    }

    fn finish(mut self) -> Vec<Span> {
        if let Some(last) = self.spans.last_mut() {
            last.text.truncate(last.text.trim_end().len());
        }
        self.spans.retain(|it| !it.text.is_empty());
        self.spans
    }
}

impl Reader<'_> {
    /// The rest of a paragraph that starts with `line`.
    pub(super) fn paragraph(&mut self, mut line: Line) -> Vec<Span> {
        while !self.at_end() && !self.at_break() && self.block_opener().is_none() {
            self.inline(&mut line, Style::default());
        }
        line.finish()
    }

    /// A heading or a cell, which can hold no blocks.
    pub(super) fn whole_line(&mut self) -> Vec<Span> {
        let mut line = Line::default();
        while !self.at_end() {
            self.inline(&mut line, Style::default());
        }
        line.finish()
    }

    fn at_end(&self) -> bool {
        self.rest.is_empty()
            || self.depth > 0 && self.rest.starts_with('}')
            || self.is_in_cell && self.rest.starts_with(['|', '\n'])
    }

    /// Reads at least one character.
    fn inline(&mut self, line: &mut Line, style: Style) {
        let Some(first) = self.rest.chars().next() else { return };
        let written;
        (written, self.rest) = self.rest.split_at(first.len_utf8());
        match first {
            '\\' if self.rest.starts_with(['{', '}', '[', ']', '@']) => {
                line.push(&self.rest[..1], style);
                self.rest = &self.rest[1..];
            }
            '[' => {
                let code = self.balanced('[', ']').replace("\\]", "]").replace("\\[", "[");
                push_code(line, &code, style);
            }
            '{' if self.depth < MAX_DEPTH => self.braced(line, style),
            _ if first.is_whitespace() => {
                self.rest = self.rest.trim_start_matches([' ', '\t']);
                line.push(" ", style);
            }
            _ => line.push(written, style),
        }
    }

    /// After a `{`.
    fn braced(&mut self, line: &mut Line, style: Style) {
        let word = first_word(self.rest);
        let (skipped, inner) = match (word, self.rest.as_bytes()) {
            (_, [b'!', ..]) => return push_code(line, &reference(&self.until("}")[1..]), style),
            (_, [b':', ..]) => return push_words(line, &self.until("}")[1..], style),
            (_, [b'%', ..]) => {
                self.until("%}");
                return;
            }
            ("m", _) => return push_code(line, &self.balanced('{', '}')[1..], style),
            // A reference or a link with a text of its own.
            (_, [b'{', b'!' | b':', ..]) => (self.rest.find('}').map_or(0, |it| it + 1), style),
            (_, [b'^' | b'_', ..]) => {
                line.push(&self.rest[..1], style);
                (1, style)
            }
            ("b", _) => (1, Style { is_bold: true, ..style }),
            ("i" | "e", _) => (1, Style { is_italic: true, ..style }),
            ("C" | "L" | "R", _) => (1, style),
            _ => {
                line.push("{", style);
                if self.up_to_brace(line, style) {
                    line.push("}", style);
                }
                return;
            }
        };
        self.rest = self.rest[skipped..].trim_start_matches([' ', '\t']);
        self.up_to_brace(line, inner);
    }

    /// Returns whether the brace was there before the paragraph ended.
    fn up_to_brace(&mut self, line: &mut Line, style: Style) -> bool {
        self.depth += 1;
        while !self.at_end() && !self.at_blank_line() {
            self.inline(line, style);
        }
        self.depth -= 1;
        let is_closed = self.rest.starts_with('}');
        self.rest = &self.rest[usize::from(is_closed)..];
        is_closed
    }
}

fn push_words(line: &mut Line, text: &str, style: Style) {
    line.push(&text.split_whitespace().collect::<Vec<_>>().join(" "), style);
}

fn push_code(line: &mut Line, code: &str, style: Style) {
    let code = code.trim().lines().map(str::trim).collect::<Vec<_>>().join(" ");
    line.push(&code, Style { is_code: true, ..style });
}

/// `List.map` for `module-List.val-map` or `val:List.map`.
fn reference(target: &str) -> String {
    let is_kind = |word: &str| {
        !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase() || it == b'-')
    };
    let without = |text: &'_ str, separator| match text.rsplit_once(separator) {
        Some((kind, name)) if is_kind(kind) => name.to_owned(),
        _ => text.to_owned(),
    };
    let parts: Vec<_> = without(target.trim(), ':').split('.').map(|it| without(it, '-')).collect();
    parts.join(".")
}
