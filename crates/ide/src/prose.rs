//! A doc comment, for an editor that shows Markdown and for one that does not.

use base::{Block, Docs, Span};

use crate::{markdown, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prose(Docs);

impl Prose {
    /// `None` if there is nothing to read.
    pub fn new(docs: Option<Docs>) -> Option<Prose> {
        let is_empty = match docs.as_ref()? {
            Docs::Plain(text) => text.trim().is_empty(),
            Docs::Marked(blocks) => blocks.is_empty(),
        };
        if is_empty { None } else { docs.map(Prose) }
    }

    pub fn markdown(&self) -> String {
        match &self.0 {
            Docs::Plain(text) => markdown::prose(text),
            Docs::Marked(blocks) => Format::Markdown.blocks(blocks),
        }
    }

    pub fn plain_text(&self) -> String {
        match &self.0 {
            Docs::Plain(text) => printable(text).into_owned(),
            Docs::Marked(blocks) => printable(&Format::Plain.blocks(blocks)).into_owned(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Markdown,
    Plain,
}

impl Format {
    fn blocks(self, blocks: &[Block]) -> String {
        blocks.iter().map(|it| self.block(it)).collect::<Vec<_>>().join("\n\n")
    }

    fn block(self, block: &Block) -> String {
        match (block, self) {
            (Block::Paragraph(spans), _) | (Block::Heading(spans), Format::Plain) => {
                self.line(spans, false)
            }
            // A hover is too small for large type.
            (Block::Heading(spans), Format::Markdown) => {
                format!("#### {}", self.line(spans, false))
            }
            (Block::Code(code), Format::Markdown) => markdown::code_block("", code),
            (Block::Code(code), Format::Plain) => hanging("    ", code),
            (Block::List { is_numbered, items }, _) => {
                let item = |(item, number): (&Vec<Block>, usize)| {
                    let bullet = if *is_numbered { format!("{number}. ") } else { "- ".to_owned() };
                    hanging(&bullet, &self.blocks(item))
                };
                items.iter().zip(1..).map(item).collect::<Vec<_>>().join("\n")
            }
            (Block::Table(rows), _) => self.table(rows),
        }
    }

    /// Its columns line up, since some editors show Markdown nearly raw.
    fn table(self, rows: &[Vec<Vec<Span>>]) -> String {
        let cells = |row: &Vec<Vec<Span>>| row.iter().map(|it| self.line(it, true)).collect();
        let mut rows: Vec<Vec<String>> = rows.iter().map(cells).collect();
        let mut widths = vec![3; rows.iter().map(Vec::len).max().unwrap_or(0)];
        for (column, cell) in rows.iter().flat_map(|it| it.iter().enumerate()) {
            widths[column] = widths[column].max(cell.chars().count().min(MAX_PADDING));
        }
        rows.insert(rows.len().min(1), widths.iter().map(|it| "-".repeat(*it)).collect());
        // Only the heading must have every column.
        rows[0].resize(widths.len(), String::new());
        let line = |row: &Vec<String>| {
            let padded = row.iter().zip(&widths).map(|(cell, width)| format!(" {cell:width$} |"));
            format!("|{}", padded.collect::<String>())
        };
        rows.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    fn line(self, spans: &[Span], is_cell: bool) -> String {
        if self == Format::Markdown {
            return markdown::spans(spans, is_cell);
        }
        let plain =
            |it: &Span| if it.style.is_code { format!("`{}`", it.text) } else { it.text.clone() };
        spans.iter().map(plain).collect()
    }
}

const MAX_PADDING: usize = 60;

/// `text` after `start`, with its other lines below the first.
fn hanging(start: &str, text: &str) -> String {
    let mut lines = text.lines();
    let mut out = format!("{start}{}", lines.next().unwrap_or_default());
    for line in lines {
        let indent = if line.is_empty() { 0 } else { start.len() };
        out += &format!("\n{:indent$}{line}", "");
    }
    out
}
