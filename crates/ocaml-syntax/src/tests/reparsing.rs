use std::ptr;

use super::*;
use crate::{capitalised_words, lex, lexer::LexedText, reparse};

#[test]
fn reparsing_equals_parsing() {
    let mut random = fastrand::Rng::with_seed(1);
    for (original, kind, rounds) in [(STRUCTURE, Implementation, 400), (SIGNATURE, Interface, 100)]
    {
        let mut text = original.to_owned();
        let mut tree = parsed(&text, kind);
        for step in 0..rounds * 5 {
            let next = if step % 5 == 4 { original.to_owned() } else { edited(&text, &mut random) };
            tree = reparse(&tree, &text, &next, kind);
            assert!(tree == parsed(&next, kind), "from:\n{text}\nto:\n{next}");
            text = next;
        }
    }
}

#[test]
fn the_shortcuts_of_the_lexer_agree_with_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..1500 {
        let start = random.usize(..STRUCTURE.lines().count());
        let mut text = Vec::from_iter(STRUCTURE.lines().skip(start).take(12)).join("\n");
        let mut lexed = LexedText::new(&text, None);
        for _ in 0..8 {
            // Tokens may be several edits old.
            text = (0..=round % 2).fold(text, |text, _| edited(&text, &mut random));
            lexed = LexedText::new(&text, Some(&lexed));
            assert_eq!(lexed.tokens, lex(&text), "{text}");
            let capitalised = lexed.tokens.iter().filter(|it| it.kind == SyntaxKind::Upper);
            assert!(capitalised_words(&text).eq(capitalised.map(|it| it.range.into())), "{text}");
        }
    }
}

fn definitions(node: Node<'_>) -> Vec<Node<'_>> {
    let is_definition = matches!(node.kind(), SyntaxKind::ItemBinding | SyntaxKind::TypeItem);
    if is_definition { vec![node] } else { node.children().flat_map(definitions).collect() }
}

#[test]
fn typing_leaves_other_definitions_at_their_addresses() {
    let before = "let a = 1\nmodule M = struct\n  type t = A\n  let rec b = 2\n  and typed = f";
    let after = "\n  and c = \"three\"\n  let d = 4\n  type u = B\nend\nlet e = 5\nlet broken = (";
    let typed = " (g \"text\" [1; 2]) (* why *) + let y = List.length x in y";
    let mut text = format!("{before}{after}");
    let mut tree = parsed(&text, Implementation);
    for end in 1..=typed.len() {
        let next = format!("{before}{}{after}", &typed[..end]);
        let new = reparse(&tree, &text, &next, Implementation);
        let old = definitions(tree.root());
        let is_new = |node: &Node| !old.iter().any(|it| ptr::eq(it.green(), node.green()));
        let changed: Vec<_> = definitions(new.root()).into_iter().filter(is_new).collect();
        assert!(changed.iter().all(|it| next[it.range()].starts_with("typed")), "{next}");
        assert_eq!(definitions(new.root()).len(), 9, "{next}");
        (text, tree) = (next, new);
    }
}

#[test]
fn an_edit_to_a_name_keeps_even_its_neighbours() {
    let (old_text, new_text) =
        ("let f = g (a + b) name (c + d)", "let f = g (a + b) named (c + d)");
    let old = parsed(old_text, Implementation);
    let new = reparse(&old, old_text, new_text, Implementation);
    let last = |parse| {
        let call = definitions(Parse::root(parse))[0].children().last().unwrap();
        call.children().last().unwrap().green()
    };
    assert!(ptr::eq(last(&old), last(&new)));
    assert_eq!(new, parsed(new_text, Implementation));
}
