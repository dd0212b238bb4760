//! The layout rule: indentation becomes `Indent`, `NextLine` and `Dedent` tokens of no width.
//!
//! The token after a layout keyword sets the column of a block. A line that starts in that column
//! is the block's next entry, and one that starts left of it ends the block. As in CaMPL's
//! compiler, a closing bracket ends no block. Openers and closers always pair up in the result.

use ::syntax::{Kind, TextRange};

use super::{
    SyntaxKind::{self, *},
    Token,
};

const TAB_WIDTH: u32 = 8;

#[derive(Clone, Copy)]
struct Open {
    /// Counted from 1. It is 0 for a block in braces.
    column: u32,
    /// Whether its first entry shares a line with its keyword, and no line has started in it since.
    is_tentative: bool,
    /// The column of the innermost block that is not tentative. A new block is right of it.
    margin: u32,
}

impl Open {
    const BRACES: Open = Open { column: 0, is_tentative: false, margin: 0 };

    fn has_braces(&self) -> bool {
        self.column == 0
    }
}

#[derive(Default)]
struct Layout {
    output: Vec<Token>,
    blocks: Vec<Open>,
    /// The last token that is not trivia, which may be one of ours.
    previous: Option<Token>,
}

pub(super) fn resolve(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let mut layout = Layout::default();
    layout.output.reserve(tokens.len() + tokens.len() / 4);
    let (mut column, mut starts_line, mut trivia_start) = (1, true, 0);
    for (index, &token) in tokens.iter().enumerate() {
        if !token.kind.is_trivia() {
            let kind = layout.before(token.kind, column, starts_line);
            layout.output.extend_from_slice(&tokens[trivia_start..index]);
            layout.push(Token { kind, ..token });
            (starts_line, trivia_start) = (false, index + 1);
        }
        for character in text[token.range].chars() {
            match character {
                '\n' => (column, starts_line) = (1, true),
                '\t' => column = column.next_multiple_of(TAB_WIDTH) + 1,
                _ => column += 1,
            }
        }
    }
    layout.close_all();
    layout.output.extend_from_slice(&tokens[trivia_start..]);
    layout.output
}

impl Layout {
    /// Inserts what goes before a token, and returns the kind that the token keeps.
    fn before(&mut self, kind: SyntaxKind, column: u32, starts_line: bool) -> SyntaxKind {
        if column == 1 && kind.starts_statement() {
            self.close_all();
            return kind;
        }
        if self.expects_block() {
            if kind == LeftBrace {
                self.blocks.push(Open::BRACES);
                return kind;
            }
            self.open(column, starts_line);
        }
        match kind {
            LeftBrace => return Unknown,
            RightBrace => {
                let Some(braces) = self.blocks.iter().rposition(Open::has_braces) else {
                    return Unknown;
                };
                while self.blocks.len() > braces + 1 {
                    self.close();
                }
                self.blocks.pop();
            }
            InKw if self.column() > 1 => {
                self.close();
                self.close_right_of(column);
            }
            _ if starts_line => {
                self.close_right_of(column);
                self.confirm(column);
                let is_separated = self.previous.map(|token| token.kind);
                if column == self.column() && !matches!(is_separated, Some(Indent | Semicolon)) {
                    self.insert(NextLine);
                }
            }
            _ => {}
        }
        kind
    }

    fn expects_block(&self) -> bool {
        self.previous.is_some_and(|token| token.kind.is_layout_keyword())
    }

    fn column(&self) -> u32 {
        self.blocks.last().map_or(0, |block| block.column)
    }

    fn open(&mut self, column: u32, starts_line: bool) {
        if starts_line {
            self.confirm(column);
        }
        let outer_margin = self.blocks.last().map_or(0, |block| block.margin);
        let column = column.max(outer_margin + 1);
        let margin = if starts_line { column } else { outer_margin };
        self.blocks.push(Open { column, is_tentative: !starts_line, margin });
        self.insert(Indent);
    }

    /// Settles the tentative blocks that a line starting at `column` is inside.
    fn confirm(&mut self, column: u32) {
        let blocks = self.blocks.iter_mut().rev();
        for block in blocks.take_while(|block| block.is_tentative && block.column <= column) {
            (block.is_tentative, block.margin) = (false, block.column);
        }
    }

    fn close(&mut self) {
        self.blocks.pop();
        self.insert(Dedent);
    }

    fn close_right_of(&mut self, column: u32) {
        while self.column() > column {
            self.close();
        }
    }

    fn close_all(&mut self) {
        if self.expects_block() {
            self.open(1, false);
        }
        while !self.blocks.is_empty() {
            self.close();
        }
    }

    /// Puts a token right after the previous one, so that no node ends in trivia.
    fn insert(&mut self, kind: SyntaxKind) {
        let end = self.previous.map(|token| token.range.end()).unwrap_or_default();
        self.push(Token { kind, range: TextRange::empty(end) });
    }

    fn push(&mut self, token: Token) {
        self.previous = Some(token);
        self.output.push(token);
    }
}
