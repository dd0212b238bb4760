//! Doc comments. Their structure crosses to `ide` as data, so that their text can stay text.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Docs {
    /// From a language without markup. Its layout is kept, and code is between backticks.
    Plain(String),
    Marked(Vec<Block>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Paragraph(Vec<Span>),
    Heading(Vec<Span>),
    Code(String),
    List {
        is_numbered: bool,
        items: Vec<Vec<Block>>,
    },
    /// Rows of cells. The first row is the heading.
    Table(Vec<Vec<Vec<Span>>>),
}

/// Text on one line. Neighbours differ in style.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_code: bool,
}

impl From<String> for Docs {
    fn from(text: String) -> Docs {
        Docs::Plain(text)
    }
}

impl From<&str> for Docs {
    fn from(text: &str) -> Docs {
        Docs::Plain(text.to_owned())
    }
}
