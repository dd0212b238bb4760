//! Reads odoc's markup. Any text is accepted: what is no markup stands for itself.
//!
//! ```text
//! Starts [it], {b once}.        a paragraph with code and bold type
//! {ul {- first} {- second}}     a list, as are lines that start with `-` or `+`
//! @param n how many             a paragraph that starts with its tag, in words
//! ```

mod inline;

use base::{Block, Db, Docs, File, Span, Style, TextSize};
use ocaml_syntax::doc_comments;

use self::inline::Line;

/// Deeper braces are text.
const MAX_DEPTH: u32 = 30;

/// The docs of the name that starts at `offset`, or of the file at its start.
pub fn docs(db: &dyn Db, file: File, offset: TextSize) -> Option<Docs> {
    let comments = doc_comments(hir::parse(db, file), offset);
    let blocks: Vec<Block> = comments.into_iter().flat_map(parse).collect();
    (!blocks.is_empty()).then_some(Docs::Marked(blocks))
}

fn parse(comment: &str) -> Vec<Block> {
    let text = dedent(comment);
    Reader { text: &text, rest: &text, depth: 0, is_in_cell: false }.blocks(Until::End)
}

/// The first line starts after the comment's bracket, so its indentation says nothing.
fn dedent(text: &str) -> String {
    let mut lines = text.lines().map(str::trim_end);
    let first = lines.next().unwrap_or_default().trim_start();
    let common = lines.clone().filter(|it| !it.is_empty()).map(indent).min().unwrap_or(0);
    let lines = lines.map(|it| it.get(common..).unwrap_or_default());
    std::iter::once(first).chain(lines).collect::<Vec<_>>().join("\n")
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    End,
    Brace,
    /// Of a list without braces, which a blank line ends too.
    NextItem,
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// How many braces are open.
    depth: u32,
    /// Whether `|` and the end of the line end the text.
    is_in_cell: bool,
}

impl<'a> Reader<'a> {
    fn blocks(&mut self, until: Until) -> Vec<Block> {
        let mut blocks = Vec::new();
        loop {
            let next = self.rest.trim_start();
            let is_over = match until {
                Until::End => false,
                Until::Brace => next.starts_with('}'),
                Until::NextItem => self.at_break() || self.depth > 0 && next.starts_with('}'),
            };
            if is_over || next.is_empty() {
                return blocks;
            }
            let follows_blank_line = self.at_blank_line();
            self.rest = next;
            let example = if follows_blank_line && self.depth == 0 { self.example() } else { None };
            blocks.extend(example.or_else(|| self.block(until)));
        }
    }

    /// Reads at least one character.
    fn block(&mut self, until: Until) -> Option<Block> {
        if until != Until::NextItem && self.starts_line() {
            if let Some((is_numbered, _)) = bullet(self.rest) {
                return Some(self.light_list(is_numbered));
            }
            if let Some(paragraph) = self.tag() {
                return Some(paragraph);
            }
        }
        let Some(opener) = self.block_opener() else {
            let spans = self.paragraph(Line::default());
            return (!spans.is_empty()).then_some(Block::Paragraph(spans));
        };
        self.rest = &self.rest[1 + opener.len()..];
        Some(match opener {
            "v" => code(self.until("v}")),
            "math" => code(self.balanced('{', '}')),
            "ul" | "ol" => {
                let items = self.parts(|this| this.blocks(Until::Brace));
                Block::List { is_numbered: opener == "ol", items }
            }
            "t" => Block::Table(self.inside(Self::light_rows)),
            "table" => Block::Table(self.parts_of_rows()),
            _ if opener.starts_with(|it: char| it.is_ascii_digit()) => {
                Block::Heading(self.inside(Self::whole_line))
            }
            _ => {
                self.until("[");
                code(self.until("]}"))
            }
        })
    }

