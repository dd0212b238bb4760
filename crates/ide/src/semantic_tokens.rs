//! What kind of thing each name is, for the editor to colour.

use base::{NameKind, Search, TextRange};

use crate::{Answer, Snapshot, Source, navigation::defines};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub kind: NameKind,
    pub is_definition: bool,
}

impl Snapshot {
    /// In order, and without overlap. Operators are left to the editor's grammar.
    pub fn semantic_tokens(&self, source: &Source, range: TextRange) -> Answer<Vec<Token>> {
        self.ask_at(source, range.end(), |language, db, file| {
            let is_word = |it: char| it.is_alphabetic() || it == '_';
            let mut tokens: Vec<Token> = Vec::new();
            for it in language.occurrences(db, file, Search::Touching(range)) {
                if file.text(db)[it.range].starts_with(is_word) {
                    // A pun is coloured as its variable.
                    tokens.pop_if(|last| last.range.end() > it.range.start());
                    let is_definition = defines(&it, file);
                    tokens.push(Token { range: it.range, kind: it.kind, is_definition });
                }
            }
            tokens
        })
    }
}
