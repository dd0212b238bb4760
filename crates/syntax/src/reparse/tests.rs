//! Reparsing, on a language of nested lists.

use std::ptr;

use rowan::{TextRange, TextSize};

use self::Toy::*;
use super::{Edit, Reusable};
use crate::{Node, Parse, Parser, Token};

crate::kinds! {
    enum Toy { Eof, Error, Space, Word, Open, Close, List, File }
    trivia: Space
}

fn lex(text: &str) -> Vec<Token<Toy>> {
    let mut tokens: Vec<Token<Toy>> = Vec::new();
    for (start, c) in text.char_indices() {
        let range = TextRange::at(TextSize::new(start as u32), TextSize::of(c));
        let kind = match c {
            '(' => Open,
            ')' => Close,
            ' ' | '\n' => Space,
            _ => Word,
        };
        match tokens.last_mut() {
            Some(last) if last.kind == kind && matches!(kind, Space | Word) => {
                last.range = last.range.cover(range);
            }
            _ => tokens.push(Token { kind, range }),
        }
    }
    tokens
}

fn element(p: &mut Parser<Toy>) {
    if !p.at(Open) {
        return p.bump();
    }
    if p.reuse(List) {
        return;
    }
    let (list, opener) = (p.start(), p.nth_range(0));
    p.bump();
    while !p.at(Close) && !p.at(Eof) {
        element(p);
    }
    if !p.eat(Close) {
        p.error(opener, "unclosed");
    }
    list.complete(p, List);
}

fn parse(text: &str, reusable: Reusable) -> Parse {
    let mut p = Parser::new(text, lex(text)).reusing(reusable);
    while !p.at(Eof) {
        element(&mut p);
    }
    p.finish(File)
}

fn reparse(old: &Parse, old_text: &str, new_text: &str) -> Parse {
    let edit = Edit::new(old, old_text, new_text);
    edit.relex(lex, |kind, _| matches!(kind, Word | Space))
        .unwrap_or_else(|| edit.share(parse(new_text, edit.reusable(|kind: Toy| kind == List))))
}

fn lists(parse: &Parse) -> Vec<Node<'_, Toy>> {
    let mut all: Vec<Node<Toy>> = parse.root().children().collect();
    let mut next = 0;
    while let Some(node) = all.get(next).copied() {
        all.extend(node.children());
        next += 1;
    }
    all
}

/// The lists of the new tree that the old tree has too.
fn shared(old_text: &str, new_text: &str) -> String {
    let old = parse(old_text, Reusable::default());
    let new = reparse(&old, old_text, new_text);
    let is_old = |node: &Node<Toy>| lists(&old).iter().any(|it| ptr::eq(it.green(), node.green()));
    lists(&new).into_iter().filter(is_old).map(|it| &new_text[it.range()]).collect()
}

#[test]
fn untouched_nodes_keep_their_address() {
    assert_eq!(shared("(a) (b (c)) (d)", "(a) (bb (c)) (d)"), "(a)(d)(c)");
    assert_eq!(shared("(a) (b) (c)", "(a) ( (b) (c)"), "(a)(b)(c)");
    assert_eq!(shared("(a) ( (b) (c)", "(a) (b) (c)"), "(a)(b)(c)");
    assert_eq!(shared("(a) (c)", "(a) (b) (c)"), "(a)(c)");
    assert_eq!(shared("(a) (b) (c)", "(a) (c)"), "(a)(c)");
}

#[test]
fn reparsing_equals_parsing() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    let mut tree = parse(&text, Reusable::default());
    for _ in 0..20_000 {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + random.usize(..=text.len() / 16));
        let pieces = ["(", ")", "(a b)", "é", "è", "x", " ", "\n", ""];
        let mut edited = text.clone();
        edited.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        tree = reparse(&tree, &text, &edited);
        assert_eq!(tree, parse(&edited, Reusable::default()), "{text:?} to {edited:?}");
        text = edited;
    }
}
