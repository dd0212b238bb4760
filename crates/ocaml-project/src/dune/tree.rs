//! A dune file as a lossless tree, for folding and for growing a selection.

use base::{Parse, TextRange, TextSize};
use syntax::{Parser, Token};

use crate::sexp::{self, Sexp, Value};

syntax::kinds! {
    enum Kind { Eof, Error, Gap, Atom, Open, Close, List, File }
    trivia: Gap
}

pub fn dune_tree(text: &str) -> Parse {
    let mut tokens = Vec::new();
    sexp::parse(text).0.iter().for_each(|it| push_tokens(&mut tokens, text, it));
    push_gap(&mut tokens, TextSize::of(text));
    let (mut p, mut open) = (Parser::new(text, tokens), Vec::new());
    while !p.at(Kind::Eof) {
        let kind = p.current();
        if kind == Kind::Open {
            open.push(p.start());
        }
        p.bump();
        if let Some(list) = open.pop_if(|_| kind == Kind::Close) {
            list.complete(&mut p, Kind::List);
        }
    }
    while let Some(unclosed) = open.pop() {
        unclosed.complete(&mut p, Kind::List);
    }
    p.finish(Kind::File)
}

fn push_tokens(tokens: &mut Vec<Token<Kind>>, text: &str, sexp: &Sexp) {
    let (range, one) = (sexp.range, TextSize::new(1));
    push_gap(tokens, range.start());
    let Value::List(items) = &sexp.value else {
        return tokens.push(Token { kind: Kind::Atom, range });
    };
    tokens.push(Token { kind: Kind::Open, range: TextRange::at(range.start(), one) });
    items.iter().for_each(|it| push_tokens(tokens, text, it));
    if end(tokens) < range.end() && text[range].ends_with(')') {
        push_gap(tokens, range.end() - one);
        tokens.push(Token { kind: Kind::Close, range: TextRange::at(range.end() - one, one) });
    }
}

/// White space, comments, and what could not be read.
fn push_gap(tokens: &mut Vec<Token<Kind>>, until: TextSize) {
    if end(tokens) < until {
        tokens.push(Token { kind: Kind::Gap, range: TextRange::new(end(tokens), until) });
    }
}

fn end(tokens: &[Token<Kind>]) -> TextSize {
    tokens.last().map_or(TextSize::new(0), |it| it.range.end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_byte_is_lost() {
        let text = "; é\n(library (name \"a b\") (x ; )\n y)) ) (rule (\"open";
        for end in (0..=text.len()).filter(|it| text.is_char_boundary(*it)) {
            let tree = dune_tree(&text[..end]);
            assert_eq!(tree.green.to_string(), &text[..end]);
        }
    }
}