    /// The word after a brace that opens a block. It is empty before code.
    fn block_opener(&self) -> Option<&'a str> {
        let after = self.rest.strip_prefix('{').filter(|_| self.depth < MAX_DEPTH)?;
        if after.starts_with(['[', '@']) {
            return Some("");
        }
        let word = first_word(after);
        let level = word.split(':').next().unwrap_or_default();
        let is_heading = matches!(level.as_bytes(), [b'0'..=b'9']);
        (is_heading || matches!(word, "v" | "math" | "ul" | "ol" | "t" | "table")).then_some(word)
    }

    /// An indented paragraph without markup is not odoc's, but its author means it as it stands.
    fn example(&mut self) -> Option<Block> {
        let start = self.text.len() - self.rest.len() - self.before_in_line().len();
        let lines = self.text[start..].split("\n\n").next().unwrap_or_default();
        let is_text = lines.contains(['[', '{', '@']) || bullet(self.rest).is_some();
        if is_text || lines.lines().any(|it| indent(it) < 2) {
            return None;
        }
        self.rest = &self.text[start + lines.len()..];
        Some(code(&format!("\n{lines}")))
    }

    fn light_list(&mut self, is_numbered: bool) -> Block {
        let mut items = Vec::new();
        while let Some((_, rest)) = bullet(self.rest.trim_start()).filter(|it| it.0 == is_numbered)
        {
            self.rest = rest;
            items.push(self.blocks(Until::NextItem));
        }
        Block::List { is_numbered, items }
    }

    fn tag(&mut self) -> Option<Block> {
        let (label, names_something, rest) = tag(self.rest)?;
        let mut line = Line::default();
        line.push(label, Style { is_bold: true, ..Style::default() });
        line.push(" ", Style::default());
        self.rest = rest;
        if names_something {
            let rest = rest.trim_start();
            let name = rest.split(char::is_whitespace).next().unwrap_or_default();
            self.rest = &rest[name.len()..];
            line.push(name.trim_matches(['[', ']']), Style { is_code: true, ..Style::default() });
        }
        let spans = self.paragraph(line);
        Some(if label.is_empty() { Block::Paragraph(Vec::new()) } else { Block::Paragraph(spans) })
    }

    /// The rows of `{t | a | b |`, without the line below the heading.
    fn light_rows(&mut self) -> Vec<Vec<Vec<Span>>> {
        let (mut rows, mut has_heading) = (Vec::new(), false);
        let was_in_cell = std::mem::replace(&mut self.is_in_cell, true);
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with('}') {
                break;
            }
            let mut cells = Vec::new();
            loop {
                self.rest = self.rest.strip_prefix('|').unwrap_or(self.rest);
                self.rest = self.rest.trim_start_matches([' ', '\t']);
                if self.rest.is_empty() || self.rest.starts_with(['\n', '}']) {
                    break;
                }
                cells.push(self.whole_line());
            }
            let is_dashes = |cell: &Vec<Span>| matches!(&cell[..], [it] if it.text.trim_matches([':', '-']).is_empty());
            if cells.iter().all(is_dashes) {
                has_heading |= !rows.is_empty();
            } else {
                rows.push(cells);
            }
        }
        self.is_in_cell = was_in_cell;
        if !has_heading {
            rows.insert(0, Vec::new());
        }
        rows
    }

    /// The rows of `{table {tr {th a} {td b}}}`.
    fn parts_of_rows(&mut self) -> Vec<Vec<Vec<Span>>> {
        let first_cell = self.rest.trim_start().strip_prefix("{tr").map(str::trim_start);
        let mut rows = self.parts(|this| this.each_part(Self::whole_line));
        if !first_cell.is_some_and(|it| it.starts_with("{th")) {
            rows.insert(0, Vec::new());
        }
        rows
    }

    /// Reads each `{word ...}` up to the brace that closes them all, and that brace.
    fn parts<T>(&mut self, part: impl Fn(&mut Self) -> T) -> Vec<T> {
        self.inside(|this| this.each_part(part))
    }

    fn each_part<T>(&mut self, part: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut parts = Vec::new();
        while let Some(after) = self.rest.trim_start().strip_prefix('{') {
            self.rest = after.strip_prefix('-').unwrap_or(&after[first_word(after).len()..]);
            parts.push(self.inside(&part));
        }
        parts
    }

    /// Reads what a brace has opened, and the brace that closes it.
    fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        self.rest = self.rest.trim_start().strip_prefix('}').unwrap_or(self.rest);
        result
    }

    fn until(&mut self, closer: &str) -> &'a str {
        let inside;
        (inside, self.rest) = self.rest.split_once(closer).unwrap_or((self.rest, ""));
        inside
    }

    /// As [`Reader::until`], past pairs of brackets and escaped ones.
    fn balanced(&mut self, open: char, close: char) -> &'a str {
        let (mut depth, mut is_escaped) = (0_usize, false);
        let end = self.rest.find(|it| {
            match it {
                _ if is_escaped => {}
                _ if it == open => depth += 1,
                _ if it == close && depth == 0 => return true,
                _ if it == close => depth -= 1,
                _ => {}
            }
            is_escaped = it == '\\' && !is_escaped;
            false
        });
        let inside;
        (inside, self.rest) =
            end.map_or((self.rest, ""), |it| (&self.rest[..it], &self.rest[it + 1..]));
        inside
    }

    /// The white space just before the reader in its line.
    fn before_in_line(&self) -> &'a str {
        let read = &self.text[..self.text.len() - self.rest.len()];
        &read[read.trim_end_matches([' ', '\t']).len()..]
    }

    fn starts_line(&self) -> bool {
        let start = self.text.len() - self.rest.len() - self.before_in_line().len();
        start == 0 || self.text[..start].ends_with('\n')
    }

    fn space(&self) -> &'a str {
        &self.rest[..self.rest.len() - self.rest.trim_start().len()]
    }

    fn at_blank_line(&self) -> bool {
        self.space().matches('\n').nth(1).is_some()
    }

    /// At the white space before a new paragraph, item or tag.
    fn at_break(&self) -> bool {
        let next = self.rest.trim_start();
        self.at_blank_line()
            || self.space().contains('\n') && (bullet(next).is_some() || tag(next).is_some())
    }
}

