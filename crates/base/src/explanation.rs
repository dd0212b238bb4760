//! Why a type is what it is: an outline, each line of which may stand for a place in the file.

use std::fmt;

use syntax::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    /// The shortest chain of facts; for an error, the two chains that meet.
    Reasons,
    /// The labelled definition, its equations, and their solution.
    Steps,
    /// The typing derivation. The premises of a line are those one deeper that follow it.
    Tree,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inquiry {
    pub aspect: Aspect,
    pub offset: TextSize,
    /// The range of the error at `offset`, then its related places in the same file.
    pub error: Vec<TextRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub depth: usize,
    pub phrase: Phrase,
    /// The name of the typing rule that gives it.
    pub rule: Option<&'static str>,
    pub range: Option<TextRange>,
}

impl Line {
    pub fn new(depth: usize, phrase: impl Into<Phrase>) -> Self {
        Line { depth, phrase: phrase.into(), rule: None, range: None }
    }

    pub fn at(self, range: TextRange) -> Self {
        Line { range: Some(range), ..self }
    }

    pub fn by(self, rule: &'static str) -> Self {
        Line { rule: Some(rule), ..self }
    }
}

/// Words and code, kept apart because code may hold any character that could mark it off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase(pub Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Words(String),
    /// Code within a sentence.
    Code(String),
    /// Code that stands on its own, as an equation does.
    Formula(String),
}

impl Phrase {
    pub fn words(self, text: impl Into<String>) -> Self {
        self.with(Piece::Words(text.into()))
    }

    pub fn code(self, text: impl Into<String>) -> Self {
        self.with(Piece::Code(text.into()))
    }

    pub fn formula(self, text: impl Into<String>) -> Self {
        self.with(Piece::Formula(text.into()))
    }

    pub fn then(mut self, rest: Phrase) -> Self {
        self.0.extend(rest.0);
        self
    }

    fn with(mut self, piece: Piece) -> Self {
        self.0.push(piece);
        self
    }
}

impl From<&str> for Phrase {
    fn from(words: &str) -> Self {
        Phrase::default().words(words)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|piece| match piece {
            Piece::Words(text) | Piece::Formula(text) => f.write_str(text),
            Piece::Code(text) => write!(f, "`{text}`"),
        })
    }
}
