//! The fix that adds a match's missing cases.
//!
//! ```text
//! match x with
//! | Some y -> y
//! ‹| None -> failwith "TODO"›
//! ```

use base::{Db, File, Fix, TextEdit, TextRange};
use hir::{Name, Placed, body::Site};
use ocaml_syntax::{Node, SyntaxKind as K};
use ocaml_ty::{inference::Target, queries::details};
use rustc_hash::FxHashMap;

use super::{ancestors, names::in_word};

pub fn fix(
    db: &dyn Db,
    file: File,
    placed: &Placed<'_>,
    site: Site,
    missing: &[String],
) -> Option<Fix> {
    let (text, range) = (file.text(db), placed.range_of(site));
    let around = ancestors(db, file, range.start());
    let node = around.into_iter().find(|it| has_cases(it.kind()) && it.range() == range)?;
    let cases: Vec<_> = node.children().filter(|it| it.kind() == K::MatchCase).collect();
    let last = *cases.last().filter(|_| !missing.is_empty())?;

    // A match at the end of the last case would take the new ones.
    let ends_last = |it: &Node| it.range().end() == last.range().end();
    let mut trailing =
        std::iter::successors(Some(last), |it| it.children().last().filter(ends_last));
    let inner = trailing.find(|it| has_cases(it.kind()));
    let mut edits = Vec::from_iter(inner.map(|it| TextEdit::insert(it.range().start(), "(")));
    let mut added = inner.map_or("", |_| ")").to_owned();

    let (separator, qualifiers) = (separator(text, last), qualifiers(db, placed, text, &cases));
    for pattern in missing {
        added += &format!("{separator}| {} -> failwith \"TODO\"", qualified(pattern, &qualifiers));
    }
    edits.push(TextEdit::insert(last.range().end(), added));
    let title = if missing.len() == 1 { "Add the missing case" } else { "Add the missing cases" };
    Some(Fix { title: title.to_owned(), edits })
}

fn has_cases(kind: K) -> bool {
    matches!(kind, K::MatchExpr | K::FunctionExpr | K::TryExpr)
}

/// A new line with the indentation of the last case, if that starts its line.
fn separator(text: &str, last: Node) -> String {
    let start = usize::from(last.range().start());
    let line = text[..start].rfind('\n').map_or(0, |it| it + 1);
    let before = &text[line..start];
    let indent = match before.trim() {
        "|" => &before[..before.len() - before.trim_start().len()],
        "" if text[start..].starts_with('|') => before,
        "" => before.strip_suffix("  ").unwrap_or(before),
        _ => return " ".to_owned(),
    };
    format!("{}{indent}", if text[..line].ends_with("\r\n") { "\r\n" } else { "\n" })
}

/// For each constructor, the `M.` that the present cases write before others of its type.
fn qualifiers<'a>(
    db: &dyn Db,
    placed: &Placed<'_>,
    text: &'a str,
    cases: &[Node],
) -> FxHashMap<Name, &'a str> {
    let patterns: Vec<TextRange> =
        cases.iter().filter_map(|it| it.children().next()).map(Node::range).collect();
    let mut qualifiers = FxHashMap::default();
    for (site, target) in details(db, placed.item).iter().flat_map(|it| it.facts.targets()) {
        let (Target::Constructor(owner, _), name) = (target, placed.range_of(site)) else {
            continue;
        };
        let before = &text[..name.start().into()];
        if before.ends_with('.') && patterns.iter().any(|it| it.contains_range(name)) {
            let path = &before[before.trim_end_matches(|it| in_word(it) || it == '.').len()..];
            qualifiers.extend(owner.constructors().iter().map(|it| (it.name, path)));
        }
    }
    qualifiers
}

fn qualified(pattern: &str, qualifiers: &FxHashMap<Name, &str>) -> String {
    let in_name = |it: char| in_word(it) || it == '`';
    let qualify = |piece| {
        let name = Name::from(str::trim_end_matches(piece, |it| !in_name(it)));
        [qualifiers.get(&name).copied().unwrap_or_default(), piece]
    };
    pattern.split_inclusive(|it| !in_name(it)).flat_map(qualify).collect()
}
