//! A doc comment, for an editor that shows Markdown and for one that does not.

use crate::{markdown, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prose(String);

impl Prose {
    /// `None` if there is nothing to read.
    pub fn new(text: Option<String>) -> Option<Prose> {
        text.filter(|it| !it.trim().is_empty()).map(Prose)
    }

    pub fn markdown(&self) -> String {
        markdown::prose(&self.0)
    }

    pub fn plain_text(&self) -> String {
        printable(&self.0).into_owned()
    }
}
