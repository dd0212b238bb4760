//! OCaml's text to a lossless tree, for `.ml` and `.mli` files of 4.08 to 5.5. Internal to
//! Hindsight: no stable API.
//!
//! The grammar accepts what the compiler's does, whatever the layout. Only an item that has failed
//! is read again with an eye on indentation, so that it is one error and its neighbours are whole.

mod docs;
mod grammar;
pub mod half_typed;
mod kind;
mod lexer;
mod runaway;
#[cfg(test)]
mod tests;

use syntax::{
    Parse, Token,
    reparse::{Edit, Notes, Reusable},
};

use self::{SyntaxKind::*, lexer::LexedText};
pub use self::{
    docs::doc_comments,
    kind::SyntaxKind,
    lexer::{capitalised_words, char_value, lex, text_value},
};

pub type Node<'a> = syntax::Node<'a, SyntaxKind>;
pub type Leaf<'a> = syntax::Leaf<'a, SyntaxKind>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SourceKind {
    Implementation,
    Interface,
}

pub fn parse(text: &str, kind: SourceKind) -> Parse {
    parse_reusing(text, lex(text), kind, &Reusable::default())
}

/// The same as [`parse`] of `new_text`, but what the edit did not touch keeps its address.
pub fn reparse(old: &Parse, old_text: &str, new_text: &str, kind: SourceKind) -> Parse {
    let edit = Edit::new(old, old_text, new_text);
    edit.relex(lex, is_inert).unwrap_or_else(|| {
        let reusable = edit.reusable(|kind| matches!(kind, LetItem | ItemBinding | ModuleItem));
        let lexed = LexedText::new(new_text, old.notes.get());
        let new = parse_reusing(new_text, lexed.tokens.clone(), kind, &reusable);
        Parse { notes: Notes::new(lexed), ..edit.share(new) }
    })
}

fn is_inert(kind: SyntaxKind, text: &str) -> bool {
    match kind {
        Lower => text != "effect",
        Upper | Int | Float | Char | Text | LabelColon | OptionalColon => true,
        _ => matches!(kind, Whitespace | Comment),
    }
}

fn parse_reusing(
    text: &str,
    tokens: Vec<Token<SyntaxKind>>,
    kind: SourceKind,
    reusable: &Reusable,
) -> Parse {
    runaway::close_strings(text, tokens, |tokens| {
        grammar::source_file(text, tokens, kind, reusable)
    })
}