fn first_word(text: &str) -> &str {
    text.split(|it: char| it.is_whitespace() || matches!(it, '{' | '}' | '[')).next().unwrap_or("")
}

fn code(text: &str) -> Block {
    Block::Code(dedent(text).trim_matches('\n').to_owned())
}

/// Whether the item that starts here is numbered, and what follows its bullet.
fn bullet(text: &str) -> Option<(bool, &str)> {
    match text.as_bytes() {
        [b'-' | b'*', b' ', ..] => Some((false, &text[2..])),
        [b'+', b' ', ..] => Some((true, &text[2..])),
        [b'1'..=b'9', b'.', b' ', ..] => Some((true, &text[3..])),
        _ => None,
    }
}

/// The tag that starts here in words, whether a name comes first in its text, and that text.
fn tag(text: &str) -> Option<(&'static str, bool, &str)> {
    let after = text.strip_prefix('@')?;
    let word = first_word(after);
    let (label, names_something) = match word {
        "param" => ("Parameter", true),
        "raise" | "raises" => ("Raises", true),
        "return" | "returns" => ("Returns", false),
        "since" => ("Since", false),
        "before" => ("Before", false),
        "deprecated" => ("Deprecated", false),
        "see" => ("See", false),
        "author" => ("Author", false),
        "version" => ("Version", false),
        // These only tell odoc how to lay its pages out.
        "canonical" | "inline" | "open" | "closed" | "hidden" => ("", false),
        _ => return None,
    };
    Some((label, names_something, &after[word.len()..]))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn any_text_is_read_to_its_end() {
        let pieces = [
            "{", "}", "{b ", "{ul ", "{- ", "{t ", "{table ", "{tr ", "|", "\n", "\n\n", "- ",
            "+ ", "@param ", "[", "]", "{[", "{v ", "{{!", "{!", "{%", "\\", "  ", "é", "\u{a0}",
            "{1",
        ];
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..8).map(|_| pieces[dice.usize(..pieces.len())]).collect();
            assert!(parse(&text).len() <= text.len(), "{text:?}");
        }
        assert!(!parse(&"{ul {- {b ".repeat(5_000)).is_empty());
    }
}
